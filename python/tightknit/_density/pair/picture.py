"""A pair: the matrix of its arcs, with a band along each side that marks the vertices on both."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Patch, Rectangle
from numpy.typing import NDArray

from ..._base.display import counted
from ..._base.labels import Ids
from ..._results.canvas.fonts import literal
from ..._results.canvas.style import BLUE, ORANGE, VERMILION, Panels, chart, plain_ticks, say_empty

_MOST_NAMED = 40
_MOST_CELLS = 300
_BAND = 0.03
_GAP = 0.01


def draw_pair(
    panels: Panels, title: str, labels: Sequence[object], arcs: Ids, sides: tuple[Ids, Ids]
) -> Axes:
    (ax,) = panels(1)
    chart(ax, title, "targets", "sources")
    if not len(sides[0]):
        say_empty(ax, "no arcs")
        return ax

    is_in = np.zeros((2, len(labels)), bool)
    is_in[0, sides[0]] = is_in[1, sides[1]] = True
    arcs, is_shared = arcs[is_in[0, arcs[:, 0]] & is_in[1, arcs[:, 1]]], is_in[0] & is_in[1]
    degrees = np.bincount(arcs.ravel(), minlength=len(labels))
    # Shared vertices come first, in the same order on both sides, so that their arcs make one square.
    rows, columns = (side[np.lexsort((-degrees[side], ~is_shared[side]))] for side in sides)
    height, width, shared = len(rows), len(columns), int(is_shared.sum())
    shade = _shade(arcs, rows, columns, len(labels))
    ax.imshow(
        shade,
        cmap="Greys",
        vmin=0,
        vmax=1.25 * shade.max(),
        extent=(0, width, height, 0),
        aspect="auto",
        interpolation="nearest",
    )

    left, top = -(_BAND + _GAP) * width, -(_BAND + _GAP) * height
    bands = [
        (VERMILION, (left, 0), _BAND * width, shared),
        (VERMILION, (0, top), shared, _BAND * height),
        (BLUE, (left, shared), _BAND * width, height - shared),
        (ORANGE, (shared, top), width - shared, _BAND * height),
    ]
    for colour, corner, across, down in bands:
        ax.add_patch(Rectangle(corner, across, down, facecolor=colour, linewidth=0))
    ax.set(xlim=(left, width), ylim=(height, top))
    ax.spines[:].set_visible(False)
    _name(ax.yaxis, labels, rows, is_across=False)
    _name(ax.xaxis, labels, columns, is_across=True)
    parts = [
        (BLUE, height - shared, "source only"),
        (ORANGE, width - shared, "target only"),
        (VERMILION, shared, "both"),
    ]
    key = [Patch(color=colour, label=f"{role}: {count:,}") for colour, count, role in parts if count]
    key.append(Patch(color="0.25", label=counted(len(arcs), "arc")))
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    return ax


def _shade(arcs: Ids, rows: Ids, columns: Ids, num_vertices: int) -> NDArray[Any]:
    """The share of each cell's pairs of vertices that have an arc."""
    cells, sizes = [], []
    for end, side in enumerate((rows, columns)):
        cell_of = np.zeros(num_vertices, np.intp)
        cell_of[side] = np.arange(len(side)) * min(len(side), _MOST_CELLS) // len(side)
        cells.append(cell_of[arcs[:, end]])
        sizes.append(np.bincount(cell_of[side]))
    pairs = np.outer(*sizes)
    joined = np.bincount(cells[0] * pairs.shape[1] + cells[1], minlength=pairs.size)
    shares: NDArray[Any] = joined.reshape(pairs.shape) / pairs
    return shares


def _name(axis: Axis, labels: Sequence[object], side: Ids, *, is_across: bool) -> None:
    if len(side) > _MOST_NAMED:
        return plain_ticks(axis, whole=True)
    texts, style = literal(labels[vertex] for vertex in side.tolist())
    is_crowded = is_across and len(side) * max(map(len, texts)) > 40
    style |= {"fontsize": min(10, 240 / len(side)), "rotation": 90 if is_crowded else 0}
    axis.set_ticks(np.arange(len(side)) + 0.5, texts, **style)
    axis.set_tick_params(length=0)
