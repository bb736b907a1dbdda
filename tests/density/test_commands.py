"""The options that `decompose` and `densest` have beyond the other commands."""

import json

import pytest
from commands import run

# As sets, the three pairs are densest. As a graph, the one large basket is.
BASKETS = "a b\nb c\na c\np q r s t\n"
SQUARES = "".join(f"{u} {v}\n" for u in "abcd" for v in "wxyz") + "1 2\n2 3\n1 3\n"


def printed(*arguments, stdin):
    done = run(*arguments, "-", "--json", "--verify", stdin=stdin)
    assert done.status == 0, done.err
    return json.loads(done.out)


@pytest.mark.parametrize("method", ["auto", "approximate_binary", "binary", "newton"])
def test_sets_by_every_method(method):
    best = printed("densest", "--sets", "--method", method, stdin=BASKETS)
    assert (best["vertices"], best["density"]) == (["a", "b", "c"], "1")


def test_multisets_count_copies():
    best = printed("densest", "--multiset", stdin="a a\na a\na b c\n")
    assert (best["vertices"], best["density"]) == ([["a", 1], ["a", 2]], "1")


def test_cliques_change_which_part_is_densest():
    assert printed("decompose", stdin=SQUARES)["layers"][0]["density"] == "2"
    assert printed("decompose", "--cliques", "3", stdin=SQUARES)["layers"][0]["vertices"] == ["1", "2", "3"]


def test_greedy():
    assert printed("decompose", "--method", "greedy", stdin=SQUARES)["method"] == "greedy"


def test_an_empty_graph_has_no_layers():
    assert printed("decompose", stdin="# no edges\n")["layers"] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c,d,-1", "negative"),
        ("c,d,inf", "infinite"),
        ("c,d,heavy", "not a number"),
        ("b,a,3", "--duplicates"),
    ],
)
def test_a_bad_weight_is_one_message(line, cause):
    done = run("decompose", "-", stdin=f"source,target,weight\na,b,2\n{line}\n")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert cause in done.err
    assert "line 3" in done.err


@pytest.mark.parametrize(
    "options",
    ["--sets --cliques 3", "--sets --duplicates sum", "--max-edges 9 --sets", "--cliques 3 --weight w"],
)
def test_options_that_clash_are_refused(options):
    done = run("densest", "-", *options.split(), stdin=BASKETS)
    assert done.status == 2
    assert "cannot be given with" in done.err
