"""`SetSystem` from objects."""

import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.objects import costs_of, exact, sets_of

WEIGHTS = st.sampled_from([0, 1, 0.1, Fraction(2, 3), 2**63, 2**130])
FAMILIES = st.lists(
    st.tuples(st.lists(st.sampled_from([0, 7, "a", ("a", 1)]), max_size=5), WEIGHTS), max_size=6
)


def copies(members):
    return {(item, copy) for item, count in Counter(members).items() for copy in range(1, count + 1)}


@settings(max_examples=50)
@given(FAMILIES, st.booleans())
def test_sets_follow_the_rules(family, multiset):
    members_of = copies if multiset else set
    expected = [(members_of(members), exact(weight)) for members, weight in family if members and weight]
    system = tk.SetSystem(
        (iter(members) for members, _ in family), weight=[w for _, w in family], multiset=multiset
    )
    assert sets_of(system) == expected
    assert set(system.vertices) == set().union(*(members_of(members) for members, _ in family))
    named = tk.SetSystem(
        {f"s{index}": Counter(members) for index, (members, _) in enumerate(family)},
        weight={f"s{index}": weight for index, (_, weight) in enumerate(family)},
        multiset=multiset,
    )
    for same in (named, pickle.loads(pickle.dumps(system)), tk.SetSystem(system)):
        assert (same.vertices, sets_of(same), same.num_sets) == (system.vertices, expected, len(expected))


def test_notes_say_what_was_done():
    system = tk.SetSystem([[1, 1, 2], [], [3], [1, 2]], weight=[1, 1, 0, 1])
    assert system.notes == (
        "merged 1 repeated member; multiset=True keeps each copy",
        "dropped 1 empty set",
        "dropped 1 set of zero weight",
    )
    assert repr(system) == "<SetSystem: 3 vertices, 2 weighted sets>"


def test_each_copy_has_a_cost_of_its_own():
    cost = {("egg", 2): 5, "egg": 2, "milk": [0.5, 3]}
    system = tk.SetSystem([["egg"] * 3, ["milk", "salt", "milk"]], multiset=True, cost=cost, vertices=["jam"])
    assert list(costs_of(system).items()) == [
        (("jam", 1), 1),
        (("egg", 1), 2),
        (("egg", 2), 5),
        (("egg", 3), 2),
        (("milk", 1), Fraction(1, 2)),
        (("milk", 2), 3),
        (("salt", 1), 1),
    ]
    assert tk.SetSystem([["x"]], multiset=True, vertices=[("x", 2)]).vertices == (("x", 2), ("x", 1))


def test_the_order_of_a_python_set_does_not_show():
    assert tk.SetSystem([set("qwerty")]).vertices == tuple("eqrtwy")


def test_incidence_matrices_have_a_row_for_each_vertex():
    matrix = scipy.sparse.csr_array([[1, 0, 0], [2, 1, 0]])
    system = tk.SetSystem(matrix, vertices=["x", "y"], cost=[2, 3], weight=[4, 5, 6])
    assert (sets_of(system), costs_of(system)) == ([({"x", "y"}, 4), ({"y"}, 5)], {"x": 2, "y": 3})
    assert sets_of(tk.SetSystem(matrix, multiset=True))[0] == ({(0, 1), (1, 1), (1, 2)}, 1)


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, pyarrow.table])
def test_long_tables(make):
    table = {
        "Product": ["tea", "jam", "jam", "tea"],
        "order_id": [9, 2, 9, 9],
        "weight": [0.5, 3.0, 0.5, 0.5],
    }
    assert sets_of(tk.SetSystem(make(table))) == [({"tea", "jam"}, Fraction(1, 2)), ({"jam"}, 3)]
    assert sets_of(tk.SetSystem(make(table), weight={2: 1, 9: 4}, multiset=True))[0] == (
        copies(table["Product"]) - {("jam", 2)},
        4,
    )
    turned = tk.SetSystem(make(table), columns=("Product", "order_id"), weight=False)
    assert sets_of(turned) == [({9}, 1), ({2, 9}, 1)]
    assert "took 'p' as the set" in tk.SetSystem(make({"p": [1], "q": [2]})).notes[0]
    assert sets_of(tk.SetSystem(make({"baskets": [[1, 2], [3]]})["baskets"])) == [({1, 2}, 1), ({3}, 1)]
    with pytest.raises(tk.InputError, match="row 2 gives the set 9 another weight than row 0"):
        tk.SetSystem(make({**table, "weight": [1, 1, 2, 1]}))
    with pytest.raises(tk.InputError, match="member of row 1 is missing"):
        tk.SetSystem(make({"set": [1, 1], "member": ["a", None]}))


def test_a_series_of_weights_goes_by_the_names_of_the_sets():
    baskets = pandas.Series({"b": [1], "a": [2]})
    assert sets_of(tk.SetSystem(baskets, weight=pandas.Series({"a": 5, "b": 7}))) == [({1}, 7), ({2}, 5)]


def test_rows_of_an_array_and_edges_of_a_graph():
    assert sets_of(tk.SetSystem(np.array([[5, 6, 7], [6, 7, 7]]))) == [({5, 6, 7}, 1), ({6, 7}, 1)]
    system = tk.SetSystem(tk.Graph([("a", "b", 3)], cost={"a": 2}))
    assert (sets_of(system), costs_of(system)) == ([({"a", "b"}, 3)], {"a": 2, "b": 1})


def test_xgi():
    xgi = pytest.importorskip("xgi")
    source = xgi.Hypergraph()
    source.add_node("alone", size=4)
    source.add_edge([1, 2, 3], weight=0.5)
    source.add_edge([2], weight=2)
    system = tk.SetSystem(source, cost="size")
    assert sets_of(system) == [({1, 2, 3}, Fraction(1, 2)), ({2}, 2)]
    assert costs_of(system) == {"alone": 4, 1: 1, 2: 1, 3: 1}
    assert sets_of(tk.SetSystem(xgi.DiHypergraph([([1], [2, 3])]))) == [({1, 2, 3}, 1)]
    matrix, rows, _ = xgi.incidence_matrix(source, index=True)
    assert sets_of(tk.SetSystem(matrix, vertices=rows.values(), weight=[0.5, 2])) == sets_of(system)


@pytest.mark.filterwarnings("ignore:::hypernetx")
def test_hypernetx():
    hypernetx = pytest.importorskip("hypernetx")
    sets = [[1, 2], [2, 3]]
    source = hypernetx.Hypergraph(sets)
    source.edges[0].weight, source.nodes[1].size = 3, 4
    system = tk.SetSystem(source, cost="size")
    assert sets_of(system) == [({1, 2}, 3), ({2, 3}, 1)]
    assert costs_of(system) == {1: 4, 2: 1, 3: 1}
    assert not tk.SetSystem(hypernetx.Hypergraph(sets)).is_weighted


@pytest.mark.parametrize(
    ("sets", "options", "message"),
    [
        ("baskets.txt", {}, "read_sets"),
        (5, {}, "not int"),
        (["tea milk"], {}, "set 0 is 'tea milk'"),
        ({"x": [1], "y": 2}, {}, "set 'y' is 2"),
        ([[1], [], [2, None]], {}, "member of set 2 is missing"),
        ([[1, [2]]], {}, "not hashable"),
        ([[1]], {"weight": "size"}, "have none"),
        ([[1]], {"weight": [1, 2]}, "2 numbers for 1 set"),
        ({"x": [1]}, {"weight": [-1]}, "set 'x' has a negative weight"),
        ({"x": [1]}, {"weight": {"y": 1}}, "weight of set 'x' is missing"),
        ([[1]], {"cost": {1: -1}}, "cost"),
        ([[1, 1]], {"cost": {1: [2]}, "multiset": True}, "copy 2"),
        ([{1: 0.5}], {"multiset": True}, "whole number"),
        ([{1: 10**15}], {"multiset": True}, "limit"),
        (np.eye(3), {}, "incidence matrix"),
        (scipy.sparse.csr_array([[np.nan]]), {}, "not a number"),
        (scipy.sparse.csr_array([[1, 1]]), {"vertices": ["a", "b"]}, "names the rows"),
    ],
)
def test_bad_input_names_its_cause(sets, options, message):
    with pytest.raises(tk.InputError, match=message):
        tk.SetSystem(sets, **options)
