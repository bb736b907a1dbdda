"""Discounted hubs, and the two sides under the user's own names."""

import json
import math
import pickle
from collections import Counter
from fractions import Fraction

import pandas as pd
import pytest
import tightknit as tk
from commands import run
from hypothesis import given, settings, strategies as st
from oracles.numbers import KINDS

REVIEWS = "reviewer,product\nann,007\nann,left:x\nbo,007\nbo,left:x\ncy,007\n007,ann\n"


@settings(max_examples=60)
@given(
    st.dictionaries(st.tuples(st.integers(0, 5), st.integers(0, 3)), st.one_of(*KINDS.values()), min_size=1)
)
def test_a_weight_is_divided_by_the_log_of_its_right_ends_degree(weights):
    graph = tk.Graph([(*ends, weight) for ends, weight in weights.items()], bipartite=True)
    degree, found = Counter(right for _, right in weights), graph.discount_hubs().to_networkx()
    for (left, right), weight in weights.items():
        expected = Fraction(f"{float(weight) / math.log(5 + degree[right]):.9g}")
        assert Fraction(str(found.edges[f"left:{left}", f"right:{right}"]["weight"])) == expected


def test_the_rest_of_the_graph_stays():
    graph = tk.Graph([(1, 1), (2, 1)], bipartite=True, cost={"left:2": 3}, vertices=["right:9"])
    found = pickle.loads(pickle.dumps(graph.discount_hubs()))
    assert (found.vertices, found.edges()) == (graph.vertices, graph.edges())
    assert (found.is_bipartite, found.is_weighted, graph.is_weighted) == (True, True, False)
    assert found.to_networkx().nodes["left:2"]["cost"] == 3
    assert found.to_frame()["weight"].tolist() == [0.513898342] * 2
    assert tk.Graph([], bipartite=True).discount_hubs().num_edges == 0


def test_a_graph_with_one_side_is_refused():
    with pytest.raises(tk.InputError, match="bipartite=True"):
        tk.examples.karate().discount_hubs()
    done = run("groups", "-", "--discount-hubs", stdin="1 2\n")
    assert (done.status, done.err) == (
        2,
        "error: discounting hubs needs a graph with two sides: read it with --bipartite\n",
    )


@pytest.mark.parametrize("power", [-400, 400])
def test_a_weight_beyond_floats_is_named(power):
    with pytest.raises(tk.InputError, match="from 'left:a' to 'right:b' is outside"):
        tk.Graph([("a", "b", Fraction(10) ** power)], bipartite=True).discount_hubs()


@pytest.mark.parametrize("words", [["groups"], ["densest"], ["densest", "--size", 4]])
def test_commands_show_the_sides_as_they_were_written(words):
    def printed(*options):
        return run(*words, "-", "--bipartite", "--discount-hubs", *options, stdin=REVIEWS).out

    summary = printed("--verify")
    assert all(text in summary for text in ("reviewer", "product", "ann, bo", "007, left:x", "Verified."))
    assert "right:" not in summary
    whole = json.loads(printed("--json"))
    sides = whole.get("groups", [whole])[0]["sides"]
    assert (sides["reviewer"][:2], sides["product"]) == (["ann", "bo"], ["007", "left:x"])
    assert all(cells in printed("--output", "-") for cells in ("side,id", "reviewer,ann", "product,007"))


def test_a_frames_columns_name_the_sides():
    frame = pd.DataFrame({"buyer": ["a", "a", "b"], "shop": ["a", "z", "z"]})
    graph = tk.Graph(frame, bipartite=True).subgraph(["left:a", "right:a", "right:z"])
    table = tk.dense_groups(graph).to_frame()
    assert table[["side", "id"]].to_numpy().tolist() == [["buyer", "a"], ["shop", "a"], ["shop", "z"]]
