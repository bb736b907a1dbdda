"""Delimited text as a table: its first rows as evidence, and the rest through the scanner."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import takewhile

import numpy as np

from .. import _core
from .._base import limits
from .._base.display import counted, quoted
from .._base.errors import LimitError
from .._base.labels import Ids, Labels
from .._tables.evidence import has_numeric_labels, is_number
from .._tables.fields import Column, Label, Number, Rows
from .._tables.options import Options
from .._tables.table import SAMPLE_ROWS, TITLE_ROWS, Row, Table
from .cursor import Text
from .dialect import COMMENTS, PLAIN_COMMENTS, guess_dialect, ragged_dialect
from .encoding import decode
from .faults import at_line
from .scanner import Dialect, Stops, scan_rows

_HEAD_ROWS = SAMPLE_ROWS + TITLE_ROWS


def table_of(text: Text, options: Options, is_ragged: bool = False) -> Table:
    """The file as a table. Nothing is consumed until the table is scanned."""
    return text.table or TextTable(text, options, is_ragged)


class TextTable(Table):
    is_text = is_written = True

    def __init__(self, text: Text, options: Options, is_ragged: bool) -> None:
        head, is_whole = text.head()
        lines, delimiter = head.splitlines(keepends=True), options.delimiter
        if lines and (hint := re.match(rb'"?sep=([^"\r\n\0])"?[\r\n]', lines[0])):  # As Excel reads it.
            delimiter, lines[0] = delimiter or decode(hint[1]), b"\r\n"
        above = list(takewhile(_is_comment, map(bytes.strip, lines)))
        # Blank lines stand in for what is not to be split, so that the lines keep their numbers.
        lines[: len(above)] = [
            b"\r\n" if line.lstrip()[:2] == b"//" else line for line in lines[: len(above)]
        ]
        head = b"".join(lines)
        dialect = (ragged_dialect if is_ragged else guess_dialect)(head, delimiter)
        rows = _split(head, dialect, text.line)
        is_csv = options.format in ("csv", "tsv", "matrix") and not has_numeric_labels(
            [r.fields for r in rows]
        )
        # A matrix may have its header's corner marked, as in "#gene".
        heading = b"".join(above[-1:]).split(dialect.delimiter or None)[1:4]
        is_csv |= len(heading) == 3 and list(map(decode, heading)) == [
            row.fields[0] for row in rows[:3] if row.fields
        ]
        if not is_ragged and (is_csv or _has_marked_labels(head, dialect)):
            dialect = dialect._replace(comments=PLAIN_COMMENTS)
            rows = _split(head, dialect, text.line)
        for row in (row for row in rows if len(row.fields) > limits.COLUMNS and not is_ragged):
            message = f"the row has more than {limits.COLUMNS:,} columns, which is the limit; check format="
            raise at_line(message, row.line, LimitError)
        for row in rows if not (dialect.delimiter or is_ragged) else ():
            marked = (at for at, field in enumerate(row.fields) if at > 1 and field[:1] in ("#", "%"))
            del row.fields[next(marked, len(row.fields)) :]
        self._text, self._lines, self._first_line, self._dialect = text, lines, text.line, dialect
        self._top = text.line + len(above)
        self.delimiter, self.suffix = decode(dialect.delimiter), text.suffix
        self.comments = [decode(line) for line in above if line]
        last = [line for line in above if re.search(rb"[\w\x80-\xff]", line) and _is_skipped(line, dialect)][
            -1:
        ]
        named = re.sub(rb"(?i)^[#%/]+ *((columns|fields|format): *)?", b"", b"".join(last)[:20_000])
        marks = dict.fromkeys((dialect.delimiter, b"\t", b",", b""))
        self.commented_names = [row.fields for mark in marks for row in _split(named, Dialect(mark, True), 0)]
        super().__init__(rows, is_whole and len(rows) < _HEAD_ROWS, text.notes)

    def _line(self, row: Row) -> bytes:
        return self._lines[row.line - self._first_line].strip(b" \r\n")

    def written(self, row: Row) -> str:
        return quoted(self._line(row).strip())

    def padded_width(self, row: Row) -> int:
        line, delimiter = self._line(row), self._dialect.delimiter
        return len(row.fields) + len(line) - len(line.rstrip(delimiter))

    def _begin(self) -> Dialect:
        """Move the cursor to the first row of data."""
        self.settle()
        first = next((row.line for row in self.rows[self.start :]), self._top)
        self._text.skip_lines((self.header.end if self.header else first) - self._text.line)
        # CSV has no comments. Where it has a header and text labels, #python is taken for one of them.
        if self.header and self.delimiter and not has_numeric_labels(self.sample):
            return self._dialect._replace(comments=PLAIN_COMMENTS)
        return self._dialect

    def all_rows(self) -> list[Row]:
        dialect, line = self._begin(), self._text.line
        data = self._text.read() + b"\r\n\0"
        rows = _split(data, dialect, line, len(data))
        if not rows or rows[-1].fields != ["\0"]:
            raise at_line("a quote is never closed; the file may be cut off", rows[-1].end if rows else line)
        return rows[:-1]

    def batches(
        self,
        columns: Mapping[int, Column],
        repeat: Column = None,
        *,
        max_rows: int | None = None,
        max_fields: int | None = None,
    ) -> Iterator[Rows]:
        layout = [columns.get(at) for at in range(max(columns, default=-1) + 1)]
        dialect = self._begin()
        # A later row that equals the header can only be the header of a file that was appended.
        is_repeatable = not (self.header_is_guess or any(map(is_number, self.names[:2])))
        header = self._line(self.header) if self.header and is_repeatable else None
        stops = Stops(max_fields, isinstance(repeat, Label), max_rows, header=header)
        pool = [at for at, column in columns.items() if isinstance(column, Label) and column.pool == 0]
        numbers = [at for at, column in columns.items() if isinstance(column, Number)]
        while True:
            rows = scan_rows(self._text, dialect, layout, repeat=[repeat] * (repeat is not None), stops=stops)
            if pool != sorted(pool):
                rows.labels[0], rows.ids[0] = _swapped(rows.labels[0], rows.ids[0])
            slots = np.argsort(np.argsort(numbers)).tolist()
            rows.numbers[: len(slots)] = [rows.numbers[slot] for slot in slots]
            rows.infinities[: len(slots)] = [rows.infinities[slot] for slot in slots]
            self._remark(rows, dialect, is_pairs=len(pool) > 0 and repeat is None)
            yield rows
            if rows.count != max_rows:
                return

    def _remark(self, rows: Rows, dialect: Dialect, is_pairs: bool) -> None:
        self.ends_abruptly = self._text.buffer[-1:] not in (b"", b"\n", b"\r")
        if rows.repeated_headers:
            self.notes.append(f"skipped the header where it was repeated, {rows.repeated_headers} in all")
        if rows.blank_rows:
            self.notes.append(f"skipped {counted(rows.blank_rows, 'blank row')}")
        if rows.first_long_row is not None:
            self.notes.append(f"a quoted field on line {rows.first_long_row} runs on over the next lines")
        if not is_pairs or isinstance(labels := rows.labels[0].values, np.ndarray):
            return
        for line, comment in rows.doubtful_comments:
            fields = [
                field for row in _split(comment, dialect._replace(comments=()), 0) for field in row.fields
            ]
            if len(fields) != len(self.names) or len(fields) < 2:
                continue
            if not comment.startswith(PLAIN_COMMENTS):
                remedy = 'if such lines are edges, pass format="csv"'
            elif fields[1] in labels and fields[0][2:] not in labels:
                remedy = "if it is an edge, put its first field in double quotes"
            else:
                continue
            self.doubt(f"skipped line {line}, {quoted(comment)}, as a comment; {remedy}")
            return


def _is_comment(line: bytes) -> bool:
    return not line or line.startswith((*COMMENTS, b"// ")) or line == b"//"


def _is_skipped(line: bytes, dialect: Dialect) -> bool:
    return line.startswith((*dialect.comments, b"//"))


def _split(data: bytes, dialect: Dialect, first_line: int, count: int = _HEAD_ROWS) -> list[Row]:
    rows = []
    for line, fields in _core.split_rows(data, dialect, count):
        height = len(b",".join([*fields, b"."]).splitlines())
        rows.append(Row(first_line + line, list(map(decode, fields)), first_line + line + height))
    return rows


def _has_marked_labels(head: bytes, dialect: Dialect) -> bool:
    """Whether a second field opens with # or %, so that a first field which does is no comment."""
    if not re.search(rb"[#%](?<=[^\r\n#%].)[^\s#%]", head):
        return False
    rows = _core.split_rows(head, dialect._replace(comments=PLAIN_COMMENTS), 20 * SAMPLE_ROWS)
    return any(len(row) > 1 and re.match(rb"[#%][^\s#%]", row[1]) for _, row in rows)


def _swapped(labels: Labels, ids: Ids) -> tuple[Labels, Ids]:
    """The second end of each row first, and text labels in the order in which they then appear."""
    ids = ids.reshape(-1, 2)[:, ::-1].ravel()
    if not labels or not isinstance(labels[0], str):
        return labels, ids
    first_seen = np.full(len(labels), len(ids))
    np.minimum.at(first_seen, ids, np.arange(len(ids)))
    order = np.argsort(first_seen)
    return labels.select(order), np.argsort(order).astype(np.uint32)[ids]
