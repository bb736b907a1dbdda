"""What lies inside a set of vertices, as the arrays that a picture takes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.control import running
from .._base.labels import Ids
from .._data.graph import Graph
from .._data.set_system import SetSystem
from .._results.canvas.groups import Drawing
from .sides import sides_of, written_ids


def drawing(data: Graph | SetSystem, ids: Ids, title: str) -> Drawing:
    """`ids` are in ascending order. A set system is drawn as two sides: its members and its sets."""
    labels = written_ids(data, ids)
    if isinstance(data, SetSystem):
        pairs, count = _memberships(data, ids)
        return Drawing(title, labels, pairs, [""] * count, ("members", "sets"))
    with running() as control:
        pairs = data._native.subgraph(ids, control).ends().reshape(-1, 2).astype(np.intp)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    if (sides := sides_of(data)) is None:
        return Drawing(title, labels, pairs)
    is_right = sides.is_right[ids]
    pairs = np.where(is_right[pairs[:, :1]], pairs[:, ::-1], pairs)
    place = np.where(is_right, np.cumsum(is_right), np.cumsum(~is_right)) - 1
    left, right = ([labels[at] for at in np.flatnonzero(is_right == side)] for side in (False, True))
    return Drawing(title, left, place[pairs], right, sides.names)


def _memberships(system: SetSystem, ids: Ids) -> tuple[NDArray[Any], int]:
    """A row (member, set) for each member of each set that is wholly inside, and the number of those sets."""
    place = np.full(system.num_vertices, -1)
    place[ids] = np.arange(len(ids))
    members = place[system._native.members()]
    set_of = np.repeat(np.arange(system.num_sets), np.diff(system._native.starts()))
    is_inside = np.bincount(set_of[members < 0], minlength=system.num_sets) == 0
    pairs = np.column_stack([members, (np.cumsum(is_inside) - 1)[set_of]])
    return pairs[is_inside[set_of]], int(is_inside.sum())
