"""Micro-clusters beside Uno's simset and Leiden, maximal cliques beside NetworKit, and the hard cases."""

import itertools
import json
import random
import statistics
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import igraph
import networkit
import numpy as np
import tightknit as tk
from harness import THREADS, answers, data, scaled, short, table, timed

sys.path.append(str(Path(__file__).parents[2] / "tests"))
from oracles.polish import best_match_f1

RESOLUTIONS = (1, 3, 10, 30, 100, 200, 300, 500, 1000, 3000)
STAR = """
import json, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
import numpy as np, tightknit as tk
star = tk.Graph(np.column_stack([np.zeros(10**6, int), np.arange(1, 10**6 + 1)]))
start = time.perf_counter()
try:
    outcome = tk.polish(star, threshold=sys.argv[1], threads=2).outcome
except tk.LimitError:
    outcome = "LimitError"
seconds = time.perf_counter() - start
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
print(json.dumps([outcome, seconds, peak * 1024 // 10**6]))
"""


@cache
def read(name):
    return tk.read_graph(data(name))


def ends_of(graph):
    return graph._native.ends().reshape(-1, 2)


def clusters_beside_simset():
    rows = []
    for row in (row for row in answers("polish") if row["peer_seconds"]):
        options = {"measure": row["measure"], "threshold": row["threshold"], "min_size": 2}
        run = partial(tk.micro_clusters, threads=THREADS, **options)
        seconds, clusters = timed(partial(run, read(row["input"])))
        from_file, _ = timed(partial(run, data(row["input"])))
        assert len(clusters) == int(row["cliques"])
        peer = scaled(row["peer_seconds"])
        rule = f"{row['measure']} {row['threshold']}"
        rows.append([short(row["input"]), rule, peer, seconds, peer / seconds, from_file, peer / from_file])
    solved, whole = (statistics.geometric_mean(row[column] for row in rows) for column in (4, 6))
    table(
        "`micro_clusters` beside `simset` (target: 10 times)",
        ["graph", "rule", "simset, s", "ours, s", "times faster", "with reading, s", "times faster"],
        [*rows, ["geometric mean", "", "", "", solved, "", whole]],
    )


def networkit_cliques(graph):
    search = networkit.clique.MaximalCliques(graph)
    search.run()
    return search


def cliques_beside_networkit():
    networkit.setNumberOfThreads(THREADS)
    rows = []
    for row in answers("cliques"):
        graph = read(row["input"])
        theirs = networkit.Graph(graph.num_vertices)
        theirs.addEdges(tuple(np.ascontiguousarray(ends_of(graph).T, np.uint64)))
        peer, search = timed(partial(networkit_cliques, theirs))
        alone, _ = timed(partial(tk.count_maximal_cliques, graph, threads=1))
        seconds, count = timed(partial(tk.count_maximal_cliques, graph, threads=THREADS))
        assert count == len(search.getCliques())
        rows.append([short(row["input"]), count, peer, alone, seconds, peer / seconds])
    table(
        "`count_maximal_cliques` beside NetworKit (target: 3 times)",
        ["graph", "cliques", "NetworKit, s", "one thread, s", "two threads, s", "times faster"],
        [*rows, ["geometric mean", "", "", "", "", statistics.geometric_mean(row[-1] for row in rows)]],
    )


def planted_beside_leiden():
    graph = read("graphs/planted.txt.gz")
    lines = data("graphs/planted.truth.txt").read_text().splitlines()
    truth = [list(map(int, line.split())) for line in lines]
    clusters = tk.micro_clusters(graph, measure="common", threshold=6, min_size=5)
    theirs = igraph.Graph(graph.num_vertices, ends_of(graph).tolist())
    random.seed(0)

    def leiden(resolution):
        groups = theirs.community_leiden("modularity", resolution=resolution)
        found = [[graph.vertices[v] for v in group] for group in groups if len(group) >= 5]
        return [f"Leiden at its best resolution, {resolution}", len(found), best_match_f1(found, truth)]

    table(
        f"Recovering {len(truth):,} planted clusters (target: 0.99)",
        ["method", "clusters of 5 or more", "best-match F1"],
        [
            ["`micro_clusters`, common 6", len(clusters), f"{best_match_f1(clusters, truth):.4f}"],
            max(map(leiden, RESOLUTIONS), key=lambda row: row[-1]),
        ],
    )


def hard_cases():
    graph = tk.Graph([(u, v) for u, v in itertools.combinations(range(60), 2) if u // 3 != v // 3])
    seconds, first = timed(lambda: list(itertools.islice(tk.maximal_cliques(graph), 10)))
    rows = [["the first ten of 3^20 maximal cliques", f"{len(first)} cliques", seconds, ""]]
    for threshold in ("1/2", "1/4"):
        done = subprocess.run([sys.executable, "-c", STAR, threshold], check=True, capture_output=True)
        case = f"a star of a million leaves at Jaccard {threshold}, capped at 3 GB"
        rows.append([case, *json.loads(done.stdout)])
    table("Hard cases", ["case", "outcome", "seconds", "peak MB"], rows)


def main():
    clusters_beside_simset()
    cliques_beside_networkit()
    planted_beside_leiden()
    hard_cases()
