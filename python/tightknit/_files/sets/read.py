"""`read_sets`: from a source, through its format's reader, to a finished set system."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ..._base.control import ProgressOption, running
from ..._base.errors import InputError, check_choice
from ..._data.set_system import SetSystem, from_rows
from ..._objects.dispatch import with_set_options
from ..._objects.rows import SetRows, is_listed
from ..edges import Options
from ..source import Source, open_text
from ..text import Text
from . import hif, hmetis, lines, tables

_READERS: dict[str, Callable[[Text, Options], SetRows]] = {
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


def read_sets(
    source: Source,
    *,
    format: str | None = None,
    weight: Any = None,
    cost: Any = None,
    vertices: Iterable[Hashable] | None = None,
    columns: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    multiset: bool = False,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> SetSystem:
    """Read a set system from a path, an open file or `"-"`, which may be compressed or in an archive.

    `format` is detected unless it is given: `"lines"` has one set a line, `"long"` a row (set, member) for
    each member, and `"edgelist"` a pair a row; the others are `"hmetis"` and `"hif"`. `columns` picks the
    set and the member in a long table. `weight`, `cost`, `vertices` and `multiset` are as for `SetSystem`,
    and the other options as for `read_graph`. The result's `notes` say what was guessed.

    >>> import io, tightknit as tk
    >>> tk.read_sets(io.StringIO("tea, milk\\ntea, milk, brown sugar\\n")).vertices
    ('tea', 'milk', 'brown sugar')
    """
    if format is not None:
        format = check_choice("format", _ALIASES.get(str(format), format), FORMATS)
    if header is not None and not isinstance(header, bool):
        raise InputError(f"header must be None, True or False, not {header!r}")
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    where = False if is_listed(weight) else weight
    cost = "weight" if cost is True else cost
    options = Options(
        None, where, cost if isinstance(cost, str) else None, columns, header, delimiter, decimal
    )
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        name = format or _detect(text, options)
        if text.binary_format is not None and name not in ("long", "edgelist"):
            raise InputError(f'the file is {text.binary_format}, which holds a table; pass format="long"')
        rows = _READERS[name](text, options)
        rows.notes[:0] = text.notes
        system = from_rows(with_set_options(rows, weight, vertices, multiset), cost, multiset)
    text.issue_warnings()
    return system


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
