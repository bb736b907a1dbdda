"""`read_graph` on the corpus: public files in every format, and small files as people have them."""

import hashlib
import json
import warnings
from fractions import Fraction

import pytest
import tightknit as tk
from corpus import ROOT, answers

SMALL_INPUTS = json.loads((ROOT / "answers" / "small_inputs.json").read_bytes()) if ROOT else []
pytestmark = pytest.mark.filterwarnings("ignore::tightknit.InputWarning")


@pytest.mark.parametrize("case", SMALL_INPUTS, ids=lambda case: case["why"])
def test_small_inputs(case, tmp_path):
    path = tmp_path / case["name"]
    path.write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
    if "error" in case:
        with pytest.raises(tk.InputError) as caught:
            tk.read_graph(path)
        assert case["error"] in str(caught.value).replace(str(path), "")
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = tk.read_graph(path)
    assert [case.get("warning", "none") in str(each.message) for each in caught] == [True] * (
        "warning" in case
    )
    assert (graph.num_vertices, graph.num_edges) == (case["vertices"], case["edges"])
    assert tk.densest(graph).density == Fraction(case["density"])
    assert set(graph.vertices) == set(case.get("labels", graph.vertices))


@pytest.mark.parametrize("row", answers("formats"))
def test_formats(row, corpus):
    path = corpus / "data" / row["input"]
    graph = tk.read_graph(path, weight=False)
    touched = {vertex for edge in graph.edges() for vertex in edge}
    assert (len(touched), graph.num_edges) == (int(row["vertices_with_an_edge"]), int(row["edges"]))
    if row["by_default"].startswith("error"):
        with pytest.raises(tk.InputError, match=row["by_default"].split(" ")[1].removesuffix("s")):
            tk.read_graph(path)
    elif row["by_default"] != "either":
        assert tk.read_graph(path).is_weighted == (row["by_default"] == "weighted")


@pytest.mark.parametrize("row", answers("layers", lambda row: row["input"].startswith("formats/")))
def test_weights_are_read_exactly(row, corpus):
    layers = tk.decompose(corpus / "data" / row["input"])
    lines = "".join(f"{layer.size} {layer.mass}\n" for layer in layers)
    assert hashlib.sha256(lines.encode()).hexdigest()[:16] == row["digest"]


USERS_INPUTS = json.loads((ROOT / "answers" / "users_inputs.json").read_bytes()) if ROOT else []


def size_of(data):
    count = data.num_edges if isinstance(data, tk.Graph) else data.num_sets
    return data.num_vertices, count, tk.densest(data).density


@pytest.mark.parametrize("case", USERS_INPUTS, ids=lambda case: case["name"])
def test_users_inputs(case, tmp_path):
    path = tmp_path / case["name"]
    path.write_bytes(case["text"].encode())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found, told = size_of(getattr(tk, case["call"])(path, **case.get("options", {}))), ""
        except tk.InputError as error:
            found, told = None, str(error).replace(str(path), "")
    if "error" in case:
        assert case["error"] in told
    elif case.get("or_told", "\0") not in told + "".join(str(each.message) for each in caught):
        assert (told, caught) == ("", [])
        assert found == (case["vertices"], case["edges"], Fraction(case.get("density", found[2])))


@pytest.mark.filterwarnings("error::tightknit.InputWarning")
@pytest.mark.parametrize("row", answers("users_files"))
def test_users_files(row, corpus):
    data = getattr(tk, row["call"])(corpus / "data" / row["input"], **json.loads(row["options"]))
    assert size_of(data) == (int(row["vertices"]), int(row["edges"]), Fraction(row["density"]))
