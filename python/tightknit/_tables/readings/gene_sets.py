"""GMT: a row holds a set's name, its description, and then its members."""

from __future__ import annotations

from ..evidence import GAPS, Claim
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table
from .row_sets import members_from

DESCRIPTION = "GMT gene sets"


def claim(table: Table, options: Options) -> Claim:
    rows = [row.fields for row in table.rows]
    if (
        table.delimiter != "\t"
        or not rows
        or min(map(len, rows)) < 3
        or len({row[0] for row in rows}) < len(rows)
    ):
        return Claim.NONE
    is_described = all("://" in row[1] or row[1].lower() in GAPS or row[1] == row[0] for row in rows)
    is_described |= len(rows) > 1 and all(
        row[1].count(" ") > 1 and " " not in "".join(row[2:]) for row in rows
    )
    return Claim.CLEAR if is_described and not rows[0][0].isdigit() else Claim.NONE


def read(table: Table, options: Options) -> Sets:
    table.notes.append("read GMT: a set a row, after its name and its description")
    return members_from(table, options, 2)
