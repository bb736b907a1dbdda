"""A row an arc, with its capacity or its two bounds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.display import short_labels
from ..._base.errors import InputError
from ..choice import column_keys, find_column, numbers_in
from ..ends import choose_ends
from ..evidence import is_number
from ..fields import Column, Label, Number, Rows
from ..header import find_header
from ..names import is_index_name, plain
from ..options import Options
from ..plain_arrays import both_ways
from ..preamble import Preamble
from ..table import Table
from ..two_kinds import doubt_two_kinds
from .edge_list import direction_column, take_directions

_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)


class Bound(NamedTuple):
    """A number that every arc has. It may be infinite if that has its `sign`, and so binds nothing."""

    name: str
    columns: tuple[str, ...]
    sign: int

    def wrong_infinity(self) -> str:
        return f"is {'-' * (self.sign > 0)}inf, which no flow can meet"


CAPACITY = Bound("capacity", ("capacity", "capacities", "cap", "upper", "weight"), 1)
LOWER = Bound("lower bound", ("lower", "lowerbound", "low", "lo", "lb", "min", "minimum", "l"), -1)
UPPER = Bound(
    "upper bound", ("upper", "upperbound", "high", "hi", "ub", "max", "maximum", "capacity", "cap"), 1
)


def shape(bounds: Sequence[Bound]) -> str:
    return f"(tail, head, {', '.join(bound.columns[0] for bound in bounds)})"


def bound_column(bound: Bound, bounds: Sequence[Bound], options: Options, remedy: str = "") -> Number:
    return Number(bound.name, negative=len(bounds) > 1, infinite=True, decimal=options.decimal, remedy=remedy)


def read(table: Table, options: Options, bounds: Sequence[Bound]) -> Rows:
    """The arcs in their own order, with a column of numbers for each bound."""
    _find_header(table, options, bounds)
    if not table.rows and table.is_file:
        raise InputError(f"there are no arcs: a row should be {shape(bounds)}")
    tail, head, *places = _choose(table, bounds, options.columns)
    remedy = f"a row is {shape(bounds)}; check delimiter=, header= and columns=" * table.is_file
    columns: dict[int, Column] = {tail: Label("tail", remedy=remedy), head: Label("head", remedy=remedy)}
    for place, bound in zip(places, bounds, strict=True):
        columns[place] = numbers_in(table, place, bound_column(bound, bounds, options, remedy))
    # A longer row may hold a label or a number that was split in two.
    most_fields = len(table.names) if options.columns is None or table.header else None
    directions = direction_column(table, 1)
    rows = table.scan(columns | directions, max_fields=most_fields)
    slots = [list(dict.fromkeys(places)).index(place) for place in places]
    rows.numbers, rows.infinities = [rows.numbers[at] for at in slots], [rows.infinities[at] for at in slots]
    doubt_two_kinds(table, options, (tail, head), rows.ids[0])
    is_symmetric = Preamble.of(table.comments).is_directed is False and options.format is None
    is_undirected = ~take_directions(rows) if directions else np.full(rows.count, is_symmetric)
    if not is_undirected.any():
        return rows
    ends, origins = both_ways(rows.ids[0], is_undirected, table.notes)
    signs = [dict(each) for each in rows.infinities]
    return replace(
        rows,
        count=len(origins),
        ids=[ends],
        numbers=[each and each.take(origins) for each in rows.numbers],
        infinities=[
            [(at, each[origins[at]]) for at in np.flatnonzero(np.isin(origins, list(each))).tolist()]
            for each in signs
        ],
        line_of=lambda row: rows.line_of(int(origins[row])),
    )


def _find_header(table: Table, options: Options, bounds: Sequence[Bound]) -> None:
    """An arc has a number, which tells it from a header better than names can: "source,sink,5" is an arc."""
    find_header(table, options)
    if options.header is not None or table.has_own_names is not None or not table.rows:
        return
    names = table.names if table.header else table.sample[0]
    is_header = any(plain(name) in bound.columns for name in names[2:] for bound in bounds)
    if table.header is not None:
        is_numbered = names[table.index_columns :][:3] == ["0", "1", "2"] or not names[0]
        is_header |= is_numbered or not any(
            is_number(name) or _INFINITY.fullmatch(name) for name in names[2:]
        )
    if is_header != (table.header is not None):
        find_header(table, replace(options, header=is_header))


def _choose(table: Table, bounds: Sequence[Bound], columns: object) -> list[int]:
    """The positions of the tail, the head and each bound."""
    if columns is not None:
        return _given_columns(table, bounds, columns)
    names, words = table.names, list(map(plain, table.names))
    named = [next((words.index(word) for word in bound.columns if word in words), None) for bound in bounds]
    others = [at for at in range(table.index_columns, len(names)) if at not in named]
    if len(others) < 2 + named.count(None):
        raise InputError(
            f"an arc is {shape(bounds)}, but there are {_described(names[table.index_columns :])}"
        )
    while len(others) > 2 + named.count(None) and any(names) and is_index_name(names[others[0]]):
        del others[0]
    if "tail" in words and "head" in words:
        ends = [words.index("tail"), words.index("head")]
    else:
        ends = list(choose_ends(table, others if any(names) else others[:2], may_move=False))
    spare = [at for at in others if at > min(ends) and at not in (*ends, *direction_column(table, 1))]
    if None in named and len(spare) != named.count(None):
        raise InputError(
            f"an arc is {shape(bounds)}, but there are {_described(names)}; say which to take with columns="
        )
    return ends + [spare.pop(0) if at is None else at for at in named]


def _given_columns(table: Table, bounds: Sequence[Bound], columns: object) -> list[int]:
    if len(keys := column_keys(columns)) == 2 + len(bounds):
        chosen = [find_column(table, key, "columns") for key in keys]
        if len(set(chosen[:2])) == 2 and set(chosen[:2]).isdisjoint(chosen[2:]):
            return chosen
    raise InputError(
        f"columns= must give different columns for {shape(bounds)}, by name or by position from 0, "
        f"not {columns!r}"
    )


def _described(names: Sequence[object]) -> str:
    if any(names):
        return f"the columns {short_labels(names, 12, quote=True)}"
    return f"{len(names)} columns without names"
