"""The densest pair of sources and targets."""

import copy
import json
import pickle
from fractions import Fraction
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
import tightknit as tk
from commands import run
from corpus import answers
from hypothesis import given, strategies as st
from oracles.density import subsets
from oracles.numbers import KINDS

BLOCK = [*product(range(3), range(3, 7)), (7, 0), (6, 8)]


def mass_between(weights, sources, targets):
    return sum(weight for (tail, head), weight in weights.items() if tail in sources and head in targets)


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), self_loops=st.sampled_from(["drop", "keep"]))
def test_no_pair_is_denser(kind, data, self_loops):
    vertex = st.integers(0, 4)
    weights = data.draw(st.dictionaries(st.tuples(vertex, vertex), KINDS[kind], min_size=1))
    pair = tk.densest_pair([(*arc, weight) for arc, weight in weights.items()], self_loops=self_loops)
    weights = {arc: weight for arc, weight in weights.items() if self_loops == "keep" or arc[0] != arc[1]}
    sides = product(filter(None, subsets(range(5))), repeat=2)
    best = max(Fraction(mass_between(weights, s, t) ** 2, len(s) * len(t)) for s, t in sides)
    assert (pair.squared_density, pair.mass) == (best, mass_between(weights, pair.sources, pair.targets))
    pair.verify()


@pytest.mark.parametrize("row", answers("pairs"))
def test_published_graphs(corpus, row):
    pair = tk.densest_pair(corpus / "data" / row["input"], bipartite=row["input"].startswith("bipartite"))
    assert [pair.mass, len(pair.sources), len(pair.targets)] == [
        int(row[name]) for name in ("mass", "sources", "targets")
    ]
    pair.verify()


def directed_rustworkx(arcs):
    graph = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(arcs)
    return graph


@pytest.mark.parametrize(
    "build",
    [
        np.array,
        nx.DiGraph,
        nx.MultiDiGraph,
        lambda arcs: igraph.Graph(arcs, directed=True),
        directed_rustworkx,
        lambda arcs: pd.DataFrame(arcs, columns=["source", "target"]),
        lambda arcs: pd.DataFrame(arcs, columns=["source", "target"])[["target", "source"]],
        lambda arcs: pd.DataFrame(arcs, columns=["from", "to"])[["to", "from"]],
        lambda arcs: scipy.sparse.csr_array((np.ones(len(arcs)), np.array(arcs).T), shape=(9, 9)),
    ],
)
def test_objects_keep_their_direction(build):
    pair = tk.densest_pair(build(BLOCK))
    assert (set(pair.sources), set(pair.targets)) == ({0, 1, 2}, {3, 4, 5, 6})


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("arcs.graphml", nx.write_graphml),
        ("arcs.gml", nx.write_gml),
        ("arcs.gexf", nx.write_gexf),
        ("arcs.net", nx.write_pajek),
        ("arcs.json", lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph)))),
    ],
)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_files_say_whether_they_have_a_direction(tmp_path, kind, name, write):
    graph = kind((f"v{tail}", f"v{head}") for tail, head in BLOCK)
    write(graph, tmp_path / name)
    pair = tk.densest_pair(tmp_path / name)
    assert pair.squared_density == tk.densest_pair(list(graph.to_directed().edges)).squared_density
    assert ("both ways" in run("pair", tmp_path / name).out) == (kind is nx.Graph)
    assert any("pair" in note for note in tk.read_graph(tmp_path / name).notes) == (kind is nx.DiGraph)


def test_the_two_ways_are_two_arcs_and_repeats_follow_the_rules():
    assert tk.densest_pair([("a", "b", 5), ("b", "a", 2)]).mass == 5
    assert tk.densest_pair([("a", "b", 5), ("a", "b", 2)], duplicates="sum").mass == 7
    with pytest.raises(tk.InputError, match="duplicates"):
        tk.densest_pair([("a", "b", 5), ("a", "b", 2)])


def test_a_two_sided_graph_runs_from_left_to_right():
    pair = tk.densest_pair(tk.Graph([(1, 1), (1, 2), (2, 1), (2, 2), (3, 2)], bipartite=True))
    assert (pair.sources, pair.targets) == (("left:1", "left:2", "left:3"), ("right:1", "right:2"))


def test_no_arcs_give_an_empty_pair():
    pair = tk.densest_pair([])
    assert (pair.sources, pair.targets, pair.density) == ((), (), 0)
    assert "no arcs" in str(pair)
    pair.verify()


@pytest.mark.parametrize(
    ("text", "squared"),
    [
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n", 4),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 3\n2 1\n3 1\n3 2\n", Fraction(9, 4)),
        ("p edge 3 3\ne 1 2\ne 1 3\ne 2 3\n", 4),
        ("p sp 3 3\na 1 2 1\na 1 3 1\na 2 3 1\n", Fraction(9, 4)),
        ("% sym unweighted\n1 2\n1 3\n2 3\n", 4),
        ("% asym unweighted\n1 2\n1 3\n2 3\n", Fraction(9, 4)),
        ("# Undirected graph: a.txt\n1 2\n1 3\n2 3\n", 4),
        ("3 3\n2 3\n1 3\n1 2\n", 4),
        ("*Vertices 3\n*Arcs\n1 2\n2 1\n*Edges\n1 3\n*Edgeslist\n2 3\n", 4),
        ("*Vertices 3\n*Arcslist\n1 2 3\n2 3\n*Edges\n", Fraction(9, 4)),
    ],
)
def test_a_triangle_has_the_direction_that_its_format_gives_it(text, squared):
    assert Fraction(json.loads(run("pair", "-", "--json", stdin=text).out)["squared_density"]) == squared


@pytest.mark.parametrize("top", ["% asym unweighted", "# Directed graph: a.txt", "payer_id payee_id"])
def test_densest_mentions_pair_for_a_table_with_a_direction(top):
    assert "pair" in run("densest", "-", stdin=f"{top}\n1 2\n2 3\n").err
    assert "pair" not in run("densest", "-", stdin="1 2\n2 3\n").err


def test_a_star_points_to_groups():
    assert "groups" in run("pair", "-", stdin="hub a\nhub b\nhub c\n").out
    assert "groups" not in str(tk.densest_pair(BLOCK))


@pytest.mark.parametrize("data", [tk.SetSystem([[1, 2]]), tk.Graph([(1, 2)], cost={1: 2})])
def test_sets_and_costs_are_refused(data):
    with pytest.raises(tk.InputError, match="densest_pair"):
        tk.densest_pair(data)


def test_tampered_pairs_and_proofs_are_refused():
    arcs = (40 * np.random.default_rng(1).random((500, 2)) ** [2, 1]).astype(int)
    pair = tk.densest_pair(arcs)
    assert pair == tk.densest_pair(arcs, threads=1) and len(pair._solves) > 1
    pickle.loads(pickle.dumps(pair)).verify()
    a, b, (sources, targets, mass) = pair._solves[0]
    lesser = tk.densest_pair(arcs[:1])
    changes = [
        {"_mass": pair._mass + 1},
        {"_source_ids": pair._source_ids[1:]},
        {"_source_ids": arcs[:1, 0].astype(np.uint32), "_target_ids": arcs[:1, 1].astype(np.uint32)}
        | {"_mass": lesser._mass},
        {"_solves": [(a, b, (sources, targets, mass - 1)), *pair._solves[1:]]},
        {"_solves": [(0, 0, (sources, targets, mass)), *pair._solves[1:]]},
        *({"_solves": pair._solves[:at] + pair._solves[at + 1 :]} for at in range(len(pair._solves))),
    ]
    for change in changes:
        tampered = copy.copy(pair)
        vars(tampered).update(change)
        with pytest.raises(tk.VerificationError):
            tampered.verify()


def test_the_command_writes_the_sides_and_draws_them(tmp_path):
    text = "from,to\n" + "".join(
        f"${tail}$,${head}$\n" for tail, head in [*BLOCK, (0, 1), (1, 0), (2, 0), (2, 1)]
    )
    done = run(
        "pair", "-", "--verify", "--output", tmp_path / "p.csv", "--plot", tmp_path / "p.svg", stdin=text
    )
    assert done.status == 0 and "2 vertices on both sides" in done.out and "Verified." in done.out + done.err
    table = pd.read_csv(tmp_path / "p.csv")
    assert (table.is_source.sum(), table.is_target.sum()) == (3, 6)
    assert "both: 2" in (tmp_path / "p.svg").read_text()
