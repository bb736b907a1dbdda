"""Edge lists and tables, as tools and people write them."""

import json

import pytest
import tightknit as tk
from commands import run
from spelled_files import has_edges, opened, quietly, read

ABC = [("a", "b"), ("b", "c"), ("c", "a")]
INTEGERS = [(5, 6), (6, 7), (7, 5)]
WEIGHTED = [("a", "b", "3/2"), ("b", "c", 2)]

PLAIN = {
    "blanks and comments": ("# x\n% y\n\n a  b \nb\tc # last but one\nc a", ABC),
    "a byte-order mark": ("\ufeffa b\nb c\nc a\n", ABC),
    "carriage returns": ("source,target\ra,b\rb,c\rc,a", ABC),
    "bars": ("FROM|TO\r\na|b\r\nb|c\r\nc|a\r\n\x1a", ABC),
    "two colons": ("5::6\n6::7\n7::5\n", INTEGERS),
    "arrows": ("a -> b\nb -> c\nc -> a\n", ABC),
    "a mark on each edge": ("e 5 6\ne 6 7\ne 7 5\n", INTEGERS),
    "Excel's hint": ("sep=;\na;b\nb;c\nc;a\n", ABC),
    "a title and empty rows": ("Our export,\n,\nSource,Target\na,b\n,\nb,c\n\nc,a\n", ABC),
    "an empty first column": (",a,b\n,b,c\n,c,a\n", ABC),
    "a remark beside a row": ("source,target,weight,\na,b,1.5,\nb,c,2,check this\n", WEIGHTED),
    "files that were joined": ("source,target\na,b\n\ufeffsource,target\nb,c\nc,a\n", ABC),
    "columns out of order": ("id,WEIGHT,Target,Source\n0,1.5,b,a\n1,2,c,b\n", WEIGHTED),
    "unknown names over numbers": ("buyer,seller\n5,6\n6,7\n7,5\n", INTEGERS),
    "numbered names": ("hero1,hero2\nann,bo\nbo,cy\n", [("ann", "bo"), ("bo", "cy")]),
    "names in another language": ("Quelle;Ziel\na;b\nb;c\nc;a\n", ABC),
    "decimal commas": ("Source;Target;Weight\na;b;1,5\nb;c;2\n", WEIGHTED),
    "a rule under the header": ("source  target\n------  ------\n5  6\n6  7\n7  5\n", INTEGERS),
    "Markdown": ("| source | target |\n|---|---|\n| a | b |\n| b | c |\n| c | a |\n", ABC),
    "pandas, with its index": (",source,target\n0,a,b\n1,b,c\n2,c,a\n", ABC),
    "pandas, with no names": (",0,1\n0,5,6\n1,6,7\n2,7,5\n", INTEGERS),
    "pandas, saved again": ("Unnamed: 0.1,Unnamed: 0,x,y\n0,0,5,6\n1,1,6,7\n2,2,7,5\n", INTEGERS),
    "R's write.csv2": ('"";"from";"to";"weight"\n"1";"a";"b";1,5\n"2";"b";"c";2\n', WEIGHTED),
    "R's write.table": ('"V1" "V2"\n"4" "a" "b"\n"2" "b" "c"\n"9" "c" "a"\n', ABC),
    "R, with no quotes": (
        "from\tto\tweight\n1\t5\t6\t2\n2\t6\t7\t3\n3\t7\t5\t1\n",
        [(5, 6, 2), (6, 7, 3), (7, 5, 1)],
    ),
    "R, some of the rows": ("from to\n4 a b\n9 b c\n11 c a\n", ABC),
    "networkx": ("a b {'x': '}, ', 'weight': np.float64(1.5)}\nb c {'weight': 2}\n", WEIGHTED),
    "Gephi": ("Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,1.5\nb,c,Directed,1,,2.0\n", WEIGHTED),
    "Neo4j": (":START_ID,role,:END_ID\na,x,b\nb,y,c\nc,z,a\n", ABC),
    "STRING": ("#node1\tnode2\tscore\na\tb\t0.9\nb\tc\t0.4\nc\ta\t0.5\n", ABC),
    "SNAP": ("# Nodes: 3 Edges: 3\n# FromNodeId\tToNodeId\n5\t6\n6\t7\n7\t5\n", INTEGERS),
    "KONECT": (
        "% sym posweighted\n% 2 3 3\n1 2 .5 1700000000\n2 3 2 1700000001\n",
        [(1, 2, "1/2"), (2, 3, 2)],
    ),
    "KONECT, bipartite": ("% bip unweighted\n1 1\n2 1\n", [("left:1", "right:1"), ("left:2", "right:1")]),
    "ids that are no positions": (f"-5 {10**30}\n0 -5\n", [(-5, 10**30), (0, -5)]),
    "leading zeros": ("007 7\n7 8\n", [("007", "7"), ("7", "8")]),
    "names that look missing": ("source,target\nNA,null\nnull,c#\n", [("NA", "null"), ("null", "c#")]),
    "hashtags": ("#go #rust\n#rust c\n", [("#go", "#rust"), ("#rust", "c")]),
    "quotes": ('source,target\n"a, Inc.","The ""B"""\n', [("a, Inc.", 'The "B"')]),
    "no rows": ("source,target\n", []),
    "nothing": ("", []),
    "a matrix": (";a;b;c\na;0;1,5;0\nb;1,5;0;2\nc;0;2;0\n", WEIGHTED),
    "a matrix with a title and gaps": ("Ties\n\n,a,b,c\na,,1.5,\nb,,,2\nc,,,\n", WEIGHTED),
    "a matrix with rows out of order": ("name,a,b,c\nb,1.5,0,2\na,0,1.5,0\nc,0,2,0\n", WEIGHTED),
    "a matrix whose names R changed": ('"","a.b","X7"\n"a b",0,2\n"7",2,0\n', [("a b", "7", 2)]),
}


@pytest.mark.parametrize("case", PLAIN)
def test_what_needs_no_option(case):
    text, edges = PLAIN[case]
    assert has_edges(quietly(text), edges)


@pytest.mark.parametrize(
    ("text", "warning", "options", "edges"),
    [
        ("5 6 17\n6 7 18\n", "weight=True", {"weight": True}, [(5, 6, 17), (6, 7, 18)]),
        ("from,to,Weight (kg)\na,b,2\n", "Weight (kg)", {"weight": 2}, [("a", "b", 2)]),
        ("5 6 7 8\n6 7 8\n7 8\n", "adjlist", {"format": "adjlist"}, [*INTEGERS, (5, 8), (6, 8), (7, 8)]),
        ("Al Li  Bo\nBo  Al Li\n", "hold blanks", {"delimiter": "  "}, [("Al Li", "Bo")]),
        ("Port,Flies to\na,b\nb,c\nc,a\n", "header=True", {"header": True}, ABC),
        ("3 3\n1 2\n2 3\n3 0\n", "numbers of vertices", {"header": True}, [(1, 2), (2, 3), (3, 0)]),
        ("a,knows,b\nb,knows,c\nc,likes,a\n", "those at 0 and 2", {"columns": (0, 2)}, ABC),
        ("step,p,q\n1,5,6\n2,6,7\n3,7,5\n4,5,6\n", "counts the rows", {"columns": "p,q"}, INTEGERS),
        ("kind,via,p,q\nx,y,5,6\nx,y,6,7\nx,y,7,5\n", "only 2 different", {"columns": "P,Q"}, INTEGERS),
        ("userId,movieId\n1,1\n", "bipartite", {"format": "bipartite"}, [("left:1", "right:1")]),
        ("a b\n#c a\n", 'format="csv"', {"format": "csv"}, [("a", "b"), ("#c", "a")]),
        ("Иван,Пётр\n".encode("cp1251"), "encoding=", {"encoding": "cp1251"}, [("Иван", "Пётр")]),
    ],
)
def test_a_doubtful_guess_warns_and_an_option_settles_it(text, warning, options, edges):
    assert warning in read(text)[1]
    assert has_edges(quietly(text, **options), edges)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1,2.0\n2,3.0\n", "'2' and '2.0'"),
        ("from,to\n1,2\n2,NA\n", "but 'NA'"),
        ("a,b\u00a0\nb,c\n", r"'b\xa0' and 'b'"),
        ("Jose\u0301,b\nb,Jos\u00e9\n", "different labels"),
        ("1 2;\n2 3;\n", "'2;' and '2'"),
        ("1\t2,3\n2\t1,3\n", "one label"),
        ("from,to\n1.23457E+17,5\n", "rounded"),
        ('from,to\n"a,b\nc",d\n', "stray quote"),
        ("Id,Label\na,Ann\nb,Bob\n", "table of vertices"),
        ("1 2 3 4\n2 3 4\n3 4\n", "adjlist"),
    ],
)
def test_labels_that_look_misread_warn_even_without_weights(text, warning):
    assert warning in read(text, weight=False)[1]


@pytest.mark.parametrize(
    ("text", "option", "options", "edges"),
    [
        ("a,b;c\nd,e;f\n", "delimiter=", {"delimiter": ";"}, [("a,b", "c"), ("d,e", "f")]),
        ("from\tto\tweight\na\tb\t1,234\n", "decimal=", {"decimal": "."}, [("a", "b", 1234)]),
        ("from,to,weight\na,b,1\nb,a,2\n", "duplicates=", {"duplicates": "sum"}, [("a", "b", 3)]),
        ("from,to,weight\na,b,-1\n", "weight=False", {"weight": False}, [("a", "b")]),
        ("from,to,weight\na,b,0,5\n", "columns=", {"columns": (0, 1), "weight": False}, [("a", "b")]),
        ("0 1 0\n1 0 2\n0 2 0\n", 'format="matrix"', {"format": "matrix"}, [(0, 1, 1), (1, 2, 2)]),
        (
            ",x,y,z\na,0,1,0\nb,2,0,0\n",
            'format="matrix"',
            {"format": "matrix"},
            [("a", "y", 1), ("b", "x", 2)],
        ),
    ],
)
def test_an_error_names_the_option_that_mends_it(text, option, options, edges):
    with pytest.raises(tk.InputError, match=option):
        read(text)
    assert has_edges(quietly(text, **options), edges)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("1 2\n\n3\n", 3, "target is missing"),
        ("from,to\na,b\n,c\n", 3, "source is missing"),
        ("from,to\nLi, A,Wu, B\nWu, B,Li, A\n", 2, "4 fields"),
        ("from,to,weight\r\na,b,1\r\nb,c,inf\r\n", 3, "infinite"),
        ("from,to,weight\na,b,heavy\n", 2, "not a number"),
        ("from,to,weight\na,b,1\nb,c,\n", 3, "weight is missing"),
        ("from,to,weight\na,b,-0.5\n", 2, "negative"),
        ("from,to,weight\n# x\na,b,1\nb,a,2\n", 4, "line 3"),
        ('from,to\na,b\n"c,d\n', 3, "never closed"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1", 4, "3 columns"),
        (b"1 2\n2 \x003\n", 2, "zero byte"),
    ],
)
def test_a_fault_has_a_path_and_a_line(text, line, cause):
    with pytest.raises(tk.InputError, match=rf"edges\.txt, line {line}\b.*{cause}") as caught:
        tk.read_graph(opened(text, "edges.txt"))
    assert (caught.value.path, caught.value.line) == ("edges.txt", line)


@pytest.mark.parametrize(
    "text",
    [
        "<!DOCTYPE html>\n<html lang=en>\n",
        "404: Not Found",
        "version https://git-lfs.example/spec/v1\nsize 12\n",
        '(tlp "2.3"\n(nodes 0 1)\n',
        "*node data\nID name\n",
        "[1, 2]\n[2, 3]\n",
        "t # 0\nv 0 1\nv 1 1\ne 0 1 0\n",
        "0,1,2,3,4,0,0\n1,2,3,4,0,2,3\n",
    ],
)
def test_what_is_no_edge_list_is_not_read_as_one(text):
    with pytest.raises(tk.InputError, match='format="edgelist"'):
        read(text)


def test_a_windows_code_page_is_noted():
    graph = quietly("from,to\nJosé,Zoë\n".encode("cp1252"))
    assert graph.vertices == ("José", "Zoë")
    assert any("Windows-1252" in note for note in graph.notes)


def test_loops_and_zero_weights_leave_their_vertices():
    text = "from,to,weight\na,a,2\nb,c,0\n"
    assert (quietly(text).num_vertices, quietly(text).num_edges) == (3, 0)
    assert has_edges(quietly(text, self_loops="keep"), [("a", "a", 2)])


def test_a_cost_must_be_positive():
    with pytest.raises(tk.InputError, match="cost of 'b' is not positive"):
        read("a b\n", cost={"b": 0})


def test_info_spells_options_as_flags():
    assert "--weight can name one of 'score'" in run("info", "-", stdin="from,to,score\na,b,2\n").out


def test_info_says_what_was_guessed_merged_and_dropped(tmp_path):
    text = "Source;Target;Weight\na;b;0,5\nb;a;0,5\nc;c;1\n"
    summary = run("info", "-", stdin=text).out
    assert all(words in summary for words in ("3 vertices", "as a header", "merged 1", "dropped 1 self-loop"))
    facts = json.loads(run("info", "-", "--json", stdin=text).out)
    assert (facts["num_edges"], facts["mass"], facts["isolated_vertices"]) == (1, "1/2", 1)
    missing = run("info", tmp_path / "none.txt")
    assert (missing.status, missing.out, missing.err.count("\n")) == (2, "", 1)
    assert "none.txt: there is no such file" in missing.err
