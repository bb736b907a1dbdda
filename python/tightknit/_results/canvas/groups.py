"""Sets of vertices: each as a small network with its labels, or as a sorted matrix if it has two sides."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from numpy.typing import NDArray

from .matrix import Side, draw_matrix
from .network import draw_network
from .style import SKY, Panels, say_empty

# How many vertices a network shows, when it has the whole picture and when it shares it.
_MOST_ALONE = 50
_MOST_AMONG_OTHERS = 24


class Drawing(NamedTuple):
    """`pairs` has a row an edge, of places in `labels`. Given `columns`, the second is a place in those."""

    title: str
    labels: Sequence[object]
    pairs: NDArray[Any]
    columns: Sequence[object] | None = None
    names: tuple[str, str] = ("", "")


def draw_groups(panels: Panels, groups: Sequence[Drawing]) -> Axes:
    """Give each group a panel. A lone one that is too large for a network has its whole matrix too."""
    if len(groups) == 1 and groups[0].columns is None and len(groups[0].labels) > _MOST_ALONE:
        (title, labels, pairs, *_), (ax, beside) = groups[0], panels(2)
        side = Side("vertices", labels)
        draw_matrix(ax, title, side, side, np.concatenate([pairs, pairs[:, ::-1]]))
        _draw_group(beside, groups[0]._replace(title=""), _MOST_AMONG_OTHERS)
        return ax
    axes = panels(max(len(groups), 1))
    if not groups:
        say_empty(axes[0], "no groups")
    for ax, group in zip(axes, groups, strict=False):
        _draw_group(ax, group, _MOST_ALONE if len(groups) == 1 else _MOST_AMONG_OTHERS)
        ax.title.set_fontsize("medium" if len(groups) <= 2 else "small")
    return axes[0]


def _draw_group(ax: Axes, group: Drawing, most: int) -> None:
    title, labels, pairs, columns, names = group
    if not labels and not columns:
        ax.set_title(title)
        say_empty(ax, "no vertices")
    elif columns is not None:
        draw_matrix(ax, title, Side(names[0], labels), Side(names[1], columns), pairs)
    else:
        if len(labels) > most:
            labels, pairs = _heart(labels, pairs, most)
            title = f"{title}\n{most} closely joined members".strip()
        draw_network(ax, labels, pairs, np.tile(to_rgba(SKY), (len(labels), 1)), title)


def _heart(labels: Sequence[object], pairs: NDArray[Any], count: int) -> tuple[list[object], NDArray[Any]]:
    """Grow a set from the vertex of highest degree, always by the one with the most edges into it."""
    score = np.bincount(pairs.ravel(), minlength=len(labels)) / len(
        labels
    )  # Under 1, so it only breaks ties.
    place, chosen = np.full(len(labels), -1), []
    for step in range(count):
        vertex = int(score.argmax())
        place[vertex], score[vertex] = step, -np.inf
        chosen.append(labels[vertex])
        score[pairs[pairs[:, 0] == vertex, 1]] += 1
        score[pairs[pairs[:, 1] == vertex, 0]] += 1
    inner = place[pairs]
    return chosen, inner[(inner >= 0).all(axis=1)]
