"""Decompositions and densest sets beside the textbook baseline and igraph's core numbers."""

import hashlib
from functools import partial
from statistics import geometric_mean

import igraph
import numpy as np
import tightknit as tk
from harness import answers, baseline_seconds, data, generated, peak_bytes, table, timed, yardstick

GRAPHS = ("com-amazon", "com-dblp", "ego-twitter", "cnr-2000", "soc-Slashdot0902")


def check(name, layers):
    (row,) = (row for row in answers("layers") if name in row["input"] and row["read_as"] != "triangles")
    lines = "".join(f"{layer.size} {layer.mass}\n" for layer in layers)
    assert hashlib.sha256(lines.encode()).hexdigest()[:16] == row["digest"], name


def beside_the_baseline():
    rows = []
    for name in GRAPHS:
        graph = tk.read_graph(data(f"graphs/{name}.txt.gz"))
        other = igraph.Graph(graph.num_vertices, graph._native.ends().reshape(-1, 2))
        two, layers = timed(partial(tk.decompose, graph, threads=2), 5)
        check(name, layers)
        calls = [
            partial(tk.decompose, graph, threads=1),
            partial(tk.densest, graph, threads=2),
            other.coreness,
        ]
        rows.append([name, baseline_seconds(name), two, *(timed(call, 5)[0] for call in calls)])
    _, *columns = zip(*rows, strict=True)
    baseline, two, one, densest, cores = means = [geometric_mean(column) for column in columns]
    header = ["Graph", "Baseline", "Two threads", "One thread", "`densest`", "igraph `coreness`"]
    table("Seconds from a loaded graph", header, [*rows, ["Geometric mean", *means]])
    ratios = [
        ("`decompose` on two threads, times as fast as the baseline", baseline / two, "12 or more"),
        ("`decompose` on one thread", baseline / one, "8 or more"),
        ("`densest`, against the baseline's decomposition", baseline / densest, "40 or more"),
        ("`decompose` on two threads, times as slow as `coreness`", two / cores, "1.25 or less"),
        ("The same, on the worst graph", max(row[2] / row[5] for row in rows), "2.5 or less"),
    ]
    table("Ratios of the geometric means", ["", "Measured", "Target"], ratios)


def hard_shapes():
    graphs = {name: partial(tk.read_graph, generated(name)) for name in ("path-1m", "grid-500", "road-1m")}
    graphs["A star of a million leaves"] = partial(tk.Graph, np.arange(1, 10**6 + 1)[:, None] * [0, 1])
    rows = []
    for name, make in graphs.items():
        seconds, layers = timed(partial(tk.decompose, make(), threads=2))
        layers.verify()
        if name == "road-1m":
            check(name, layers)
        rows.append((name, seconds, seconds / yardstick(), "10 or less"))
    table("Hard shapes, on two threads", ["Graph", "Seconds", "Yardsticks", "Target"], rows)


def growth():
    rows = []
    for name in ("social-3m", "social-11m", "social-35m"):
        graph = tk.read_graph(generated(name))
        seconds, layers = timed(partial(tk.decompose, graph, threads=2))
        check(name, layers)
        peak = peak_bytes(f"import tightknit; tightknit.decompose({str(generated(name))!r}, threads=2)")
        rows.append([name, graph.num_edges, seconds, 1e9 * seconds / graph.num_edges, peak / graph.num_edges])
    header = ["Graph", "Edges", "Seconds", "Nanoseconds an edge", "Peak bytes an edge, with reading"]
    table("Growth, on two threads", header, rows)
    print(f"\nTime an edge grows {rows[2][3] / rows[0][3]:.2f} times; the target is 2 or less.", end=" ")
    print("The target for memory is 56 bytes an edge on social-11m.")


def second_thread():
    graph, rows = tk.read_graph(generated("social-11m")), []
    for call in (tk.decompose, tk.densest):
        one, two = (timed(partial(call, graph, threads=threads))[0] for threads in (1, 2))
        rows.append([f"`{call.__name__}`", one, two, one / two])
    table("Seconds on social-11m", ["Call", "One thread", "Two threads", "Gain"], rows)


def main():
    beside_the_baseline()
    hard_shapes()
    growth()
    second_thread()
