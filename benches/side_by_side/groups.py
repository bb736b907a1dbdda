"""Dense groups beside one decomposition, sets of a given size, and the top block beside Fraudar."""

import contextlib
import hashlib
import importlib.util
from functools import partial

import numpy as np
import tightknit as tk
from harness import THREADS, answers, data, peak_bytes, table, timed
from scipy import sparse

from .decomposition import GRAPHS


def digest(groups):
    return hashlib.sha256("".join(f"{each.size} {each.mass}\n" for each in groups).encode()).hexdigest()[:16]


def several():
    recorded, rows = {row["input"]: row for row in answers("groups")}, []
    for name in GRAPHS:
        file = f"graphs/{name}.txt.gz"
        graph = tk.read_graph(data(file))
        layers = timed(partial(tk.decompose, graph, threads=THREADS), 5)[0]
        row = [name, layers]
        for top in (10, 100, None):
            seconds, found = timed(partial(tk.dense_groups, graph, top=top, threads=THREADS))
            row += [seconds / layers, timed(partial(found.verify, threads=THREADS), 1)[0] / seconds]
        assert file not in recorded or digest(found) == recorded[file]["digest"], name
        whole, groups = (
            peak_bytes(f"import tightknit as tk; tk.{call}({str(data(file))!r}, {top}threads={THREADS})")
            for call, top in [("decompose", ""), ("dense_groups", "top=None, ")]
        )
        rows.append([*row, len(found), groups / whole])
    header = ["Graph", "`decompose`, seconds", "Ten", "`verify`", "A hundred", "`verify`", "All", "`verify`"]
    table("Groups in times `decompose`, and checks in times the solve", [*header, "Groups", "Memory"], rows)
    print("\nThe targets are 4 for a hundred, and 25 for all with 1.5 times the memory.")


def recorded_sizes():
    rows = []
    for row in answers("of_size"):
        graph, size = tk.read_graph(data(row["input"])), int(row["size"])
        seconds, found = timed(partial(tk.densest_of_size, graph, size, time_limit=2, threads=THREADS), 1)
        found.verify()
        rows.append([row["input"], size, row["mass"], row["proven"], found.mass, found.upper_bound, seconds])
    header = ["Graph", "Size", "HiGHS", "Proved by it", "Mass", "Bound", "Seconds"]
    table("A given size, with a limit of 2 seconds", header, rows)


def large_sizes(limit=10):
    rows = []
    for name in ("com-dblp", "com-amazon", "biogrid-yeast"):
        graph = tk.read_graph(data(f"graphs/{name}.txt.gz"))
        for size in (10, 100, 1000):
            seconds, found = timed(
                partial(tk.densest_of_size, graph, size, time_limit=limit, threads=THREADS), 1
            )
            gap = f"{float(1 - found.mass / found.upper_bound):.2%}"
            rows.append([name, size, found.mass, found.upper_bound, gap, seconds])
    header = ["Graph", "Size", "Mass", "Bound", "Gap", "Seconds"]
    table(f"A given size in large graphs, with a limit of {limit} seconds", header, rows)


def fraudar(graph):
    """The seconds and the density of Fraudar's top block, weighting included."""
    from fraudar.export import greedy

    is_right, ends = graph._sides.is_right, graph._native.ends().reshape(-1, 2)
    place = np.where(is_right, np.cumsum(is_right), np.cumsum(~is_right)) - 1
    ends = place[np.where(is_right[ends[:, :1]], ends[:, ::-1], ends)]
    matrix = sparse.coo_matrix((np.ones(len(ends), int), tuple(ends.T))).tolil()
    with contextlib.redirect_stdout(None):
        seconds, (_, density) = timed(partial(greedy.logWeightedAveDegree, matrix), 1)
    return seconds, density


def top_block():
    if importlib.util.find_spec("fraudar") is None:
        print("\nSkipped Fraudar: install rgmining-fraudar.")
        return
    rows = []
    for row in answers("fraudar"):
        graph = tk.read_graph(data(row["input"]), bipartite=True)
        ours, (block,) = timed(
            lambda graph=graph: tk.dense_groups(graph.discount_hubs(), top=1, threads=THREADS), 5
        )
        assert f"{float(block.density):.6f}" == row["density"]
        theirs, density = fraudar(graph)
        rows.append([row["input"], ours, theirs, theirs / ours, row["density"], f"{density:.6f}"])
    header = ["Graph", "Seconds", "Fraudar's", "Times as fast", "Density", "Fraudar's"]
    table("The top block, discounting included; the target is 50 times", header, rows)


def main():
    several()
    recorded_sizes()
    large_sizes()
    top_block()
