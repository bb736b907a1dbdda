"""A k-plex: its adjacency matrix, in which the missing edges stand out."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from .._plex import Plex
from .._text import counted
from .canvas import BLUE, ORANGE, PALE, Panels, plain_ticks, say_empty
from .labels import literal
from .layout import Floats

_MOST_NAMED = 50
_MOST_CELLS = 500


def draw(result: Plex, panels: Panels) -> Axes:
    (ax,) = panels(1)
    size = len(result)
    kind = "clique" if result.k == 1 else f"{result.k}-plex"
    vertices = counted(size, "vertex", "vertices")
    if result.optimal:
        title = f"A largest {kind}: {vertices}"
    else:
        title = f"The best {kind} found: {vertices}, of at most {result.upper_bound:,}"
    ax.set_title(title, fontsize="medium")
    if not size:
        say_empty(ax, "no vertices")
        return ax

    cells, edges = _cells(result)
    ax.imshow(cells, extent=(-0.5, size - 0.5, size - 0.5, -0.5), interpolation="nearest")
    ax.spines[:].set_visible(False)
    if size <= _MOST_NAMED:
        _name_rows(ax, result)
    else:
        ax.set(xlabel="vertices", ylabel="vertices")
        plain_ticks(ax.xaxis, whole=True)
        plain_ticks(ax.yaxis, whole=True)
    missing = size * (size - 1) // 2 - edges
    key = [Patch(color=BLUE, label=counted(edges, "edge")), Patch(color=ORANGE, label=f"{missing:,} missing")]
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    return ax


def _cells(result: Plex) -> tuple[Floats, int]:
    """The matrix as colours, and its number of edges. A cell that stands for many pairs blends theirs."""
    size, side = len(result), min(len(result), _MOST_CELLS)
    row_of = np.full(result._graph.num_vertices, -1)
    row_of[result._ids] = np.arange(size) * side // size
    ends = result._graph._native.ends().reshape(-1, 2)
    rows = row_of[ends[ends[:, 0] != ends[:, 1]]]
    rows = rows[(rows >= 0).all(axis=1)]
    joined = np.bincount(rows[:, 0] * side + rows[:, 1], minlength=side**2).reshape(side, side)
    members = np.bincount(row_of[result._ids])
    pairs = np.outer(members, members) - np.diag(members)
    share = ((joined + joined.T) / pairs.clip(1))[..., None]
    cells = share * to_rgb(BLUE) + (1 - share) * to_rgb(ORANGE)
    cells[pairs == 0] = to_rgb(PALE)
    return cells, len(rows)


def _name_rows(ax: Axes, result: Plex) -> None:
    size = len(result)
    texts, style = literal(result.vertices)
    style["fontsize"] = min(10, 240 / size)
    is_narrow = size * max(map(len, texts)) <= 40
    ax.set_xticks(range(size), texts, rotation=0 if is_narrow else 90, **style)
    ax.set_yticks(range(size), texts, **style)
    ax.tick_params(length=0)
    borders = np.arange(1, size) - 0.5
    for lines in (ax.hlines, ax.vlines):
        lines(borders, -0.5, size - 0.5, color="white", linewidth=min(1.5, 20 / size))
