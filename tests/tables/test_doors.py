"""A table means the same by every door, whatever its other columns hold, and its advice can be followed."""

import ast
import contextlib
import csv
import io
import random
import re
import warnings

import duckdb
import pandas
import polars
import pyarrow
import pytest
import tightknit as tk
from files.test_formats import parquet, workbook
from hypothesis import given, settings, strategies as st
from oracles.objects import edges_of, expected_edges, sets_of
from spelled_files import opened

WORDS = ("from", "to", "source", "the", "a", "weight", "set,", "x;y", "12", "p|q", '"so"', "#1", "target")
ENDS = [("source", "target"), ("From", "To"), ("payer", "payee"), ("gene_a", "gene_b"), ("left", "right")]
# Notes on the header's line, the sheet and the decimal mark.
ABOUT_TEXT = re.compile(r"as a header|read the sheet|decimal mark")


def written(names, rows, delimiter=",", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([names, *rows] if names else rows)
    return opened(text.getvalue())


def doors(names, rows, with_sheet=True):
    """Each source of the table, with whether it is a file."""
    columns = {name: [row[at] for row in rows] for at, name in enumerate(names)}
    yield written(names, rows), True
    yield opened(parquet(columns)), True
    if with_sheet:
        yield opened(workbook({"table": [names, *rows]})), True
    for make in (pandas.DataFrame, polars.DataFrame, pyarrow.table):
        yield make(columns), False


def outcome(call, source, **options):
    """What a call gives, and what it warns of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", tk.InputWarning)
        found = call(source, **options)
    return found, [str(each.message) for each in caught if each.category is tk.InputWarning]


def prose(rng):
    return " ".join(["note", *rng.choices(WORDS, k=rng.randint(2, 9)), "end"])


OTHERS = {
    "memo": prose,
    "date": lambda rng: f"2020-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}",
    "amount": lambda rng: rng.randint(1, 999) + 0.25,
    "type": lambda rng: rng.choice(["CASH", "CARD"]),
}


def edge_table(rng, is_weighted):
    """Names, rows and edges. Other columns stand anywhere, and some rows are loops, repeats or weigh zero."""
    labels = rng.choice([list(range(10, 22)), [f"v{number}" for number in range(12)]])
    edges = [rng.choices(labels, k=2) for _ in range(rng.randint(12, 130))]
    weights = {frozenset(edge): rng.choice([0.0, 0.5, 2.0, 3.25]) for edge in edges}
    columns = dict(zip(rng.choice(ENDS), zip(*edges, strict=True), strict=True))
    others = {
        name: [OTHERS[name](rng) for _ in edges] for name in rng.sample(list(OTHERS), rng.randint(0, 3))
    }
    if is_weighted:
        others["Weight"] = [weights[frozenset(edge)] for edge in edges]
    before = dict(list(others.items())[: rng.randint(0, len(others))])
    columns = before | columns | others
    triples = [(*edge, weights[frozenset(edge)] if is_weighted else 1) for edge in edges]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)], triples


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.booleans())
def test_every_door_gives_the_same_graph_notes_and_warnings(seed, is_weighted):
    names, rows, triples = edge_table(random.Random(seed), is_weighted)
    seen = []
    for source, is_file in doors(names, rows, with_sheet=seed % 3 == 0):
        graph, warned = outcome(tk.read_graph if is_file else tk.Graph, source)
        assert edges_of(graph) == expected_edges(triples, "merge")
        seen.append((graph.vertices, warned, [note for note in graph.notes if not ABOUT_TEXT.search(note)]))
    assert seen == seen[:1] * len(seen)
    top, warned = outcome(tk.scale.densest, duckdb.from_df(pandas.DataFrame(rows, columns=names)))
    assert (top.density, warned) == (tk.densest(graph).density, seen[0][1])


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.sampled_from(",;\t|"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
def test_any_dialect_reads_as_written_and_no_row_vanishes(seed, delimiter, quoting):
    names, rows, triples = edge_table(random.Random(seed), seed % 2)
    graph, warned = outcome(tk.read_graph, written(names, rows, delimiter, quoting))
    assert edges_of(graph) == expected_edges(triples, "merge")
    assert not warned or "left" in names
    counts = re.findall(r"(?:merged|dropped) (\d+)", " ".join(graph.notes))
    assert graph.num_edges + sum(map(int, counts)) == len(rows)


BASKETS = [["tea", "milk"], ["tea", "milk", "jam"], ["rye bread"], ["jam", "egg"], ["tea", "milk"]]
ITEMS = ["tea", "milk", "jam", "egg", "rye bread"]
LONG = [(f"T{at}", item) for at, basket in enumerate(BASKETS) for item in basket]
LAYOUTS = {
    "long": (["order_id", "product"], LONG),
    "long, with more": (["date", "item", "Transaction", "qty"], [("2020-01-02", b, a, 2) for a, b in LONG]),
    "one-hot": (ITEMS, [[item in basket for item in ITEMS] for basket in BASKETS]),
    "one-hot, with ids": (
        ["id", *ITEMS],
        [[at + 7, *(int(i in b) for i in ITEMS)] for at, b in enumerate(BASKETS)],
    ),
    "one-hot, with more": (
        [*ITEMS[:2], "shop", *ITEMS[2:], "till"],
        [[*(i in b for i in ITEMS[:2]), "north", *(i in b for i in ITEMS[2:]), 7] for b in BASKETS],
    ),
    "wide": (["n", "Item 1", "Item 2", "Item 3"], [[len(b), *b, None, None][:4] for b in BASKETS]),
    "wide, with more": (["p1", "p2", "p3", "total"], [[*[*b, None, None][:3], 9.5] for b in BASKETS]),
    "commas": (["TID", "Items"], [(at, ", ".join(basket)) for at, basket in enumerate(BASKETS)]),
    "bars": (["id", "title", "genres"], [(at, f"Film {at}", "|".join(b)) for at, b in enumerate(BASKETS)]),
    "printed lists": (["who", "what"], [(at, str(basket)) for at, basket in enumerate(BASKETS)]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_sets_by_every_door(layout):
    names, rows = LAYOUTS[layout]
    texts = [(written(names, rows, delimiter, csv.QUOTE_NONNUMERIC), True) for delimiter in ";\t"]
    for source, is_file in (*doors(names, rows), *texts):
        system, warned = outcome(tk.read_sets if is_file else tk.SetSystem, source)
        assert ([members for members, _ in sets_of(system)], warned) == (list(map(set, BASKETS)), [])


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from(["whole", "upper", "lower", "hollow"]), st.booleans())
def test_a_matrix_by_every_door(seed, part, is_boolean):
    rng = random.Random(seed)
    names = rng.sample(["Ann", "Bo Li", "c", "TP53", "x-1", "Eve", "source"], rng.randint(4, 7))
    values = {frozenset((u, v)): rng.choice([0.0, 0.5, 2.0, 1.25]) for u in names for v in names if u < v}
    shows = {"whole": lambda i, j: True, "upper": int.__lt__, "lower": int.__gt__, "hollow": int.__ne__}[part]
    entry = (bool if is_boolean else float).__call__
    rows = [
        [u, *(entry(values.get(frozenset((u, v)), 0)) if shows(i, j) else None for j, v in enumerate(names))]
        for i, u in enumerate(names)
    ]
    sources = [(written(["", *names], rows, rng.choice(";\t|")), True)]
    for source, is_file in (*sources, *doors(["name", *names], rows, with_sheet=seed % 9 == 0)):
        graph, warned = outcome(tk.read_graph if is_file else tk.Graph, source)
        assert edges_of(graph) == {pair: entry(value) for pair, value in values.items() if value}
        assert (graph.vertices, warned) == (tuple(names), [])


TRIANGLE = {frozenset(pair): 1 for pair in ((11, 12), (12, 13), (11, 13))}
SIDES = {frozenset((f"left:{u}", f"right:{v}")): 1 for u, v in ((1, 1), (1, 2), (2, 1))}


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        ("100 11 12\n120 12 13\n140 11 13\n140 11 12\n", "columns", TRIANGLE),
        ("patient_id,clinic_id\n1,1\n1,2\n2,1\n", "bipartite", SIDES),
        ("Student;Course;Grade\n1;1;A\n1;2;B\n2;1;A\n", "bipartite", SIDES),
        ("11;12;13\n12;13\n13;11;12;11\n", "format", TRIANGLE),
        ("%%MatrixMarket matrix array integer general\n2 3\n1\n1\n1\n0\n0\n0\n", "bipartite", SIDES),
        (",x,y,z\na,1,0,0\nb,0,0,1\n", "format", {frozenset("ax"): 1, frozenset("bz"): 1}),
    ],
)
def test_the_first_advice_on_an_option_gives_the_right_graph(text, option, expected):
    try:
        told = " ".join(outcome(tk.read_graph, opened(text))[1])
    except tk.InputError as error:
        told = str(error)
    value = ast.literal_eval(re.search(rf'{option}=(True|"[^"]*")', told)[1])
    graph, warned = outcome(tk.read_graph, opened(text), **{option: value})
    assert (edges_of(graph), [each for each in warned if option in each]) == (expected, [])


NAMES = [
    "user",
    "friend_id",
    "id",
    "name",
    "year",
    "type",
    "x",
    "y",
    "to",
    "from",
    "count",
    "node",
    "value",
    "label",
]


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.lists(st.sampled_from(NAMES), min_size=2, max_size=2, unique=True))
def test_a_clean_edge_list_never_warns_whatever_its_columns_are_called(seed, names):
    rng = random.Random(seed)
    edges = sorted({tuple(rng.sample(range(20), 2)) for _ in range(rng.randint(30, 150))})
    for source, call in (
        (written(names, edges), tk.read_graph),
        (pandas.DataFrame(edges, columns=names), tk.Graph),
    ):
        graph, warned = outcome(call, source)
        assert (set(edges_of(graph)), warned) == (set(map(frozenset, edges)), [])


CELLS = st.sampled_from(
    ["", "a", "b", "0", "1", "0.5", "True", "NA", "to", "from", "weight", "item1", "item2", "a|b"]
)


@settings(max_examples=80)
@given(
    st.lists(st.lists(CELLS, max_size=5), max_size=5),
    st.sampled_from([None, "wide", "onehot", "lists", "gmt"]),
    st.sampled_from([{}, {"bipartite": True}, {"min_weight": 1}]),
)
def test_any_table_is_read_or_refused(rows, layout, options):
    frame = pandas.DataFrame([(row + [None] * 5)[: max(map(len, rows))] for row in rows])
    calls = (
        (tk.read_sets, written(None, rows), {"format": layout}),
        (tk.read_graph, written(None, rows), {"format": layout and "matrix", **options}),
        (tk.SetSystem, frame, {}),
        (tk.Graph, frame, options),
    )
    for call, source, given_options in calls:
        with contextlib.suppress(tk.InputError):
            assert isinstance(outcome(call, source, **given_options)[0], tk.Graph | tk.SetSystem)
