"""The networkx backend: what networkx calls for `backend="tightknit"`.

networkx finds this module through an entry point and imports it at the first such call. There is no
`networkx.backend_info` entry point, since that one would load the package at every `import networkx`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import networkx
import numpy as np

from . import _density
from ._cliques import largest, listing
from ._data.graph import Graph, assemble
from ._objects.graphs import open_graph

# networkx takes any name in this module for the function of that name, so `can_run` admits only these.
_PARAMETERS = {
    "core_number": ("G",),
    "densest_subgraph": ("G", "iterations"),
    "find_cliques": ("G", "nodes"),
    "max_weight_clique": ("G", "weight"),
}
_PLAIN = (networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph)
# A class that redefines one of these may show networkx other edges than those that it stores.
_ACCESSORS = (
    *("__iter__", "__len__", "__contains__", "__getitem__", "adj", "adjacency", "degree", "edges"),
    *("has_edge", "neighbors", "nodes", "number_of_edges"),
)


class Converted:
    """A networkx graph without its attributes. Loops stay, since networkx counts them as edges."""

    __networkx_backend__ = "tightknit"

    def __init__(self, source: Any) -> None:
        # networkx keeps this object until one of its own methods changes `source`. A view changes with the
        # graph behind it, and a subclass in ways of its own, so those are converted at each call.
        is_stable = type(source) in _PLAIN and not hasattr(source, "_graph")
        self._held = _convert(source) if is_stable else source

    def graph(self) -> Graph:
        return self._held if isinstance(self._held, Graph) else _convert(self._held)


def convert_from_nx(graph: Any, **_attributes_to_keep: Any) -> Converted:
    return Converted(graph)


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.graph().to_networkx() if isinstance(value, Converted) else value


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or the reason for declining. networkx itself refuses the kinds of graph that it does not take."""
    if name not in _PARAMETERS:
        return False
    given = _arguments(name, args, kwargs)
    if not _shows_its_own_edges(given.get("G")):
        return "the graph's class redefines how its edges are found"
    if name == "core_number" and given["G"].is_directed():
        return "the graph is directed"
    if name == "max_weight_clique" and given.get("weight", "weight") is not None:
        return "only weight=None is supported"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Asked only under a priority, where the caller did not choose this backend."""
    given = _arguments(name, args, kwargs)
    if given.get("method") == "greedy++" and given.get("iterations", 1) == 1:
        return "one round of greedy++ asks for Charikar's peeling, and not for the optimum"
    return True


def core_number(G: Converted) -> dict[Any, int]:
    graph = G.graph()
    ends = graph._native.ends()
    if (ends[0::2] == ends[1::2]).any():
        raise networkx.NetworkXNotImplemented(
            "Input graph has self loops; drop them with G.remove_edges_from(nx.selfloop_edges(G))"
        )
    return dict(zip(graph.vertices, _density.core_numbers(graph, progress=False).tolist(), strict=True))


def densest_subgraph(G: Converted, iterations: int = 1, *, method: str = "fista") -> tuple[float, set[Any]]:
    """The optimum, which both of networkx's methods approach as their iterations grow."""
    if method not in ("fista", "greedy++"):
        raise ValueError(f"{method} is not a valid choice of method; use 'fista' or 'greedy++'")
    graph = G.graph()
    if graph.num_edges == 0:
        return 0.0, set()
    if iterations < 1:
        raise ValueError(f"The number of iterations must be at least 1, not {iterations}")
    found = _density.densest(graph, progress=False)
    return float(found.density), set(found.vertices)


def find_cliques(G: Converted, nodes: Sequence[Any] | None = None) -> Iterator[list[Any]]:
    graph, held = G.graph(), [] if nodes is None else list(nodes)
    if graph.num_vertices == 0:
        return
    graph = _joined_to_all(graph, held) if held else graph
    if graph.num_vertices == 0:
        yield held
    for clique in listing.maximal_cliques(graph, progress=False):
        yield [*held, *clique]


def max_weight_clique(G: Converted, weight: None = None) -> tuple[list[Any], int]:
    vertices = list(largest.max_clique(G.graph(), progress=False).vertices)
    return vertices, len(vertices)


def on_start_tests(items: Sequence[Any]) -> None:
    """networkx's mode for testing a backend skips `should_run`, and one test asks for Charikar's answer."""
    import pytest

    for item in items:
        if item.name == "test_greedy_plus_plus_bipartite_and_clique":
            item.add_marker(pytest.mark.xfail(reason="tightknit returns the optimum", strict=True))


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    return dict(zip(_PARAMETERS.get(name, ()), args, strict=False)) | dict(kwargs)


def _shows_its_own_edges(graph: object) -> bool:
    if not isinstance(graph, networkx.Graph):
        return False
    return all(kind in _PLAIN or vars(kind).keys().isdisjoint(_ACCESSORS) for kind in type(graph).__mro__)


def _convert(source: Any) -> Graph:
    edges = open_graph(source, with_attributes=False).edges
    return assemble(edges.labels, edges.ends, self_loops="keep")


def _joined_to_all(graph: Graph, clique: list[Any]) -> Graph:
    """The subgraph on the common neighbours of a clique."""
    labels, ends = graph._labels, graph._native.ends().reshape(-1, 2)
    is_common = np.ones(len(labels), bool)
    for label in clique:
        vertex = labels.id_of.get(label)
        if vertex is None or not is_common[vertex]:
            raise ValueError(f"The given `nodes` {clique} do not form a clique")
        is_neighbour = np.zeros_like(is_common)
        is_neighbour[ends[(ends == vertex).any(axis=1)]] = True
        is_neighbour[vertex] = False
        is_common &= is_neighbour
    return graph.subgraph(labels.take(np.flatnonzero(is_common)))
