"""A graph in JSON, in whichever of the known layouts it has."""

from __future__ import annotations

import gc
from typing import Any

from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.contest import edges_in
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges
from ..._tables.plain_rows import doubt_rows
from ..._tables.records import records_table
from ..._tables.table import SAMPLE_ROWS
from ..cursor import Text
from . import cx, graph_databases, node_link
from .json_records import Records, edges_from_records
from .json_text import load


def read(text: Text, options: Options) -> Edges:
    # A document has no cycles, and looking for them among its records takes up to half of the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _read(text, options)
    finally:
        if was_collecting:
            gc.enable()


def _read(text: Text, options: Options) -> Edges:
    document, columns = load(text), _end_keys(options.columns)
    records = _find(document, columns)
    if records is None:
        keys = ", ".join(map(quoted, list(document)[:8])) if isinstance(document, dict) else ""
        raise InputError(
            f'this JSON has no list of "edges" or "links"{f", only {keys}" * bool(keys)}; load it, and '
            "pass its edges to Graph(...)"
        )
    if records.is_table:
        return edges_in(records_table(records.edges), options)
    edges = edges_from_records(records, options)
    if records.are_plain_rows and options.weight is None:
        doubt_rows(edges, edges.weights[:SAMPLE_ROWS] if isinstance(edges.weights, list) else None)
    return edges


def _find(document: Any, columns: tuple[str, str] | None) -> Records | None:
    return (
        cx.find(document)
        or node_link.find(document, columns)
        or (None if columns else graph_databases.find(document))
        or node_link.find_bare(document, columns)
    )


def _end_keys(columns: Any) -> tuple[str, str] | None:
    if columns is None:
        return None
    keys = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(keys, list | tuple) or list(map(type, keys)) != [str, str]:
        raise InputError(
            f"in JSON, columns= names the two keys that hold an edge's ends, and cannot be {columns!r}"
        )
    return keys[0], keys[1]
