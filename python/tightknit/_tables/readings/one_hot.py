"""A row a set and a column a member, with a 1 or a True where the set holds it."""

from __future__ import annotations

import numpy as np

from ..._base.errors import InputError
from ..choice import weight_column
from ..entries import nonzero_positions
from ..evidence import GAPS, Claim, is_binary, is_number, is_zero
from ..fields import Column, Number
from ..labels import typed
from ..names import named_set_columns
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table

DESCRIPTION = "a one-hot table"


def _first_member(table: Table) -> int:
    """The columns before it name the set, or say something of it. Counts are mostly zeros."""
    for at in reversed(range(table.offset, len(table.names))):
        cells = table.cells(at)
        is_count = all(map(is_number, filter(None, cells))) and 2 * sum(map(is_zero, cells)) >= len(cells)
        if not (is_binary([cells]) or is_count) or (at == 0 and not table.names[0]):
            return at + 1
    return table.offset


def claim(table: Table, options: Options) -> Claim:
    if not table.sample or options.columns is not None or None not in named_set_columns(table.names):
        return Claim.NONE
    first = _first_member(table)
    count, cells = len(table.names) - first, [cell for row in table.sample for cell in row[first:]]
    if table.is_text and not table.delimiter and set(map(len, table.sample)) != {len(table.names)}:
        return Claim.NONE
    if is_binary([table.names]) and not table.has_own_names:
        return (
            Claim.SURE if count > 2 and not first and len(table.sample) > 1 and "0" in cells else Claim.NONE
        )
    is_named = not table.names[0] or not all(map(is_number, table.names)) or bool(table.has_own_names)
    is_marked = any(cells) and (count > 2 or (count == 2 and not any(map(is_number, cells))))
    is_filled = any(map(is_zero, filter(None, cells))) or len(set(cells) - GAPS) == 1
    return Claim.CLEAR if is_named and is_marked and is_filled and count > first else Claim.NONE


def read(table: Table, options: Options) -> Sets:
    first, names = _first_member(table), table.names
    if options.header is False or (is_binary([names]) and not table.has_own_names):
        table.begin_at(0, has_header=False)
        first, names = 0, [str(at) for at in range(max(map(len, table.sample), default=0))]
    if len(set(names[first:]) - {""}) < max(1, len(names) - first):
        raise InputError("a one-hot table ends in columns of zeros and ones, each with a name of its own")
    columns: dict[int, Column] = {first - 1: None} if first else {}
    if (weight := weight_column(table, options, range(first, len(names)))) is not None:
        columns[weight] = options.weight_column(if_negative="")
    entry = Number("entry", missing="zero", decimal=options.decimal, words=True)
    rows = table.scan(columns, entry, max_fields=len(names))
    weights = rows.numbers.pop(0) if weight is not None else None
    del rows.infinities[:-1]
    positions = nonzero_positions(rows)
    members = positions - rows.offsets[np.searchsorted(rows.offsets, positions, "right") - 1]
    table.notes.append("read a one-hot table: each row is a set, and holds the columns that are not zero")
    if options.format is None and named_set_columns(names[:first])[1] is not None:
        table.doubt(
            'the rows are named like members: transpose the table, or pass format="onehot" to confirm'
        )
    starts = np.searchsorted(positions, rows.offsets).astype(np.uint32)
    labels, ids = typed(names[first:], members.astype(np.uint32))
    return Sets(labels, starts, ids, weights, list(table.notes), place=rows.place)
