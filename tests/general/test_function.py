"""`decompose_function` against the definition, and against `decompose` on graphs."""

import operator
import pickle
import random
from fractions import Fraction

import pytest
import tightknit as tk
from hypothesis import given, settings
from oracles.general import dense_chain, maximiser, set_functions, subsets


def edge_count(edges):
    return lambda chosen: sum(u in chosen and v in chosen for u, v in edges)


def listed(**values):
    """A function of subsets of letters, as `listed(a=1, ab=2)`. Other sets have 0."""
    return lambda chosen: values.get("".join(sorted(chosen)), 0)


@settings(max_examples=150)
@given(set_functions())
def test_layers_match_the_definition(problem):
    elements, mass, size = problem
    every = subsets(elements)
    chain, densities = dense_chain(every, operator.le, mass, size)
    found = tk.decompose_function(elements, mass, size)
    assert [frozenset(found.dense_set(i)) for i in range(len(found))] == chain[1:]
    assert [layer.density for layer in found] == densities
    found.verify()
    for alpha in {0, *densities, *(density + Fraction(1, 7) for density in densities)}:
        for largest in (False, True):
            best = found.at(alpha, largest)
            assert frozenset(best) == maximiser(every, operator.le, mass, size, alpha, largest)
    best.verify()


def test_karate_has_the_layers_of_decompose_without_listing_subsets():
    karate, calls = tk.examples.karate(), []
    count = edge_count(list(karate.edges()))
    found = tk.decompose_function(karate.vertices, lambda chosen: calls.append(chosen) or count(chosen))
    assert found == tk.decompose(karate)
    assert len(calls) < 34**3
    found.verify()


@pytest.mark.parametrize("seed", range(6))
def test_weighted_graphs_have_the_layers_of_decompose(seed):
    draw = random.Random(seed)
    base = (1, 10**6, 2**130)[seed % 3]
    pairs = {tuple(sorted(draw.sample(range(20), 2))) for _ in range(50)}
    edges = [(u, v, base + draw.randrange(3)) for u, v in sorted(pairs)]
    costs = {v: Fraction(draw.randint(2, 3), 3) for v in range(20)}
    found = tk.decompose_function(
        costs,
        lambda chosen: sum(weight for u, v, weight in edges if u in chosen and v in chosen),
        lambda chosen: sum(map(costs.get, chosen)),
    )
    assert found == tk.decompose(tk.Graph(edges, cost=costs, vertices=costs))
    found.verify()


def test_no_elements_and_no_mass():
    assert len(tk.decompose_function([], len)) == 0
    (layer,) = tk.decompose_function("abc", lambda _: 0)
    assert (layer.vertices, layer.density) == (("a", "b", "c"), 0)


@pytest.mark.parametrize(
    ("mass", "size", "message"),
    [
        (lambda _: 1, None, r"mass must start at 0, but mass\(\{\}\) = 1"),
        (listed(a=-1, ab=1), None, r"not monotone: mass\(\{\}\) = 0, but mass\(\{'a'\}\) = -1"),
        (listed(a=2, b=2, ab=3), None, r"not supermodular: mass\(\{'a'\}\) = 2 and mass\(\{'b'\}\) = 2"),
        (len, listed(a=1, b=1, ab=3), "size is not submodular"),
        (len, listed(a=0, b=1, ab=1), r"infinite: mass\(\{'a'\}\) = 1, but size\(\{'a'\}\) = 0"),
        (listed(a=0.1, b=0.7, ab=0.1 + 0.7), None, "suggests rounding"),
        (listed(a="1"), None, r"mass\(\{'a'\}\) is not a number"),
        (3, None, "mass must be a function"),
    ],
)
def test_values_that_break_the_assumptions_are_shown(mass, size, message):
    with pytest.raises(tk.InputError, match=message):
        tk.decompose_function("ab", mass, size)


@pytest.mark.parametrize("seed", range(40))
def test_arbitrary_monotone_functions_end_in_an_error_or_a_checked_result(seed):
    draw = random.Random(seed)
    mass = {frozenset(): 0}
    for chosen in subsets(range(5))[1:]:
        mass[chosen] = len(chosen) ** 2 * 4 + draw.randrange(8)
    try:
        tk.decompose_function(range(5), mass.get).verify()
    except tk.InputError as error:
        assert "not supermodular" in str(error)


@pytest.mark.parametrize(
    ("elements", "message"), [("aba", "'a' twice"), ([[1]], "hashable"), (3, "iterable")]
)
def test_bad_elements(elements, message):
    with pytest.raises(tk.InputError, match=message):
        tk.decompose_function(elements, len)


def test_verify_calls_the_functions_afresh():
    edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)]
    found = tk.decompose_function(range(5), edge_count(edges))
    edges[-1] = (0, 1)
    with pytest.raises(tk.VerificationError, match="does not rule out"):
        found.verify()


def test_a_pickle_can_be_verified_without_the_functions():
    found = tk.decompose_function(range(4), edge_count([(0, 1), (0, 1), (0, 1), (1, 2)]))
    copy = pickle.loads(pickle.dumps(found))
    copy.verify()
    assert copy == found


def test_progress_can_stop_the_call():
    def stop(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tk.decompose_function(range(4), len, progress=stop)
