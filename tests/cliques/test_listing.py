import itertools
import os
import random
import signal
import threading
import time

import networkx as nx
import pytest
import tightknit as tk
from corpus import answers
from hypothesis import given, settings, strategies as st


def graph_of(network):
    return tk.Graph(list(network.edges), vertices=list(network))


def moon_moser(parts):
    """A graph with 3 ** parts maximal cliques."""
    return tk.Graph([(u, v) for u, v in itertools.combinations(range(3 * parts), 2) if u // 3 != v // 3])


def sets_of(system):
    starts, members = system._native.starts().tolist(), system._labels.take(system._native.members())
    return [members[start:end] for start, end in itertools.pairwise(starts)]


networks = st.builds(
    nx.gnp_random_graph, st.integers(0, 18), st.sampled_from([0.1, 0.3, 0.5, 0.7, 0.9]), st.integers(0, 999)
)


@given(networks, st.integers(1, 5))
@settings(max_examples=150)
def test_maximal_cliques_agree_with_networkx(network, min_size):
    expected = sorted(tuple(sorted(each)) for each in nx.find_cliques(network) if len(each) >= min_size)
    assert sorted(tk.maximal_cliques(graph_of(network), min_size=min_size)) == expected
    assert tk.count_maximal_cliques(graph_of(network), min_size=min_size) == len(expected)


@pytest.mark.parametrize("size", [64, 65, 66, 129, 130, 193, 195, 270])
def test_neighbourhoods_on_each_side_of_a_word_boundary(size):
    rng = random.Random(size)
    network = nx.complete_graph(size)
    network.remove_edges_from(rng.sample(list(network.edges), 6))
    network.add_edges_from((size + i, v) for i in range(5) for v in rng.sample(range(size), size // 2))
    expected = sorted(tuple(sorted(each)) for each in nx.find_cliques(network))
    assert sorted(tk.maximal_cliques(graph_of(network))) == expected


@pytest.mark.parametrize("row", answers("cliques"))
def test_corpus_counts(row, corpus):
    graph = tk.read_graph(corpus / "data" / row["input"])
    assert tk.count_maximal_cliques(graph, min_size=2) == int(row["cliques"])
    assert {len(each) for each in tk.maximal_cliques(graph, min_size=int(row["largest"]))} == {
        int(row["largest"])
    }


def test_the_order_does_not_depend_on_threads_even_across_pauses():
    graph = moon_moser(10)
    listed = list(tk.maximal_cliques(graph, threads=1))
    assert len(set(listed)) == len(listed) == 3**10
    assert list(tk.maximal_cliques(graph, threads=3)) == listed


def test_the_first_cliques_of_a_listing_that_could_never_end():
    cliques = tk.maximal_cliques(moon_moser(40))
    assert [len(each) for each in itertools.islice(cliques, 10)] == [40] * 10


@pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="counts threads through /proc")
def test_a_paused_listing_holds_no_threads():
    before = len(os.listdir("/proc/self/task"))
    cliques = tk.maximal_cliques(moon_moser(40), threads=8)
    next(cliques)
    deadline = time.monotonic() + 10
    while len(os.listdir("/proc/self/task")) > before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert len(os.listdir("/proc/self/task")) <= before


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: tk.count_maximal_cliques(graph),
        lambda graph: next(tk.maximal_cliques(graph, min_size=41)),
        lambda graph: tk.clique_system(graph, 41),
    ],
)
def test_ctrl_c_ends_a_search_that_could_never_end(call, ctrl_c):
    graph = moon_moser(40)
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call(graph)


def test_labels_loops_weights_and_lone_vertices():
    edges = [("a", "b", -1), ("b", "b", float("nan")), ("c", "c", 2)]
    assert sorted(tk.maximal_cliques(edges)) == [("a", "b"), ("c",)]
    assert sorted(tk.maximal_cliques(tk.Graph([(1, 1), (1, 2)], self_loops="keep"))) == [(1, 2)]
    assert list(tk.maximal_cliques(edges, min_size=10**30)) == []


@pytest.mark.parametrize("options", [{"min_size": -1}, {"min_size": 2.5}, {"threads": 0}])
def test_bad_options_fail_before_the_first_clique_is_asked_for(options):
    with pytest.raises(tk.InputError, match=next(iter(options))):
        tk.maximal_cliques([(1, 2)], **options)


@given(networks.filter(lambda network: len(network) < 13), st.integers(1, 7))
def test_clique_system_has_each_clique_once(network, k):
    system = tk.clique_system(graph_of(network), k)
    expected = [tuple(sorted(each)) for each in nx.enumerate_all_cliques(network) if len(each) == k]
    assert sorted(sets_of(system)) == sorted(expected)
    assert system.vertices == tuple(network)


@pytest.mark.parametrize(("k", "count"), [(3, 54_740), (68, 2415), (70, 1), (71, 0), (10**30, 0)])
def test_clique_system_on_rows_of_two_words(k, count):
    sets = sets_of(tk.clique_system(list(itertools.combinations(range(70), 2)), k))
    assert len(sets) == len(set(sets)) == count


def test_clique_system_keeps_costs():
    graph = tk.Graph([(1, 2), (2, 3), (1, 3)], cost={1: 2, 2: 3, 3: 5})
    assert tk.clique_system(graph, 3)._native.costs().numerators().tolist() == [2, 3, 5]


@pytest.mark.parametrize(("k", "count"), [(1, 34), (2, 78), (3, 45), (4, 11)])
def test_the_limit_on_cliques_is_exact(k, count):
    assert tk.clique_system(tk.examples.karate(), k, max_cliques=count).num_sets == count
    with pytest.raises(tk.LimitError, match=f"more than {count - 1} cliques of {k} .*max_cliques="):
        tk.clique_system(tk.examples.karate(), k, max_cliques=count - 1)


def test_the_limit_holds_inside_one_root():
    with pytest.raises(tk.LimitError):
        tk.clique_system(moon_moser(40), 20, max_cliques=10_000)


@pytest.mark.parametrize("k", [0, -1, 2.5, True, "3"])
def test_bad_k(k):
    with pytest.raises(tk.InputError, match="k must be a whole number from 1"):
        tk.clique_system([(1, 2)], k)
