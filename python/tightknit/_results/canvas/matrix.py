"""A matrix of edges, with its fullest rows and columns first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from numpy.typing import NDArray

from .fonts import literal
from .style import BLUE, GREY, plain_ticks

_MOST_CELLS = 150
_FEWEST_BLENDED_CELLS = 20
_EDGES_A_BLENDED_CELL = 3
_POINTS_A_NAME = 7.0
_SHADES = LinearSegmentedColormap.from_list("edges", ["white", BLUE])


class Side(NamedTuple):
    name: str
    labels: Sequence[object]


def draw_matrix(ax: Axes, title: str, rows: Side, columns: Side, pairs: NDArray[Any]) -> None:
    """`pairs` has a row and a column for each edge. A cell that stands for many shows their share."""
    # Sparse cells would be noise, so a large matrix has only as many as its edges can fill.
    most = int(np.clip(np.sqrt(len(pairs) / _EDGES_A_BLENDED_CELL), _FEWEST_BLENDED_CELLS, _MOST_CELLS))
    height, width = (72 * dots / ax.figure.dpi for dots in (ax.bbox.height, ax.bbox.width))
    cells, spans = [], []
    for end, (side, axis, room) in enumerate([(rows, ax.yaxis, height), (columns, ax.xaxis, width)]):
        count = len(side.labels)
        order = np.argsort(-np.bincount(pairs[:, end], minlength=count), kind="stable")
        cell_of = np.empty(count, np.intp)
        cell_of[order] = np.arange(count) * (count if count <= _MOST_CELLS else most) // max(count, 1)
        cells.append(cell_of[pairs[:, end]])
        spans.append(np.bincount(cell_of, minlength=1))
        _name(axis, side, order, room)
    sizes = np.outer(*spans)
    shares = np.bincount(cells[0] * sizes.shape[1] + cells[1], minlength=sizes.size).reshape(sizes.shape)
    shares = shares / sizes.clip(1)
    extent = (0, max(len(columns.labels), 1), max(len(rows.labels), 1), 0)
    is_blended = sizes.max() > 1
    top = np.quantile(shares[shares > 0], 0.99) if len(pairs) else 1
    ax.imshow(shares, _SHADES, vmin=0, vmax=top, extent=extent, aspect="auto", interpolation="nearest")
    if is_blended:
        title += f"\nthe darkest cells have {100 * top:.3g}% of their pairs"
    elif max(sizes.shape) * _POINTS_A_NAME <= min(height, width):
        ax.hlines(range(1, sizes.shape[0]), 0, extent[1], color="white", linewidth=0.8)
        ax.vlines(range(1, sizes.shape[1]), 0, extent[2], color="white", linewidth=0.8)
    ax.set_title(title, fontsize="medium")
    ax.spines[:].set_color(GREY)


def _name(axis: Axis, side: Side, order: NDArray[Any], room: float) -> None:
    """Name every row or column if there is `room`, in points, and otherwise count them."""
    count = len(order)
    (name,), style = literal([side.name])
    axis.set_label_text(f"{name} ({count:,})", fontsize="small", **style)
    axis.set_tick_params(labelsize="small")
    if count * _POINTS_A_NAME > room or all(label == "" for label in side.labels):
        plain_ticks(axis, whole=True)
        return
    texts, style = literal(side.labels[at] for at in order.tolist())
    style["fontsize"] = size = min(9.0, 0.85 * room / count)
    is_crowded = axis is axis.axes.xaxis and 0.7 * size * count * max(map(len, texts)) > room
    axis.set_ticks(np.arange(count) + 0.5, texts, rotation=90 if is_crowded else 0, **style)
    axis.set_tick_params(length=0)
