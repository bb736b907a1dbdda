"""GML, GraphML, GEXF, DOT and GDF, which declare vertices and edges that carry named attributes."""

from __future__ import annotations

import re

import numpy as np

from ... import _core
from ..._base.control import running
from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.labels import typed
from ..._tables.options import IGNORE_WEIGHTS, Options
from ..._tables.plain_arrays import Edges, spread_costs
from ..cursor import Text
from ..encoding import is_utf8
from ..faults import ScanError
from ..scanner import check_marks
from .attributes import note_missing_weights, weight_attribute
from .whole_text import whole_text

# The field of a fault in a cost; see src/scan/document.rs.
_COST_FIELD = 3
# In these formats the ids are the labels, unless a writer made them up, as igraph and yEd do n0, n1.
_MADE_UP_IDS = {"graphml": rb"n\d+(::n\d+)*", "dot": rb"(?i)(n|v|node)?\d+"}


def read(text: Text, options: Options, format_name: str) -> Edges:
    data = whole_text(text, format_name.upper()) if format_name in ("dot", "gdf") else text.read()
    if format_name in ("graphml", "gexf") and not is_utf8(data):
        data = text.decode_labels(data + b"\0")[0].encode()
    cost = None if options.cost is None else options.cost.encode(errors="replace")
    try:
        with running(1) as control:
            document = _core.read_document(
                data, format_name, _weight_names(options, format_name), cost, options.allows_negative, control
            )
    except ScanError as fault:
        raise (
            fault.explain("cost") if fault.args[2] == _COST_FIELD else fault.explain("weight", IGNORE_WEIGHTS)
        ) from None
    del data
    weights, _, marks, _ = document["weights"]
    check_marks(text, "weight", marks)
    if weights is None and options.weight is not False and len(document["ends"]):
        note_missing_weights(text.notes, options, set(document["edge_attributes"]) - {b"id"})
    names = _vertex_names(text, document["ids"], document["names"], format_name)
    labels, order = typed(names, np.arange(len(names), dtype=np.uint32))
    declared, lines = document["declared"], document["edge_lines"]
    if len(declared) < len(names):
        example = names[np.setdiff1d(np.arange(len(names)), declared)[0]]
        remark = text.doubt if len(declared) else text.notes.append
        remark(f"an edge ends at {quoted(example)}, which no node declares; such vertices were added")
    costs, _, marks, costless_line = document["costs"]
    if costs is not None:
        check_marks(text, "cost", marks)
        if costless_line or len(declared) < len(names):
            text.notes.append(f"gave a cost of 1 to each vertex that has no {options.cost!r}")
        costs = spread_costs(costs, order[declared], len(names))
    elif options.cost is not None and names:
        raise InputError(f"cost={options.cost!r} names an attribute that no vertex has")
    edges = Edges(labels, order[document["ends"]], weights, lambda edge: int(lines[edge]), costs)
    edges.set_directions(document["directions"], options.keeps_direction)
    return edges


def _weight_names(options: Options, format_name: str) -> list[bytes]:
    name = weight_attribute(options)
    is_usual = format_name == "gml" and not isinstance(options.weight, str)
    return [] if name is None else [name.encode(errors="replace"), *[b"value"] * is_usual]


def _vertex_names(text: Text, ids: list[bytes], names: list[bytes], format_name: str) -> list[str]:
    """The names, if ids are a writer's own numbering and each vertex has its own name; or else the ids."""
    made_up = _MADE_UP_IDS.get(format_name)
    if any(names) and names != ids and (made_up is None or all(map(re.compile(made_up).fullmatch, ids))):
        decoded = _decoded(text, names, format_name)
        if all(decoded) and len(set(decoded)) == len(decoded):
            text.notes.append("named the vertices by their labels, not their ids")
            return decoded
        text.notes.append("the vertices keep their ids, because their labels are repeated or incomplete")
    decoded = _decoded(text, ids, format_name)
    if len(set(decoded)) < len(decoded):
        raise InputError("one id is spelled in two ways, with and without a character reference")
    return decoded


def _decoded(text: Text, names: list[bytes], format_name: str) -> list[str]:
    joined = b"".join(name + b"\0" for name in names)
    decoded = text.decode_labels(joined)
    if len(decoded) != len(names):
        raise InputError("a label holds a zero character")
    if format_name == "gml" and b"&" in joined:
        import html

        reference = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,8});")
        return [
            reference.sub(lambda match: _code_point(match[0]) or html.unescape(match[0]), name)
            for name in decoded
        ]
    return decoded


def _code_point(reference: str) -> str | None:
    """HTML would take &#133; for Windows' character of that number, and drop &#1;."""
    if not (match := re.fullmatch(r"&#(?:([0-9]{1,7})|[xX]([0-9a-fA-F]{1,6}));", reference)):
        return None
    code = int(match[1]) if match[1] else int(match[2], 16)
    return chr(code) if 0 < code < 0xA0 else None
