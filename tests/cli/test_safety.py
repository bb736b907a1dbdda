"""The command loses no input, survives closed streams, and claims no more than it checked."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from commands import run

PROGRAM = [sys.executable, "-m", "tightknit"]
EDGES = "source,target\na,b\nb,c\nc,a\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and a POSIX shell")


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("parts").mkdir()
    for name in ("edges.csv", "parts/one.csv"):
        Path(name).write_text(EDGES)
    Path("groups.csv").write_text("a,1\nb,1\nc,2\n")
    with zipfile.ZipFile("archive.csv", "w") as archive:
        archive.writestr("inner/edges.txt", EDGES)


@posix_only
@pytest.mark.parametrize(
    "line",
    [
        "decompose edges.csv -o soft.csv",
        "decompose soft.csv -o edges.csv",
        "decompose edges.csv --plot hard.png",
        "decompose --weight edges.csv -o edges.csv",
        "decompose archive.csv/inner/edges.txt -o archive.csv",
        "decompose parts/*.csv --max-edges 9 -o parts/one.csv",
        "decompose **/o*.csv --max-edges 9 -o parts/one.csv",
        "decompose parts --max-edges 9 -o parts/one.csv",
        "bound edges.csv --partition groups.csv -o groups.csv",
    ],
)
def test_no_input_is_replaced(line):
    os.symlink("edges.csv", "soft.csv")
    os.link("edges.csv", "hard.png")
    target = Path(line.split()[-1])
    before = target.read_bytes()
    done = run(*line.split())
    assert (done.status, target.read_bytes()) == (2, before)
    assert "it is the input" in done.err


def test_a_file_that_is_no_input_is_replaced():
    assert run("decompose", "parts/one.csv", "-o", "edges.csv").status == 0
    assert Path("edges.csv").read_text().startswith("vertex,layer")


@posix_only
@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("decompose - -o edges.csv < edges.csv", 2, "it is the input"),
        ("decompose /dev/stdin -o edges.csv < edges.csv", 2, "it is the input"),
        ("decompose edges.csv -o - >&-", 0, ""),
        ("cliques edges.csv >&- 2>&-", 0, ""),
        ("decompose - <&-", 2, "standard input is closed"),
        ("--help 1< edges.csv", 2, "error: "),
    ],
)
def test_redirected_and_closed_streams(line, status, said):
    done = subprocess.run(["sh", "-c", f'"$@" {line}', "sh", *PROGRAM], capture_output=True, text=True)
    assert (done.returncode, Path("edges.csv").read_text()) == (status, EDGES)
    assert said in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("line", "unproved"),
    [
        ("decompose --example karate", None),
        ("densest --example karate", None),
        ("decompose --example karate --method greedy", "the locally-dense layers"),
        ("kplex --example karate -k 2", "a largest"),
        ("densest karate.csv --max-edges 60", "the engine"),
        ("decompose karate.csv --max-edges 60", "the engine"),
    ],
)
def test_verify_says_what_it_left_unproved(line, unproved):
    run("polish", "--example", "karate", "--threshold", "1", "--max-rounds", "0", "-o", "karate.csv")
    *_, proved, last = run(*line.split(), "--verify").out.splitlines()
    assert proved.startswith("Proved: ")
    assert last == "Verified." if unproved is None else last.startswith("Not proved: ") and unproved in last
