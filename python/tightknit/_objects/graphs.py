"""Edges from the graphs of networkx, igraph and rustworkx."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Number
from operator import itemgetter
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.labels import Ids, Labels, number_labels
from .._tables.plain_arrays import Edges
from .rows import note_unused, weight_name, weights_in


def from_networkx(graph: Any, weight: Any) -> Edges:
    labels = Labels(graph)
    # Through `iter`, since a list would first ask the view for its length, which takes a whole pass.
    edges = list(iter(graph.edges(data=weight is not False)))
    ends = chain.from_iterable(map(itemgetter(0, 1), edges))
    rows = _rows(labels, np.fromiter(map(labels.id_of.__getitem__, ends), np.uint32), graph.is_directed())
    if weight is not False:
        rows.weights = weights_in(list(map(itemgetter(2), edges)), weight, "edges", rows.notes)
    rows.attribute = lambda name: [record.get(name) for record in graph.nodes.values()]
    rows.is_multigraph = graph.is_multigraph()
    return rows


def from_igraph(graph: Any, weight: Any) -> Edges:
    """Vertices go by their attribute `name`, or else by their indices."""
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    rows = _rows(Labels(np.arange(graph.vcount(), dtype=np.int64)), ends, graph.is_directed())
    attributes = graph.vs.attributes()
    for key in ("name", "_nx_name"):
        if key in attributes:
            _label_with(graph.vs[key], "names", rows)
            break
    name = weight_name(graph.es.attributes(), weight, "edges") if graph.ecount() else None
    if name is not None:
        rows.weights = graph.es[name]
    elif weight is None:
        note_unused(graph.es.attributes(), "edges", rows.notes)
    rows.attribute = lambda name: graph.vs[name] if name in attributes else None
    rows.is_multigraph = _has_parallel_edges(ends, graph.is_directed())
    return rows


def from_rustworkx(graph: Any, weight: Any) -> Edges:
    """Vertices go by their payloads, or else by their indices, in which removals leave gaps."""
    indices = np.array(list(graph.node_indices()), np.int64)
    pairs = np.fromiter(chain.from_iterable(graph.edge_list()), np.int64)
    ends = np.searchsorted(indices, pairs).astype(np.uint32)
    is_directed = hasattr(graph, "in_degree")
    rows = _rows(Labels(indices), ends, is_directed)
    payloads = graph.nodes()
    if any(payload is not None for payload in payloads):
        _label_with(payloads, "payloads", rows)
    rows.weights = _payload_weights(graph.edges(), weight, rows.notes)
    rows.attribute = lambda name: [_field(payload, name) for payload in payloads]
    rows.is_multigraph = _has_parallel_edges(ends, is_directed)
    return rows


def _rows(labels: Labels, ends: Ids, is_directed: bool) -> Edges:
    return Edges(labels, ends, is_ordered=True, row_word=None, is_directed=is_directed)


def _label_with(names: Sequence[Any], what: str, rows: Edges) -> None:
    try:
        labels = number_labels(names, str)[0]
    except InputError:
        labels = None
    if labels is not None and len(labels) == len(names):
        rows.labels = labels
    else:
        rows.notes.append(f"labelled the vertices by index, since their {what} are not all distinct labels")


def _has_parallel_edges(ends: Ids, is_directed: bool) -> bool:
    """These libraries allow them in any graph. Two opposite arcs are a repeat, and not parallel."""
    pairs = ends.reshape(-1, 2)
    keys = (pairs if is_directed else np.sort(pairs, axis=1)).view(np.uint64).ravel()
    keys = np.sort(keys)
    return bool((keys[1:] == keys[:-1]).any())


def _payload_weights(payloads: list[Any], weight: Any, notes: list[str]) -> list[Any] | None:
    if weight is False or not payloads:
        return None
    kinds = set(map(type, payloads))
    if any(issubclass(kind, Mapping) for kind in kinds):
        records = [payload if isinstance(payload, Mapping) else {} for payload in payloads]
        return weights_in(records, weight, "edges", notes)
    if any(issubclass(kind, Number) for kind in kinds) and weight in (None, True, "weight"):
        return payloads
    name = weight if isinstance(weight, str) else "weight"
    if weight is None and not hasattr(payloads[0], name):
        return None
    return [_field(payload, name) for payload in payloads]


def _field(payload: Any, name: str) -> Any:
    return payload.get(name) if isinstance(payload, Mapping) else getattr(payload, name, None)
