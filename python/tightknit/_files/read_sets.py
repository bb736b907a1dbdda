"""From a file's text, through its format's reader, to sets."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from .._base.errors import InputError, check_choice
from .._tables.contest import SET_READINGS, sets_in
from .._tables.options import Options
from .._tables.plain_arrays import Sets
from .cursor import Text
from .sets import hif, hmetis
from .text_table import table_of

_READERS: dict[str, Callable[[Text, Options], Sets]] = {"hmetis": hmetis.read, "hif": hif.read}
_ALIASES = {"hgr": "hmetis", "json": "hif"}

_FOREIGN = {
    "XML or a web page": rb"(?i)<\?xml|<!doctype|<html|<graphml|<gexf",
    "a Git LFS pointer; fetch the file itself with `git lfs pull`": rb"version https://git-lfs",
    "JSON but not HIF; load it, and pass the sets to SetSystem(...)": rb"\[\s*[\[{]",
    "a graph or a matrix; read_graph reads it": rb"(?i)%+MatrixMarket|\*vertices\s+\d",
}


def read_set_file(text: Text, options: Options) -> Sets:
    if given := options.format:
        given = check_choice("format", _ALIASES.get(str(given), given), (*SET_READINGS, *_READERS))
    name = given or _detect(text, options)
    options = replace(options, format=name)
    if name in _READERS and text.table is None:
        sets = _READERS[name](text, options)
        sets.notes[:0] = text.notes
    elif name in _READERS:
        raise InputError(f'the file is {text.binary_format}, which holds a table; pass format="long"')
    else:
        is_ragged = name not in ("long", "edgelist") and options.columns is None
        options = replace(options, delimiter=options.delimiter or "\t") if name == "gmt" else options
        sets = sets_in(table_of(text, options, is_ragged), options)
    return sets


def _detect(text: Text, options: Options) -> str | None:
    """None for a table whose meaning is still open."""
    if text.binary_format is not None or options.columns is not None:
        return None
    opening = text.start().lstrip()
    if re.match(rb'\{\s*("|\}\s*\Z)', opening) or (text.suffix in (".json", ".hif") and opening[:1] != b"["):
        return "hif"
    for kind, pattern in _FOREIGN.items():
        if re.match(pattern, opening):
            raise InputError(f'this is {kind}. If it has one set a line, pass format="lines"')
    if text.suffix in (".hgr", ".hmetis") or hmetis.is_hmetis(text):
        return "hmetis"
    return "gmt" if text.suffix == ".gmt" else None
