"""The JSON that graph databases export: Neo4j, Memgraph, Neptune, ArangoDB, TinkerPop and TigerGraph.

A query's result holds nodes and relationships at any depth, and as often as they match. So they are known by
their own keys wherever they stand, and one whose id has been seen is passed over.
"""

from __future__ import annotations

from typing import Any

from .json_records import ID_KEYS, Record, Records, flattened

# The keys of the two ends, and one more that such a record always has.
_RELATIONSHIPS = (
    ("start", "end", "type"),
    ("startNode", "endNode", "type"),
    ("~start", "~end", "~type"),
    ("_from", "_to", "_from"),
    ("outV", "inV", "label"),
    ("from_id", "to_id", "e_type"),
)
_NODE_MARKS = {"labels", "~labels", "_key", "outE", "inE", "v_id"}


def find(document: Any) -> Records | None:
    found = Records([], [], [], is_directed=True)
    nodes: dict[str, Record] = {}
    seen: set[str] = set()

    def add_edge(edge: Record, source: Any, target: Any) -> None:
        identity = _id_of(edge)
        if identity is None or (key := f"{identity} {source} {target}") not in seen:
            seen.update([] if identity is None else [key])
            found.edges.append(edge)
            found.ends.extend((source, target))

    def add_node(node: Any) -> Any:
        if type(node) is not dict:
            return node
        identity = f"{node.get('v_type')}:{node['v_id']}" if "v_id" in node else _id_of(node)
        if len(node) > len(nodes.get(str(identity), ())) - 1:
            nodes[str(identity)] = {**node, "id": identity}
        return identity

    waiting = [document]
    while waiting:
        value = waiting.pop()
        if type(value) is list:
            waiting += reversed(value)
        elif type(value) is not dict:
            continue
        elif keys := _end_keys(value):
            ends = [add_node(value[key]) for key in keys]
            if "e_type" in value:  # TigerGraph numbers each type of vertex on its own.
                ends = [
                    f"{value.get(side + '_type')}:{end}"
                    for side, end in zip(("from", "to"), ends, strict=True)
                ]
            found.end_keys = (*keys, "type", "label")
            add_edge(value, *ends)
        elif _is_node(value):
            vertex = add_node(value)
            for edge in _listed(value.get("outE")):
                add_edge(edge, vertex, edge.get("inV"))
        else:
            waiting += reversed(value.values())
    if not found.edges:
        return None
    # A query may return relationships without their nodes.
    for end in found.ends:
        if str(end) not in nodes and end is not None:
            nodes[str(end)] = {"id": end}
    found.nodes = flattened([_plain(node, drops="label") for node in nodes.values()])
    found.edges = flattened([_plain(edge) for edge in found.edges])
    return found


def _end_keys(record: Record) -> tuple[str, str] | None:
    for source, target, mark in _RELATIONSHIPS:
        if source in record and target in record and mark in record:
            # A table of events may have a start, an end and a type too.
            is_marked = source != "start" or "properties" in record or record["type"] == "relationship"
            return (source, target) if is_marked else None
    return None


def _is_node(record: Record) -> bool:
    is_marked = not _NODE_MARKS.isdisjoint(record) or record.get("type") in ("node", "vertex")
    is_marked = is_marked or ("label" in record and "properties" in record)
    return is_marked and (_id_of(record) is not None or "v_id" in record)


def _id_of(record: Record) -> Any:
    for key in ("_id", *ID_KEYS):
        if key in record:
            return record[key]
    return None


def _listed(by_label: Any) -> list[Record]:
    groups = by_label.values() if type(by_label) is dict else ()
    return [edge for group in groups if type(group) is list for edge in group if type(edge) is dict]


def _plain(record: Record, drops: str = "") -> Record:
    """TinkerPop wraps the value of a property in a record, and a vertex's in a list of those."""
    properties = record.get("properties")
    if type(properties) is dict and not {dict, list}.isdisjoint(map(type, properties.values())):
        firsts = {
            key: each[0] if type(each) is list and len(each) == 1 else each
            for key, each in properties.items()
        }
        values = {key: each.get("value") if type(each) is dict else each for key, each in firsts.items()}
        record = {**record, "properties": values}
    return {key: value for key, value in record.items() if key != drops} if drops in record else record
