"""A decomposition: its density profile against the core numbers, and a small graph coloured by layer."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._base.display import decimal_text, nearest_float
from .._results.canvas.layout import Floats
from .._results.canvas.network import draw_network
from .._results.canvas.style import (
    BLUE,
    VERMILION,
    Panels,
    chart,
    falling_runs,
    plain_ticks,
    say_empty,
    visible_steps,
)

_MOST_ON_A_PLAIN_AXIS = 1_000
_WIDEST_PLAIN_RANGE = 200


class Profile(NamedTuple):
    """The layers as they are drawn. `cores` is None if they are not of a graph."""

    title: str
    layer_of: NDArray[Any]
    density: Callable[[int], Fraction]
    cores: NDArray[Any] | None
    has_units: bool
    """Whether weights or costs put the densities on another scale than the core numbers."""


def draw_layers(
    panels: Panels, profile: Profile, labels: Sequence[object], edges: NDArray[Any] | None
) -> Axes:
    if edges is None:
        (ax,) = panels(1)
        _draw_profile(ax, profile, None)
        return ax
    ax, beside = panels(2)
    # Viridis runs from dark to light, so the order of the layers can be read without seeing hues.
    colours = colormaps["viridis"](np.linspace(0.1, 1, profile.layer_of.max() + 1))
    _draw_profile(ax, profile, colours)
    draw_network(beside, labels, edges, colours[profile.layer_of], "The graph, coloured by layer")
    return ax


def _draw_profile(ax: Axes, profile: Profile, colours: Floats | None) -> None:
    count = len(profile.layer_of)
    chart(ax, profile.title, "vertices, densest first", "density")
    if not count:
        say_empty(ax, "no vertices")
        return
    ends = np.cumsum(np.bincount(profile.layer_of))
    shown = visible_steps(ends)
    densities = [profile.density(index) for index in shown.tolist()]
    heights, unit = _heights(densities)
    if unit != 1:
        ax.set_ylabel(f"density, in units of {decimal_text(unit)}")

    # The dense layers of a large graph are a sliver of it, which only a logarithmic axis shows.
    is_large = count > _MOST_ON_A_PLAIN_AXIS
    start = 0.9 if is_large else 0
    ax.set_xscale("log" if is_large else "linear")
    edges = np.concatenate([[start], ends[shown]])
    if colours is None:
        ax.stairs(heights, edges, fill=True, color=BLUE, alpha=0.15, linewidth=0)
    else:
        ax.bar(edges[:-1], heights, np.diff(edges), align="edge", color=colours)
    colour = BLUE if colours is None else "black"
    label = f"density of the layer (top: {decimal_text(densities[0], 4)})"
    lines = [ax.stairs(heights, edges, baseline=None, color=colour, linewidth=1.8, label=label)]
    ax.set_xlim(start, count)

    top, front = heights.max(), ax
    if profile.cores is not None:
        cores, core_ends = falling_runs(profile.cores)
        if not profile.has_units:
            top, label = max(top, cores[0]), "core number"
        else:
            front, label = _core_axis(ax, cores[0]), "core number (right axis)"
        style: dict[str, Any] = {"color": VERMILION, "linestyle": "--", "linewidth": 1.5, "label": label}
        lines.append(front.stairs(cores, np.concatenate([[start], core_ends]), baseline=None, **style))
    _fit_heights(ax, heights, top)
    plain_ticks(ax.xaxis, whole=True)
    front.legend(handles=lines, loc="upper right", frameon=False, fontsize="small")


def _heights(densities: Sequence[Fraction]) -> tuple[Floats, Fraction]:
    """The densities as floats, in units of a power of ten if they are too large or small to write out."""
    largest = max(map(abs, densities)) or Fraction(1)
    power = math.floor(math.log10(largest.numerator) - math.log10(largest.denominator))
    unit = Fraction(10) ** (0 if -4 <= power < 9 else power)
    heights = np.array([nearest_float(each / unit) for each in densities])
    return heights, unit


def _core_axis(ax: Axes, top: int) -> Axes:
    """Core numbers ignore weights and costs, so with either they need a scale of their own."""
    twin: Axes = ax.twinx()
    twin.set_ylabel("core number, without weights or costs")
    twin.set_ylim(0, 1.4 * max(top, 1))
    twin.spines["top"].set_visible(False)
    plain_ticks(twin.yaxis, whole=True)
    return twin


def _fit_heights(ax: Axes, heights: NDArray[Any], top: float) -> None:
    """Leave room for the legend, on a logarithmic axis if most layers would otherwise lie flat."""
    positive = heights[heights > 0]
    if len(positive) and top > _WIDEST_PLAIN_RANGE * positive.min():
        bottom = max(positive.min() / 2, top * 1e-12)
        ax.set_yscale("log")
        ax.set_ylim(bottom, top * (top / bottom) ** 0.25)
    else:
        ax.set_ylim(min(0, 1.05 * heights.min()), 1.25 * top if top > 0 else 1)
    plain_ticks(ax.yaxis)
