"""`Graph` from objects in memory, beside igraph's constructor on the same edges."""

import harness
import igraph
import numpy as np
import pandas
import polars
import scipy.sparse
import seeded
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


def compare_text_ids():
    """igraph keeps repeats and loops, and tightknit merges and drops them."""
    ends = seeded.social(1_250_000)
    names = np.array([f"user{number}" for number in range(ends.max() + 1)], object)
    frame = pandas.DataFrame({"source": names[ends[:, 0]], "target": names[ends[:, 1]]})
    peer, theirs = harness.timed(lambda: igraph.Graph.DataFrame(frame, directed=False, use_vids=False))

    def row(name, source):
        elapsed, graph = harness.timed(lambda: tk.Graph(source))
        assert (graph.num_vertices, graph.num_edges) == (theirs.vcount(), theirs.ecount())
        return [name, elapsed, peer / elapsed, 3]

    frames = {"pandas": frame, "pandas, objects": frame.astype(object), "Polars": polars.from_pandas(frame)}
    harness.table(
        f"Graph from {len(ends):,} edges with text ids (igraph.Graph.DataFrame: {peer:.2f} s)",
        ["Frame", "Seconds", "Times as fast as igraph", "Target: at least"],
        (row(*each) for each in frames.items()),
    )


def main():
    compare_text_ids()
    edges = pandas.read_csv(harness.generated("social-3m"), sep=" ", header=None).to_numpy()
    peer, _ = harness.timed(lambda: igraph.Graph(edges=edges), repeats=1)
    tenth = dict(seconds(edges[: len(edges) // 10]))
    harness.table(
        f"Graph from the {len(edges):,} edges of social-3m (igraph.Graph from the array: {peer:.2f} s)",
        ["Object", "Seconds", "Times as fast as igraph", "Time over that for a tenth of the edges"],
        ([name, elapsed, peer / elapsed, elapsed / tenth[name]] for name, elapsed in seconds(edges)),
    )
