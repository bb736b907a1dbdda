"""Edges from NumPy arrays."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, warn
from .._tables.header import find_header
from .._tables.options import Options
from .._tables.plain_arrays import Edges
from .._tables.plain_rows import doubt_rows
from .._tables.readings import edge_list
from .._tables.table import SAMPLE_ROWS
from .._tables.typed_table import TypedTable


def array_table(array: NDArray[Any]) -> TypedTable:
    """The columns have positions, or names if the array is structured."""
    if names := array.dtype.names:
        is_named = names != tuple(f"f{at}" for at in range(len(names)))
        return TypedTable.of_columns(names if is_named else None, [array[name].ravel() for name in names])
    return TypedTable.of_columns(None, list((np.asarray(array) if isinstance(array, np.matrix) else array).T))


def from_array(edges: NDArray[Any], options: Options) -> Edges:
    """An array with a row for each edge. Of three columns without names, the third holds the weights."""
    if edges.dtype.names is None:
        edges = edges.reshape(0, 2) if edges.shape == (0,) else edges
        _check_shape(edges, options.weight, options.columns)
    table = array_table(edges)
    find_header(table, options)
    if (
        table.names == [""] * 3
        and options.columns is None
        and (options.weight is None or options.weight is True)
    ):
        found = edge_list.read(table, replace(options, weight=2))
        if options.weight is None:
            doubt_rows(found, table.column(2)[:SAMPLE_ROWS].tolist())
        return found
    return edge_list.read(table, options)


def _check_shape(edges: NDArray[Any], weight: object, columns: object) -> None:
    if edges.ndim == 2 and edges.shape[1] >= 2 and columns is not None:
        return
    if edges.ndim != 2 or edges.shape[1] not in (2, 3):
        hint = "columns= picks the ends from a wider one"
        if edges.ndim == 2 and edges.shape[0] == edges.shape[1]:
            hint = "Graph.from_adjacency takes an adjacency matrix"
        elif edges.ndim == 2 and edges.shape[0] in (2, 3):
            hint = "pass its transpose, .T"
        raise InputError(f"an array of edges has two or three columns, not the shape {edges.shape}; {hint}")
    if (
        edges.shape == (3, 3)
        and weight is None
        and (edges == edges.T).all()
        and (edges.diagonal() == 0).all()
    ):
        warn(
            "read a symmetric 3 by 3 array as three edges (u, v, weight); pass weight=True if it is so, or "
            "use Graph.from_adjacency"
        )
