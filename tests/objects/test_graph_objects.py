"""What the graphs of other libraries lose on the way in, and whether the user is told."""

import io
import json
import math
import random
import warnings
from fractions import Fraction
from importlib.util import find_spec
from types import SimpleNamespace

import igraph
import networkx
import numpy as np
import pytest
import rustworkx
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.objects import edges_of

ROWS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(1, 3)), min_size=1, max_size=9)
HALVES = [{0, 1}, {2, 3, 4}]


def as_networkx(rows, directed=False):
    graph = networkx.empty_graph(5, networkx.MultiDiGraph if directed else networkx.MultiGraph)
    graph.add_weighted_edges_from(rows)
    return graph


def as_igraph(rows, directed=False):
    return igraph.Graph(
        5, [row[:2] for row in rows], directed, edge_attrs={"weight": [row[2] for row in rows]}
    )


def as_rustworkx(rows, directed=False):
    graph = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    graph.add_nodes_from([None] * 5)
    graph.add_edges_from([(u, v, SimpleNamespace(weight=weight)) for u, v, weight in rows])
    return graph


def as_networkit(rows, directed=False):
    graph = pytest.importorskip("networkit").Graph(5, weighted=True, directed=directed)
    for row in rows:
        graph.addEdge(*row)
    return graph


MAKERS = [as_networkx, as_igraph, as_rustworkx, *([as_networkit] if find_spec("networkit") else [])]


def told(call):
    """The result, and the warnings that it gave, joined."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", tk.InputWarning)
        return call(), "\n".join(str(each.message) for each in caught)


@settings(max_examples=60)
@given(ROWS, st.booleans(), st.sampled_from(MAKERS))
def test_modularity_is_that_of_networkx_or_the_user_is_told(rows, directed, make):
    rows = [(0, 4, 1), *((u, v, 1) for u, v, _ in rows)] if directed else [(0, 4, 1), *rows]
    expected, graph = networkx.community.modularity(as_networkx(rows, directed), HALVES), make(rows, directed)
    for source in (graph, told(lambda: tk.Graph(graph))[0]):
        found, warned = told(lambda source=source: tk.modularity(source, HALVES))
        assert math.isclose(found, expected, abs_tol=1e-12) or "may differ" in warned
        assert directed or bool(warned) == any(u == v for u, v, _ in rows)
    if not directed:
        found, warned = told(lambda: tk.modularity(tk.Graph(graph, self_loops="keep"), HALVES))
        assert math.isclose(found, expected, abs_tol=1e-12)
        assert warned + told(lambda: tk.modularity(tk.Graph(graph, self_loops="drop"), HALVES))[1] == ""


@settings(max_examples=60)
@given(ROWS, st.booleans())
def test_core_numbers_are_those_of_igraph_or_the_user_is_told(rows, directed):
    graph = as_igraph(rows, directed)
    found, warned = told(lambda: tk.core_numbers(graph).tolist())
    assert found == graph.coreness() or warned
    assert bool(warned) != graph.as_undirected("each").is_simple()


def test_only_a_loss_that_the_library_would_count_is_a_warning():
    looped = [(0, 0, 1), (0, 1, 1)]
    assert "1 self-loop" in told(lambda: tk.densest(as_networkx(looped)))[1]
    assert not told(lambda: tk.densest(as_igraph(looped)))[1]
    assert not told(lambda: tk.max_clique(as_networkx(looped, directed=True)))[1]
    assert not told(lambda: tk.modularity(networkx.path_graph(5).to_directed(), HALVES))[1]


@pytest.mark.parametrize("make", MAKERS[1:])
def test_opposite_arcs_are_one_edge_beside_parallel_ones(make):
    rows = [(0, 1, 2), (1, 0, 2), (2, 3, 1), (2, 3, 4)]
    graph, warned = told(lambda: tk.Graph(make(rows, directed=True)))
    assert (edges_of(graph), warned) == ({frozenset({0, 1}): 2, frozenset({2, 3}): 5}, "")
    assert edges_of(tk.Graph(make(rows, directed=True), duplicates="sum"))[frozenset({0, 1})] == 4
    with pytest.warns(tk.InputWarning, match="both directions for 1 pair"):
        assert edges_of(tk.Graph(make([*rows, (3, 2, 1)], directed=True)))[frozenset({2, 3})] == 6
    with pytest.raises(tk.InputError, match="disagree"):
        tk.Graph(make([*rows, (3, 4, 1), (4, 3, 2)], directed=True))


@settings(max_examples=40)
@given(ROWS)
def test_the_keys_of_a_multigraph_are_no_weights(rows):
    graph = networkx.MultiGraph([row[:2] for row in rows])
    expected = edges_of(tk.Graph(graph))
    for view in (graph.edges, graph.edges(range(5), keys=True), graph.edges(keys=True, data=True)):
        assert edges_of(tk.Graph(view, duplicates="sum")) == expected
    with pytest.warns(tk.InputWarning, match='keys.*weight=False, duplicates="sum"'):
        tk.Graph(list(graph.edges), duplicates="max")
    assert edges_of(tk.Graph(list(graph.edges), weight=False, duplicates="sum")) == expected
    assert not told(lambda: tk.Graph([*rows, (5, 6, 0)], duplicates="max"))[1]


DOORS = {
    "list": tk.Graph,
    "array": lambda rows, **options: tk.Graph(np.array(rows), **options),
    "JSON": lambda rows, **options: tk.read_graph(io.StringIO(json.dumps(rows)), **options),
}


@pytest.mark.parametrize("door", DOORS)
def test_plain_rows_warn_where_a_file_would_be_read_otherwise(door):
    rng = random.Random(1)
    pairs = [rng.sample(range(1, 30), 2) for _ in range(60)]
    contacts = [(31220 + 20 * at, *pair) for at, pair in enumerate(pairs)]
    for rows, cause in [(contacts, "last two"), ([(0, 1, 0), (1, 2, 0), (0, 1, 1)], "keys")]:
        assert cause in told(lambda rows=rows: DOORS[door](rows))[1]
        assert not told(lambda rows=rows: DOORS[door](rows, weight=True))[1]
    star = [(0, leaf, rng.randint(1, 5)) for leaf in range(1, 30)]
    ratings = [(user, 100 + film, rng.randint(1, 5)) for user, film in sorted(pairs)]
    for rows in (star, ratings, [(*pair, 1) for pair in pairs], [(at, at + 50, at + 1) for at in range(30)]):
        assert not told(lambda rows=rows: DOORS[door](rows, duplicates="max"))[1]


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [([(1, "2"), (2, "x")], "2 and '2'"), ([("a", "b "), ("b", "c")], "different labels")],
)
def test_labels_that_look_like_one_are_not_two_in_silence(pairs, cause):
    for source in (pairs, networkx.Graph(pairs), igraph.Graph.TupleList(pairs)):
        assert cause in told(lambda source=source: tk.Graph(source))[1]
    assert cause in told(lambda: tk.max_flow([(*pair, 1) for pair in pairs], *pairs[0]))[1]


def test_a_header_among_pairs_is_pointed_out():
    assert "header" in told(lambda: tk.Graph([("source", "target"), ("a", "b")]))[1]
    assert not told(lambda: tk.Graph([("source", "target"), ("a", "target")]))[1]


@settings(max_examples=30)
@given(ROWS, st.booleans())
def test_every_library_gives_the_same_flow(rows, directed):
    expected = as_igraph(rows, directed).maxflow_value(0, 4, "weight")
    for make in MAKERS:
        assert tk.max_flow(make(rows, directed), 0, 4).value == expected


def test_networkit_keeps_its_numbers_when_a_vertex_is_removed():
    source = as_networkit([(0, 1, 1), (4, 2, 0.1)])
    source.removeNode(1)
    graph = tk.Graph(source)
    assert (graph.vertices, edges_of(graph)) == ((0, 2, 3, 4), {frozenset({2, 4}): Fraction(1, 10)})
    assert not tk.Graph(type(source)(source, weighted=False, directed=False)).is_weighted


def test_labels_that_two_sides_would_confuse_are_refused():
    with pytest.raises(tk.InputError, match="both written 1"):
        tk.Graph(networkx.DiGraph([(1, "x"), ("1", "y")]), bipartite=True)


def test_a_refusal_names_the_library():
    foreign = type("Graph", (), {"__module__": "graph_tool"})()
    for call in (tk.Graph, tk.SetSystem, tk.max_flow):
        with pytest.raises(tk.InputError, match=r"not graph_tool\.Graph"):
            call(foreign)
    with pytest.raises(tk.InputError, match="pass the graph itself"):
        tk.Graph(networkx.Graph([("ab", "cd")]).adj)
