"""The immutable graph that every solver takes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from . import _core
from ._control import running
from ._errors import InputError, check_choice
from ._labels import Ids, Labels
from ._numbers import scale

__all__ = ["Graph"]


class Graph:
    """An undirected graph with positive edge weights and vertex costs."""

    _native: _core.Graph
    _labels: Labels
    _is_weighted: bool
    _notes: tuple[str, ...]

    def __init__(
        self,
        edges: Any,
        *,
        weight: Any = None,
        cost: Any = None,
        vertices: Any = None,
        duplicates: str = "merge",
        self_loops: str = "drop",
    ) -> None:
        weights = None
        if isinstance(edges, np.ndarray) and edges.dtype.kind == "i" and edges.shape[1] == 2:
            with running() as control:
                distinct, ends = _core.number_ids(edges.astype(np.int64).ravel(), control)
            labels = Labels(distinct)
        else:
            rows = list(edges)
            id_of = {label: index for index, label in enumerate(vertices or ())}
            ends = np.array([id_of.setdefault(end, len(id_of)) for row in rows for end in row[:2]], np.uint32)
            labels = Labels(id_of)
            if rows and len(rows[0]) == 3 and weight is not False:
                weights = scale((row[2] for row in rows), "weight", _edge_number)
        costs = cost and scale((cost.get(label, 1) for label in labels), "cost", lambda v: repr(labels[v]))
        built = assemble(labels, ends, weights, costs or None, duplicates=duplicates, self_loops=self_loops)
        self.__dict__.update(built.__dict__)

    @property
    def vertices(self) -> tuple[Any, ...]:
        return self._labels.all

    @property
    def num_vertices(self) -> int:
        return self._native.num_vertices

    @property
    def num_edges(self) -> int:
        return self._native.num_edges

    @property
    def is_weighted(self) -> bool:
        return self._is_weighted

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes

    def edges(self) -> list[tuple[Any, Any]]:
        ends: Iterator[Any] = iter(self._labels.take(self._native.ends()))
        return list(zip(ends, ends, strict=True))


def _edge_number(row: int) -> str:
    return f"edge {row}"


def wrap(
    native: _core.Graph, labels: Labels, *, is_weighted: bool = False, notes: Iterable[str] = ()
) -> Graph:
    """A `Graph` around one that the core made."""
    graph = object.__new__(Graph)
    graph.__dict__.update(_native=native, _labels=labels, _is_weighted=is_weighted, _notes=tuple(notes))
    return graph


def assemble(
    labels: Labels,
    ends: Ids,
    weights: _core.Numbers | None = None,
    costs: _core.Numbers | None = None,
    *,
    duplicates: str = "merge",
    self_loops: str = "drop",
    notes: Iterable[str] = (),
    place: Callable[[int], str] = _edge_number,
) -> Graph:
    """A `Graph` from the two ends of each row in turn. `place` names a row in errors, the faulty one first."""
    check_choice("duplicates", duplicates, ("merge", "sum", "max"))
    keep_loops = check_choice("self_loops", self_loops, ("drop", "keep")) == "keep"
    with running(1, labels=labels, place=place) as control:
        native, counts = _core.Graph.build(len(labels), ends, weights, costs, duplicates, keep_loops, control)
    cleaning = [f"{kind.replace('_', ' ')}: {count}" for kind, count in sorted(counts.items()) if count]
    is_weighted = weights is not None or (duplicates == "sum" and counts["repeats"] > 0)
    return wrap(native, labels, is_weighted=is_weighted, notes=[*notes, *cleaning])


def as_graph(graph: Any, *, ignore_weights: bool = False) -> Graph:
    """What a `graph` argument stands for. With `ignore_weights`, no weight can be at fault."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        raise InputError("paths need read_graph")
    return Graph(graph, weight=False if ignore_weights else None)
