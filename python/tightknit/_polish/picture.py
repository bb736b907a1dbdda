"""Polishing: the number of edges after each round, and the sizes of the clusters that it leaves."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._results.canvas.sizes import draw_sizes
from .._results.canvas.style import BLUE, Panels, chart, plain_ticks


def draw_polishing(
    panels: Panels, title: str, counts: list[int], sizes_title: str, sizes: NDArray[Any]
) -> Axes:
    ax, beside = panels(2)
    draw_sizes(beside, sizes, sizes_title, "clusters")
    chart(ax, title, "round (0 is the input)", "edges")
    ax.plot(counts, color=BLUE, marker="o" if len(counts) <= 40 else "")
    last = len(counts) - 1, counts[-1]
    ax.annotate(f"{counts[-1]:,}", last, xytext=(4, 7), textcoords="offset points", ha="right")
    ax.set_ylim(0, 1.12 * max(*counts, 1))
    plain_ticks(ax.xaxis, whole=True)
    plain_ticks(ax.yaxis, whole=True)
    return ax
