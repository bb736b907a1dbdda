"""What every source of columns offers the interpreter: a sample to judge by, and a way to read the rest."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from .._base.errors import Doubt
from .fields import Column, Rows

SAMPLE_ROWS = 100
TITLE_ROWS = 20


class Row(NamedTuple):
    """The cells of a row as they would be written, less empty ones at its end. `end` is the next line."""

    line: int
    fields: list[str]
    end: int


class Table(ABC):
    """Evidence is taken from `rows` alone, so it is the same whatever the source. Arrays come from `scan`."""

    is_text = False
    is_file = True
    """If not, there is no option `format`."""
    is_written = False
    """Whether the labels are as in a text file, where 7 and "7" are one."""
    ends_abruptly = False
    """Whether the last line, once it has been read, is unfinished."""
    delimiter = "\t"
    """Empty for runs of blanks. Typed cells are as safely apart as if tabs stood between them."""
    has_own_names: bool | None = None
    """Whether the first row is a header, if the source knows."""
    keys: Sequence[Any] = ()
    """The names as the source has them, which need not be text."""
    is_regular = has_apart_header = False
    """Whether the rows under a trial header are as wide as it, and whether none of them holds its names."""
    offset = 0
    """The number of first columns that are a frame's index, and so have no position."""
    suffix = ""
    comments: Sequence[str] = ()
    commented_names: Sequence[list[str]] = ()
    """The ways to split the last comment above the rows."""

    def __init__(self, rows: list[Row], is_whole: bool, notes: list[str]) -> None:
        self.rows, self.is_whole, self.notes = rows, is_whole, notes
        self._earlier_notes = len(notes)
        self.begin_at(0, has_header=False)

    def begin_at(self, start: int, *, has_header: bool) -> None:
        """Take the rows from `start` on as data, and perhaps the one before as their header."""
        self.start, self.header = start, self.rows[start - 1] if has_header else None
        self.names = list(self.header.fields) if self.header else []
        self.sample = [row.fields for row in self.rows[start : start + SAMPLE_ROWS]]
        self.header_is_guess = False
        self.index_columns = 0
        self.remarks: list[str] = []
        if start > has_header:
            self.remarks.append(f"skipped a title, {self.written(self.rows[0])}")
        if self.header and not self.has_own_names:
            self.remarks.append(
                f"read {self.place(self.header.line)}, {self.written(self.header)}, as a header"
            )

    @property
    def has_all_rows(self) -> bool:
        return self.is_whole and len(self.rows) - self.start <= SAMPLE_ROWS

    def cells(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self.sample]

    def doubt(self, message: str) -> None:
        self.notes.append(Doubt(message))

    def settle(self) -> None:
        """Note how the top of the table was read, now that it will not be read in another way."""
        self.notes[self._earlier_notes : self._earlier_notes] = self.remarks
        self.remarks = []

    def place(self, line: int) -> str:
        return f"{'line' if self.is_text else 'row'} {line}"

    def padded_width(self, row: Row) -> int | None:
        """The number of fields in a row of text, with the empty ones at its end."""
        return None

    def scan(self, columns: Mapping[int, Column], repeat: Column = None, **limits: Any) -> Rows:
        (rows,) = self.batches(columns, repeat, **limits)
        return rows

    @abstractmethod
    def batches(
        self,
        columns: Mapping[int, Column],
        repeat: Column = None,
        *,
        max_rows: int | None = None,
        max_fields: int | None = None,
    ) -> Iterator[Rows]:
        """The columns at these positions, in this order, and all that follow them as `repeat`."""

    @abstractmethod
    def written(self, row: Row) -> str:
        """A row of the sample, quoted for a message."""

    @abstractmethod
    def all_rows(self) -> list[Row]:
        """Every row of data."""
