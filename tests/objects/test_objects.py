"""`Graph` from pairs, triples and arrays, and what a `Graph` can do."""

import copy
import pickle
import subprocess
import sys
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.objects import costs_of, edges_of, expected_edges

LABELS = st.sampled_from([0, 1, -5, 2**70, "a", "1", "", (1, "x"), frozenset({3}), b"a", 2.5])
WEIGHTS = st.sampled_from([0, 1, 2, 0.1, 0.5, 1e22, 2**63, 2**130, Fraction(1, 3), Decimal("0.10")])
RULES = st.fixed_dictionaries(
    {"duplicates": st.sampled_from(["merge", "sum", "max"]), "self_loops": st.sampled_from(["drop", "keep"])}
)


def weights(graph):
    return {tuple(sorted(pair)): weight for pair, weight in edges_of(graph).items()}


@settings(max_examples=80)
@given(st.lists(st.tuples(LABELS, LABELS, WEIGHTS), max_size=10), RULES)
def test_triples_follow_the_rules_and_survive_every_way_out(triples, rules):
    expected = expected_edges(triples, **rules)
    if expected is None:
        with pytest.raises(tk.InputError, match=r'duplicates="sum".*"max"'):
            tk.Graph(triples, **rules)
        return
    cost = {u: weight for u, _, weight in triples if weight}
    graph = tk.Graph(iter(triples), cost=cost, **rules)
    assert edges_of(graph) == expected
    assert graph.vertices == tuple(dict.fromkeys(end for triple in triples for end in triple[:2]))
    has_costs = set(costs_of(graph).values()) - {1}
    through_networkx = tk.Graph(graph.to_networkx(), cost="cost" if has_costs else None, self_loops="keep")
    for same in (pickle.loads(pickle.dumps(graph)), tk.Graph(graph), through_networkx):
        assert (same.vertices, edges_of(same), costs_of(same)) == (graph.vertices, expected, costs_of(graph))
    assert edges_of(tk.Graph(graph.to_frame(), self_loops="keep")) == expected
    kept = graph.vertices[::2]
    part = graph.subgraph(reversed(kept))
    assert costs_of(part) == {vertex: costs_of(graph)[vertex] for vertex in kept}
    assert edges_of(part) == {pair: weight for pair, weight in expected.items() if pair <= set(kept)}


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ([0.1, 2], [Fraction(1, 10), 2]),
        ([0.5, 2**53 + 1], [Fraction(1, 2), 2**53 + 1]),
        ([np.float32(0.1), 0.1], [Fraction(1, 10)] * 2),
        (np.array([0.1, 3], np.float32), [Fraction(1, 10), 3]),
        (np.array([0.1, 3], np.float16), [Fraction(1, 10), 3]),
        (np.array([0.1, 3], ">f8"), [Fraction(1, 10), 3]),
        (np.array([2**64 - 1, 1], np.uint64), [2**64 - 1, 1]),
        ((weight for weight in (True, Decimal("2.5"))), [1, Fraction(5, 2)]),
    ],
)
def test_weights_are_exact(listed, expected):
    assert list(weights(tk.Graph([(0, 1), (1, 2)], weight=listed)).values()) == expected


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, ">i4", np.int64, np.uint64, np.float32, float, object])
def test_arrays_of_any_type_give_python_integers(dtype):
    graph = tk.Graph(np.asfortranarray(np.array([[5, 70, 2], [70, 9, 3]], dtype)))
    assert weights(graph) == {(5, 70): 2, (9, 70): 3}
    assert set(map(type, graph.vertices)) == {int}


def test_long_ids_lose_no_digit():
    big = 2**64 - 1
    assert tk.Graph(np.array([[big, 3], [big - 1, 3]], np.uint64)).vertices == (3, big - 1, big)
    table = np.array([(-1, big, 0.1)], [("source", "i8"), ("target", "u8"), ("Weight", "f8")])
    assert weights(tk.Graph(table)) == {(-1, big): Fraction(1, 10)}
    with pytest.raises(tk.InputError, match="lose digits"):
        tk.Graph(np.array([[2**53 + 1, 1, 0.5]]))


def test_other_spellings_of_edges():
    expected = {("a", "b"): 2, ("b", "c"): 1}
    assert weights(tk.Graph(Counter([("a", "b"), ("a", "b"), ("b", "c")]))) == expected
    assert weights(tk.Graph([("a", "b", {"Weight": 2}), ["b", "c", {"Weight": 1}]])) == expected
    assert weights(tk.Graph(np.array([["a", "b"], ["b", "c"]]), weight=[2, 1])) == expected
    assert weights(tk.Graph([{"a", "b"}, iter("bc")], weight=[2, 1])) == expected
    assert tk.Graph(np.array([[9, 8, 1, 2]]), columns=(2, 3), weight=1).edges() == [(1, 2)]
    assert not tk.Graph([(0, 1, "junk"), (1, 2)], weight=False).is_weighted


def test_vertices_come_first_and_costs_follow_them():
    graph = tk.Graph(np.array([[1, 2]]), vertices=[7, 2, 1], cost=[0.5, 2, 3])
    assert list(costs_of(graph).items()) == [(7, Fraction(1, 2)), (2, 2), (1, 3)]
    assert graph.edges() == [(2, 1)]
    assert costs_of(tk.Graph([(1, 2)], cost=defaultdict(lambda: 4, {1: 3}))) == {1: 3, 2: 4}
    with pytest.warns(tk.InputWarning, match="no key of cost"):
        tk.Graph([(1, 2)], cost={"1": 5})


def test_notes_say_what_was_done():
    graph = tk.Graph([(0, 1, 1), (1, 0, 1), (2, 2, 1), (0, 3, 0)], vertices=[0, 1, 2], cost={0: 2})
    assert graph.notes == (
        "added 1 vertex that vertices= leaves out",
        "gave a cost of 1 to 3 vertices that cost= leaves out",
        "merged 1 repeated edge",
        "dropped 1 self-loop",
        "dropped 1 edge of zero weight",
    )
    assert copy.deepcopy(graph).notes == graph.notes


@pytest.mark.parametrize("nothing", [[], np.array([]), np.empty((0, 3)), {}])
def test_no_edges_is_no_error(nothing):
    assert repr(tk.Graph(nothing, weight=False)) == "<Graph: 0 vertices, 0 edges>"


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ("edges.txt", {}, "read_graph"),
        (7, {}, "not int"),
        (["ab", "bc"], {}, "row 0 is 'ab'"),
        ([(1, 2), (3,)], {}, "row 1"),
        ([(1, 2, 3, 4)], {}, "SetSystem"),
        ([{1, 2, 3}], {}, "SetSystem"),
        ({"a": ["b"]}, {}, "maps pairs"),
        ([(1, 2, 3), (2, 3)], {}, r"weight of row 1 \(2, 3\) is missing"),
        ([(1, 2), (2, None)], {}, "end of row 1 is missing"),
        (np.array([[1, 2], [np.nan, 2]]), {}, "end of row 1 is missing"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), {}, "end of row 0 is missing"),
        (np.ma.array([[1, 2, 3]], mask=[[0, 0, 1]]), {}, "weight of row 0 .* is missing"),
        ([(1, 2), ([3], 2)], {}, "row 1 is of type list"),
        ([("a", "b", -1)], {}, r"row 0 \('a', 'b'\) has a negative weight"),
        ([(1, 2, float("inf"))], {}, "infinite"),
        ([(1, 2, 1), (2, 3, float("nan"))], {}, "row 1 .* not a number"),
        ([(1, 2, "3")], {}, "not a number"),
        ([(1, 2, 1j)], {}, "not a number"),
        ([(1, 2, None)], {}, "missing"),
        ([(1, 2, Decimal("1e999999999"))], {}, "exponent"),
        ([(1, 2)], {"weight": True}, "are pairs"),
        ([(1, 2, 3)], {"weight": "w"}, "plain triples"),
        ([(1, 2)], {"weight": [1, 2]}, "2 numbers for 1 edge"),
        ([(1, 2)], {"weight": 0.5}, "weight must be"),
        ([(1, 2)], {"cost": {1: 0}}, "cost"),
        ([(1, 2)], {"cost": {1: None}}, "cost of vertex 1"),
        ([(1, 2)], {"cost": [1, 2]}, "needs vertices="),
        ([(1, 2)], {"cost": "size"}, "have none"),
        ([(1, 2)], {"vertices": 5}, "collection"),
        ([(1, 2)], {"columns": (0, 1)}, "no columns"),
        ([(1, 2)], {"duplicates": "min"}, "duplicates must be"),
        (np.zeros((5, 5)), {}, "from_adjacency"),
        (np.zeros((2, 9)), {}, "transpose"),
    ],
)
def test_bad_input_names_its_cause(edges, options, message):
    with pytest.raises(tk.InputError, match=message):
        tk.Graph(edges, **options)


def test_a_small_adjacency_matrix_is_not_taken_for_edges_in_silence():
    with pytest.warns(tk.InputWarning, match="from_adjacency"):
        tk.Graph(np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]))


def test_too_many_denominators_are_refused_before_memory_runs_out(monkeypatch):
    monkeypatch.setattr(tk._base.numbers, "_MAX_BYTES", 1000)
    with pytest.raises(tk.LimitError, match="denominators"):
        tk.Graph((0, index, Fraction(1, index)) for index in range(1, 200))


def test_a_graph_cannot_be_changed():
    edges = np.array([[0, 1]])
    graph = tk.Graph(edges)
    edges[0, 1] = 5
    assert graph.edges() == [(0, 1)]
    with pytest.raises(AttributeError):
        graph.notes = ()
    with pytest.raises(tk.InputError, match="5 is not a vertex"):
        graph.subgraph([0, 5])


def test_no_library_is_imported_until_its_object_is_passed():
    code = """import sys, numpy, tightknit as tk
tk.Graph([(1, 2)]), tk.Graph(numpy.array([[1, 2]])), tk.SetSystem([[1]]), tk.Graph.from_adjacency([[0]])
print(*{name.partition(".")[0] for name in sys.modules})"""
    loaded = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    libraries = "scipy pandas polars pyarrow narwhals networkx igraph rustworkx xgi duckdb pyspark"
    assert set(loaded.split()) & set(libraries.split()) == set()


@pytest.mark.parametrize(("name", "file"), [("karate", "karate"), ("les_miserables", "lesmis")])
def test_examples_have_the_degrees_of_the_published_graphs(corpus, name, file):
    published = Counter((corpus / "data" / "community" / f"{file}.txt").read_text().split())
    ours = Counter(end for edge in getattr(tk.examples, name)().edges() for end in edge)
    assert sorted(ours.values()) == sorted(published.values())
