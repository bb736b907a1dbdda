"""Where a `Graph` is not the graph that another library holds, and so may give another answer."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.display import counted
from .._base.errors import Doubt, InputError, warn
from .._base.numbers import numerator_array
from .._tables.plain_arrays import Edges


class Losses(NamedTuple):
    """What a library's graph lost on its way in. Loops count only if the user did not ask to drop them."""

    library: str
    loops: int
    repeats: int
    direction: bool

    @classmethod
    def of(cls, edges: Edges, graph: _core.Graph, drops_unasked: bool) -> Losses:
        is_loop, kept = edges.ends[0::2] == edges.ends[1::2], graph.ends()
        repeats = int((~is_loop).sum() - (kept[0::2] != kept[1::2]).sum())
        is_mutual = 2 * repeats == len(is_loop) and not edges.is_multigraph
        direction = bool(edges.is_directed) and not is_mutual
        return cls(str(edges.library), int(is_loop.sum()) * drops_unasked, repeats, direction)

    def warn_about(self, answer: str) -> None:
        """Speak up if the library's own "modularity", "density" or "cores" would count what was lost."""
        differs = f"so the answer may differ from {self.library}'s own"
        if answer == "cores" and (self.loops or self.repeats):
            lost = counted(self.loops + self.repeats, "edge")
            warn(f"core numbers leave out loops, repeats and edges of zero weight, here {lost}, {differs}")
        if self.loops and (answer == "modularity" or (answer, self.library) == ("density", "networkx")):
            warn(
                f"dropped {counted(self.loops, 'self-loop')}, {differs}; "
                'Graph(..., self_loops="keep") counts loops, and self_loops="drop" confirms that they go'
            )
        if self.direction and answer == "modularity":
            warn(
                f"dropped the direction of the edges, {differs}, as this is the modularity of an undirected "
                "graph; make the graph undirected first to confirm that"
            )


def merge_opposite_arcs(edges: Edges) -> None:
    """Make two lone opposite arcs one edge, as in a graph that has no parallel arcs elsewhere."""
    pairs, weights = edges.ends.reshape(-1, 2), edges.exact_weights()
    values = np.ones(len(pairs), np.int64) if weights is None else numerator_array(weights)
    rows = np.flatnonzero(values != 0)
    keys = np.sort(pairs[rows], axis=1).view(np.uint64).ravel()
    order = np.argsort(keys, kind="stable")
    _, starts, sizes = np.unique(keys[order], return_index=True, return_counts=True)
    rows = rows[order]
    ascending = (
        np.add.reduceat(pairs[rows, 0] < pairs[rows, 1], starts, dtype=np.int64) if len(rows) else sizes
    )
    is_two_way = (ascending > 0) & (ascending < sizes)
    first, second = (rows[starts[is_two_way & (sizes == 2)] + step] for step in (0, 1))
    for row in second[values[first] != values[second]][:1]:
        raise InputError(
            f"{edges.place(int(row))} and its opposite have weights that disagree; "
            'choose duplicates="sum" or duplicates="max"'
        )
    if mixed := int((is_two_way & (sizes > 2)).sum()):
        edges.notes.append(
            Doubt(
                f"added up the arcs of both directions for {counted(mixed, 'pair')} with parallel arcs, "
                'though two opposite arcs alone are one edge; duplicates="sum" or "max" treats all alike'
            )
        )
    if len(second):
        edges.notes.append(f"merged {counted(len(second), 'pair')} of opposite arcs")
        kept = np.delete(np.arange(len(pairs), dtype=np.uint32), second)
        edges.ends, edges.weights = pairs[kept].ravel(), weights and weights.take(kept)
