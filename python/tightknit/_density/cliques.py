"""The set with the most cliques of one size for each of its vertices."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted, number_text
from .._base.errors import InputError, check_whole
from .._base.labels import Ids
from .._cliques.listing import clique_system
from .._data.graph import Graph, as_graph
from .._data.set_system import is_set_system
from .._results.result import Check, Proof
from .proofs import DensestProof, in_units
from .subset import Subset


def densest_by_cliques(
    data: Any, cliques: int, method: str, threads: int | None, progress: ProgressOption
) -> Subset:
    """Vertices and edges need no counting, and the textbook searches work only on a list."""
    cliques = check_whole("cliques", cliques, least=1)
    if is_set_system(data):
        raise InputError(
            "cliques= needs a graph: a set system has no cliques, and its sets are what is counted"
        )
    graph = as_graph(data, ignore_weights=True, threads=threads, progress=progress)
    k = min(cliques, graph.num_vertices + 3)
    check: Check[Subset]
    if k > 2 and method == "auto":
        with running(threads, progress) as control:
            (ids, mass, size), plan = _core.densest_by_cliques(graph._native, k, control)
        check = CliquesProof(graph, k, *plan)
    elif (system := clique_system(graph, k, threads=threads, progress=progress)).num_sets:
        with running(threads, progress) as control:
            if method == "auto":
                ids, mass, size = _core.densest(system._native, control)
            else:
                ids, mass, size, *_ = _core.search_densest(system._native, method, control)
        check = DensestProof(system)
    else:
        ids, mass, size = np.empty(0, np.uint32), 0, 0
        check = CliquesProof(graph, max(k, 2), np.arange(graph.num_vertices, dtype=np.uint32), [])
    size_unit = _core.denominators(graph._native)[1]
    found = CliqueSubset(graph._labels, ids, Fraction(mass), Fraction(size, size_unit), check, graph)
    found._clique_size = cliques
    return found


class CliqueSubset(Subset):
    """A `Subset` whose mass is the number of its cliques of one size."""

    _clique_size: int

    def _headline(self) -> str:
        if not len(self):
            return f"0 vertices: there is no clique of {counted(self._clique_size, 'vertex', 'vertices')}"
        return f"{super()._headline()} in {number_text(self._clique_size)}-cliques"

    def _proof(self) -> Proof:
        if not len(self):
            return Proof("a fresh count finds no such clique")
        if not isinstance(self._check, CliquesProof):
            return Proof(f"by the cliques as listed, {self._covered.proved}")
        kept = len(self._labels) - len(self._check.dropped)
        return Proof(
            f"{self._covered.proved}; recounted the cliques among {counted(kept, 'vertex', 'vertices')}, "
            "and bounded or recounted those at every other"
        )


@dataclass(frozen=True)
class CliquesProof:
    """Where the checker is to count. It takes no number on trust."""

    data: Graph
    k: int
    dropped: Ids
    """Vertices that, taken out in this order, are each in too few cliques to matter."""
    orders: list[tuple[int, Ids]]
    """Orders of the other vertices, with their weights. With none, the checker lists their cliques."""

    def __call__(self, result: Subset, threads: int | None, progress: ProgressOption) -> None:
        graph = self.data
        size = in_units(result.size, _core.denominators(graph._native)[1])
        claim = (result._ids, in_units(result.mass, 1), size)
        with running(threads, progress, labels=graph._labels) as control:
            _core.check_densest_by_cliques(graph._native, self.k, claim, (self.dropped, self.orders), control)
