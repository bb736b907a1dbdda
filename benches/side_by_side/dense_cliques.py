"""`max_clique` on dense graphs: against recorded solve times of MoMC, and on generated graphs."""

import itertools
import os
import random

import harness
import tightknit as tk

SECONDS = 20


def random_graph(count, density):
    draw = random.Random(1)
    return [pair for pair in itertools.combinations(range(count), 2) if draw.random() < density]


def hidden_assignment(variables, values):
    """Xu and Li's model RB at its threshold, as in the frb graphs. A vertex a variable is a clique."""
    draw = random.Random(1)
    hidden, apart = [draw.randrange(values) for _ in range(variables)], set()
    for _ in range(round(9.5 * variables)):
        x, y = sorted(draw.sample(range(variables), 2))
        pairs = [
            pair for pair in itertools.product(range(values), repeat=2) if pair != (hidden[x], hidden[y])
        ]
        apart.update((x * values + a, y * values + b) for a, b in draw.sample(pairs, values**2 // 4))
    names = draw.sample(range(variables * values), variables * values)
    pairs = itertools.combinations(range(len(names)), 2)
    return [(names[u], names[v]) for u, v in pairs if u // values != v // values and (u, v) not in apart]


def solved(graph, threads):
    def solve():
        return tk.max_clique(graph, time_limit=SECONDS, threads=threads, progress=False)

    taken, clique = harness.timed(solve, repeats=1)
    clique.verify()
    return taken, clique


def proved(row, graph, threads):
    taken, clique = solved(graph, threads)
    if (len(clique), clique.optimal) != (int(row["size"]), True):
        raise SystemExit(f"{row} came out as {clique!r}")
    return taken


def generated():
    graphs = {
        "G(150, 0.95)": random_graph(150, 0.95),
        "G(200, 0.9)": random_graph(200, 0.9),
        "G(400, 0.7)": random_graph(400, 0.7),
        "G(1000, 0.4)": random_graph(1000, 0.4),
        "RB, 30 variables of 15 values": hidden_assignment(30, 15),
        "RB, 35 variables of 17 values": hidden_assignment(35, 17),
    }
    for title, edges in graphs.items():
        taken, clique = solved(tk.Graph(edges), None)
        yield [title, len(clique), clique.upper_bound, taken]


def main():
    harness.table("Generated graphs", ["graph", "size", "upper bound", "s"], generated())
    if os.environ.get("TIGHTKNIT_CORPUS"):
        harness.against_solve_times("MoMC", harness.answers("dense_cliques"), ["size"], proved)
