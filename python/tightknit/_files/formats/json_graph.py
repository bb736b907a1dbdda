"""A graph in JSON, in whichever of the known layouts it has."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges
from ..cursor import Text
from ..faults import quoted
from . import cx, graph_databases, node_link
from .json_records import Records, edges_from_records
from .json_text import load


def read(text: Text, options: Options) -> Edges:
    document, columns = load(text), _end_keys(options.columns)
    records = _find(document, columns)
    if records is None:
        keys = ", ".join(map(quoted, list(document)[:8])) if isinstance(document, dict) else ""
        raise InputError(
            f'this JSON has no list of "edges" or "links"{f", only {keys}" * bool(keys)}; load it, and '
            "pass its edges to Graph(...)"
        )
    return edges_from_records(records, options)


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
