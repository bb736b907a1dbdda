"""Any graph reads back the same however it is written, and any bytes give a graph or an `InputError`."""

import bz2
import contextlib
import csv
import gzip
import io
import lzma
import warnings

import igraph
import networkx
import pandas
import scipy.io
import tightknit as tk
from hypothesis import given, settings, strategies as st
from spelled_files import has_edges, read
from tables.test_edge_lists import PLAIN

from files.test_formats import FILES

WORDS = st.text("abXé#.", max_size=4).map("w{}".format)
PHRASES = st.text("aé ,;|\t\"'&<#", max_size=14).map("P{}ñ".format)
INTEGERS = st.integers(-9, 30) | st.integers(-(2**70), 2**70)
WEIGHTS = st.integers(1, 99).map(str) | st.sampled_from(["0.1", "2.25", "1e-05", "1234.5"])
PACKERS = st.sampled_from(
    [bytes, bytes, gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r"])


@st.composite
def edge_lists(draw, labels):
    """Pairs, or triples whose weights are text."""
    vertices = st.sampled_from(draw(st.lists(labels, min_size=2, max_size=8, unique=True)))
    pairs = st.lists(vertices, min_size=2, max_size=2, unique=True)
    rows = draw(st.lists(pairs, min_size=1, max_size=12, unique_by=frozenset))
    return [[*row, draw(WEIGHTS)] for row in rows] if draw(st.booleans()) else rows


@settings(max_examples=300)
@given(st.data())
def test_a_table_reads_back(data):
    draw = data.draw
    labels = draw(st.sampled_from([INTEGERS, WORDS, PHRASES]))
    edges = draw(edge_lists(labels))
    delimiter = draw(st.sampled_from(",;\t|" if labels is PHRASES else ",;\t| "))
    mark = draw(st.sampled_from(".,")) if delimiter in ";\t" else "."
    rows = [[*edge[:2], *(weight.replace(".", mark) for weight in edge[2:])] for edge in edges]
    if edges[0][2:] or labels is PHRASES or draw(st.booleans()):
        names = [*draw(st.sampled_from([("source", "target"), ("From", "To"), ("SRC", "DST")])), "Weight"]
        order = draw(st.permutations(range(len(edges[0]))))
        rows = [[row[at] for at in order] for row in (names, *rows)]
        if delimiter != " " and draw(st.booleans()):
            rows = [[index, *row] for index, row in zip(["", *range(len(edges))], rows, strict=True)]
    text, end = io.StringIO(), draw(LINE_ENDS)
    text.write(draw(st.sampled_from(["", "", end, f"# made by us, today{end}"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]))
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    content = text.getvalue().removesuffix(draw(st.sampled_from(["", end]))).encode(draw(ENCODINGS))
    assert has_edges(read(draw(PACKERS)(content))[0], edges)


def by_networkx(write):
    def written(edges, path):
        write(
            networkx.Graph([(*edge[:2], {"weight": float(edge[2])} if edge[2:] else {}) for edge in edges]),
            path,
        )

    return written


def by_igraph(format):
    def written(edges, path):
        rows = [(*edge[:2], *map(float, edge[2:])) for edge in edges]
        igraph.Graph.TupleList(rows, weights=bool(edges[0][2:])).write(str(path), format=format)

    return written


def as_parquet(edges, path):
    rows = [(*edge[:2], *map(float, edge[2:])) for edge in edges]
    pandas.DataFrame(rows, columns=["source", "target", "weight"][: len(rows[0])]).to_parquet(path)


WRITERS = {
    "nx.gml": (by_networkx(networkx.write_gml), PHRASES),
    "nx.graphml": (by_networkx(networkx.write_graphml_xml), PHRASES),
    "nx.gexf": (by_networkx(networkx.write_gexf), PHRASES),
    "nx.txt": (by_networkx(networkx.write_edgelist), WORDS),
    "igraph.graphml": (by_igraph("graphml"), PHRASES),
    "igraph.gml": (by_igraph("gml"), WORDS),
    "igraph.ncol": (by_igraph("ncol"), INTEGERS.map("v{}".format)),
    "pandas.parquet": (as_parquet, PHRASES),
}


@settings(max_examples=100)
@given(st.data(), st.sampled_from(list(WRITERS)))
def test_what_a_library_writes_reads_back(tmp_path_factory, data, name):
    write, labels = WRITERS[name]
    edges, path = data.draw(edge_lists(labels)), tmp_path_factory.getbasetemp() / name
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        write(edges, path)
    assert has_edges(read(data.draw(PACKERS)(path.read_bytes()), name)[0], edges)


def as_matrix_market(edges):
    sources, targets = ([edge[end] - 1 for edge in edges] for end in (0, 1))
    weights = [float(edge[2]) if edge[2:] else 1 for edge in edges]
    text = io.BytesIO()
    matrix = scipy.sparse.coo_array((weights, (sources, targets)), (9, 9))
    scipy.io.mmwrite(text, matrix, field="real" if edges[0][2:] else "pattern")
    return text.getvalue().decode().splitlines()


def as_metis(edges):
    lists = {vertex: [] for vertex in range(1, 10)}
    for u, v, *weight in edges:
        lists[u] += [v, *weight]
        lists[v] += [u, *weight]
    return [f"9 {len(edges)} {len(edges[0]) - 2}", *(" ".join(map(str, row)) for row in lists.values())]


def as_dimacs(edges):
    problem, tag = ("sp", "a") if edges[0][2:] else ("edge", "e")
    return [f"p {problem} 9 {len(edges)}", *(" ".join(map(str, [tag, *edge])) for edge in edges)]


def as_pajek(edges):
    return ["*Vertices 9", "*Edges", *(" ".join(map(str, edge)) for edge in edges)]


@settings(max_examples=100)
@given(
    edge_lists(st.integers(1, 9)),
    st.sampled_from([as_matrix_market, as_metis, as_dimacs, as_pajek]),
    LINE_ENDS,
    ENCODINGS,
)
def test_a_numbered_format_reads_back(edges, write, end, encoding):
    graph, warned = read("".join(line + end for line in write(edges)).encode(encoding))
    assert has_edges(graph, edges)
    assert (graph.vertices, warned) == (tuple(range(1, 10)), "")


SAMPLES = [text.encode() for text, _ in (*FILES.values(), *PLAIN.values())]


@st.composite
def damaged_samples(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        insert = draw(st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b" ", b"-", b"9" * 12]))
        data = data[:at] + insert + data[at + draw(st.integers(0, 9)) :]
    return data


@settings(max_examples=600)
@given(st.binary() | damaged_samples(), st.sampled_from([None, True, False]))
def test_any_bytes_give_a_graph_or_an_input_error(data, weight):
    with contextlib.suppress(tk.InputError):
        assert isinstance(read(data, weight=weight)[0], tk.Graph)
