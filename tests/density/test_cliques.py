"""The densest set by cliques that are counted."""

import copy
import math
import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import tightknit as tk
from commands import run
from corpus import answers
from hypothesis import given, strategies as st
from oracles.numbers import KINDS


@pytest.mark.parametrize("k", range(1, 7))
@given(data=st.data(), seed=st.integers(0, 10**6), count=st.integers(1, 22), share=st.floats(0.2, 0.95))
def test_counting_gives_what_listing_does(k, data, seed, count, share):
    edges = np.argwhere(np.triu(np.random.default_rng(seed).random((count, count)) < share)).tolist()
    cost = data.draw(st.dictionaries(st.integers(0, count - 1), st.one_of(*KINDS.values()), max_size=4))
    graph = tk.Graph(edges, vertices=range(count), cost=cost, self_loops="keep")
    found, listed = tk.densest(graph, cliques=k), tk.densest(tk.clique_system(graph, k))
    assert found == listed if listed.mass else (len(found), found.mass) == (0, 0)
    found.verify()


@pytest.mark.parametrize("row", answers("clique_density"))
def test_published_graphs(corpus, row):
    found = tk.densest(corpus / "data" / row["input"], cliques=int(row["k"]))
    assert (found.mass, found.size) == (int(row["mass"]), int(row["size"]))
    found.verify()


def test_counts_may_pass_128_bits():
    found = tk.densest([*combinations(range(140), 2), *((200, v) for v in range(80))], cliques=70)
    assert (found.vertices, found.mass) == (tuple(range(140)), math.comb(140, 70))
    found.verify()


@pytest.mark.parametrize("k", [6, 10**30])
def test_no_clique_gives_an_empty_set_that_says_so(k):
    found = tk.densest(tk.examples.karate(), cliques=k)
    assert len(found) == 0 and "no clique" in str(found)
    found.verify()


@pytest.mark.parametrize("k", [0, -1, 2.5, "3", True])
def test_the_size_must_be_a_positive_whole_number(k):
    with pytest.raises(tk.InputError, match="cliques"):
        tk.densest(tk.examples.karate(), cliques=k)


def test_a_set_system_has_no_cliques():
    with pytest.raises(tk.InputError, match="needs a graph"):
        tk.densest(tk.SetSystem([[1, 2, 3]]), cliques=3)


def test_what_is_too_large_is_refused_with_bounds():
    edges = np.argwhere(np.triu(np.random.default_rng(1).random((400, 400)) < 0.9, 1))
    with pytest.raises(tk.LimitError, match=r"at least \d.* and at most \d"):
        tk.densest(edges, cliques=20)


def test_tampered_sets_and_plans_are_refused():
    graph = tk.Graph([*combinations(range(9), 2), *combinations(range(9, 17), 2), (0, 17)])
    found = tk.densest(graph, cliques=4)
    pickle.loads(pickle.dumps(found)).verify()
    lesser, everyone = np.arange(9, 17, dtype=np.uint32), np.arange(18, dtype=np.uint32)
    hiding = replace(found._check, dropped=np.setdiff1d(everyone, lesser), orders=[(1, lesser)])
    claim = {"_ids": lesser, "_mass": math.comb(8, 4), "_size": 8}
    changes = [
        {"_mass": found.mass + 1},
        {"_ids": found._ids[1:], "_size": 8},
        claim | {"_check": hiding},
        claim | {"_check": replace(hiding, dropped=everyone[:0], orders=[(1, everyone)])},
        claim | {"_check": replace(hiding, dropped=everyone[:0], orders=[])},
        {"_ids": lesser[:0], "_mass": 0, "_size": 0, "_check": replace(hiding, dropped=everyone, orders=[])},
    ]
    for change in changes:
        tampered = copy.copy(found)
        vars(tampered).update(change)
        with pytest.raises(tk.VerificationError):
            tampered.verify()


def test_the_command_says_what_it_recounted():
    done = run("densest", "--example", "les_miserables", "--cliques", 5, "--verify")
    assert done.status == 0 and "5-cliques" in done.out and "recounted" in done.out + done.err
