"""Rows of labels and exact numbers, scanned by the core for every format that has a record a line.

>>> from io import BytesIO
>>> from tightknit._files.source import open_text
>>> with open_text(BytesIO(b"2.5 a b c\\n1 c d\\n")) as text:
...     rows = scan_rows(text, Dialect(), [Number("weight")], repeat=[Label()])
>>> rows.labels[0].all, rows.ids[0].tolist(), rows.offsets.tolist()
(('a', 'b', 'c', 'd'), [0, 1, 2, 2, 3], [0, 3, 5])
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.control import running
from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .._tables.fields import Column as Column, Label as Label, Number as Number, Rows as Rows
from .._tables.labels import doubt_texts, numbered, typed
from .cursor import Text
from .faults import ScanError, at_line


class Dialect(NamedTuple):
    """An empty delimiter stands for any run of blanks. A row that opens with one of `comments` is skipped."""

    delimiter: bytes = b""
    quotes: bool = False
    comments: tuple[bytes, ...] = ()


class Stops(NamedTuple):
    """Which rows count, and where to stop. The fields are those of `Layout` in src/scan/table.rs."""

    max_fields: int | None = None
    blank_rows: bool = False
    max_rows: int | None = None
    tag: bytes | None = None
    until: int | None = None
    header: bytes | None = None


class RowScanner:
    """Scans rows that begin with `columns` and go on with `repeat`, over and over."""

    def __init__(
        self,
        text: Text,
        dialect: Dialect,
        columns: Sequence[Column],
        *,
        repeat: Sequence[Column] = (),
        stops: Stops = Stops(),  # noqa: B008
    ) -> None:
        self._text, self._dialect = text, dialect
        self._columns, self._repeat = columns, repeat
        self._pools: dict[int, Label] = {}
        self._numbers: list[Number] = []
        specs = [self._register(column) for column in columns], [self._register(column) for column in repeat]
        counts = [self._pools[pool].declared for pool in range(len(self._pools))]
        self._scanner = _core.Scanner(dialect, *specs, counts, self._numbers, stops, text.threads)

    def _register(self, column: Column) -> tuple[int | None, int | None, bytes | None]:
        if isinstance(column, Label):
            self._pools[column.pool] = column
            return column.pool, None, None
        if isinstance(column, Number):
            self._numbers.append(column)
            return None, len(self._numbers) - 1, column.key
        return None, None, None

    def run(self) -> bool:
        """Scan on. Returns True at a stop, before the row that caused it, and False at the end."""
        text = self._text
        while True:
            try:
                text.position, text.line, has_stopped = self._scanner.feed(
                    text.buffer, text.position, text.line, text.is_exhausted
                )
            except ScanError as fault:
                raise self._explain(fault) from None
            if has_stopped or text.is_exhausted:
                return has_stopped
            text.read_more()

    def _explain(self, fault: ScanError) -> InputError:
        kind, line, field = fault.args[:3]
        if kind in ("extra", "quote", "fields"):
            remedy = "quote any field that holds the delimiter, or pass delimiter=, or columns= by position"
            return fault.explain("row", remedy)
        beyond = field - len(self._columns)
        column = self._columns[field] if beyond < 0 else self._repeat[beyond % len(self._repeat)]
        assert column is not None
        if kind == "syntax":
            return at_line(f"the attributes are not a whole dictionary; {column.remedy}", line)
        if isinstance(column, Label) and kind == "id":
            return fault.explain(f"{column.what}: those run from 1 to {column.declared}", column.remedy)
        is_negative = isinstance(column, Number) and fault.args[4] == "is negative"
        return fault.explain(column.what, (is_negative and column.if_negative) or column.remedy)

    def finish(self) -> Rows:
        with running(self._text.threads) as control:
            table = self._scanner.finish(control)
        pools = [self._labels(self._pools[pool], *found) for pool, found in enumerate(table["labels"])]
        for column, (_, _, marks, _) in zip(self._numbers, table["numbers"], strict=True):
            check_marks(self._text, column.what, marks, self._dialect.delimiter)
        break_rows, break_lines = table["line_breaks"]

        def line_of(row: int) -> int:
            run = np.searchsorted(break_rows, row, "right") - 1
            return int(break_lines[run]) + row - int(break_rows[run])

        return Rows(
            table["rows"],
            [labels for labels, _ in pools],
            [ids for _, ids in pools],
            [numbers for numbers, *_ in table["numbers"]],
            [infinities for _, infinities, *_ in table["numbers"]],
            np.concatenate([[0], table["turns"].view(np.int64)]),
            line_of,
            most_fields=table["widest"][0],
            widest_line=table["widest"][1],
            first_long_row=table["first_long_row"],
            repeated_headers=table["repeated_headers"],
            doubtful_comments=table["doubtful_comments"],
            blank_rows=table["blank_rows"],
            gaps=table["gaps"][-1] if table["gaps"] else (),
        )

    def _labels(self, column: Label, distinct: Any, ids: Ids) -> tuple[Labels, Ids]:
        if column.declared is not None:
            return numbered(column.declared, len(ids)), ids
        if isinstance(distinct, np.ndarray):
            return Labels(distinct), ids
        joined, integers = distinct
        names = self._text.decode_labels(joined)
        if integers == len(names):
            return typed(names, ids)
        doubt_texts(names, self._text.notes, integers)
        return Labels(names), ids


def scan_rows(
    text: Text,
    dialect: Dialect,
    columns: Sequence[Column],
    *,
    repeat: Sequence[Column] = (),
    stops: Stops = Stops(),  # noqa: B008
) -> Rows:
    """The rows from the text's position up to the first stop or the end."""
    scanner = RowScanner(text, dialect, columns, repeat=repeat, stops=stops)
    scanner.run()
    return scanner.finish()


def check_marks(text: Text, what: str, marks: Sequence[int | None], delimiter: bytes = b"") -> None:
    """Refuse a column in which a comma or a point may set apart thousands. `marks` is the core's `Marks`."""
    point, comma, doubtful_point, doubtful_comma = marks
    remedy = 'pass decimal="," or decimal="."'
    if (any_comma := comma or doubtful_comma) and (any_point := point or doubtful_point):
        message = f"this {what} has a comma, but that on line {any_point} has a point; {remedy}"
        raise at_line(message, any_comma)
    # Spreadsheets write semicolons between fields just where the comma marks decimals.
    if doubtful_comma and not comma and delimiter != b";":
        raise at_line(f"the comma in this {what} may mark decimals or thousands; {remedy}", doubtful_comma)
    if doubtful_point and not point and delimiter == b";":
        text.doubt(
            f"the point in the {what} on line {doubtful_point} was read as a decimal point; "
            'if it sets thousands apart, pass decimal=","'
        )
    if any_comma:
        text.notes.append(f"read the comma in a {what} as a decimal mark")
