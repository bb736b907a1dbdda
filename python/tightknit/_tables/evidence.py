"""What the sampled cells of a column look like, and how strongly a reading claims a table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise

from .names import AMOUNT_WORDS, CATEGORY_WORDS, ID_WORDS, TIME_WORDS, words
from .table import Table

# The scanner takes the same words for 1 and 0, in any letter case; see src/scan/numbers.rs.
YES = {"true", "yes", "t", "y", "x"}
NO = {"false", "no", "f", "n"}
GAPS = {"", "-", ".", "?", "na", "nan", "n/a", "null", "none"}

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+|\d{1,3}([.,]\d{3})+[.,]\d+)([eE][-+]?\d+)?")
_ENTRY_WORDS = GAPS | {"true", "false", "yes", "no"}
_MARKS = {*YES, *NO, "", "?", "0", "1", "0.0", "1.0"}
_ZERO = re.compile(r"|0([.,]0*)?([eE][-+]0+)?")
_INTEGER = re.compile(r"[-+]?\d+(\.0*)?")
_TIME = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/])\d\d?\3\d{2,4}|\d\d?\.\d\d?\.\d{4}"
    r"|\d\d?[- ][A-Z][a-z]{2}[- ]\d{2,4})"
    r"([T ].*)?|\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[APap][Mm])?|(19|20)\d\d-[01]\d"
)
_EPOCH = re.compile(r"(9|1\d)\d{8}(\d{3}|\.\d+)?|(19|20)\d\d[01]\d[0-3]\d")
_MONEY = re.compile(r"-?[$€£¥] ?[\d.,]+|-?[\d.,]+ ?[$€£%]")
_PREPRINT_ID = re.compile(r"\d\d[01]\d\.\d{4,5}")
_RECORD_WORDS = {"transaction", "txn", "tx", "trans", "record", "message", "msg", "call", "suid", "uuid"}


class Claim(IntEnum):
    """The strongest claim wins, and a tie is an error that names both readings."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    STRONG = 3
    SURE = 4
    CLEAR = 5
    STATED = 6


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def decimal_mark(fields: Sequence[str]) -> str | None:
    """The decimal mark, if a number such as 1,200.5 or 1.200.000 shows that the other groups digits."""
    for point, group in (".,", ",."):
        grouped = re.compile(rf"-?[1-9]\d{{0,2}}[{group}]\d{{3}}(?=.)([{group}]\d{{3}})*([{point}]\d+)?")
        if any(map(grouped.fullmatch, fields)):
            return point
    return None


def is_entry(field: str) -> bool:
    """Whether a matrix may hold this."""
    return is_number(field) or field.lower() in _ENTRY_WORDS


def is_zero(field: str) -> bool:
    return _ZERO.fullmatch(field) is not None or field.lower() in NO


def is_binary(rows: Sequence[list[str]]) -> bool:
    return all(cell.lower() in _MARKS for row in rows for cell in row)


def is_time(field: str) -> bool:
    return _TIME.fullmatch(field) is not None


def has_numeric_labels(rows: Sequence[list[str]]) -> bool:
    return bool(rows) and all(is_number(field) for row in rows for field in row[:2])


def usual_width(rows: Sequence[list[str]]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def is_counting(fields: Sequence[str]) -> bool:
    return any(list(fields) == [str(base + row) for row in range(len(fields))] for base in (0, 1))


def is_serial(fields: Sequence[str]) -> bool:
    """Whether the fields count up from anywhere, as 101, 102 or T1, T2 do."""
    parts = [re.fullmatch(r"(\D*)([0-9]{1,18})", field) for field in fields]
    return all(parts) and len({(part[1], int(part[2]) - row) for row, part in enumerate(parts) if part}) == 1


class Profile:
    """A column's `kind`, and its `fault`: why it is unlike a column of labels, if it is."""

    def __init__(self, table: Table, position: int) -> None:
        cells = table.cells(position)
        self.position, self.name = position, "".join(table.names[position : position + 1])
        self.values = [cell.removesuffix(".0") for cell in cells if cell]
        self.distinct = set(self.values)
        self.kind = self._kind()
        count, changes = len(self.distinct), sum(a != b for a, b in pairwise(self.values))
        # A sorted edge list also begins with few different labels, but in runs.
        is_mixed = changes > 2 * count or (table.has_all_rows and count == 1)
        self.has_few = is_mixed and count <= 8 and len(cells) >= max(3, 5 * count - 2)
        is_path = any(a[1:2] == b[:1] for a, b in pairwise(table.sample[:3])) and position < 2
        self.counts_rows = len(cells) >= (4 if table.header else 10) and is_serial(cells) and not is_path
        self.fault = self._fault(len(cells))

    def _kind(self) -> str:
        values = self.distinct
        if not values:
            return "empty"
        if all(map(is_time, values)):
            return "time"
        if all(map(_INTEGER.fullmatch, values)):
            return "integer"
        if all(is_number(value) or _MONEY.fullmatch(value) for value in values):
            return "text" if all(map(_PREPRINT_ID.fullmatch, values)) else "fraction"
        if {value.lower() for value in values} <= {"true", "false", "yes", "no"}:
            return "flag"
        return "prose" if sum(value.count(" ") for value in values) >= 4 * len(values) else "text"

    def _fault(self, count: int) -> str | None:
        if self.kind in ("time", "fraction", "flag"):
            return self.kind
        if 10 * len(self.values) < 7 * count:
            return "gaps"
        said = set(words(self.name))
        if self.counts_rows:
            return "serial"
        if self.kind == "integer" and said.isdisjoint(ID_WORDS) and said & AMOUNT_WORDS:
            return "amount"
        if said & TIME_WORDS and said.isdisjoint(ID_WORDS):
            return "named time"
        if said & _RECORD_WORDS and said <= _RECORD_WORDS | ID_WORDS and len(self.distinct) == count:
            return "record"
        if said & CATEGORY_WORDS and len(self.distinct) <= max(8, count // 3):
            return "category"
        if self.kind == "prose" and 10 * len(self.distinct) > 8 * count:
            return "prose"
        return "few" if self.has_few else None

    @property
    def is_epoch(self) -> bool:
        return bool(self.values) and all(map(_EPOCH.fullmatch, self.distinct))

    @property
    def rises(self) -> bool:
        if self.kind != "integer" or len(self.distinct) < 2 or max(map(len, self.distinct)) > 20:
            return False
        return all(float(a) <= float(b) for a, b in pairwise(self.values))

    def overlap(self, other: Profile) -> float:
        """The share of the labels in either column that are in both."""
        return len(self.distinct & other.distinct) / max(1, len(self.distinct | other.distinct))
