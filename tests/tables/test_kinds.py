"""Two sides, least weights, matrices, exports, and the tables that flows, partitions and costs read."""

import pickle
from fractions import Fraction

import duckdb
import numpy as np
import pandas
import polars
import pyarrow.parquet
import pytest
import scipy.sparse
import tightknit as tk
from commands import run
from oracles.objects import costs_of
from spelled_files import has_edges, opened, quietly, read

pytestmark = pytest.mark.filterwarnings("error::tightknit.InputWarning")

PAIRS = [(1, 1), (1, 2), (2, 1)]
SIDES = [(f"left:{u}", f"right:{v}") for u, v in PAIRS]
ABC = [("a", "b"), ("b", "c"), ("c", "a")]


def test_bipartite_by_every_door():
    frame = pandas.DataFrame(PAIRS, columns=["user", "movie"])
    graphs = [tk.Graph(source, bipartite=True) for source in (PAIRS, np.array(PAIRS), frame)]
    graphs += [tk.Graph(pandas.crosstab(frame.user, frame.movie).astype(bool), bipartite=True)]
    graphs += [
        tk.Graph.from_adjacency(pandas.crosstab(frame.user, frame.movie), bipartite=True, weight=False)
    ]
    texts = [
        "1 1\n1 2\n2 1\n",
        ",1,2\n1,True,True\n2,True,False\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n",
        "*Vertices 2\n*Arcs\n1 1\n1 2\n2 1\n",
    ]
    graphs += [quietly(text, bipartite=True, weight=False) for text in texts]
    graphs += [quietly(":START_ID(User),:END_ID(Movie)\n1,1\n1,2\n2,1\n")]
    for graph in graphs:
        assert has_edges(graph, SIDES)
        assert pickle.loads(pickle.dumps(graph.subgraph(["left:1", "right:2"]))).is_bipartite
    assert not tk.Graph(PAIRS).is_bipartite
    assert tk.Graph(scipy.sparse.csr_array(np.ones((2, 3))), bipartite=True).num_vertices == 5
    assert tk.scale.densest(duckdb.from_df(frame), bipartite=True).density == Fraction(3, 4)
    for call, source in ((tk.Graph, frame), (tk.scale.densest, duckdb.from_df(frame))):
        with pytest.warns(tk.InputWarning, match="bipartite=True"):
            call(source)


def test_correlations_need_min_weight():
    values = [[1, 0.9, -0.4, 0.1], [0.9, 1, 0.5, 0], [-0.4, 0.5, 1, 0.2], [0.1, 0, 0.2, 1]]
    frame = pandas.DataFrame(values, index=list("abcd"), columns=list("abcd"))
    frame.iloc[1, 0] = np.nextafter(0.9, 1)
    calls = [
        lambda **options: tk.Graph.from_adjacency(frame, **options),
        lambda **options: quietly(frame.to_csv(), **options),
        lambda **options: quietly(frame.to_csv(index=False, sep=";", decimal=","), **options),
        lambda **options: quietly(frame.to_parquet(), **options),
        lambda **options: tk.Graph(polars.from_pandas(frame), **options),
    ]
    for call in calls:
        with pytest.raises(tk.InputError, match="min_weight"):
            call()
        assert has_edges(call(min_weight=0.5), [("a", "b", "0.9"), ("b", "c", "0.5")])
        unweighted = call(min_weight=0.5, weight=False)
        assert has_edges(unweighted, ABC[:2])
        assert unweighted.num_vertices == 4
    for wrong in (0, -1, True, "x"):
        with pytest.raises(tk.InputError, match="min_weight"):
            tk.Graph(ABC, min_weight=wrong)


@pytest.mark.parametrize(
    "text",
    [
        "a 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "a,b,c\na,,1,2\nb,1,,3\nc,2,3,\n",
        "\ta\tb\tc\na\nb\t1\nc\t2\t3\n",
        "#gene\ta\tb\tc\na\t0\t1\t2\nb\t1\t0\t3\nc\t2\t3\t0\n",
        ",a,b,c\na,X,1,2\nb,1,X,3\nc,2,3,X\n",
    ],
)
def test_matrices_as_people_write_them(text):
    assert has_edges(quietly(text), [("a", "b", 1), ("a", "c", 2), ("b", "c", 3)])
    with pytest.raises(tk.InputError, match="3%"):
        read(text.replace("3", "3%"), format="matrix")


def test_mirrored_entries_must_agree_beyond_rounding():
    with pytest.raises(tk.InputError, match="duplicates"):
        tk.Graph.from_adjacency([[0, 0.5], [0.50001, 0]])
    assert "as no edge" in read(",a,b,c\na,0,NA,1\nb,NA,0,1\nc,1,1,0\n")[1]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("SUID,name\n7,a (pp) b\n8,b (binds to) c\n9,c (pp) a\n", ABC),
        ("_id,_labels,_start,_end,_type\na,:P,,,\nb,:P,,,\n,,a,b,R\n,,b,c,R\n,,c,a,R\n", ABC),
        ("~id,~from,~to,~label,weight:Double\n1,a,b,r,2\n", [("a", "b", 2)]),
        ('from,to,weight\na,b,"1,200.5"\nb,c,"2,000"\n', [("a", "b", "1200.5"), ("b", "c", 2000)]),
        ("from;to;weight\na;b;1.200,5\nb;c;2 000\n", [("a", "b", "1200.5"), ("b", "c", 2000)]),
        ('*Vertices 3\n*Edges\n1 2 c "blue"\n2 3 4 c Red\n', [(1, 2, 1), (2, 3, 4)]),
    ],
)
def test_exports_and_thousands(text, edges):
    assert has_edges(quietly(text), edges)


def test_frames_lose_nothing_unseen():
    calls = pandas.DataFrame({"p": list("abc"), "q": list("bca"), "calls": [1, 2, 1], "texts": [7, 7, 8]})
    assert has_edges(tk.Graph(calls.groupby(["p", "q"]).sum()), ABC)
    assert has_edges(tk.Graph(calls.groupby(["p", "q"]).size()), [(*pair, 1) for pair in ABC])
    assert has_edges(tk.Graph([{"to": v, "from": u} for u, v in ABC]), ABC)
    with pytest.warns(tk.InputWarning, match="as one label"):
        assert tk.Graph(pandas.DataFrame({"source": [1, 2], "target": ["2", "x"]})).num_vertices == 3
    with pytest.warns(tk.InputWarning, match="may be the first edge"):
        tk.Graph(pandas.read_csv(opened("5,6\n6,7\n7,5\n")))
    with pytest.warns(tk.InputWarning, match="fractions"):
        tk.Graph(np.array([[0.5, 1, 2], [0.25, 2, 3]]))


def test_flows_partitions_and_costs_read_tables_alike(tmp_path):
    pipes = pandas.DataFrame(
        {"Source": ["b", "b"], "Target": ["a", "c"], "Type": "Undirected", "Weight": [2, 3]}
    )
    for source in (pipes, opened(pipes.to_csv()), opened(pipes.to_parquet())):
        flow = tk.max_flow(source, "a", "c")
        flow.verify()
        assert flow.value == 2
    table = pandas.DataFrame({"node": list("abc"), "cluster": [1, 1, 2]})
    assert tk.modularity(ABC, table) == tk.modularity(ABC, [["a", "b"], ["c"]])
    table.to_parquet(tmp_path / "p.parquet")
    assert "2 communities" in run("bound", "-", "--partition", tmp_path / "p.parquet", stdin="a b\nb c\n").out
    assert costs_of(tk.Graph(ABC, cost=polars.from_pandas(table))) == {"a": 1, "b": 1, "c": 2}


def test_folders_of_parquet_keep_their_rows_and_columns(tmp_path):
    table = pyarrow.table({"source": [0, 1, 2], "target": [1, 2, 0], "day": [7, 7, 7], "weight": [5, 5, 5]})
    for column in ("weight", "source", "day"):
        pyarrow.parquet.write_to_dataset(table, tmp_path / column, partition_cols=[column])
        assert tk.scale.densest(tmp_path / column).density == 5
    (tmp_path / "day" / "_delta_log").mkdir()
    for path in (tmp_path / "day", str(tmp_path / "day" / "*" / "*.parquet")):
        with pytest.raises(tk.InputError, match="Delta"):
            tk.scale.densest(path)


def test_a_stream_is_not_used_up_by_its_sample():
    table = pyarrow.table({"p": range(500), "q": range(1, 501)})
    stream = pyarrow.RecordBatchReader.from_batches(table.schema, table.to_batches(50))
    assert len(tk.scale.densest(duckdb.connect().from_arrow(stream))) == 501


def test_the_command_shows_sets_and_quotes_lines_as_they_are():
    assert "3 vertices, 2 sets" in run("info", "-", "--sets", stdin="tea,milk\ntea,milk,jam\n").out
    assert "--sets" in run("densest", "-", stdin="tea,milk,jam,egg\ntea,milk\nbread\ntea,jam\n").err
    assert "'a weight=2'" in run("info", "-", stdin="from,to,weight\nx,y,a weight=2\n").err


def test_headings_in_two_rows_and_odd_cells_among_sets():
    for text in ("order,product\n1,a\n1,b\n2,c\n", "id,a,b,c\n7,1,1,0\n8,0,0,1\n"):
        assert tk.read_sets(opened("Key,Details\n" + text)).vertices == ("a", "b", "c")
    assert has_edges(quietly("Parties,,Details\npayer,payee,memo\na,b,x\nb,c,y\nc,a,z\n"), ABC)
    with pytest.raises(tk.InputError, match="line 3: the entry '#REF!'"):
        tk.read_sets(opened("a,b,c\n1,0,1\n0,#REF!,1\n1,1,0\n0,0,1\n"))
