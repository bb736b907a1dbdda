"""A polished graph, and the clusters read from it."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import (
    counted,
    decimal_text,
    fraction_text,
    json_labels,
    label_text,
    short_labels,
    text_table,
)
from .._base.errors import VerificationError
from .._base.labels import Ids
from .._cliques.listing import labelled, maximal_cliques
from .._data.graph import Graph
from .._results.result import Plottable, Proof, Result, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._results.canvas.style import Panels

_SHOWN = 10
_SMALLEST_CLUSTER = 3
# A graph that polishing has not settled may have exponentially many maximal cliques.
_MOST_CLUSTERS = 500_000
_CLUSTERS_AT_A_TIME = 4096


def rule(measure: str, threshold: Fraction) -> tuple[str, int, int]:
    """A measure and its threshold, as the core takes them."""
    return measure, threshold.numerator, threshold.denominator


@dataclass(frozen=True, repr=False, eq=False)
class Polished(Result, Plottable):
    """The result of `polish`.

    `graph` is the graph after the last round, on all the input's vertices. `edge_counts` has the number of
    edges after each round run, and `rounds` counts those that changed the graph. `outcome` is
    `"fixed_point"`, `"cycle"` or `"max_rounds"`. `period` is the length of the cycle, or else None.

    >>> import tightknit as tk
    >>> ring = [(i, (i + step) % 9) for i in range(9) for step in (1, 3)]
    >>> polished = tk.polish(ring, measure="common", threshold=3)
    >>> polished.outcome, polished.period, polished.edge_counts
    ('cycle', 3, (18, 18, 18))
    """

    graph: Graph
    measure: str
    threshold: Fraction
    rounds: int
    edge_counts: tuple[int, ...]
    outcome: str
    period: int | None
    _source: Graph

    def __repr__(self) -> str:
        period = "" if self.period is None else f", period={self.period}"
        return (
            f"Polished(outcome={self.outcome!r}{period}, rounds={self.rounds}, "
            f"vertices={self.graph.num_vertices}, edges={self.graph.num_edges})"
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with the graph as its vertices and edges."""
        vertices = json_labels(self.graph.vertices)
        edges = [[vertices[u], vertices[v]] for u, v in self.graph._native.ends().reshape(-1, 2).tolist()]
        return {**self._history(), "graph": {"vertices": vertices, "edges": edges}}

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Redo every round from the input by the definition, or raise `VerificationError`.

        This proves the graph, the edge counts, and the fixed point or the cycle with its period.
        """
        periods = {"fixed_point": 1, "cycle": self.period, "max_rounds": None}
        if self.outcome not in periods or (self.outcome == "cycle") != ((self.period or 0) > 1):
            raise VerificationError(f"the outcome {self.outcome!r} cannot have the period {self.period}")
        if self.rounds != len(self.edge_counts) - (self.outcome == "fixed_point"):
            raise VerificationError(f"{self.rounds} rounds do not fit {len(self.edge_counts)} edge counts")
        if self.graph._labels is not self._source._labels and self.graph.vertices != self._source.vertices:
            raise VerificationError("the polished graph does not have the input's vertices")
        graphs = self._source._native, self.graph._native
        claim = list(self.edge_counts), periods[self.outcome]
        with running(threads, progress, labels=self._source._labels) as control:
            _core.check_polishing(*graphs, rule(self.measure, self.threshold), *claim, control)

    def _history(self) -> dict[str, Any]:
        return {
            "measure": self.measure,
            "threshold": fraction_text(self.threshold),
            "outcome": self.outcome,
            "period": self.period,
            "rounds": self.rounds,
            "edge_counts": list(self.edge_counts),
        }

    def _ending(self) -> str:
        ending = {
            "fixed_point": "reached a fixed point",
            "cycle": f"came back to an earlier graph (period {self.period})",
            "max_rounds": "was still changing the graph",
        }[self.outcome]
        threshold = label_text(fraction_text(self.threshold), 24)
        return f"Polishing by {self.measure} {threshold} {ending} after {counted(self.rounds, 'round')}."

    def _advice(self) -> str:
        """The thresholds to try next, a step to each side."""
        now = self.threshold
        if self.measure == "common":
            lower, higher = now - 1, now + 1
        else:
            step = Fraction(1, 10)
            while now <= step:
                step /= 10
            lower, higher = (math.ceil(now / step) - 1) * step, min((now // step + 1) * step, Fraction(1))
        steps = [f"{decimal_text(lower)} to join more vertices"] * (lower > 0)
        steps += [f"{decimal_text(higher)} for smaller, tighter clusters"] * (
            higher > now and self.graph.num_edges > 0
        )
        return (
            f"Next, try a threshold of {', or '.join(steps)}."
            if steps
            else "No threshold joins more vertices."
        )

    def _proof(self) -> Proof:
        return Proof("each round follows from the one before")

    def _summary(self) -> str:
        rows: list[tuple[object, int]] = [("input", self._source.num_edges)]
        rows += [(str(number), count) for number, count in enumerate(self.edge_counts, 1)]
        skipped = [("...", "")] if len(rows) > 2 * 8 else []
        shown = [*rows[:7], *skipped, *rows[-8:]] if skipped else rows
        lone = int(np.count_nonzero(self.graph._native.degrees() == 0))
        vertices = counted(self.graph.num_vertices, "vertex", "vertices")
        return (
            f"{self._ending()}\n{counted(self.graph.num_edges, 'edge')} on {vertices}, {lone:,} of them "
            f"with no edge.\n{self._advice()}\n\n{text_table(['round', 'edges'], shown)}"
        )

    def _table(self) -> Table:
        ends, labels = self.graph._native.ends(), self.graph._labels
        return {"source": labels.take(ends[0::2]), "target": labels.take(ends[1::2])}

    def _preview(self) -> Table:
        return {"round": range(1, len(self.edge_counts) + 1), "edges": self.edge_counts}

    def _draw(self, panels: Panels) -> Axes:
        cliques = maximal_cliques(self.graph, min_size=_SMALLEST_CLUSTER, progress=False)
        sizes = np.fromiter(map(len, islice(cliques, _MOST_CLUSTERS)), np.uint32)
        return self._draw_with(panels, sizes, _SMALLEST_CLUSTER, is_all=next(cliques, None) is None)

    def _draw_with(self, panels: Panels, sizes: Ids, least: int, *, is_all: bool) -> Axes:
        from .picture import draw_polishing

        ending = {
            "fixed_point": "a fixed point",
            "cycle": f"a cycle of {self.period}",
            "max_rounds": "still changing",
        }[self.outcome]
        by = f"{self.measure} {decimal_text(self.threshold, 4)}"
        title = f"Polishing by {by}: {ending} after {counted(self.rounds, 'round')}"
        clusters = f"{'' if is_all else 'The first '}{counted(len(sizes), 'cluster')} of {least} or more"
        return draw_polishing(panels, title, [self._source.num_edges, *self.edge_counts], clusters, sizes)


@dataclass(frozen=True, repr=False, eq=False)
class Clusters(Result, Plottable, Sequence[tuple[Any, ...]]):
    """The result of `micro_clusters`: a sequence of tuples of vertices, largest first.

    Each tuple, and clusters of equal size, follow the order of the graph's vertices. `polished` is the
    `Polished` result whose maximal cliques of `min_size` or more they are.

    >>> import tightknit as tk
    >>> tk.micro_clusters([(1, 2), (2, 3), (3, 4), (4, 1), (4, 5)], measure="common", threshold=2)[0]
    (1, 2, 3, 4)
    """

    polished: Polished
    min_size: int
    _starts: Ids
    _members: Ids

    @property
    def clusters(self) -> tuple[tuple[Any, ...], ...]:
        """All the clusters, as a plain tuple."""
        return tuple(self)

    def __len__(self) -> int:
        return len(self._starts) - 1

    @overload
    def __getitem__(self, index: int) -> tuple[Any, ...]: ...
    @overload
    def __getitem__(self, index: slice) -> list[tuple[Any, ...]]: ...
    def __getitem__(self, index: int | slice) -> tuple[Any, ...] | list[tuple[Any, ...]]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no cluster {index} among {len(self)}")
        start, end = self._starts[index % len(self) :][:2]
        return self.polished.graph._labels.take(self._members[start:end])

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for first in range(0, len(self), _CLUSTERS_AT_A_TIME):
            starts = self._starts[first : first + _CLUSTERS_AT_A_TIME + 1]
            yield from labelled(self.polished.graph._labels, starts, self._members)

    def __repr__(self) -> str:
        largest = f", largest={self._sizes()[0]}" if self else ""
        return f"Clusters(count={len(self)}{largest}, outcome={self.polished.outcome!r})"

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them. The polished graph's edges are left out."""
        clusters = [json_labels(cluster) for cluster in self]
        return {"clusters": clusters, "min_size": self.min_size, "polished": self.polished._history()}

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the polishing and the clusters, or raise `VerificationError`.

        This proves that each cluster is a maximal clique of the polished graph, and that none of
        `min_size` or more is missing or repeated.
        """
        self.polished.verify(threads=threads, progress=progress)
        graph = self.polished.graph
        with running(threads, progress, labels=graph._labels) as control:
            _core.check_clusters(graph._native, self._starts, self._members, self.min_size, control)

    def _sizes(self) -> Ids:
        return np.diff(self._starts)

    def _proof(self) -> Proof:
        return Proof(
            "each round follows from the one before, and the clusters are all the large maximal cliques"
        )

    def _summary(self) -> str:
        memberships = np.bincount(self._members)
        headline = (
            f"{counted(len(self), 'cluster')} of {self.min_size} or more, with "
            f"{np.count_nonzero(memberships):,} of the "
            f"{counted(self.polished.graph.num_vertices, 'vertex', 'vertices')} "
            f"({np.count_nonzero(memberships > 1):,} in more than one)."
        )
        opening = f"{headline}\n{self.polished._ending()}\n{self.polished._advice()}"
        if not self:
            return opening
        rows = [(index, len(each), _listed(each)) for index, each in enumerate(self[:_SHOWN])]
        table = text_table(["cluster", "size", "vertices"], rows, total=len(self))
        return f"{opening}\n\n{table}"

    def _table(self) -> Table:
        numbers = np.repeat(np.arange(len(self)), self._sizes())
        return {"cluster": numbers, "vertex": self.polished.graph._labels.take(self._members)}

    def _preview(self) -> Table:
        shown = [_listed(cluster) for cluster in self[:_SHOWN]]
        rest = [""] * (len(self) - len(shown))
        return {"cluster": range(len(self)), "size": self._sizes(), "vertices": shown + rest}

    def _draw(self, panels: Panels) -> Axes:
        return self.polished._draw_with(panels, self._sizes(), self.min_size, is_all=True)


def _listed(cluster: Sequence[object]) -> str:
    """As many labels as fit the rest of a line."""
    texts = (short_labels(cluster, limit) for limit in range(12, 1, -1))
    return next((text for text in texts if len(text) <= 80), short_labels(cluster, 1))
