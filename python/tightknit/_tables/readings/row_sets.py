"""One set a line, as the FIMI repository has its baskets."""

from __future__ import annotations

import re

import numpy as np

from ..._base.display import quoted
from ..._base.errors import InputError
from ..evidence import Claim, Profile, is_counting, is_number, is_serial
from ..fields import Label, Rows
from ..header import may_be_header
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table

DESCRIPTION = "one set a line"
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


def claim(table: Table, options: Options) -> Claim:
    return Claim.POSSIBLE


def read(table: Table, options: Options) -> Sets:
    if options.format is None and options.header is None and not table.has_own_names:
        _doubt_margins(table)
    rows = _scan(table, options, table.offset)
    if not table.is_text:
        table.notes.append("read one set a row")
    elif options.delimiter is None:
        how = _DELIMITERS.get(table.delimiter, "blanks")
        table.notes.append(f"read one set a line, with {how} between the members")
        _doubt_delimiter(table, rows)
    _doubt_long_table(table, rows)
    return rows.sets(table.notes)


def members_from(table: Table, options: Options, first: int) -> Sets:
    """A set a row, from the column `first` on."""
    return _scan(table, options, first).sets(table.notes)


def _scan(table: Table, options: Options, first: int) -> Rows:
    if options.weight is not None and options.weight is not False:
        raise InputError(
            'one set a line leaves no place for weights; format="long" reads them from a table, and a set '
            "that is repeated counts each time"
        )
    # pandas numbers the columns that have no names.
    is_numbered = options.header is None and len(table.names) > 1 and is_counting(table.names)
    is_numbered &= bool(table.sample) and not any(is_number(cell) for row in table.sample for cell in row)
    has_header = bool(options.header or table.has_own_names or is_numbered) and bool(table.rows)
    table.begin_at(int(has_header), has_header=has_header)
    return table.scan({first - 1: None} if first else {}, Label("member"))


def _doubt_margins(table: Table) -> None:
    cells = [cell for row in table.sample for cell in row]
    is_unlike = len(table.sample) >= 20 and 4 * len(set(cells)) < len(cells) and len(table.names) > 2
    if table.is_regular and (may_be_header(table) or (is_unlike and not any(map(is_number, table.names)))):
        table.doubt(
            "the first line was read as a set, but may be a header; columns= picks the set and the "
            "member of a table, header=True skips the line, and header=False silences this"
        )
    elif len(table.sample) > 1 and any(
        Profile(table, at).kind in ("time", "fraction") for at in range(min(10, len(table.names)))
    ):
        table.doubt(
            "each line was read as a set, but a column holds times or amounts; columns= picks the set and "
            'the member of a table, and format="lines" silences this'
        )
    others = {cell for row in table.rows for cell in row.fields[1:]}
    firsts = ["".join(row.fields[:1]) for row in table.rows]
    if (
        len(firsts) > 2
        and is_serial(firsts)
        and others.isdisjoint(firsts)
        and not any(map(is_number, others))
    ):
        table.doubt(
            'the first field of each line was read as a member, but counts the lines; format="wide" skips '
            'it, and format="lines" silences this'
        )


def _doubt_delimiter(table: Table, rows: Rows) -> None:
    labels = rows.labels[0].values
    if isinstance(labels, np.ndarray):
        return
    # Under blanks, any other delimiter is suspect, unless a blank beside it shows that the label was quoted.
    # Under one of those delimiters, a list of numbers is.
    suspect = re.compile(r"\A\d+([ \t;|,]+\d+)+\Z" if table.delimiter else r"\A\S*[;|,]\S*\Z")
    if example := next((label for label in labels if isinstance(label, str) and suspect.search(label)), None):
        table.doubt(
            f"{quoted(example)} was read as one member; pass delimiter= to say what separates members"
        )


def _doubt_long_table(table: Table, rows: Rows) -> None:
    """Pairs in which no label is on both sides, and the left one repeats, are likely (set, member)."""
    sizes = np.diff(rows.offsets)
    if np.count_nonzero(sizes) < 4 or not ((sizes == 2) | (sizes == 0)).all():
        return
    left, right = (np.bincount(rows.ids[0][side::2], minlength=len(rows.labels[0])) for side in (0, 1))
    if left.max() > 1 and not (left * right).any():
        table.doubt(
            'each line was read as a set of two; if the lines are (set, member), pass format="long", and if '
            'not, format="edgelist" silences this'
        )
