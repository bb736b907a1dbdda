"""The densest layers of a graph that does not fit in memory, exactly, on DuckDB or Spark.

The engine drops vertices of low degree until the rest fits, and the rest is solved in memory. No vertex
lies in a layer denser than its degree when it was dropped, so the layers above that are the whole graph's.
"""

from __future__ import annotations

import typing as _typing

from .._tables.options import Options as _Options
from ._layers import TopLayers

if _typing.TYPE_CHECKING:
    from .._base.control import ProgressOption
    from .._density import Subset

__all__ = ["TopLayers", "densest", "top_layers"]

_MAX_EDGES = 5_000_000


def top_layers(
    edges: _typing.Any,
    *,
    max_edges: int = _MAX_EDGES,
    format: str | None = None,
    weight: bool | str | int | None = None,
    columns: _typing.Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    duplicates: str = "merge",
    self_loops: str = "drop",
    bipartite: bool = False,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> TopLayers:
    """The layers of `decompose` down to the lowest density that `max_edges` edges in memory can prove.

    `edges` is a Spark DataFrame, a DuckDB relation, or Parquet or CSV files: a path, a pattern with `*`, a
    directory or a list. Files go through DuckDB, which spills to disk. The other options are as for
    `read_graph`, and a file means the same graph here as there.

    The result holds at least the top layer of any graph with an edge. If the graph will not shrink far
    enough to prove that one, `LimitError` gives bounds on its density.

    >>> import duckdb, tightknit as tk
    >>> club = duckdb.from_df(tk.examples.karate().to_frame())
    >>> top = tk.scale.top_layers(club, max_edges=60)
    >>> top[0].density, top.threshold
    (Fraction(21, 8), Fraction(5, 2))
    """
    from . import _run

    options = _Options(format, weight, None, columns, header, delimiter, decimal, bipartite)
    return _run.top_layers(
        _run.Request(edges, max_edges, options, encoding, duplicates, self_loops, threads, progress)
    )


def densest(
    edges: _typing.Any,
    *,
    max_edges: int = _MAX_EDGES,
    format: str | None = None,
    weight: bool | str | int | None = None,
    columns: _typing.Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    duplicates: str = "merge",
    self_loops: str = "drop",
    bipartite: bool = False,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Subset:
    """The largest densest set, with at most `max_edges` edges ever in memory.

    It takes what `top_layers` takes, and stops as soon as the top layer is proved. The result's `verify`
    checks it against the edges that were fetched, and does not repeat the engine's work.

    >>> import duckdb, tightknit as tk
    >>> club = duckdb.from_df(tk.examples.karate().to_frame())
    >>> tk.scale.densest(club, max_edges=60).density
    Fraction(21, 8)
    """
    from . import _run

    options = _Options(format, weight, None, columns, header, delimiter, decimal, bipartite)
    return _run.top_layer(
        _run.Request(edges, max_edges, options, encoding, duplicates, self_loops, threads, progress)
    )
