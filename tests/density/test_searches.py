"""The three parametric searches against brute force."""

import random
from fractions import Fraction
from itertools import combinations

import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.numbers import KINDS
from tightknit import _core
from tightknit._base.control import running

METHODS = ["approximate_binary", "binary", "newton"]


def largest_densest(sets, weights, costs):
    def density(chosen):
        mass = sum(weight for members, weight in zip(sets, weights, strict=True) if members <= set(chosen))
        return Fraction(mass) / sum(costs[v] for v in chosen)

    subsets = [chosen for count in range(len(costs), 0, -1) for chosen in combinations(costs, count)]
    best = max(subsets, key=density)
    return set(best), density(best)


def work(data, method):
    with running() as control:
        return _core.search_densest(data._native, method, control)[3:]


def random_system(seed, vertices=300, sets=900):
    draw = random.Random(seed)
    popular = [int(vertices * draw.random() ** 2) for _ in range(5 * vertices)]
    return tk.SetSystem([draw.sample(popular, draw.randint(2, 4)) for _ in range(sets)])


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=40)
@given(data=st.data())
def test_every_search_finds_the_largest_densest_set(kind, data):
    count = data.draw(st.integers(1, 7))
    sets = data.draw(st.lists(st.sets(st.integers(0, count - 1), min_size=1, max_size=4), max_size=12))
    weights = [data.draw(KINDS[kind]) for _ in sets]
    prices = data.draw(st.sampled_from([st.just(1), KINDS[kind]]))
    costs = {v: data.draw(prices) for v in range(count)}
    system = tk.SetSystem(sets, weight=weights, cost=costs, vertices=range(count))
    expected = largest_densest(sets, weights, costs)
    for method in METHODS:
        found = tk.densest(system, method=method)
        assert (set(found), found.density) == expected


@pytest.mark.parametrize("method", METHODS)
def test_densities_closer_than_one_over_n_squared_are_told_apart(method):
    graph = tk.Graph(
        [("a", "b", 10**6), ("c", "d", 10**6 + 1)], cost={"a": 1, "b": 10**6, "c": 1, "d": 10**6 + 1}
    )
    assert tk.densest(graph, method=method).vertices == ("c", "d")


@pytest.mark.parametrize("method", METHODS)
def test_no_vertices_and_no_edges(method):
    assert tk.densest(tk.Graph([]), method=method).vertices == ()
    assert tk.densest(tk.Graph([], vertices=["a", "b"]), method=method).vertices == ("a", "b")


@pytest.mark.parametrize("seed", range(8))
def test_the_searches_agree_with_auto_on_larger_systems(seed):
    system = random_system(seed)
    expected = tk.densest(system)
    for method in METHODS:
        found = tk.densest(system, method=method)
        assert (found.vertices, found.density) == (expected.vertices, expected.density)
        found.verify()


def test_each_search_does_its_own_work():
    system = random_system(0)
    approximate, binary, newton = (work(system, method) for method in METHODS)
    assert len({approximate, binary, newton}) == 3
    assert newton[0] < binary[0]
    assert approximate[1] < binary[1]
