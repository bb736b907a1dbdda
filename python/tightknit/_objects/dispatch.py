"""Tells what kind of object the user passed, and applies the options that all kinds share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from .._base.display import counted
from .._base.errors import InputError
from .._base.labels import Ids, Labels, listed_labels, put_first
from .._tables.contest import edges_in, sets_in
from .._tables.frame_table import frame_table
from .._tables.options import Options
from .._tables.plain_arrays import Edges, Sets
from .._tables.records import records_table
from . import arrays, families, frames, graphs, matrices, pairs
from .multisets import number_copies
from .rows import comes_from, is_listed, type_name

Rows = TypeVar("Rows", Edges, Sets)


def edges_of(source: Any, options: Options) -> Edges:
    """The edges of any object that `Graph` takes, but for a matrix."""
    if isinstance(source, list | tuple) and source and set(map(type, source)) == {dict}:
        return edges_in(records_table(source), options)
    if (
        comes_from(source, "pandas")
        and getattr(source, "ndim", 0) == 1
        and getattr(getattr(source, "index", None), "nlevels", 0) == 2
    ):
        source = source.to_frame("weight")  # As a Counter has them: the totals of grouped pairs.
    is_table = frames.is_frame(source) or _is_array_table(source)
    _check_options(source, options.columns, is_table, "read_graph")
    if is_table:
        is_array = isinstance(source, np.ndarray)
        return arrays.from_array(source, options) if is_array else edges_in(frame_table(source), options)
    return _reader(source)(source, options.weight)


def with_vertices(edges: Edges, vertices: Any) -> Edges:
    earlier = edges.labels
    edges.ends = _put_first(edges, listed_labels(vertices), edges.ends)
    if edges.sides is not None:
        is_right = np.array([str(label).startswith("right:") for label in edges.labels], bool)
        is_right[edges.labels.ids(earlier)] = edges.sides.is_right
        edges.sides = edges.sides._replace(is_right=is_right)
    return edges


def set_rows(sets: Any, weight: Any, vertices: Any, columns: Any, multiset: bool) -> Sets:
    """The sets of any object that `SetSystem` takes."""
    _check_options(sets, columns, frames.is_frame(sets), "read_sets")
    where = False if is_listed(weight) else weight
    if frames.is_frame(sets):
        rows = sets_in(frame_table(sets), Options(weight=where, columns=columns))
    elif comes_from(sets, "xgi") and hasattr(sets, "edges"):
        rows = families.from_xgi(sets, where)
    elif comes_from(sets, "hypernetx") and hasattr(sets, "incidence_dict"):
        rows = families.from_hypernetx(sets, where)
    elif where is not None and where is not False:
        raise InputError(
            f"weight={weight!r} names a column or attribute, but these sets have none; pass the weights "
            "themselves, one for each set"
        )
    elif matrices.is_sparse(sets):
        rows, vertices = matrices.from_incidence(sets, vertices, multiset), None
    elif isinstance(sets, np.ndarray) and sets.ndim == 2:
        rows = families.from_rows_of_array(sets)
    elif comes_from(sets, "pandas", "polars", "pyarrow") and isinstance(sets, Iterable):
        rows = families.from_iterables(frames.listed_values(sets), multiset)
        rows.names = list(sets.index) if hasattr(sets, "loc") and hasattr(sets, "index") else None
    elif isinstance(sets, Iterable) and not (comes_from(sets, "networkx") and hasattr(sets, "edges")):
        rows = families.from_iterables(sets, multiset)
    else:
        raise InputError(
            "SetSystem takes an iterable of sets, a mapping from names to sets, a sparse incidence matrix, a "
            f"data frame, or an XGI or HyperNetX hypergraph, not {type_name(sets)}"
        )
    return with_set_options(rows, weight, vertices, multiset)


def with_set_options(rows: Sets, weight: Any, vertices: Any, multiset: bool) -> Sets:
    """Apply `weight` if it lists the weights, `vertices` and `multiset`."""
    count = len(rows.starts) - 1
    if isinstance(weight, Mapping):
        rows.weights = [weight.get(name) for name in (range(count) if rows.names is None else rows.names)]
    elif is_listed(weight):
        rows.weights = listed_weights(_by_name(weight, rows.names), count, "set")
    first = None if vertices is None else listed_labels(vertices)
    if multiset:
        if first is not None and not _are_copies(first, rows.labels):
            rows.members, first = _put_first(rows, first, rows.members), None
        rows = number_copies(rows)
    if first is not None:
        rows.members = _put_first(rows, first, rows.members)
    return rows


def _is_array_table(edges: object) -> bool:
    """A flat array of objects is no table: it holds pairs."""
    return isinstance(edges, np.ndarray) and not (edges.ndim == 1 and edges.dtype == object)


def _check_options(data: object, columns: object, is_table: bool, reader: str) -> None:
    if is_file(data):
        raise InputError(f"this looks like a path or a file, which {reader} reads")
    if columns is not None and not is_table:
        raise InputError(f"columns= is for a table, and {type_name(data)} has no columns")


def is_file(data: object) -> bool:
    return isinstance(data, str | bytes | os.PathLike) or is_open_file(data)


def is_open_file(data: object) -> bool:
    return callable(getattr(data, "read", None))


def _reader(edges: Any) -> Callable[[Any, Any], Edges]:
    if graphs.library_of(edges):
        return graphs.from_graph
    if comes_from(edges, "xgi", "hypernetx") and hasattr(edges, "edges"):
        raise InputError("this is a hypergraph, which SetSystem takes")
    if isinstance(edges, Iterable) or (comes_from(edges, "rustworkx") and hasattr(edges, "__getitem__")):
        return pairs.from_pairs
    raise InputError(
        "a graph is an iterable of pairs or triples, a NumPy array, a SciPy sparse matrix, a data frame, or "
        f"a networkx, igraph, rustworkx or NetworKit graph, not {type_name(edges)}"
    )


def listed_weights(weight: Any, count: int, owner: str) -> Any:
    weights = frames.listed_values(weight)
    if len(weights) != count:
        raise InputError(f"weight= has {counted(len(weights), 'number')} for {counted(count, owner)}")
    return weights


def _by_name(weight: Any, names: Any) -> Any:
    """A pandas series in the order of the sets, if its index holds their names."""
    if names is None or not (comes_from(weight, "pandas") and hasattr(weight, "loc")):
        return weight
    return weight.loc[list(names)] if weight.index.is_unique and set(names) <= set(weight.index) else weight


def _put_first(rows: Rows, first: Labels, ids: Ids) -> Ids:
    earlier, attribute = rows.labels, rows.attribute
    rows.labels, ids = put_first(first, earlier, ids)
    if unlisted := len(rows.labels) - len(first):
        rows.notes.append(f"added {counted(unlisted, 'vertex', 'vertices')} that vertices= leaves out")
    rows.is_ordered = not unlisted
    labels = rows.labels

    def reordered(name: str) -> list[Any] | None:
        values = attribute(name) if attribute else None
        return None if values is None else list(map(dict(zip(earlier, values, strict=True)).get, labels))

    rows.attribute = attribute and reordered
    return ids


def _are_copies(vertices: Labels, items: Labels) -> bool:
    """Whether `vertices` lists pairs (item, copy), rather than items."""
    return all(
        isinstance(label, tuple)
        and len(label) == 2
        and isinstance(label[1], int)
        and label not in items.id_of
        for label in vertices
    )
