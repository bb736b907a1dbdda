"""Tables with columns: a row (set, member) for each member, or an edge list, whose pairs are the sets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import _core
from ..._objects.long_tables import choose_set_columns, group_rows, named_set_columns
from ..._tables.options import Options
from ..._tables.plain_arrays import Sets
from .. import edge_list
from ..columns import is_weight_name, loosely_named_ends, named_ends, paired_ends
from ..cursor import Text, doubt_third_column
from ..dialect import COMMENTS, SAMPLE_ROWS, TITLE_ROWS
from ..encoding import decode
from ..header import is_number
from ..sniff import sniff_table
from . import lines


def kind_of_table(text: Text, options: Options) -> str | None:
    """The format "long" or "edgelist", if there is a header that says so."""
    if options.header is False:
        return None
    dialect = lines.guess(text, options)._replace(comments=COMMENTS)
    rows = [list(map(decode, fields)) for _, fields in _core.split_rows(text.head()[0], dialect, SAMPLE_ROWS)]
    for index, names in enumerate(rows[:TITLE_ROWS]):
        below = rows[index + 1 :]
        is_regular = all(len(row) == len(names) for row in below[:-1] or below)
        is_title = len([name for name in names if name]) < 2
        is_apart = options.header or {field for row in below for field in row}.isdisjoint(filter(None, names))
        if (is_regular and is_apart) or _is_known_header(names, below):
            kind = _kind_of_header(names, below, bool(options.header))
            if kind is None and options.header is None and _may_be_header(names, below):
                text.doubt(
                    "the first line was read as a set, but may be a header; columns= picks the set and the "
                    "member of a table, header=True skips the line, and header=False silences this"
                )
            return kind
        if not is_title:
            break
    return None


def _is_known_header(names: list[str], below: list[list[str]]) -> bool:
    """Under such names, a few odd rows are faults in a table, and no sign of one set a line."""
    is_known = None not in named_set_columns(names) or bool(named_ends(names))
    return is_known and 2 * sum(len(row) == len(names) for row in below) > len(below)


def _kind_of_header(names: list[str], below: list[list[str]], is_certain: bool) -> str | None:
    named = named_set_columns(names)
    if None not in named:
        return "long"
    ends = [at for at, name in enumerate(names) if name and not is_weight_name(name)]
    if named_ends(names) or (len(ends) == 2 and (paired_ends(names) or _are_ends_over_numbers(names, below))):
        return "edgelist"
    if len(ends) != 2 or any(map(is_number, names)):
        return None
    return "long" if is_certain or _may_be_header(names, below) or any(map(is_weight_name, names)) else None


def _may_be_header(names: list[str], below: list[list[str]]) -> bool:
    if len(below) < 2 or len(names) < 2 or any(map(is_number, names)):
        return False
    has_numbers = any(name and _holds_numbers(below, at) for at, name in enumerate(names))
    return has_numbers or named_set_columns(names) != (None, None)


def _are_ends_over_numbers(names: list[str], below: list[list[str]]) -> bool:
    return loosely_named_ends(names) and bool(below) and _holds_numbers(below, 0)


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    return all(is_number(row[column]) for row in rows if row[column:])


def read_long(text: Text, options: Options) -> Sets:
    table = sniff_table(text, options)
    if table.header is None and options.header is None and table.sample:
        first = table.sample[0].fields
        if named_set_columns(first) != (None, None) and not any(map(is_number, first)):
            table = sniff_table(text, replace(options, header=True))
    chosen = choose_set_columns(table.names, columns=options.columns, weight=options.weight)
    text.notes += chosen.notes
    weight = options.weight if chosen.weight is None else chosen.weight
    if options.weight is None and options.columns is None and len(table.names) > 2 and not any(table.names):
        doubt_third_column(text, text.line + table.skip_lines)
    options = replace(options, columns=(chosen.source, chosen.target), weight=weight)
    rows = edge_list.read_memberships(text, table, options)
    sets, members = zip(rows.labels, rows.ids, strict=True)
    weights = rows.numbers[0] if rows.numbers else None
    return group_rows(sets, members, weights, lambda row: f"line {rows.line_of(row)}", [])


def read_edges(text: Text, options: Options) -> Sets:
    edges = edge_list.read(text, options)
    text.notes.append("read an edge list, and took each row as a set of two")
    starts = np.arange(0, len(edges.ends) + 1, 2, dtype=np.uint32)
    return Sets(edges.labels, starts, edges.ends, edges.weights, place=edges.place)
