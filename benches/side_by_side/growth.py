"""Exact layers beside core numbers and networkx's approximate densest set, as a social graph grows."""

from functools import partial

import igraph
import networkx as nx
import seeded
import tightknit as tk
from harness import CACHE, THREADS, table, timed
from matplotlib.figure import Figure

SIZES = (10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000)
MOST_FOR_NETWORKX = 100_000  # Its time grows about as the square.
LINES = {
    "networkx: an approximate densest set": "#999999",
    "tightknit: all layers, exact": "#0072b2",
    "igraph: core numbers": "#e69f00",
    "tightknit: the densest set, exact": "#56b4e9",
}


def seconds(size):
    ends = seeded.social(size)
    graph, other = tk.Graph(ends), igraph.Graph(int(ends.max()) + 1, ends)
    whole, layers = timed(partial(tk.decompose, graph, threads=THREADS))
    alone, top = timed(partial(tk.densest, graph, threads=THREADS))
    cores, numbers = timed(other.coreness)
    layers.verify()
    assert top == layers[0] and top.density <= max(numbers) <= 2 * top.density
    rough = ""
    if size <= MOST_FOR_NETWORKX:
        network = nx.Graph(ends.tolist())
        call = partial(nx.approximation.densest_subgraph, network, method="greedy++", backend="networkx")
        rough, (density, _) = timed(call, 1)
        assert density <= top.density + 1e-9
    return [len(ends), rough, whole, cores, alone]


def draw(rows, path):
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for column, (title, colour) in enumerate(LINES.items(), 1):
        points = [(row[0], row[column]) for row in rows if row[column]]
        axes.loglog(*zip(*points, strict=True), "o-", color=colour, label=title)
    axes.set(
        xlabel="edges", ylabel="seconds, from a loaded graph", title="A seeded social graph, on two cores"
    )
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    CACHE.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


def main():
    rows = [seconds(size) for size in SIZES]
    table("Seconds", ["Edges", *LINES], rows)
    draw(rows, CACHE / "growth.png")
    print(f"\nThe chart is {CACHE / 'growth.png'}.")
