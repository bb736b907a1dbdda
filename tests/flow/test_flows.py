"""Maximum flows and mean cuts against brute force and SciPy, and their checks against forgeries."""

import dataclasses
import json
import math
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.flows import greatest_mean, mean_of, minimum_cuts
from oracles.numbers import KINDS
from scipy.sparse.csgraph import maximum_flow
from tightknit import _core

PIPES = [("s", "a", 3), ("s", "b", 2), ("a", "b", 1), ("a", "t", 1), ("b", "t", 5), ("b", "a", 4)]
BOUNDS = [("a", "b", 5, 9), ("b", "c", 0, 7), ("c", "a", 0, 2)]
VERTEX = st.integers(0, 5)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=60)
@given(data=st.data())
def test_max_flow_matches_brute_force(kind, data):
    capacity = data.draw(st.sampled_from([KINDS[kind], KINDS[kind] | st.sampled_from([0, math.inf])]))
    arcs = [(0, 5, 0), *data.draw(st.lists(st.tuples(VERTEX, VERTEX, capacity), min_size=4, max_size=20))]
    value, source_side, sink_side = minimum_cuts(arcs, 0, 5)
    if value == math.inf:
        with pytest.raises(tk.InputError, match=r"unbounded: every arc of the path 0 -> .*5 has"):
            tk.max_flow(arcs, 0, 5)
        return
    flow = tk.max_flow(arcs, 0, 5)
    assert (flow.value, set(flow.source_side), set(flow.sink_side)) == (value, source_side, sink_side)
    gained = Counter({0: value, 5: -value})
    for (tail, head, capacity), amount in zip(arcs, flow.flows, strict=True):
        assert 0 <= amount <= capacity
        gained[tail] -= amount
        gained[head] += amount
    assert not any(gained.values())
    flow.verify()


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=50)
@given(data=st.data())
def test_max_mean_cut_matches_brute_force(kind, data):
    number = KINDS[kind] | KINDS[kind].map(lambda value: -value) | st.just(0)
    loose = st.tuples(st.just(-math.inf), number) | st.tuples(number, st.just(math.inf))
    finite = st.tuples(number, number).map(sorted)
    bounds = data.draw(st.sampled_from([finite, finite | loose]))
    rows = data.draw(st.lists(st.tuples(VERTEX, VERTEX, bounds), max_size=10))
    arcs = [(tail, head, *both) for tail, head, both in rows]
    cut, expected = tk.max_mean_cut(arcs), greatest_mean(arcs)
    if cut is None:
        assert expected == 0
    else:
        assert cut.mean == mean_of(arcs, set(cut.vertices)) == expected > 0
        cut.verify()


@pytest.mark.parametrize("seed", range(6))
def test_larger_networks_agree_with_scipy(seed):
    draw = np.random.default_rng(seed)
    count, reach = 2000, (3, 40, 2000)[seed % 3]
    tails = draw.integers(2, count, 5 * count)
    heads = (tails + draw.integers(-reach, reach + 1, len(tails))).clip(2, count - 1)
    near, far = draw.integers(2, 200, 100), draw.integers(count - 200, count, 100)
    ends = np.concatenate([np.c_[tails, heads], np.c_[near * 0, near], np.c_[far, far * 0 + 1]])
    arcs = np.c_[ends, draw.integers(1, (2, 1000)[seed % 2], len(ends))]
    matrix = scipy.sparse.csr_array((arcs[:, 2].astype(np.int32), ends.T.astype(np.int32)), (count, count))
    flow = tk.max_flow(arcs, 0, 1)
    assert flow.value == maximum_flow(matrix, 0, 1).flow_value == tk.max_flow(matrix, 0, 1).value
    flow.verify()
    lower = arcs[:, 2] - draw.integers(0, 3, len(arcs))
    tk.max_mean_cut(np.c_[ends, lower, arcs[:, 2]]).verify()


@pytest.mark.parametrize("bits", [31, 63, 127])
def test_sums_just_past_each_width(bits):
    largest = 2**bits - 1
    arcs = [(tail, head, largest) for tail, head in ["sa", "sa", "ab", "ab", "ba", "bt", "bt", "bt"]]
    flow = tk.max_flow(arcs, "s", "t")
    assert flow.value == 2 * largest
    flow.verify()


def test_floats_and_decimals_are_exact():
    arcs = [("s", "a", 0.1), ("s", "a", Decimal("0.2")), ("a", "t", Decimal("Infinity"))]
    assert tk.max_flow(arcs, "s", "t").value == Fraction(3, 10)
    assert tk.max_flow(np.array([[0, 1, 0.1], [1, 2, np.inf]]), 0, 2).flows == (Fraction(1, 10),) * 2


def digraph():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(PIPES, weight="capacity")
    return graph


@pytest.mark.parametrize(
    "arcs",
    [
        iter(PIPES),
        {arc[:2]: arc[2] for arc in PIPES},
        np.array(PIPES, dtype=object),
        np.array(PIPES, dtype=[("from", "U1"), ("to", "U1"), ("litres", int)]),
        pd.DataFrame(PIPES),
        pd.DataFrame(PIPES, columns=["tail", "head", "Capacity"]).iloc[:, ::-1].assign(year=2020),
        pl.DataFrame(PIPES, schema=["source", "target", "weight"], orient="row"),
        digraph(),
    ],
    ids=lambda arcs: type(arcs).__name__,
)
def test_every_kind_of_object(arcs):
    flow = tk.max_flow(arcs, "s", "t")
    assert (flow.value, set(flow.source_side), set(flow.sink_side)) == (4, {"s", "a"}, {"b", "t"})


def test_columns_pick_from_a_wider_table():
    frame = pd.DataFrame(PIPES, columns=["from", "to", "summer"]).assign(winter=1)
    with pytest.raises(tk.InputError, match=r"'summer', 'winter'; say which to take with columns="):
        tk.max_flow(frame, "s", "t")
    assert tk.max_flow(frame, "s", "t", columns=["from", "to", "winter"]).value == 2
    assert tk.max_mean_cut(frame, columns=[0, 1, "winter", "summer"]).vertices == ("s",)


def test_an_undirected_edge_carries_flow_either_way():
    graph = nx.Graph([("t", "a", {"capacity": 2}), ("a", "s")])
    assert tk.max_flow(graph, "s", "t").value == 2


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([("s", "t", -1)], r"capacity of row 0 \(s -> t\) is negative"),
        ([("s", "t", 1), ("t", "s", -math.inf)], r"capacity of row 1 \(t -> s\) is -inf"),
        ([("s", "t", math.nan)], "capacity of row 0 .* not a number"),
        ([("s", "t", "3")], "not a number: '3'"),
        ([("s", "t", None)], "is missing"),
        ([("s", "t", 1), ("s", None, 1)], "row 1 is missing"),
        ([("s", "t")], r"row 0 is \('s', 't'\), but an arc is \(tail, head, capacity\)"),
        (["st1"], "row 0 is 'st1'"),
        ([("s", "T", 1)], "the sink 't' is on no arc; the vertices are 's', 'T'"),
        ([], "there are no arcs"),
        (np.ones((4, 4)), r"the shape \(4, 4\)"),
        (tk.Graph([("s", "t")]), "not Graph"),
        (nx.DiGraph([("s", "t")]), "no edge has the attribute 'capacity'"),
    ],
)
def test_bad_arcs_are_named(arcs, message):
    with pytest.raises(tk.InputError, match=message):
        tk.max_flow(arcs, "s", "t")


def test_bad_terminals_and_bounds_are_named():
    with pytest.raises(tk.InputError, match="both 's'"):
        tk.max_flow(PIPES, "s", "s")
    with pytest.raises(tk.InputError, match="sink is missing"):
        tk.max_flow(PIPES, "s")
    with pytest.raises(tk.InputError, match=r"lower bound of row 1 \(b -> a\) is above"):
        tk.max_mean_cut([("a", "b", 0, 1), ("b", "a", 2, 1)])
    with pytest.raises(tk.InputError, match=r"lower bound of row 0 .* is inf"):
        tk.max_mean_cut([("a", "b", math.inf, math.inf)])


def numbers(*values):
    return _core.Numbers(list(values), 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"value": Fraction(5)}, "not what reaches the sink"),
        ({"_flows": numbers(3, 2, 2, 1, 4, 0), "value": Fraction(5)}, r"row 2 \(a -> b\) is not between"),
        ({"_flows": numbers(2, 2, 0, 1, 3, -1)}, "not between 0"),
        ({"_flows": numbers(3, 2, 1, 1, 3, 0)}, "into and out of 'a' differ"),
        ({"_flows": numbers(1, 2, 0, 1, 2, 0), "value": Fraction(3)}, "no maximum"),
        ({"_flows": numbers(1)}, "one flow an arc"),
        ({"source_side": ("s",)}, "'a' is missing from the smallest source side"),
        ({"sink_side": ("a", "b", "t")}, "'a' does not belong"),
        ({"sink_side": ("b", "t", "t")}, "twice"),
        ({"sink_side": ("z",)}, "not a vertex"),
    ],
)
def test_a_forged_flow_fails_its_check(changes, message):
    with pytest.raises(tk.VerificationError, match=message):
        dataclasses.replace(tk.max_flow(PIPES, "s", "t"), **changes).verify()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mean": Fraction(2)}, "another mean"),
        ({"vertices": ("b",)}, "another mean"),
        ({"vertices": ("a", "b", "c")}, "no arc crosses"),
        ({"mean": Fraction(1)}, "strays"),
        ({"vertices": (), "mean": Fraction(0)}, "strays"),
        ({"_circulation": numbers(5, 0, 0)}, "differ"),
    ],
)
def test_a_forged_cut_fails_its_check(changes, message):
    with pytest.raises(tk.VerificationError, match=message):
        dataclasses.replace(tk.max_mean_cut(BOUNDS), **changes).verify()


def test_results_pickle_and_export():
    flow, cut = (
        pickle.loads(pickle.dumps(each)) for each in (tk.max_flow(PIPES, "s", "t"), tk.max_mean_cut(BOUNDS))
    )
    flow.verify()
    cut.verify()
    assert json.loads(json.dumps(flow.to_dict()))["flows"] == ["2", "2", "1", "1", "3", "0"]
    assert cut.to_dict() == {"vertices": ["a"], "mean": "3/2"}
    assert list(flow.to_frame()["in_cut"]) == [False, True, True, True, False, False]
    assert "Maximum mean cut: 3/2" in cut._repr_html_()
