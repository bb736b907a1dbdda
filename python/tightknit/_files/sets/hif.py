"""The Hypergraph Interchange Format: JSON with lists of incidences, nodes and edges.

A breach of the schema is an error if it leaves the sets in doubt, and otherwise a warning.
"""

from __future__ import annotations

import json
from decimal import Decimal, InvalidOperation
from itertools import compress
from typing import Any

import numpy as np

from ..._base.display import quoted, shown
from ..._base.errors import InputError, LimitError
from ..._base.labels import Ids, Labels, number_labels
from ..._tables.options import Options
from ..._tables.plain_arrays import Sets, starts_of
from ..._tables.records import weights_in
from ..cursor import Text
from ..encoding import is_utf8
from ..faults import at_line

_FIELDS = {
    "incidences": {"edge", "node", "weight", "direction", "attrs"},
    "nodes": {"node", "weight", "attrs"},
    "edges": {"edge", "weight", "attrs"},
}
_MAX_DIGITS = 600

Record = dict[str, Any]


def read(text: Text, options: Options) -> Sets:
    document = _parse(text)
    if not isinstance(document, dict) or "incidences" not in document:
        raise InputError(
            'this JSON is not HIF: it has no "incidences"; load it, and pass the sets to SetSystem(...)'
        )
    incidences, nodes, edges = (_records(text, document, name) for name in _FIELDS)
    _check_the_rest(text, document, incidences)
    labels, node_ids, members = _number("node", nodes, incidences)
    names, edge_ids, set_ids = _number("edge", edges, incidences)
    sizes = np.bincount(set_ids, minlength=len(names))
    rows = Sets(labels, starts_of(sizes), members[np.argsort(set_ids, kind="stable")], names=names)
    if options.weight is not False:
        # An empty set is dropped, so it needs no weight.
        attributes = _attributes("edge", edges, edge_ids, names, document)
        weights = weights_in(list(compress(attributes, sizes.tolist())), options.weight, "sets", text.notes)
        if weights is not None:
            following = iter(weights)
            rows.weights = [next(following) if size else 1 for size in sizes.tolist()]
    rows.attribute = lambda name: [
        record.get(name) for record in _attributes("node", nodes, node_ids, labels, document)
    ]
    return rows


def _parse(text: Text) -> Any:
    data = text.read()
    if not is_utf8(data):
        raise InputError("JSON is written in UTF-8, and this is not; pass encoding=")
    try:
        # The hook is a step in Python, at which Ctrl-C is noticed.
        return json.loads(
            data.decode(), parse_float=_decimal, parse_int=_integer, object_hook=lambda each: each
        )
    except json.JSONDecodeError as error:
        raise at_line(f"the JSON is broken or cut off: {error.msg.lower()}", error.lineno) from None
    except RecursionError:
        raise LimitError("the JSON is nested too deeply") from None


def _integer(numeral: str) -> int:
    return int(_short(numeral))


def _decimal(numeral: str) -> Decimal:
    try:
        return Decimal(_short(numeral))
    except InvalidOperation:
        raise LimitError(f"the exponent of {quoted(numeral)} is too large") from None


def _short(numeral: str) -> str:
    if len(numeral) > _MAX_DIGITS:
        raise LimitError(f"the number {quoted(numeral)} has more than {_MAX_DIGITS} digits")
    return numeral


def _records(text: Text, document: Record, name: str) -> list[Record]:
    records = document.get(name, [])
    if not isinstance(records, list) or not set(map(type, records)) <= {dict}:
        raise InputError(f'"{name}" must be a list of objects')
    if unknown := set().union(*records) - _FIELDS[name]:
        text.doubt(f'ignored the field {quoted(min(unknown))} in "{name}", which HIF does not have')
    if not all(isinstance(record.get("attrs", {}), dict) for record in records):
        text.doubt(f'ignored the "attrs" in "{name}" that are not objects')
    return records


def _check_the_rest(text: Text, document: Record, incidences: list[Record]) -> None:
    """None of these fields changes which vertices a set holds."""
    if unknown := document.keys() - {*_FIELDS, "network-type", "metadata"}:
        text.doubt(f"ignored the field {quoted(min(unknown))}, which HIF does not have")
    if not isinstance(document.get("metadata", {}), dict):
        text.doubt('ignored the "metadata", which is not an object')
    kind = document.get("network-type", "undirected")
    if kind not in ("undirected", "directed", "asc"):
        text.doubt(
            f'ignored the "network-type" {quoted(str(kind))}, which is not undirected, directed or asc'
        )
    if kind == "asc":
        text.notes.append("took the simplices that are listed as the sets, and added no faces")
    directions = [record["direction"] for record in incidences if "direction" in record]
    if wrong := [direction for direction in directions if direction not in ("head", "tail")]:
        text.doubt(f'ignored the "direction" {quoted(str(wrong[0]))}, which is neither head nor tail')
    if directions:
        text.notes.append("dropped the directions: a set holds both its head and its tail")
    weights = [record["weight"] for record in incidences if "weight" in record]
    if wrong := [weight for weight in weights if type(weight) not in (int, Decimal)]:
        text.doubt(f'ignored the "weight" {quoted(str(wrong[0]))} of an incidence, which is not a number')
    elif any(weight != 1 for weight in weights):
        text.notes.append("ignored the weights of incidences: only a whole set has a weight")


def _number(key: str, declared: list[Record], incidences: list[Record]) -> tuple[Labels, Ids, Ids]:
    """The distinct ids under `key`, and their numbers in the declarations and in the incidences."""

    def place(position: int) -> str:
        if position < len(declared):
            return f'the "{key}" of entry {position} in "{key}s"'
        return f'the "{key}" of entry {position - len(declared)} in "incidences"'

    ids = [record.get(key) for record in declared + incidences]
    if not set(map(type, ids)) <= {int, str}:
        for position, value in enumerate(ids):
            if type(value) is Decimal and abs(value.adjusted()) < _MAX_DIGITS and value == int(value):
                ids[position] = int(value)  # JSON Schema counts 2.0 as an integer.
            elif type(value) not in (int, str):
                fault = (
                    "missing" if value is None else f"{shown(str(value))}, but an id is text or an integer"
                )
                raise InputError(f"{place(position)} is {fault}")
    labels, numbers = number_labels(ids, place)
    return labels, numbers[: len(declared)], numbers[len(declared) :]


def _attributes(key: str, declared: list[Record], ids: Ids, labels: Labels, document: Record) -> list[Record]:
    """The attributes of each node or edge, with its own `weight` and any default weight among them."""
    merged: list[Record] = [{} for _ in range(len(labels))]
    for record, number in zip(declared, ids.tolist(), strict=True):
        own = dict(record["attrs"]) if isinstance(record.get("attrs"), dict) else {}
        if "weight" in record:
            own["weight"] = record["weight"]
        if "weight" in own and merged[number].get("weight", own["weight"]) != own["weight"]:
            raise InputError(f"the {key} {labels[number]!r} is listed twice, with weights that disagree")
        merged[number].update(own)
    # HyperNetX writes its defaults here.
    default: Any = document
    for step in ("metadata", "default_attrs", f"{key}s", "weight"):
        default = default.get(step) if isinstance(default, dict) else None
    return merged if default is None else [{"weight": default, **record} for record in merged]
