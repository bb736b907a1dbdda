"""The rules for input, applied inside an engine, and the way from its tables to a `Graph`."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .. import _core
from .._base.display import counted
from .._base.errors import InputError
from .._base.numbers import scale
from .._data.graph import Graph, assemble
from .._tables.typed_columns import number_columns
from . import _numerals
from ._decimals import as_integers
from ._engine import Arrays, Engine, Frame, Kind, Source
from ._ticks import Ticks, as_double, choose_ticks

_LOWER_END = "CASE WHEN a <= b THEN a ELSE b END AS u"
_HIGHER_END = "CASE WHEN a <= b THEN b ELSE a END AS v"
_BAD_WEIGHT, _DISAGREEMENT = 2, 1


@dataclass(frozen=True)
class CleanEdges:
    """A row (`u`, `v`) for each edge, with `w` if there are weights, and perhaps `copies` of that weight."""

    source: Source
    frame: Frame
    count: int
    """The number of rows. It exceeds `num_edges` where a pair has a row for each of its weights."""
    num_edges: int
    stored: Frame
    """The same with the loops and zero weights that are no edges, but still name vertices."""
    stored_count: int
    is_edge: str
    """The condition that picks `frame` out of `stored`."""
    columns: tuple[str, ...]
    kind: Kind | None
    heaviest: float
    has_loops: bool
    ticks: Ticks
    passes: int
    notes: tuple[str, ...]


def clean(engine: Engine, source: Source, duplicates: str, keep_loops: bool) -> CleanEdges:
    """Merge the repeats of each pair in one pass over the source, and survey the outcome in another."""
    if duplicates == "sum":
        source = as_integers(engine, source)
    merged, columns, kind = _merge(engine, source, duplicates, keep_loops)
    stored, stored_count = engine.store(merged)
    positive = _is_positive(kind)
    is_edge = positive if keep_loops else f"u <> v AND {positive}"
    copies = "copies" if "copies" in columns else "1"
    survey = engine.select(
        stored,
        "count(*) - count(CASE WHEN u IS NOT NULL AND v IS NOT NULL THEN 1 END)",
        "max(fault)" if source.kind else "0",
        f"count(CASE WHEN {is_edge} THEN 1 END)",
        f"count(CASE WHEN u = v AND {positive} THEN 1 END)",
        f"sum({copies})",
        f"max(CASE WHEN {is_edge} THEN {as_double(kind)} END)" if kind else "1",
    )
    endless, fault, count, loops, terms, heaviest = (figure or 0 for figure in engine.rows(survey, 1)[0])
    if endless or fault:
        raise _first_fault(engine, stored, None if endless else fault)
    ticks = choose_ticks(kind, heaviest, int(terms), copies) if kind else Ticks("1")
    notes = list(source.notes)
    if loops and not keep_loops:
        notes.append(f"dropped the self-loops of {counted(loops, 'vertex', 'vertices')}")
    frame, num_edges, passes = engine.select(stored, *columns, where=is_edge), count, source.passes + 2
    if "copies" in columns:
        num_edges = engine.rows(engine.select(engine.group(frame, ["u", "v"]), "count(*)"), 1)[0][0]
        passes += 1
    return CleanEdges(
        source=source,
        frame=frame,
        count=count,
        num_edges=num_edges,
        stored=stored,
        stored_count=stored_count,
        is_edge=is_edge,
        columns=columns,
        kind=kind,
        heaviest=heaviest,
        has_loops=keep_loops and loops > 0,
        ticks=replace(ticks, unit=ticks.unit * source.unit),
        passes=passes,
        notes=tuple(notes),
    )


def exact_columns(edges: CleanEdges) -> list[str]:
    """What to fetch of a table that came of `edges`."""
    columns = list(edges.columns)
    if edges.kind == "integer" and edges.heaviest < 2**62:
        # Sums come as long decimals, which are slow to fetch. A loop that is dropped may be heavier.
        columns[2] = f"CAST(least(w, {2**63 - 1}) AS BIGINT) AS w"
    return columns


def fetch(engine: Engine, edges: CleanEdges, frame: Frame) -> Arrays:
    return engine.arrays(engine.select(frame, *exact_columns(edges)))


def load(edges: CleanEdges, arrays: Arrays, self_loops: str) -> Graph:
    """The graph of a table's `exact_columns`, with its true weights."""
    weights = None
    if edges.kind is not None:
        values = map(_numerals.value, arrays["w"]) if edges.kind == "text" else arrays["w"]
        weights = scale(values, "weight", "edge {}".format)
        numerators = weights.numerators()
        if "copies" in arrays:
            numerators = (np.array(numerators, object) * arrays["copies"].astype(object)).tolist()
        weights = _core.Numbers(numerators, weights.denominator * edges.source.unit.denominator)
    if edges.source.has_long_ids:
        arrays.update({end: np.fromiter(map(int, arrays[end]), object) for end in "uv"})
    labels, ends = number_columns([arrays["u"], arrays["v"]], "an end of row {}".format)
    return assemble(labels, ends, weights, duplicates="sum", self_loops=self_loops)


def _merge(
    engine: Engine, source: Source, duplicates: str, keep_loops: bool
) -> tuple[Frame, tuple[str, ...], Kind | None]:
    """A row for each pair, with a column `fault` if the source has weights; its other columns; their kind."""
    kind = source.kind
    if kind is None:
        pairs = engine.select(source.frame, _LOWER_END, _HIGHER_END)
        if duplicates == "sum":
            return engine.group(pairs, ["u", "v"], "count(*) AS w"), ("u", "v", "w"), "integer"
        return engine.group(pairs, ["u", "v"]), ("u", "v"), None
    # Both engines put NaN above infinity.
    is_sound = f"w >= {_zero(kind)} AND {as_double(kind)} < CAST('Infinity' AS DOUBLE)"
    is_bad = f"CASE WHEN {is_sound} THEN 0 ELSE {_BAD_WEIGHT} END AS bad"
    rows = engine.select(source.frame, _LOWER_END, _HIGHER_END, "w", is_bad)
    if duplicates == "sum" and kind not in ("integer", "decimal"):
        # The engine cannot add these exactly, so a pair keeps a row for each of its different weights.
        merged = engine.group(rows, ["u", "v", "w"], "count(*) AS copies", "max(bad) AS fault")
        return merged, ("u", "v", "w", "copies"), kind
    weight, fault = "max(w)", "max(bad)"
    if duplicates == "sum":
        weight = "sum(CAST(w AS DECIMAL(28, 0)))" if kind == "integer" else "sum(w)"
    elif duplicates == "merge":
        matters = _is_positive(kind) if keep_loops else f"u <> v AND {_is_positive(kind)}"
        disagree = f"min(CASE WHEN {matters} THEN w END) <> max(w)"
        fault = f"greatest({fault}, CASE WHEN {disagree} THEN {_DISAGREEMENT} ELSE 0 END)"
    merged = engine.group(rows, ["u", "v"], f"{weight} AS merged", f"CAST({fault} AS TINYINT) AS fault")
    return engine.select(merged, "u", "v", "merged AS w", "fault"), ("u", "v", "w"), kind


def _zero(kind: Kind) -> str:
    return "''" if kind == "text" else "0"


def _is_positive(kind: Kind | None) -> str:
    return f"w > {_zero(kind)}" if kind else "true"


def _first_fault(engine: Engine, stored: Frame, fault: int | None) -> InputError:
    """A table has no lines, so the error names the edge."""
    where = "u IS NULL OR v IS NULL" if fault is None else f"fault = {fault}"
    u, v = engine.rows(engine.select(stored, "u", "v", where=where), 1)[0]
    if fault is None:
        other = "both are" if u is None and v is None else f"the other is {v if u is None else u!r}"
        return InputError(f"an end of an edge is missing ({other}); filter out such rows, or check columns=")
    if fault == _BAD_WEIGHT:
        return InputError(
            f"a weight of the edge ({u!r}, {v!r}) is negative, infinite, missing or not a number; "
            "weight=False ignores the weights"
        )
    return InputError(
        f"the edge ({u!r}, {v!r}) is repeated with weights that disagree; "
        'choose duplicates="sum" or duplicates="max"'
    )
