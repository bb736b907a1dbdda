"""Edge lists into DuckDB, a batch at a time, through the scanner of `read_graph`.

So a file means here just what it means there: the same guesses, the same labels, the same exact numbers and
the same line in an error.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import InputError, issue_doubts
from .._files.detect import detect
from .._files.read_edges import TABLES, known_format
from .._files.source import open_text
from .._files.text_table import table_of
from .._tables.choice import Columns
from .._tables.contest import edge_reading
from .._tables.options import Options
from .._tables.plain_arrays import Edges
from .._tables.readings import edge_list
from ._engine import Engine, Source
from ._reading import check_reading

_BATCH_ROWS = 1 << 21


@dataclass(frozen=True)
class _Batch:
    """A table (a, b) or (a, b, w). Its weights are `w` over 10 to the `places`."""

    table: str
    has_text: bool
    largest_id: int
    places: int | None
    heaviest: int


def load_text(
    connection: Any, paths: list[str], options: Options, encoding: str | None, control: _core.Control
) -> tuple[Any, Callable[[Engine], Source]]:
    """A relation of all the rows, and the way from an engine on that relation to its source."""
    batches: list[_Batch] = []
    notes: list[str] = []
    for path in paths:
        with open_text(path, encoding, control) as text:
            found = known_format(options.format) or detect(text, options)
            check_reading(
                edge_list if found in (*TABLES, "table") and text.table is None else None,
                text.binary_format or found,
            )
            table = table_of(text, options)
            reading = edge_reading(table, options)
            check_reading(reading, reading.DESCRIPTION)
            for edges in edge_list.batches(table, options, _BATCH_ROWS):
                text.notes += edges.notes
                if len(edges.ends):
                    batches.append(_store(connection, f"batch_{len(batches)}", edges))
                    if (batches[0].places is None) != (batches[-1].places is None):
                        raise InputError(
                            "some of the rows have weights and some have none; pass weight=False"
                        )
        notes += issue_doubts(text.notes, text.path)
    # Labels are integers only if all of them are, and a plain integer prints just as it was written.
    has_text = any(batch.has_text for batch in batches)
    integer = None if has_text else _integer_type(max((batch.largest_id for batch in batches), default=0))
    query, unit = _union(batches, integer or "VARCHAR")

    def source(engine: Engine) -> Source:
        found = engine.source(Columns(0, 1, None if unit is None else 2))
        found = replace(found, notes=tuple(dict.fromkeys(notes)))
        return replace(found, unit=unit or Fraction(1), passes=1, has_long_ids=not (has_text or integer))

    return connection.sql(query), source


def _store(connection: Any, table: str, edges: Edges) -> _Batch:
    labels = edges.labels
    has_text = isinstance(labels[0], str)
    largest_id = 0 if has_text else max(-labels[0], labels[-1])
    ends = _column(labels.values)[edges.ends]
    columns = {"a": ends[0::2].copy(), "b": ends[1::2].copy()}
    places, heaviest = None, 0
    if isinstance(edges.weights, _core.Numbers):
        numerators = edges.weights.numerators()
        places = Decimal(edges.weights.denominator).adjusted()
        heaviest = max(numerators) if isinstance(numerators, list) else int(numerators.max())
        columns["w"] = _column(numerators)
    connection.register("scanned", columns)
    connection.execute(f"CREATE TABLE {table} AS SELECT * FROM scanned")
    connection.unregister("scanned")
    return _Batch(table, has_text, largest_id, places, heaviest)


def _column(values: Any) -> Any:
    """Integers beyond 64 bits travel as text."""
    return values if isinstance(values, np.ndarray) else np.array(list(map(str, values)), object)


def _union(batches: list[_Batch], label: str) -> tuple[str, Fraction | None]:
    """A query for every batch under common types, and what 1 in its column `w` weighs, if it has one."""
    if not batches:
        return "SELECT 0 AS a, 0 AS b WHERE false", None
    selects = [f"SELECT CAST(a AS {label}) AS a, CAST(b AS {label}) AS b" for _ in batches]
    unit = None
    if batches[0].places is not None:
        places = [batch.places or 0 for batch in batches]
        factors = [10 ** (max(places) - own) for own in places]
        integer = _integer_type(
            max(max(b.heaviest, 1) * factor for b, factor in zip(batches, factors, strict=True))
        )
        unit = Fraction(1, 10 ** max(places) if integer else 1)
        for index, (own, factor) in enumerate(zip(places, factors, strict=True)):
            weight = f"CAST(w AS {integer}) * {factor}" if integer else f"CAST(w AS VARCHAR) || 'e-{own}'"
            selects[index] += f", {weight} AS w"
    tables = [f"{select} FROM {batch.table}" for select, batch in zip(selects, batches, strict=True)]
    return _balanced_union(tables), unit


def _integer_type(largest: int) -> str | None:
    return "BIGINT" if largest < 2**63 else "HUGEINT" if largest < 2**127 else None


def _balanced_union(queries: list[str]) -> str:
    """A chain of thousands would be nested too deeply for the parser."""
    while len(queries) > 1:
        queries = [
            f"({' UNION ALL '.join(queries[start : start + 16])})" for start in range(0, len(queries), 16)
        ]
    return queries[0]
