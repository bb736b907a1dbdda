"""The formats that have a specification, their containers, and the limits on both."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import zipfile

import pytest
import tightknit as tk
from oracles.objects import costs_of
from spelled_files import has_edges, opened, quietly, read

PATH = [(1, 2), (2, 3)]
WEIGHTED = [(1, 2, "1/2"), (2, 3, 4)]
NAMED = [("a", "b c", "1/2"), ("b c", "é&", 4)]
MTX = "%%MatrixMarket matrix "
GML = """Creator "x" graph [ node [ id 7 label "a" size 2 ] node [ id 8 label "b c" ]
node [ id 9 label "&#233;&amp;" graphics [ id 1 ] ] edge [ source 7 target 8 value 0.5 ]
edge [ source 8 target 9 value 9 weight 4 ] ]"""
GRAPHML = """<?xml version="1.0"?><graphml>
<key id="k" for="edge" attr.name="Weight"><default>4</default></key>
<key id="s" for="node" attr.name="size"/><graph><node id="a"><data key="s">2</data></node><node id="b c">
<graph><node id="é&amp;"/></graph></node><edge source="a" target="b c"><data key="k">0.5</data></edge>
<edge source="b c" target="&#233;&amp;"/></graph></graphml>"""
GEXF = """<gexf><graph><attributes class="node"><attribute id="0" title="size"/></attributes><nodes>
<node id="0" label="a"><attvalues><attvalue for="0" value="2"/></attvalues></node><node id="1" label="b c"/>
<node id="2" label="é&amp;"/></nodes><edges><edge source="0" target="1" weight="0.5"/>
<edge source="1" target="2" weight="4"/></edges></graph></gexf>"""
METIS = "% sizes, two weights a vertex, and edge weights\n3 2 111 2\n1 2 9 2 5\n1 1 9 1 5 3 4\n1 1 9 2 4\n"

FILES = {
    "Matrix Market": (MTX + "coordinate real symmetric\n % x\n3 3 2\n2 1 .5\n3 2 4e0\n", WEIGHTED),
    "one percent sign": (MTX[1:] + "coordinate pattern general\n3 3 2\n1 2\n2 3\n", PATH),
    "sizes in a comment": (MTX + "coordinate pattern general\n% 3 3 2\n1 2\n2 3\n", PATH),
    "an array": (MTX + "array real general\n3 3\n0\n.5\n0\n0\n0\n4\n0\n0\n0\n", WEIGHTED),
    "a triangle of an array": (MTX + "array real symmetric\n3 3\n0\n.5\n0\n0\n4\n0\n", WEIGHTED),
    "METIS": (METIS, [(1, 2, 5), (2, 3, 4)]),
    "METIS with a blank vertex": ("4 2\n3\n\n1 4\n3\n", [(1, 3), (3, 4)]),
    "DIMACS": ("c x\np edge 3 2\nn 1 2\ne 1 2\ne 2 3\n", PATH),
    "DIMACS, both ways": ("p col 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", PATH),
    "DIMACS, shortest paths": ("p sp 3 2\na 1 2 0.5\na 2 3 4\n", WEIGHTED),
    "PACE": ("p tw 3 2\n1 2\n2 3\n", PATH),
    "Pajek": ('*Vertices 3\n1 a 0.1 0.2\n2 "b c"\n3 "é&"\n*Arcs\n1 2 .5 c Red\n*Edges\n2 3 4\n', NAMED),
    "Pajek's lists": (
        "*Network x\n*vertices 3\n*Edgeslist\n2 1 3\n*Partition y\n*Vertices 3\n1\n1\n2\n",
        PATH,
    ),
    "Pajek's matrix": ("*Vertices 3\n*Matrix\n0 .5 0\n0 0 4\n0 0 0\n", WEIGHTED),
    "GML": (GML, NAMED),
    "GraphML": (GRAPHML, NAMED),
    "GEXF": (GEXF, NAMED),
}


@pytest.mark.parametrize("case", FILES)
def test_a_format_is_known_by_its_content(case):
    text, edges = FILES[case]
    assert has_edges(quietly(text, "misleading.csv"), edges)
    assert has_edges(quietly(text, weight=False), [edge[:2] for edge in edges])


def test_formats_that_only_a_name_gives_away():
    assert has_edges(quietly("2 1 3\n4\n", "g.adjlist"), PATH)
    assert has_edges(quietly("source\tkind\ttarget\n2\tpp\t1\t3\n", "g.sif"), PATH)
    assert has_edges(quietly("1 2\n2 3\n3 2\n", "g.graph"), PATH)


@pytest.mark.parametrize(
    ("text", "name"),
    [(METIS, "weight"), (FILES["DIMACS"][0], "weight"), (GML, "size"), (GRAPHML, "size"), (GEXF, "size")],
)
def test_vertex_weights_are_costs_only_on_request(text, name):
    assert list(costs_of(quietly(text)).values()) == [1, 1, 1]
    assert list(costs_of(quietly(text, cost=name)).values()) == [2, 1, 1]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (MTX + "coordinate pattern general\n3 3 1\n0 1\n", None, "line 3.*1 to 3"),
        (MTX + "coordinate pattern general\n3 3 1\n1 2\n2 3\n", None, "declares 1"),
        (MTX + "coordinate pattern general\n2 3 1\n1 2\n", None, "bipartite"),
        (MTX + "coordinate complex general\n2 2 1\n1 2 1 1\n", None, "weight=False"),
        ("3 2\n2 3\n1\n2\n", "g.graph", "does not list it"),
        ("2 1 1\n2 5\n1 6\n", "g.graph", "another weight"),
        ("p edge 2 1\ne 1 2\nq 1\n", None, "line 3"),
        ("*Vertices 2\n*Edges\n1 2\n*Network next\n", None, "second network"),
        (GML.replace("id 8", "id 7"), None, "two nodes"),
        (GML.replace("value 0.5", ""), None, "weight is missing"),
        (GRAPHML.replace("<edge ", "<hyperedge/><edge "), None, "hyperedge"),
        (
            GRAPHML.replace("<graphml>", '<!DOCTYPE g [<!ENTITY e "1">]><graphml>').replace("0.5", "&e;"),
            None,
            "entities",
        ),
    ],
)
def test_a_breach_of_the_format_is_refused(text, name, cause):
    with pytest.raises(tk.InputError, match=cause):
        read(text, name)


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


def parquet(columns):
    import pyarrow.parquet

    data = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), data)
    return data.getvalue()


def workbook(sheets):
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


PACKERS = {
    "g.gz": gzip.compress,
    "g.bz2": bz2.compress,
    "g.xz": lzma.compress,
    "g.zip": lambda data: zipped({"README": "a b", "__MACOSX/._g": "c d", "g.txt.gz": gzip.compress(data)}),
    "g.tgz": lambda data: tarred({"x/meta.g": b"a b", "x/out.g": data, "x/README.g": b"c d"}),
}


@pytest.mark.parametrize("name", PACKERS)
def test_containers_open_and_no_cut_goes_unnoticed(name):
    data = PACKERS[name](b"1 2\n2 3\n")
    assert has_edges(quietly(data), PATH)
    for length in range(len(data)):
        with pytest.raises(tk.InputError):
            read(data[:length], name)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (FILES["Matrix Market"][0], "g.mtx"),
        (METIS, "g.graph"),
        ("p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n", "g.clq"),
        (GML, "g.gml"),
        (GRAPHML, "g.graphml"),
        (GEXF, "g.gexf"),
    ],
)
def test_no_cut_in_a_format_that_can_tell_goes_unnoticed(text, name):
    data = text.encode()
    # A cut inside the last number leaves another number.
    for length in range(data.rindex(b" ") + 1):
        with pytest.raises(tk.InputError):
            read(data[:length], name)


def test_a_count_in_a_comment_shows_a_cut():
    with pytest.raises(tk.InputError, match="cut off"):
        read("% sym unweighted\n% 3 3 3\n1 2\n2 3\n")
    assert "may be cut off" in read("# Nodes: 3 Edges: 3\n1 2\n2 3\n")[1]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_several_graphs_in_an_archive_are_listed(pack, tmp_path):
    (tmp_path / "all").write_bytes(pack({"one.csv": b"1,2\n2,3\n", "sub/two.csv": b"7,8\n"}))
    with pytest.raises(tk.InputError, match=r"one\.csv, sub/two\.csv"):
        tk.read_graph(tmp_path / "all")
    assert has_edges(tk.read_graph(tmp_path / "all" / "sub" / "two.csv"), [(7, 8)])
    assert list(tmp_path.iterdir()) == [tmp_path / "all"]


def test_open_files_and_standard_input(monkeypatch):
    text = io.StringIO("1 2\n2 3\n")
    assert has_edges(tk.read_graph(text), PATH)
    assert not text.closed
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(opened(gzip.compress(b"1 2\n2 3\n"))))
    assert has_edges(tk.read_graph("-"), PATH)


def test_parquet():
    data = parquet({"tags": [[1], []], "to": [2**63 - 1, 3], "from": [1, 1], "weight": [0.1, 1e-20]})
    assert has_edges(quietly(data), [(1, 2**63 - 1, "0.1"), (1, 3, "1e-20")])
    with pytest.raises(tk.InputError, match="row 2: the target is missing"):
        read(parquet({"from": ["a", "b"], "to": ["b", None]}))
    with pytest.raises(tk.InputError, match="cut off"):
        read(data[:-20])


def test_workbooks(tmp_path):
    edges = [["Our ties"], [], [None, "Source", "Target", "Weight"], [None, 1, 2, 0.5], [None, 2, 3, 4]]
    data = workbook({"people": [[1, 2], [2, 3]], "ties": edges})
    (tmp_path / "g.xlsx").write_bytes(data)
    assert has_edges(quietly(data), WEIGHTED)
    assert has_edges(tk.read_graph(tmp_path / "g.xlsx" / "people"), PATH)
    with pytest.raises(tk.InputError, match="cut off"):
        read(data[:-20])


BEYOND_LIMITS = {
    "mtx": lambda: MTX + "coordinate pattern general\n900000000000 900000000000 1\n1 2\n",
    "unused": lambda: MTX + "coordinate pattern general\n2000000000 2000000000 1\n1 2\n",
    "array": lambda: MTX + "array real general\n2000000000 2000000000\n1\n",
    "graph": lambda: "900000000000 1\n2\n1\n",
    "clq": lambda: "p edge 2000000000 1\ne 1 2\n",
    "net": lambda: "*Vertices 2000000000\n*Edges\n1 2\n",
    "exponent": lambda: "from,to,weight\na,b,1e999999999\n",
    "digits": lambda: "from,to,weight\na,b," + "1" * 5000,
    "columns": lambda: "a," * 30_000 + "b\n",
    "line": lambda: "a b\n" + "c" * (70 << 20),
    "gml": lambda: "graph [ " + "a [ " * 100_000,
    "graphml": lambda: "<graphml>" + "<a>" * 100_000,
    "bomb": lambda: gzip.compress(b"1 2\n" * (1 << 20)) * 2000,
    "nested": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n"))))),
}


@pytest.mark.skipif(sys.platform != "linux", reason="caps its memory")
def test_limits_hold_under_a_cap_on_memory(tmp_path):
    for suffix, make in BEYOND_LIMITS.items():
        (tmp_path / f"g.{suffix}").write_bytes(opened(make()).read())
    code = """
import os, resource, tightknit as tk
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
for name in os.listdir():
    try:
        tk.read_graph(name)
    except tk.LimitError:
        print(name[2:])
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert set(done.stdout.split()) == set(BEYOND_LIMITS), done.stderr


@pytest.mark.parametrize("apart", [", ", "; ", " "])
@pytest.mark.parametrize("format", [None, "adjlist"])
def test_a_colon_may_follow_the_vertex_of_an_adjacency_list(tmp_path, apart, format):
    (tmp_path / "lists.txt").write_text(f"a: b{apart}c{apart}d\nb: c\ne:\n")
    graph = tk.read_graph(tmp_path / "lists.txt", format=format)
    assert (graph.vertices, graph.num_edges) == (tuple("abcde"), 4)
