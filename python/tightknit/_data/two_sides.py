"""`bipartite=True` for a source that numbers all its vertices together."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.labels import Ids
from .._tables.plain_arrays import Edges


def split_sides(edges: Edges) -> None:
    """Make the first end of each row a left vertex, and the second a right one."""
    labels, attribute, pairs = edges.labels, edges.attribute, edges.ends.reshape(-1, 2)
    marks = _marked_sides(edges)
    if marks is None and edges.is_directed is False:
        marks = _two_colours(edges)
    if marks is not None:
        pairs = np.where(marks[pairs[:, :1]], pairs[:, ::-1], pairs)
    on_left, on_right = (np.bincount(side, minlength=len(labels)) > 0 for side in pairs.T)
    on_right = on_right if marks is None else marks
    kept = [np.flatnonzero(side).astype(np.uint32) for side in (on_left | ~on_right, on_right)]
    left, right = (
        (labels.select(ids), np.searchsorted(ids, side).astype(np.uint32))
        for ids, side in zip(kept, pairs.T, strict=True)
    )
    edges.set_sides(left, right)
    origins: Ids = np.concatenate(kept)
    edges.costs, edges.is_ordered = edges.costs and edges.costs.take(origins), False
    if attribute is not None:
        edges.attribute = lambda name: (values := attribute(name)) and [values[at] for at in origins.tolist()]


def _marked_sides(edges: Edges) -> NDArray[np.bool_] | None:
    """The sides as networkx and igraph mark them, if every edge crosses."""
    for name in ("bipartite", "type") if edges.attribute else ():
        values = edges.attribute(name) if edges.attribute else None
        if values and all(value in (0, 1) for value in values):
            marks = np.array(values, bool)
            if (marks[edges.ends[0::2]] != marks[edges.ends[1::2]]).all():
                return marks
    return None


def _two_colours(edges: Edges) -> NDArray[np.bool_] | None:
    """An undirected edge has no first end, so the first vertex of each component goes left."""
    # Vertex v on the right is 2v + 1. Each copy takes the least copy that it is joined to.
    first, second = 2 * edges.ends[0::2].astype(np.int64), 2 * edges.ends[1::2].astype(np.int64)
    first, second = np.concatenate([first, first + 1]), np.concatenate([second + 1, second])
    root = np.arange(2 * len(edges.labels))
    while (root[first] != root[second]).any():
        np.minimum.at(root, np.maximum(root[first], root[second]), np.minimum(root[first], root[second]))
        while (root != root[root]).any():
            root = root[root]
    for vertex in np.flatnonzero(root[0::2] == root[1::2])[:1]:
        if not edges.is_ordered:
            return None  # A file still has its ends as they were written.
        raise InputError(
            f"this undirected graph has no two sides: a cycle of odd length is joined to "
            f"{edges.labels[int(vertex)]!r}; drop bipartite=True, or pass the edges as a table"
        )
    is_right: NDArray[np.bool_] = root[0::2] % 2 == 1
    return is_right
