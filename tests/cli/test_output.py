"""Tables: in the file that `--output` writes, in a data frame, and in a notebook."""

import csv
import json
import os
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import tightknit as tk
from commands import run
from hypothesis import given, strategies as st
from tightknit._cli.frame import files

KARATE = ("--example", "karate")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name):
    with open(name, encoding="utf-8", newline="") as file:
        if name.endswith(".json"):
            return [{key: str(value) for key, value in row.items()} for row in json.load(file)]
        return list(csv.DictReader(file, delimiter="\t" if name.endswith(".tsv") else ","))


@pytest.mark.parametrize("name", ["layers.csv", "layers.tsv", "layers.json"])
def test_a_row_a_vertex_with_both_kinds_of_density(name, monkeypatch):
    monkeypatch.setattr(files, "_BATCH_ROWS", 7)
    assert run("decompose", *KARATE, "--output", name).status == 0
    layers = tk.decompose(tk.examples.karate())
    densities = [layers[index].density for index in layers.layer_of]
    assert read(name) == [
        {"vertex": f"{vertex}", "layer": f"{layer}", "density": f"{float(each)}", "density_exact": f"{each}"}
        for vertex, layer, each in zip(layers.vertices, layers.layer_of, densities, strict=True)
    ]
    assert os.listdir() == [name]


def test_a_row_a_membership_for_clusters_and_a_row_an_edge_for_graphs():
    clusters = tk.micro_clusters(tk.examples.karate(), threshold=0.3)
    run("clusters", *KARATE, "--threshold", "0.3", "-o", "clusters.csv")
    run("polish", *KARATE, "--threshold", "0.3", "-o", "edges.csv")
    memberships = [(int(row["cluster"]), int(row["vertex"])) for row in read("clusters.csv")]
    assert memberships == [(index, vertex) for index, cluster in enumerate(clusters) for vertex in cluster]
    assert tk.read_graph("edges.csv").edges() == clusters.polished.graph.edges()


def test_a_dash_gives_the_table_alone_with_plain_line_ends(tmp_path):
    run("decompose", *KARATE, "-o", "layers.csv")
    done = run("decompose", *KARATE, "-o", "-", "--verify")
    assert done.out.encode() == (tmp_path / "layers.csv").read_bytes()
    assert done.out.startswith("vertex,layer,density,density_exact\n0,0,2.625,21/8\n")
    assert done.err == "Verified.\n"


def test_an_empty_table_has_its_header(tmp_path):
    for name in ("empty.csv", "empty.json"):
        files.write_table(name, {"vertex": [], "layer": []})
    assert (tmp_path / "empty.csv").read_text() == "vertex,layer\n"
    assert read("empty.json") == []


@pytest.mark.parametrize("label", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t1", "\r=1", "-1+2", "\uff1d1"])
def test_a_formula_stays_text(label):
    for name in ("table.csv", "table.tsv", "table.json"):
        files.write_table(name, {"vertex": [label, -3, "-4", "a=b"]})
        first = label if name.endswith(".json") else f"'{label}"
        assert [row["vertex"] for row in read(name)] == [first, "-3", "-4", "a=b"]


@given(st.lists(st.text('a,;"\t\r\n é', max_size=4).map("x{}".format)), st.sampled_from(["t.csv", "t.tsv"]))
def test_any_other_label_comes_back_unchanged(labels, name):
    files.write_table(name, {"left": labels, "right": labels})
    assert read(name) == [{"left": label, "right": label} for label in labels]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_write_that_fails_leaves_the_old_file(failure, tmp_path):
    def rows():
        yield from ((number,) for number in range(2 * files._BATCH_ROWS))
        raise failure

    (tmp_path / "table.csv").write_text("old")
    with pytest.raises((KeyboardInterrupt, tk.InputError)):
        files.write_rows("table.csv", ["number"], rows())
    assert (tmp_path / "table.csv").read_text() == "old"
    assert os.listdir() == ["table.csv"]


def test_a_link_and_permissions_survive(tmp_path):
    (tmp_path / "real.csv").touch(mode=0o600)
    os.symlink("real.csv", "link.csv")
    run("decompose", *KARATE, "-o", "link.csv")
    assert len(read("real.csv")) == 34
    assert os.stat("real.csv").st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("option", "path", "cause"),
    [
        ("--output", "absent/layers.csv", "folder does not exist"),
        ("--output", "layers.xlsx", ".csv, .tsv or .json"),
        ("--output", "folder.csv", "not a plain file"),
        ("--output", "./edges.csv", "it is the input"),
        ("--output", "edges.csv/layers.csv", "Not a directory"),
        ("--output", "x" * 300 + ".csv", "too long"),
        ("--plot", "absent/layers.png", "folder does not exist"),
        ("--plot", "layers.gif", ".png, .svg or .pdf"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_destination_is_found_before_the_input_is_read(option, path, cause, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "edges.csv").write_text("a,b\nbroken\n")
    done = run("decompose", "edges.csv", option, path)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"error: cannot write {path}: ")
    assert cause in done.err
    assert sorted(os.listdir()) == ["edges.csv", "folder.csv"]


@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_a_frame_holds_what_the_file_does(backend):
    import narwhals

    run("decompose", "--example", "les_miserables", "-o", "layers.json")
    frame = tk.decompose(tk.examples.les_miserables()).to_frame(backend=backend)
    with open("layers.json") as file:
        assert narwhals.from_native(frame).rows(named=True) == json.load(file)


def test_a_frame_keeps_labels_of_mixed_types():
    labels = [2**70 + 1, 0.5, ("x", 1), Fraction(1, 3)]
    layers = tk.decompose([labels[:2], labels[2:]])
    assert layers.to_frame()["vertex"].tolist() == labels
    assert layers.to_frame(backend="polars")["vertex"].to_list() == list(map(str, labels))


def test_a_notebook_shows_a_short_table_with_labels_as_text():
    label = "<script>alert('&')</script> $x$"
    best = tk.densest([(label, leaf) for leaf in range(500)])
    page = ElementTree.fromstring(best._repr_html_())
    assert label in ["".join(cell.itertext()) for cell in page.iter("td")]
    assert page.find(".//script") is None
    assert len(page.findall(".//tr")) == 11
    assert page[-1].text == "... and 491 more rows"
