"""Tells a matrix written out as a table from a list of edges, and finds the names along its sides."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .._base.errors import InputError
from .._tables.options import Options
from .columns import is_weight_name, named_ends, plain
from .dialect import PLAIN_COMMENTS, TITLE_ROWS, guess_dialect
from .encoding import decode
from .header import is_number
from .scanner import Dialect

_SAMPLE_ROWS = 1000
_SAMPLE_COLUMNS = 50
_GAPS = ("", "-", "NA", "NaN", "nan")
_ZERO = re.compile(r"|0([.,]0*)?([eE][-+]0+)?")


class Grid(NamedTuple):
    """The first rows of a table, below any title, and the line of the first of them, from 0."""

    dialect: Dialect
    rows: list[list[bytes]]
    line: int

    @classmethod
    def of(cls, head: bytes, options: Options) -> Grid:
        dialect = guess_dialect(head, options.delimiter)._replace(comments=PLAIN_COMMENTS)
        # Runs of blanks would swallow the empty cells.
        if options.delimiter is None and not dialect.delimiter and b"\t\t" in head and b" " not in head:
            dialect = dialect._replace(delimiter=b"\t")
        sample = _core.split_rows(head, dialect, _SAMPLE_ROWS)
        titles = (at for at, (_, row) in enumerate(sample[:TITLE_ROWS]) if row[1:] or _is_number(row[0]))
        sample = sample[next(titles, 0) :]
        return cls(dialect, [fields for _, fields in sample], sample[0][0] if sample else 0)

    def column_names(self) -> list[bytes] | None:
        """The names in the first row, if each row below has a name of its own and then numbers."""
        if len(self.rows) < 3:
            return None
        first, below = self.rows[0], self.rows[1:]
        if len({row[0] for row in below} - {b""}) < len(below):
            return None
        # R's write.table leaves out the corner.
        width = max(map(len, below))
        names = first if width == len(first) + 1 else first[1:]
        is_plain_list = names is not first and _is_number(first[0])
        if is_plain_list or not max(2, width - 1) <= len(names):
            return None
        entries = (decode(field) for row in below for field in row[1:_SAMPLE_COLUMNS])
        return names if all(is_number(entry) or entry in _GAPS for entry in entries) else None


def column_of_each_row(row_names: Sequence[str], column_names: Sequence[str]) -> list[int] | None:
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


def is_matrix(head: bytes, is_whole: bool, options: Options) -> bool:
    """Whether a table is an adjacency matrix with names. Any other grid of numbers is ambiguous."""
    grid = Grid.of(head, options)
    rows = grid.rows
    is_whole = is_whole and len(rows) < _SAMPLE_ROWS
    if not rows:
        return False
    if (names := grid.column_names()) is not None:
        row_names = [decode(row[0]) for row in rows[1:]]
        is_square = len(names) == len(row_names) or not is_whole
        order = column_of_each_row(row_names, list(map(decode, names)))
        # Unless its corner is empty, a few rows of an edge list could match numbers by chance.
        is_telling = not rows[0][0] or not any(map(_is_number, names))
        is_exact = len(names) > 2 and names[: len(row_names)] == [row[0] for row in rows[1:]]
        if is_square and order and (is_telling or is_exact):
            return True
    header = [decode(field) for field in rows[0][:_SAMPLE_COLUMNS]]
    if named_ends(header) or any(map(is_weight_name, header)):
        return False
    if _is_bare_matrix(rows, is_whole) if names is None else _is_two_mode(rows, len(names)):
        raise InputError(
            'this table may be a matrix or a list of edges; pass format="matrix" or format="edgelist"'
        )
    if is_whole and len(rows) == 2 and len(rows[0]) == len(rows[1]) > 6 and all(map(is_number, header)):
        raise InputError(
            "these two long rows may hold an edge in each column; write a row for each edge, or pass "
            'format="edgelist" or format="adjlist"'
        )
    return False


def _is_two_mode(rows: list[list[bytes]], width: int) -> bool:
    """For a table whose rows and columns have different names."""
    has_text_index = not rows[0][0] and not any(_is_number(row[0]) for row in rows[1:])
    return width >= 3 and (has_text_index or _abounds_in_zeros(rows[1:], range(1, 4)))


def _is_bare_matrix(rows: list[list[bytes]], is_whole: bool) -> bool:
    width = len(rows[-1])
    body = rows if _is_number(rows[0][-1]) else rows[1:]
    if width < 3 or len(body) < 3:
        return False
    if not all(len(row) == width and all(map(_is_number, row[:_SAMPLE_COLUMNS])) for row in body):
        return False
    if len(body) == width if is_whole else width >= max(len(body), _SAMPLE_COLUMNS):
        is_symmetric = all(row[0] == entry for row, entry in zip(body, body[0], strict=False))
        has_one_diagonal = len({row[index] for index, row in enumerate(body)}) == 1
        if (is_symmetric and has_one_diagonal) or (width > 4 and (has_one_diagonal or body is rows)):
            return True
    is_binary = {field for row in body for field in row} == {b"0", b"1"}
    return width > 3 and (is_binary or _abounds_in_zeros(body, range(4)))


def _abounds_in_zeros(rows: list[list[bytes]], columns: range) -> bool:
    """Whether each of the columns is a quarter zeros, as the two ends of an edge list hardly both are."""
    return all(
        4 * sum(bool(_ZERO.fullmatch(decode(b"".join(row[at : at + 1])))) for row in rows) >= len(rows)
        for at in columns
    )


def _is_number(field: bytes) -> bool:
    return is_number(decode(field))
