"""A table whose columns keep their types: an array, a frame, Parquet, a sheet or an engine's first rows."""

from __future__ import annotations

import reprlib
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.display import counted, label_text, quoted
from .._base.errors import Doubt, InputError
from .._base.labels import Ids, Labels
from .evidence import GAPS
from .fields import Column, Label, Number, Rows
from .labels import as_written, doubt_texts
from .table import SAMPLE_ROWS, TITLE_ROWS, Row, Table
from .typed_columns import cell_text, exact_numbers, gaps_of, number_columns, values_of


class TypedTable(Table):
    """`column` fetches a whole column, and `heads` has the first cells of each."""

    is_file = False

    def __init__(
        self,
        keys: Sequence[Any] | None,
        column: Callable[[int], Any],
        heads: Sequence[Any],
        count: int,
        lines: Sequence[int] | None = None,
    ) -> None:
        self._column, self._count, self._lines = cache(column), count, lines
        self.keys, self.has_own_names = keys or [""] * len(heads), keys is not None
        cells = zip(*(map(cell_text, values_of(head)) for head in heads), strict=True)
        numbers = range(count) if lines is None else lines
        rows = [Row(line, _trimmed(row), line + 1) for line, row in zip(numbers, cells, strict=False)]
        header = [] if keys is None else [Row(0, list(map(cell_text, keys)), 0)]
        super().__init__(header + [row for row in rows if row.fields], len(rows) == count, [])

    @classmethod
    def of_columns(cls, keys: Sequence[Any] | None, columns: Sequence[Any]) -> TypedTable:
        heads = [column[:SAMPLE_ROWS] for column in columns]
        return cls(keys, columns.__getitem__, heads, len(columns[0]) if columns else 0)

    @classmethod
    def of_rows(
        cls, rows: Sequence[tuple[int, Sequence[Any]]], keys: Sequence[str] | None = None
    ) -> TypedTable:
        """Written cells, with each row's line. None and "" are both gaps."""
        columns = [np.fromiter(cells, object, len(rows)) for cells in zip_longest(*(row for _, row in rows))]
        columns += [np.full(len(rows), None) for _ in range(len(columns), len(keys or ()))]
        for column in columns:
            column[column == ""] = None
        heads = [column[: SAMPLE_ROWS + TITLE_ROWS] for column in columns]
        table = cls(keys, columns.__getitem__, heads, len(rows), [line for line, _ in rows])
        table.is_written, table.has_own_names = True, True if keys else None
        return table

    def derived(
        self, columns: Mapping[str, NDArray[Any]], kept: NDArray[np.intp] | None = None
    ) -> TypedTable:
        """A table of these columns, or of their `kept` rows, that shares this one's lines and notes."""
        kept = np.arange(self._count - self._skipped) if kept is None else kept
        cells = [column[kept] for column in columns.values()]
        lines = None if self._lines is None else list(map(self.line_of, kept.tolist()))
        table = TypedTable(
            list(columns), cells.__getitem__, [each[:SAMPLE_ROWS] for each in cells], len(kept), lines
        )
        table.notes, table.is_written, table.is_file = self.notes, self.is_written, self.is_file
        table.begin_at(1, has_header=True)
        return table

    def written(self, row: Row) -> str:
        return quoted(",".join(row.fields))

    def column(self, position: int) -> Any:
        """The cells below any header."""
        if position >= len(self.keys):
            return np.full(self._count - self._skipped, None)
        return self._column(position)[self._skipped :] if self._skipped else self._column(position)

    @property
    def _skipped(self) -> int:
        if self.has_own_names is not None or self._lines is None or not self.start:
            return 0
        return bisect_left(self._lines, self.rows[self.start - 1].end)

    def line_of(self, row: int) -> int:
        return row if self._lines is None else int(self._lines[row + self._skipped])

    def all_rows(self) -> list[Row]:
        cells = zip(
            *(map(cell_text, values_of(self.column(at))) for at in range(len(self.keys))), strict=True
        )
        return [Row(self.line_of(at), fields, 0) for at, row in enumerate(cells) if (fields := _trimmed(row))]

    def batches(self, columns: Mapping[int, Column], repeat: Column = None, **_: Any) -> Iterator[Rows]:
        self.settle()
        labelled = {at: column for at, column in columns.items() if isinstance(column, Label)}
        kept = self._filled_rows(labelled)
        count = self._count - self._skipped if kept is None else len(kept)
        line_of = self.line_of if kept is None else lambda row: self.line_of(int(kept[row]))
        rows = Rows(count, [], [], [], [], np.zeros(1, np.int64), line_of, len(self.keys))
        rows.has_lines = self._lines is not None

        def cells(at: int) -> Any:
            return self.column(at) if kept is None else self.column(at)[kept]

        for pool in sorted({label.pool for label in labelled.values()}):
            members = [at for at, label in labelled.items() if label.pool == pool]
            labels, ids = self.labels_in(list(map(cells, members)), _subject(labelled[members[0]], rows))
            rows.labels.append(labels)
            rows.ids.append(ids)

        def place(row: int) -> str:
            if rows.has_lines or len(rows.ids[0] if rows.ids else ()) != 2 * count:
                return rows.place(row)
            ends = rows.labels[0].take(rows.ids[0][2 * row : 2 * row + 2])
            is_arc = labelled[min(labelled)].what in ("tail", "head")
            shown = " -> ".join(map(label_text, ends)) if is_arc else ", ".join(map(reprlib.repr, ends))
            return f"{rows.place(row)} ({shown})"

        found = [
            exact_numbers(values_of(cells(at), rule.missing == "zero"), rule, place)
            for at, rule in columns.items()
            if isinstance(rule, Number)
        ]
        rest = range(max(columns, default=-1) + 1, len(self.keys))
        if isinstance(repeat, Number):
            entries = row_by_row([values_of(cells(at), True) for at in rest])
            rows.offsets = np.arange(count + 1) * len(rest)
            found.append(exact_numbers(entries, repeat, lambda at: rows.place(at // len(rest))))
            if entries.dtype == object:
                rows.gaps = [
                    at for at, cell in enumerate(entries) if type(cell) is str and cell.lower() in GAPS
                ]
        elif repeat is not None:
            labels, ids, rows.offsets = self.members_in(rest)
            rows.labels, rows.ids = [labels], [ids]
        rows.numbers, rows.infinities = [each[0] for each in found], [each[1] for each in found]
        yield rows

    def members_in(self, positions: Sequence[int]) -> tuple[Labels, Ids, NDArray[np.int64]]:
        """The labels in the cells that are filled, row by row, and where each row begins among them."""
        cells = row_by_row([values_of(self.column(at)) for at in positions])
        is_filled = ~gaps_of(cells) & (cells != "" if cells.dtype == object else True)
        sizes = is_filled.reshape(self._count - self._skipped, len(positions)).sum(axis=1)
        members = cells[is_filled]
        if members.dtype == object and set(map(type, members)) == {
            int,
            float,
        }:  # pandas has floats beside gaps.
            members = members.astype(float) if max(map(abs, members)) < 2**53 else members
        return *self.labels_in([members], "member {}".format), np.concatenate([[0], np.cumsum(sizes)])

    def labels_in(self, columns: Sequence[Any], place: Callable[[int], str]) -> tuple[Labels, Ids]:
        labels, ids = number_columns(columns, place)
        if self.is_written:
            return as_written(labels, ids, self.notes)
        kinds = set(map(type, labels.values)) if isinstance(labels.values, tuple) else set()
        if kinds == {str}:
            doubt_texts(labels.all, self.notes)
        elif kinds == {int, str}:
            twins = (label for label in labels if type(label) is int and str(label) in labels.id_of)
            if (twin := next(twins, None)) is not None:
                self.notes.append(
                    Doubt(
                        f"read {twin} and '{twin}' as one label, as in a text file; give the columns one "
                        "type, or keep them apart with bipartite=True"
                    )
                )
                return as_written(labels, ids, self.notes)
        return labels, ids

    def _filled_rows(self, labelled: Mapping[int, Label]) -> NDArray[np.intp] | None:
        """The rows that are not blank, or None for all. Any other row must have its labels."""
        gaps = {at: gaps_of(self.column(at)) for at in labelled}
        if not any(gap.any() for gap in gaps.values()):
            return None
        others = (gaps_of(self.column(at)) for at in range(min(self.offset, *gaps), len(self.keys)))
        is_blank = np.logical_and.reduce(list(others))
        missing = [(int(row), at) for at, gap in gaps.items() for row in np.flatnonzero(gap & ~is_blank)[:1]]
        if missing:
            row, at = min(missing)
            if self._lines is not None:
                raise InputError(
                    f"line {self.line_of(row)}: the {labelled[at].what} is missing; check columns="
                )
            raise InputError(f"{_role(labelled[at])} of row {row} is missing")
        self.notes.append(f"skipped {counted(int(is_blank.sum()), 'blank row')}")
        return np.flatnonzero(~is_blank)


def loaded(table: Table) -> TypedTable:
    """The table with all its cells at hand, under the header that it has been given."""
    table.settle()
    if isinstance(table, TypedTable):
        return table
    rows = [row[:2] for row in table.all_rows()]
    width = max([1, *(len(fields) for _, fields in rows)])
    typed = TypedTable.of_rows(rows, table.names + [""] * (width - len(table.names)))
    typed.names, typed.notes, typed.is_file = table.names, table.notes, True
    return typed


def _trimmed(cells: Sequence[str]) -> list[str]:
    return list(cells[: max((at for at, cell in enumerate(cells) if cell), default=-1) + 1])


def _role(label: Label) -> str:
    return "an end" if label.what in ("source", "target", "tail", "head") else f"the {label.what}"


def _subject(label: Label, rows: Rows) -> Callable[[int], str]:
    return lambda row: f"{_role(label)} of {rows.place(row)}"


def row_by_row(columns: list[NDArray[Any]]) -> NDArray[Any]:
    """Columns of different types meet as objects, and so lose no digit."""
    if len({column.dtype for column in columns}) > 1:
        columns = [
            np.fromiter(each if each.dtype == np.float32 else each.tolist(), object) for each in columns
        ]
    return np.stack(columns, axis=1).ravel() if columns else np.empty(0)
