"""The sizes of clusters or communities, largest first."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .style import BLUE, chart, falling_runs, plain_ticks, say_empty

_MOST_BARS = 60
_MOST_ON_A_PLAIN_AXIS = 1_000
_WIDEST_PLAIN_RANGE = 50


def draw_sizes(ax: Axes, sizes: NDArray[Any], title: str, plural: str) -> None:
    """Draw a bar a group, or a staircase if there are many. `plural` is what the groups are called."""
    chart(ax, title, f"{plural}, largest first", "vertices")
    if not len(sizes):
        say_empty(ax, f"no {plural}")
        return
    distinct, ends = falling_runs(sizes)
    if len(sizes) <= _MOST_BARS:
        ax.bar(np.arange(len(sizes)), np.sort(sizes)[::-1], color=BLUE)
    else:
        is_many = len(sizes) > _MOST_ON_A_PLAIN_AXIS
        start = 0.9 if is_many else 0
        ax.set_xscale("log" if is_many else "linear")
        ax.stairs(distinct, np.concatenate([[start], ends]), fill=True, color=BLUE)
        ax.set_xlim(start, len(sizes))
    if distinct[0] > _WIDEST_PLAIN_RANGE * distinct[-1]:
        ax.set_yscale("log")
        ax.set_ylim(0.7, 1.3 * distinct[0])
    plain_ticks(ax.xaxis, whole=True)
    plain_ticks(ax.yaxis, whole=True)
