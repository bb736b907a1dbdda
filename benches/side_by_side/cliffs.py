"""Inputs that are hard to decompose, each beside an easy one of its size."""

from functools import partial

import numpy as np
import seeded
import tightknit as tk
from harness import THREADS, data, table, timed, yardstick
from scipy.spatial import Delaunay, cKDTree

decompose = partial(tk.decompose, threads=THREADS)
densest = partial(tk.densest, threads=THREADS)


def seconds(call, *arguments):
    return timed(partial(call, *arguments))[0]


def real(name):
    return tk.read_graph(data(f"graphs/{name}.txt.gz"))._native.ends().reshape(-1, 2)


def points(count, dimensions):
    return np.random.default_rng(1).random((count, dimensions))


def nearest(cloud):
    neighbours = cKDTree(cloud).query(cloud, 11)[1][:, 1:]
    return tk.Graph(np.column_stack([np.repeat(np.arange(len(cloud)), 10), neighbours.ravel()]))


def lattice(*sides):
    cells = np.arange(np.prod(sides)).reshape(sides)
    turned = [np.moveaxis(cells, axis, 0) for axis in range(len(sides))]
    return tk.Graph(np.vstack([np.column_stack([each[:-1].ravel(), each[1:].ravel()]) for each in turned]))


def triangulation(cloud):
    return tk.Graph(Delaunay(cloud).simplices[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2))


def normalised(edges):
    return tk.Graph(edges, weight=seeded.normalised(edges))


def correlations(count):
    edges = np.triu_indices(count, 1)
    return tk.Graph(np.column_stack(edges), weight=np.abs(np.corrcoef(points(count, 40)))[edges])


def near_ties():
    graphs = {
        "com-amazon": lambda: tk.Graph(real("com-amazon")),
        **{
            f"10 nearest of 100,000 points in {d}-D": partial(nearest, points(10**5, d)) for d in (1, 2, 3, 8)
        },
        "10 nearest of a million points in 2-D": lambda: nearest(points(10**6, 2)),
        "Triangulation of 100,000 points": lambda: triangulation(points(10**5, 2)),
        "Grid of 500 by 500": lambda: lattice(500, 500),
        "Grid of 6 by 50,000": lambda: lattice(6, 50_000),
        "Grid of 50 by 50 by 50": lambda: lattice(50, 50, 50),
        "com-amazon, weights 1/sqrt(du dv)": lambda: normalised(real("com-amazon")),
        "com-dblp, weights 1/sqrt(du dv)": lambda: normalised(real("com-dblp")),
        "Correlations of 1,200 variables": lambda: correlations(1200),
    }
    rows = []
    for name, make in graphs.items():
        graph = make()
        taken, layers = timed(partial(decompose, graph))
        layers.verify()
        alone, top = timed(partial(densest, graph))
        assert top == layers[0]
        rows.append([name, len(layers), alone, taken, 1e9 * taken / graph.num_edges])
    header = ["Graph", "Layers", "`densest`", "`decompose`", "Nanoseconds an edge", "Over com-amazon"]
    table("Seconds on near ties", header, [[*row, row[4] / rows[0][4]] for row in rows])


def hard_beside_easy():
    rng, cloud = np.random.default_rng(2), points(10**5, 2)
    amazon, dblp, complete = real("com-amazon"), real("com-dblp"), np.column_stack(np.triu_indices(1200, 1))

    def weighted(call, edges, weights=None):
        weights = rng.integers(1, 101, len(edges)) if weights is None else weights
        return seconds(call, tk.Graph(edges, weight=weights))

    floats = rng.random(len(dblp))
    solving, layers = timed(partial(decompose, tk.Graph(dblp, weight=floats)))
    radius = tk.Graph(cKDTree(cloud).query_pairs((11.4 / len(cloud) / np.pi) ** 0.5, output_type="ndarray"))
    wide, tiny = 10 ** rng.uniform(-12, 3, len(complete)), np.append(1e-300, floats[1:])
    rows = [
        (
            "Nearest neighbours, a radius graph",
            seconds(decompose, nearest(cloud)),
            seconds(decompose, radius),
        ),
        ("Normalised weights, integers", seconds(decompose, normalised(amazon)), weighted(decompose, amazon)),
        ("`densest`: 15 orders, integers", weighted(densest, complete, wide), weighted(densest, complete)),
        ("One weight of 1e-300, none", weighted(decompose, dblp, tiny), solving),
    ]
    for name in ("verify", "to_frame", "to_dict"):
        rows.append((f"`{name}` of {len(layers):,} layers, solving", seconds(getattr(layers, name)), solving))
    table(
        "Hard beside easy",
        ["Hard, easy", "Seconds", "Seconds", "Ratio"],
        [(*row, row[1] / row[2]) for row in rows],
    )


def small_calls():
    graph, rows = tk.Graph(np.random.default_rng(1).integers(0, 12, (30, 2)), vertices=range(12)), []
    for call in (tk.decompose, tk.densest):
        taken = seconds(lambda call=call: [call(graph) for _ in range(5000)])
        rows.append((f"`{call.__name__}`", 1e6 * taken / 5000, taken / yardstick()))
    table("5,000 calls on a graph of 12 vertices", ["Call", "Microseconds each", "Yardsticks in all"], rows)


def main():
    near_ties()
    hard_beside_easy()
    small_calls()
