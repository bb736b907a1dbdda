"""Floats that stand for short decimals, as amounts of money do, turned into integers that add up exactly."""

from __future__ import annotations

from dataclasses import replace

from ._engine import Engine, Source

_PLACES = (0, 2, 4, 6, 9)
# No two decimals of so few digits round to the same float, so one that rounds to it is its shortest.
_DIGITS = {"float32": 6, "float64": 15}
_TYPES = {"float32": "FLOAT", "float64": "DOUBLE"}


def as_integers(engine: Engine, source: Source) -> Source:
    """The source with integer weights over a power of ten, if that changes none. This takes a pass."""
    if source.kind not in _DIGITS:
        return source
    misfits = (f"count(CASE WHEN {_fits(source.kind, places)} THEN NULL ELSE 1 END)" for places in _PLACES)
    counts = engine.rows(engine.select(source.frame, *misfits), 1)[0]
    source = replace(source, passes=source.passes + 1)
    if 0 not in counts:
        return source
    places = _PLACES[counts.index(0)]
    frame = engine.select(source.frame, "a", "b", f"CAST({_shifted(places)} AS BIGINT) AS w")
    return replace(source, frame=frame, kind="integer", unit=source.unit / 10**places)


def _shifted(places: int) -> str:
    return f"floor(CAST(w AS DOUBLE) * 1e{places} + 5e-1)"


def _fits(kind: str, places: int) -> str:
    """Division rounds correctly, so the quotient is the float that the decimal is read as."""
    is_short = f"w >= 0 AND w < 1e{_DIGITS[kind] - places}"
    return f"CASE WHEN {is_short} THEN CAST({_shifted(places)} / 1e{places} AS {_TYPES[kind]}) = w END"
