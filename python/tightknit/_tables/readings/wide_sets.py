"""A set a row, in columns headed Item 1, Item 2 and so on."""

from __future__ import annotations

from ..choice import described, weight_column
from ..evidence import Claim, is_binary
from ..fields import Column, Label
from ..names import numbered_run
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table
from ..typed_table import loaded
from .row_sets import members_from

DESCRIPTION = "a set a row under numbered headings"


def claim(table: Table, options: Options) -> Claim:
    run = numbered_run(table.names)
    if not run or options.columns is not None or table.names[run[0]].isdigit() or not table.has_apart_header:
        return Claim.NONE
    # Under V1, V2 and V3, full rows may as well be a set, a member and a weight.
    is_narrow = len(table.names) == 2 or (len(table.names) == 3 == len(run) and len(table.names[0]) < 3)
    is_full = all(len(row) == len(table.names) for row in table.sample)
    return (
        Claim.NONE
        if (is_narrow and is_full) or is_binary([row[run[0] :] for row in table.sample])
        else Claim.SURE
    )


def read(table: Table, options: Options) -> Sets:
    """Without such headings, the first column names the sets."""
    if not (run := numbered_run(table.names)):
        table.notes.append("read a set a row, after its name")
        return members_from(table, options, 1)
    table.notes.append(f"read a set a row, from {described(table, run[0])} to {described(table, run[-1])}")
    weight = weight_column(table, options, run)
    if weight is None and run == list(range(run[0], len(table.names))):
        columns: dict[int, Column] = {run[0] - 1: None} if run[0] else {}
        return table.scan(columns, Label("member")).sets(table.notes)
    whole = loaded(table)
    rows = whole.scan({} if weight is None else {weight: options.weight_column(if_negative="")})
    labels, ids, rows.offsets = whole.members_in(run)
    rows.labels, rows.ids = [labels], [ids]
    return rows.sets(table.notes)
