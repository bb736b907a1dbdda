"""From a file's text, through its format's reader, to edges."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from .._base.errors import InputError, check_choice
from .._tables.contest import edges_in
from .._tables.options import Options
from .._tables.plain_arrays import Edges
from .cursor import Text
from .detect import detect
from .formats import adjacency_list, dimacs, document, json_graph, matrix_market, metis, pajek, ucinet
from .text_table import table_of

TABLES = ("edgelist", "csv", "tsv", "konect", "bipartite", "matrix", "parquet", "excel")
_READERS: dict[str, Callable[[Text, Options], Edges]] = {
    "adjlist": adjacency_list.read,
    "sif": adjacency_list.read_sif,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "pajek": pajek.read,
    "gml": partial(document.read, format_name="gml"),
    "graphml": partial(document.read, format_name="graphml"),
    "gexf": partial(document.read, format_name="gexf"),
    "dot": partial(document.read, format_name="dot"),
    "gdf": partial(document.read, format_name="gdf"),
    "dl": ucinet.read,
    "json": json_graph.read,
}


_OTHER_NAMES = {"matrixmarket": "mtx", "net": "pajek", "xlsx": "excel", "xls": "excel", "snap": "edgelist"}
_OTHER_NAMES |= {"gv": "dot", "graphviz": "dot", "ucinet": "dl"}
_OTHER_NAMES |= dict.fromkeys(("nodelink", "cytoscape", "cyjs", "cx", "cx2", "jsonl"), "json")


def read_edges(text: Text, options: Options) -> Edges:
    options = replace(options, format=known_format(options.format))
    reader = _READERS.get(_format_of(text, options))
    edges = reader(text, options) if reader else edges_in(table_of(text, options), options)
    edges.notes[:0] = text.notes if reader else ()
    return edges


def known_format(format: object) -> str | None:
    """The usual name for the option `format`."""
    if format is None:
        return None
    name = re.sub(r"[-_. ]", "", str(format)).lower()
    known = (*TABLES, *_READERS)
    return check_choice("format", _OTHER_NAMES.get(name, name if name in known else format), known)


def _format_of(text: Text, options: Options) -> str:
    if options.format in ("parquet", "excel") and options.format != text.binary_format:
        raise InputError(f"this is not in the format {options.format}, or is cut off; check format=")
    if text.table is not None and options.format in _READERS:
        raise InputError(f"the file is {text.binary_format}, which holds a table; check format=")
    if options.format == "bipartite" and detect(text, options) == "mtx":
        return "mtx"
    return options.format or detect(text, options)
