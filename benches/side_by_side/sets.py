"""Set systems in yardsticks, the searches for the densest set, and the decomposition of a function."""

from functools import partial
from statistics import geometric_mean

import tightknit as tk
from harness import answers, data, table, timed, yardstick
from tightknit import _core
from tightknit._base.control import running

SEARCHES = ("approximate_binary", "binary", "newton")


def in_yardsticks():
    trips, enron = (
        tk.read_sets(data("sets/walmart-trips.txt.gz")),
        tk.read_graph(data("graphs/email-Enron.txt.gz")),
    )
    jobs = [
        ("`decompose` on walmart-trips", lambda: tk.decompose(trips), 1),
        (
            "`clique_system(email-Enron, 3)` and `decompose`",
            lambda: tk.decompose(tk.clique_system(enron, 3)),
            5,
        ),
    ]
    rows = []
    for name, job, target in jobs:
        seconds, _ = timed(job, 5)
        rows.append((name, seconds, seconds / yardstick(), f"{target} or less"))
    table("Set systems", ["", "Seconds", "Yardsticks", "Target"], rows)


def searches():
    rows, times = [], []
    for answer in (row for row in answers("layers") if row["read_as"] == "sets"):
        system = tk.read_sets(data(answer["input"]))
        auto, best = timed(partial(tk.densest, system))
        assert str(best.density) == answer["top_density"]
        times.append([auto])
        rows.append([answer["input"].removeprefix("sets/").removesuffix(".txt.gz"), auto])
        for method in SEARCHES:
            with running() as control:
                seconds, found = timed(partial(_core.search_densest, system._native, method, control))
            vertices, _, _, rounds, arcs = found
            assert len(vertices) == len(best)
            times[-1].append(seconds)
            rows[-1].append(f"{seconds:.3g} / {rounds} / {arcs / 1e6:.1f}")
    rows.append(["Geometric mean of seconds", *map(geometric_mean, zip(*times, strict=True))])
    header = ["Sets", "`auto`", *(f"`{method}`" for method in SEARCHES)]
    table("Searches: seconds / rounds / millions of arcs scanned", header, rows)


def function():
    graph = tk.examples.karate()
    edges = list(graph.edges())

    def mass(chosen):
        return sum(u in chosen and v in chosen for u, v in edges)

    seconds, layers = timed(partial(tk.decompose_function, graph.vertices, mass))
    assert layers == tk.decompose(graph)
    print(
        f"\n`decompose_function` on karate's edge count gives the layers of `decompose` in {seconds:.2g} s."
    )


def main():
    in_yardsticks()
    searches()
    function()
