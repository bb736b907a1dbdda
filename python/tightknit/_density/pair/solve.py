"""The call into the core."""

from __future__ import annotations

from typing import Any

from ... import _core
from ..._base.control import ProgressOption, running
from ..._base.errors import InputError
from ..._base.numbers import all_ones
from ..._data.directed import directed_arcs
from ..._data.graph import Graph
from ..._data.set_system import is_set_system
from .result import DensestPair


def densest_pair(
    arcs: Any,
    *,
    weight: Any = None,
    columns: Any = None,
    duplicates: str = "merge",
    self_loops: str = "drop",
    threads: int | None = None,
    progress: ProgressOption = None,
    **reading: Any,
) -> DensestPair:
    """Find the sources S and targets T with the greatest mass(S to T) / sqrt(|S| |T|). They may overlap.

    `arcs` is a path or whatever `Graph` takes, with its direction kept, and the options are `read_graph`'s
    but for `cost`. Two-sided data runs from left to right, and undirected data counts both ways.

    >>> import tightknit as tk
    >>> tk.densest_pair([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("y", "z")])
    <DensestPair of 2 sources and 2 targets with density 2>
    """
    for name in sorted(reading.keys() - _READING):
        raise TypeError(f"densest_pair() got an unexpected keyword argument {name!r}")
    if is_set_system(arcs):
        raise InputError("densest_pair takes arcs, and the sets of a SetSystem have no direction")
    if isinstance(arcs, Graph) and not all_ones(arcs._native.costs()):
        raise InputError("densest_pair counts vertices, so it cannot take a graph with costs")
    rules = {"weight": weight, "columns": columns, "duplicates": duplicates, "self_loops": self_loops}
    source = directed_arcs(arcs, **rules, **reading, threads=threads, progress=progress)
    with running(threads, progress) as control:
        best, solves, count = _core.densest_pair((len(source.labels), source.ends), source.weights, control)
    return DensestPair(source, best, solves, count)


_READING = {"bipartite", "min_weight", "format", "header", "delimiter", "decimal", "encoding"}
