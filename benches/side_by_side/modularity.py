"""Proved optima beside igraph's exact solver, bounds by each method, and partitions beside Leiden."""

import random
import subprocess
import sys
import time
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

import igraph
import tightknit as tk
from harness import THREADS, answers, data, peak_bytes, table, timed

EXACT_CAP = 15
ROWS = {Path(row["input"]).stem: row for row in answers("modularity")}
PACKING_TARGETS = {"email": (1e-5, 30), "power": (1e-5, 30), "pgp": (5e-4, 60)}
STREAM_TARGETS = {
    "ca-CondMat": (0.85, 30),
    "email-Enron": (0.75, 30),
    "com-dblp": (0.97, 60),
    "road-usroads": (0.992, 60),
}
QUICK = (
    "wiki-Vote",
    "p2p-Gnutella31",
    "road-usroads",
    "email-Enron",
    "socfb-Duke14",
    "soc-Slashdot0902",
    "com-amazon",
    "com-dblp",
)
ROW_GENERATION = ("karate", "dolphins", "lesmis", "polbooks", "football", "netscience")
EXACT = """
import sys, time, igraph, tightknit as tk
graph = tk.read_graph(sys.argv[1])
theirs = igraph.Graph(graph.num_vertices, graph._native.ends().reshape(-1, 2).tolist())
start = time.perf_counter()
theirs.community_optimal_modularity()
print(time.perf_counter() - start)
"""


def path_of(name):
    return data(ROWS[name]["input"] if name in ROWS else f"graphs/{name}.txt.gz")


@cache
def read(name):
    return tk.read_graph(path_of(name))


def exact_seconds(name):
    """The time of igraph's integer program, in a process that can be stopped."""
    command = [sys.executable, "-c", EXACT, path_of(name)]
    try:
        return float(subprocess.run(command, check=True, capture_output=True, timeout=EXACT_CAP).stdout)
    except subprocess.TimeoutExpired:
        return f"over {EXACT_CAP}"


def proved_optima():
    def row(name):
        seconds, found = timed(partial(tk.communities, read(name), time_limit=30, threads=THREADS))
        found.verify()
        assert found.modularity <= Fraction(ROWS[name]["best_partition"]) <= found.upper_bound
        value = f"{float(found.modularity):.6f}"
        return [name, read(name).num_vertices, value, found.optimal, seconds, exact_seconds(name)]

    table(
        "Proved optima (target: 5 s each, 30 s for jazz)",
        ["graph", "vertices", "modularity", "optimal", "`communities`, s", "igraph's exact solver, s"],
        (row(name) for name in ROWS if ROWS[name]["proven"] == "yes"),
    )


def packing(names=tuple(PACKING_TARGETS)):
    def row(name):
        (tolerance, limit), least = PACKING_TARGETS[name], float(ROWS[name]["lp_at_least"])
        graph, reached, start = read(name), [], time.perf_counter()

        def watch(progress):
            if progress.bound is not None and progress.bound <= least + tolerance:
                reached.append(time.perf_counter() - start)

        options = {"method": "packing", "time_limit": limit, "threads": THREADS}
        seconds, bound = timed(partial(tk.modularity_bound, graph, progress=watch, **options), repeats=1)
        bound.verify()
        peak = peak_bytes(f"import tightknit as tk; tk.modularity_bound({str(path_of(name))!r}, **{options})")
        first, excess = min(reached, default="never"), float(bound.upper_bound) - least
        return [name, f"{tolerance:g} in {limit} s", first, seconds, excess, bound.converged, peak // 10**6]

    table(
        "`packing` against the least that the triangle LP's value can be (pgp also within 1 GB)",
        ["graph", "target", "met after, s", "ended after, s", "excess at the end", "converged", "peak MB"],
        map(row, names),
    )


def row_generation():
    def row(name):
        run = partial(tk.modularity_bound, read(name), threads=THREADS)
        seconds, bound = timed(partial(run, method="row_generation"), repeats=1)
        packed, _ = timed(partial(run, method="packing"))
        bound.verify()
        shares = f"{bound.row_share:.2%}", f"{bound.variable_share:.2%}"
        return [name, f"{float(bound.upper_bound):.8f}", bound.converged, *shares, seconds, packed]

    table(
        "`row_generation` (target: it converges)",
        ["graph", "bound", "converged", "rows held", "variables held", "seconds", "`packing`, s"],
        map(row, ROW_GENERATION),
    )


def partitions(names=(*ROWS, "com-dblp")):
    def row(name):
        graph = read(name)
        theirs = igraph.Graph(graph.num_vertices, graph._native.ends().reshape(-1, 2).tolist())
        random.seed(0)
        leiden = partial(theirs.community_leiden, "modularity", n_iterations=-1 if name in ROWS else 10)
        peer_seconds, peer = timed(lambda: max(leiden().modularity for _ in range(10)), repeats=1)
        seconds, found = timed(partial(tk.communities, graph, threads=THREADS), repeats=1)
        found.verify()
        values = (f"{float(value):.6f}" for value in (peer, found.modularity, found.upper_bound))
        return [
            name,
            graph.num_edges,
            *values,
            f"{float(found.modularity) - peer:+.1e}",
            peer_seconds,
            seconds,
        ]

    table(
        "`communities` beside the best of ten runs of igraph's Leiden (target: a lead of -1e-3 or more)",
        ["graph", "edges", "Leiden", "ours", "upper bound", "lead", "Leiden, s", "ours, s"],
        map(row, names),
    )


def branching():
    def row(answer):
        graph = tk.read_graph(data(answer["input"]))
        seconds, found = timed(partial(tk.communities, graph, threads=THREADS))
        checking, _ = timed(found.verify)
        assert Fraction(answer["best_partition"]) <= found.upper_bound
        cases = len(found._certificate.case_sizes)
        return [Path(answer["input"]).stem, str(found.modularity), found.optimal, cases, seconds, checking]

    table(
        "Optima that need branching (target: 10 s each)",
        ["graph", "modularity", "optimal", "cases", "seconds", "`verify`, s"],
        map(row, answers("branching")),
    )


def large_bounds(names=tuple(STREAM_TARGETS)):
    def row(name):
        target, limit = STREAM_TARGETS[name]
        run = partial(tk.modularity_bound, read(name), time_limit=limit, threads=THREADS)
        seconds, bound = timed(run, repeats=1)
        checking, _ = timed(partial(bound.verify, threads=THREADS), repeats=1)
        return [name, f"{target} in {limit} s", f"{float(bound.upper_bound):.4f}", seconds, checking]

    table("Bounds on large graphs", ["graph", "target", "bound", "seconds", "`verify`, s"], map(row, names))


def quick_partitions(names=QUICK):
    def row(name):
        graph = read(name)
        theirs = igraph.Graph(graph.num_vertices, graph._native.ends().reshape(-1, 2).tolist())
        random.seed(0)
        peer_seconds, peer = timed(partial(theirs.community_leiden, "modularity"), repeats=1)
        run = partial(tk.communities, graph, time_limit=peer_seconds / 2, threads=THREADS)
        seconds, found = timed(run, repeats=1)
        return [
            name,
            graph.num_edges,
            f"{float(found.modularity) - peer.modularity:+.4f}",
            peer_seconds,
            seconds,
        ]

    table(
        "`communities` in half the time of igraph's serial Leiden (target: a lead of -0.002 or more)",
        ["graph", "edges", "lead", "Leiden, s", "ours, s"],
        map(row, names),
    )


def main():
    proved_optima()
    branching()
    large_bounds()
    quick_partitions()
    packing()
    row_generation()
    partitions()
