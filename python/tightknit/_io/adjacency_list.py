"""Adjacency lists, as networkx writes them, and Cytoscape's SIF: a row holds a vertex and its neighbours."""

from __future__ import annotations

import numpy as np

from .._errors import InputError
from .dialect import COMMENTS, given_delimiter
from .edges import Edges, Options, interleave
from .rows import Column, Dialect, Label, Rows, scan_rows
from .text import Text


def read(text: Text, options: Options) -> Edges:
    return _read(text, options, [Label()], b"")


def read_sif(text: Text, options: Options) -> Edges:
    """The second field is the kind of interaction. Tabs, if there are any, let labels hold spaces."""
    return _read(text, options, [Label(), None], b"\t" if b"\t" in text.head()[0] else b"")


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
