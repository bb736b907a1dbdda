"""Arcs from a path, an array, a data frame, a sparse matrix, a graph or a list."""

from __future__ import annotations

import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.control import ProgressOption
from .._base.errors import InputError
from .._base.labels import Ids, Labels, in_fixed_order, number_labels
from .._base.numbers import scale
from .._files.columns import plain
from .._objects import arrays, frames, matrices
from .._objects.dispatch import is_open_file
from .._objects.graphs import OpenGraph, library_of, open_graph
from .._objects.rows import type_name
from .arcs import ArcTable, Bound, Limits, choose_arc_columns, shape
from .files import read_arcs

_Columns = tuple[Labels, Ids, Sequence[Any]]


def as_arc_table(
    arcs: Any, bounds: Sequence[Bound], columns: Any, threads: int | None, progress: ProgressOption
) -> ArcTable:
    """Return the arcs in their own order, with a column for each of `bounds`."""
    if isinstance(arcs, ArcTable):
        return arcs
    if isinstance(arcs, str | bytes | os.PathLike) or is_open_file(arcs):
        return read_arcs(arcs, bounds, columns=columns, threads=threads, progress=progress)
    labels, ends, numbers = _from_object(arcs, bounds, columns)
    place = ArcTable(labels, ends).place
    limits = (_limits(column, bound, place) for column, bound in zip(numbers, bounds, strict=True))
    return ArcTable(labels, ends, tuple(limits))


def _from_object(arcs: Any, bounds: Sequence[Bound], columns: Any) -> _Columns:
    if frames.is_frame(arcs):
        return _from_frame(arcs, bounds, columns)
    if isinstance(arcs, np.ndarray) and (arcs.ndim != 1 or arcs.dtype.names):
        return _from_array(arcs, bounds, columns)
    if columns is not None:
        raise InputError("columns= is for a file, a data frame or an array")
    if matrices.is_sparse(arcs):
        return _from_matrix(arcs, bounds)
    if library_of(arcs):
        return _from_graph(open_graph(arcs), bounds)
    return _from_rows(arcs, bounds)


def _from_frame(native: Any, bounds: Sequence[Bound], columns: Any) -> _Columns:
    frame = frames.open_frame(native)
    names = list(frame.columns)
    header = frames.header_options(names, columns, None)
    chosen = choose_arc_columns(header["names"], bounds, header["columns"])
    tails, heads, *numbers = (frames.column_values(frame.get_column(names[place])) for place in chosen)
    return *arrays.number_columns(tails, heads), numbers


def _from_array(array: NDArray[Any], bounds: Sequence[Bound], columns: Any) -> _Columns:
    if array.dtype.names:
        names, table = array.dtype.names, [array[name].ravel() for name in array.dtype.names]
    elif array.ndim == 2 and (columns is not None or array.shape[1] == 2 + len(bounds)):
        names, table = ("",) * array.shape[1], list((array.A if isinstance(array, np.matrix) else array).T)
    else:
        raise InputError(
            f"an array has a row {shape(bounds)} for each arc, but this has the shape {array.shape}; "
            "columns= picks from a wider one"
        )
    tails, heads, *numbers = (table[place] for place in choose_arc_columns(names, bounds, columns))
    return *arrays.number_columns(tails, heads), numbers


def _from_matrix(matrix: Any, bounds: Sequence[Bound]) -> _Columns:
    if len(bounds) > 1:
        raise InputError(f"a matrix holds one number for each arc, but an arc is {shape(bounds)}")
    rows = matrices.from_adjacency(matrix.astype(np.int8) if matrix.dtype == bool else matrix, None, None)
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
    return *number_labels(ends, lambda position: arrays.end_of_row(position // 2)), columns


def _items(row: Any) -> tuple[Any, ...]:
    """The items of a row. What has no order of its own, or is text, is one item."""
    if isinstance(row, np.ndarray | np.void):
        row = row.tolist()
    is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | set | frozenset)
    return tuple(row) if is_row else (row,)


def _limits(values: Any, bound: Bound, place: Callable[[int], str]) -> Limits:
    """Take out the infinities, which `scale` refuses."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        is_infinite = (
            np.asarray(np.isinf(values)) if values.dtype.kind == "f" else np.zeros(len(values), bool)
        )
    elif set(map(type, values)) <= {int, Fraction}:
        is_infinite = np.zeros(len(values), bool)
    else:
        is_infinite = np.fromiter(map(_is_infinite, values), bool, len(values))
    if is_infinite.any():
        values = values.copy() if isinstance(values, np.ndarray) else np.fromiter(values, object, len(values))
        for row in np.flatnonzero(is_infinite)[values[is_infinite] != bound.sign * math.inf]:
            raise InputError(f"the {bound.name} of {place(row)} {bound.wrong_infinity()}")
        values[is_infinite] = 0
    return Limits(scale(values, bound.name, place), is_infinite)


def _is_infinite(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return abs(value) == math.inf
    return isinstance(value, Decimal) and value.is_infinite()
