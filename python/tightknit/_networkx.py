"""The networkx backend: what networkx calls for `backend="tightknit"`.

networkx finds this module through an entry point and imports it at the first such call. There is no
`networkx.backend_info` entry point, since that one would load the package at every `import networkx`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import networkx
import numpy as np

from ._cliques.largest import max_clique
from ._cliques.listing import maximal_cliques
from ._data.graph import Graph
from ._density import core_numbers, densest

_DENSEST_METHODS = ("fista", "greedy++")


@dataclass(frozen=True)
class Converted:
    """A networkx graph without its attributes. Loops stay, since networkx counts them as edges."""

    __networkx_backend__ = "tightknit"

    graph: Graph

    def ends(self) -> np.ndarray[Any, Any]:
        return self.graph._native.ends().reshape(-1, 2)


def convert_from_nx(graph: Any, **_attributes_to_keep: Any) -> Converted:
    return Converted(Graph(graph, weight=False, duplicates="max", self_loops="keep"))


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.graph.to_networkx() if isinstance(value, Converted) else value


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or the reason for declining. networkx itself refuses the kinds of graph that it does not take."""
    given = dict(zip(("G", "weight"), args, strict=False)) | dict(kwargs)
    if name == "core_number" and given["G"].is_directed():
        return "the graph is directed"
    if name == "max_weight_clique" and given.get("weight", "weight") is not None:
        return "only weight=None is supported"
    return True


def core_number(G: Converted) -> dict[Any, int]:
    ends = G.ends()
    if (ends[:, 0] == ends[:, 1]).any():
        raise networkx.NetworkXNotImplemented(
            "Input graph has self loops; drop them with G.remove_edges_from(nx.selfloop_edges(G))"
        )
    return dict(zip(G.graph.vertices, core_numbers(G.graph).tolist(), strict=True))


def densest_subgraph(G: Converted, iterations: int = 1, *, method: str = "fista") -> tuple[float, set[Any]]:
    """The optimum, which both of networkx's methods approach as their iterations grow."""
    if method not in _DENSEST_METHODS:
        raise ValueError(f"{method} is not a valid choice of method; use 'fista' or 'greedy++'")
    if G.graph.num_edges == 0:
        return 0.0, set()
    if iterations < 1:
        raise ValueError(f"The number of iterations must be at least 1, not {iterations}")
    found = densest(G.graph, progress=False)
    return float(found.density), set(found.vertices)


def find_cliques(G: Converted, nodes: Sequence[Any] | None = None) -> Iterator[list[Any]]:
    if G.graph.num_vertices == 0:
        return
    held = [] if nodes is None else list(nodes)
    graph = _joined_to_all(G, held) if held else G.graph
    if graph.num_vertices == 0:
        yield held
    for clique in maximal_cliques(graph, progress=False):
        yield [*held, *clique]


def max_weight_clique(G: Converted, weight: None = None) -> tuple[list[Any], int]:
    vertices = list(max_clique(G.graph, progress=False).vertices)
    return vertices, len(vertices)


def on_start_tests(items: Sequence[Any]) -> None:
    """Mark the one test of networkx that asks for an answer short of the optimum."""
    import pytest

    for item in items:
        if item.name == "test_greedy_plus_plus_bipartite_and_clique":
            item.add_marker(pytest.mark.xfail(reason="tightknit returns the optimum", strict=True))


def _joined_to_all(G: Converted, clique: list[Any]) -> Graph:
    """The subgraph on the common neighbours of a clique."""
    labels, ends = G.graph._labels, G.ends()
    is_common = np.ones(len(labels), bool)
    for label in clique:
        vertex = labels.id_of.get(label)
        if vertex is None or not is_common[vertex]:
            raise ValueError(f"The given `nodes` {clique} do not form a clique")
        is_neighbour = np.zeros_like(is_common)
        is_neighbour[ends[(ends == vertex).any(axis=1)]] = True
        is_neighbour[vertex] = False
        is_common &= is_neighbour
    return G.graph.subgraph(labels.take(np.flatnonzero(is_common)))
