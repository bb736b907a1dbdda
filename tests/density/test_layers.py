"""Decompositions and densest sets against their definitions."""

import json
import pickle
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles import density as oracle
from oracles.numbers import KINDS, SMALL


@st.composite
def problems(draw, numbers=SMALL, largest_set=2):
    """Sets, weights and costs, with loops, isolated vertices and ties."""
    count = draw(st.integers(1, 7))
    members = st.frozensets(st.integers(0, count - 1), min_size=1, max_size=largest_set)
    sets = draw(st.lists(members, max_size=14, unique=largest_set == 2))
    weights, costs = (draw(st.sampled_from([st.just(1), numbers])) for _ in range(2))
    return sets, [draw(weights) for _ in sets], {v: draw(costs) for v in range(count)}


def as_graph(sets, weights, costs):
    edges = [(min(ends), max(ends), weight) for ends, weight in zip(sets, weights, strict=True)]
    return tk.Graph(edges, cost=costs, vertices=costs, self_loops="keep")


def as_sets(sets, weights, costs):
    return tk.SetSystem(sets, weight=weights, cost=costs, vertices=costs)


def plain(layers):
    return [(set(layer), layer.mass, layer.size) for layer in layers]


def skewed_sets(seed, vertices, count, largest_set):
    draw = random.Random(seed)
    sizes = (draw.randint(2, largest_set) for _ in range(count))
    return list({frozenset(int(vertices * draw.random() ** 2) for _ in range(size)) for size in sizes})


def ring_with_chord(first, count):
    return [(first + v, first + (v + 1) % count) for v in range(count)] + [(first, first + count // 2)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("build", "largest_set"), [(as_graph, 2), (as_sets, 4)])
@settings(max_examples=50)
@given(data=st.data())
def test_layers_and_densest_set_match_brute_force(build, largest_set, kind, data):
    problem = data.draw(problems(KINDS[kind], largest_set))
    expected, built = oracle.layers(*problem), build(*problem)
    found, best = tk.decompose(built), tk.densest(built)
    assert plain(found) == expected
    assert plain([best]) == expected[:1]
    found.verify()
    best.verify()


@pytest.mark.parametrize("bits", [31, 63, 127])
@pytest.mark.parametrize("offset", [-1, 0, 1])
@pytest.mark.parametrize("bounded", ["one weight", "all weights"])
def test_both_sides_of_each_width(bits, offset, bounded):
    """The width follows from the total cost, here 5, times the largest weight or the total weight."""
    sets = [{0, 1}, {1, 2}, {2, 3}, {3, 4}, {0, 2}]
    most = 2**bits // 5 + offset
    weights = [most, most - 1, most, most - 2, most] if bounded == "one weight" else [most - 10, 1, 2, 3, 4]
    problem = sets, weights, dict.fromkeys(range(5), 1)
    found = tk.decompose(as_graph(*problem))
    assert plain(found) == oracle.layers(*problem)
    found.verify()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("largest_set", [2, 6])
@pytest.mark.parametrize("top", [1, 9, 2**70, 2**1100], ids=["1", "9", "2^70", "2^1100"])
def test_larger_inputs_are_proved_on_any_number_of_threads(seed, largest_set, top):
    """Numbers of very different sizes mislead the floats, and so make work for the repairs."""
    draw = random.Random(seed)
    vertices = 3000 if top < 10 else 200
    sets = skewed_sets(seed, vertices, 4 * vertices, largest_set)
    weights = [draw.randint(1, draw.choice([top, min(top, 5)])) for _ in sets]
    costs = {v: draw.randint(1, top) if seed % 2 else 1 for v in range(vertices)}
    data = (as_graph if largest_set == 2 else as_sets)(sets, weights, costs)
    found = tk.decompose(data, threads=1)
    found.verify()
    assert np.array_equal(tk.decompose(data, threads=3).layer_of, found.layer_of)
    assert tk.densest(data) == found[0]


@pytest.mark.parametrize("threads", [2, 3, 8])
def test_threads_that_share_one_block_find_the_same_layers(threads):
    """A block is shared only if each thread gets 50,000 of its edges."""
    graph = tk.Graph((40_000 * np.random.default_rng(threads).random((60_000 * threads, 2)) ** 3).astype(int))
    shared = tk.decompose(graph, threads=threads)
    shared.verify()
    assert np.array_equal(shared.layer_of, tk.decompose(graph, threads=1).layer_of)


def test_a_graph_and_its_edges_as_sets_have_the_same_layers():
    edges = [tuple(ends) for ends in skewed_sets(0, 2000, 9000, 2) if len(ends) == 2]
    assert tk.decompose(tk.Graph(edges)) == tk.decompose(tk.SetSystem(edges))


def test_two_rings_whose_densities_nearly_tie_come_apart():
    graph = tk.Graph(ring_with_chord(0, 5000) + ring_with_chord(5000, 5001))
    found = tk.decompose(graph)
    assert [(len(layer), layer.mass) for layer in found] == [(5000, 5001), (5001, 5002)]
    assert tk.densest(graph) == found[0]
    found.verify()


@pytest.mark.parametrize("shape", ["path", "star", "grid"])
def test_long_and_wide_shapes_are_one_layer(shape):
    ids = np.arange(40_000)
    square = ids.reshape(200, 200)
    columns = {
        "path": (ids[:-1], ids[1:]),
        "star": (0 * ids[1:], ids[1:]),
        "grid": (np.append(square[:-1], square[:, :-1]), np.append(square[1:], square[:, 1:])),
    }
    graph = tk.Graph(np.column_stack(columns[shape]))
    (layer,) = tk.decompose(graph)
    assert (len(layer), layer.mass) == (40_000, graph.num_edges)
    assert tk.densest(graph) == layer
    layer.verify()


def test_an_empty_graph_has_no_layers():
    found = tk.decompose(tk.Graph([]))
    assert (len(found), found.layer_of.tolist(), found.at(1).vertices) == (0, [], ())
    assert tk.densest(tk.Graph([])).density == 0
    found.verify()


@settings(max_examples=60)
@given(problems(largest_set=3), st.data())
def test_at_gives_the_smallest_and_the_largest_maximiser(problem, data):
    found = tk.decompose(as_sets(*problem))
    alpha = data.draw(st.sampled_from([layer.density for layer in found]) | st.fractions(-1, 8))
    smallest, largest = oracle.maximisers(*problem, alpha)
    assert (set(found.at(alpha)), set(found.at(alpha, largest=True))) == (smallest, largest)
    assert found.at(alpha).mass == oracle.mass_of(smallest, *problem[:2])


@settings(max_examples=40)
@given(problems())
def test_rescaling_matches_the_decomposition_of_the_rescaled_functions(problem):
    sets, weights, costs = problem

    def bent(size):
        return size / (size + 3)

    found = tk.decompose(as_graph(*problem)).rescale(mass=lambda mass: mass**2, size=bent)
    expected = tk.decompose_function(
        costs,
        lambda chosen: oracle.mass_of(chosen, sets, weights) ** 2,
        lambda chosen: bent(Fraction(sum(costs[v] for v in chosen))),
    )
    assert plain(found) == plain(expected)
    found.verify()


@pytest.mark.parametrize(
    ("functions", "message"),
    [
        ({"mass": lambda mass: mass**0.5}, "be convex"),
        ({"size": lambda size: size**2}, "be concave"),
        ({"mass": lambda mass: mass + 1}, "be 0 at 0"),
        ({"size": lambda size: min(size, 17)}, "rise strictly"),
        ({"mass": 2}, "must be a convex function"),
    ],
)
def test_rescaling_refuses_functions_of_the_wrong_shape(functions, message):
    with pytest.raises(tk.InputError, match=message):
        tk.decompose(tk.examples.karate()).rescale(**functions)


@pytest.mark.parametrize("kind", ["small", "past 2^128"])
@pytest.mark.parametrize(("build", "largest_set"), [(as_graph, 2), (as_sets, 4)])
@settings(max_examples=50)
@given(data=st.data())
def test_greedy_keeps_its_guarantee_at_every_vertex(build, largest_set, kind, data):
    problem = data.draw(problems(KINDS[kind], largest_set))
    built = build(*problem)
    exact, greedy = tk.decompose(built), tk.decompose(built, method="greedy")
    rank = max(map(len, problem[0]), default=1)
    for true, guessed in zip(exact.layer_of, greedy.layer_of, strict=True):
        assert rank * greedy[guessed].density >= exact[true].density
    greedy.verify()


def test_greedy_is_an_approximation_and_says_so():
    """Peeling takes the many leaves of a dense bipartite graph before the vertices of sparser cliques."""
    cliques = [pair for first in range(100, 140, 5) for pair in combinations(range(first, first + 5), 2)]
    graph = tk.Graph([(hub, leaf) for hub in range(3) for leaf in range(3, 60)] + cliques)
    greedy = tk.decompose(graph, method="greedy")
    assert greedy[0].density < tk.densest(graph).density
    assert greedy.to_dict()["method"] == "greedy"
    assert "greedy" in repr(greedy)


@pytest.mark.parametrize("seed", range(3))
def test_core_numbers_agree_with_networkx(seed):
    other = nx.powerlaw_cluster_graph(300, 2 + seed, 0.5, seed=seed)
    other.remove_edges_from(list(other.edges)[::3])
    graph = tk.Graph(other)
    assert dict(zip(graph.vertices, tk.core_numbers(graph).tolist(), strict=True)) == nx.core_number(other)


def test_a_decomposition_is_a_sequence_in_the_users_labels():
    found = tk.decompose(tk.Graph([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")], vertices=["z"]))
    assert plain(found) == [(set("abc"), 3, 3), (set("xy"), 1, 2), ({"z"}, 0, 1)]
    assert all(v in found[layer] for v, layer in zip(found.vertices, found.layer_of, strict=True))
    assert plain([found.dense_set(1), found[-1]]) == [(set("abcxy"), 4, 5), ({"z"}, 0, 1)]
    assert json.loads(json.dumps(found.to_dict()))["layers"][1] == {
        "vertices": ["x", "y"],
        "mass": "1",
        "size": "2",
        "density": "1/2",
    }
    with pytest.raises(IndexError, match="no layer 3"):
        found.dense_set(3)
    with pytest.raises(ValueError, match="read-only"):
        found.layer_of[0] = 1


def test_results_can_be_pickled_and_then_verified():
    graph = tk.examples.les_miserables()
    found = tk.decompose(graph)
    for result in (found, found[1], tk.densest(graph), found.rescale(mass=lambda mass: mass**2)):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        copy.verify()


@pytest.mark.parametrize("solve", [tk.decompose, tk.densest])
def test_an_unknown_method_is_refused(solve):
    with pytest.raises(tk.InputError, match="method must be"):
        solve([(0, 1)], method="fastest")
