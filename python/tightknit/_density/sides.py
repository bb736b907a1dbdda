"""Vertices of a two-sided graph as the user wrote them: under their columns' names, and with no prefix."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.labels import Ids
from .._data.graph import Graph
from .._data.set_system import SetSystem
from .._results.result import Table
from .._tables.plain_arrays import Sides


def sides_of(data: Graph | SetSystem | None) -> Sides | None:
    """The sides, if there are any, under two names that differ."""
    if not isinstance(data, Graph) or data._sides is None:
        return None
    left, right = map(str, data._sides.names)
    return data._sides._replace(
        names=(left, right) if left and right and left != right else ("left", "right")
    )


def written_ids(data: Graph | SetSystem, ids: Ids) -> list[Any]:
    labels = data._labels.take(ids)
    if (sides := sides_of(data)) is None:
        return list(labels)
    return [
        label.removeprefix(sides.prefixes[is_right]) if isinstance(label, str) else label
        for label, is_right in zip(labels, sides.is_right[ids].tolist(), strict=True)
    ]


def by_side(data: Graph | SetSystem | None, ids: Ids) -> dict[str, list[Any]]:
    """Each side's name and its ids, or nothing if the data has one side."""
    if data is None or (sides := sides_of(data)) is None:
        return {}
    is_right = sides.is_right[ids]
    return {name: written_ids(data, ids[is_right == side]) for side, name in enumerate(sides.names)}


def side_columns(data: Graph | SetSystem | None, ids: Ids) -> Table:
    """The columns `side` and `id`, or none if the data has one side."""
    if data is None or (sides := sides_of(data)) is None:
        return {}
    names = np.array(sides.names, dtype=object)[sides.is_right[ids].astype(np.intp)]
    return {"side": names.tolist(), "id": written_ids(data, ids)}
