import _thread
import json
import os
import threading
from itertools import islice
from math import comb

import networkx as nx
import pytest
import tightknit as tk
from click.testing import CliRunner
from commands import APART
from corpus import answers
from hypothesis import given, settings, strategies as st
from oracles.plex import is_plex, maximal_plexes
from tightknit._cli import tightknit as command

from .test_plex import hard_graph, read_once, small_graphs


def run(*arguments):
    return CliRunner(**APART).invoke(command, ["cliques", "--example", "karate", *map(str, arguments)])


@settings(max_examples=250)
@given(small_graphs(), st.integers(1, 4), st.sampled_from([0, 0, 0, 1, 2, 4]), st.integers(1, 3))
def test_against_brute_force(graph, k, extra, threads):
    options = {"min_size": 2 * k - 1 + extra if extra else None, "threads": threads}
    expected = sorted(tuple(sorted(members)) for members in maximal_plexes(graph, k, 2 * k - 1 + extra))
    assert sorted(tk.maximal_kplexes(graph, k, **options)) == expected
    assert tk.count_maximal_kplexes(graph, k, **options) == len(expected)


@pytest.mark.parametrize("row", answers("plex_counts"))
def test_corpus(corpus, row):
    graph, k, count = (
        read_once(corpus / "data" / row["input"], weight=False),
        int(row["k"]),
        int(row["count"]),
    )
    assert tk.count_maximal_kplexes(graph, k, min_size=int(row["min_size"])) == count
    if count < 50_000:
        assert len(set(tk.maximal_kplexes(graph, k, min_size=int(row["min_size"])))) == count


def test_the_order_does_not_depend_on_the_threads():
    graph = tk.Graph(nx.powerlaw_cluster_graph(300, 4, 0.5, seed=1))
    listed = list(tk.maximal_kplexes(graph, 2, threads=1))
    assert len(listed) > 10_000
    assert listed == list(tk.maximal_kplexes(graph, 2, threads=5))


def test_the_leaves_of_a_hub_are_split():
    assert tk.count_maximal_kplexes(nx.star_graph(500), 2) == comb(500, 2)
    assert tk.count_maximal_kplexes(nx.complete_bipartite_graph(2, 300), 2) == comb(300, 2)


@pytest.mark.parametrize("k", [2, 3, 6])
def test_the_first_of_countless_results_come_at_once(k):
    graph = nx.gnp_random_graph(150, 0.8, seed=1)
    first = list(islice(tk.maximal_kplexes(graph, k), 10))
    assert len(set(first)) == 10
    assert all(is_plex(graph, members, k) for members in first)
    assert not any(is_plex(graph, {*first[0], v}, k) for v in set(graph) - set(first[0]))


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="needs Linux's list of threads")
def test_a_listing_that_is_dropped_half_read_leaves_no_thread():
    before = set(os.listdir("/proc/self/task"))
    listing = tk.maximal_kplexes(hard_graph(), 2, threads=4)
    next(listing)
    del listing
    for _ in range(500):
        if not (left := set(os.listdir("/proc/self/task")) - before):
            break
        threading.Event().wait(0.01)
    assert not left


@pytest.mark.parametrize("call", [tk.count_maximal_kplexes, tk.maximal_kplexes])
def test_ctrl_c_ends_a_search_that_finds_nothing(call):
    graph = hard_graph()
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        next(call(graph, 2, min_size=70))


@pytest.mark.parametrize("call", [tk.count_maximal_kplexes, tk.maximal_kplexes])
@pytest.mark.parametrize(
    ("k", "min_size", "message"),
    [
        (3, 4, "min_size=4 is below 2k - 1 = 5: a smaller 3-plex may be in pieces"),
        (1, 0, "below 2k - 1"),
        (0, None, "k must be a whole number"),
        (2, 3.5, "min_size must be a whole number"),
    ],
)
def test_bad_options_fail_at_the_call(call, k, min_size, message):
    with pytest.raises(tk.InputError, match=message):
        call([(1, 2)], k, min_size=min_size)


@pytest.mark.parametrize(("k", "min_size"), [(10**30, None), (2, 10**30), (20_000, None)])
def test_sizes_beyond_the_graph(k, min_size):
    assert tk.count_maximal_kplexes(nx.complete_graph(5), k, min_size=min_size) == 0
    assert list(tk.maximal_kplexes(nx.complete_graph(5), k, min_size=min_size)) == []


def test_the_command(tmp_path):
    expected = [list(members) for members in tk.maximal_kplexes(tk.examples.karate(), 2, min_size=6)]
    assert json.loads(run("-k", 2, "--min-size", 6, "--json").stdout)["cliques"] == expected
    assert len(run("-k", 2).stdout.splitlines()) == 273
    assert run("-k", 3, "--count").stdout == "425\n"
    assert run("--min-size", 0, "--count").stdout == "36\n"
    assert run("-k", 2, "--output", tmp_path / "sets.csv").stdout == "Wrote 273 maximal 2-plexes.\n"


@pytest.mark.parametrize("options", [["-k", 0], ["-k", 2, "--min-size", 1]])
def test_the_command_refuses_bad_options(options):
    printed = run(*options)
    assert (printed.exit_code, printed.stdout) == (2, "")
