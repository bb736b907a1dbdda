import dataclasses
import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import tightknit as tk
from corpus import answers
from hypothesis import assume, given, settings, strategies as st
from oracles import polish as oracle

CYCLES = [
    ("jaccard", "2/5", 2, "03 04 06 13 15 16 24 25 26"),
    ("jaccard", "1/3", 3, "03 04 05 07 14 15 16 17 25 26 27 36 37 46"),
    ("common", 3, 3, " ".join(f"{i}{(i + step) % 9}" for i in range(9) for step in (1, 3))),
]


def edge_set(graph):
    return set(map(frozenset, graph.edges()))


def graph_of(network):
    return tk.Graph(list(network.edges), vertices=list(network))


def star(leaves):
    return tk.Graph(np.column_stack([np.full(leaves, -7), np.arange(leaves)]))


@st.composite
def networks(draw):
    """Random graphs, some with a second component, a hub's leaves and twins."""
    rng = draw(st.randoms(use_true_random=True))
    parts = [nx.gnp_random_graph(rng.randint(0, 11), rng.random(), rng) for _ in range(rng.randint(1, 2))]
    network = nx.disjoint_union_all(parts)
    for _ in range(rng.choice([0, 0, 3, 10]) if network else 0):
        hubs = rng.sample(range(min(3, len(network))), 1) + rng.sample(list(network), rng.randint(0, 1))
        network.add_edges_from([(len(network), hub) for hub in hubs])
    for _ in range(rng.choice([0, 0, 4]) if network else 0):
        original = rng.randrange(len(network))
        network.add_edges_from([(len(network), other) for other in [original, *network[original]]])
    return network


# Small fractions tie with the measures of small sets, and a hair to either side must not.
hairs = st.sampled_from([0, 0, 0, Fraction(1, 10**30), Fraction(-1, 10**30)])
ratios = st.builds(
    lambda p, q, hair: Fraction(min(p, q), q) + hair, st.integers(1, 5), st.integers(1, 9), hairs
)
rules = st.one_of(
    st.tuples(st.sampled_from(["jaccard", "cosine", "overlap"]), ratios.filter(lambda ratio: ratio <= 1)),
    st.tuples(st.just("common"), st.integers(1, 7)),
)


@given(networks(), rules, st.sampled_from([0, 1, 2, 3, 100, 100]), st.integers(1, 4))
@settings(max_examples=250)
def test_every_round_agrees_with_the_definition(network, rule, max_rounds, min_size):
    measure, threshold = rule
    graphs, outcome, period = oracle.polish(list(network), network.edges, measure, threshold, max_rounds)
    clusters = tk.micro_clusters(
        graph_of(network), measure=measure, threshold=threshold, max_rounds=max_rounds, min_size=min_size
    )
    polished = clusters.polished
    assert polished.edge_counts == tuple(map(len, graphs))
    assert (polished.outcome, polished.period) == (outcome, period)
    assert polished.rounds == len(graphs) - (outcome == "fixed_point")
    assert polished.graph.vertices == tuple(network)
    last = nx.empty_graph(network)
    last.add_edges_from(graphs[-1] if graphs else network.edges)
    assert edge_set(polished.graph) == set(map(frozenset, last.edges))
    cliques = [tuple(sorted(each)) for each in nx.find_cliques(last) if len(each) >= min_size]
    assert list(clusters) == sorted(cliques, key=lambda each: (-len(each), each))
    clusters.verify()


@given(st.randoms(use_true_random=True), rules)
@settings(max_examples=40)
def test_large_overlapping_groups_agree_with_the_plain_rounds(rng, rule):
    """Large enough for several pages of rows, packed neighbourhoods and skipped hubs."""
    size = rng.choice([90, 300, 700])
    edges = [(rng.randrange(size), int(size * rng.random() ** 4)) for _ in range(size)]
    for _ in range(size // 30):
        group, share = rng.sample(range(size), rng.choice([4, 12, 45, 80])), rng.uniform(0.5, 1)
        edges += [pair for pair in combinations(group, 2) if rng.random() < share]
    measure, threshold = rule
    threshold *= 8 if measure == "common" else 1
    tk.polish(edges, measure=measure, threshold=threshold, max_rounds=8, threads=rng.randint(1, 3)).verify()


@pytest.mark.parametrize(("measure", "threshold", "period", "edges"), CYCLES)
def test_cycles_with_an_unchanged_edge_count(measure, threshold, period, edges):
    edges = [tuple(edge) for edge in edges.split()]
    polished = tk.polish(edges, measure=measure, threshold=threshold)
    assert (polished.outcome, polished.period, polished.rounds) == ("cycle", period, period)
    assert polished.edge_counts == (len(edges),) * period
    assert edge_set(polished.graph) == set(map(frozenset, edges))
    polished.verify()
    assert tk.polish(edges, measure=measure, threshold=threshold, max_rounds=period).outcome == "cycle"
    assert (
        tk.polish(edges, measure=measure, threshold=threshold, max_rounds=period - 1).outcome == "max_rounds"
    )


@pytest.mark.parametrize(("measure", "threshold", "period", "edges"), CYCLES)
def test_a_cycle_is_found_beside_parts_that_settle_later(measure, threshold, period, edges):
    network = nx.disjoint_union(nx.Graph(map(tuple, edges.split())), nx.karate_club_graph())
    graphs, outcome, _ = oracle.polish(list(network), network.edges, measure, threshold, 100)
    polished = tk.polish(graph_of(network), measure=measure, threshold=threshold)
    assert (polished.outcome, polished.period, polished.rounds) == (outcome, period, len(graphs))
    assert edge_set(polished.graph) == graphs[-1]


@given(st.integers(2, 12), st.integers(1, 8), st.randoms(use_true_random=True))
def test_property_1_a_set_of_high_least_degree_becomes_a_clique(size, k, rng):
    assume(k <= size - 2)
    network = nx.complete_graph(size)
    for u, v in rng.sample(list(network.edges), network.number_of_edges()):
        if 2 * (min(network.degree[u], network.degree[v]) - 1) >= size + k:
            network.remove_edge(u, v)
    network.add_edges_from((rng.randrange(size + 5), size + rng.randrange(5)) for _ in range(10))
    polished = tk.polish(graph_of(network), measure="common", threshold=k, max_rounds=1)
    assert set(map(frozenset, combinations(range(size), 2))) <= edge_set(polished.graph)


@given(networks(), st.integers(2, 6))
def test_theorem_1_any_k_vertices_lie_in_one_maximal_clique_at_most(network, k):
    clusters = tk.micro_clusters(graph_of(network), measure="common", threshold=k, min_size=1)
    assume(clusters.polished.outcome == "fixed_point")
    assert all(len(set(one) & set(other)) < k for one, other in combinations(clusters, 2))
    assert len(clusters) <= math.comb(len(network), k) + len(network) ** k


read = cache(tk.read_graph)


@pytest.mark.parametrize("row", answers("polish"))
def test_corpus_rows(row, corpus):
    graph = read(corpus / "data" / row["input"])
    clusters = tk.micro_clusters(graph, measure=row["measure"], threshold=row["threshold"], min_size=2)
    polished = clusters.polished
    assert polished.outcome == "fixed_point"
    found = polished.edge_counts[0], polished.rounds, polished.graph.num_edges, len(clusters)
    assert found == tuple(int(row[name]) for name in ("edges_after_one", "rounds", "final_edges", "cliques"))
    assert (len(clusters[0]) if clusters else 0) == int(row["largest"])


def test_planted_clusters_are_recovered_on_any_number_of_threads(corpus):
    graph = read(corpus / "data/graphs/planted.txt.gz")
    lines = (corpus / "data/graphs/planted.truth.txt").read_text().splitlines()
    clusters = tk.micro_clusters(graph, measure="common", threshold=6, min_size=5, threads=3)
    assert oracle.best_match_f1(clusters, [map(int, line.split()) for line in lines]) >= 0.99
    assert list(tk.micro_clusters(graph, measure="common", threshold=6, min_size=5, threads=1)) == list(
        clusters
    )
    clusters.verify()


@pytest.mark.parametrize(
    ("measure", "threshold", "edges"),
    [
        ("jaccard", 0.5, 0),
        ("jaccard", 0.34, 0),
        ("cosine", 0.6, 0),
        ("common", 2, 200_000),
        ("overlap", 1, 200_000),
    ],
)
def test_a_star_is_not_tried_pair_by_pair(measure, threshold, edges):
    polished = tk.polish(star(200_000), measure=measure, threshold=threshold)
    assert (polished.outcome, polished.graph.num_edges) == ("fixed_point", edges)
    polished.verify()


def test_an_explosion_names_its_round_measure_hub_and_remedy():
    message = (
        r"round 1 .* jaccard 1/4 .* 100,?000 edges.* -7, with 200,?000 neighbours.*threshold=.*max_edges="
    )
    with pytest.raises(tk.LimitError, match=message):
        tk.polish(star(200_000), threshold=0.25, max_edges=100_000)


@given(networks(), rules)
@settings(max_examples=60)
def test_the_limit_on_edges_is_exact(network, rule):
    options = {"measure": rule[0], "threshold": rule[1]}
    counts = tk.polish(graph_of(network), **options).edge_counts
    assume(max(counts) > 0)
    assert tk.polish(graph_of(network), max_edges=max(counts), **options).edge_counts == counts
    with pytest.raises(tk.LimitError, match=f"round {counts.index(max(counts)) + 1} "):
        tk.polish(graph_of(network), max_edges=max(counts) - 1, **options)


def test_too_many_clusters(monkeypatch):
    monkeypatch.setattr("tightknit._polish.solve.MAX_MEMBERS", 1000)
    edges = [(u, v) for u, v in combinations(range(90), 2) if u // 3 != v // 3]
    with pytest.raises(tk.LimitError, match="min_size="):
        tk.micro_clusters(edges, threshold=1, max_rounds=0)


weights = st.sampled_from([1, 1, 2, 7, Fraction(1, 3), Decimal("0.1"), 2**32 - 1, 2**62, 10**40])


@given(
    st.lists(st.tuples(st.sets(st.integers(0, 11), min_size=1), weights), max_size=12), st.booleans(), rules
)
@settings(max_examples=150)
def test_similarity_graph_agrees_with_the_definition(rows, is_weighted, rule):
    sets, weights = [each for each, _ in rows], [weight if is_weighted else 1 for _, weight in rows]
    system = tk.SetSystem(sets, weight=weights if is_weighted else None, vertices=range(13))
    graph = tk.similarity_graph(system, measure=rule[0], threshold=rule[1])
    assert graph.vertices == system.vertices
    assert edge_set(graph) == oracle.similarity(range(13), sets, list(map(Fraction, weights)), *rule)


def test_a_repeated_basket_counts_twice():
    baskets = [["tea", "milk"], ["tea", "milk"], ["tea", "jam"]]
    assert edge_set(tk.similarity_graph(baskets, measure="common", threshold=2)) == {frozenset(baskets[0])}


def test_baskets_in_a_file(tmp_path):
    (tmp_path / "baskets.txt").write_text("tea milk jam\ntea milk\nbread jam\n")
    assert list(tk.similarity_graph(tmp_path / "baskets.txt", threshold=1).edges()) == [("tea", "milk")]


def test_one_huge_basket():
    baskets = [range(100_000), *([item] for item in range(100_000))]
    assert tk.similarity_graph(baskets, threshold=0.5).num_edges == 0
    with pytest.raises(tk.LimitError, match=r"jaccard 1/3 .* 100,?000 members.*max_edges="):
        tk.similarity_graph(baskets, threshold="1/3", max_edges=1000)


@pytest.mark.parametrize("threshold", [0.3, "0.3", "3/10", " 3 / 10 ", Decimal("0.30"), np.float32(0.3)])
def test_a_threshold_is_the_number_as_written(threshold):
    assert tk.polish([(1, 2)], threshold=threshold).threshold == Fraction(3, 10)


@pytest.mark.parametrize("call", [tk.polish, tk.micro_clusters, tk.similarity_graph])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "dice", "threshold": 1}, "'jaccard', 'cosine', 'overlap', 'common'"),
        *(
            ({"threshold": bad}, "above 0 and at most 1")
            for bad in (0, -0.5, 1.01, math.nan, math.inf, None, True, "x", "1/0", "1e999999999", 1j)
        ),
        ({"threshold": 6}, 'measure="common"'),
        *(({"measure": "common", "threshold": bad}, "whole number from 1") for bad in (0, -1, 2.5, "1/2")),
        ({"threshold": 1, "max_edges": -1}, "max_edges"),
    ],
)
def test_bad_options(call, options, message):
    with pytest.raises(tk.InputError, match=message):
        call([(1, 2)], **options)


def test_huge_options_are_harmless():
    polished = tk.polish([(1, 2)], measure="common", threshold=10**5000, max_rounds=10**30, max_edges=10**30)
    assert polished.edge_counts == (0, 0)
    polished.verify()


@pytest.fixture(scope="module")
def clusters():
    return tk.micro_clusters(tk.examples.les_miserables(), threshold=0.5)


def test_clusters_are_a_sequence_of_tuples(clusters):
    listed = list(clusters)
    assert [clusters[index] for index in range(-len(listed), len(listed))] == listed * 2
    assert clusters[::-2] == listed[::-2] and listed[1] in clusters and clusters.clusters == tuple(listed)
    with pytest.raises(IndexError):
        clusters[len(listed)]


def test_results_export_and_pickle(clusters):
    for result in clusters, clusters.polished:
        as_dict = json.loads(json.dumps(result.to_dict()))
        assert all(hasattr(result, name) for name in as_dict)
        copy = pickle.loads(pickle.dumps(result))
        copy.verify()
        assert copy.to_dict() == as_dict and len(repr(copy)) < 100 and "<table>" in copy._repr_html_()
    frame = clusters.to_frame()
    assert [tuple(rows["vertex"]) for _, rows in frame.groupby("cluster")] == list(clusters)
    assert list(clusters.polished.to_frame().itertuples(False, None)) == list(clusters.polished.graph.edges())


def test_verify_rejects_a_wrong_polishing(clusters):
    polished = clusters.polished
    edges, vertices, counts = list(polished.graph.edges()), polished.graph.vertices, polished.edge_counts
    unjoined = next(pair for pair in combinations(vertices, 2) if pair not in edges)
    forgeries = [
        ({"graph": tk.Graph([unjoined, *edges[1:]], vertices=vertices)}, "other neighbours"),
        ({"graph": tk.Graph([], vertices=vertices)}, "other neighbours"),
        ({"graph": tk.Graph(edges)}, "input's vertices"),
        ({"threshold": Fraction(2, 5)}, "round 1 gives"),
        ({"edge_counts": (counts[0] + 1, *counts[1:])}, "round 1 gives"),
        ({"rounds": polished.rounds + 1}, "do not fit"),
        ({"outcome": "max_rounds", "rounds": len(counts)}, "repeats with period 1"),
        ({"outcome": "cycle", "period": 2, "rounds": len(counts)}, "repeats with period 1"),
        ({"edge_counts": counts[:-1], "rounds": polished.rounds - 1}, "no fixed point"),
        ({"period": 2}, "cannot have"),
    ]
    for changes, message in forgeries:
        with pytest.raises(tk.VerificationError, match=message):
            dataclasses.replace(polished, **changes).verify()


def test_verify_rejects_wrong_clusters(clusters):
    lists = [clusters.polished.graph._labels.ids(cluster).tolist() for cluster in clusters]
    outsider = next(vertex for vertex in range(77) if vertex not in lists[0])
    forgeries = [
        ([sorted([*lists[0], outsider]), *lists[1:]], "no clique"),
        ([lists[0][1:], *lists[1:]], "not maximal"),
        ([lists[0], *lists], "repeated"),
        (lists[::-1], "out of order"),
        (lists[1:], f"for {len(lists)} maximal cliques"),
        ([*lists, lists[-1][:2]], "fewer than 3"),
        ([[1, 2, 77]], "not a set of vertices"),
    ]
    for forged, message in forgeries:
        starts = np.cumsum([0, *map(len, forged)]).astype(np.uint32)
        members = np.concatenate(forged).astype(np.uint32)
        with pytest.raises(tk.VerificationError, match=message):
            dataclasses.replace(clusters, _starts=starts, _members=members).verify()
