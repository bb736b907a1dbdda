"""A k-plex: its adjacency matrix, in which the missing edges stand out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from numpy.typing import NDArray

from .._base.display import counted
from .._results.canvas.fonts import literal
from .._results.canvas.layout import Floats
from .._results.canvas.style import BLUE, ORANGE, PALE, Panels, plain_ticks, say_empty

_MOST_NAMED = 50
_MOST_CELLS = 500


def draw_plex(panels: Panels, title: str, labels: Sequence[object], edges: NDArray[Any]) -> Axes:
    (ax,) = panels(1)
    size = len(labels)
    ax.set_title(title, fontsize="medium")
    if not size:
        say_empty(ax, "no vertices")
        return ax

    ax.imshow(_cells(size, edges), extent=(-0.5, size - 0.5, size - 0.5, -0.5), interpolation="nearest")
    ax.spines[:].set_visible(False)
    if size <= _MOST_NAMED:
        _name_rows(ax, labels)
    else:
        ax.set(xlabel="vertices", ylabel="vertices")
        plain_ticks(ax.xaxis, whole=True)
        plain_ticks(ax.yaxis, whole=True)
    missing = size * (size - 1) // 2 - len(edges)
    key = [
        Patch(color=BLUE, label=counted(len(edges), "edge")),
        Patch(color=ORANGE, label=f"{missing:,} missing"),
    ]
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    return ax


def _cells(size: int, edges: NDArray[Any]) -> Floats:
    """The matrix as colours. A cell that stands for many pairs blends theirs."""
    side = min(size, _MOST_CELLS)
    row_of = np.arange(size) * side // size
    rows = row_of[edges]
    joined = np.bincount(rows[:, 0] * side + rows[:, 1], minlength=side**2).reshape(side, side)
    members = np.bincount(row_of)
    pairs = np.outer(members, members) - np.diag(members)
    share = ((joined + joined.T) / pairs.clip(1))[..., None]
    cells: Floats = share * to_rgb(BLUE) + (1 - share) * to_rgb(ORANGE)
    cells[pairs == 0] = to_rgb(PALE)
    return cells


def _name_rows(ax: Axes, labels: Sequence[object]) -> None:
    size = len(labels)
    texts, style = literal(labels)
    style["fontsize"] = min(10, 240 / size)
    is_narrow = size * max(map(len, texts)) <= 40
    ax.set_xticks(range(size), texts, rotation=0 if is_narrow else 90, **style)
    ax.set_yticks(range(size), texts, **style)
    ax.tick_params(length=0)
    borders = np.arange(1, size) - 0.5
    for lines in (ax.hlines, ax.vlines):
        lines(borders, -0.5, size - 0.5, color="white", linewidth=min(1.5, 20 / size))
