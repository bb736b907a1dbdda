"""Edges from the graphs of networkx, igraph, rustworkx and NetworKit."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Number
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.labels import Ids, Labels, number_labels
from .._tables.plain_arrays import Edges
from .._tables.plain_rows import doubt_labels
from .._tables.records import note_unused, weight_name
from .rows import comes_from

# Each library, and a method that only its graphs have.
_MARKS = {
    "networkx": "is_multigraph",
    "igraph": "get_edgelist",
    "rustworkx": "node_indices",
    "NetworKit": "iterEdgesWeights",
}


class OpenGraph(NamedTuple):
    """Edges as yet without weights. `values(name, default)` lists an attribute that is among `names`."""

    edges: Edges
    names: Collection[Any]
    values: Callable[[Any, Any], Any]


def library_of(graph: object) -> str | None:
    """The library whose graph this is."""
    found = (
        name for name, mark in _MARKS.items() if comes_from(graph, name.lower()) and hasattr(graph, mark)
    )
    return next(found, None)


def from_graph(graph: Any, weight: Any) -> Edges:
    edges, names, values = open_graph(graph, with_attributes=weight is not False)
    doubt_labels(edges.labels, edges.notes)
    if len(edges.ends) and (name := weight_name(names, weight, "edges")) is not None:
        edges.weights = values(name, None)
    elif weight is None:
        note_unused(names, "edges", edges.notes)
    if edges.library != "networkx":  # The others allow parallel edges in any graph.
        pairs = edges.ends.reshape(-1, 2)
        keys = np.sort((pairs if edges.is_directed else np.sort(pairs, axis=1)).view(np.uint64).ravel())
        edges.is_multigraph = bool((keys[1:] == keys[:-1]).any())
    return edges


def open_graph(graph: Any, *, with_attributes: bool = True) -> OpenGraph:
    library = library_of(graph)
    if library == "networkx":
        opened = _open_networkx(graph, with_attributes)
    elif library == "igraph":
        opened = _open_igraph(graph)
    elif library == "rustworkx":
        opened = _open_rustworkx(graph, with_attributes)
    else:
        opened = _open_networkit(graph)
    opened.edges.library = library
    return opened


def _open_networkx(graph: Any, with_attributes: bool) -> OpenGraph:
    labels = Labels(graph)
    # Through `iter`, since a list would first ask the view for its length, which takes a whole pass.
    rows = list(iter(graph.edges(data=with_attributes)))
    ends = chain.from_iterable(map(itemgetter(0, 1), rows))
    edges = _edges(labels, np.fromiter(map(labels.id_of.__getitem__, ends), np.uint32), graph.is_directed())
    edges.attribute = lambda name: [record.get(name) for record in graph.nodes.values()]
    edges.is_multigraph = graph.is_multigraph()
    return _with_records(edges, list(map(itemgetter(2), rows)) if with_attributes else [])


def _open_igraph(graph: Any) -> OpenGraph:
    """Vertices go by their attribute `name`, or else by their indices."""
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    edges = _edges(Labels(np.arange(graph.vcount(), dtype=np.int64)), ends, graph.is_directed())
    attributes = graph.vs.attributes()
    for key in [key for key in ("name", "_nx_name") if key in attributes][:1]:
        _label_with(graph.vs[key], "names", edges)
    edges.attribute = lambda name: graph.vs[name] if name in attributes else None
    return OpenGraph(edges, graph.es.attributes(), lambda name, _: graph.es[name])


def _open_rustworkx(graph: Any, with_attributes: bool) -> OpenGraph:
    """Vertices go by their payloads, or else by their indices."""
    edges = _between_indices(graph.node_indices(), graph.edge_list(), hasattr(graph, "in_degree"))
    nodes, payloads = graph.nodes(), graph.edges() if with_attributes else []
    if any(payload is not None for payload in nodes):
        _label_with(nodes, "payloads", edges)
    edges.attribute = lambda name: [_field(payload, name, None) for payload in nodes]
    kinds = set(map(type, payloads))
    if any(issubclass(kind, Mapping) for kind in kinds):
        return _with_records(edges, [each if isinstance(each, Mapping) else {} for each in payloads])
    if any(issubclass(kind, Number) for kind in kinds):
        return OpenGraph(edges, ["weight"], lambda *_: payloads)
    samples = dict(zip(map(type, payloads), payloads, strict=True)).values()
    names = {name for each in samples for name in dir(each) if _is_field(each, name)}
    return OpenGraph(edges, names, lambda name, default: [_field(each, name, default) for each in payloads])


def _open_networkit(graph: Any) -> OpenGraph:
    edges = _between_indices(graph.iterNodes(), graph.iterEdges(), graph.isDirected())
    names = ["weight"] * graph.isWeighted()
    return OpenGraph(
        edges, names, lambda *_: np.fromiter(map(itemgetter(2), graph.iterEdgesWeights()), float)
    )


def _between_indices(vertices: Iterable[int], pairs: Iterable[tuple[int, int]], is_directed: bool) -> Edges:
    """The indices ascend, and have gaps where vertices were removed."""
    indices, ends = np.fromiter(vertices, np.int64), np.fromiter(chain.from_iterable(pairs), np.int64)
    return _edges(Labels(indices), np.searchsorted(indices, ends).astype(np.uint32), is_directed)


def _edges(labels: Labels, ends: Ids, is_directed: bool) -> Edges:
    return Edges(labels, ends, is_ordered=True, row_word=None, is_directed=is_directed)


def _with_records(edges: Edges, records: list[Mapping[Any, Any]]) -> OpenGraph:
    return OpenGraph(
        edges, set().union(*records), lambda name, default: [each.get(name, default) for each in records]
    )


def _label_with(names: Sequence[Any], what: str, edges: Edges) -> None:
    try:
        labels = number_labels(names, str)[0]
    except InputError:
        labels = None
    if labels is not None and len(labels) == len(names):
        edges.labels = labels
    else:
        edges.notes.append(f"labelled the vertices by index, since their {what} are not all distinct labels")


def _is_field(payload: Any, name: str) -> bool:
    return not name.startswith("__") and not callable(getattr(payload, name, len))


def _field(payload: Any, name: str, default: Any) -> Any:
    return payload.get(name, default) if isinstance(payload, Mapping) else getattr(payload, name, default)
