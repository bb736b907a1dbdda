"""From records of vertices and of edges, in whatever layout of JSON they were found, to edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ..._base.display import quoted
from ..._base.errors import Doubt, InputError
from ..._base.labels import Ids, Labels, number_labels
from ..._tables.labels import typed
from ..._tables.options import IGNORE_WEIGHTS, Options
from ..._tables.plain_arrays import Edges
from .attributes import note_missing_weights, weight_attribute
from .json_text import exact_number

Record: TypeAlias = dict[str, Any]

ID_KEYS = ("id", "key", "_id", "@id", "~id", "identity")
_NAME_KEYS = ("name", "label", "shared_name", "title", "lbl")
# Writers keep the user's own attributes under one of these.
_HOLDERS = ("data", "attributes", "properties", "metadata", "~properties")
_STRUCTURE = {*ID_KEYS, *_HOLDERS, "suid", "selected", "directed", "undirected"}


@dataclass
class Records:
    """`ends` holds the ids of each edge's two ends in turn, which were under `end_keys`."""

    nodes: list[Record]
    edges: list[Record]
    ends: list[Any]
    end_keys: tuple[str, ...] = ()
    is_directed: bool | None = None
    ids_are_names: bool | None = None
    """If None, ids that are a mere numbering give way to names."""
    is_table: bool = False
    """Whether the ends are yet to be chosen among the keys of `edges`."""
    are_plain_rows: bool = False
    """Whether the edges were pairs or triples."""


def flattened(records: list[Record]) -> list[Record]:
    """The records, each with the attributes that it holds in a record of their own."""
    for holder in set().union(*records).intersection(_HOLDERS) if records else ():
        records = [inner | each if type(inner := each.get(holder)) is dict else each for each in records]
    return records


def edges_from_records(records: Records, options: Options) -> Edges:
    found, ends = _number(
        records.ends, lambda at: f"{('the source', 'the target')[at % 2]} of edge {at // 2}"
    )
    edges = Edges(found, ends, row_word="edge")
    nodes = _match_nodes(edges, records)
    if nodes:
        edges.attribute = lambda name: [exact_number(_value_of(node, name)) for node in nodes]
    keys = set().union(*records.edges)
    edges.weights = _weights(records, keys - set(records.end_keys), options, edges)
    stated = -1 if records.is_directed is None else records.is_directed
    directions = np.full(len(records.edges), stated, np.int8)
    for key in keys & {"directed", "undirected"}:
        for flag in (True, False):
            directions[[edge.get(key) is flag for edge in records.edges]] = flag == (key == "directed")
    edges.set_directions(directions, options.keeps_direction)
    return edges


def _number(ids: list[Any], place: Any) -> tuple[Labels, Ids]:
    if not set(map(type, ids)) <= {int, str}:
        ids = list(map(_plain_id, ids))
    return number_labels(ids, place)


def _plain_id(value: Any) -> Any:
    """networkx writes a tuple as a list, pandas an integer as 7.0, and D3 a whole node in place of its id."""
    if type(value) is list:
        return tuple(map(_plain_id, value))
    if type(value) is dict:
        return next((_plain_id(value[key]) for key in (*ID_KEYS, "index", "name") if key in value), value)
    if type(value) in (float, Decimal) and abs(value) < 1e30 and value == int(value):
        return int(value)
    return str(value).lower() if type(value) is bool else value


def _match_nodes(edges: Edges, records: Records) -> list[Record]:
    """Relabel `edges` so that the declared vertices are among them, and return each vertex's record."""
    nodes, found = records.nodes, edges.labels.all
    key, declared = _node_ids(nodes, found, edges.notes)
    # 7 and "7" are one id, unless both are declared.
    is_text = all(type(each) in (int, str) for each in (*declared, *found))
    is_text = is_text and len(set(map(str, declared))) == len(set(declared))
    every = [*declared, *found]
    labels, numbers = _number(list(map(str, every)) if is_text else every, "the id of node {}".format)
    record_of: list[Record] = [{}] * len(labels)
    for node, number in zip(nodes, numbers.tolist(), strict=False):
        record_of[number] = record_of[number] | node if record_of[number] else node
    if nodes and (count := int(numbers[: len(nodes)].max()) + 1) < len(labels):
        stray = str(labels[count])
        edges.notes.append(
            Doubt(f"an edge ends at {quoted(stray)}, which no node declares; such vertices were added")
        )
    is_numbering = is_text and all(re.fullmatch(r"n?[0-9]+", label) for label in labels)
    are_names = not is_numbering if records.ids_are_names is None else records.ids_are_names
    if nodes and (key is None or not are_names):
        names = _names(record_of, labels, edges.notes)
        labels, is_text = labels if names is None else Labels(names), is_text or names is not None
    order = np.arange(len(labels), dtype=np.uint32)
    edges.labels, order = typed(labels.all, order) if is_text else (labels, order)
    edges.ends = order[numbers[len(nodes) :]][edges.ends]
    return [record_of[vertex] for vertex in np.argsort(order).tolist()] if nodes else []


def _node_ids(nodes: list[Record], found: tuple[Any, ...], notes: list[str]) -> tuple[str | None, list[Any]]:
    """The key by which the edges refer to the nodes, or None if by position, and each node's id."""
    if not nodes:
        return None, []
    wanted, fallback = set(map(str, found)), None
    for key in _possible_keys(nodes, all(type(end) is int and 0 <= end < len(nodes) for end in found)):
        ids = list(range(len(nodes))) if key is None else [_plain_id(node.get(key)) for node in nodes]
        unknown = wanted.difference(map(str, ids))
        if not unknown:
            if key is None and found:
                remark = Doubt if fallback else str
                notes.append(remark("took the ends of each edge as positions in the list of nodes"))
            return key, ids
        if fallback is None and len(unknown) < len(wanted):
            fallback = key, ids
            if 2 * len(unknown) < len(wanted) and key in ID_KEYS and 0 not in found:
                break
    if fallback is None:
        raise InputError(
            f"the edges end at {quoted(str(found[0]))} and others, which is no node's id, name or position"
        )
    return fallback


def _possible_keys(nodes: list[Record], may_be_positions: bool) -> Iterator[str | None]:
    """The likeliest first. A key that is not called an id must at least tell the nodes apart."""
    keys = list(nodes[0])
    yield from (key for name in ID_KEYS for key in keys if key.lower() == name)
    yield from [None] * may_be_positions
    for key in sorted(keys, key=lambda key: key.lower() not in _NAME_KEYS)[:20]:
        if key.lower() not in ID_KEYS and len({str(node.get(key)) for node in nodes} - {"None"}) == len(
            nodes
        ):
            yield key


def _names(nodes: list[Record], ids: Labels, notes: list[str]) -> list[str] | None:
    keys = [key for name in _NAME_KEYS for key in nodes[0] if key.lower() == name]
    for key in keys:
        names = [str(name) for node in nodes if type(name := node.get(key)) in (str, int) and name != ""]
        if len(set(names)) == len(nodes):
            if tuple(names) != ids.all:
                notes.append(f"named the vertices by their {quoted(key)}, not their ids")
            return names
    if keys:
        notes.append("the vertices keep their ids, because their names are repeated or incomplete")
    return None


def _value_of(record: Record, name: str) -> Any:
    if name in record:
        return record[name]
    return next((value for key, value in record.items() if key.lower() == name.lower()), None)


def _weights(records: Records, keys: set[str], options: Options, edges: Edges) -> list[Any] | None:
    name = weight_attribute(options)
    if name is None or not records.edges:
        return None
    spellings = sorted(key for key in keys if key.lower() == name.lower())
    if len(spellings) > 1 and name not in spellings:
        raise InputError(f"the edges have the attributes {spellings}; choose one with weight=")
    key = spellings[0] if len(spellings) == 1 else name
    values: list[Any] = [edge.get(key) for edge in records.edges]
    kinds = set(map(type, values))
    if kinds == {type(None)} or not spellings:
        note_missing_weights(edges.notes, options, [key for key in keys if key.lower() not in _STRUCTURE])
        return None
    values = list(map(exact_number, values)) if str in kinds else values
    for row, value in enumerate(values):
        if type(value) not in (int, float, Decimal) or (value < 0 and not options.allows_negative):
            fault = "missing" if value is None else f"{quoted(str(value))}, not a number from 0"
            raise InputError(f"the weight of {edges.place(row)} is {fault}; {IGNORE_WEIGHTS}")
    return values
