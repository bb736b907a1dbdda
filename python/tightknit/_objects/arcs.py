"""Arcs from an array, a data frame, a sparse matrix, a graph or a list."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from .._base.display import label_text
from .._base.errors import InputError
from .._base.labels import Ids, Labels, in_fixed_order, number_labels
from .._tables.fields import Number, Rows
from .._tables.frame_table import frame_table
from .._tables.names import plain
from .._tables.options import Options
from .._tables.plain_rows import doubt_labels
from .._tables.readings.arcs import Bound, read, shape
from .._tables.typed_columns import exact_numbers
from . import arrays, frames, matrices
from .graphs import OpenGraph, library_of, open_graph
from .rows import type_name

_Columns = tuple[Labels, Ids, Sequence[Any]]


def object_arcs(arcs: Any, bounds: Sequence[Bound], columns: Any) -> tuple[Rows, list[str]]:
    """The arcs in their own order, with a column for each of `bounds`, and notes."""
    is_array = isinstance(arcs, np.ndarray) and (arcs.ndim != 1 or arcs.dtype.names)
    if is_array and not (
        arcs.dtype.names or (arcs.ndim == 2 and (columns is not None or arcs.shape[1] == 2 + len(bounds)))
    ):
        raise InputError(
            f"an array has a row {shape(bounds)} for each arc, but this has the shape {arcs.shape}; "
            "columns= picks from a wider one"
        )
    if is_array or frames.is_frame(arcs):
        table = arrays.array_table(arcs) if is_array else frame_table(arcs)
        return read(table, Options(columns=columns), bounds), table.notes
    labels, ends, values = _from_object(arcs, bounds, columns)

    def place(row: int) -> str:
        return f"row {row} ({' -> '.join(map(label_text, labels.take(ends[2 * row : 2 * row + 2])))})"

    found = [
        exact_numbers(column, Number(bound.name, infinite=True), place, parses_text=False)
        for column, bound in zip(values, bounds, strict=True)
    ]
    numbers, infinities = map(list, zip(*found, strict=True))
    rows = Rows(len(ends) // 2, [labels], [ends], numbers, infinities, np.zeros(1, np.int64), int, 0)
    rows.has_lines = False
    notes: list[str] = []
    doubt_labels(labels, notes)
    return rows, notes


def _from_object(arcs: Any, bounds: Sequence[Bound], columns: Any) -> _Columns:
    if columns is not None:
        raise InputError("columns= is for a file, a data frame or an array")
    if matrices.is_sparse(arcs):
        return _from_matrix(arcs, bounds)
    if library_of(arcs):
        return _from_graph(open_graph(arcs), bounds)
    return _from_rows(arcs, bounds)


def _from_matrix(matrix: Any, bounds: Sequence[Bound]) -> _Columns:
    if len(bounds) > 1:
        raise InputError(f"a matrix holds one number for each arc, but an arc is {shape(bounds)}")
    rows = matrices.from_adjacency(
        matrix.astype(np.int8) if matrix.dtype == bool else matrix, Options(allows_negative=True), None
    )
    return rows.labels, rows.ends, [rows.weights]


def _from_graph(graph: OpenGraph, bounds: Sequence[Bound]) -> _Columns:
    """An undirected edge is two opposite arcs."""
    edges, numbers = graph.edges, [_attribute(graph, bound) for bound in bounds]
    if edges.is_directed:
        return edges.labels, edges.ends, numbers
    doubled = [list(chain.from_iterable(zip(each, each, strict=True))) for each in numbers]
    return edges.labels, edges.ends.reshape(-1, 2)[:, [0, 1, 1, 0]].ravel(), doubled


def _attribute(graph: OpenGraph, bound: Bound) -> Any:
    """As in networkx, a bound that an edge leaves out is the usual one."""
    present = {plain(name): name for name in graph.names}
    name = next((present[each] for each in bound.columns if each in present), None)
    if name is None and len(graph.edges.ends):
        raise InputError(
            f"no edge has the attribute {bound.columns[0]!r}, which should hold its {bound.name}"
        )
    return [] if name is None else graph.values(name, 0 if bound.sign < 0 else math.inf)


def _from_rows(arcs: Any, bounds: Sequence[Bound]) -> _Columns:
    if not isinstance(arcs, Iterable):
        raise InputError(
            f"arcs must be rows {shape(bounds)} in a list, an array, a data frame or a file, or a networkx, "
            f"igraph, rustworkx or NetworKit graph, not {type_name(arcs)}"
        )
    if isinstance(arcs, dict):
        arcs = [(*_items(pair), *_items(value)) for pair, value in arcs.items()]
    rows = list(in_fixed_order(arcs))
    if not set(map(type, rows)) <= {tuple, list}:
        rows = list(map(_items, rows))
    if set(map(len, rows)) - {2 + len(bounds)}:
        index = next(index for index, row in enumerate(rows) if len(row) != 2 + len(bounds))
        shown = reprlib.repr(rows[index] if len(rows[index]) != 1 else rows[index][0])
        raise InputError(f"row {index} is {shown}, but an arc is {shape(bounds)}")
    ends = list(chain.from_iterable(map(itemgetter(0, 1), rows)))
    columns = [list(map(itemgetter(2 + place), rows)) for place in range(len(bounds))]
    return *number_labels(ends, lambda position: f"an end of row {position // 2}"), columns


def _items(row: Any) -> tuple[Any, ...]:
    """The items of a row. What has no order of its own, or is text, is one item."""
    if isinstance(row, np.ndarray | np.void):
        row = row.tolist()
    is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | set | frozenset)
    return tuple(row) if is_row else (row,)
