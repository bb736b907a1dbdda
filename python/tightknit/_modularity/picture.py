"""Modularity: the best partition's value and the upper bound closing in, and the communities' sizes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._base.display import counted, decimal_text
from .._results.canvas.sizes import draw_sizes
from .._results.canvas.style import BLUE, PALE, VERMILION, Panels, chart, plain_ticks


def draw_bound(panels: Panels, title: str, history: Sequence[Any], bound: Fraction) -> Axes:
    (ax,) = panels(1)
    _draw_history(ax, title, history, bound, None)
    return ax


def draw_communities(
    panels: Panels, title: str, history: Sequence[Any], bound: Fraction, best: Fraction, sizes: ArrayLike
) -> Axes:
    ax, beside = panels(2)
    _draw_history(ax, title, history, bound, best)
    sizes = np.asarray(sizes)
    draw_sizes(beside, sizes, counted(len(sizes), "community", "communities"), "communities")
    return ax


def _draw_history(
    ax: Axes, title: str, history: Sequence[Any], bound: Fraction, best: Fraction | None
) -> None:
    """`history` has rows of seconds, the best value and the bound."""
    chart(ax, title, "seconds", "modularity")
    seconds, values, bounds = np.array(history, dtype=np.float64).T
    style: dict[str, Any] = {"drawstyle": "steps-post", "markevery": [-1], "linewidth": 1.8}
    ax.plot(seconds, bounds, "--v", color=VERMILION, label=f"upper bound: {decimal_text(bound)}", **style)
    if best is not None:
        ax.plot(seconds, values, "-^", color=BLUE, label=f"best partition: {decimal_text(best)}", **style)
        ax.fill_between(seconds, values, bounds, step="post", color=PALE, alpha=0.6, linewidth=0)
    ax.set_xlim(left=0)
    plain_ticks(ax.xaxis)
    plain_ticks(ax.yaxis)
    ax.legend(loc="best", frameon=False, fontsize="small")
