"""Inputs that take the solver's other paths: near ties, wide weights, many layers and tiny graphs."""

import math
import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import tightknit as tk
from scipy.spatial import cKDTree


def nearest_neighbours(count, dimensions, k=6):
    points = np.random.default_rng(dimensions).random((count, dimensions))
    pairs = np.column_stack(
        [np.repeat(np.arange(count), k), cKDTree(points).query(points, k + 1)[1][:, 1:].ravel()]
    )
    return np.unique(np.sort(pairs), axis=0)


def skewed(count, rows):
    pairs = (count * np.random.default_rng(count).random((rows, 2)) ** 2).astype(int)
    return np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)


def normalised(edges):
    degree = np.bincount(edges.ravel())
    return tk.Graph(edges, weight=1 / np.sqrt(degree[edges].prod(axis=1)))


NEAR_TIES = {
    "line": lambda: tk.Graph(nearest_neighbours(30_000, 1)),
    "plane": lambda: tk.Graph(nearest_neighbours(30_000, 2)),
    "space": lambda: tk.Graph(nearest_neighbours(20_000, 3)),
    "costs": lambda: tk.Graph(nearest_neighbours(15_000, 2), cost={v: 100 + v % 3 for v in range(15_000)}),
    "normalised": lambda: normalised(skewed(30_000, 110_000)),
}


@pytest.mark.parametrize("name", NEAR_TIES)
def test_near_ties_come_apart_alike_on_any_threads(name):
    graph = NEAR_TIES[name]()
    alone, shared = (tk.decompose(graph, threads=threads) for threads in (1, 3))
    alone.verify()
    shared.verify()
    assert np.array_equal(alone.layer_of, shared.layer_of)
    assert tk.densest(graph) == shared[0]


@pytest.mark.parametrize("planted", [0, 12, 40])
def test_thinning_a_large_graph_keeps_every_densest_set(planted):
    clique = np.column_stack(np.triu_indices(planted, 1))
    graph = tk.Graph(np.vstack([skewed(60_000, 120_000), clique + 60_000, clique + 61_000]))
    assert tk.densest(graph) == tk.decompose(graph)[0]


@pytest.mark.parametrize("orders", [0, 15, 60, 300])
def test_weights_of_any_range_with_one_far_below_them(orders):
    edges, rng = skewed(1500, 6000), np.random.default_rng(orders)
    weights = rng.random(len(edges)) * 10 ** -rng.uniform(0, orders, len(edges))
    weights[0] = 1e-305
    graph = tk.Graph(edges, weight=weights)
    found = tk.decompose(graph)
    found.verify()
    assert sum(layer.mass for layer in found) == sum(Fraction(repr(weight)) for weight in weights.tolist())
    assert tk.densest(graph) == found[0]


@pytest.mark.parametrize("usual", ["ones", "floats"])
@pytest.mark.parametrize("odd", [1e-300, 1e-25, 1e200])
def test_a_few_odd_weights_among_many_count_in_full(usual, odd):
    edges, rng = nearest_neighbours(16_000, 2), np.random.default_rng(1)
    weights = np.ones(len(edges)) if usual == "ones" else rng.random(len(edges))
    weights[rng.integers(len(edges), size=30)] *= odd
    found = tk.decompose(tk.Graph(edges, weight=weights))
    found.verify()
    assert sum(layer.mass for layer in found) == sum(Fraction(repr(weight)) for weight in weights.tolist())


@pytest.mark.parametrize("scale", [1, Fraction(1, 3), Fraction(1, 10**320), 10**4400], ids=range(4))
def test_exports_of_all_layers_agree_with_each_layer(scale):
    edges = skewed(60, 150)
    weights = [int(weight) * scale for weight in np.random.default_rng(1).integers(1, 50, len(edges))]
    found = tk.decompose(tk.Graph(edges, weight=weights, vertices=["alone"], cost={3: 0.25}))
    each = [layer.to_dict() for layer in found]
    assert found.to_dict()["layers"] == each
    frame = found.to_frame()
    assert frame["density_exact"].tolist() == [each[layer]["density"] for layer in found.layer_of]
    floats = [float(layer.density) if layer.density < 10**308 else math.inf for layer in found]
    assert frame["density"].tolist() == [floats[layer] for layer in found.layer_of]


def test_exports_of_two_sided_layers_keep_their_sides():
    found = tk.decompose(tk.Graph(skewed(60, 150), bipartite=True))
    each = [layer.to_dict() for layer in found]
    assert len(each) > 1 and "sides" in each[0]
    assert found.to_dict()["layers"] == each


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_small_calls_leave_no_threads_for_a_fork_to_lose():
    code = """
import os, time, numpy as np, tightknit as tk
graphs = [tk.examples.les_miserables(), tk.SetSystem([[0, 1, 2], [1, 2], [2, 3]])]
graphs += [[(0, 1, 0.5), (2, 1, 0.25), (1, 0, 0.5)], np.arange(0, 4000 * 10**9, 10**9)[::-1].reshape(-1, 2)]
for graph in graphs:
    tk.decompose(graph).verify(), tk.densest(graph).verify(), tk.decompose(graph, method="greedy")
deadline = time.monotonic() + 20
while len(os.listdir("/proc/self/task")) > 1:
    assert time.monotonic() < deadline
    time.sleep(0.01)
"""
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
