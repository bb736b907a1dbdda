"""The one interpreter: the readings of a table compete, and the strongest claim builds the arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._base.errors import InputError
from .evidence import is_binary
from .header import find_header, try_header
from .options import Options
from .plain_arrays import Edges, Sets
from .readings import (
    database_export,
    edge_list,
    gene_sets,
    listed_sets,
    long_sets,
    matrix,
    one_hot,
    pair_sets,
    row_sets,
    wide_sets,
)
from .table import Table

# A reading is a module with `claim`, `read`, and a `DESCRIPTION` for messages. The keys are formats.
_EDGE_READINGS = {"matrix": matrix, "edgelist": edge_list, "export": database_export}
SET_READINGS = {
    "lines": row_sets,
    "long": long_sets,
    "edgelist": pair_sets,
    "wide": wide_sets,
    "onehot": one_hot,
    "lists": listed_sets,
    "gmt": gene_sets,
}


def edge_reading(table: Table, options: Options) -> Any:
    """The reading that wins, with the table's header found."""
    find_header(table, options)
    if options.format is not None and options.format not in ("csv", "tsv", "parquet", "excel"):
        return matrix if options.format == "matrix" else edge_list
    return _winner(_EDGE_READINGS, table, options)


def edges_in(table: Table, options: Options) -> Edges:
    edges: Edges = edge_reading(table, options).read(table, options)
    return edges


def sets_in(table: Table, options: Options) -> Sets:
    try_header(table, options)
    reading = SET_READINGS[options.format] if options.format else _winner(SET_READINGS, table, options)
    sets: Sets = reading.read(table, options)
    return sets


def _winner(readings: Mapping[str, Any], table: Table, options: Options) -> Any:
    claims = {name: reading.claim(table, options) for name, reading in readings.items()}
    first, *rivals = (name for name, claim in claims.items() if claim == max(claims.values()))
    if not rivals:
        return readings[first]
    remedy = f'pass format="{first}" or format="{rivals[0]}"'
    remedy += ", or read_sets (--sets) if each row is a set" * (
        first == "matrix" and is_binary([row[1:] for row in table.sample])
    )
    if not table.is_file:
        remedy = (
            "Graph.from_adjacency takes a matrix, with bipartite=True if its rows and columns differ, and "
        )
        remedy = remedy * (first == "matrix") + "columns= picks two columns"
    kinds = (readings[name].DESCRIPTION for name in (first, rivals[0]))
    raise InputError(f"this table may be {' or '.join(kinds)}; {remedy}")
