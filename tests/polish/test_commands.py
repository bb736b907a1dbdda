import csv
import itertools
import json
import subprocess
import sys

import pytest
import tightknit as tk
from commands import run

LES_MISERABLES = ("--example", "les_miserables")


def test_cliques_are_listed_a_line_each():
    done = run("cliques", "-", stdin="a b\nb c\na c\nc d\ne e\n")
    assert sorted(done.out.splitlines()) == ["a\tb\tc", "c\td", "e"]


def test_cliques_as_a_count_as_json_and_as_a_table(tmp_path):
    expected = [list(clique) for clique in tk.maximal_cliques(tk.examples.les_miserables(), min_size=4)]
    command = ("cliques", *LES_MISERABLES, "--min-size", 4)
    assert run(*command, "--count").out == f"{len(expected)}\n"
    assert json.loads(run(*command, "--json").out) == {"cliques": expected, "count": len(expected)}
    assert run(*command, "--output", tmp_path / "cliques.csv").status == 0
    with open(tmp_path / "cliques.csv", newline="") as file:
        groups = itertools.groupby(csv.DictReader(file), lambda row: row["clique"])
        assert [[row["vertex"] for row in rows] for _, rows in groups] == expected


def test_no_cliques_are_still_json():
    done = run("cliques", *LES_MISERABLES, "--min-size", 99, "--json")
    assert json.loads(done.out) == {"cliques": [], "count": 0}


def test_cliques_ends_quietly_when_its_pipe_closes(tmp_path):
    pairs = ((u, v) for u, v in itertools.combinations(range(90), 2) if u // 3 != v // 3)
    (tmp_path / "graph.txt").write_text("".join(f"{u} {v}\n" for u, v in pairs))
    command = [sys.executable, "-m", "tightknit", "cliques", tmp_path / "graph.txt"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert len(child.stdout.readline().split()) == 30
            child.stdout.close()
            assert child.wait(60) == 0
            assert child.stderr.read() == b""
        finally:
            child.kill()


@pytest.mark.parametrize(("command", "call"), [("polish", tk.polish), ("clusters", tk.micro_clusters)])
def test_json_is_the_result_of_the_call(command, call):
    done = run(command, *LES_MISERABLES, "--measure", "cosine", "--threshold", "2/3", "--json", "--verify")
    result = call(tk.examples.les_miserables(), measure="cosine", threshold="2/3")
    assert json.loads(done.out) == result.to_dict()


@pytest.mark.parametrize(("measure", "start"), [("jaccard", "1/2"), ("cosine", "2/3"), ("overlap", "1")])
def test_a_ratio_has_a_default_threshold_that_leaves_a_star_apart(measure, start):
    done = run("clusters", *LES_MISERABLES, "--measure", measure, "--json")
    expected = tk.micro_clusters(tk.examples.les_miserables(), measure=measure, threshold=start)
    assert json.loads(done.out) == expected.to_dict()
    assert len(tk.micro_clusters([(0, leaf) for leaf in range(1, 9)], measure=measure)) == 0


@pytest.mark.parametrize("command", ["polish", "clusters"])
@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ((), "0.4 to join more vertices, or 0.6 for"),
        (("--threshold", 0.2), "0.1 to join more vertices, or 0.3 for"),
        (("--threshold", 1), "0.9 to join more vertices."),
        (("--measure", "common", "--threshold", 1), "threshold of 2 for"),
    ],
)
def test_a_summary_says_what_to_try_next(command, options, advice):
    assert advice in run(command, *LES_MISERABLES, *options).out


def test_a_summary_says_how_polishing_ended():
    ring = "".join(f"{i} {(i + step) % 9}\n" for i in range(9) for step in (1, 3))
    options = ("-", "--measure", "common", "--threshold", 3)
    assert "period 3" in run("polish", *options, stdin=ring).out
    assert "still changing" in run("clusters", *options, "--max-rounds", 2, stdin=ring).out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--threshold", 0), "above 0 and at most 1"),
        (("--measure", "common"), "--threshold 5"),
        (("--threshold", 6), "--measure common"),
        (("--threshold", 0.5, "--measure", "common"), "whole number from 1"),
        (("--threshold", 0.5, "--measure", "dice"), "jaccard"),
        (("--threshold", 0.1, "--max-edges", 300), "--max-edges"),
    ],
)
def test_bad_options_give_one_message(options, words):
    done = run("clusters", *LES_MISERABLES, *options)
    assert (done.status, done.out) == (2, "")
    assert words in done.err
