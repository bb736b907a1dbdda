"""From a file's text, through its format's reader, to sets."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from .._base.errors import InputError, check_choice
from .._tables.options import Options
from .._tables.plain_arrays import Sets
from .cursor import Text
from .sets import hif, hmetis, lines, tables

_READERS: dict[str, Callable[[Text, Options], Sets]] = {
    "lines": lines.read,
    "long": tables.read_long,
    "edgelist": tables.read_edges,
    "hmetis": hmetis.read,
    "hif": hif.read,
}
_ALIASES = {"hgr": "hmetis", "json": "hif"}
FORMATS = tuple(_READERS)

_FOREIGN = {
    "XML or a web page": rb"(?i)<\?xml|<!doctype|<html|<graphml|<gexf",
    "a Git LFS pointer; fetch the file itself with `git lfs pull`": rb"version https://git-lfs",
    "JSON but not HIF; load it, and pass the sets to SetSystem(...)": rb"\[\s*[\[{]",
    "a graph or a matrix; read_graph reads it": rb"(?i)%+MatrixMarket|\*vertices\s+\d",
}


def read_set_file(text: Text, options: Options) -> Sets:
    given, options = options.format, replace(options, format=None)
    name = (
        check_choice("format", _ALIASES.get(str(given), given), FORMATS) if given else _detect(text, options)
    )
    if text.binary_format is not None and name not in ("long", "edgelist"):
        raise InputError(f'the file is {text.binary_format}, which holds a table; pass format="long"')
    sets = _READERS[name](text, options)
    sets.notes[:0] = text.notes
    return sets


def _detect(text: Text, options: Options) -> str:
    if text.binary_format is not None or options.columns is not None:
        return "long"
    opening = text.start().lstrip()
    if re.match(rb'\{\s*("|\}\s*\Z)', opening) or (text.suffix in (".json", ".hif") and opening[:1] != b"["):
        return "hif"
    for kind, pattern in _FOREIGN.items():
        if re.match(pattern, opening):
            raise InputError(f'this is {kind}. If it has one set a line, pass format="lines"')
    if text.suffix in (".hgr", ".hmetis") or hmetis.is_hmetis(text):
        return "hmetis"
    return tables.kind_of_table(text, options) or "lines"
