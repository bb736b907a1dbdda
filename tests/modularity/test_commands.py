import json
from fractions import Fraction

import pytest
import tightknit as tk
from commands import run

KARATE = ("--example", "karate")
# Two triangles and a bridge. The triangles are the best partition.
GRAPH = "1 2\n2 3\n1 3\n3 4\n4 5\n5 6\n4 6\n"


def judge(tmp_path, name, text, *options):
    (tmp_path / name).write_text(text)
    return run("bound", "-", "--partition", tmp_path / name, *options, stdin=GRAPH)


def test_json_is_the_result_of_the_call():
    options = ("--resolution", "3/2", "--json", "--verify")
    graph, resolution = tk.examples.karate(), Fraction(3, 2)
    found = tk.communities(graph, resolution=resolution, seed=4)
    assert json.loads(run("communities", *KARATE, "--seed", 4, *options).out) == found.to_dict()
    bound = tk.modularity_bound(graph, method="packing", resolution=resolution)
    assert json.loads(run("bound", *KARATE, "--method", "packing", *options).out) == bound.to_dict()


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json"])
def test_our_own_output_can_be_judged(tmp_path, suffix):
    path = tmp_path / f"found.{suffix}"
    graph = GRAPH.replace("1", "@one").replace("5", "'five")
    assert run("communities", "-", "--output", path, stdin=graph).status == 0
    assert "Proved optimal" in run("bound", "-", "--partition", path, stdin=graph).out


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pairs.txt", "# by another tool\n1 0\n2 0\n3 0\n4 1\n5 1\n6 1\n"),
        ("groups.txt", "1 2 3\n4 5 6\n"),
        ("membership.txt", "0\n0\n0\n1\n1\n1\n"),
        ("gephi.csv", "Id,Label,modularity_class\n" + "".join(f"{v},x,{v // 4}\n" for v in range(1, 7))),
        ("groups.json", "[[1, 2, 3], [4, 5, 6]]"),
        ("mapping.json", json.dumps({str(v): "ab"[v // 4] for v in range(1, 7)})),
    ],
)
def test_layouts_of_a_partition(tmp_path, name, text):
    result = json.loads(judge(tmp_path, name, text, "--json").out)
    assert (result["communities"], result["gap"]) == ([[1, 2, 3], [4, 5, 6]], "0")


def test_a_poor_partition_gets_its_gap(tmp_path):
    result = json.loads(judge(tmp_path, "pairs.txt", "1 2\n3 4\n5 6\n", "--json", "--verify").out)
    assert (result["modularity"], result["upper_bound"], result["gap"]) == ("4/49", "5/14", "27/98")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("p.txt", "1 2 3\n4 5\n", "misses 1 vertex: 6"),
        ("p.txt", "1 2 3\n3 4 5 6\n", "repeats 1 vertex: 3"),
        ("p.txt", "1 2 3\n4 5 6 7\n", "line 2: '7' is not a vertex"),
        ("p.txt", "0\n0\n1\n", "without their vertices"),
        ("p.txt", "", "misses 6 vertices"),
        ("p.json", "[[1, 2", "p.json"),
        ("p.json", '[{"vertex": 1}]', "one of the keys"),
        ("p.json", "7", "was expected"),
    ],
)
def test_bad_partitions_give_one_message(tmp_path, name, text, words):
    done = judge(tmp_path, name, text)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


@pytest.mark.parametrize("resolution", ["0", "-1", "1/0", "x", "nan"])
def test_bad_resolutions_give_one_message(resolution):
    done = run("communities", *KARATE, "--resolution", resolution)
    assert done.status == 2
    assert "resolution" in done.err
