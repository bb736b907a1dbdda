"""The recorded layers of public graphs and set systems. The generated graphs are in the benchmark."""

import hashlib
from fractions import Fraction

import pytest
import tightknit as tk
from commands import run
from corpus import answers

READERS = {
    "graph": tk.read_graph,
    "sets": tk.read_sets,
    "triangles": lambda path: tk.clique_system(path, 3),
}


@pytest.mark.parametrize("row", answers("layers", lambda row: row["read_as"] in READERS))
def test_recorded_layers(row, corpus):
    data = READERS[row["read_as"]](corpus / "data" / row["input"])
    found = tk.decompose(data)
    lines = "".join(f"{layer.size} {layer.mass}\n" for layer in found)
    assert hashlib.sha256(lines.encode()).hexdigest()[:16] == row["digest"]
    found.verify()
    best = tk.densest(data)
    assert (best.density, len(best)) == (Fraction(row["top_density"]), int(row["top_size"]))


def test_the_papers_count_for_ca_grqc_sums_repeats_and_keeps_loops(corpus):
    path = corpus / "data" / "formats" / "ca-GrQc.snap.txt"
    assert len(tk.decompose(tk.read_graph(path, duplicates="sum", self_loops="keep"))) == 108
    assert len(tk.decompose(path)) == 107


def test_the_main_job(corpus):
    done = run("decompose", corpus / "data" / "graphs" / "com-amazon.txt.gz", "--verify")
    assert done.out.startswith("1,256 layers over 334,863 vertices, top density 466/97")
    assert done.out.endswith("Verified.\n")
