"""Edge lists and tables: a row an edge. SNAP's and KONECT's files are these, with telling comments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .._tables.options import Options
from .._tables.plain_arrays import Edges
from .columns import Columns, choose_columns
from .cursor import Text
from .faults import at_line
from .header import has_numeric_labels, is_number, usual_width
from .preamble import Preamble
from .remarks import doubt_first_row, remark_on_table
from .scanner import Column, Label, Rows, Stops, scan_rows
from .sniff import Table, sniff_table

_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "pp", "pd"}
_CHECK_DELIMITER = "a row needs both ends of its edge; check delimiter=, header= and columns="
_CHECK_FORMAT = 'a row needs a set and a member; check columns=, or pass format="lines" for one set a line'

# The two columns of labels. Those in different pools have labels of their own.
_Ends = tuple[Label, Label]
_EDGE = Label("source", 0, remedy=_CHECK_DELIMITER), Label("target", 0, remedy=_CHECK_DELIMITER)
_TWO_SIDES = _EDGE[0], Label("target", 1, remedy=_CHECK_DELIMITER)
_MEMBERSHIP = Label("set", 0, remedy=_CHECK_FORMAT), Label("member", 1, remedy=_CHECK_FORMAT)


def read(text: Text, options: Options) -> Edges:
    (edges,) = batches(text, options, None)
    return edges


def batches(text: Text, options: Options, max_rows: int | None) -> Iterator[Edges]:
    """The edges, `max_rows` at a time. Each batch has labels of its own, and the last may be empty."""
    table = sniff_table(text, options)
    preamble = Preamble.of(table.comments)
    # The third column of igraph's NCOL format is its weight.
    is_weighted = preamble.is_weighted or text.suffix == ".ncol"
    if is_weighted and options.weight in (None, "weight") and len(table.names) > 2:
        options = replace(options, weight=True)
    if preamble.kind == "dynamic":
        text.doubt("this KONECT network adds and removes edges over time; all that ever existed were kept")
    is_bipartite = options.bipartite or options.format == "bipartite" or preamble.is_bipartite
    count = most_fields = 0
    for rows in _scan(text, table, options, _TWO_SIDES if is_bipartite else _EDGE, max_rows):
        if count == 0 and not is_bipartite and options.header is None and options.columns is None:
            doubt_first_row(text, table, rows)
        count, most_fields = count + rows.count, max(most_fields, rows.most_fields)
        yield rows.edges()
    if options.format != "edgelist":
        preamble.check_count(text, count, most_fields)


def read_memberships(text: Text, table: Table, options: Options) -> Rows:
    """The set and the member of each row, in the pools 0 and 1, and its weight if there are weights."""
    (rows,) = _scan(text, table, options, _MEMBERSHIP, None)
    return rows


def _scan(text: Text, table: Table, options: Options, ends: _Ends, max_rows: int | None) -> Iterator[Rows]:
    chosen = _choose(table, options)
    columns = _layout(table, chosen, options, ends)
    stops = Stops(_max_fields(text, table, options), max_rows=max_rows, header=table.repeatable_header)
    text.notes += [*table.notes, *chosen.notes]
    text.skip_lines(table.skip_lines)
    most_fields = -1
    while True:
        rows = scan_rows(text, table.dialect, columns, stops=stops)
        if chosen.source > chosen.target and ends is _EDGE:
            rows.ids[0] = rows.ids[0].reshape(-1, 2)[:, ::-1].ravel()
        if rows.most_fields > most_fields:
            remark_on_table(text, table, chosen, rows, options)
            most_fields = rows.most_fields
        yield rows
        if rows.count != max_rows:
            return


def _choose(table: Table, options: Options) -> Columns:
    columns, weight = options.columns, options.weight
    if not table.sample and table.header is None:
        return Columns(0, 1, None)
    if table.dictionary is not None:
        weight = False
    middles = {row.fields[1] if len(row.fields) > 2 else "" for row in table.sample}
    if columns is None and not any(table.names) and middles <= _ARROWS and len(table.names) > 2:
        table.notes.append("skipped the second column, which only joins the two ends")
        table.names[1] = "link"
        columns, weight = (0, 2), 3 if weight is True else weight
    tags = {
        row.fields[0] if all(map(is_number, row.fields[1:3])) and row.fields[2:] else ""
        for row in table.sample
    }
    if columns is None and not any(table.names) and tags == {"e"}:
        table.notes.append("skipped the first column, which only marks each row as an edge")
        table.index_columns = 1
    if weight is True and table.names == ["", ""]:
        table.names.append("")  # The scanner then names the first line that lacks a weight.
    return choose_columns(table.names, columns=columns, weight=weight, skip=table.index_columns)


def _layout(table: Table, chosen: Columns, options: Options, ends: _Ends) -> list[Column]:
    columns: list[Column] = [None] * (max(chosen.source, chosen.target, chosen.weight or 0) + 1)
    columns[chosen.source], columns[chosen.target] = ends
    if chosen.weight is not None:
        columns[chosen.weight] = options.weight_column()
    elif table.dictionary is not None and options.weight is not False:
        key = options.weight if isinstance(options.weight, str) else "weight"
        missing = "all or none" if options.weight is None else "refused"
        columns += [None] * (table.dictionary - len(columns))
        columns.append(options.weight_column(key=key.encode(errors="replace"), missing=missing))
    return columns


def _max_fields(text: Text, table: Table, options: Options) -> int | None:
    """The most fields that a row may have. A longer one may hold a label that was split in two."""
    if table.header is not None:
        return len(table.names)
    if options.columns is not None:
        return None
    if table.dictionary is not None:
        for row in table.sample:
            if row.fields[2:] and not row.fields[2].startswith("{"):
                message = "the labels hold the delimiter; write the file with another, and pass delimiter="
                raise at_line(message, text.line + row.line)
        return None
    if has_numeric_labels(table.sample):
        return None
    # An extra field that is a number is likelier a weight than half of a label.
    widths = [len(row.fields) for row in table.sample if len(row.fields) > 1] or [2]
    width = max(2, usual_width(table.sample)) if table.dialect.delimiter else min(widths)
    for row in table.sample:
        if len(row.fields) > width and not all(map(is_number, row.fields[2:])):
            raise at_line(
                f"this row has {len(row.fields)} fields and another has {width}; quote any label that holds "
                'the delimiter, or pass delimiter=, columns="0,1" or format="adjlist"',
                text.line + row.line,
            )
    return len(table.names)
