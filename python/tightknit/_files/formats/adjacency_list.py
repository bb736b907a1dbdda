"""Adjacency lists, as networkx writes them, and Cytoscape's SIF: a row holds a vertex and its neighbours."""

from __future__ import annotations

import re

import numpy as np

from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.names import named_ends
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges, interleave
from ..cursor import Text
from ..dialect import COMMENTS, given_delimiter, ragged_dialect
from ..encoding import decode
from ..scanner import Column, Dialect, Label, Rows, scan_rows
from .whole_text import whole_text


def read(text: Text, options: Options) -> Edges:
    """Gephi sets the fields apart by semicolons, and others by commas."""
    head = text.head()[0]
    if lists := after_colons(head):
        delimiter = next((mark for mark in (b",", b";") if any(mark in each for each in lists)), b" ")
        text.buffer = re.sub(rb"(?m)^([^:\r\n]*):", rb"\1" + delimiter, whole_text(text, "adjacency list"))
        return _read(text, options, [Label()], delimiter.strip())
    delimiter = ragged_dialect(head).delimiter
    if options.header:
        text.notes.append(f"read line 1, {quoted(text.next_line() or b'')}, as a header")
    # Under networkx's blanks, a label may hold a comma.
    return _read(text, options, [Label()], b"" if b"# GMT " in head[:2000] else delimiter)


def after_colons(head: bytes) -> list[bytes]:
    """What follows the vertex in each row, if all are like `a: b, c`."""
    lines = (line for line in head.splitlines()[:100] if line.strip() and not line.startswith(COMMENTS))
    rows = [re.fullmatch(rb"[^:,;\t\"]+:(|\s[^:{\[]*)", line) for line in lines]
    return [row[1] for row in rows if row] if all(rows) else []


def read_sif(text: Text, options: Options) -> Edges:
    """The second field is the kind of interaction. Tabs, if there are any, let labels hold spaces."""
    head = text.head()[0]
    first = [decode(field) for line in head.splitlines()[:1] for field in line.split()]
    if options.header or (options.header is None and named_ends(first) == (0, 2)):
        text.notes.append(f"read line 1, {quoted(text.next_line() or b'')}, as a header")
    return _read(text, options, [Label(), None], b"\t" if b"\t" in head else b"")


def _read(text: Text, options: Options, columns: list[Column], delimiter: bytes) -> Edges:
    if options.weight is not None and options.weight is not False:
        raise InputError("weight= asks for weights, but an adjacency list has none")
    if options.delimiter is not None:
        delimiter = given_delimiter(options.delimiter)
    return from_lists(scan_rows(text, Dialect(delimiter, True, COMMENTS), columns, repeat=[Label()]))


def from_lists(rows: Rows) -> Edges:
    """The edges for rows that each hold a vertex and then its neighbours."""
    ids, offsets = rows.ids[0], rows.offsets
    hubs = offsets[:-1] + np.arange(rows.count)
    ends = interleave(np.repeat(ids[hubs], np.diff(offsets)), np.delete(ids, hubs))
    return Edges(
        rows.labels[0],
        ends,
        None,
        lambda edge: rows.line_of(int(np.searchsorted(offsets, edge, "right")) - 1),
    )
