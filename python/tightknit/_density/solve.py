"""The calls into the core, and the checks that their results carry."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import check_choice
from .._data.graph import as_graph, warn_of_losses
from .._data.set_system import as_data
from .decomposition import Decomposition
from .proofs import DensestProof, LayersProof
from .ratios import Ratios
from .subset import Subset

DECOMPOSE_METHODS = ("exact", "greedy")
DENSEST_METHODS = ("auto", "approximate_binary", "binary", "newton")


def decompose(
    data: Any, *, method: str = "exact", threads: int | None = None, progress: ProgressOption = None
) -> Decomposition:
    """Divide the vertices of a graph or a set system into layers of strictly falling density.

    The first layer is the largest densest set. Each later one is the largest set that adds the most mass
    for its size to the layers before it. The layers are unique, whatever the number of threads.

    `method="greedy"` is Tatti and Gionis's approximation. It takes linear time, or a logarithm more with
    weights or costs. Every vertex lands in a layer with at least half the density of its exact layer; for
    sets of up to r members, at least 1/r of it. So the first layer has that share of the best density.

    >>> import tightknit as tk
    >>> tk.decompose(tk.examples.karate())
    <Decomposition: 4 layers over 34 vertices, top density 21/8 (2.625)>
    """
    check_choice("method", method, DECOMPOSE_METHODS)
    source = as_data(data, threads=threads, progress=progress)
    with running(threads, progress) as control:
        layer_of, masses, sizes, shares = _core.decompose(source._native, method == "greedy", control)
    mass_unit, size_unit = _core.denominators(source._native)
    return Decomposition(
        source._labels,
        layer_of,
        Ratios(masses, mass_unit),
        Ratios(sizes, size_unit),
        LayersProof(source, shares),
        method=method,
        data=source,
    )


def densest(
    data: Any,
    *,
    cliques: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Subset:
    """Find the largest set of vertices with the most mass for its size, in a graph or a set system.

    It is the first layer of `decompose`, found without the others. Every `method` is exact and returns the
    same set. `"auto"` is the fastest; `"approximate_binary"`, `"binary"` and `"newton"` are the textbook
    searches over the density. With no edges every set has density 0, and all the vertices are returned.

    With `cliques=k` the mass of a set is the number of its cliques of k vertices, whatever the weights.
    They are counted, not listed. If there is none, the set is empty.

    >>> import tightknit as tk
    >>> tk.densest([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")])
    <Subset of 3 vertices with density 1: 'a', 'b', 'c'>
    """
    check_choice("method", method, DENSEST_METHODS)
    if cliques is not None:
        from .cliques import densest_by_cliques

        return densest_by_cliques(data, cliques, method, threads, progress)
    source = as_data(data, threads=threads, progress=progress)
    with running(threads, progress) as control:
        if method == "auto":
            ids, mass, size = _core.densest(source._native, control)
        else:
            ids, mass, size, *_ = _core.search_densest(source._native, method, control)
    mass_unit, size_unit = _core.denominators(source._native)
    return Subset(
        source._labels,
        ids,
        Fraction(mass, mass_unit),
        Fraction(size, size_unit),
        DensestProof(source),
        source,
    )


def core_numbers(
    graph: Any, *, threads: int | None = None, progress: ProgressOption = None
) -> NDArray[np.int64]:
    """Return each vertex's core number, in the order of `graph.vertices`. Weights and loops are ignored.

    It is the largest k such that the vertex is in a subgraph where every vertex has k neighbours or more.

    >>> import tightknit as tk
    >>> tk.core_numbers([(0, 1), (1, 2), (2, 0), (2, 3)]).tolist()
    [2, 2, 2, 1]
    """
    source = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    warn_of_losses(source, "cores")
    with running(threads, progress) as control:
        return source._native.core_numbers(control).astype(np.int64)
