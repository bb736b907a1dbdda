"""The largest k-plex and the largest clique."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from . import _core
from ._control import ProgressOption, running
from ._errors import InputError, VerificationError, check_time_limit, check_whole
from ._graph import Graph, as_graph
from ._labels import Ids
from ._result import Plottable, Result, Table
from ._text import counted, json_labels, short_labels

_SHOWN = 60


@dataclass(frozen=True, repr=False, eq=False)
class Plex(Result, Plottable):
    """The result of `max_kplex` or `max_clique`. It supports `len`, `in` and iteration.

    `vertices` are in the graph's order. No `k`-plex has more than `upper_bound` vertices, and `optimal` says
    that this one has that many. `connected` says whether the vertices induce a connected graph.

    >>> import tightknit as tk
    >>> plex = tk.max_kplex([(1, 2), (3, 4)], 3)
    >>> plex.vertices, plex.optimal, plex.connected
    ((1, 2, 3, 4), True, False)
    """

    _picture: ClassVar[str] = "plex"

    vertices: tuple[Any, ...]
    k: int
    upper_bound: int
    optimal: bool
    connected: bool
    _graph: Graph
    _ids: Ids

    def __len__(self) -> int:
        return len(self.vertices)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.vertices)

    def __contains__(self, vertex: object) -> bool:
        return vertex in self.vertices

    def __repr__(self) -> str:
        return (
            f"Plex(k={self.k}, vertices=({short_labels(self.vertices, quote=True)}), "
            f"upper_bound={self.upper_bound}, optimal={self.optimal}, connected={self.connected})"
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them."""
        return {
            "k": self.k,
            "vertices": json_labels(self.vertices),
            "upper_bound": self.upper_bound,
            "optimal": self.optimal,
            "connected": self.connected,
        }

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Prove that the vertices are a k-plex, connected as stated, or raise `VerificationError`.

        Optimality and `upper_bound` rest on the search, which leaves no short proof. Of a set that is said
        to be optimal, this checks only that no single vertex can join it.
        """
        if self.upper_bound < len(self) or self.optimal != (self.upper_bound == len(self)):
            raise VerificationError(
                f"a set of {len(self)} cannot have upper_bound={self.upper_bound} and optimal={self.optimal}"
            )
        labels = self._graph._labels
        try:
            # Looking labels up takes a dictionary of all the graph's vertices.
            ids = self._ids if labels.take(self._ids) == self.vertices else labels.ids(self.vertices)
        except InputError as error:
            raise VerificationError(str(error)) from None
        claim = ids, _within(self.k, self._graph), self.connected, self.optimal
        with running(threads, progress, labels=labels) as control:
            _core.check_plex(self._graph._native, *claim, control)

    def _summary(self) -> str:
        kind = "clique" if self.k == 1 else f"{self.k}-plex"
        size = counted(len(self), "vertex", "vertices") + ("" if self.connected else ", not connected")
        if self.optimal:
            headline = f"A largest {kind}: {size}"
        else:
            headline = f"The best {kind} found in time: {size}; none has more than {self.upper_bound:,}"
        return f"{headline}\n{short_labels(self.vertices, _SHOWN)}".rstrip()

    def _table(self) -> Table:
        ends = self._graph._native.ends().reshape(-1, 2)
        is_member = np.zeros(self._graph.num_vertices, dtype=bool)
        is_member[self._ids] = True
        inside = ends[is_member[ends].all(axis=1) & (ends[:, 0] != ends[:, 1])]
        neighbours = np.bincount(inside.ravel(), minlength=len(is_member))
        return {"vertex": self.vertices, "neighbours": neighbours[self._ids]}


def max_kplex(
    graph: Any,
    k: int,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices in which each is adjacent to all but at most `k`, itself included.

    A 1-plex is a clique. A k-plex of under `2 * k - 1` vertices may be disconnected. After `time_limit`
    seconds the result is the best set so far, with a true `upper_bound`. Weights and loops are ignored.

    >>> import tightknit as tk
    >>> plex = tk.max_kplex(tk.examples.karate(), 2)
    >>> len(plex), plex.optimal
    (6, True)
    """
    k = check_whole("k", k, least=1)
    seconds = check_time_limit(time_limit)
    started = time.monotonic()
    source = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    if seconds is not None:
        seconds -= time.monotonic() - started
    with running(threads, progress) as control:
        ids, bound, connected = _core.max_kplex(source._native, _within(k, source), seconds, control)
    return Plex(source._labels.take(ids), k, bound, len(ids) == bound, connected, source, ids)


def max_clique(
    graph: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices that are all adjacent: `max_kplex` with `k` = 1.

    >>> import tightknit as tk
    >>> tk.max_clique([(1, 2), (2, 3), (1, 3), (3, 4)]).vertices
    (1, 2, 3)
    """
    return max_kplex(graph, 1, time_limit=time_limit, threads=threads, progress=progress)


def _within(k: int, graph: Graph) -> int:
    """A k that means the same on this graph, and fits the core's integers."""
    return min(k, graph.num_vertices + 1)
