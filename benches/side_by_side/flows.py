"""Maximum flows on about a million arcs, beside igraph and SciPy's Dinic."""

from functools import partial

import igraph
import numpy as np
import tightknit as tk
from harness import limited, table, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

SOURCE, SINK = 0, 1
PEER_SECONDS = 5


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


def wide_grid(draw):
    """The same, with capacities over six orders of magnitude."""
    arcs = grid(draw)
    is_inner = arcs[:, :2].min(axis=1) > SINK
    arcs[:, 2] = np.where(is_inner, 10 ** draw.uniform(0, 6, len(arcs)), 10**7)
    return arcs


def corners(draw):
    """A grid with wide capacities, from one corner to the other."""
    arcs = grid(draw)
    arcs = arcs[arcs[:, :2].min(axis=1) > SINK]
    arcs[:, 2] = draw.integers(1, 10**6, len(arcs))
    return np.vstack([arcs, [SOURCE, 2, 10**7], [arcs[:, 0].max(), SINK, 10**7]])


def image(draw, side=400):
    """Every pixel is tied to one terminal, as in segmentation."""
    ids = 2 + np.arange(side * side).reshape(side, side)
    one, other = np.append(ids[:-1], ids[:, :-1]), np.append(ids[1:], ids[:, 1:])
    inner, is_dark = (np.append(one, other), np.append(other, one)), draw.random(ids.shape) < 0.5
    capacities, terminal = draw.integers(1, 10**4, len(inner[0])), draw.integers(1, 10**4, ids.size)
    return with_terminals(inner, ids[is_dark], ids[~is_dark], capacities, terminal)


def layered(draw, width=500, depth=400):
    """Four arcs lead from a vertex to the next layer."""
    tails = np.repeat(np.arange(width * (depth - 1)), 4)
    heads = (tails // width + 1) * width + draw.integers(width, size=len(tails))
    ids, capacities = 2 + np.arange(width * depth), draw.integers(1, 10**4, len(tails))
    return with_terminals((2 + tails, 2 + heads), ids[:width], ids[-width:], capacities, [10**5] * 2 * width)


def frames(draw, side=40, depth=60):
    """Goldfarb and Grigoriadis's grids of ample capacity, each joined to the next by a permutation."""
    ids = 2 + np.arange(depth * side * side).reshape(depth, side, side)
    one, other = np.append(ids[:, :-1], ids[:, :, :-1]), np.append(ids[:, 1:], ids[:, :, 1:])
    onward = draw.permuted(ids[1:].reshape(depth - 1, -1), axis=1).ravel()
    inner = np.concatenate([one, other, ids[:-1].ravel()]), np.concatenate([other, one, onward])
    capacities = np.append(np.full(2 * len(one), 1000 * side * side), draw.integers(1, 1001, len(onward)))
    return with_terminals(inner, [2], [ids.max()], capacities, [10**8] * 2)


def scattered(draw, count=200_000):
    """Random arcs, between two ordinary vertices."""
    return np.column_stack([draw.integers(count, size=(5 * count, 2)), draw.integers(1, 10**6, 5 * count)])


def dense(draw, count=1400):
    """Every arc from a lower vertex to a higher one."""
    ends = np.append(SOURCE, np.append(np.arange(2, count), SINK))[np.column_stack(np.triu_indices(count, 1))]
    return np.column_stack([ends, draw.integers(1, 10**4, len(ends))])


def path(draw, count=500_000):
    ids = 2 + np.arange(count)
    return with_terminals((ids[:-1], ids[1:]), ids[:1], ids[-1:], draw.integers(9, 99, count - 1), [99, 99])


SHAPES = (grid, wide_grid, corners, image, bipartite, layered, frames, scattered, dense, path)


def row(make):
    arcs = make(np.random.default_rng(1))
    count = arcs[:, :2].max() + 1
    ours, flow = timed(partial(tk.max_flow, arcs, SOURCE, SINK))
    flow.verify()
    listing, (other, capacities) = timed(
        lambda: (igraph.Graph(count, arcs[:, :2], directed=True), arcs[:, 2].tolist())
    )
    packing, matrix = timed(
        lambda: csr_array((arcs[:, 2].astype(np.int32), arcs[:, :2].astype(np.int32).T), shape=(count, count))
    )
    theirs, by_igraph = limited(lambda: other.maxflow(SOURCE, SINK, capacities).value, PEER_SECONDS)
    dinic, by_scipy = limited(lambda: maximum_flow(matrix, SOURCE, SINK).flow_value, PEER_SECONDS)
    assert {by_igraph, by_scipy} <= {flow.value, None}
    ratios = min(theirs, dinic) / ours, min(listing + theirs, packing + dinic) / ours
    return make.__name__, len(arcs), ours, theirs, dinic, *ratios


def main():
    table(
        f"Seconds: ours from an array, the peers from their own built networks, stopped at {PEER_SECONDS}",
        [
            "Network",
            "Arcs",
            "tightknit",
            "igraph",
            "SciPy",
            "Times as fast as the faster",
            "All from the array",
        ],
        map(row, SHAPES),
    )
