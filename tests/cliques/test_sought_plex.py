"""`connected` and `include`."""

import dataclasses
import json
import pickle

import networkx as nx
import numpy as np
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.plex import is_plex, largest_sought_size

from .test_plex import cliques, hard_graph, run, small_graphs


@pytest.mark.parametrize(("connected", "most_included"), [(True, 0), (False, 3), (True, 3)])
@settings(max_examples=100)
@given(graph=small_graphs(), k=st.integers(1, 6), data=st.data())
def test_against_brute_force(connected, most_included, graph, k, data):
    include = data.draw(st.lists(st.sampled_from(list(graph)), max_size=most_included)) if graph else []
    size = largest_sought_size(graph, k, connected, include)
    if size is None:
        with pytest.raises(tk.InputError, match="holds all the vertices to include"):
            tk.max_kplex(graph, k, connected=connected, include=include)
        return
    plex = tk.max_kplex(graph, k, connected=connected, include=include)
    assert len(plex) == plex.upper_bound == size
    assert is_plex(graph, plex, k)
    assert set(include) <= set(plex)
    assert plex.connected or not connected
    plex.verify()


@pytest.mark.parametrize("k", [1, 2, 3])
def test_each_vertex_against_the_listing(k):
    graph = tk.Graph(nx.powerlaw_cluster_graph(150, 4, 0.7, seed=k))
    sizes = {
        v: len(plex) for plex in sorted(tk.maximal_kplexes(graph, k, min_size=2 * k), key=len) for v in plex
    }
    assert len(sizes) > 100
    assert {v: len(tk.max_kplex(graph, k, include=[v])) for v in sizes} == sizes


@pytest.mark.parametrize(
    ("graph", "k", "options", "size"),
    [
        (cliques(*[4] * 50), 13, {"connected": True}, 4),
        (cliques(2, 9), 3, {"include": [0]}, 4),
        (cliques(2, 9), 3, {"include": [0], "connected": True}, 2),
        (nx.disjoint_union_all([cliques(4), nx.path_graph(3000), cliques(4)]), 5, {"include": [0]}, 8),
        (nx.path_graph(3000), 20, {"include": [100, 120], "connected": True}, 21),
        (nx.cycle_graph(30), 28, {"include": [0, 15], "connected": True}, 30),
        (nx.grid_2d_graph(40, 40), 10, {"include": [(0, 0), (3, 3)], "connected": True}, 12),
        (nx.star_graph(20_000), 2, {"include": [7]}, 3),
        (nx.path_graph(5), 10**30, {"include": [4], "connected": True}, 5),
    ],
)
def test_families(graph, k, options, size):
    plex = tk.max_kplex(graph, k, **options)
    assert (len(plex), plex.optimal) == (size, True)
    pickle.loads(pickle.dumps(plex)).verify()


@pytest.mark.parametrize("include", ["Myriel", ["Myriel"] * 20, {"Myriel"}, np.array(["Myriel"])])
def test_ways_to_name_a_vertex(include):
    clique = tk.max_clique(tk.examples.les_miserables(), include=include)
    assert set(clique) == {"Myriel", "MlleBaptistine", "MmeMagloire", "Valjean"}
    assert clique._summary().startswith("A largest clique with Myriel: 4 vertices")


@pytest.mark.parametrize(
    ("k", "options", "message"),
    [
        (2, {"include": [1, 99]}, "include names 99, which is not a vertex$"),
        (2, {"include": [2**70]}, "is not a vertex"),
        (2, {"include": [[1]]}, "is not a vertex"),
        (2, {"include": ["1"]}, "the graph has 1$"),
        (1, {"include": [10, 30]}, "no clique holds .*: 10 and 30 are not adjacent"),
        (2, {"include": [1, 10, 30, 40]}, "no 2-plex holds .*: 1 is not adjacent to 3 of the others"),
        (2, {"include": [1, 10], "connected": True}, "no path joins 1 and 10"),
        (2, {"include": [10, 40], "connected": True}, "no connected 2-plex holds .* too far apart"),
        (2, {"connected": "no"}, "connected must be True or False"),
    ],
)
def test_bad_input(k, options, message):
    with pytest.raises(tk.InputError, match=message):
        tk.max_kplex(np.array([(1, 2), (10, 20), (20, 30), (30, 40)]), k, **options)


def test_a_tuple_that_is_a_label_needs_a_list():
    with pytest.raises(tk.InputError, match=r"for the one vertex \(0, 1\), put it in a list"):
        tk.max_clique(nx.grid_2d_graph(2, 2), include=(0, 1))


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_leaves_a_set_as_asked_for(seconds):
    plex = tk.max_kplex(hard_graph(), 3, include=[5, 6], connected=True, time_limit=seconds)
    assert {5, 6} <= set(plex)
    assert len(plex) < plex.upper_bound
    plex.verify()


def test_verify_holds_the_set_to_what_was_asked():
    edges = [("a", "b"), ("b", "c"), ("x", "y")]
    plex = tk.max_kplex(edges, 3, include=["x"], connected=True)
    for change, message in [
        ({"vertices": ("a", "b")}, "'x' was to be included"),
        ({"vertices": ("a", "x"), "connected": False}, "was to be connected"),
        ({"vertices": ("x",), "upper_bound": 1}, "'y' can join it"),
    ]:
        with pytest.raises(tk.VerificationError, match=message):
            dataclasses.replace(plex, **change).verify()


def test_the_command():
    def members(*options, edges="1 2\n2 3\n1 3\n3 4\n7 8\n"):
        return json.loads(run("-", "--json", "--verify", *options, stdin=edges).stdout)["vertices"]

    assert members("-k", 4, "--connected") == [1, 2, 3, 4]
    assert members("-k", 1, "--include", 4) == [3, 4]
    assert members("-k", 1, "--include", "7,8") == members("-k", 1, "--include", 7, "--include", 8) == [7, 8]
    named = 'source,target\n"Li, Wu",7\na,b\nb,c\na,c\n'
    assert members("-k", 1, "--include", "Li, Wu", edges=named) == ["Li, Wu", "7"]
    printed = run("--example", "karate", "-k", 2, "--include", "nobody")
    assert (printed.exit_code, printed.stdout) == (2, "")
    assert "'nobody', which is not a vertex" in str(printed.exception) + printed.stderr
