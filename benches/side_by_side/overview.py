"""Each job on seeded graphs, beside the best peer that installs by name. Every time is from this run."""

import random
from functools import cache, partial

import igraph
import networkit
import numpy as np
import pandas
import seeded
import tightknit as tk
from harness import THREADS, cached, limited, table, timed

SIZE = 1_000_000
KINDS = (seeded.social, seeded.mesh, seeded.nearest)
PEER_SECONDS = 10


@cache
def loaded(kind):
    """One graph as an array, and as tightknit, igraph and NetworKit hold it."""
    ends = kind(SIZE)
    count = int(ends.max()) + 1
    third = networkit.Graph(count)
    third.addEdges(tuple(np.ascontiguousarray(ends.T, np.uint64)))
    return ends, tk.Graph(ends, vertices=range(count)), igraph.Graph(count, ends), third


def fastest(peers, expected):
    """The name and seconds of the fastest of some calls, which must all give `expected` if they end."""
    times = {}
    for name, call in peers.items():
        times[name], answer = limited(call, PEER_SECONDS)
        assert answer is None or answer == expected, (name, answer, expected)
    name = min(times, key=times.get)
    return name if times[name] < PEER_SECONDS else f"{name}, stopped", times[name]


def layers():
    def row(title, graph, other):
        seconds, found = timed(partial(tk.decompose, graph, threads=THREADS))
        proof, _ = timed(partial(found.verify, threads=THREADS), 1)
        alone, top = timed(partial(tk.densest, graph, threads=THREADS))
        assert top == found[0]
        cores, _ = timed(other.coreness)
        return [title, graph.num_edges, len(found), seconds, proof, alone, cores, seconds / cores]

    rows = [row(kind.__name__, *loaded(kind)[1:3]) for kind in KINDS]
    ends, _, other, _ = loaded(seeded.social)
    rows.append(row("social, float weights", tk.Graph(ends, weight=seeded.normalised(ends)), other))
    table(
        "Exact layers beside igraph's core numbers, which only approximate them and ignore weights",
        ["Graph", "Edges", "Layers", "`decompose`", "`verify`", "`densest`", "`coreness`", "Times as slow"],
        rows,
    )


def same_jobs():
    def rows(kind):
        ends, graph, other, third = loaded(kind)
        path = cached(f"seeded-{kind.__name__}.txt", lambda path: np.savetxt(path, ends, "%d"))
        search = networkit.clique.MaximalCliques
        jobs = {
            "Reading a file": (
                lambda: tk.read_graph(path, threads=THREADS).num_edges,
                {"pandas": lambda: len(pandas.read_csv(path, sep=" ", header=None))},
            ),
            "Core numbers": (
                lambda: int(tk.core_numbers(graph, threads=THREADS).sum()),
                {
                    "igraph": lambda: sum(other.coreness()),
                    "NetworKit": lambda: sum(networkit.centrality.CoreDecomposition(third).run().scores()),
                },
            ),
            "Largest clique": (
                lambda: len(tk.max_clique(graph, threads=THREADS)),
                {
                    "igraph": other.clique_number,
                    "NetworKit": lambda: len(search(third, maximumOnly=True).run().getCliques()[0]),
                },
            ),
            "Listing maximal cliques": (
                lambda: len(list(tk.maximal_cliques(graph, threads=THREADS))),
                {
                    "igraph": lambda: len(other.maximal_cliques()),
                    "NetworKit": lambda: len(search(third).run().getCliques()),
                },
            ),
        }
        for job, (ours, peers) in jobs.items():
            seconds, answer = timed(ours)
            name, theirs = fastest(peers, answer)
            yield [job, kind.__name__, seconds, name, theirs, theirs / seconds]

    header = ["Job", "Graph", "tightknit, s", "Fastest peer", "Its seconds", "Times as fast"]
    table("The same job by a peer", header, sorted(row for kind in KINDS for row in rows(kind)))


def partitions():
    def row(kind):
        _, graph, other, _ = loaded(kind)
        random.seed(1)
        seconds, theirs = timed(partial(other.community_leiden, "modularity"), 1)
        taken, found = timed(partial(tk.communities, graph, time_limit=seconds, threads=THREADS), 1)
        found.verify()
        values = theirs.modularity, found.modularity, found.upper_bound
        assert max(values[:2]) <= found.upper_bound
        return [kind.__name__, seconds, taken, *(f"{float(value):.4f}" for value in values)]

    header = ["Graph", "Leiden, s", "`communities`, s", "Leiden's modularity", "Ours", "Our bound"]
    table("`communities`, given the time that igraph's Leiden takes", header, map(row, KINDS))


def main():
    layers()
    same_jobs()
    partitions()
