"""`count_maximal_kplexes` against recorded solve times of the best lister, and on a generated graph."""

import functools
import os

import harness
import networkx as nx
import tightknit as tk


def counted(row, graph, threads):
    options = {"min_size": int(row["min_size"]), "threads": threads, "progress": False}
    taken, count = harness.timed(lambda: tk.count_maximal_kplexes(graph, int(row["k"]), **options))
    if count != int(row["count"]):
        raise SystemExit(f"{row} came out as {count}")
    return taken


def generated(graph, k, min_size):
    listing = functools.partial(tk.maximal_kplexes, graph, k, min_size=min_size, progress=False)
    taken, count = harness.timed(
        lambda: tk.count_maximal_kplexes(graph, k, min_size=min_size, progress=False)
    )
    first, whole = (
        harness.timed(lambda: next(listing()))[0],
        harness.timed(lambda: list(listing()), repeats=1)[0],
    )
    return [k, min_size, count, taken, first, whole]


def main():
    graph = tk.Graph(nx.powerlaw_cluster_graph(10_000, 10, 0.8, seed=1))
    harness.table(
        "A generated graph of 100,000 edges",
        ["k", "least size", "sets", "counted, s", "first listed, s", "all listed, s"],
        (generated(graph, k, min_size) for k, min_size in [(2, 6), (3, 9), (4, 12)]),
    )
    if os.environ.get("TIGHTKNIT_CORPUS"):
        rows = [row for row in harness.answers("plex_counts") if row["peer_seconds"]]
        harness.against_solve_times("the best lister", rows, ["k", "min_size", "count"], counted)
