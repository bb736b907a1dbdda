"""Densest pairs against the best peer's recorded solve times, and clique density in yardsticks."""

from functools import partial

import numpy as np
import tightknit as tk
from harness import (
    SOLVE_YARDSTICK,
    THREADS,
    answers,
    data,
    generated,
    peak_bytes,
    scaled,
    short,
    table,
    timed,
    yardstick,
)


def pairs():
    def row(path, answer=None):
        arcs = np.loadtxt(path, np.int64)
        seconds, pair = timed(partial(tk.densest_pair, arcs, threads=THREADS))
        proof, _ = timed(partial(pair.verify, threads=THREADS))
        gain = ""
        if answer:
            found = pair.mass, len(pair.sources), len(pair.targets)
            assert found == tuple(int(answer[column]) for column in ("mass", "sources", "targets"))
            gain = scaled(answer["peer_seconds"], SOLVE_YARDSTICK) / seconds
        return [short(path), len(arcs), pair._num_solves, seconds, proof, seconds / yardstick(), gain]

    rows = [row(data(answer["input"]), answer) for answer in answers("pairs") if answer["peer_seconds"]]
    header = ["Graph", "Arcs", "Solves", "Seconds", "`verify`", "Yardsticks", "Times as fast as the peer"]
    table("`densest_pair`, from an array of arcs", header, [*rows, row(generated("social-11m"))])


def cliques():
    def row(name, k, expected=None):
        graph = tk.read_graph(data(name))
        seconds, found = timed(partial(tk.densest, graph, cliques=k, threads=THREADS))
        proof, _ = timed(partial(found.verify, threads=THREADS), 1)
        assert expected in (None, (found.mass, found.size))
        peak = peak_bytes(f"import tightknit; tightknit.densest({str(data(name))!r}, cliques={k})")
        return [short(name), k, len(found), seconds, proof, seconds / yardstick(), peak // 10**6]

    known = answers("clique_density")
    rows = [row(each["input"], int(each["k"]), (int(each["mass"]), int(each["size"]))) for each in known]
    rows += [row(f"graphs/{name}.txt.gz", 10) for name in ("com-dblp", "email-Enron")]
    table("Clique density", ["Graph", "k", "Size", "Seconds", "`verify`", "Yardsticks", "Peak MB"], rows)


def main():
    pairs()
    cliques()
