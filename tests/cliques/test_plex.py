import _thread
import dataclasses
import json
import pickle
import threading
from functools import cache
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
import tightknit as tk
from click.testing import CliRunner
from commands import APART
from corpus import answers
from hypothesis import given, settings, strategies as st
from oracles.plex import is_plex, largest_plex_size
from tightknit._cli import tightknit as command


@st.composite
def small_graphs(draw):
    count, density = draw(st.integers(0, 11)), draw(st.floats(0, 1))
    return nx.gnp_random_graph(count, density, seed=draw(st.integers(0, 2**20)))


@cache
def hard_graph():
    return tk.Graph(nx.gnp_random_graph(300, 0.9, seed=1))


def run(*arguments, stdin=None):
    return CliRunner(**APART).invoke(command, ["kplex", *map(str, arguments)], input=stdin)


@settings(max_examples=300)
@given(small_graphs(), st.integers(1, 6), st.integers(1, 3))
def test_against_brute_force(graph, k, threads):
    plex = tk.max_kplex(graph, k, threads=threads)
    assert len(plex) == plex.upper_bound == largest_plex_size(graph, k)
    assert plex.optimal
    assert is_plex(graph, plex, k)
    assert plex.connected == (nx.number_connected_components(graph.subgraph(plex)) <= 1)
    plex.verify()


@pytest.mark.parametrize(("count", "density"), [(60, 0.9), (130, 0.6), (300, 0.3), (700, 0.1)])
def test_cliques_against_igraph(count, density):
    graph = nx.gnp_random_graph(count, density, seed=count)
    clique = tk.max_clique(graph)
    assert len(clique) == igraph.Graph.from_networkx(graph).clique_number()
    assert all(graph.has_edge(u, v) for u, v in combinations(clique, 2))


read_once = cache(tk.read_graph)


@pytest.mark.parametrize(
    "row", answers("kplex", lambda row: row["size"] != "open" and not row["peer_seconds"])
)
def test_corpus(corpus, row):
    plex = tk.max_kplex(read_once(corpus / "data" / row["input"], weight=False), int(row["k"]))
    assert (len(plex), plex.optimal) == (int(row["size"]), True)
    plex.verify()


@pytest.mark.parametrize("row", answers("dense_cliques"))
def test_dense_corpus(corpus, row):
    clique = tk.max_clique(corpus / "data" / row["input"])
    assert (len(clique), clique.optimal) == (int(row["size"]), True)
    clique.verify()


@pytest.mark.parametrize("k", [1, 2])
def test_the_bound_at_a_time_limit_is_within_a_colouring(k):
    """Twenty hidden classes of ten, so no k-plex has more than 20k vertices."""
    graph = nx.gnp_random_graph(200, 0.9, seed=2)
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u % 20 == v % 20])
    assert tk.max_kplex(tk.Graph(graph), k, time_limit=0.05).upper_bound <= 20 * k


def cliques(*sizes):
    return nx.disjoint_union_all(map(nx.complete_graph, sizes))


@pytest.mark.parametrize(
    ("graph", "k", "size", "connected"),
    [
        (nx.empty_graph(0), 3, 0, True),
        (nx.empty_graph(1), 1, 1, True),
        (nx.empty_graph(9), 4, 4, False),
        (cliques(2, 2), 3, 4, False),
        (cliques(*[2] * 50), 10, 10, None),
        (cliques(*[2] * 50), 11, 12, False),
        (cliques(*[4] * 50), 13, 16, False),
        (cliques(*[4] * 50), 14, 16, False),
        (cliques(7, 9, 30), 9, 30, True),
        (nx.star_graph(3000), 50, 51, True),
        (nx.path_graph(3000), 1000, 1001, None),
        (nx.cycle_graph(3000), 2997, 2998, None),
        (nx.cycle_graph(3000), 2998, 3000, True),
        (nx.balanced_tree(3, 7), 500, 501, None),
        (nx.grid_2d_graph(40, 40), 3, 4, None),
        (nx.grid_2d_graph(40, 40), 100, 102, None),
        (nx.complete_bipartite_graph(100, 150), 7, 14, True),
        (nx.complete_graph(200), 3, 200, True),
        (nx.path_graph(5), 10**30, 5, True),
    ],
)
def test_families(graph, k, size, connected):
    plex = tk.max_kplex(graph, k)
    plex.verify()
    assert plex.optimal
    assert plex.k == k
    assert len(plex) == size
    assert connected in (None, plex.connected)


def test_the_result_is_a_collection_of_the_users_labels():
    plex = tk.max_clique([("a", "b"), ("b", (1, 2)), ((1, 2), "a"), ("a", "z")])
    assert list(plex) == ["a", "b", (1, 2)]
    assert "a" in plex
    assert "z" not in plex
    assert repr(plex) == "Plex(k=1, vertices=('a', 'b', (1, 2)), upper_bound=3, optimal=True, connected=True)"
    assert plex.to_frame().to_dict("list") == {"vertex": ["a", "b", (1, 2)], "neighbours": [2, 2, 2]}
    restored = pickle.loads(pickle.dumps(plex))
    assert restored.to_dict() == plex.to_dict()
    restored.verify()


def test_weights_and_loops_are_ignored(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("source,target,weight\na,b,-1\nb,c,x\nc,a,0\na,b,2\nd,d,1\n")
    assert tk.max_clique(path).vertices == ("a", "b", "c")
    assert run(path, "-k", 1).stdout == "A largest clique: 3 vertices\na, b, c\n"
    assert len(tk.max_clique([(1, 2, -1), (2, 1, 5), (1, 1, 1)])) == 2
    looped = tk.max_kplex(tk.Graph([(1, 1), (2, 2), (3, 3)], self_loops="keep"), 2)
    assert looped.to_frame()["neighbours"].tolist() == [0, 0]


@pytest.mark.parametrize("k", [0, -1, 2.0, 1.5, "2", None, True])
def test_bad_k(k):
    with pytest.raises(tk.InputError, match="k must be a whole number from 1"):
        tk.max_kplex([(1, 2)], k)


@pytest.mark.parametrize("seconds", [-1, float("nan"), "1"])
def test_bad_time_limit(seconds):
    with pytest.raises(tk.InputError, match="time_limit"):
        tk.max_clique([(1, 2)], time_limit=seconds)


def test_numpy_integers_serve_as_k():
    assert json.dumps(tk.max_kplex([(1, 2)], np.int64(2)).to_dict()["k"]) == "2"


@pytest.mark.parametrize("k", [1, 2, 8])
@pytest.mark.parametrize("seconds", [0, 0.1])
def test_time_limit_leaves_a_plex_and_a_gap(k, seconds):
    plex = tk.max_kplex(hard_graph(), k, time_limit=seconds)
    assert not plex.optimal
    assert k <= len(plex) < plex.upper_bound
    plex.verify()


@pytest.mark.parametrize("k", [1, 3, 12])
def test_the_bound_is_true_whenever_the_search_is_cut(k):
    graph = tk.Graph(nx.gnp_random_graph(150, 0.3 / k**0.5, seed=k))
    size = len(tk.max_kplex(graph, k))
    for seconds in [0, 0.0003, 0.001, 0.003, 0.01, 0.03]:
        plex = tk.max_kplex(graph, k, time_limit=seconds)
        assert len(plex) <= size <= plex.upper_bound


def test_progress_shows_the_best_size_and_the_bound():
    seen = []
    plex = tk.max_kplex(hard_graph(), 2, time_limit=0.2, progress=seen.append)
    assert (seen[-1].best, seen[-1].bound) == (len(plex), plex.upper_bound)
    assert [step.best for step in seen] == sorted(step.best for step in seen)
    assert [step.bound for step in seen] == sorted((step.bound for step in seen), reverse=True)


def test_ctrl_c_ends_the_search():
    graph = hard_graph()
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        tk.max_kplex(graph, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vertices": ("a", "b", "d")}, "'a' misses 2 members"),
        ({"vertices": ("a", "b", "b")}, "'b' is in the set twice"),
        ({"vertices": ("a", "b", "x")}, "'x' is not a vertex"),
        ({"vertices": ("a", "b"), "upper_bound": 2}, "'c' can join it"),
        ({"connected": False}, "said to be disconnected"),
        ({"vertices": ("a", "d"), "k": 2, "optimal": False}, "said to be connected"),
        ({"upper_bound": 4}, "cannot have upper_bound=4"),
        ({"upper_bound": 2, "optimal": False}, "cannot have upper_bound=2"),
    ],
)
def test_verify_names_the_fault(change, message):
    plex = tk.max_clique([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
    with pytest.raises(tk.VerificationError, match=message):
        dataclasses.replace(plex, **change).verify()


def test_the_command(tmp_path):
    printed = run("--example", "karate", "-k", 2, "--json", "--verify", "--threads", 1)
    assert json.loads(printed.stdout) == tk.max_kplex(tk.examples.karate(), 2, threads=1).to_dict()
    assert printed.stderr == (
        "Proved: this is a 2-plex that no vertex can join.\n"
        "Not proved: that it is a largest, which rests on the search.\n"
    )
    printed = run("-", "--k", 3, "--output", tmp_path / "plex.csv", stdin="1 2\n3 4\n")
    assert printed.stdout == (
        "A largest 3-plex: 4 vertices, not connected\n1, 2, 3, 4\n"
        "Under 5 vertices a 3-plex may be in pieces. For one piece, use connected=True or --connected.\n"
    )
    assert (tmp_path / "plex.csv").read_text().split() == ["vertex,neighbours", "1,1", "2,1", "3,1", "4,1"]


def test_the_command_says_when_time_ran_out():
    edges = "".join(f"{u} {v}\n" for u, v in hard_graph().edges())
    assert "found in time" in run("-", "-k", 2, "--time-limit", 0.01, stdin=edges).stdout


@pytest.mark.parametrize("options", [[], ["-k", 0], ["-k", 1.5], ["-k", 2, "--time-limit", -1]])
def test_the_command_refuses_bad_options(options):
    printed = run("--example", "karate", *options)
    assert (printed.exit_code, printed.stdout) == (2, "")
