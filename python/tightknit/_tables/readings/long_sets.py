"""A long table, with a row for each member of each set. KONECT's two-sided files are these."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._base.numbers import numerator_array
from ..choice import (
    Columns,
    as_option,
    described,
    given_columns,
    label_columns,
    remark_on_unused,
    weight_column,
)
from ..evidence import Claim, Profile, is_number
from ..fields import Column, Label, Rows
from ..header import find_header, may_be_header
from ..names import is_weight_name, named_set_columns
from ..options import Options
from ..plain_arrays import Sets, starts_of
from ..preamble import Preamble
from ..table import Table
from .edge_list import max_fields

DESCRIPTION = "a row for each member of each set"
_REMEDY = 'a row needs a set and a member; check columns=, or pass format="lines" for one set a line'


def claim(table: Table, options: Options) -> Claim:
    names = table.names[table.offset :]
    if options.columns is not None or Preamble.of(table.comments).is_bipartite:
        return Claim.SURE
    if table.is_regular and None not in named_set_columns(table.names):
        return Claim.STRONG
    if not table.is_text and (
        len(names) == 2 or (len(names) == 3 and not any(len(row) < 3 for row in table.sample))
    ):
        return Claim.LIKELY
    is_headed = options.header or may_be_header(table) or any(map(is_weight_name, names))
    if not table.is_regular or any(map(is_number, names)) or not (is_headed or table.has_own_names):
        return Claim.NONE
    is_pair = sum(bool(name) and not is_weight_name(name) for name in names) == 2
    sets = table.cells(named_set_columns(table.names)[0] or table.offset)
    is_grouped = len(set(sets)) < len(sets) and may_be_header(table)
    return Claim.LIKELY if is_pair or is_grouped or table.has_own_names else Claim.NONE


def read(table: Table, options: Options) -> Sets:
    trial = table.start if table.is_regular and None not in named_set_columns(table.names) else 0
    find_header(table, options)
    if table.start < trial:
        table.begin_at(trial, has_header=True)
    first = table.sample[0] if table.sample and table.header is None and options.header is None else []
    if named_set_columns(first) != (None, None) and not any(map(is_number, first)):
        find_header(table, replace(options, header=True))
    most_fields = max_fields(table, options)
    sets, members, weight = _choose(table, options)
    columns: dict[int, Column] = {
        sets: Label("set", 0, remedy=_REMEDY),
        members: Label("member", 1, remedy=_REMEDY),
    }
    if weight is not None:
        columns[weight] = options.weight_column(if_negative="")
    rows, preamble = table.scan(columns, max_fields=most_fields), Preamble.of(table.comments)
    if options.format is None:
        preamble.check_count(table, rows.count, rows.most_fields)
    if weight is None and (preamble.is_weighted or not preamble.kind):
        remark_on_unused(table, options, (sets, members), rows.most_fields)
    return _grouped(rows, table.notes)


def _choose(table: Table, options: Options) -> Columns:
    if options.columns is not None:
        return given_columns(table, options, "the set and the member")
    named, usable = named_set_columns(table.names), label_columns(table, options)
    if len(usable) < 2:
        raise InputError("a long table needs two columns, the set and the member; check delimiter=")
    sets, members = named
    if sets is None or members is None:
        profiles = [Profile(table, at) for at in usable[:100] if at not in named]
        fitting = [each.position for each in profiles if each.fault in (None, "few", "category", "serial")]
        free = (
            fitting
            if len(fitting) >= named.count(None) and any(table.names)
            else [each.position for each in profiles]
        )
        sets, members = (free.pop(0) if at is None else at for at in named)
        took = f"{described(table, sets)} as the set and {described(table, members)} as the member"
        option = as_option(table, sets, members)
        if len(usable) == 2 or not any(table.names):
            table.notes.append(f"took {took}; columns= chooses others")
        elif free and table.is_text and options.format is None:
            raise InputError(
                f"several columns may hold the sets and their members; name the two, as {option} does, or "
                'pass format="lines" for one set a line'
            )
        else:
            table.doubt(f"took {took}; {option} silences this, and can name others")
    return Columns(sets, members, weight_column(table, options, (sets, members)))


def _grouped(rows: Rows, notes: list[str]) -> Sets:
    """The sets in order of first appearance. A set's rows must agree on its weight."""
    (names, labels), (set_ids, member_ids) = rows.labels, rows.ids
    first_rows = np.full(len(names), len(set_ids), np.int64)
    np.minimum.at(first_rows, set_ids, np.arange(len(set_ids)))
    order, weights = np.argsort(first_rows), rows.numbers[0] if rows.numbers else None
    if weights is not None:
        values = numerator_array(weights)
        for row in np.flatnonzero(values != values[first_rows[set_ids]])[:1].tolist():
            raise InputError(
                f"{rows.place(row)} gives the set {names[int(set_ids[row])]!r} another weight than "
                f"{rows.place(int(first_rows[set_ids[row]]))} does; a set has one weight, and weight=False "
                "ignores the column"
            )
        weights = weights.take(first_rows[order].astype(np.uint32))
    starts = starts_of(np.bincount(set_ids, minlength=len(names))[order])
    grouped = member_ids[np.argsort(first_rows[set_ids], kind="stable")]
    return Sets(labels, starts, grouped, weights, list(notes), names=names.take(order))
