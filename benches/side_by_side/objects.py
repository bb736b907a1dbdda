"""`Graph` from objects in memory, beside igraph's constructor on the same edges."""

import harness
import igraph
import numpy as np
import pandas
import polars
import scipy.sparse
import tightknit as tk


def spellings(edges):
    """The same edges as each kind of object."""
    sources, targets = edges.T
    columns = {"source": sources, "target": targets}
    side = int(edges.max()) + 1
    yield "NumPy array", edges
    yield "pandas, integer ids", pandas.DataFrame(columns)
    yield (
        "pandas, integer ids and float weights",
        pandas.DataFrame({**columns, "weight": (sources % 99 + 1) / 10}),
    )
    yield "Polars, text ids", polars.DataFrame(columns).cast(polars.String)
    yield (
        "SciPy sparse matrix",
        scipy.sparse.csr_array((np.ones(len(edges)), (sources, targets)), (side, side)),
    )
    yield "list of pairs", list(zip(sources.tolist(), targets.tolist(), strict=True))


def seconds(edges):
    for name, source in spellings(edges):
        elapsed, graph = harness.timed(lambda source=source: tk.Graph(source))
        assert graph.num_edges == len(edges)
        yield name, elapsed


def main():
    edges = pandas.read_csv(harness.generated("social-3m"), sep=" ", header=None).to_numpy()
    peer, _ = harness.timed(lambda: igraph.Graph(edges=edges), repeats=1)
    tenth = dict(seconds(edges[: len(edges) // 10]))
    harness.table(
        f"Graph from the {len(edges):,} edges of social-3m (igraph.Graph from the array: {peer:.2f} s)",
        ["Object", "Seconds", "Times as fast as igraph", "Time over that for a tenth of the edges"],
        ([name, elapsed, peer / elapsed, elapsed / tenth[name]] for name, elapsed in seconds(edges)),
    )
