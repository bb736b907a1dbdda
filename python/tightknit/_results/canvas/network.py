"""A small graph, drawn with a colour for each vertex."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from .fonts import literal
from .layout import Floats, place
from .style import GREY

_MOST_VERTICES = 150
_NAME_POINTS = 7
_LUMINANCE = np.array([0.299, 0.587, 0.114])


def is_small(count: int) -> bool:
    """Whether a drawing of so many vertices can be read."""
    return 0 < count <= _MOST_VERTICES


def draw_network(
    ax: Axes, labels: Sequence[object], edges: NDArray[Any], colours: Floats, title: str
) -> None:
    """Draw `edges`, a row each, with a row of `colours` for each vertex. Short labels go inside."""
    points = place(len(labels), edges)
    opacity = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.15, 0.7))
    ax.add_collection(LineCollection(list(points[edges]), colors=GREY, linewidths=0.7, alpha=opacity))
    ax.set(xlim=(-0.07, 1.07), ylim=(-0.05, 1.05))
    ax.set_title(title, fontsize="medium")
    ax.set_axis_off()

    texts, style = literal(labels)
    width, height = (72 * dots / ax.figure.dpi for dots in (ax.bbox.width, ax.bbox.height))
    across = min(18.0, 0.42 * min(width, height) / np.sqrt(len(points)))
    fits_inside = across >= 4.5 * max(2, *map(len, texts)) + 2
    if not fits_inside:
        across = min(across, 9.0)
    x, y = points.T
    ax.scatter(x, y, s=across**2, c=colours, edgecolors="#333333", linewidths=0.5, zorder=2)
    style |= {"fontsize": _NAME_POINTS, "ha": "center"}
    if fits_inside:
        for point, text, brightness in zip(points, texts, colours[:, :3] @ _LUMINANCE, strict=True):
            ax.annotate(text, point, va="center_baseline", color="k" if brightness > 0.5 else "w", **style)
    else:
        by_degree = np.argsort(-np.bincount(edges.ravel(), minlength=len(labels)), kind="stable")
        _name_some(ax, points[by_degree], [texts[each] for each in by_degree], (width, height), across, style)


def _name_some(
    ax: Axes,
    points: Floats,
    texts: list[str],
    size: tuple[float, float],
    across: float,
    style: dict[str, Any],
) -> None:
    """Write each name above its vertex or else below, unless both would run into earlier names."""
    taken: list[Bbox] = []
    backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.7, "linewidth": 0}
    for point, text in zip(points, texts, strict=True):
        x, y = point * size
        half = 0.38 * _NAME_POINTS * len(text)
        for lift in (across / 2 + 2, -across / 2 - 2 - _NAME_POINTS):
            box = Bbox.from_extents(x - half, y + lift, x + half, y + lift + 1.7 * _NAME_POINTS)
            if not box.count_overlaps(taken):
                taken.append(box)
                offset: dict[str, Any] = {"xytext": (0, lift), "textcoords": "offset points"}
                ax.annotate(text, tuple(point), color="black", bbox=backing, **offset, **style)
                break
