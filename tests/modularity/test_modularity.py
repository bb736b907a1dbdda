import dataclasses
import json
import pickle
import sys
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import tightknit as tk
from corpus import answers
from hypothesis import given, settings, strategies as st
from oracles import modularity as oracle

METHODS = ["auto", "packing", "row_generation"]
PATH = [("a", "b"), ("b", "c"), ("c", "d")]
WEIGHTS = [
    st.just(1),
    st.integers(1, 9),
    st.fractions(Fraction(1, 9), 9, max_denominator=9),
    st.integers(1, 10**30),
    st.sampled_from([Fraction(1, 10**40), 1, 3, 10**400]),
]
resolutions = st.just(1) | st.fractions(Fraction(1, 2), 4, max_denominator=6)


@st.composite
def small_graphs(draw, weights=WEIGHTS):
    n = draw(st.integers(1, 8))
    has_loops = n == 1 or draw(st.booleans())
    pairs = [(u, v) for v in range(n) for u in range(v + has_loops)]
    least = draw(st.integers(1, (len(pairs) + 1) // 2))
    chosen = draw(st.permutations(pairs))[: least + draw(st.integers(0, 4))]
    weight = draw(st.sampled_from(weights))
    return n, [(u, v, draw(weight)) for u, v in chosen]


def build(n, edges):
    return tk.Graph(edges, vertices=range(n), self_loops="keep")


def unweighted(graph):
    return tk.Graph(graph.edges())


@settings(max_examples=30)
@given(small_graphs(), resolutions, st.data())
def test_modularity_follows_its_definition(case, resolution, data):
    n, edges = case
    group_of = data.draw(st.lists(st.integers(0, n), min_size=n, max_size=n))
    groups = [[v for v in range(n) if group_of[v] == group] for group in range(n + 1)]
    expected = oracle.modularity(n, edges, groups, resolution)
    assert tk.modularity(build(n, edges), groups, resolution=resolution) == expected
    assert tk.modularity(build(n, edges), dict(enumerate(group_of)), resolution=resolution) == expected


@pytest.mark.parametrize("resolution", [0.5, 1, 2.25])
def test_modularity_agrees_with_networkx(resolution):
    graph = nx.les_miserables_graph()
    graph.add_edge("Javert", "Javert", weight=2.5)
    groups = nx.community.louvain_communities(graph, seed=1)
    value = tk.modularity(tk.Graph(graph, self_loops="keep"), groups, resolution=resolution)
    assert float(value) == pytest.approx(nx.community.modularity(graph, groups, resolution=resolution))


@pytest.mark.parametrize("named", [False, True])
def test_the_clusterings_of_igraph(named):
    graph = igraph.Graph.Famous("Zachary")
    if named:
        graph.vs["name"] = list(range(33, -1, -1))
    dendrogram = graph.community_fastgreedy()
    expected = pytest.approx(dendrogram.as_clustering().modularity)
    assert float(tk.modularity(graph, dendrogram.as_clustering())) == expected
    assert float(tk.modularity(graph, dendrogram)) == expected


def test_other_forms_of_a_partition():
    left, right = {"a", "b"}, {"c", "d"}
    forms = [
        (iter(group) for group in (left, right)),
        np.array([["a", "b"], ["c", "d"]]),
        pd.Series([7, 7, 3, 3], index=list("abcd")),
        {"a": left, "b": left, "c": right, "d": right},
        tk.communities(PATH),
    ]
    assert [tk.modularity(PATH, form) for form in forms] == [Fraction(1, 6)] * len(forms)


@settings(max_examples=120)
@given(small_graphs(), resolutions)
def test_the_best_of_all_partitions_lies_between_partition_and_bound(case, resolution):
    n, edges = case
    found = tk.communities(build(n, edges), resolution=resolution, time_limit=None, threads=1)
    assert found.modularity == oracle.modularity(n, edges, found.communities, resolution)
    assert found.modularity <= oracle.best_modularity(n, edges, resolution) <= found.upper_bound
    assert found.gap < 0.02
    found.verify()


@settings(max_examples=40)
@given(small_graphs(WEIGHTS[:4]), resolutions)
def test_both_methods_give_the_triangle_lp(case, resolution):
    n, edges = case
    best, relaxed = oracle.best_modularity(n, edges, resolution), oracle.triangle_lp(n, edges, resolution)
    for method in METHODS:
        bound = tk.modularity_bound(build(n, edges), method=method, resolution=resolution, threads=1)
        assert bound.converged
        assert best <= bound.upper_bound <= relaxed + 1e-7
        assert method == "auto" or bound.upper_bound >= relaxed - 1e-7
        bound.verify()


LEAVES_THAT_STAY_APART = [
    ([(0, 1, 1), (0, 2, 1), (0, 3, 1)], Fraction(3, 2)),
    ([(0, 1, 2), (0, 2, 2), (1, 1, 1), (2, 2, 1)], 1),
]


@pytest.mark.parametrize(("edges", "resolution"), LEAVES_THAT_STAY_APART, ids=["resolution", "loops"])
def test_a_leaf_that_is_better_alone_is_not_contracted(edges, resolution):
    n = 1 + max(v for _, v, _ in edges)
    best = oracle.best_modularity(n, edges, resolution)
    assert best > oracle.modularity(n, edges, [range(n)], resolution)
    found = tk.communities(build(n, edges), resolution=resolution)
    assert found.modularity == best <= found.upper_bound
    with pytest.raises(tk.VerificationError, match="1 may not be contracted into 0"):
        tampered(found, hosts=np.zeros(n, np.uint32)).verify()


def rows_named(*names):
    return answers("modularity", lambda row: row["input"].removeprefix("community/")[:-4] in names)


@pytest.mark.parametrize(
    "row", rows_named("karate", "dolphins", "lesmis", "polbooks", "football", "netscience")
)
def test_known_optima_are_proved(row, corpus):
    found = tk.communities(corpus / "data" / row["input"], time_limit=None)
    assert found.optimal
    assert found.modularity == found.upper_bound == Fraction(row["best_partition"])
    found.verify()


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("row", rows_named("karate", "dolphins", "lesmis", "polbooks", "football"))
def test_known_values_of_the_lp(row, method, corpus):
    bound = tk.modularity_bound(corpus / "data" / row["input"], method=method, time_limit=None)
    assert bound.converged
    assert float(row["lp_at_least"]) - 1e-8 <= bound.upper_bound <= float(row["lp_at_most"]) + 1e-7
    assert method == "packing" or (0 < bound.row_share < 0.5 and 0 < bound.variable_share < 1)
    bound.verify()


@pytest.mark.parametrize("row", answers("modularity"))
def test_a_bound_that_is_cut_short_is_true(row, corpus):
    graph = tk.read_graph(corpus / "data" / row["input"])
    for method in METHODS:
        bound = tk.modularity_bound(graph, method=method, time_limit=0.04)
        assert Fraction(row["best_partition"]) <= bound.upper_bound < 1
        bound.verify()


def test_with_no_time_there_is_still_a_partition_and_a_bound():
    found = tk.communities(tk.examples.karate(), time_limit=0)
    assert 0.3 < found.modularity <= Fraction(1277, 3042) < found.upper_bound
    assert not found.optimal
    found.verify()
    assert not any(
        tk.modularity_bound(PATH * 2 + [("d", "e"), ("e", "a")], method=m, time_limit=0).converged
        for m in METHODS
    )


def test_weights_too_fine_for_floats_still_give_an_exact_proof():
    graph, rng = tk.examples.karate(), np.random.default_rng(0)
    found = tk.communities(tk.Graph(graph.edges(), weight=1 + rng.random(graph.num_edges)), time_limit=None)
    assert found.optimal
    found.verify()


def test_a_seed_gives_one_result_on_any_number_of_threads():
    graph = nx.disjoint_union(nx.connected_caveman_graph(60, 5), nx.gnm_random_graph(30, 70, seed=1))
    results = [tk.communities(graph, seed=5, time_limit=None, threads=threads) for threads in (1, 3)]
    assert results[0].to_dict() == results[1].to_dict()


def test_communities_are_connected_and_largest_first():
    graph = nx.powerlaw_cluster_graph(2000, 2, 0.3, seed=1)
    graph.add_node("alone")
    found = tk.communities(graph, time_limit=0.1)
    assert all(nx.is_connected(graph.subgraph(group)) for group in found.communities)
    assert sorted(found.communities, key=len, reverse=True) == list(found.communities)
    assert found.communities[-1] == ("alone",)


@pytest.mark.parametrize("method", METHODS)
def test_an_exception_from_progress_stops_the_work(method):
    def interrupt(progress):
        raise KeyboardInterrupt

    graph = nx.gnm_random_graph(2000, 10000, seed=1)
    with pytest.raises(KeyboardInterrupt):
        tk.modularity_bound(graph, method=method, time_limit=None, progress=interrupt)


def test_a_result_can_be_pickled_exported_and_followed():
    found = pickle.loads(pickle.dumps(tk.communities(tk.examples.les_miserables())))
    found.verify()
    data = json.loads(json.dumps(found.to_dict()))
    assert Fraction(data["upper_bound"]) - Fraction(data["modularity"]) == Fraction(data["gap"])
    assert sorted(found.to_frame()["vertex"]) == sorted(tk.examples.les_miserables().vertices)
    seconds, best, bound = map(np.array, zip(*found._history, strict=True))
    assert min(np.diff(seconds).min(), np.diff(best).min(), -np.diff(bound).max()) > -1e-9
    assert (best[-1], bound[-1]) == (float(found.modularity), float(found.upper_bound))


def tampered(result, **arrays):
    return dataclasses.replace(result, _certificate=result._certificate._replace(**arrays))


@pytest.fixture(scope="module")
def proved():
    found = tk.communities(unweighted(tk.examples.les_miserables()), time_limit=None)
    assert found.optimal
    assert len(found._certificate.star_amounts) > 0
    return found


CHANGES = {
    "zeroed": np.zeros_like,
    "doubled": lambda array: array * 2,
    "reversed": lambda array: array[::-1],
    "shortened": lambda array: array[:-1],
    "saturated": lambda array: ~np.zeros_like(array),
    "signed": lambda array: array.astype(np.int64),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize(
    "name",
    ["hosts", "tree_sizes", "path_parents", "path_ends", "path_amounts", "star_members", "star_amounts"],
)
def test_a_tampered_certificate_is_refused(proved, name, change):
    array = getattr(proved._certificate, name)
    changed = CHANGES[change](array)
    if np.array_equal(changed, array):
        changed = changed[1:]
    with pytest.raises(tk.VerificationError):
        tampered(proved, **{name: changed}).verify()


@settings(max_examples=80)
@given(small_graphs(WEIGHTS[:2]), resolutions, st.data())
def test_no_certificate_proves_a_false_bound(case, resolution, data):
    n, edges = case
    bound = tk.modularity_bound(build(n, edges), resolution=resolution, threads=1)
    arrays = {name: array.copy() for name, array in bound._certificate._asdict().items() if len(array)}
    for name in data.draw(st.lists(st.sampled_from(sorted(arrays)), max_size=3)):
        values = st.integers(0, 2**58 if name.endswith("amounts") else n - 1)
        arrays[name][data.draw(st.integers(0, len(arrays[name]) - 1))] = data.draw(values)
    false = oracle.best_modularity(n, edges, resolution) - Fraction(1, 10**40)
    with pytest.raises(tk.VerificationError):
        dataclasses.replace(tampered(bound, **arrays), upper_bound=false).verify()


def test_tampered_claims_are_refused(proved):
    tiny, (first, second, *rest) = Fraction(1, 10**30), proved.communities
    claims = {
        "modularity stated": {"communities": (first + second, *rest)},
        "misses": {"communities": (first, *rest)},
        "does not prove": {"upper_bound": proved.upper_bound - tiny},
        "the gap is not": {"gap": tiny},
        "optimal is True": {"upper_bound": proved.upper_bound + tiny, "gap": tiny},
    }
    for words, claim in claims.items():
        with pytest.raises(tk.VerificationError, match=words):
            dataclasses.replace(proved, **claim).verify()


CALLS = [tk.communities, tk.modularity_bound, lambda graph, **options: tk.modularity(graph, [], **options)]


@pytest.mark.parametrize("call", CALLS)
def test_bad_graphs_and_resolutions(call):
    with pytest.raises(tk.InputError, match="no edge"):
        call(tk.Graph([], vertices=["a", "b"]))
    for resolution in (0, -1, float("nan"), float("inf"), "1", None):
        with pytest.raises(tk.InputError, match="resolution"):
            call(PATH, resolution=resolution)


@pytest.mark.parametrize(
    ("partition", "words"),
    [
        ([["a", "b"], ["c"]], "misses 1 vertex: 'd'"),
        ([["a", "b"], ["b", "c", "d"]], "repeats 1 vertex: 'b'"),
        ([["a", "a", "b"], ["c", "d"]], "repeats 1 vertex: 'a'"),
        ([["a", "b"], ["c", "d", "e"]], "'e' is not a vertex"),
        ({"a": 0, "b": 0, "c": 1, "d": None}, "'d' no group"),
        ({0: ["a", "b"], 1: ["c", "d"]}, r"values\(\)"),
        ([0, 0, 1, 1], r"dict\(zip"),
        (None, "got NoneType"),
    ],
)
def test_bad_partitions(partition, words):
    with pytest.raises(tk.InputError, match=words):
        tk.modularity(PATH, partition)


def test_bad_options(monkeypatch):
    with pytest.raises(tk.InputError, match="method must be one of"):
        tk.modularity_bound(PATH, method="simplex")
    with pytest.raises(tk.InputError, match="time_limit"):
        tk.modularity_bound(PATH, time_limit=-1)
    with pytest.raises(tk.InputError, match="seed"):
        tk.communities(PATH, seed=0.5)
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(ImportError, match=r"tightknit\[lp\]"):
        tk.modularity_bound(PATH, method="row_generation")
