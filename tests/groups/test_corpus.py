"""The recorded groups, best sets and suspicious blocks of public graphs."""

import hashlib

import pytest
import tightknit as tk
from corpus import answers


def digest(groups):
    return hashlib.sha256("".join(f"{each.size} {each.mass}\n" for each in groups).encode()).hexdigest()[:16]


@pytest.mark.parametrize("row", answers("groups"))
def test_recorded_groups(row, corpus):
    graph = tk.read_graph(corpus / "data" / row["input"])
    found, first = tk.dense_groups(graph, top=None), tk.dense_groups(graph)
    (found if graph.num_edges < 500_000 else first).verify()
    assert (len(found), digest(found), digest(first)) == (
        int(row["groups"]),
        row["digest"],
        row["digest_of_ten"],
    )
    assert found.locally_densest.sum() == int(row["locally_densest"])
    assert first.locally_densest.tolist() == found.locally_densest[:10].tolist()


@pytest.mark.parametrize("row", answers("of_size"))
def test_recorded_sizes(row, corpus):
    is_proven = row["proven"] == "yes"
    found = tk.densest_of_size(
        corpus / "data" / row["input"], int(row["size"]), time_limit=60 if is_proven else 1
    )
    found.verify()
    assert found.mass >= int(row["mass"])
    assert not is_proven or found.upper_bound == int(row["mass"])


@pytest.mark.parametrize("row", answers("fraudar"))
def test_recorded_blocks(row, corpus):
    graph = tk.read_graph(corpus / "data" / row["input"], bipartite=True)
    (block,) = found = tk.dense_groups(graph.discount_hubs(), top=1)
    found.verify()
    counts = [*map(len, block.to_dict()["sides"].values()), graph.subgraph(block).num_edges]
    assert counts == [int(row[name]) for name in ("left", "right", "edges")]
    assert f"{float(block.density):.6f}" == row["density"]
