"""Tells a table's title and header from its data, given its first rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from .columns import is_weight_name, loosely_named_ends, named_ends, paired_ends, plain, qualified_ends
from .dialect import TITLE_ROWS

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
# What a column of numbers may hold in place of one.
_NOT_FINITE = {"nan", "na", "inf", "infinity", "null", "none"}
_COLUMN_WORDS = re.compile(
    "(source|target|from|to|node|vertex|id|name|label|user|item|gene|protein|actor|person|author|character"
    "|parent|child|buyer|seller|follower|followee|followed|friend|citing|cited|caller|callee|drug|disease"
    "|predator|prey|bait|regulator|tf|movie|product|customer|paper|employee|manager|word|term|left|right"
    "|quelle|ziel|von|nach|origen|destino|cible|winner|loser|home|away|team|city|country|exporter|importer"
    "|subject|object|plant|pollinator|host|parasite|pre|post|member|group|student|teacher|first|second)+"
)
# What R, polars, DuckDB, Spark and spreadsheets call two columns that were given no names.
_DEFAULT_NAMES = re.compile(r"(V|X|Var|[Cc]ol(?:umn)?[ _]?|_c)(0 (?:\1)1|1 (?:\1)2)")


class Row(NamedTuple):
    """A row of the sample, its line, counted from 0, and the line after its last."""

    line: int
    fields: list[str]
    end: int


class Start(NamedTuple):
    """The index of the first row of data. If `has_header`, the row before it is the header."""

    data: int
    has_header: bool
    # Whether the header could as well be a row of data.
    is_guess: bool = False


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def has_numeric_labels(rows: list[Row]) -> bool:
    return bool(rows) and all(is_number(field) for row in rows for field in row.fields[:2])


def usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.fields) for row in rows)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_start(rows: list[Row], header: bool | None, asked_for: Collection[str]) -> Start:
    """Where the data starts, given the option `header` and the column names that the options ask for."""
    if header is False or not rows:
        return Start(0, False)
    for index, row in enumerate(rows[:TITLE_ROWS]):
        names, below = row.fields, rows[index + 1 :]
        is_asked_for = bool(asked_for) and set(map(plain, asked_for)) <= set(map(plain, names))
        is_known = named_ends(names) or (paired_ends(names) and _is_header_by_name(names, below))
        if (is_asked_for or is_known) and _is_title(rows[:index], rows[index:]):
            # A vertex may be called source, as may one in a flow network or a network of words.
            recurs = not _labels([each for each in below if each.fields != names]).isdisjoint(names[:2])
            if header is None and (recurs or not below) and len(names) > 2 and is_number(names[2]):
                return Start(0, False)
            return Start(index + 1, True, is_guess=not is_asked_for and (recurs or not named_ends(names)))
    first = _title_length(rows)
    if header:
        return Start(first + 1, True)
    names, below = rows[first].fields, rows[first + 1 :]
    if _is_header_by_form(names, below):
        return Start(first + 1, True, is_guess=bool(names[0]))
    if _is_header_by_name(names, below):
        return Start(first + 1, True, is_guess=True)
    return Start(first, False)


def _labels(rows: list[Row]) -> set[str]:
    return {field for row in rows for field in row.fields}


def _is_title(above: list[Row], table: list[Row]) -> bool:
    """Whether the rows above a likely header are no data. "from to" can be an edge between two words."""
    width, labels = len(table[0].fields), _labels(table[1:])
    like_data = [row for row in above if len(row.fields) == width and all(row.fields[:2])]
    if any(not labels.isdisjoint(row.fields[:2]) for row in like_data):
        return False
    return not like_data or (len(like_data) <= 5 and labels.isdisjoint(table[0].fields))


def _title_length(rows: list[Row]) -> int:
    """The number of rows above the table, where no header of known names marks its top."""
    width = usual_width(rows)
    numeric = [len(row.fields) > 1 and all(map(is_number, row.fields[:2])) for row in rows]
    if 2 * sum(numeric) > len(rows) and 0 < (first := numeric.index(True)) <= TITLE_ROWS:
        above = rows[:first]
        opens_with_number = any(is_number(row.fields[0]) for row in above)
        if all(numeric[first:]) and not opens_with_number:
            is_headed = max(2, width - 1) <= len(above[-1].fields) <= width or any(
                map(is_weight_name, above[-1].fields)
            )
            labels = _labels(rows[first:])
            like_data = (row for row in above if len(row.fields) == width)
            if all(labels.isdisjoint(row.fields[:2]) for row in like_data):
                return first - is_headed
    for index, (row, following) in enumerate(pairwise(rows[: TITLE_ROWS + 1])):
        is_set_apart = following.line > row.line + 1 and len(row.fields) != width
        is_phrase = len(row.fields) == 1 and " " in row.fields[0]
        is_foreign = _labels(rows[index + 1 :]).isdisjoint(row.fields[:2])
        if not ((is_set_apart or is_phrase) and is_foreign and not is_number(row.fields[0])):
            return index
    return min(len(rows) - 1, TITLE_ROWS)


def _is_header_by_form(names: list[str], below: list[Row]) -> bool:
    """Whether the first row is of another kind than the rows below it."""
    if len(names) < 2:
        return False
    if not names[0] and len(names) > 2 and all(names[1:]) and all(row.fields[0] for row in below[:1]):
        return True
    if any(map(is_weight_name, names[2:])) and not _labels(below).intersection(names[2:]):
        return True
    if not below:
        return False
    if names == [str(position) for position in range(len(names))]:
        # pandas numbers the columns that have no names.
        has_text_ends = not any(is_number(field) for row in below for field in row.fields[:2])
        has_floats = len(below) >= 20 and all("." in "".join(row.fields[2:3]) for row in below)
        return len(below) > 1 and (has_text_ends or has_floats)
    if any(map(is_number, names)) or not _labels(below).isdisjoint(filter(None, names[:2])):
        return False
    return any(
        name and plain(name) not in _NOT_FINITE and _is_numeric_column(below, position)
        for position, name in enumerate(names[:100])
    )


def _is_numeric_column(rows: list[Row], position: int) -> bool:
    fields = [row.fields[position] for row in rows if position < len(row.fields) and row.fields[position]]
    numbers = sum(map(is_number, fields))
    return numbers > 0 and numbers >= 0.95 * len(fields)


def _is_header_by_name(names: list[str], below: list[Row]) -> bool:
    """Whether the first row has the kind of words that name columns, and the rows below have not."""
    if len(names) < 2 or not _labels(below).isdisjoint(filter(None, names[:2])):
        return False
    if any(map(is_weight_name, names)):
        return True
    if _is_numbered_pair(names) or qualified_ends(names):
        is_unlike_data = not any(_is_numbered_pair(row.fields) or qualified_ends(row.fields) for row in below)
        if below and is_unlike_data and not any(_shape(row.fields[0]) == _shape(names[0]) for row in below):
            return True
    shapes = {_shape(field) for row in below for field in row.fields[:2]}
    if paired_ends(names) or _DEFAULT_NAMES.fullmatch(" ".join(names[:2])):
        return _shape(names[0]) not in shapes
    if loosely_named_ends(names):
        return bool(below) and all(len(field) > 1 for row in below for field in row.fields[:2])
    like_names = (row for row in below if any(_COLUMN_WORDS.fullmatch(plain(f)) for f in row.fields[:2]))
    return (
        bool(below)
        and all(_COLUMN_WORDS.fullmatch(plain(name)) for name in names[:2])
        and not any(like_names)
    )


def _is_numbered_pair(names: list[str]) -> bool:
    return re.fullmatch(r"([^\W\d_]{3,}[ _.]?)1\0\1(2)", "\0".join(names[:2])) is not None


def _shape(label: str) -> str:
    """What node1, node27 and nodeB have in common."""
    return re.sub(r"\d+$|.$", "", label, count=1)
