"""Edge lists and tables: a row an edge. SNAP's and KONECT's files are these, with telling comments."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from .. import _core
from .._errors import InputError
from .columns import Columns, choose_columns
from .edges import Edges, Options, doubt_third_column
from .faults import at_line, check_count, quoted
from .header import is_number, usual_width
from .rows import Column, Label, Rows, Stops, scan_rows
from .sniff import Table, has_numeric_labels, sniff_table
from .text import Text

_KONECT = re.compile(r"%\s*(sym|asym|bip|directed|undirected|bipartite)\s+(\w+)", re.IGNORECASE)
_KONECT_SIZES = re.compile(r"%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+")
_SNAP_SIZES = re.compile(r"#\s*Nodes: [0-9]+\s+Edges: ([0-9]{1,18})")
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "pp", "pd"}
_CHECK_DELIMITER = "a row needs both ends of its edge; check delimiter=, header= and columns="


def read(text: Text, options: Options) -> Edges:
    table = sniff_table(text, options)
    konect = next(filter(None, map(_KONECT.match, table.comments[:1])), None)
    kind = konect[2].lower() if konect else ""
    is_weighted = kind.endswith(("weighted", "signed")) and kind != "unweighted"
    if is_weighted and options.weight in (None, "weight") and len(table.names) > 2:
        options = replace(options, weight=True)
    if kind == "dynamic":
        text.doubt(
            "this KONECT network adds and removes edges over time; every edge that ever existed was kept"
        )
    is_bipartite = options.format == "bipartite" or bool(konect and konect[1].lower().startswith("bip"))
    rows = read_table(text, table, options, separate=is_bipartite)
    if options.format != "edgelist":
        _check_declared_size(text, table, rows, kind)
    if is_bipartite:
        return Edges.from_two_sides(rows, text, ("left", "right"))
    if options.header is None and options.columns is None:
        _doubt_first_row(text, table, rows)
    return Edges.from_rows(rows)


def read_table(text: Text, table: Table, options: Options, *, separate: bool = False) -> Rows:
    """The source and the target of each row, in that order, and its weight if there are weights.

    If `separate`, sources and targets have labels of their own, in the pools 0 and 1.
    """
    chosen = _choose(table, options)
    columns: list[Column] = [None] * (max(chosen.source, chosen.target, chosen.weight or 0) + 1)
    columns[chosen.source] = Label("source", 0, remedy=_CHECK_DELIMITER)
    columns[chosen.target] = Label("target", int(separate), remedy=_CHECK_DELIMITER)
    if chosen.weight is not None:
        columns[chosen.weight] = options.weight_column()
    elif table.dictionary is not None and options.weight is not False:
        key = options.weight if isinstance(options.weight, str) else "weight"
        missing = "all or none" if options.weight is None else "refused"
        columns += [None] * (table.dictionary - len(columns))
        columns.append(options.weight_column(key=key.encode(errors="replace"), missing=missing))
    stops = Stops(_max_fields(text, table, options), header=None if table.header_is_guess else table.header)
    text.notes += [*table.notes, *chosen.notes]
    text.skip_lines(table.skip_lines)
    rows = scan_rows(text, table.dialect, columns, stops=stops)
    if chosen.source > chosen.target and not separate:
        rows.ids[0] = rows.ids[0].reshape(-1, 2)[:, ::-1].ravel()
    if rows.repeated_headers:
        text.notes.append(f"skipped the header where it was repeated, {rows.repeated_headers} in all")
    _remark_on_unused_columns(text, table, chosen, rows, options)
    _doubt_comments(text, table, rows)
    return rows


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
    if weight is True and len(table.names) == 2:
        table.names.append("")  # The scanner then names the first line that lacks a weight.
    return choose_columns(table.names, columns=columns, weight=weight, skip=table.index_columns)


def _max_fields(text: Text, table: Table, options: Options) -> int | None:
    """The most fields that a row may have. A longer one may hold a label that was split in two."""
    if options.columns is not None and table.header is None:
        return None
    if table.dictionary is not None:
        for row in table.sample:
            if row.fields[2:] and not row.fields[2].startswith("{"):
                message = "the labels hold the delimiter, so the ends cannot be told apart; write the file with another"
                raise at_line(f"{message} and pass it as delimiter=", text.line + row.line)
        return None
    if table.header is None and has_numeric_labels(table.sample):
        return None
    if table.header is None and table.sample and not table.dialect.delimiter:
        narrowest = min(
            len(row.fields) for row in table.sample if len(row.fields) > 1 or row is table.sample[0]
        )
        for row in table.sample:
            if narrowest > 1 and len(row.fields) > narrowest and not all(map(is_number, row.fields[2:])):
                raise at_line(
                    f"this row has {len(row.fields)} fields and another has {narrowest}; if labels hold spaces, "
                    'quote them or pass delimiter=; otherwise pass columns="0,1" or format="adjlist"',
                    text.line + row.line,
                )
    if table.header is None and table.dialect.delimiter:
        width = usual_width(table.sample)
        if any(not all(map(is_number, row.fields[max(2, width) :])) for row in table.sample):
            return max(2, width)
    return len(table.names)


def _remark_on_unused_columns(
    text: Text, table: Table, chosen: Columns, rows: Rows, options: Options
) -> None:
    if options.weight is not None or chosen.weight is not None or table.dictionary is not None:
        return
    names = table.names + [""] * (rows.most_fields - len(table.names))
    unused = [name for at, name in enumerate(names) if at and at not in (chosen.source, chosen.target)]
    is_numbered = table.names == [""] * table.index_columns + [str(at) for at in range(len(table.names))]
    if unused and options.columns is None and ("" in unused or is_numbered):
        doubt_third_column(text, rows.widest_line)
    elif named := [quoted(name) for name in unused if name and table.header != b""][:8]:
        text.notes.append(f"no column is called weight; weight= can name one of {', '.join(named)}")


def _doubt_comments(text: Text, table: Table, rows: Rows) -> None:
    if isinstance(rows.labels[0].values, np.ndarray):
        return
    for line, comment in rows.doubtful_comments:
        for _, fields in _core.split_rows(comment, table.dialect._replace(comments=()), 1):
            if len(fields) == len(table.names):
                text.doubt(
                    f"skipped line {line}, {quoted(comment)}, as a comment; if such lines are edges, "
                    'pass format="csv"'
                )
                return


def _check_declared_size(text: Text, table: Table, rows: Rows, konect_kind: str) -> None:
    if konect_kind and (sizes := _KONECT_SIZES.fullmatch("".join(table.comments[1:2]))):
        # Where edges may be multiple, a row may stand for several.
        if rows.count < int(sizes[1]) and (konect_kind != "positive" or rows.most_fields != 3):
            check_count(rows.count, int(sizes[1]), "edges")
    elif (sizes := next(filter(None, map(_SNAP_SIZES.match, table.comments)), None)) and rows.count < int(
        sizes[1]
    ):
        message = f"a comment declares {sizes[1]} edges, but the file has {rows.count}"
        # The comment is often left on an excerpt, but an excerpt ends with a whole line.
        if not text.buffer.endswith((b"\n", b"\r")) and text.buffer:
            raise InputError(
                f'{message}, and ends inside a line: it is cut off; format="edgelist" reads it anyway'
            )
        text.doubt(f'{message}: it may be cut off; format="edgelist" silences this')


def _doubt_first_row(text: Text, table: Table, rows: Rows) -> None:
    """Speak up if the whole file casts doubt on how its first row was taken."""
    labels, ids = rows.labels[0].values, rows.ids[0]
    if table.header is not None:
        if (
            table.header_is_guess
            and isinstance(labels, tuple)
            and any(name in labels for name in table.names[:2])
        ):
            text.doubt(
                f"{quoted(table.header)} was read as a header, but holds a label; if it is an edge, pass header=False"
            )
        return
    if rows.count < 3 or any(table.names):
        return
    first = rows.labels[0].take(ids[:2])
    if isinstance(labels, np.ndarray):
        # Many programs write the numbers of vertices and of edges first.
        is_suspect = first[1] == rows.count - 1 > first[0] >= labels[-2] if len(labels) > 5 else False
        suspicion = "the numbers of vertices and edges"
    else:
        is_wordy = all(re.fullmatch(r"[^\W\d][^\d]{2,}\d?", str(label)) for label in first)
        is_suspect = (
            is_wordy and bool(table.dialect.delimiter) and ids[2:].min() > 1 and len(labels) < len(ids)
        )
        suspicion = "a header"
    if is_suspect:
        text.doubt(
            f"line {rows.line_of(0)} was read as an edge between {quoted(str(first[0]))} and "
            f"{quoted(str(first[1]))}, but may be {suspicion}; pass header=True or header=False"
        )
