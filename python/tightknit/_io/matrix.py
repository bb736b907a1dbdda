"""Adjacency matrices written out in full: as a table, or inside Matrix Market and Pajek files."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import InputError
from .._labels import Labels
from .dialect import PLAIN_COMMENTS, guess_dialect
from .edges import IGNORE_WEIGHTS, Edges, Options, interleave
from .encoding import decode
from .faults import at_line
from .header import is_number
from .labels import typed
from .rows import Dialect, Label, Number, Rows, scan_rows
from .text import Text

Positions = NDArray[np.int64]


def entry_column(options: Options, wants_weights: bool) -> Number:
    """A zero is no edge even if the weights are ignored, so the entries are always read."""
    is_lax = not wants_weights
    return Number("entry", is_lax, is_lax, decimal=options.decimal, remedy=IGNORE_WEIGHTS * wants_weights)


def nonzero_entries(
    rows: Rows, labels: Labels, ends_of: Callable[[Positions], Any], wants_weights: bool
) -> Edges:
    """The edges for a run of entries. `ends_of` gives the rows and the columns of positions in the run."""
    entries = rows.numbers[0]
    assert entries is not None
    numerators = entries.numerators()
    is_edge = (numerators if isinstance(numerators, np.ndarray) else np.array(numerators, object)) != 0
    is_edge[[position for position, _ in rows.infinities[0]]] = True
    positions = np.flatnonzero(is_edge)
    weights = entries.take(positions.astype(np.uint32)) if wants_weights else None

    def line_of(edge: int) -> int:
        return rows.line_of(int(np.searchsorted(rows.offsets, positions[edge], "right")) - 1)

    return Edges(labels, interleave(*ends_of(positions)), weights, line_of)


def _first_rows(head: bytes, options: Options) -> tuple[Dialect, list[tuple[int, list[bytes]]]]:
    dialect = guess_dialect(head, options.delimiter)._replace(comments=PLAIN_COMMENTS)
    return dialect, _core.split_rows(head, dialect, 1000)


def _names_above(rows: list[list[bytes]]) -> list[bytes] | None:
    """The names in the first row, if the first column repeats them and the rest is numbers."""
    if len(rows) < 3:
        return None
    names, below = rows[0][1 - len(rows[1]) :], rows[1:]
    if len(rows[0]) not in (len(names), len(names) + 1) or len(names) < 2:
        return None
    is_numeric = all(len(row) == len(names) + 1 and is_number(decode(row[-1])) for row in below)
    is_plain_list = len(rows[0]) > len(names) and is_number(decode(rows[0][0]))
    return (
        names
        if is_numeric and not is_plain_list and [row[0] for row in below] == names[: len(below)]
        else None
    )


def is_matrix(head: bytes, is_whole: bool, options: Options) -> bool:
    """Whether a table is an adjacency matrix with names. A square of bare numbers is ambiguous."""
    rows = [fields for _, fields in _first_rows(head, options)[1]]
    names = _names_above(rows)
    if names is not None and (len(names) == len(rows) - 1 or not is_whole or len(rows) == 1000):
        return True
    width = len(rows[-1]) if rows else 0
    body = rows[1:] if rows and not is_number(decode(rows[0][-1])) else rows
    is_square = len(body) == width >= 3 if is_whole and len(rows) < 1000 else width >= max(len(body), 50)
    if is_square and all(len(row) == width and all(is_number(decode(f)) for f in row[:50]) for row in body):
        is_symmetric = all(row[0] == entry for row, entry in zip(body, body[0], strict=False))
        diagonal = {row[index] for index, row in enumerate(body)}
        if (is_symmetric and len(diagonal) == 1) or (width > 4 and (len(diagonal) == 1 or body is rows)):
            raise InputError(
                "this square table may be an adjacency matrix or a list of edges; "
                'pass format="matrix" or format="edgelist"'
            )
    return False


def read(text: Text, options: Options) -> Edges:
    dialect, sample = _first_rows(text.head()[0], options)
    first_rows = [fields for _, fields in sample]
    has_row_names = _names_above(first_rows) is not None
    has_header = has_row_names or bool(first_rows and not is_number(decode(first_rows[0][-1])))
    if has_header := (has_header if options.header is None else options.header) and bool(sample):
        text.skip_lines(sample[0][0] + 1)
    wants_weights = options.wants_own_weights("a matrix")
    rows = scan_rows(
        text,
        dialect,
        [Label("name of the row")] * has_row_names,
        repeat=[entry_column(options, wants_weights)],
    )
    size = rows.count
    widths = np.diff(rows.offsets)
    for row in np.flatnonzero(widths != size)[:1]:
        message = (
            f"an adjacency matrix is square, but this row has {widths[row]} entries and there are {size} rows"
        )
        raise at_line(message, rows.line_of(row))
    labels, ids = Labels(np.arange(size, dtype=np.int64)), np.arange(size, dtype=np.uint32)
    if has_header:
        names = text.decode_labels(b"".join(name + b"\0" for name in first_rows[0][-size:]))
        if len(set(names)) != size or not all(names):
            raise InputError(f"the header should have a different name for each of the {size} columns")
        labels, ids = typed(names, ids)
        if has_row_names and rows.labels[0].take(rows.ids[0]) != labels.take(ids):
            raise InputError("the rows of the matrix are not named as its columns are")
    text.notes.append("read the table as an adjacency matrix")
    return nonzero_entries(rows, labels, lambda at: (ids[at // size], ids[at % size]), wants_weights)
