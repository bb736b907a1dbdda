"""A row a set and a column a member, with a 1 or a True where the set holds it."""

from __future__ import annotations

import numpy as np

from ..._base.errors import InputError
from ..choice import listed, weight_column
from ..entries import nonzero_positions
from ..evidence import GAPS, Claim, is_binary, is_number, is_zero
from ..fields import Column, Number
from ..labels import typed
from ..names import is_weight_name, named_set_columns
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table
from ..typed_columns import values_of
from ..typed_table import loaded

DESCRIPTION = "a one-hot table"


def _member_columns(table: Table) -> list[int]:
    """Those of zeros and ones, or of counts that are mostly zeros. One odd cell is just a fault."""
    found = []
    for at in range(table.offset or int(table.names[:1] == [""] and any(table.names)), len(table.names)):
        cells = table.cells(at)
        odd = [cell for cell in cells if not is_binary([[cell]]) and cell.lower() not in GAPS]
        is_count = all(map(is_number, odd)) and 2 * sum(map(is_zero, cells)) >= len(cells)
        is_marred = len(odd) == 1 and len(cells) > 3 and not is_number(odd[0])
        if (not odd or is_count or is_marred) and not is_weight_name(table.names[at]):
            found.append(at)
    return found


def claim(table: Table, options: Options) -> Claim:
    names = table.names
    if not table.sample or options.columns is not None or None not in named_set_columns(names):
        return Claim.NONE
    if table.is_text and not table.delimiter and set(map(len, table.sample)) != {len(names)}:
        return Claim.NONE
    members = _member_columns(table)
    cells = {cell for at in members for cell in table.cells(at)}
    if is_binary([names]) and not table.has_own_names:
        is_grid = len(members) == len(names) > 2 and len(table.sample) > 1
        return Claim.SURE if is_grid and "0" in cells else Claim.NONE
    is_named = not names[0] or not all(map(is_number, names)) or bool(table.has_own_names)
    is_marked = len(members) > 2 or (len(members) == 2 and not any(map(is_number, cells)))
    is_filled = any(map(is_zero, cells - {""})) or (
        len(cells - GAPS) == 1 and is_binary([list(cells - GAPS)])
    )
    return (
        Claim.CLEAR if is_named and is_marked and is_filled and 2 * len(members) > len(names) else Claim.NONE
    )


def read(table: Table, options: Options) -> Sets:
    if options.header is False or (is_binary([table.names]) and not table.has_own_names):
        table.begin_at(0, has_header=False)
        table.names = [str(at) for at in range(max(map(len, table.sample), default=0))]
    members, notes = _member_columns(table), table.notes
    names, weight = [table.names[at] for at in members], weight_column(table, options, members)
    if len(set(names) - {""}) < max(1, len(names)):
        raise InputError("a one-hot table has columns of zeros and ones, each with a name of its own")
    others = [name for at, name in enumerate(table.names) if name and at not in {*members, weight}]
    first = members[0]
    if weight is not None or len(members) < len(table.names) - first:
        whole, first = loaded(table), int(weight is not None)
        kept = members if weight is None else [weight, *members]
        table = whole.derived({str(at): values_of(whole.column(at)) for at in kept})
    columns: dict[int, Column] = {
        first - 1: None if weight is None else options.weight_column(if_negative="")
    }
    entry = Number("entry", missing="zero", decimal=options.decimal, words=True)
    rows = table.scan(columns if first else {}, entry, max_fields=len(table.names))
    weights = None if weight is None else rows.numbers.pop(0)
    del rows.infinities[:-1]
    notes.append("read a one-hot table: each row is a set, and holds the columns that are not zero")
    notes += [f"took no members from {listed(others)}"] * bool(others)
    if options.format is None and named_set_columns(others[:1])[1] is not None:
        table.doubt(
            'the rows are named like members: transpose the table, or pass format="onehot" to confirm'
        )
    positions = nonzero_positions(rows)
    ids = positions - rows.offsets[np.searchsorted(rows.offsets, positions, "right") - 1]
    labels, held = typed(names, ids.astype(np.uint32))
    starts = np.searchsorted(positions, rows.offsets).astype(np.uint32)
    return Sets(labels, starts, held, weights, list(notes), place=rows.place)
