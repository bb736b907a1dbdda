"""Modularity: the best partition's value and the upper bound closing in, and the communities' sizes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._modularity.results import Communities, ModularityBound
from .._text import counted, decimal_text
from .canvas import BLUE, PALE, VERMILION, Panels, chart, plain_ticks
from .sizes import draw_sizes


def draw(result: Communities | ModularityBound, panels: Panels) -> Axes:
    if isinstance(result, ModularityBound):
        (ax,) = panels(1)
        state = "converged" if result.converged else "stopped before it converged"
        _draw_history(ax, result, f"The bound on modularity: {state}")
        return ax
    ax, beside = panels(2)
    _draw_history(ax, result, "Proved optimal" if result.optimal else f"Gap {decimal_text(result.gap, 3)}")
    sizes = np.array([len(community) for community in result.communities])
    draw_sizes(beside, sizes, counted(len(sizes), "community", "communities"), "communities")
    return ax


def _draw_history(ax: Axes, result: Communities | ModularityBound, title: str) -> None:
    chart(ax, title, "seconds", "modularity")
    seconds, best, bound = np.array(result._history, dtype=np.float64).T
    style: dict[str, Any] = {"drawstyle": "steps-post", "markevery": [-1], "linewidth": 1.8}
    label = f"upper bound: {decimal_text(result.upper_bound)}"
    ax.plot(seconds, bound, "--v", color=VERMILION, label=label, **style)
    if isinstance(result, Communities):
        label = f"best partition: {decimal_text(result.modularity)}"
        ax.plot(seconds, best, "-^", color=BLUE, label=label, **style)
        ax.fill_between(seconds, best, bound, step="post", color=PALE, alpha=0.6, linewidth=0)
    ax.set_xlim(left=0)
    plain_ticks(ax.xaxis)
    plain_ticks(ax.yaxis)
    ax.legend(loc="best", frameon=False, fontsize="small")
