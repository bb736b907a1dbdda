"""Tells a table's title, header and row index from its data."""

from __future__ import annotations

import re
from itertools import pairwise

from .choice import names_asked_for
from .evidence import has_numeric_labels, is_counting, is_number, is_time, usual_width
from .names import (
    is_column_word,
    is_weight_name,
    loosely_named_ends,
    named_ends,
    named_set_columns,
    paired_ends,
    plain,
    qualified_ends,
    suggested_ends,
)
from .options import Options
from .table import TITLE_ROWS, Row, Table

# What a column of numbers may hold in place of one.
_NOT_FINITE = {"nan", "na", "inf", "infinity", "null", "none"}
# What R, polars, DuckDB, Spark and spreadsheets call two columns that were given no names.
_DEFAULT_NAMES = re.compile(r"(V|X|Var|[Cc]ol(?:umn)?[ _]?|_c)(0 (?:\1)1|1 (?:\1)2)")
# Databases and Markdown draw a line under the header.
_RULE = re.compile(r"(?=.*(--|==))[-=+:|,;\s]+")
_Cells = list[list[str]]


def find_header(table: Table, options: Options) -> None:
    """Settle where the data begins, and give `names` an entry for each column, empty if it has no name."""
    if table.has_own_names is not None:
        table.begin_at(int(table.has_own_names), has_header=table.has_own_names)
    else:
        _search(table, options)
    names, rows = table.names, table.sample
    if names == [str(at) for at in range(len(names))]:  # pandas numbers the columns that have no names.
        names[:] = [""] * len(names)
    width = max([len(table.keys), *(len(row.fields) for row in table.rows[table.start :])])
    if table.header:
        width = min(width, table.padded_width(table.header) or width)
    names += [""] * (width - len(names)) if table.header else []
    _find_index(table)
    is_by_position = options.columns is not None and not names_asked_for(options)
    if table.header is None or (
        usual_width(rows) > len(names) and (is_by_position or _has_spare_fields(table))
    ):
        least = len(table.keys) or 2
        names += [""] * (max([least, *(len(row.fields) for row in table.rows[table.start :])]) - len(names))


def try_header(table: Table, options: Options) -> None:
    """For sets, where any row could be data: take the likeliest as a header, for each reading to judge."""
    rows = [row.fields for row in table.rows]
    top = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if sum(map(bool, row)) > 1), 0)
    if not rows or options.header is False:
        table.names = [""] * max(map(len, rows), default=0)
        return
    # Headings may stand in two rows, of which the lower names the columns.
    if (rest := rows[top + 2 :]) and _labels(rows[top + 1 :]).isdisjoint(filter(None, rows[top])):
        names = rows[top + 1]
        is_apart = _labels(rest).isdisjoint(names) and not any(map(is_number, rows[top] + names))
        is_headed = None not in named_set_columns(names) or holds_numbers(rest, max(1, len(names) - 1))
        top += is_apart and is_headed
    table.begin_at(1 if table.has_own_names else top + 1, has_header=True)
    names, below = table.names, table.sample
    is_known = None not in named_set_columns(names) or bool(named_ends(names))
    is_given = bool(options.header or table.has_own_names)
    table.has_apart_header = is_given or _labels(below).isdisjoint(filter(None, names))
    # Under known names, a few odd rows are faults in a table, and no sign of one set a line.
    fitting = [len(row) == len(names) or (2 < len(row) < len(names) and is_known) for row in below]
    is_even = all(fitting[:-1] or fitting) and table.has_apart_header
    table.is_regular = is_even or (is_known and 2 * sum(fitting) > len(below)) or bool(table.has_own_names)


def may_be_header(table: Table) -> bool:
    names, below = table.names, table.sample
    if len(below) < 2 or len(names) < 2 or any(map(is_number, names)):
        return False
    has_numbers = any(name and holds_numbers(below, at) for at, name in enumerate(names[:100]))
    return has_numbers or named_set_columns(names) != (None, None)


def _search(table: Table, options: Options) -> None:
    rows, asked_for = table.rows, names_asked_for(options)
    start, has_header, is_guess = _start(rows, options.header, asked_for)
    widths = {usual_width([row.fields for row in rows]), max((len(row.fields) for row in rows), default=0)}
    for names in table.commented_names if options.header is not False else ():
        is_known = (
            any(suggested_ends(names)) or loosely_named_ends(names) or any(map(is_weight_name, names[2:]))
        )
        is_outranked = has_header and named_ends(rows[start - 1].fields)
        if len(names) in widths and (is_known or _holds(names, asked_for)) and not is_outranked:
            table.begin_at(0, has_header=False)
            table.names = list(names)
            table.remarks.append("took the names of the columns from the comment above them")
            return
    if has_header and rows[start:] and _RULE.fullmatch(" ".join(rows[start].fields)):
        rows[start - 1] = rows[start - 1]._replace(end=rows.pop(start).end)
    table.begin_at(start, has_header=has_header)
    table.header_is_guess = is_guess and not options.header


def _holds(names: list[str], asked_for: set[str]) -> bool:
    return bool(asked_for) and asked_for <= set(map(plain, names))


def _start(sample: list[Row], header: bool | None, asked_for: set[str]) -> tuple[int, bool, bool]:
    """The first row of data, whether a header precedes it, and whether that could as well be data."""
    rows = [row.fields for row in sample]
    if header is False or not rows:
        return 0, False, False
    for index, names in enumerate(rows[:TITLE_ROWS]):
        below, is_asked_for = rows[index + 1 :], _holds(names, asked_for)
        is_hinted = any(paired_ends(names)) or (index < 3 and len(names) > 1 and _is_pair(names))
        is_known = named_ends(names) or (is_hinted and _is_header_by_name(names, below))
        if (is_asked_for or is_known) and _is_title(rows[:index], rows[index:]):
            # A vertex may be called source, as may one in a flow network or a network of words.
            recurs = not _labels([each for each in below if each != names]).isdisjoint(names[:2])
            if header is None and (recurs or not below) and len(names) > 2 and is_number(names[2]):
                return 0, False, False
            return index + 1, True, not is_asked_for and (recurs or not named_ends(names))
    first = _title_length(sample, rows)
    names, below = rows[first], rows[first + 1 :]
    if header or _is_header_by_form(names, below):
        return first + 1, True, bool(names[0])
    has_header = _is_header_by_name(names, below)
    return first + has_header, has_header, has_header


def _labels(rows: _Cells) -> set[str]:
    return set().union(*rows)


def _is_title(above: _Cells, table: _Cells) -> bool:
    """Whether the rows above a likely header are no data. "from to" can be an edge between two words."""
    width, labels = len(table[0]), _labels(table[1:])
    like_data = [row for row in above if len(row) == width and all(row[:2])]
    forms = {tuple(map(is_number, row)) for row in table[1:] if any(map(is_number, row))}
    if any(not labels.isdisjoint(row[:2]) or tuple(map(is_number, row)) in forms for row in like_data):
        return False
    return not like_data or (len(like_data) <= 5 and labels.isdisjoint(table[0]))


def _title_length(sample: list[Row], rows: _Cells) -> int:
    """The number of rows above the table, where no header of known names marks its top."""
    width = usual_width(rows)
    numeric = [len(row) > 1 and all(map(is_number, row[:2])) for row in rows]
    if 2 * sum(numeric) > len(rows) and 0 < (first := numeric.index(True)) <= TITLE_ROWS:
        above, labels = rows[:first], _labels(rows[first:])
        is_foreign = all(labels.isdisjoint(row[:2]) for row in above if len(row) == width)
        if all(numeric[first:]) and is_foreign and not any(is_number(row[0]) for row in above):
            return first - (
                max(2, width - 1) <= len(above[-1]) <= width or any(map(is_weight_name, above[-1]))
            )
    for index, (row, following) in enumerate(pairwise(sample[: TITLE_ROWS + 1])):
        is_set_apart = following.line > row.end and len(row.fields) != width
        is_phrase = len(row.fields) == 1 and " " in row.fields[0]
        is_title = (is_set_apart or is_phrase) and not is_number(row.fields[0])
        if not (is_title and _labels(rows[index + 1 :]).isdisjoint(row.fields[:2])):
            return index
    return min(len(rows) - 1, TITLE_ROWS)


def _is_header_by_form(names: list[str], below: _Cells) -> bool:
    """Whether the first row is of another kind than the rows below it."""
    if len(names) < 2:
        return False
    if not names[0] and len(names) > 2 and all(names[1:]) and all(row[0] for row in below[:1]):
        return True
    if any(map(is_weight_name, names[2:])) and not _labels(below).intersection(names[2:]):
        return True
    if not below:
        return False
    if names == [str(position) for position in range(len(names))]:
        has_text_ends = not any(is_number(field) for row in below for field in row[:2])
        has_floats = len(below) >= 20 and all("." in "".join(row[2:3]) for row in below)
        return len(below) > 1 and (has_text_ends or has_floats)
    if any(is_number(name) or is_time(name) for name in names):
        return False
    return _labels(below).isdisjoint(filter(None, names[:2])) and any(
        name and plain(name) not in _NOT_FINITE and holds_numbers(below, position)
        for position, name in enumerate(names[:100])
    )


def holds_numbers(rows: _Cells, position: int) -> bool:
    """Times count as numbers."""
    fields = [row[position] for row in rows if position < len(row) and row[position]]
    numbers = sum(is_number(field) or is_time(field) for field in fields)
    return numbers > 0 and numbers >= 0.95 * len(fields)


def _is_header_by_name(names: list[str], below: _Cells) -> bool:
    """Whether the first row has the kind of words that name columns, and the rows below have not."""
    if len(names) < 2 or not _labels(below).isdisjoint(filter(None, names[:2])):
        return False
    if any(map(is_weight_name, names)):
        return True
    if (
        below
        and _is_pair(names)
        and not any(_is_pair(row) or _shape(row[0]) == _shape(names[0]) for row in below)
    ):
        return True
    if any(paired_ends(names)) or _DEFAULT_NAMES.fullmatch(" ".join(names[:2])):
        return _shape(names[0]) not in {_shape(field) for row in below for field in row[:2]}
    if loosely_named_ends(names):
        return bool(below) and all(len(field) > 1 for row in below for field in row[:2])
    if len(below) > 2 and all(re.fullmatch(r"[^\W\d]\D*", name) for name in names):
        # Words stand above codes such as C17, or a word above sentences.
        codes = [
            {re.sub(r"\d+", "0", "".join(row[at : at + 1])) for row in below} for at in range(len(names[:30]))
        ]
        is_coded = sum(len(forms) == 1 and "0" in min(forms) for forms in codes) > 1
        if is_coded or any(_tops_prose(names, below, at) for at in range(len(names[:100])) if len(names) > 2):
            return True
    like_names = (row for row in below if any(map(is_column_word, row[:2])))
    return bool(below) and all(map(is_column_word, names[:2])) and not any(like_names)


def _tops_prose(names: list[str], below: _Cells, at: int) -> bool:
    cells = [row[at] for row in below if row[at:] and row[at]]
    return " " not in names[at] and len(cells) > 2 and all(cell.count(" ") > 1 for cell in cells)


def _is_pair(names: list[str]) -> bool:
    is_numbered = re.fullmatch(r"([^\W\d_]{3,}[ _.]?)1\0\1(2)", "\0".join(names[:2])) is not None
    return is_numbered or any(qualified_ends([name if name.count(" ") < 3 else "" for name in names]))


def _shape(label: str) -> str:
    """What node1, node27 and nodeB have in common."""
    return re.sub(r"\d+$|.$", "", label, count=1)


def _find_index(table: Table) -> None:
    names, rows, first = table.names, table.sample, table.cells(0)
    if table.has_own_names is False:
        return
    if table.offset:
        # A frame's index holds ends only if it was made of named columns, as grouping does.
        has_room = sum(not is_weight_name(name) for name in names[table.offset :]) >= 2
        is_idle = has_room and (table.offset == 1 or not all(names[: table.offset]))
        table.index_columns = table.offset if is_idle and not _is_half_a_pair(names, table.offset) else 0
    elif names and table.is_text and usual_width(rows) == len(names) + 1 and _has_row_names(table, first):
        names.insert(0, "")
        table.index_columns = 1
        table.remarks.append("skipped the first column, which has no heading, as the names of the rows")
    elif len(rows) > 1 and max(map(len, rows)) > 2 and is_counting(first) and _is_idle_count(table):
        table.index_columns = 1
        table.remarks.append("skipped the first column, which only counts the rows; columns= chooses others")
    elif rows and not any(names[:1]) and table.has_own_names is None:
        margin = min(next((at for at, field in enumerate(row) if field), 0) for row in rows)
        table.index_columns = margin if margin + 2 <= max(map(len, rows)) else 0


def _is_half_a_pair(names: list[str], offset: int) -> bool:
    return min(next(suggested_ends(names), (offset,))) < offset


def _has_row_names(table: Table, first: list[str]) -> bool:
    """For rows with one field more than their header. R's write.table gives its row names no heading."""
    rows, is_numbered = table.sample, all(map(str.isdigit, first))
    if len(set(first)) < len(first):
        return False
    is_quoted = table.written(table.rows[table.start]).startswith("'\"")
    if is_quoted and (is_numbered or not any(is_number(row[-1]) for row in rows)):
        return True
    is_path = all(row[1:2] == following[:1] for row, following in pairwise(rows))
    is_counted = len(rows) > 2 and first[0] == "1" and is_counting(first) and not is_path
    return (is_numbered and _has_text_ends(rows)) or is_counted


def _is_idle_count(table: Table) -> bool:
    """In "id, parent, score" the ids are vertices, as the other two columns are not of one kind."""
    if not any(table.names):
        return _has_text_ends(table.sample)
    return (
        plain(table.names[0]) in ("id", "no", "nr", "n")
        and not any(map(is_weight_name, table.names[1:3]))
        and (_has_text_ends(table.sample) or not set(table.cells(1)).isdisjoint(table.cells(2)))
    )


def _has_text_ends(rows: _Cells) -> bool:
    return all(len(row) > 2 and not any(map(is_number, row[1:3])) for row in rows)


def _has_spare_fields(table: Table) -> bool:
    """Whether the fields past a header are further columns, and no sign of a field that was split in two."""
    rows = table.sample
    is_safe = table.delimiter == "\t" or has_numeric_labels(rows)
    if any(map(is_weight_name, table.names)):
        return is_safe and table.delimiter != "," and len(set(table.cells(0))) < len(rows)
    return is_safe or all(is_number(field) for row in rows for field in row[len(table.names) :])
