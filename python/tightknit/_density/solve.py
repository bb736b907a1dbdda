"""The calls into the core, and the checks that their results carry."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._control import ProgressOption, running
from .._errors import VerificationError, check_choice
from .._graph import Graph, as_graph
from .._sets import SetSystem
from .decomposition import Decomposition
from .subset import Subset

DECOMPOSE_METHODS = ("exact", "greedy")
DENSEST_METHODS = ("auto", "approximate_binary", "binary", "newton")


def as_data(data: Any) -> Graph | SetSystem:
    return data if isinstance(data, SetSystem) else as_graph(data)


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
    with running(threads, progress) as control:
        source = as_data(data)
        layer_of, masses, sizes, shares = _core.decompose(source._native, method == "greedy", control)
    mass_unit, size_unit = _core.denominators(source._native)
    return Decomposition(
        source._labels,
        layer_of,
        _Ratios(masses, mass_unit),
        _Ratios(sizes, size_unit),
        partial(_check_layers, source, shares),
        method=method,
        data=source,
    )


def densest(
    data: Any, *, method: str = "auto", threads: int | None = None, progress: ProgressOption = None
) -> Subset:
    """Find the largest set of vertices with the most mass for its size, in a graph or a set system.

    It is the first layer of `decompose`, found without the others. Every `method` is exact and returns the
    same set. `"auto"` is the fastest; `"approximate_binary"`, `"binary"` and `"newton"` are the textbook
    searches over the density. With no edges every set has density 0, and all the vertices are returned.

    >>> import tightknit as tk
    >>> tk.densest([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")])
    <Subset of 3 vertices with density 1: 'a', 'b', 'c'>
    """
    check_choice("method", method, DENSEST_METHODS)
    with running(threads, progress) as control:
        source = as_data(data)
        if method == "auto":
            ids, mass, size = _core.densest(source._native, control)
        else:
            ids, mass, size, *_ = _core.search_densest(source._native, method, control)
    mass_unit, size_unit = _core.denominators(source._native)
    check = partial(_check_densest, source)
    return Subset(source._labels, ids, Fraction(mass, mass_unit), Fraction(size, size_unit), check)


def core_numbers(
    graph: Any, *, threads: int | None = None, progress: ProgressOption = None
) -> NDArray[np.int64]:
    """Return each vertex's core number, in the order of `graph.vertices`. Weights and loops are ignored.

    It is the largest k such that the vertex is in a subgraph where every vertex has k neighbours or more.

    >>> import tightknit as tk
    >>> tk.core_numbers([(0, 1), (1, 2), (2, 0), (2, 3)]).tolist()
    [2, 2, 2, 1]
    """
    with running(threads, progress) as control:
        return as_graph(graph, ignore_weights=True)._native.core_numbers(control).astype(np.int64)


class _Ratios(Sequence[Fraction]):
    """Fractions made on demand, since a weighted graph may have as many layers as vertices."""

    def __init__(self, numerators: _core.Numbers, denominator: int) -> None:
        self._numerators = numerators.numerators()
        self._denominator = denominator

    def __len__(self) -> int:
        return len(self._numerators)

    def __getitem__(self, index: Any) -> Any:
        return Fraction(int(self._numerators[index]), self._denominator)


def _in_units(value: Fraction, unit: int) -> int:
    whole, rest = divmod(value.numerator * unit, value.denominator)
    if rest:
        raise VerificationError(f"no weights or costs add up to {value}")
    return whole


def _check_layers(source: Graph | SetSystem, shares: _core.Numbers | None, result: Decomposition) -> None:
    if shares is None and result.method != "greedy":
        raise VerificationError("an exact decomposition needs a certificate")
    masses, sizes = (
        _core.Numbers([_in_units(value, unit) for value in values], 1)
        for values, unit in zip(
            (result._masses, result._sizes), _core.denominators(source._native), strict=True
        )
    )
    with running(labels=source._labels) as control:
        _core.check_layers(source._native, result._layer_of, masses, sizes, shares, control)


def _check_densest(source: Graph | SetSystem, result: Subset) -> None:
    mass_unit, size_unit = _core.denominators(source._native)
    mass, size = _in_units(result.mass, mass_unit), _in_units(result.size, size_unit)
    with running(labels=source._labels) as control:
        _core.check_densest(source._native, result._ids, mass, size, control)
