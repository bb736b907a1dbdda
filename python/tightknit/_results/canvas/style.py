"""What all pictures share: their colours, their panels and the look of an axis."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

# From Okabe and Ito's palette, whose colours differ under each kind of colour blindness.
BLUE = "#0072b2"
SKY = "#56b4e9"
ORANGE = "#e69f00"
VERMILION = "#d55e00"
GREY = "#999999"
PALE = "#e4e4e4"

Panels: TypeAlias = Callable[[int], list[Axes]]
"""Gives one axes, two side by side, or more in rows."""

_INCHES = {1: (6.8, 4.8), 2: (11.0, 4.8)}
_INCHES_A_PANEL = (3.8, 3.3)
_MOST_STEPS = 1_500


def fill(new_figure: Callable[..., Figure], count: int) -> list[Axes]:
    """Return the panels of a new figure."""
    rows, columns = _grid(count)
    inches = _INCHES.get(count, (columns * _INCHES_A_PANEL[0], rows * _INCHES_A_PANEL[1]))
    figure = new_figure(figsize=inches, layout="constrained")
    return [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def divide(ax: Axes, count: int) -> list[Axes]:
    """Return `ax` alone, or shrink it to the first part of its room and add a panel in each other part."""
    if count == 1:
        return [ax]
    # Before matplotlib 3.7, only subplots have the method.
    cell, (rows, columns) = getattr(ax, "get_subplotspec", lambda: None)(), _grid(count)
    if cell is None and count == 2:
        # Axes that were placed by hand, or as an inset, have no grid to divide. They keep their place.
        return [ax, ax.inset_axes((0.55, 0.5, 0.43, 0.42))]
    if cell is None:
        ax.set_axis_off()
        corners = ((at % columns / columns, 1 - (at // columns + 1) / rows) for at in range(count))
        return [ax.inset_axes((x, y, 0.85 / columns, 0.8 / rows)) for x, y in corners]
    gap = None if ax.figure.get_constrained_layout() else 0.35
    parts = cell.subgridspec(rows, columns, wspace=gap, hspace=gap)
    ax.set_subplotspec(parts[0])
    return [ax, *(ax.figure.add_subplot(parts[at]) for at in range(1, count))]


def _grid(count: int) -> tuple[int, int]:
    """Rows and columns for so many panels."""
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    return math.ceil(count / columns), columns


def chart(ax: Axes, title: str, x_label: str, y_label: str) -> None:
    """Give a chart its words and a light frame."""
    ax.set_title(title, fontsize="medium")
    ax.set_xlabel(x_label)
    ax.set_ylabel(y_label)
    ax.spines[["top", "right"]].set_visible(False)


def say_empty(ax: Axes, text: str) -> None:
    """Say why a panel has nothing in it."""
    ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
    ax.set_xticks([])
    ax.set_yticks([])


def plain_ticks(axis: Axis, *, whole: bool = False) -> None:
    """Write ticks as `10,000`, with no exponent or offset to decode. Call this once the limits are set."""
    if axis.get_scale() == "log":
        low, high = np.log10(axis.get_view_interval())
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 2.5 else (1,)))
        axis.set_minor_formatter(NullFormatter())
    elif whole:
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def visible_steps(ends: NDArray[Any]) -> NDArray[np.intp]:
    """Choose enough steps of a staircase that it looks the same, on a plain or a logarithmic axis.

    Step i ends at `ends[i]`, which rises from 1 or more. Each step chosen comes with the one before it, so a
    wide step keeps both its edges.
    """
    if len(ends) <= _MOST_STEPS:
        return np.arange(len(ends))
    places = [spaced(1, ends[-1], _MOST_STEPS // 4) for spaced in (np.linspace, np.geomspace)]
    chosen = np.searchsorted(ends, np.concatenate(places))
    return np.unique(np.concatenate([chosen - 1, chosen]).clip(0, len(ends) - 1))


def falling_runs(values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the distinct values, largest first, and how many entries are at least as large as each."""
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[::-1].astype(np.int64), np.cumsum(counts[::-1])
