"""`Graph` from the graphs, matrices and data frames of other libraries."""

import datetime
import sys
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pytest
import rustworkx
import scipy.sparse
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.objects import costs_of, edges_of, expected_edges

FRAMES = [
    pandas.DataFrame,
    polars.DataFrame,
    polars.LazyFrame,
    pyarrow.table,
    pyarrow.RecordBatch.from_pydict,
]


def triples(labels, **options):
    ends = st.sampled_from(labels)
    return st.lists(st.tuples(ends, ends, st.sampled_from([0.0, 0.1, 1.0, 2.5])), **options)


def as_networkx(rows, kind):
    graph = kind()
    graph.add_nodes_from("abcde")
    graph.add_weighted_edges_from(rows, weight="WEIGHT")
    return graph


def as_igraph(rows):
    graph = igraph.Graph(5, vertex_attrs={"name": list("abcde")})
    graph.add_edges([row[:2] for row in rows], {"weight": [row[2] for row in rows]})
    return graph


def as_rustworkx(rows):
    graph = rustworkx.PyGraph()
    index = dict(zip("?abcde", graph.add_nodes_from(list("?abcde")), strict=True))
    graph.remove_node(index["?"])
    graph.add_edges_from([(index[u], index[v], weight) for u, v, weight in rows])
    return graph


@settings(max_examples=40)
@given(triples("abcd", max_size=8))
def test_parallel_edges_add_up_in_every_library(rows):
    multigraphs = [as_networkx(rows, networkx.MultiGraph), as_networkx(rows, networkx.MultiDiGraph)]
    for source in (*multigraphs, as_igraph(rows), as_rustworkx(rows)):
        graph = tk.Graph(source, self_loops="keep")
        assert graph.vertices == tuple("abcde")
        assert edges_of(graph) == expected_edges(rows, "sum", "keep")
        assert edges_of(tk.Graph(source, duplicates="max")) == expected_edges(rows, "max")


def test_opposite_arcs_are_one_edge():
    arcs = [(0, 1), (1, 0)]
    directed = rustworkx.PyDiGraph()
    directed.extend_from_edge_list(arcs)
    for source in (networkx.DiGraph(arcs), igraph.Graph(arcs, directed=True), directed):
        graph = tk.Graph(source)
        assert (edges_of(graph), graph.is_weighted) == ({frozenset({0, 1}): 1}, False)
        assert "direction" in graph.notes[0]
    with pytest.raises(tk.InputError, match="duplicates"):
        tk.Graph(as_networkx([("a", "b", 1), ("b", "a", 2)], networkx.DiGraph))


def test_attributes_give_weights_and_costs():
    source = networkx.Graph()
    source.add_nodes_from([((0, 0), {"size": 0.5}), ((0, 1), {"size": 3})])
    source.add_edge((0, 0), (0, 1), calls=7)
    for same in (source, igraph.Graph.from_networkx(source)):
        graph = tk.Graph(same, weight="calls", cost="size", vertices=[(0, 1), "new", (0, 0)])
        assert list(edges_of(graph).values()) == [7]
        assert costs_of(graph) == {(0, 1): 3, "new": 1, (0, 0): Fraction(1, 2)}
        assert "'calls'" in tk.Graph(same).notes[0]
        with pytest.raises(tk.InputError, match="have: 'calls'"):
            tk.Graph(same, weight=True)
        with pytest.raises(tk.InputError, match="no vertex has"):
            tk.Graph(same, cost="price")
    source.add_edge((0, 0), "x")
    with pytest.raises(tk.InputError, match=r"\(\(0, 0\), 'x'\) is missing"):
        tk.Graph(source, weight="calls")


def test_the_keys_in_a_multigraphs_edge_view_are_not_weights():
    assert tk.Graph(networkx.MultiGraph([(0, 1), (1, 2)]).edges).num_edges == 2


def test_payloads_that_cannot_be_labels_give_way_to_indices():
    source = rustworkx.PyGraph()
    source.add_nodes_from([{"size": 2}, {"size": 3}])
    source.add_edge(0, 1, {"weight": 4})
    graph = tk.Graph(source, cost="size")
    assert (costs_of(graph), list(edges_of(graph).values())) == ({0: 2, 1: 3}, [4])
    assert tk.Graph(igraph.Graph([(0, 1)], vertex_attrs={"name": ["x", "x"]})).edges() == [(0, 1)]


@pytest.mark.parametrize(
    "kind", ["coo_array", "csr_matrix", "csc_array", "lil_array", "dok_array", "dia_array"]
)
def test_matrices_of_every_format(kind):
    dense = np.array([[5, 0.1, 0, 0], [0.1, 0, 2, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
    expected = {frozenset("wx"): Fraction(1, 10), frozenset("xy"): 2}
    for matrix in (getattr(scipy.sparse, kind)(dense), dense, dense.tolist()):
        graph = tk.Graph.from_adjacency(matrix, vertices=list("wxyz"), cost=[1, 2, 3, 4])
        assert (edges_of(graph), costs_of(graph)["z"]) == (expected, 4)
    assert tk.Graph(getattr(scipy.sparse, kind)(dense), weight=False, self_loops="keep").num_edges == 3


def test_a_sparse_matrix_means_what_scipy_means_and_is_left_alone():
    matrix = scipy.sparse.coo_array(([1, 2, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert edges_of(tk.Graph(matrix)) == {frozenset({0, 1}): 3}
    assert tk.Graph(matrix, weight=False).num_edges == 1
    assert matrix.nnz == 3


def test_a_labelled_matrix_is_aligned_by_its_labels():
    frame = pandas.DataFrame({"a": [1, 0, 0], "b": [0, 0, 1], "c": [0, 0, 0]}, index=list("bca"))
    assert tk.Graph.from_adjacency(frame).edges() == [("a", "b")]
    with pytest.raises(tk.InputError, match="same labels"):
        tk.Graph.from_adjacency(frame.set_axis(list("xyz")))
    with pytest.raises(tk.InputError, match="from_adjacency"):
        tk.Graph(networkx.to_pandas_adjacency(networkx.path_graph("abc")))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1, 0], [1, 0, 0]], "square"),
        ([[0, 1], [1]], "square"),
        ([[0, 1], [2, 0]], "duplicates"),
        ([[0, None], [0, 0]], "missing"),
        (np.array([[0, np.nan], [0, 0]]), r"\(0, 1\) is not a number"),
        (np.array([[0, -1], [0, 0]]), "negative"),
        (scipy.sparse.coo_array((2**40, 2**40)), "limit"),
    ],
)
def test_bad_matrices(matrix, message):
    with pytest.raises(tk.InputError, match=message):
        tk.Graph.from_adjacency(matrix)


@pytest.mark.parametrize("make", FRAMES)
@settings(max_examples=15)
@given(triples(["a", "b", "NA", "é", "007"], min_size=1) | triples([2**62 + 1, 2**62, -1, 7], min_size=1))
def test_a_frame_is_the_same_as_its_rows(make, rows):
    sources, targets, weights = map(list, zip(*rows, strict=True))
    frame = make({"Weight": weights, "to": targets, "from": sources})
    graph, listed = tk.Graph(frame, duplicates="sum"), tk.Graph(rows, duplicates="sum")
    assert edges_of(graph) == expected_edges(rows, "sum")
    assert graph.vertices == (
        listed.vertices if isinstance(sources[0], str) else tuple(sorted(listed.vertices))
    )


@pytest.mark.parametrize("make", FRAMES)
def test_columns_of_other_types_and_with_gaps(make):
    day = datetime.date(2020, 1, 2)
    graph = tk.Graph(make({"a": [day], "b": [1], "amount": [Decimal("1.10")]}), weight="amount")
    assert edges_of(graph) == {frozenset({day, 1}): Fraction(11, 10)}
    for gap in ([1, None], ["x", None]):
        with pytest.raises(tk.InputError, match="end of row 1 is missing"):
            tk.Graph(make({"a": gap, "b": gap[:1] * 2}))
    with pytest.raises(tk.InputError, match=r"weight of row 1 \(2, 4\) is missing"):
        tk.Graph(make({"a": [1, 2], "b": [3, 4], "weight": [1, None]}))
    with pytest.raises(tk.InputError, match="'a', 'b'"):
        tk.Graph(make({"a": [1], "b": [2]}), columns=("a", "z"))


def test_what_only_pandas_can_hold():
    mixed = pandas.DataFrame({"u": ["1"] * 200 + [1], "v": [(2, 3)] * 201}, index=range(500, 701))
    assert tk.Graph(mixed).vertices == ("1", (2, 3), 1)
    coded = pandas.DataFrame({"u": pandas.Categorical(["x", "y"]), "v": pandas.Categorical(["y", "z"])})
    graph = tk.Graph(coded, weight=pandas.Series([2, 3], dtype="Int64"), cost=pandas.Series({"z": 0.5}))
    assert (list(edges_of(graph).values()), costs_of(graph)["z"]) == ([2, 3], Fraction(1, 2))
    unnamed = pandas.DataFrame([(1, 2, 1700000000)])
    with pytest.warns(tk.InputWarning, match="weight=True"):
        assert not tk.Graph(unnamed).is_weighted
    assert tk.Graph(unnamed, weight=True).is_weighted
    assert tk.Graph(unnamed[[2, 1, 0]], columns=(0, 1)).edges() == [(1, 2)]


@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_to_frame_reads_back(backend):
    for graph in (tk.examples.les_miserables(), tk.Graph(np.array([[1, 2, 0.1], [2, 3, 4]]))):
        assert edges_of(tk.Graph(graph.to_frame(backend=backend))) == edges_of(graph)


@pytest.mark.parametrize(
    "make",
    [
        np.column_stack,
        lambda ends: pandas.DataFrame(dict(enumerate(ends))),
        lambda ends: polars.DataFrame(
            {"u": ends[0].astype(str), "v": ends[1].astype(str), "weight": ends[0] / 4}
        ),
    ],
)
def test_python_takes_no_step_for_each_edge(make):
    def steps(count):
        edges, taken = make([np.arange(count) % 7, np.arange(count) % 11 + 7]), []

        def trace(*_):
            taken.append(None)
            return trace

        earlier = sys.gettrace()
        sys.settrace(trace)
        try:
            tk.Graph(edges)
        finally:
            sys.settrace(earlier)
        return len(taken)

    steps(100)
    assert steps(20_000) < steps(100) + 1000
