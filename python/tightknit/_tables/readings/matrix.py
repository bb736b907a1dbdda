"""An adjacency matrix written out as a table, whole or as one triangle."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.display import counted, quoted
from ..._base.errors import Doubt, InputError
from ..._base.labels import Ids, Labels
from ..entries import Positions, entry_column, nonzero_entries
from ..evidence import GAPS, Claim, is_binary, is_counting, is_entry, is_number, is_zero, usual_width
from ..fields import Label, Rows
from ..labels import typed
from ..names import is_column_word, numbered_run, plain
from ..options import Options
from ..plain_arrays import Edges, Sides
from ..table import TITLE_ROWS, Table

DESCRIPTION = "a matrix"
_SAMPLE_COLUMNS = 50
_Cells = list[list[str]]


class _Layout(NamedTuple):
    """The first row of entries, the names along the two sides, and the entries of the sample."""

    start: int
    columns: list[str] | None
    rows: list[str] | None
    entries: _Cells
    has_header: bool = True


def _layout(table: Table, header: bool | None) -> _Layout:
    rows = [row.fields for row in table.rows]
    top = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if row[1:] or any(map(is_number, row))), 0)
    first, below = rows[top] if rows else [], rows[top + 1 :]
    margin, entries = ["".join(row[:1]) for row in below], [row[1:] for row in below]
    is_worded, width = not any(map(is_entry, margin)), max(map(len, below), default=0)
    names, grid = [*first[:1], *margin], [first[1:], *entries]
    is_unheaded = is_worded and not header and len(set(names)) == len(names) == width - 1 > 2
    if is_unheaded and len(first) == width and all(map(is_entry, first[1:])) and _is_square(grid, width - 1):
        return _Layout(top, names, names, grid, False)
    if len(below) > 1 and header is not False and (columns := _column_names(first, below, is_worded)):
        return _Layout(top + 1, columns, margin, entries)
    if header is None:
        is_numbered = len(first) == len(below) > 3 and is_counting(first) and _is_square(below, width)
        header = table.has_own_names or is_numbered or not all(map(is_entry, first[-1:]))
    return _Layout(top + 1, first, None, below) if header else _Layout(top, None, None, rows[top:], False)


def _column_names(first: list[str], below: _Cells, is_worded: bool) -> list[str] | None:
    """The names in the first row, if each row below has a name and then entries."""
    margin, entries = ["".join(row[:1]) for row in below], [row[1:] for row in below]
    width = max(map(len, below))
    # R's write.table leaves out the corner.
    has_corner = not (usual_width(below) == width == len(first) + 1 or (is_worded and first == margin))
    names = first[has_corner:]
    is_alike = names[: len(margin)] == margin
    if has_corner and first and first[0]:
        is_data = is_number(first[0]) or all(map(is_entry, first))
        if is_data or (not is_worded and width == len(first) and _is_square(below, width)):
            return None
    cells = [cell for row in entries for cell in row[:_SAMPLE_COLUMNS]]
    is_numeric = is_alike and 2 * sum(is_entry(cell) or cell[0].isdigit() for cell in cells) > len(cells)
    is_named = is_worded or is_alike or len(set(margin) - {""}) == len(margin)
    return (
        names
        if is_named and max(2, width - 1) <= len(names) and (is_numeric or _are_entries(entries))
        else None
    )


def _are_entries(rows: _Cells) -> bool:
    """An odd cell here and there is a fault in a matrix, and no sign of something else."""
    cells = [cell for row in rows for cell in row[:_SAMPLE_COLUMNS]]
    return 4 * sum(not is_entry(cell) for cell in cells) <= len(cells)


def _is_square(rows: _Cells, width: int) -> bool:
    """Whether the rows, as far as the sample goes, are symmetric or fill one triangle."""
    size = min(len(rows), width, 12)
    grid = [[_value(cell) for cell in (row + [""] * size)[:size]] for row in rows[:size]]
    mirrors = [(grid[i][j], grid[j][i]) for i in range(size) for j in range(i)]
    is_triangle = size > 3 and not all(map(any, zip(*mirrors, strict=True)))
    is_even = all(a == b or abs(a - b) < abs(a) / 1e6 for a, b in mirrors)
    return size > 2 and any(map(any, mirrors)) and (is_even or is_triangle)


def _value(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float(not is_zero(cell) and cell.lower() not in GAPS)


def claim(table: Table, options: Options) -> Claim:
    """The same names along both sides are clear. Most other grids of numbers could be lists of edges too."""
    _, names, margin, entries, _ = _layout(table, options.header)
    width = len(names) if names else max(map(len, entries), default=0)
    is_square = width == len(entries) if table.is_whole else width >= len(entries)
    if names and margin:
        shared = len(set(margin) & set(names))
        # Unless its corner is empty, a few rows of an edge list could match numbers by chance.
        is_telling = not any(table.rows[0].fields[:1]) or not any(map(is_number, names))
        is_exact = len(names) > 2 and names[: len(margin)] == margin
        is_alike = is_square and (_column_of_each_row(margin, names) is not None or 2 * shared > len(margin))
        if (is_alike and is_telling) or is_exact:
            return Claim.CLEAR
        is_narrow = width < 3 and not (options.bipartite and is_binary(entries))
        if is_narrow or not _is_two_mode(table, names, margin, entries):
            return Claim.NONE
        return Claim.SURE if options.bipartite else Claim.LIKELY
    if width < 3 or len(entries) < 3 or not _are_entries(entries):
        return Claim.NONE
    is_full = all(len(row) == width for row in entries)
    diagonal = {"".join(row[at : at + 1]) for at, row in enumerate(entries)}
    if is_square and len(diagonal) == 1 and _is_square(entries, width):
        has_names = names is not None and not is_number(names[0])
        return Claim.SURE if width > 3 and (has_names or options.allows_negative) else Claim.LIKELY
    if width > 3 and (is_binary(entries) or (is_full and _abounds_in_zeros(entries, 4))):
        return Claim.SURE if options.bipartite else Claim.LIKELY
    is_grid = is_full and is_square and (width > 4 and (len(diagonal) == 1 or not names))
    return Claim.LIKELY if is_grid or (width > 3 and is_square and _is_square(entries, width)) else Claim.NONE


def _is_two_mode(table: Table, names: list[str], margin: list[str], entries: _Cells) -> bool:
    """For a table whose rows and columns have different names."""
    if len(set(margin)) < len(margin) or not all(is_entry(cell) for row in entries for cell in row[:2]):
        return False
    has_corner, is_worded = any(table.rows[0].fields[:1]), not any(map(is_number, margin))
    if (
        all(map(is_number, names))
        and not all(map(is_entry, table.rows[0].fields[:1]))
        and (table.has_own_names or not is_worded)
    ):
        return True
    is_headed = not (has_corner and any(map(is_number, names)))
    is_wide = is_headed and (len(names) > 5 or len(numbered_run(names)) == len(names))
    # Three columns beside a frame's index are too often two ends and a weight.
    is_indexed = not has_corner and (len(names) > 3 or not table.has_own_names)
    if is_worded and (is_wide or is_indexed) and not all(map(is_column_word, names[:2])):
        return True
    return _abounds_in_zeros(entries, 3) or (is_headed and is_binary(entries))


def _abounds_in_zeros(rows: _Cells, columns: int) -> bool:
    """Whether each of the first columns is a quarter zeros, as the ends of edges hardly both are."""
    return all(
        4 * sum(is_zero("".join(row[at : at + 1])) for row in rows) >= len(rows) for at in range(columns)
    )


def _column_of_each_row(row_names: Sequence[str], column_names: Sequence[str]) -> list[int] | None:
    """Where each row's name stands among the columns, if every one does.

    R turns the names of columns into identifiers, as `Ann.Lee` and `X7`, or calls them V1, V2 and so on.
    """
    for normal in (str, lambda name: re.sub(r"^x(?=\d)", "", plain(name))):
        position = {normal(name): at for at, name in enumerate(column_names)}
        found = [position.get(normal(name), -1) for name in row_names]
        if len(position) == len(column_names) and len({-1, *found}) > len(found):
            return found
    is_unnamed = all(name == f"V{number}" for number, name in enumerate(column_names, 1))
    return list(range(len(row_names))) if is_unnamed and 3 < len(column_names) >= len(row_names) else None


def read(table: Table, options: Options) -> Edges:
    """A table whose rows are named unlike its columns is a bipartite graph, as is one that is not square."""
    start, names, margin, entries, has_header = _layout(table, options.header)
    if table.offset and not (table.is_file or options.bipartite or options.allows_negative):
        raise InputError(
            "this frame's rows and columns have the same labels; Graph.from_adjacency takes such a matrix, "
            "and columns= picks the ends from a table of edges"
        )
    table.begin_at(start, has_header=has_header)
    table.remarks, table.header_is_guess = table.remarks[: start > has_header], True
    wants_weights = options.wants_own_weights("a matrix")
    entry = entry_column(options, wants_weights)._replace(missing="zero", words=True)
    rows = table.scan({0: Label("name of the row")} if margin else {}, entry)
    width = len(names) if names is not None else int(np.diff(rows.offsets).max(initial=0))
    _check_widths(rows, width, bool(table.delimiter), has_holes=any("" in row for row in entries))
    names = names or [str(column) for column in range(width)]
    row_names = names if rows.count == width else [str(row) for row in range(rows.count)]
    row_names = list(map(str, rows.labels[0].take(rows.ids[0]))) if margin else row_names
    for side, listed in (("row", row_names), ("column", names)):
        if len(set(listed) - {""}) < len(listed):
            twice = quoted(next(name for name in listed if not name or listed.count(name) > 1))
            raise InputError(f"each {side} of the matrix should have a name of its own, and {twice} is none")
    labels, row_ids, column_ids, sides = _vertices(table, options, row_names, names, margin is not None)

    def ends_of(positions: Positions) -> tuple[Ids, Ids]:
        row = np.searchsorted(rows.offsets, positions, "right") - 1
        return row_ids[row], column_ids[positions - rows.offsets[row]]

    first, second = ends_of(np.array(rows.gaps, np.int64))
    if (gaps := int((first != second).sum())) and 2 * gaps != width * (width - 1):
        took = f"took {counted(gaps, 'cell')} such as NA as no edge"
        table.notes.append(took if options.format else Doubt(f'{took}; format="matrix" silences this'))
    if plain(names[-1] if names else "") in ("total", "sum", "all", "grandtotal") and options.format is None:
        table.doubt(f'read {quoted(names[-1])} as a vertex; delete any totals, or pass format="matrix"')
    has_numbers = any(is_number(cell) for row in entries for cell in row) or not entries
    edges = nonzero_entries(rows, labels, ends_of, wants_weights and has_numbers)
    edges.notes, edges.sides = list(table.notes), sides
    return edges


def _check_widths(rows: Rows, width: int, has_gaps: bool, has_holes: bool) -> None:
    """Empty cells at the end of a row are not counted. If only the last row is short, it was cut off."""
    widths = np.diff(rows.offsets)
    is_triangle = rows.count > 2 and (np.diff(widths) == 1).all()
    has_gaps = (
        is_triangle
        or (has_holes and rows.count == width)
        or (has_gaps and bool((widths[:-1] < width).any() or (widths[-1:] == width - 1).any()))
    )
    for row in np.flatnonzero(widths > width if has_gaps else widths != width)[:1]:
        raise InputError(f"{rows.place(row)}: the matrix has {width} columns, but this row has {widths[row]}")


def _vertices(
    table: Table, options: Options, rows: list[str], columns: list[str], has_row_names: bool
) -> tuple[Labels, Ids, Ids, Sides | None]:
    """The labels, the vertex of each row and of each column, and the sides if those differ."""
    matches = None if options.bipartite else _column_of_each_row(rows, columns)
    if matches is not None and len(rows) == len(columns):
        table.notes.append("read the table as an adjacency matrix")
        labels, ids = typed(rows, np.arange(len(rows), dtype=np.uint32))
        return labels, ids, ids[np.argsort(matches)], None
    if matches is not None and has_row_names and rows[0] == columns[matches[0]]:
        raise InputError(f"the matrix has {len(columns)} columns, but {len(rows)} rows: it is cut off")
    names, strays = rows + columns, set(rows) ^ set(columns)
    if options.format is None and not options.bipartite:
        raise InputError(
            f"the matrix has {quoted(min(strays, default=''))} along one side only; name the rows and the "
            "columns alike, or pass bipartite=True to read them as different vertices"
        )
    remark = table.notes.append if has_row_names or options.bipartite else table.doubt
    remark(f"read the {len(rows)} rows and the {len(columns)} columns of the matrix as different vertices")
    if options.bipartite or len(strays) < len(names):
        left, right = ("left", "right") if options.bipartite else ("row", "column")
        names = [f"{left}:{name}" for name in rows] + [f"{right}:{name}" for name in columns]
    labels, ids = typed(names, np.arange(len(names), dtype=np.uint32))
    return labels, ids[: len(rows)], ids[len(rows) :], Sides(np.argsort(ids) >= len(rows))
