"""Tells the format of a file, by its content first and by its name second."""

from __future__ import annotations

import re

from .._errors import InputError
from .edges import Options
from .matrix import is_matrix
from .matrix_market import BANNER
from .metis import is_metis
from .text import Text

_BY_SUFFIX = {
    ".gml": "gml",
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".parquet": "parquet",
    ".adjlist": "adjlist",
    ".sif": "sif",
}
_METIS_SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")

# These are matched from the first line that is neither blank nor a comment.
_OPENINGS = {
    "pajek": rb"(?i)(/\*[^\r\n]*\s+)*\*(vertices\s+\d|network\b)",
    "gml": rb'((?!graph\b)[A-Za-z]\w*\s+("[^"]*"|[-\d.]+)\s+){0,20}graph\s*\[',
}
# What is not an edge list, though it could be misread as one.
_FOREIGN = {
    "a web page, not the file that it may link to": rb"(?i)<!doctype html|<html",
    "XML, but neither GraphML nor GEXF": rb"<\?xml|<!--|<\w+[^<>]*>\s*<[/\w]",
    "a Git LFS pointer; fetch the file itself with `git lfs pull`": rb"version https://git-lfs",
    "JSON; load it, and pass the edges to Graph(...)": rb'\{\s*"[^"]*"\s*:|\[\s*[\[{]',
    "a list of Python tuples; remove the brackets, or pass the edges to Graph(...)": rb"\[?\([^()\r\n]+,[^()\r\n]+\)(,|\]?\s*[\r\n]|\Z)",
    "Graphviz DOT": rb'(?i)(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{',
    "UCINET DL": rb"(?i)dl[\s,]+n[rcm]?\s*=",
    "GDF": rb"(?i)nodedef>",
    "Tulip": rb"\(tlp\s",
    "LEDA": rb"LEDA\.GRAPH",
    "Netdraw VNA": rb"(?i)\*(node|tie) data",
}
_FOREIGN_SUFFIXES = {
    ".tgf": "Trivial Graph Format",
    ".lgl": "LGL",
    ".hgr": "a hypergraph; read_sets reads it",
}


def detect(text: Text, options: Options) -> str:
    if text.binary_format is not None:
        return text.binary_format
    # Options that only a table has say that this is one.
    is_table = options.columns is not None or options.header is not None or options.delimiter is not None
    head, is_whole = text.head()
    opening = _past_comments(head if is_whole or head else text.start(1 << 16))[: 1 << 16]
    if BANNER.match(head):
        return "mtx"
    if opening.startswith(b"<") and (root := re.search(rb"<(?:\w+:)?(graphml|gexf)[\s>/]", opening)):
        return root[1].decode()
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening):
            return name
    if _is_dimacs(head):
        return "dimacs"
    if is_table:
        return "edgelist"
    if (
        text.suffix in _BY_SUFFIX
        and not re.fullmatch(rb"(\d+[ \t,]+\d+\s+)+", opening)
        or text.suffix == ".adjlist"
    ):
        return _BY_SUFFIX[text.suffix]
    _refuse_foreign(opening, text.suffix)
    if _opens_with_sizes(opening, is_named_so=text.suffix == ".mtx"):
        return "mtx"
    if re.match(rb"\d+[ \t]+\d", opening) and is_metis(head, is_whole, text.suffix in _METIS_SUFFIXES):
        return "metis"
    if (
        re.search(rb"(?m)^# GMT .*\r?\n# ", head[:1000])
        and len({len(row.split()) for row in opening.splitlines()}) > 2
    ):
        return "adjlist"
    return "matrix" if is_matrix(head, is_whole, options) else "edgelist"


def _past_comments(head: bytes) -> bytes:
    first = re.search(rb"(?:\A|[\r\n])[ \t]*([^#%\s])", head)
    return head[first.start(1) :] if first else b""


def _is_dimacs(head: bytes) -> bool:
    first = re.search(rb"(?:\A|[\r\n])[ \t]*([^cC#%\s][^\r\n]*)", head)
    return bool(first and re.fullmatch(rb"(?i)p\s+[a-z]+\s+\d+\s+\d+(\s+\d+)?\s*", first[1]))


def _refuse_foreign(opening: bytes, suffix: str) -> None:
    kinds = (kind for kind, pattern in _FOREIGN.items() if re.match(pattern, opening))
    if kind := next(kinds, _FOREIGN_SUFFIXES.get(suffix)):
        raise InputError(
            f'this is no format of graph that can be read: it is {kind}. If it is an edge list, pass format="edgelist"'
        )


def _opens_with_sizes(opening: bytes, is_named_so: bool) -> bool:
    """Whether the first row is the size line of a Matrix Market file that has lost its banner."""
    rows = [line.split() for line in opening.splitlines()[:100] if line.strip()]
    if not rows or len(rows[0]) != 3 or not all(field.isdigit() for field in rows[0]):
        return False
    is_square, has_pairs = rows[0][0] == rows[0][1], all(len(row) == 2 for row in rows[1:-1] or rows[1:])
    return (
        (is_square or has_pairs)
        if is_named_so
        else (is_square and has_pairs and len(rows) > 1 and rows[0][2] not in (b"0", b"1", b"10", b"11"))
    )
