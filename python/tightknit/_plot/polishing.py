"""Polishing: the number of edges after each round, and the sizes of the clusters that it leaves."""

from __future__ import annotations

from itertools import islice

import numpy as np
from matplotlib.axes import Axes

from .._cliques import maximal_cliques
from .._polish_results import Clusters, Polished
from .._text import counted, decimal_text
from .canvas import BLUE, Panels, chart, plain_ticks
from .sizes import draw_sizes

_SMALLEST_CLUSTER = 3
# A graph that polishing has not settled may have exponentially many maximal cliques.
_MOST_CLUSTERS = 500_000


def draw(result: Polished | Clusters, panels: Panels) -> Axes:
    if isinstance(result, Clusters):
        polished, least, sizes, is_all = result.polished, result.min_size, result._sizes(), True
    else:
        polished, least = result, _SMALLEST_CLUSTER
        cliques = maximal_cliques(result.graph, min_size=least, progress=False)
        sizes = np.fromiter(map(len, islice(cliques, _MOST_CLUSTERS)), np.uint32)
        is_all = next(cliques, None) is None
    ax, beside = panels(2)
    _draw_edge_counts(ax, polished)
    title = f"{'' if is_all else 'The first '}{counted(len(sizes), 'cluster')} of {least} or more"
    draw_sizes(beside, sizes, title, "clusters")
    return ax


def _draw_edge_counts(ax: Axes, polished: Polished) -> None:
    ending = {
        "fixed_point": "a fixed point",
        "cycle": f"a cycle of {polished.period}",
        "max_rounds": "still changing",
    }[polished.outcome]
    rule = f"{polished.measure} {decimal_text(polished.threshold, 4)}"
    title = f"Polishing by {rule}: {ending} after {counted(polished.rounds, 'round')}"
    chart(ax, title, "round (0 is the input)", "edges")
    counts = [polished._source.num_edges, *polished.edge_counts]
    ax.plot(counts, color=BLUE, marker="o" if len(counts) <= 40 else "")
    last = len(counts) - 1, counts[-1]
    ax.annotate(f"{counts[-1]:,}", last, xytext=(4, 7), textcoords="offset points", ha="right")
    ax.set_ylim(0, 1.12 * max(*counts, 1))
    plain_ticks(ax.xaxis, whole=True)
    plain_ticks(ax.yaxis, whole=True)
