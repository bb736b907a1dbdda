"""A row an edge. SNAP's and KONECT's files are these, with telling comments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..choice import Columns, given_columns, label_columns, numbers_in, remark_on_unused, weight_column
from ..ends import choose_ends
from ..evidence import Claim, has_numeric_labels, is_number, usual_width
from ..fields import Column, Label, Rows
from ..first_row import doubt_first_row
from ..names import is_weight_name, names_a_direction, plain, suggested_ends
from ..options import Options
from ..plain_arrays import Edges
from ..preamble import Preamble
from ..table import Table
from ..two_kinds import doubt_two_kinds, has_two_id_spaces

DESCRIPTION = "a list of edges"
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "pp", "pd"}
_REMEDY = "a row needs both ends of its edge; check delimiter=, header= and columns="
_RAGGED = 'format="adjlist" reads lists of neighbours, read_sets (--sets) reads a set a row'


def claim(table: Table, options: Options) -> Claim:
    if options.columns is not None or not isinstance(options.weight, bool | None):
        return Claim.STATED
    is_named = any(suggested_ends(table.names[:100])) or any(map(is_weight_name, table.names))
    return Claim.STRONG if is_named else Claim.LIKELY


def read(table: Table, options: Options) -> Edges:
    (edges,) = batches(table, options, None)
    edges.notes[:0] = table.notes
    return edges


def batches(table: Table, options: Options, max_rows: int | None) -> Iterator[Edges]:
    """The edges, `max_rows` at a time. Each batch has labels of its own, and the last may be empty."""
    preamble, dictionary = Preamble.of(table.comments), _dictionary_column(table, options)
    # The third column of igraph's NCOL format is its weight.
    is_weighted = preamble.is_weighted or table.suffix == ".ncol"
    if is_weighted and options.weight in (None, "weight") and len(table.names) > 2:
        options = replace(options, weight=True)
    if preamble.kind == "dynamic":
        table.doubt("this KONECT network adds and removes edges over time; all that ever existed were kept")
    most_fields = max_fields(table, options) if dictionary is None else None
    unweighted = replace(options, weight=False)
    source, target, weight = chosen = choose(table, options if dictionary is None else unweighted)
    sides = int(is_two_sided(table, options, chosen) or preamble.is_bipartite)
    remedy = f"{_REMEDY}; {_RAGGED}" if len(set(map(len, table.sample))) > 2 else _REMEDY
    columns: dict[int, Column] = {
        source: Label("source", 0, remedy=remedy),
        target: Label("target", sides, remedy=remedy),
    }
    if weight is not None:
        columns[weight] = numbers_in(table, weight, options.weight_column())
    elif dictionary is not None and options.weight is not False:
        key = options.weight if isinstance(options.weight, str) else "weight"
        missing = "all or none" if options.weight is None else "refused"
        columns[dictionary] = options.weight_column(key=key.encode(errors="replace"), missing=missing)
    directions = direction_column(table, 1 + sides) if options.keeps_direction else {}
    count, width = 0, -1
    for rows in table.batches(columns | directions, max_rows=max_rows, max_fields=most_fields):
        is_directed = take_directions(rows) if directions else None
        if weight is None and dictionary is None and rows.most_fields > width:
            _remark_on_rest(table, options, chosen, rows)
        if count == 0 and not sides and options.header is None and options.columns is None:
            doubt_first_row(table, rows)
        if not sides:
            doubt_two_kinds(table, options, chosen, rows.ids[0])
        count, width = count + rows.count, max(width, rows.most_fields)
        edges = rows.edges(names=(table.names[source] or "left", table.names[target] or "right"))
        edges.is_directed = names_a_direction(table.names[source]) or preamble.is_directed
        if is_directed is not None:
            edges.set_directions(is_directed.astype(np.int8), are_kept=True)
        yield edges
    if options.format != "edgelist":
        preamble.check_count(table, count, width)


def choose(table: Table, options: Options) -> Columns:
    names, is_bare = table.names, not any(table.names)
    if not table.rows and table.is_file:
        return Columns(0, 1, None)
    if options.weight is True and names == ["", ""] and table.is_text:
        names.append("")  # The scanner then names the first line that lacks a weight.
    if options.columns is not None:
        return given_columns(table, options, "the two ends of an edge")
    if is_bare and len(names) > 2 and table.sample and _ARROWS.issuperset(table.cells(1)):
        table.notes.append("skipped the second column, which only joins the two ends")
        return Columns(0, 2, weight_column(table, options, (0, 1, 2)))
    are_numbers = all(map(is_number, table.cells(1) + table.cells(2)))
    if is_bare and table.is_text and set(table.cells(0)) == {"e"} and are_numbers:
        table.notes.append("skipped the first column, which only marks each row as an edge")
        table.index_columns = 1
    ends = choose_ends(table, label_columns(table, options), may_move=not _suspicion(table))
    return Columns(*ends, weight_column(table, options, ends, first=min(ends) if is_bare else 0))


def is_two_sided(table: Table, options: Options, chosen: Columns) -> bool:
    return options.bipartite or options.format == "bipartite" or has_two_id_spaces(table, chosen)


def direction_column(table: Table, pool: int) -> dict[int, Column]:
    """Gephi's column Type, if it marks some edges as undirected."""
    named = (at for at, name in enumerate(table.names) if plain(name) in ("type", "direction", "edgetype"))
    for at in named:
        if table.sample and {cell.lower() for cell in table.cells(at)} <= {"directed", "undirected"}:
            return {at: Label("direction", pool)}
    return {}


def take_directions(rows: Rows) -> np.typing.NDArray[np.bool_]:
    """Take the pool of `direction_column` out of the rows, as whether each is directed."""
    return np.array([str(word).lower() != "undirected" for word in rows.labels.pop()], bool)[rows.ids.pop()]


def _dictionary_column(table: Table, options: Options) -> int | None:
    """The position of the attributes that networkx writes."""
    cells = (each for row in table.sample for each in enumerate(row))
    opening = next((at for at, cell in cells if re.match(r"\{(\}$|['\"])", cell)), 0)
    if opening < 2 or any(table.names) or not table.is_text:
        return None
    for row in table.rows if options.columns is None else ():
        if row.fields[2:] and not row.fields[2].startswith("{"):
            raise InputError(
                f"line {row.line}: the labels hold the delimiter; write the file with another, and pass "
                "delimiter="
            )
    del table.names[opening:]
    return opening


def max_fields(table: Table, options: Options) -> int | None:
    """The most fields that a row may have. A longer one may hold a label that was split in two."""
    if table.header is not None:
        return len(table.names)
    if options.columns is not None or has_numeric_labels(table.sample):
        return None
    # An extra field that is a number is likelier a weight than half of a label.
    widths = [len(row) for row in table.sample if len(row) > 1] or [2]
    width = max(2, usual_width(table.sample)) if table.delimiter else min(widths)
    for row in table.rows[table.start :]:
        if len(row.fields) > width and not all(map(is_number, row.fields[2:])):
            raise InputError(
                f"line {row.line}: this row has {len(row.fields)} fields and another has {width}; quote any "
                f'label that holds the delimiter, or pass delimiter= or columns="0,1"; {_RAGGED}'
            )
    return len(table.names)


def _suspicion(table: Table) -> str | None:
    """For a table without a header, whose further fields are no plain column of weights or times."""
    if any(table.names) or not table.is_written:
        return None
    if len(set(map(len, table.sample))) > 2:
        return f"{_RAGGED}, weight=True reads weights"
    is_wordy = any(field[:1].isalpha() for field in table.cells(2)) and not has_numeric_labels(table.sample)
    if is_wordy and not table.delimiter:
        return "labels that hold blanks need quotes or a delimiter=, weights need weight=True"
    return None


def _remark_on_rest(table: Table, options: Options, chosen: Columns, rows: Rows) -> None:
    if options.columns is None and chosen[:2] == (0, 1) and (suspicion := _suspicion(table)):
        table.doubt(
            f"read the first two fields of each row, though some have {rows.most_fields}; {suspicion}, and "
            'columns="0,1" silences this'
        )
    else:
        remark_on_unused(table, options, chosen[:2], rows.most_fields)
