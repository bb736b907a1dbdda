"""One set a line, as the FIMI repository has its baskets."""

from __future__ import annotations

import re

import numpy as np

from ..._base.errors import InputError
from ..._tables.options import Options
from ..._tables.plain_arrays import Sets
from ..cursor import Text
from ..dialect import COMMENTS, PLAIN_COMMENTS, guess_dialect
from ..faults import quoted
from ..scanner import Dialect, Label, Rows, Stops, scan_rows

# In order of preference.
_DELIMITERS = {b"\t": "tabs", b";": "semicolons", b"|": "bars", b",": "commas"}
_QUOTED = re.compile(rb'"[^"]*"')


def read(text: Text, options: Options) -> Sets:
    if options.weight is not None and options.weight is not False:
        raise InputError(
            'one set a line leaves no place for weights; format="long" reads them from a table, and a set '
            "that is repeated counts each time"
        )
    dialect = guess(text, options)
    if options.header:
        text.next_fields(dialect.comments)
    rows = scan_rows(text, dialect, [], repeat=[Label("member")], stops=Stops(blank_rows=True))
    if options.delimiter is None:
        how = _DELIMITERS.get(dialect.delimiter, "blanks")
        text.notes.append(f"read one set a line, with {how} between the members")
        _doubt_delimiter(text, rows, dialect)
    _doubt_long_table(text, rows)
    return from_scanned(rows)


def from_scanned(rows: Rows) -> Sets:
    """A set for each row, whose members are the turns of one repeated label."""
    weights = rows.numbers[0] if rows.numbers else None
    starts = rows.offsets.astype(np.uint32)
    return Sets(rows.labels[0], starts, rows.ids[0], weights, place=lambda row: f"line {rows.line_of(row)}")


def guess(text: Text, options: Options) -> Dialect:
    """Rows are ragged, so the delimiter is the one that splits the most of them."""
    head, _ = text.head()
    lines = [line for line in head.splitlines() if line.strip() and not line.lstrip().startswith(COMMENTS)]
    # Among words, #python is a member. Among numbers, it is a comment.
    is_numeric = bool(lines) and re.fullmatch(rb"[-\d\s,;|]*", b" ".join(lines)) is not None
    comments = COMMENTS if is_numeric else PLAIN_COMMENTS
    delimiter = options.delimiter
    if delimiter is None:
        kept = (line for line in head.splitlines(keepends=True) if not line.lstrip().startswith(comments))
        delimiter = _commonest_delimiter([_QUOTED.sub(b"x", line).strip() for line in kept], is_numeric)
    return guess_dialect(head, delimiter)._replace(comments=comments)


def _commonest_delimiter(lines: list[bytes], is_numeric: bool) -> str:
    counts = {delimiter: sum(delimiter in line for line in lines) for delimiter in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    only_blanks = sum(b" " in line and best not in line for line in lines)
    # A name may hold a blank, so blanks win only where the delimiter is too rare to be one.
    if 4 * counts[best] <= only_blanks or not counts[best] or (is_numeric and best == b"\t"):
        return " "
    return best.decode()


def _doubt_delimiter(text: Text, rows: Rows, dialect: Dialect) -> None:
    labels = rows.labels[0].values
    if isinstance(labels, np.ndarray):
        return
    # Under blanks, any other delimiter is suspect, unless a blank beside it shows that the label was quoted.
    # Under one of those delimiters, a list of numbers is.
    suspect = re.compile(r"\A\d+([ \t;|,]+\d+)+\Z" if dialect.delimiter else r"\A\S*[;|,]\S*\Z")
    if example := next((label for label in labels if isinstance(label, str) and suspect.search(label)), None):
        text.doubt(f"{quoted(example)} was read as one member; pass delimiter= to say what separates members")


def _doubt_long_table(text: Text, rows: Rows) -> None:
    """Pairs in which no label is on both sides, and the left one repeats, are likely (set, member)."""
    sizes = np.diff(rows.offsets)
    if np.count_nonzero(sizes) < 4 or not ((sizes == 2) | (sizes == 0)).all():
        return
    left, right = (np.bincount(rows.ids[0][side::2], minlength=len(rows.labels[0])) for side in (0, 1))
    if left.max() > 1 and not (left * right).any():
        text.doubt(
            'each line was read as a set of two; if the lines are (set, member), pass format="long", and if '
            'not, format="edgelist" silences this'
        )
