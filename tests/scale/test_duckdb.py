"""`tightknit.scale` through DuckDB."""

import gzip
import os
import pickle
import signal
import sys
import tempfile
import threading
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pyarrow
import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.objects import edges_of
from oracles.scale import check_both, check_bounds, check_top_layers, core_edges, described
from tightknit.scale import _numerals, _peeling, _run, _text_files

duckdb = pytest.importorskip("duckdb")


# The values of a column of each type, and what each is in memory.
WEIGHTS = {
    None: ([1], None),
    "TINYINT": ([0, 1, 2, 3, 127], int),
    "UBIGINT": ([1, 2**53 + 1, 2**63, 2**64 - 1], int),
    "HUGEINT": ([0, 2**126, 2**126 + 1, 2**125], int),
    "DECIMAL(9, 2)": (["0.10", "0.20", "0.30", "1.05"], Decimal),
    "DECIMAL(38, 30)": (["0.1", "0.100000000000000000000000000001", "0.2"], Decimal),
    "DOUBLE": ([0.0, 0.1, 0.2, 0.3, 0.30000000000000004, 5e-324], float),
    "FLOAT": (["0.7", "0.1", "2.1", "1e-45"], np.float32),
    "VARCHAR": (
        ["0", "1", "1.0", "10e-1", "1.00000000000000000001", ".99999999999999999999", "1e-400"],
        Decimal,
    ),
}


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect(config={"threads": 1}) as connection:
        yield connection


def leftovers(connection):
    views = "SELECT view_name FROM duckdb_views() WHERE NOT internal"
    return connection.sql(f"SELECT table_name FROM duckdb_tables() UNION ALL {views}").fetchall()


def relation(connection, rows, label="INTEGER", weight=None):
    values = ", ".join(
        f"({', '.join('NULL' if each is None else repr(str(each)) for each in row)})" for row in rows
    )
    columns = f"col0::{label} AS source, col1::{label} AS target" + (
        f", col2::{weight} AS weight" if weight else ""
    )
    return connection.sql(f"SELECT {columns} FROM (VALUES {values})")


def clique_with_fringe(size=6, fringe=40):
    return [*combinations(range(size), 2), *((index % size, size + index) for index in range(fringe))]


@st.composite
def graphs(draw):
    sql_type = draw(st.sampled_from(list(WEIGHTS)))
    random = draw(st.randoms(use_true_random=False))
    # The lower of two draws makes some vertices much busier than others.
    ends = [min(random.randrange(14), random.randrange(14)) for _ in range(2 * draw(st.integers(1, 40)))]
    rules = {"duplicates": draw(st.sampled_from(["merge", "sum", "max"]))}
    rules["self_loops"] = draw(st.sampled_from(["drop", "keep"]))
    values, agreed = WEIGHTS[sql_type][0], {}
    rows = [(u, v, random.choice(values)) for u, v in zip(ends[::2], ends[1::2], strict=True)]
    if rules["duplicates"] == "merge" and draw(st.integers(0, 4)):
        rows = [(u, v, agreed.setdefault(frozenset((u, v)), weight)) for u, v, weight in rows]
    return rows, sql_type, rules, draw(st.sampled_from([int, str])), draw(st.integers(1, 25))


def check_against_memory(connection, case):
    rows, sql_type, rules, label, budget = case
    table = relation(connection, rows, "INTEGER" if label is int else "VARCHAR", sql_type)
    convert = WEIGHTS[sql_type][1]
    listed = [(label(u), label(v), *([convert(weight)] if convert else [])) for u, v, weight in rows]
    try:
        graph = tk.Graph(listed, **rules)
    except tk.InputError:
        with pytest.raises(tk.InputError, match="disagree"):
            tk.scale.top_layers(table, max_edges=budget, **rules)
        return
    top = check_both(table, graph, max_edges=budget, **rules)
    if sql_type in (None, "TINYINT") and graph.num_edges:
        # With small whole weights the search is exhaustive: it refuses only if the core at the top
        # density does not fit, and no lower threshold's core does.
        lowest = tk.densest(graph).density if top is None else top.threshold - 1
        assert not 0 < lowest < 32 or core_edges(edges_of(graph), lowest) > budget
    assert leftovers(connection) == []


@settings(max_examples=40)
@given(graphs())
def test_top_layers_are_those_of_the_whole_graph(connection, case):
    check_against_memory(connection, case)


@settings(max_examples=20)
@given(graphs())
def test_peeling_on_pages_gives_the_same_layers(connection, case):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_peeling, "_LEAST_PAGED_BUDGET", 1)
        check_against_memory(connection, case)


@pytest.mark.parametrize(("label", "budget"), [("UBIGINT", 150), ("VARCHAR", 700), ("DOUBLE", 700)])
def test_pages_take_the_rounds_of_the_engine_within_the_budget(monkeypatch, label, budget):
    ends = (900 * np.random.default_rng(1).random((3000, 2)) ** 3).astype(int).tolist()
    first = 2**40 if label == "DOUBLE" else 2**63
    rows = [(first + 4096 * u, first + 4096 * v, 1 + (u + v) % 3) for u, v in ends]
    rows += [(*pair, 60) for pair in combinations(range(9), 2)]
    with duckdb.connect() as connection:
        connection.begin()
        columns = dict(zip("uvw", np.array(rows, np.uint64).T.copy(), strict=True))
        table = connection.from_arrow(pyarrow.table(columns))
        table = table.project(f"u::{label} AS source, v::{label} AS target, w::INTEGER AS weight")
        in_engine = tk.scale.top_layers(table, max_edges=budget, self_loops="keep")
        fetched, arrays = [], _run.DuckDB.arrays

        def counting(*given, **options):
            columns = arrays(*given, **options)
            fetched.append(len(columns["u"]))
            return columns

        monkeypatch.setattr(_run.DuckDB, "arrays", counting)
        monkeypatch.setattr(_peeling, "_LEAST_PAGED_BUDGET", 1)
        on_pages = tk.scale.top_layers(table, max_edges=budget, self_loops="keep")
        assert leftovers(connection) == []
    assert on_pages.to_dict() | {"passes": 0} == in_engine.to_dict() | {"passes": 0}
    assert max(fetched) <= budget < sum(fetched)


@pytest.mark.parametrize(
    ("num_vertices", "free", "is_paged_whole"), [(300, 10**9, True), (900, 10**9, False), (300, 10**4, False)]
)
def test_integer_ids_are_paged_at_once_if_memory_and_disk_allow(
    monkeypatch, num_vertices, free, is_paged_whole
):
    pairs = [(v, (v + step) % num_vertices) for v in range(num_vertices) for step in (1, 2)]
    pairs += combinations(range(1000, 1010), 2)
    monkeypatch.setattr(_peeling, "_LEAST_PAGED_BUDGET", 1)
    monkeypatch.setattr(_peeling.shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    with duckdb.connect() as connection:
        top = tk.scale.top_layers(relation(connection, pairs), max_edges=45)
    check_top_layers(top, tk.decompose(pairs))
    assert (top.passes == 3) == is_paged_whole


@pytest.mark.parametrize(
    ("sql_type", "light", "heavy"),
    [
        ("DOUBLE", 0.1, 0.30000000000000004),
        ("FLOAT", "0.7", "2.1000001"),
        ("FLOAT", "3e-45", "1e-44"),
        ("HUGEINT", 2**100, 3 * 2**100 + 1),
        ("VARCHAR", "1e-400", "3.00000000000000000001e-400"),
    ],
)
def test_rounding_never_makes_a_degree_look_smaller(connection, sql_type, light, heavy):
    convert = WEIGHTS[sql_type][1]
    for weight in (light, heavy):
        rows = [(0, leaf, weight) for leaf in range(1, 4)]
        with _run.DuckDB(relation(connection, rows, weight=sql_type), None) as engine:
            edges = _run.clean(engine, _run.source_of(engine, _run.Options()), "merge", False)
            peeler = _run.Peeler(engine, edges, print)
            counted = peeler.bands(peeler.whole)[-1].most * peeler.unit
        degree = sum(edges_of(tk.Graph([(u, v, convert(w)) for u, v, w in rows])).values())
        assert peeler.lower <= degree / 4 < degree <= counted


def test_numerals_keep_their_value_and_order(connection):
    texts = [
        "0.0",
        "-0",
        "1e-400",
        ".001",
        "+0.010",
        "9.99999999999999999999",
        "1E1",
        "10.",
        "010.5",
        "12e+3",
    ]
    key = f"SELECT {_numerals.key('text')} FROM (SELECT ? AS text)"
    keys = [connection.execute(key, [text]).fetchall()[0][0] for text in texts]
    assert list(map(_numerals.value, keys)) == [Fraction(Decimal(text)) for text in texts]
    assert keys == sorted(keys)
    assert {
        connection.execute(key, [text]).fetchall()[0][0] for text in ("-1", "", "nan", "1e99999", "1,5")
    } == {None}


def test_the_search_steps_back_from_a_cut_that_is_too_high(connection):
    # Most ends belong to stars, whose centres have a far higher degree than the clique's vertices.
    stars = [(100 * star, 100 * star + leaf) for star in range(1, 9) for leaf in range(1, 30)]
    band = [(1000 + index, 1000 + (index + step) % 90) for index in range(90) for step in (1, 2)]
    rows = [*combinations(range(12), 2), *stars, *band]
    assert len(check_both(relation(connection, rows), tk.Graph(rows), max_edges=66)) == 1
    rows = [*combinations(range(30), 2), *stars[:60]]
    top = check_both(relation(connection, rows), tk.Graph(rows), max_edges=436)
    assert top.edge_counts[0] < 435 == top.edge_counts[-1]
    assert top.threshold == 2


@pytest.mark.parametrize("steps", [(1, 2), (1, 20)])
def test_a_graph_that_will_not_shrink_is_refused_with_bounds(connection, steps):
    rows = [(index, index + step) for index in range(400) for step in steps if index + step < 400]
    with pytest.raises(tk.LimitError, match=rf"max_edges={len(rows)}") as refusal:
        tk.scale.densest(relation(connection, rows), max_edges=100)
    check_bounds(refusal.value, tk.densest(rows).density)
    assert "and 2;" in str(refusal.value)


def test_no_more_than_the_budget_is_fetched(connection, monkeypatch):
    fetched, arrays = [], _run.DuckDB.arrays
    monkeypatch.setattr(_run.DuckDB, "arrays", lambda *given: fetched.append(arrays(*given)) or fetched[-1])
    rows = [*clique_with_fringe(), *((vertex, vertex) for vertex in range(100, 200))]
    for budget, threshold in ((20, 2), (55, Fraction(1)), (155, 0)):
        fetched.clear()
        assert tk.scale.top_layers(relation(connection, rows), max_edges=budget).threshold == threshold
        assert max(len(columns["u"]) for columns in fetched) <= budget


def test_the_result(connection):
    seen = []
    top = tk.scale.top_layers(relation(connection, clique_with_fringe()), max_edges=20, progress=seen.append)
    assert "round 1 left 15 edges" in [progress.stage for progress in seen]
    assert repr(top) == "<TopLayers: 1 layer of density 2 or more, top density 5/2 (2.5)>"
    assert top.to_dict() == {
        "layers": [top[-1].to_dict()],
        "threshold": "2",
        "num_edges": 55,
        "edge_counts": [15],
        "passes": 4,
    }
    assert top.to_frame()["vertex"].tolist() == list(range(6))
    assert described(pickle.loads(pickle.dumps(top))) == described(top[:])
    top.verify()
    for name, wrong in (("_threshold", Fraction(1)), ("_count", 0)):
        tampered = pickle.loads(pickle.dumps(top))
        setattr(tampered, name, wrong)
        with pytest.raises(tk.VerificationError):
            tampered.verify()


def test_names_and_paths_stay_text(connection, tmp_path):
    names = ['a"; DROP TABLE x; --', "b'c", "w) AS w"]
    table = relation(connection, [(*edge, 2) for edge in clique_with_fringe()], weight="INTEGER")
    table = table.select(
        *(duckdb.ColumnExpression(old).alias(new) for old, new in zip(table.columns, names, strict=True))
    )
    path = tmp_path / "it's [1].parquet"
    table.write_parquet(str(path))
    (tmp_path / "it's 1.parquet").write_text("not this one")
    for edges in (table, path):
        assert tk.scale.densest(edges, columns=names[:2], weight=names[2], max_edges=20).density == 5


def test_a_collation_does_not_join_labels(connection):
    table = connection.sql(
        "SELECT a COLLATE NOCASE, b COLLATE NOCASE FROM (VALUES ('a', 'A'), ('A', 'b')) t(a, b)"
    )
    assert set(tk.scale.densest(table)) == {"a", "A", "b"}


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("1 2 3", "7 8 0.25"),
        ("1 2 0.5", "007 7 1e20"),
        (f"{2**64} 2 1e-300", "7 8 1e5"),
        (f"{2**200} 2 0", "7 8 1.00000000000000000001"),
    ],
)
def test_text_files_mean_what_they_mean_to_read_graph(tmp_path, monkeypatch, first, last):
    monkeypatch.setattr(_text_files, "_BATCH_ROWS", 20)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    lines = ["# a comment", "from to weight", first, *(f"{u} {v} 1.5" for u, v in clique_with_fringe()), last]
    path = tmp_path / "edges.txt.gz"
    path.write_bytes(gzip.compress("\n".join(lines).encode()))
    whole = tk.decompose(tk.read_graph(path, duplicates="sum"))
    for budget in (20, 100):
        check_top_layers(tk.scale.top_layers(path, duplicates="sum", max_edges=budget), whole)
    assert list(tmp_path.iterdir()) == [path]


def test_lists_patterns_and_directories(connection, tmp_path):
    rows = clique_with_fringe()
    parts = [tmp_path / f"part-{index}.parquet" for index in (0, 1)]
    relation(connection, rows[:10], "TINYINT").write_parquet(str(parts[0]))
    relation(connection, [*rows[10:], (0, 2**40)], "BIGINT").write_parquet(str(parts[1]))
    (tmp_path / "_SUCCESS").touch()
    for edges in (parts, tmp_path, str(tmp_path / "*.parquet")):
        assert tk.scale.densest(edges, max_edges=20) == tk.densest(rows)


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        ("SELECT 1, NULL::INTEGER", {}, "missing .the other is 1"),
        ("SELECT 'NaN'::DOUBLE, 2::DOUBLE", {}, "missing"),
        ("SELECT 7 AS a, '007' AS b", {}, "different types"),
        ("SELECT 1, 1, -1 AS weight", {}, r"edge \(1, 1\) is negative"),
        ("SELECT 1, 2, 'NaN'::DOUBLE AS weight", {}, "not a number"),
        ("SELECT 1, 2, 'Infinity'::FLOAT AS weight", {}, "infinite"),
        ("SELECT 1, 2, unnest([1, NULL]) AS weight", {"duplicates": "sum"}, "missing"),
        ("SELECT 1, 2, unnest([5, -1]) AS weight", {"duplicates": "max"}, "negative"),
        ("SELECT 1, 2, 'heavy' AS weight", {}, "not a number"),
        ("SELECT 1, 2, current_date AS weight", {}, "has type DATE"),
        ("SELECT 1 AS a", {}, "two columns"),
        ("SELECT 1, 2", {"max_edges": 0}, "max_edges"),
        ("SELECT 1, 2", {"duplicates": "min"}, "duplicates"),
        ("SELECT 1, 2", {"header": True}, "for files"),
    ],
)
def test_bad_tables(connection, query, options, message):
    with pytest.raises(tk.InputError, match=message):
        tk.scale.top_layers(connection.sql(query), **options)
    assert leftovers(connection) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "no such file"),
        (b"a,b,weight\n1,2,3\n2,3,-1\n", "line 3"),
        (b"PAR1 and no more", "edges"),
        (b"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "mtx"),
    ],
)
def test_bad_files(tmp_path, content, message):
    if content is not None:
        (tmp_path / "edges").write_bytes(content)
    with pytest.raises(tk.InputError, match=message):
        tk.scale.densest(tmp_path / "edges")


def test_no_edges_is_no_error(connection, tmp_path):
    (tmp_path / "empty.csv").write_text("source,target\n")
    for edges in (connection.sql("SELECT 1, 2, 0.5 AS weight WHERE false"), tmp_path / "empty.csv"):
        assert (len(tk.scale.top_layers(edges)), len(tk.scale.densest(edges))) == (0, 0)
    with pytest.raises(tk.InputError, match="already in memory"):
        tk.scale.densest([(1, 2)])


@pytest.mark.skipif(sys.platform == "win32", reason="sends itself SIGINT")
@pytest.mark.skipif(duckdb.__version__.startswith("1."), reason="its relations cannot be interrupted")
def test_ctrl_c_stops_a_query_and_leaves_the_connection_as_it_was(ctrl_c):
    with duckdb.connect(config={"threads": 1}) as connection:
        endless = connection.sql("SELECT range % 7, range % 5 FROM range(1000000000000000)")
        timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            tk.scale.densest(endless, threads=2, progress=lambda _: timer.start())
        assert leftovers(connection) == []
        assert connection.sql("SELECT current_setting('threads')").fetchall() == [(1,)]


def test_an_error_between_rounds_leaves_no_table(connection):
    def stop(progress):
        if progress.stage.startswith("round"):
            assert leftovers(connection)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tk.scale.densest(relation(connection, clique_with_fringe()), max_edges=20, progress=stop)
    assert leftovers(connection) == []


@pytest.mark.parametrize("name", ["com-dblp", "cnr-2000", "ego-twitter"])
def test_real_graphs_on_a_fifth_of_their_edges(corpus, name):
    path = corpus / "data" / "graphs" / f"{name}.txt.gz"
    graph = tk.read_graph(path)
    top = tk.scale.top_layers(path, max_edges=graph.num_edges // 5)
    check_top_layers(top, tk.decompose(graph))
