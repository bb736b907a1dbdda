"""`max_kplex` against the recorded times of kPEX and U-MkP, and `max_clique` against igraph.

Those peers' times include their reading, so ours do too.
"""

import collections
import functools
import gzip
import random
import statistics
import subprocess
import sys
from pathlib import Path

import harness
import igraph
import tightknit as tk

OPEN_SECONDS = 10
IGRAPH_SECONDS = 5


@functools.cache
def graph(row_input):
    return tk.read_graph(harness.data(row_input), weight=False)


def name(row):
    return Path(row["input"]).name.removesuffix(".txt.gz").removesuffix(".clq")


def seconds(row, threads=None):
    """The time for a row of the answers, from a loaded graph. A wrong size ends the benchmark."""
    loaded = graph(row["input"])
    taken, plex = harness.timed(lambda: tk.max_kplex(loaded, int(row["k"]), threads=threads, progress=False))
    plex.verify()
    if (len(plex), plex.optimal) != (int(row["size"]), True):
        raise SystemExit(f"{row} came out as {plex!r}")
    return taken


def plain_file(row):
    """The row's graph, uncompressed."""
    path = harness.data(row["input"])
    if path.suffix != ".gz":
        return path
    return harness.cached(path.stem, lambda plain: plain.write_bytes(gzip.decompress(path.read_bytes())))


def against_peers(rows):
    def from_file(row, threads):
        path, k = plain_file(row), int(row["k"])
        return harness.timed(lambda: tk.max_kplex(path, k, threads=threads, progress=False))[0]

    def process(row):
        command = [sys.executable, "-m", "tightknit", "kplex", plain_file(row), "-k", row["k"], "--threads=1"]
        return harness.timed(lambda: subprocess.run(command, check=True, capture_output=True), repeats=1)[0]

    lines, gains = [], []
    for row in rows:
        peer = harness.scaled(row["peer_seconds"])
        ours = from_file(row, 1), from_file(row, 2), process(row)
        gains.append([peer / taken for taken in ours])
        lines.append([name(row), row["k"], row["size"], peer, seconds(row, 1), ours[0], *gains[-1]])
    for title, summary in [("geometric mean", statistics.geometric_mean), ("worst row", min)]:
        lines.append([title, *[""] * 5, *map(summary, zip(*gains, strict=True))])
    header = ["graph", "k", "size", "peer's process, s", "solve, s", "read and solve, s"]
    harness.table(
        "Against the faster of kPEX and U-MkP, on one thread. Their seconds are recorded ones, scaled",
        [*header, "gain", "gain, 2 threads", "gain, with Python's start"],
        lines,
    )


def with_one_vertex():
    """`include`, for a hub and for vertices drawn at random, against the search without it."""
    loaded = graph("graphs/com-dblp.txt.gz")
    degrees = collections.Counter(end for edge in loaded.edges() for end in edge[:2])
    vertices = [max(degrees, key=degrees.get), *random.Random(1).sample(loaded.vertices, 40)]

    def line(k):
        def taken(include):
            return harness.timed(lambda: tk.max_kplex(loaded, k, include=include, progress=False))[0]

        times = [taken([vertex]) for vertex in vertices]
        return [k, 1000 * taken([]), 1000 * statistics.median(times), 1000 * max(times)]

    harness.table(
        f"One vertex included, for {len(vertices)} vertices of com-dblp",
        ["k", "without, ms", "median, ms", "slowest, ms"],
        map(line, [1, 2, 3, 5]),
    )


def slowest(title, rows, shown):
    lines = [[name(row), row["k"], row["size"], seconds(row)] for row in rows]
    lines.sort(key=lambda line: -line[-1])
    harness.table(f"{title}: the slowest {shown} of {len(lines)}", ["graph", "k", "size", "s"], lines[:shown])


def open_rows(rows):
    def line(row):
        solve = functools.partial(tk.max_kplex, graph(row["input"]), int(row["k"]), progress=False)
        taken, plex = harness.timed(lambda: solve(time_limit=OPEN_SECONDS), repeats=1)
        plex.verify()
        return [name(row), row["k"], len(plex), plex.upper_bound, taken]

    harness.table(
        f"Rows with no recorded size, given {OPEN_SECONDS} s",
        ["graph", "k", "size", "upper bound", "s"],
        map(line, rows),
    )


def igraph_seconds(loaded):
    """The time of `clique_number`, or None if it is still running after IGRAPH_SECONDS."""
    place = {vertex: index for index, vertex in enumerate(loaded.vertices)}
    network = igraph.Graph(loaded.num_vertices, [(place[u], place[v]) for u, v in loaded.edges()])
    taken, size = harness.limited(network.clique_number, IGRAPH_SECONDS)
    return None if size is None else taken


def against_igraph(rows):
    def lines():
        for row in rows:
            peer, ours = igraph_seconds(graph(row["input"])), seconds(row)
            if peer is None:
                gain = f"over {IGRAPH_SECONDS / ours:,.0f}"
                yield [name(row), row["size"], f"over {IGRAPH_SECONDS}", ours, gain]
            elif peer > 0.1:
                yield [name(row), row["size"], peer, ours, peer / ours]

    harness.table(
        "max_clique, wherever igraph's clique_number takes over 0.1 s",
        ["graph", "size", "igraph, s", "tightknit, s", "gain"],
        lines(),
    )


def main():
    rows = harness.answers("kplex")
    known = [row for row in rows if row["size"] != "open"]
    against_peers([row for row in known if row["peer_seconds"]])
    others = [row for row in known if not row["peer_seconds"]]
    small = [row for row in others if int(row["size"]) < 2 * int(row["k"]) - 1]
    slowest("Other rows of size 2k-1 or more", [row for row in others if row not in small], 5)
    slowest("Rows of a size under 2k-1", small, 5)
    with_one_vertex()
    open_rows([row for row in rows if row["size"] == "open"])
    against_igraph([row for row in known if row["k"] == "1"])
