"""`groups`, and `densest --size`."""

import json

import pytest
from commands import run

KARATE = ("--example", "karate")


def test_groups_are_listed_and_proved():
    lines = run("groups", *KARATE, "--verify").out.splitlines()
    assert lines[0] == "3 groups over 23 of 34 vertices, top density 21/8 (2.625)"
    assert lines[4].split()[:5] == ["1", "6/5", "(1.2)", "5", "6"]
    assert lines[-1] == "Verified."


@pytest.mark.parametrize(("options", "count"), [((), 10), (("--top", 2), 2), (("--top", "all"), 12)])
def test_top(options, count):
    pairs = "".join(f"a{at} b{at}\n" for at in range(12))
    assert len(json.loads(run("groups", "-", "--json", *options, stdin=pairs).out)["groups"]) == count


def test_groups_of_sets_and_of_triangles():
    baskets = run("groups", "-", "--sets", "--json", stdin="a b c\na b c\nx y\n").out
    assert [group["density"] for group in json.loads(baskets)["groups"]] == ["2/3", "1/2"]
    assert json.loads(run("groups", *KARATE, "--cliques", 3, "--json").out)["groups"][0]["density"] == "8/3"


def test_a_size_is_found_and_proved():
    assert run("densest", *KARATE, "--size", 8, "--verify").out.endswith("has more.\nVerified.\n")
    found = json.loads(run("densest", *KARATE, "--size", 12, "--connected", "--json").out)
    assert [found[key] for key in ("mass", "upper_bound", "optimal", "connected")] == ["31", "31", True, True]


def test_a_search_out_of_time_is_not_called_verified():
    done = run("densest", *KARATE, "--size", 12, "--time-limit", 0, "--verify")
    assert (done.status, done.out.splitlines()[-1]) == (0, "Not proved: that it is a best one.")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("groups --top 0", "a whole number from 1, or all"),
        ("groups --top 1.5", "a whole number from 1, or all"),
        ("groups --sets --discount-hubs", "--discount-hubs cannot be given with --sets"),
        ("groups --sets --bipartite", "--bipartite cannot be given with --sets"),
        ("groups --cliques 3 --discount-hubs", "--discount-hubs cannot be given with --cliques"),
        ("densest --size 0", "a whole number from 1"),
        ("densest --size 5", "pass --size 4 or less"),
        ("densest --size 3 --connected", "pass --size 2 or less, or leave out --connected"),
        ("densest --connected", "--connected needs --size"),
        ("densest --time-limit 1", "--time-limit needs --size"),
        ("densest --size 2 --cliques 3", "--cliques cannot be given with --size"),
        ("densest --size 2 --max-edges 3", "--max-edges cannot be given with --size"),
        ("densest --discount-hubs --max-edges 3", "--discount-hubs cannot be given with --max-edges"),
    ],
)
def test_bad_options_say_what_to_pass(line, advice):
    done = run(*line.split(), "-", stdin="1 2\n3 4\n")
    assert (done.status, done.out) == (2, "")
    assert advice in done.err
