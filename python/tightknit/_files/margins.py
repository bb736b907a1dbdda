"""The columns at a table's sides that hold no edge: an index before the ends, and fields past the header."""

from __future__ import annotations

from itertools import pairwise

from .columns import is_weight_name, plain
from .header import Row, has_numeric_labels, is_number


def is_counting(fields: list[str]) -> bool:
    return any(fields == [str(base + row) for row in range(len(fields))] for base in (0, 1))


def has_row_names(rows: list[Row], is_quoted: bool) -> bool:
    """For rows with one field more than their header. R's write.table gives its row names no heading."""
    first = [row.fields[0] for row in rows]
    if len(set(first)) < len(first):
        return False
    if is_quoted and (all(map(str.isdigit, first)) or not any(is_number(row.fields[-1]) for row in rows)):
        return True
    is_numbered = all(map(str.isdigit, first)) and _has_text_ends(rows)
    return is_numbered or (len(rows) > 2 and first[0] == "1" and is_counting(first) and not _is_path(rows))


def has_row_numbers(names: list[str], rows: list[Row]) -> bool:
    """Whether a first column that counts the rows is no end."""
    if len(rows) < 2 or max(len(row.fields) for row in rows) < 3:
        return False
    if not is_counting([row.fields[0] for row in rows]):
        return False
    if not names:
        return _has_text_ends(rows)
    # In "id, parent, score" the ids are vertices, as the other two columns are not of one kind.
    seconds, thirds = ({field for row in rows for field in row.fields[at : at + 1]} for at in (1, 2))
    return (
        plain(names[0]) in ("id", "no", "nr", "n")
        and not any(map(is_weight_name, names[1:3]))
        and (_has_text_ends(rows) or not seconds.isdisjoint(thirds))
    )


def are_extra_fields_safe(names: list[str], rows: list[Row], delimiter: bytes) -> bool:
    """Whether the fields past a header are further columns, and no sign of a field that was split in two."""
    if any(map(is_weight_name, names)):
        may_be_index = len({row.fields[0] for row in rows}) == len(rows)
        return delimiter != b"," and not may_be_index and (delimiter == b"\t" or has_numeric_labels(rows))
    are_numbers = all(is_number(field) for row in rows for field in row.fields[len(names) :])
    return are_numbers or delimiter == b"\t" or has_numeric_labels(rows)


def _has_text_ends(rows: list[Row]) -> bool:
    return all(len(row.fields) > 2 and not any(map(is_number, row.fields[1:3])) for row in rows)


def _is_path(rows: list[Row]) -> bool:
    return all(row.fields[1:2] == following.fields[:1] for row, following in pairwise(rows))
