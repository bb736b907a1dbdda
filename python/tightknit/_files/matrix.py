"""Adjacency matrices written out in full: as a table, or inside Matrix Market and Pajek files."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .._tables.options import IGNORE_WEIGHTS, Options
from .._tables.plain_arrays import Edges, interleave
from .cursor import Text
from .encoding import decode
from .faults import at_line
from .grid import Grid, column_of_each_row
from .header import is_number
from .labels import typed
from .scanner import Label, Number, Rows, scan_rows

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
    if entries is None:  # Every cell is empty.
        return Edges(labels, np.empty(0, np.uint32), None, rows.line_of)
    numerators = entries.numerators()
    is_edge = (numerators if isinstance(numerators, np.ndarray) else np.array(numerators, object)) != 0
    is_edge[[position for position, _ in rows.infinities[0]]] = True
    positions = np.flatnonzero(is_edge)
    weights = entries.take(positions.astype(np.uint32)) if wants_weights else None

    def line_of(edge: int) -> int:
        return rows.line_of(int(np.searchsorted(rows.offsets, positions[edge], "right")) - 1)

    return Edges(labels, interleave(*ends_of(positions)), weights, line_of)


def read(text: Text, options: Options) -> Edges:
    """A table whose rows are named unlike its columns is a bipartite graph, as is one that is not square."""
    grid = Grid.of(text.head()[0], options)
    names = None if options.header is False else grid.column_names()
    has_row_names = names is not None
    if names is None and grid.rows:
        is_text = not is_number(decode(grid.rows[0][-1]))
        names = grid.rows[0] if (is_text if options.header is None else options.header) else None
    text.skip_lines(grid.line + (names is not None))
    wants_weights = options.wants_own_weights("a matrix")
    entry = entry_column(options, wants_weights)._replace(missing="zero")
    rows = scan_rows(text, grid.dialect, [Label("name of the row")] * has_row_names, repeat=[entry])
    width = len(names) if names is not None else int(np.diff(rows.offsets).max(initial=0))
    _check_widths(rows, width, has_gaps=has_row_names and bool(grid.dialect.delimiter))
    column_names = [str(column) for column in range(width)]
    if names is not None:
        column_names = text.decode_labels(b"".join(name + b"\0" for name in names))
    if has_row_names:
        row_names = list(map(str, rows.labels[0].take(rows.ids[0])))
    else:
        row_names = column_names if rows.count == width else [str(row) for row in range(rows.count)]
    for side, listed in (("row", row_names), ("column", column_names)):
        if len(set(listed) - {""}) < len(listed):
            raise InputError(f"each {side} of the matrix should have a name of its own")
    labels, row_ids, column_ids = _vertices(text, row_names, column_names, has_row_names)

    def ends_of(positions: Positions) -> tuple[Ids, Ids]:
        row = np.searchsorted(rows.offsets, positions, "right") - 1
        return row_ids[row], column_ids[positions - rows.offsets[row]]

    return nonzero_entries(rows, labels, ends_of, wants_weights)


def _check_widths(rows: Rows, width: int, has_gaps: bool) -> None:
    """Empty cells at the end of a row are not counted. If only the last row is short, it was cut off."""
    widths = np.diff(rows.offsets)
    has_gaps = has_gaps and bool((widths[:-1] < width).any() or widths[-1:] == width - 1)
    for row in np.flatnonzero(widths > width if has_gaps else widths != width)[:1]:
        raise at_line(f"the matrix has {width} columns, but this row has {widths[row]}", rows.line_of(row))


def _vertices(
    text: Text, rows: list[str], columns: list[str], has_row_names: bool
) -> tuple[Labels, Ids, Ids]:
    """The labels, and the vertex of each row and of each column."""
    matches = column_of_each_row(rows, columns)
    if matches is not None and len(rows) == len(columns):
        text.notes.append("read the table as an adjacency matrix")
        labels, ids = typed(rows, np.arange(len(rows), dtype=np.uint32))
        return labels, ids, ids[np.argsort(matches)]
    if matches is not None and has_row_names and rows[0] == columns[matches[0]]:
        raise InputError(f"the matrix has {len(columns)} columns, but {len(rows)} rows: it is cut off")
    remark = text.notes.append if has_row_names else text.doubt
    remark(f"read the {len(rows)} rows and the {len(columns)} columns of the matrix as different vertices")
    names = rows + columns
    if len(set(names)) < len(names):
        names = [f"row:{name}" for name in rows] + [f"column:{name}" for name in columns]
    labels, ids = typed(names, np.arange(len(names), dtype=np.uint32))
    return labels, ids[: len(rows)], ids[len(rows) :]
