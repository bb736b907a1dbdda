"""Edges from an iterable of pairs or triples."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Number
from operator import itemgetter
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.labels import in_fixed_order, number_labels
from .._tables.plain_arrays import Edges
from .._tables.plain_rows import doubt_labels, doubt_rows
from .._tables.records import weights_in
from .._tables.table import SAMPLE_ROWS
from .rows import comes_from, type_name

_SHAPES = "an edge is a pair (u, v) or a triple (u, v, weight)"


def from_pairs(edges: Iterable[Any], weight: Any) -> Edges:
    """A triple's third item is a weight, or a dictionary of attributes as networkx lists them."""
    rows = _rows(edges)
    lengths = set(map(len, rows))
    _check_lengths(rows, lengths, weight)
    ends = list(chain.from_iterable(rows if lengths == {2} else map(itemgetter(0, 1), rows)))
    found = Edges(*number_labels(ends, lambda position: f"an end of row {position // 2}"))
    doubt_labels(found.labels, found.notes)
    if weight is None and lengths == {2}:
        doubt_rows(found, None)
        return found
    if weight is False or not rows:
        return found
    if lengths == {2}:
        raise InputError(f"weight={weight!r} asks for weights, but the edges are pairs; {_SHAPES}")
    thirds = list(map(itemgetter(2), rows))
    if all(issubclass(kind, Mapping) for kind in set(map(type, thirds))):
        found.weights = weights_in(thirds, weight, "edges", found.notes)
    elif weight is None or weight is True or weight == 2:
        found.weights = thirds
        if weight is None:
            doubt_rows(found, thirds[:SAMPLE_ROWS])
    else:
        raise InputError(f"weight={weight!r} names a column or attribute, but plain triples have none")
    return found


def _rows(edges: Iterable[Any]) -> list[Sequence[Any]]:
    if isinstance(edges, dict):
        return _rows_of_dictionary(edges)
    if comes_from(edges, "networkx"):
        if not any("Edge" in kind.__name__ for kind in type(edges).__mro__):
            raise InputError(f"{type_name(edges)} lists no edges; pass the graph itself")
        if isinstance(edges, Mapping) or getattr(edges, "keys", None) is True:
            return [(*edge[:2], *edge[3:]) for edge in edges]  # A multigraph's third item is a key.
    rows = list(in_fixed_order(edges))
    if set(map(type, rows)) <= {tuple, list}:
        return rows
    return [_as_row(row, index) for index, row in enumerate(rows)]


def _rows_of_dictionary(edges: dict[Any, Any]) -> list[Sequence[Any]]:
    """A dictionary from pairs to weights, such as a Counter."""
    for pair, value in edges.items():
        if not (isinstance(pair, tuple | frozenset) and len(pair) == 2 and isinstance(value, Number)):
            raise InputError(
                f"a dictionary of edges maps pairs (u, v) to weights, but this one maps {reprlib.repr(pair)} "
                f"to {reprlib.repr(value)}; list the edges, or put columns in a data frame"
            )
    return [(*pair, value) for pair, value in edges.items()]


def _as_row(row: Any, index: int) -> Sequence[Any]:
    if isinstance(row, np.ndarray | np.void):
        row = row.tolist()
    if isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable):
        hint = "; read_graph reads lines of text" if isinstance(row, str | bytes) else ""
        raise InputError(f"row {index} is {reprlib.repr(row)}, but {_SHAPES}{hint}")
    items = tuple(in_fixed_order(row))
    if isinstance(row, set | frozenset) and len(items) != 2:
        raise InputError(
            f"row {index} is a set of {len(items)}, but {_SHAPES}; SetSystem takes sets of any size"
        )
    return items


def _check_lengths(rows: list[Sequence[Any]], lengths: set[int], weight: object) -> None:
    if lengths in ({2}, {3}) or (weight is False and min(lengths, default=2) >= 2):
        return
    for index, row in enumerate(rows):
        if len(row) not in (2, 3):
            hint = "; SetSystem takes sets of any size" if len(row) > 3 else ""
            raise InputError(f"row {index} is {reprlib.repr(row)}, but {_SHAPES}{hint}")
    for index, row in enumerate(rows):
        if len(row) == 2:
            raise InputError(
                f"the weight of row {index} {reprlib.repr(tuple(row))} is missing, though other rows have "
                "one; weight=False ignores them all"
            )
