"""From a file's text, through its format's reader, to edges."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from .._base.errors import InputError, check_choice
from .._tables.options import Options
from .._tables.plain_arrays import Edges
from . import edge_list, matrix
from .cursor import Text
from .detect import detect
from .formats import adjacency_list, dimacs, document, json_graph, matrix_market, metis, pajek, ucinet

READERS: dict[str, Callable[[Text, Options], Edges]] = {
    "edgelist": edge_list.read,
    "csv": edge_list.read,
    "tsv": edge_list.read,
    "konect": edge_list.read,
    "bipartite": edge_list.read,
    "adjlist": adjacency_list.read,
    "sif": adjacency_list.read_sif,
    "matrix": matrix.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "pajek": pajek.read,
    "parquet": edge_list.read,
    "excel": edge_list.read,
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
    edges = READERS[_format_of(text, options)](text, options)
    edges.notes[:0] = text.notes
    return edges


def known_format(format: object) -> str | None:
    """The usual name for the option `format`."""
    if format is None:
        return None
    name = re.sub(r"[-_. ]", "", str(format)).lower()
    return check_choice("format", _OTHER_NAMES.get(name, name if name in READERS else format), READERS)


def _format_of(text: Text, options: Options) -> str:
    if options.format in ("parquet", "excel") and options.format != text.binary_format:
        raise InputError(f"this is not in the format {options.format}, or is cut off; check format=")
    if options.format == "bipartite" and detect(text, options) == "mtx":
        return "mtx"
    return options.format or detect(text, options)
