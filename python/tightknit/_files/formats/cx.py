"""CX and CX2, the JSON of Cytoscape and NDEx: a list of fragments, each of one aspect of the network."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from ..._base.errors import InputError
from .json_records import Record, Records

_OPENINGS = {"CXVersion", "numberVerification", "metaData"}


def find(document: Any) -> Records | None:
    if not isinstance(document, list) or not document or type(document[0]) is not dict:
        return None
    if not (
        document[0].keys() & _OPENINGS or (len(document[0]) == 1 and type(document[0].get("nodes")) is list)
    ):
        return None
    aspects: dict[str, list[Record]] = defaultdict(list)
    for fragment in document:
        for name, elements in fragment.items() if type(fragment) is dict else ():
            if type(elements) is list:
                aspects[name] += [element for element in elements if type(element) is dict]
    if any(status.get("success") is False for status in aspects["status"]):
        raise InputError("the status in this CX file says that its writer failed, so it may be cut off")
    nodes, edges = (_elements(aspects, kind) for kind in ("node", "edge"))
    ends = [edge.get(key) for edge in aspects["edges"] for key in "st"]
    return Records(nodes, edges, ends, ids_are_names=False)


def _elements(aspects: dict[str, list[Record]], kind: str) -> list[Record]:
    """The attributes of each node or edge, under their full names."""
    aliases, defaults = {"n": "name"}, {}
    for declarations in aspects["attributeDeclarations"]:
        for name, declared in _mapping(declarations.get(f"{kind}s")).items():
            aliases[str(_mapping(declared).get("a", name))] = name
            defaults.update({name: declared["v"]} if "v" in _mapping(declared) else {})
    # Defaults are copied to every element, and only those that may be a weight or a cost matter.
    defaults = dict([item for item in defaults.items() if type(item[1]) not in (str, bool, list)][:100])
    records = []
    for element in aspects[f"{kind}s"]:
        own = _mapping(element.get("v")) or ({"n": element["n"]} if "n" in element else {})
        named = {aliases.get(key, key): value for key, value in own.items()}
        records.append({**defaults, **named, "id": element.get("id", element.get("@id"))})
    by_id = {str(record["id"]): record for record in records}
    for attribute in aspects[f"{kind}Attributes"]:
        owners = attribute.get("po")
        for owner in owners if type(owners) is list else [owners]:
            if attribute.get("n") != "id":
                by_id.get(str(owner), {})[str(attribute.get("n"))] = attribute.get("v")
    return records


def _mapping(value: Any) -> Record:
    return value if type(value) is dict else {}
