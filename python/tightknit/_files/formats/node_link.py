"""JSON that lists nodes and links: networkx, D3, Cytoscape.js, Gephi, vis.js, JGF and their kin."""

from __future__ import annotations

from itertools import chain
from typing import Any

from ..._base.display import quoted
from ..._base.errors import InputError
from .json_records import Record, Records, flattened

_NODE_LISTS = ("nodes", "vertices")
_EDGE_LISTS = ("links", "edges", "relationships", "relations", "rels", "arcs", "connections")
_WRAPPERS = ("elements", "graph", "graphs", "network", "data")
_END_KEYS = (
    "source target, from to, src dst, src dest, start end, sub obj, s t, u v, v w, node1 node2, _from _to, "
    "sourceid targetid, source_id target_id, fromid toid, startnode endnode, outv inv, _outv _inv, "
    "sources targets"
)


def find(document: Any, columns: tuple[str, str] | None) -> Records | None:
    """The graph, if the document is in such a layout. `columns` are the keys of an edge's ends."""
    if isinstance(document, list):
        return _from_elements(document, columns) if document and all(map(_is_element, document)) else None
    if not isinstance(document, dict):
        return None
    field: Record = {key.lower(): value for key, value in document.items() if isinstance(value, list | dict)}
    nodes, links = (
        next((field[key] for key in keys if key in field), None) for keys in (_NODE_LISTS, _EDGE_LISTS)
    )
    if "hyperedges" in field or "incidences" in field:
        raise InputError("this JSON holds a hypergraph, and not a graph; read_sets reads HIF")
    if nodes is not None and isinstance(field.get("adjacency"), list):
        records = _from_adjacency(_node_records(nodes), field["adjacency"], document)
    elif links is not None or (nodes is not None and "elements" not in field and _holds_records(nodes)):
        edges = list(links.values()) if isinstance(links, dict) else links or []
        records = _from_lists(_node_records(nodes or []), edges, columns)
    else:
        return _unwrapped(field, columns)
    records.is_directed = _direction(document)
    if "multigraph" in document and not any("data" in node for node in records.nodes[:1]):
        records.ids_are_names = True  # networkx wrote it, so the ids are the user's own.
    return records


def _unwrapped(field: Record, columns: tuple[str, str] | None) -> Records | None:
    for key in filter(field.__contains__, _WRAPPERS):
        if key == "graphs" and len(field[key]) > 1:
            raise InputError(f"the file holds {len(field[key])} graphs, and can hold only one")
        inner = (
            field[key][0] if key == "graphs" and isinstance(field[key], list) and field[key] else field[key]
        )
        if records := find(inner, columns):
            if records.is_directed is None:
                records.is_directed = _direction(field)
            return records
    return None


def _direction(document: Record) -> bool | None:
    options = document.get("options")
    stated = document.get(
        "directed", options.get("type", options.get("directed")) if type(options) is dict else None
    )
    return (
        stated
        if type(stated) is bool
        else {"directed": True, "mixed": True, "undirected": False}.get(str(stated))
    )


def _holds_records(nodes: Any) -> bool:
    """Whether these are a graph's nodes, and not the neighbours of a vertex that is called "nodes"."""
    return isinstance(nodes, dict) or all(isinstance(node, dict) for node in nodes)


def _is_element(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("data"), dict) and "type" not in value


def _from_elements(elements: list[Record], columns: tuple[str, str] | None) -> Records:
    """Cytoscape.js may have its nodes and edges in one list."""
    groups: dict[bool, list[Record]] = {False: [], True: []}
    for element in elements:
        has_ends = "source" in element["data"] and "target" in element["data"]
        groups[element["group"] == "edges" if "group" in element else has_ends].append(element["data"])
    return _from_lists(groups[False], groups[True], columns)


def _node_records(nodes: Any) -> list[Record]:
    if isinstance(nodes, dict):
        nodes = [
            {**(node if type(node) is dict else {"name": node}), "id": key} for key, node in nodes.items()
        ]
    return flattened([node if type(node) is dict else {"id": node} for node in nodes])


def _from_lists(nodes: list[Record], edges: list[Any], columns: tuple[str, str] | None) -> Records:
    if not set(map(type, edges)) <= {dict}:
        edges, columns = [_edge_record(edge, row) for row, edge in enumerate(edges)], None
    # Its own keys outrank those of its attributes.
    flat = flattened(edges)
    keys = columns or (edges and (end_keys(edges[0]) or end_keys(flat[0])))
    if edges and not keys:
        listed = ", ".join(map(quoted, list(flat[0])[:12])) or "no keys"
        raise InputError(f"the first edge has {listed}; columns= names the two keys that hold its ends")
    source, target = keys or ("", "")
    ends = list(chain.from_iterable((edge.get(source), edge.get(target)) for edge in flat))
    if source == "sources":  # ELK has a list at each end.
        ends = [end[0] if type(end) is list and len(end) == 1 else None for end in ends]
    return Records(nodes, flat, ends, (source, target))


def end_keys(edge: Record) -> tuple[str, str] | None:
    spelling = {key.lower(): key for key in edge}
    for source, target in map(str.split, _END_KEYS.split(",")):
        if source in spelling and target in spelling:
            return spelling[source], spelling[target]
    return None


def _edge_record(edge: Any, row: int) -> Record:
    """From `[u, v]`, `[u, v, weight]` or `[u, v, {...}]`."""
    if type(edge) is not list or len(edge) not in (2, 3):
        raise InputError(f"edge {row} is {quoted(str(edge))}, but it should be a record, a pair or a triple")
    rest = {} if len(edge) == 2 else edge[2] if type(edge[2]) is dict else {"weight": edge[2]}
    return {**rest, "source": edge[0], "target": edge[1]}


def _from_adjacency(nodes: list[Record], lists: list[Any], document: Record) -> Records:
    """networkx's `adjacency_data`, which lists an undirected edge at both of its ends."""
    if len(lists) != len(nodes) or not all(type(row) is list and _holds_records(row) for row in lists):
        raise InputError('"adjacency" should hold a list of records for each node')
    edges, ends, earlier = [], [], set()
    for node, row in zip(nodes, lists, strict=True):
        for edge in row:
            if document.get("directed") is not False or repr(edge.get("id")) not in earlier:
                edges.append(edge)
                ends += [node.get("id"), edge.get("id")]
        earlier.add(repr(node.get("id")))
    return Records(nodes, edges, ends)


def find_bare(document: Any, columns: tuple[str, str] | None) -> Records | None:
    """Edges with no list of nodes: a list of them, or a mapping from each vertex to its neighbours."""
    if isinstance(document, list):
        return _from_rows(document, columns)
    if not isinstance(document, dict):
        return None
    if (table := _table_rows(document, columns)) is not None:
        return _from_rows(table, columns)
    if columns or (
        end_keys(document) and not any(isinstance(value, list | dict) for value in document.values())
    ):
        return _from_lists([], [document], columns)  # JSON Lines of one line.
    rows = [dict.fromkeys(map(str, row)) if _holds_ids(row) else row for row in document.values()]
    if not all(type(row) is dict for row in rows):
        return None
    # Any record of lists has this shape, but in a graph the neighbours are keys too.
    neighbours = set().union(*rows)
    if 2 * len(neighbours & document.keys()) < min(len(neighbours), len(document)):
        return None
    edges = [each if type(each) is dict else {"weight": each} for row in rows for each in row.values()]
    ends = [
        end for vertex, row in zip(document, rows, strict=True) for other in row for end in (vertex, other)
    ]
    return Records([{"id": vertex} for vertex in dict.fromkeys([*document, *ends])], edges, ends)


def _from_rows(rows: list[Any], columns: tuple[str, str] | None) -> Records:
    """Records whose keys do not say which are the ends are a table like any other."""
    if set(map(type, rows)) == {dict}:
        flat = flattened(rows)
        if not end_keys(dict.fromkeys(columns) if columns else flat[0]):
            return Records([], flat, [], is_table=True)
    records = _from_lists([], rows, columns)
    records.are_plain_rows = set(map(type, rows)) == {list}
    return records


def _table_rows(document: Record, columns: tuple[str, str] | None) -> list[Any] | None:
    """The records of a data frame, in the layouts that pandas calls table, split, columns, list and index."""
    data, names, parts = document.get("data"), document.get("columns"), list(document.values())
    if type(data) is list and type(document.get("schema")) is dict:
        return data
    if type(data) is type(names) is list and all(
        type(row) is list and len(row) == len(names) for row in data
    ):
        return [dict(zip(map(str, names), row, strict=True)) for row in data]
    keys, kinds = columns or end_keys(document) or (), set(map(type, parts))
    if keys and document.keys() >= set(keys) and kinds in ({list}, {dict}):
        cells = [dict(enumerate(part)) if kinds == {list} else part for part in parts]
        # Vertices may be called s and t too, but then they are among the neighbours.
        if all(each.keys() == cells[0].keys() for each in cells) and not any(
            key in document[other] for key, other in (keys, keys[::-1])
        ):
            return [dict(zip(document, (each[row] for each in cells), strict=True)) for row in cells[0]]
    is_by_row = kinds == {dict} and (columns or end_keys(parts[0])) and document.keys().isdisjoint(parts[0])
    return parts if is_by_row and all(part.keys() == parts[0].keys() for part in parts) else None


def _holds_ids(row: Any) -> bool:
    return type(row) is list and set(map(type, row)) <= {int, str}
