"""`densest_of_size` against every subset, and its check against tampering."""

import pickle
import random
from itertools import combinations

import numpy as np
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles import groups as oracle
from oracles.density import mass_of

from .cases import NUMBERS, graph_of, graphs, patchy

KARATE = tk.examples.karate()


def compare(count, edges, weights, size, connected):
    graph, most = graph_of(count, edges, weights), oracle.most_mass(count, edges, weights, size, connected)
    if most is None:
        with pytest.raises(tk.InputError, match=f"no connected set has {size} vertices: pass size="):
            tk.densest_of_size(graph, size, connected=True)
        return
    for limit in (None, 0):
        found = tk.densest_of_size(graph, size, connected=connected, time_limit=limit, threads=1)
        assert len(set(found)) == found.size == size
        assert mass_of(set(found), edges, weights) == found.mass <= most <= found.upper_bound
        assert found.connected == (len(oracle.components(found, edges)) == 1) >= connected
        assert found.optimal == (found.mass == found.upper_bound) >= (limit is None)
        found.verify(threads=1)


@pytest.mark.parametrize("kind", NUMBERS)
@settings(max_examples=30)
@given(data=st.data(), connected=st.booleans())
def test_the_best_set_of_a_size(kind, data, connected):
    count, edges, weights = data.draw(graphs(NUMBERS[kind], most=9))
    compare(count, edges, weights, data.draw(st.integers(1, count)), connected)


@pytest.mark.parametrize("seed", range(8))
def test_graphs_that_need_branching(seed):
    draw = random.Random(seed)
    edges = draw.sample(list(combinations(range(13), 2)), draw.randint(14, 40))
    compare(13, edges, [draw.randint(1, 1 + seed) for _ in edges], 4 + seed % 4, seed % 3 == 0)


def test_a_connected_set_pays_for_its_bridge():
    edges = [*combinations(range(4), 2), *combinations(range(4, 8), 2), (3, 8), (8, 9), (9, 4)]
    apart, joined = (tk.densest_of_size(edges, 8, connected=connected) for connected in (False, True))
    assert (apart.mass, apart.connected, joined.mass, joined.connected) == (12, False, 10, True)


def test_the_set_does_not_depend_on_the_threads():
    graph = tk.Graph(patchy(200, 1))
    found = [tk.densest_of_size(graph, 12, time_limit=None, threads=threads) for threads in (1, 2, 5)]
    assert found[0] == found[1] == found[2] == pickle.loads(pickle.dumps(found[0]))


@pytest.fixture(scope="module")
def hard():
    return tk.Graph(np.random.default_rng(1).integers(0, 300, (3000, 2)))


def test_a_set_found_in_time_says_what_is_not_proved(hard):
    found = tk.densest_of_size(hard, 40, time_limit=0.05)
    found.verify()
    assert not found.optimal
    assert found._proof().unproved == "that it is a best one"
    assert f"of at most {found.upper_bound}" in repr(found)


def test_progress_gives_both_ends_and_can_stop_the_search(hard):
    def stop(report):
        if report.best is not None and report.bound is not None:
            raise StopIteration(report.bound - report.best)

    with pytest.raises(StopIteration) as stopped:
        tk.densest_of_size(hard, 40, time_limit=None, progress=stop)
    assert stopped.value.value > 0


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda found: {"_mass": found.mass + 1}, "another mass"),
        (lambda found: {"_ids": found._ids[1:]}, "7 vertices, not 8"),
        (lambda found: {"_ids": found._ids[[0, *range(7)]]}, "listed twice"),
        (lambda found: {"_connected": False}, "is connected"),
        (lambda found: {"_upper_bound": found.mass - 1}, "upper bound is lower"),
        (lambda found: {"_steps": (True, [], None)}, "upper bound is lower"),
        (lambda found: {"_steps": (True, [(99, 1)], None)}, "for other data"),
    ],
)
def test_a_tampered_set_is_refused(change, complaint):
    found = tk.densest_of_size(KARATE, 8)
    vars(found).update(change(found))
    with pytest.raises(tk.VerificationError, match=complaint):
        found.verify()


def test_a_worse_set_cannot_pass_as_optimal():
    found = tk.densest_of_size(KARATE, 8)
    found._ids, found._mass = np.arange(8, dtype=np.uint32), KARATE.subgraph(range(8)).num_edges
    found.verify()
    found._upper_bound, found._steps = found.mass, (True, [], (0, found.mass))
    assert found.optimal
    with pytest.raises(tk.VerificationError, match="upper bound is lower"):
        found.verify()


def test_a_lowered_bound_is_refused(hard):
    found = tk.densest_of_size(hard, 40, time_limit=0.05)
    found._upper_bound -= 1
    with pytest.raises(tk.VerificationError, match="upper bound is lower"):
        found.verify()


@pytest.mark.parametrize(
    ("graph", "size", "options", "advice"),
    [
        *((KARATE, size, {}, "size must be a whole number from 1") for size in (0, -2, 2.5, "3", True, None)),
        (KARATE, 35, {}, "only 34 vertices: pass size=34 or less"),
        (KARATE, 10**30, {}, "only 34 vertices"),
        (tk.Graph([]), 1, {}, "only 0 vertices"),
        ([(0, 1), (2, 3)], 3, {"connected": True}, "pass size=2 or less, or leave out connected=True"),
        (tk.Graph([(0, 1)], cost={0: 2}), 1, {}, "without cost="),
        (tk.SetSystem([[0, 1]]), 1, {}, "takes a graph"),
        (KARATE, 3, {"time_limit": -1}, "time_limit must be"),
        (KARATE, 3, {"connected": "yes"}, "connected must be True or False"),
    ],
)
def test_bad_input_says_what_to_pass(graph, size, options, advice):
    with pytest.raises(tk.InputError, match=advice):
        tk.densest_of_size(graph, size, **options)
