"""`max_kplex` against the recorded times of kPEX and U-MkP, and `max_clique` against igraph."""

import functools
import multiprocessing
import statistics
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


def against_peers(rows):
    lines, gains = [], []
    for row in rows:
        peer, one, two = harness.scaled(row["peer_seconds"]), seconds(row, 1), seconds(row, 2)
        gains.append((peer / one, peer / two))
        lines.append([name(row), row["k"], row["size"], peer, one, two, *gains[-1]])
    for title, summary in [("geometric mean", statistics.geometric_mean), ("worst row", min)]:
        lines.append([title, *[""] * 5, *map(summary, zip(*gains, strict=True))])
    harness.table(
        "Against the faster of kPEX and U-MkP. Their seconds are recorded ones, scaled to this machine",
        ["graph", "k", "size", "peer, s", "1 thread, s", "2 threads, s", "gain, 1 thread", "gain, 2 threads"],
        lines,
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


def time_igraph(network, pipe):
    pipe.send(harness.timed(network.clique_number, repeats=1)[0])


def igraph_seconds(loaded):
    """The time of `clique_number`, or None if it is still running after IGRAPH_SECONDS."""
    place = {vertex: index for index, vertex in enumerate(loaded.vertices)}
    network = igraph.Graph(loaded.num_vertices, [(place[u], place[v]) for u, v in loaded.edges()])
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=time_igraph, args=(network, theirs))
    child.start()
    taken = ours.recv() if ours.poll(IGRAPH_SECONDS) else None
    child.kill()
    child.join()
    return taken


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
    open_rows([row for row in rows if row["size"] == "open"])
    against_igraph([row for row in known if row["k"] == "1"])
