"""A k-plex or a clique, with what is known of the largest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted, json_labels, short_labels
from .._base.errors import InputError, VerificationError
from .._base.labels import Ids
from .._data.graph import Graph
from .._results.result import Plottable, Proof, Result, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._results.canvas.style import Panels

_SHOWN = 60


@dataclass(frozen=True, repr=False, eq=False)
class Plex(Result, Plottable):
    """The result of `max_kplex` or `max_clique`. It supports `len`, `in` and iteration.

    `vertices` are in the graph's order. No `k`-plex of those sought has more than `upper_bound` vertices,
    and `optimal` says that this one has that many. `connected` says whether they induce a connected graph.

    >>> import tightknit as tk
    >>> plex = tk.max_kplex([(1, 2), (3, 4)], 3)
    >>> plex.vertices, plex.optimal, plex.connected
    ((1, 2, 3, 4), True, False)
    """

    vertices: tuple[Any, ...]
    k: int
    upper_bound: int
    optimal: bool
    connected: bool
    _graph: Graph
    _ids: Ids
    _only_connected: bool
    _included: Ids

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
        """Prove that this is a k-plex as asked for, connected as stated, or raise `VerificationError`.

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
        sought = within(self.k, self._graph), self._only_connected, self._included
        claim = ids, sought, self.connected, self.optimal
        with running(threads, progress, labels=labels) as control:
            _core.check_plex(self._graph._native, *claim, control)

    def _proof(self) -> Proof:
        kind = self._kind()
        if self.optimal:
            return Proof(
                f"this is a {kind} that no vertex can join", "that it is a largest, which rests on the search"
            )
        return Proof(f"this is a {kind}", "the upper bound, which rests on the search")

    def _kind(self) -> str:
        return "clique" if self.k == 1 else f"{'connected ' * self._only_connected}{self.k}-plex"

    def _summary(self) -> str:
        kind = self._kind()
        if len(self._included):
            kind += f" with {short_labels(self._graph._labels.take(self._included))}"
        size = counted(len(self), "vertex", "vertices") + ("" if self.connected else ", not connected")
        if self.optimal:
            headline = f"A largest {kind}: {size}"
        else:
            headline = f"The best {kind} found in time: {size}; none has more than {self.upper_bound:,}"
        summary = f"{headline}\n{short_labels(self.vertices, _SHOWN)}".rstrip()
        if not self.connected:
            summary += (
                f"\nUnder {2 * self.k - 1:,} vertices a {self.k}-plex may be in pieces. "
                "For one piece, use connected=True or --connected."
            )
        return summary

    def _inner_edges(self) -> NDArray[Any]:
        """A row an edge among the members, which go by their places in `vertices`."""
        place = np.full(self._graph.num_vertices, -1, dtype=np.int32)
        place[self._ids] = np.arange(len(self))
        ends = place[self._graph._native.ends()].reshape(-1, 2)
        return np.asarray(ends[(ends >= 0).all(axis=1) & (ends[:, 0] != ends[:, 1])], dtype=np.int64)

    def _table(self) -> Table:
        neighbours = np.bincount(self._inner_edges().ravel(), minlength=len(self))
        return {"vertex": self.vertices, "neighbours": neighbours}

    def _draw(self, panels: Panels) -> Axes:
        from .picture import draw_plex

        kind = self._kind()
        if len(self._included):
            kind += f" with {counted(len(self._included), 'given vertex', 'given vertices')}"
        size = counted(len(self), "vertex", "vertices")
        if self.optimal:
            title = f"A largest {kind}: {size}"
        else:
            title = f"The best {kind} found: {size}, of at most {self.upper_bound:,}"
        return draw_plex(panels, title, self.vertices, self._inner_edges())


def within(k: int, graph: Graph) -> int:
    """A k that means the same on this graph, and fits the core's integers."""
    return min(k, graph.num_vertices + 1)
