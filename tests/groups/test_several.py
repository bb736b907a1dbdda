"""`dense_groups` against its definition, and its check against tampering."""

import pickle
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles import groups as oracle

from .cases import NUMBERS, graph_of, graphs, patchy

KARATE = tk.examples.karate()


def listed(found):
    return [(set(group), group.mass, group.size) for group in found]


def compare(data, sets, weights, costs, top):
    expected = oracle.groups(sets, weights, costs)[:top]
    found = tk.dense_groups(data, top=top, threads=1)
    assert listed(found) == expected
    flags = [oracle.is_locally_densest(group, sets, weights, costs) for group, *_ in expected]
    assert found.locally_densest.tolist() == flags
    places = {v: index for index, (group, *_) in enumerate(expected) for v in group}
    assert found.group_of.tolist() == [places.get(v, -1) for v in costs]
    found.verify(threads=1)


@pytest.mark.parametrize("kind", NUMBERS)
@settings(max_examples=25)
@given(data=st.data(), has_costs=st.booleans(), top=st.none() | st.integers(1, 3))
def test_groups_of_a_graph(kind, data, has_costs, top):
    count, edges, weights = data.draw(graphs(NUMBERS[kind], most=7))
    costs = {v: data.draw(NUMBERS[kind]) if has_costs else 1 for v in range(count)}
    compare(graph_of(count, edges, weights, costs), edges, weights, costs, top)


@pytest.mark.parametrize("kind", NUMBERS)
@settings(max_examples=15)
@given(data=st.data(), has_costs=st.booleans(), top=st.none() | st.integers(1, 3))
def test_groups_of_a_set_system(kind, data, has_costs, top):
    sets = data.draw(st.lists(st.sets(st.integers(0, 6), min_size=1, max_size=4).map(sorted), max_size=9))
    weights = [data.draw(NUMBERS[kind]) for _ in sets]
    costs = {v: data.draw(NUMBERS[kind]) if has_costs else 1 for v in range(7)}
    compare(tk.SetSystem(sets, weight=weights, cost=costs, vertices=range(7)), sets, weights, costs, top)


SPREADS = {
    "ones": lambda draw: 1,
    "small": lambda draw: draw.randint(1, 4),
    "near ties": lambda draw: 2**70 + draw.randint(0, 3),
    "wide": lambda draw: Fraction(3, 2) ** draw.randint(-200, 200),
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("has_costs", [False, True])
@pytest.mark.parametrize("has_triples", [False, True])
def test_larger_data_agrees_with_removing_one_densest_set_at_a_time(spread, has_costs, has_triples):
    draw, count = random.Random(1), 150
    sets = [
        (u, v, (v + 1) % count) if has_triples and draw.random() < 0.3 else (u, v)
        for u, v in patchy(count, 2)
    ]
    weights = [SPREADS[spread](draw) for _ in sets]
    costs = {v: SPREADS[spread](draw) if has_costs else 1 for v in range(count)}

    def among(left):
        inside = [at for at, members in enumerate(sets) if left.issuperset(members)]
        options = {"weight": [weights[at] for at in inside], "cost": {v: costs[v] for v in left}}
        return (tk.SetSystem if has_triples else tk.Graph)(
            [sets[at] for at in inside], vertices=left, **options
        )

    expected = oracle.groups(sets, weights, costs, lambda left: set(tk.densest(among(left), threads=1)))
    for top, threads in (None, 1), (None, 3), (5, 2):
        found = tk.dense_groups(among(set(costs)), top=top, threads=threads)
        assert listed(found) == expected[:top]
        found.verify()


def test_a_long_chain_of_groups_each_tied_to_the_last():
    links = 3000
    heavy = [(2 * at, 2 * at + 1, 10**6 + 10 * (links - at)) for at in range(links)]
    found = tk.dense_groups(heavy + [(2 * at + 1, 2 * at + 2, 1) for at in range(links - 1)], top=None)
    assert found.group_of.tolist() == [v // 2 for v in range(2 * links)]
    assert np.flatnonzero(found.locally_densest).tolist() == [0]
    found.verify()


def cliques():
    """Groups of 5, 4, 4 and 3 vertices, of which only the last is tied to another."""
    parts = [range(5), range(5, 9), range(9, 13), range(13, 16)]
    return tk.Graph(
        [*(pair for part in parts for pair in combinations(part, 2)), (0, 13)], vertices=range(17)
    )


def rewritten(parts, masses, top=None):
    found = tk.dense_groups(cliques(), top=top)
    found._group_of = np.full(17, 2**32 - 1, np.uint32)
    for index, part in enumerate(parts):
        found._group_of[list(part)] = index
    found._masses, found._sizes = np.array(masses, np.int64), np.array(list(map(len, parts)), np.int64)
    return found


A, B, C, D = range(5), range(5, 9), range(9, 13), range(13, 16)


def test_the_true_groups_pass_when_rewritten():
    rewritten([A, B, C, D], [10, 6, 6, 3]).verify()
    rewritten([A, B], [10, 6], top=2).verify()


@pytest.mark.parametrize(
    ("parts", "masses", "top", "complaint"),
    [
        ([A, B, D], [10, 6, 3], None, "there should be 4 groups"),
        ([A, B, C], [10, 6, 6], None, "there should be 4 groups"),
        ([], [], None, "there should be 4 groups"),
        ([B, C], [6, 6], 2, "group 0 does not have"),
        ([A, [*B, *C], D], [10, 12, 3], 3, "group 1 does not have"),
        ([B, A, C, D], [6, 10, 6, 3], None, "group 0 does not have"),
        ([A, C, B, D], [10, 6, 6, 3], None, "5 belongs in group 1"),
        ([A, B, C, D], [10, 6, 6, 4], None, "group 3 does not have"),
        ([A, B, C, [13, 14, 16]], [10, 6, 6, 3], None, "15 belongs in group 3"),
    ],
)
def test_tampered_groups_are_refused(parts, masses, top, complaint):
    with pytest.raises(tk.VerificationError, match=complaint):
        rewritten(parts, masses, top).verify()


@pytest.mark.parametrize("index", range(4))
def test_a_wrong_flag_is_refused(index):
    found = tk.dense_groups(cliques())
    assert found.locally_densest.tolist() == [True, True, True, False]
    found._flags = found.locally_densest ^ (np.arange(4) == index)
    with pytest.raises(tk.VerificationError, match=f"group {index} is (not )?locally densest"):
        found.verify()


def test_a_group_is_checked_along_with_the_others():
    group = tk.dense_groups(KARATE)[1]
    group.verify()
    group._mass += 1
    with pytest.raises(tk.VerificationError, match="not the group"):
        group.verify()


def test_groups_are_a_sequence():
    found = tk.dense_groups(KARATE)
    assert found[-1] == found[2] == found[1:][1]
    assert found[0] == tk.densest(KARATE)
    assert pickle.loads(pickle.dumps(found)) == found != tk.dense_groups(KARATE, top=2)
    assert found == tk.dense_groups(KARATE, top=10**30)
    assert repr(found) == "<Groups: 3 groups over 23 of 34 vertices, top density 21/8 (2.625)>"
    assert "21/8" in found._repr_html_()
    with pytest.raises(IndexError, match="no group 3"):
        found[3]
    for array in (found.group_of, found.locally_densest):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_the_table_has_a_row_a_member(backend):
    frame = tk.dense_groups(cliques()).to_frame(backend=backend)
    assert np.asarray(frame["group"]).tolist() == [0] * 5 + [1] * 4 + [2] * 4 + [3] * 3
    assert np.asarray(frame["locally_densest"]).tolist() == [True] * 13 + [False] * 3


@pytest.mark.parametrize(
    "data", [tk.Graph([]), tk.Graph([], vertices=["a", "b"]), tk.SetSystem([], vertices=[1])]
)
def test_no_edges_give_no_groups(data):
    found = tk.dense_groups(data)
    found.verify()
    assert (len(found), len(found.to_frame()), found.to_dict()["groups"]) == (0, 0, [])
    assert found.group_of.tolist() == [-1] * data.num_vertices
    assert "no groups" in found._repr_html_()


@pytest.mark.parametrize("top", [0, -1, 1.5, "3", True])
def test_a_bad_top_says_what_to_pass(top):
    with pytest.raises(tk.InputError, match="top must be a whole number from 1, or None for all"):
        tk.dense_groups(KARATE, top=top)
