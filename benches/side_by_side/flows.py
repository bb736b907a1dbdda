"""Maximum flows on about a million arcs, beside igraph and SciPy's Dinic."""

from functools import partial

import igraph
import numpy as np
import tightknit as tk
from harness import table, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

SOURCE, SINK = 0, 1


def with_terminals(inner, supplied, drained, capacities, terminal_capacity):
    tails = np.concatenate([inner[0], np.full(len(supplied), SOURCE), drained])
    heads = np.concatenate([inner[1], supplied, np.full(len(drained), SINK)])
    return np.column_stack([tails, heads, np.concatenate([capacities, terminal_capacity])])


def grid(draw, side=500):
    """Flow crosses from the left edge to the right one."""
    ids = 2 + np.arange(side * side).reshape(side, side)
    one, other = np.append(ids[:-1], ids[:, :-1]), np.append(ids[1:], ids[:, 1:])
    inner = np.append(one, other), np.append(other, one)
    capacities = draw.integers(1, 101, len(inner[0]))
    return with_terminals(inner, ids[:, 0], ids[:, -1], capacities, np.full(2 * side, 1000))


def bipartite(draw, side=100_000):
    """Eight arcs leave a vertex on average, and supply about meets demand."""
    left, right = np.divmod(np.unique(draw.integers(side * side, size=8 * side)), side)
    ids = 2 + np.arange(2 * side)
    capacities, terminal = draw.integers(1, 21, len(left)), draw.integers(1, 101, 2 * side)
    return with_terminals((ids[left], ids[side + right]), ids[:side], ids[side:], capacities, terminal)


def main():
    rows = []
    for make in (grid, bipartite):
        arcs = make(np.random.default_rng(1))
        count = arcs[:, :2].max() + 1
        other, capacities = igraph.Graph(count, arcs[:, :2], directed=True), arcs[:, 2].tolist()
        matrix = csr_array(
            (arcs[:, 2].astype(np.int32), arcs[:, :2].astype(np.int32).T), shape=(count, count)
        )
        ours, flow = timed(partial(tk.max_flow, arcs, SOURCE, SINK))
        theirs, by_igraph = timed(partial(other.maxflow, SOURCE, SINK, capacities), 1)
        dinic, by_scipy = timed(partial(maximum_flow, matrix, SOURCE, SINK, method="dinic"), 1)
        assert flow.value == by_igraph.value == by_scipy.flow_value
        rows.append((make.__name__, len(arcs), ours, theirs, dinic, min(theirs, dinic) / ours))
    header = ["Network", "Arcs", "tightknit", "igraph", "SciPy", "Times as fast as the faster (target 1)"]
    table("Seconds: ours from an array, the peers from their own built networks", header, rows)
