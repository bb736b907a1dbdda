"""Arcs from files, in Python and through the commands."""

import gzip
import io
import json
import pickle
from fractions import Fraction

import pytest
import tightknit as tk
from click.testing import CliRunner
from commands import APART
from tightknit._cli import tightknit

DIMACS = "c a comment\np max 5 4\nn 1 s\nn 4 t\na 1 2 3\nc another\na 2 4 2\na 1 3 1\na 3 4 5\n"


def run(*arguments, text):
    return CliRunner(**APART).invoke(tightknit, [arguments[0], "-", *arguments[1:]], input=text)


@pytest.mark.parametrize(
    ("text", "source", "sink", "value"),
    [
        ("s a 3\na t 2.5\n", "s", "t", Fraction(5, 2)),
        ("# pipes\n1\t2\t3\n2\t3\tinf\n", 1, 3, 3),
        ("0 1 2\n1 0 1\n1 2 1\n", 0, 2, 1),
        ("3 2 1\n2 1 1\n3 1 1\n1 3 2\n", 3, 1, 2),
        ("tail,head,capacity\ns,a,inf\na,t,2\n", "s", "t", 2),
        ("capacity,head,tail\n3,a,s\n2,t,a\n", "s", "t", 2),
        ("id,from,to,year,cap\n1,s,a,1999,3\n2,a,t,2001,2\n", "s", "t", 2),
        (",from,to,litres\n0,s,a,3\n1,a,t,2\n", "s", "t", 2),
        ("von;nach;Menge\ns;a;0,5\na;t;2\n", "s", "t", Fraction(1, 2)),
        ("source,sink,5\nsource,a,1\na,sink,2\n", "source", "sink", 6),
        ("source sink inf\nsink a 1\n", "source", "a", 1),
        ('"New York",Boston,4\nBoston,007,3\n', "New York", "007", 3),
        (DIMACS, None, None, 3),
        (DIMACS, 3, None, 5),
    ],
)
def test_files_as_people_have_them(text, source, sink, value):
    flow = tk.max_flow(io.StringIO(text), source, sink)
    assert flow.value == value
    pickle.loads(pickle.dumps(flow)).verify()


def test_containers_and_encodings_are_those_of_graphs(tmp_path):
    path = tmp_path / "bounds.csv.gz"
    path.write_bytes(gzip.compress("max,from,to,min\n9,é,b,5\n2,b,é,-inf\n".encode("utf-16")))
    cut = tk.max_mean_cut(path)
    assert (cut.vertices, cut.mean) == (("é",), Fraction(3, 2))


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("", "no arcs", None),
        ("1 2\n2 3\n", "2 columns without names", None),
        ("1 2 3 4\n2 3 4 5\n", "columns=", None),
        ("1 2 3\n2 3 1\n2 3\n", "capacity is missing", 3),
        ("1 2 3\n2 3 -1\n", "negative", 2),
        ("1 2 3\n2 3 -inf\n", "negative", 2),
        ("1 2 3\n2 3 x\n", "capacity 'x'", 2),
        ("1 2 inf\n", "unbounded", None),
        (DIMACS.replace("5 4", "5 6"), "cut off", None),
        (DIMACS.replace("max", "edge"), "p max", 2),
        (DIMACS.replace("n 4 t", "n 4 s"), "second source", 4),
        (DIMACS.replace("n 4 t", "n 9 t"), "from 1 to 5", 4),
        (DIMACS.replace("a 1 3", "a 1 6"), "from 1 to 5", 8),
        (DIMACS.replace("a 1 3", "e 1 3"), "is none of", 8),
        ("p max 99999999999999 1\na 1 2 3\n", "limit", 1),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n", "format is mtx", None),
    ],
)
def test_bad_files_are_named_with_their_line(tmp_path, text, message, line):
    path = tmp_path / "arcs.txt"
    path.write_text(text)
    with pytest.raises(tk.InputError, match=message) as caught:
        tk.max_flow(path, 1, 2)
    assert (caught.value.path, caught.value.line) == (str(path), line)


def test_crossed_bounds_are_named_with_their_line():
    with pytest.raises(tk.InputError, match=r"line 3 \(b -> a\)") as caught:
        tk.max_mean_cut(io.StringIO("# bounds\na b 0 1\nb a 2 1\n"))
    assert caught.value.line == 3


def test_maxflow_command():
    summary = run("maxflow", "--verify", text=DIMACS)
    assert summary.exit_code == 0
    assert "Maximum flow from 1 to 4: 3" in summary.stdout
    assert "2 arcs out of the source side: 2 -> 4, 1 -> 3" in summary.stdout
    found = json.loads(run("maxflow", "--json", "--source", "2", text=DIMACS).stdout)
    assert (found["value"], found["source_side"], found["flows"]) == ("2", [2], ["0", "2", "0", "0"])
    table = run("maxflow", "-s", "007", "-t", "7", "-o", "-", text="007 7 0.5\n").stdout
    assert table.splitlines() == ["tail,head,flow,flow_exact,in_cut", "007,7,0.5,1/2,True"]


def test_meancut_command():
    found = run("meancut", "--json", "--verify", text="a b 5 9\nb a 0 2\n")
    assert json.loads(found.stdout) == {"vertices": ["a"], "mean": "3/2"}
    none = run("meancut", "--verify", text="a b 1 9\nb a 0 2\n")
    assert (none.exit_code, none.stdout.splitlines()[-1]) == (0, "Verified.")
    assert none.stdout.startswith("No cut has a positive mean")


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (["maxflow"], "a b 1\n", "give it with --source"),
        (["maxflow", "-s", "x", "-t", "2"], "1 2 1\n", "the source 'x' is on no arc"),
        (["maxflow", "-s", "1", "-t", "2"], "1 2 3 4\n", "with --columns"),
        (["maxflow", "--format", "gml"], DIMACS, "format must be one of"),
        (["meancut"], DIMACS, "no lower bounds"),
        (["meancut"], "a b 1\n", "(tail, head, lower, upper)"),
    ],
)
def test_commands_refuse_bad_input(arguments, text, message):
    result = run(*arguments, text=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
