"""Arcs from a table or a DIMACS flow file, through the scanner that reads graphs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.control import ProgressOption, running
from .._base.errors import InputError, check_choice, issue_doubts
from .._files.columns import plain
from .._files.cursor import Text
from .._files.detect import detect
from .._files.faults import at_line, check_count, declared_count, quoted
from .._files.formats.matrix_market import BANNER
from .._files.header import is_number
from .._files.scanner import Column, Dialect, Label, Number, Rows, RowScanner, Stops, scan_rows
from .._files.sniff import Table, sniff_table
from .._files.source import Source, open_text
from .._tables.options import Options
from .arcs import ArcTable, Bound, Limits, choose_arc_columns, shape

_FORMATS = ("edgelist", "csv", "tsv", "dimacs")
# Rows of three numbers can look like these by chance.
_GUESSED_FORMATS = ("metis", "matrix", "mtx", "adjlist")
_DIMACS = Dialect(comments=(b"c", b"C", b"%", b"#"))
_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)


def read_arcs(
    source: Source,
    bounds: Sequence[Bound],
    *,
    format: str | None = None,
    columns: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> ArcTable:
    """Read arcs with a column for each of `bounds`. The options are those of `read_graph`."""
    if format is not None:
        check_choice("format", format, _FORMATS)
    options = Options(format=format, columns=columns, header=header, delimiter=delimiter, decimal=decimal)
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        read = _read_dimacs if (format or _detect(text, options, bounds)) == "dimacs" else _read_table
        arcs = read(text, options, bounds)
    return replace(arcs, path=text.path, notes=issue_doubts(text.notes, text.path))


def _detect(text: Text, options: Options, bounds: Sequence[Bound]) -> str:
    found = detect(text, options)
    if found in _FORMATS or (found in _GUESSED_FORMATS and not BANNER.match(text.start())):
        return found
    raise InputError(
        f"this file's format is {found}, but arcs are read from a text table of rows {shape(bounds)}, "
        "or from a DIMACS flow file"
    )


def _read_table(text: Text, options: Options, bounds: Sequence[Bound]) -> ArcTable:
    table = _sniff(text, options, bounds)
    if not table.sample and table.header is None:
        raise InputError(f"there are no arcs: a row should be {shape(bounds)}")
    tail, head, *places = choose_arc_columns(table.names, bounds, options.columns, table.index_columns)
    remedy = f"a row is {shape(bounds)}; check delimiter=, header= and columns="
    fields: list[Column] = [None] * (max(tail, head, *places) + 1)
    fields[tail], fields[head] = Label("tail", remedy=remedy), Label("head", remedy=remedy)
    for place, bound in zip(places, bounds, strict=True):
        fields[place] = _number(bound, bounds, options, remedy)
    # A longer row may hold a label or a number that was split in two.
    most_fields = len(table.names) if options.columns is None or table.header else None
    text.notes += table.notes
    text.skip_lines(table.skip_lines)
    stops = Stops(most_fields, header=None if table.header_is_guess else table.header)
    rows = scan_rows(text, table.dialect, fields, stops=stops)
    if tail > head:
        rows.ids[0] = rows.ids[0].reshape(-1, 2)[:, ::-1].ravel()
    slots = [sorted(set(places)).index(place) for place in places]
    return _arc_table(rows, bounds, slots)


def _sniff(text: Text, options: Options, bounds: Sequence[Bound]) -> Table:
    """An arc has a number, which tells it from a header better than names can: "source,sink,5" is an arc."""
    table = sniff_table(text, options)
    if options.header is not None:
        return table
    if table.header is not None:
        is_numbered = table.names[table.index_columns :][:3] == ["0", "1", "2"] or not table.names[0]
        has_number = any(is_number(name) or _INFINITY.fullmatch(name) for name in table.names[2:])
        is_arc = has_number and not is_numbered and not _names_a_bound(table.names, bounds)
        return sniff_table(text, replace(options, header=False)) if is_arc else table
    is_header = table.sample and _names_a_bound(table.sample[0].fields, bounds)
    return sniff_table(text, replace(options, header=True)) if is_header else table


def _names_a_bound(fields: list[str], bounds: Sequence[Bound]) -> bool:
    return any(plain(field) in bound.columns for field in fields[2:] for bound in bounds)


def _read_dimacs(text: Text, options: Options, bounds: Sequence[Bound]) -> ArcTable:
    """A line `p max VERTICES ARCS`, then `n VERTEX s`, `n VERTEX t` and `a TAIL HEAD CAPACITY`."""
    if len(bounds) > 1:
        raise InputError(f"a DIMACS flow file has no lower bounds; give a table of rows {shape(bounds)}")
    fields = text.next_fields(_DIMACS.comments) or []
    line = max(1, text.line - 1)
    if len(fields) != 4 or [field.lower() for field in fields[:2]] != [b"p", b"max"]:
        raise at_line("a DIMACS flow file begins with a line such as 'p max 10 25'", line)
    num_vertices, num_arcs = (
        declared_count(fields[2], "vertices", line),
        declared_count(fields[3], "arcs", line),
    )
    vertex = Label(declared=num_vertices)
    columns = [None, vertex, vertex, _number(bounds[0], bounds, options, "")]
    scanner = RowScanner(text, _DIMACS, columns, stops=Stops(max_fields=4, tag=b"a"))
    terminals: dict[bytes, int] = {}
    while scanner.run():
        _read_terminal(text, num_vertices, terminals)
    rows = scanner.finish()
    check_count(rows.count, num_arcs, "arcs")
    return replace(_arc_table(rows, bounds, [0]), source=terminals.get(b"s"), sink=terminals.get(b"t"))


def _read_terminal(text: Text, num_vertices: int, terminals: dict[bytes, int]) -> None:
    line, row = text.line, text.next_line() or b""
    match = re.fullmatch(rb"\s*n\s+([0-9]{1,18})\s+([st])\s*", row.lower())
    if not match:
        raise at_line(f"{quoted(row)} is none of 'a TAIL HEAD CAPACITY', 'n VERTEX s' and 'n VERTEX t'", line)
    vertex, role = int(match[1]), "source" if match[2] == b"s" else "sink"
    if not 1 <= vertex <= num_vertices:
        raise at_line(f"the {role} is {vertex}, but the vertices run from 1 to {num_vertices}", line)
    if terminals.setdefault(match[2], vertex) != vertex:
        raise at_line(f"this is a second {role}; join them to a new one by arcs of capacity inf", line)


def _number(bound: Bound, bounds: Sequence[Bound], options: Options, remedy: str) -> Number:
    return Number(bound.name, negative=len(bounds) > 1, infinite=True, decimal=options.decimal, remedy=remedy)


def _arc_table(rows: Rows, bounds: Sequence[Bound], slots: Sequence[int]) -> ArcTable:
    """`slots` says which of the scanned columns of numbers each bound is."""
    limits = []
    for bound, slot in zip(bounds, slots, strict=True):
        is_infinite = np.zeros(rows.count, bool)
        for row, is_negative in rows.infinities[slot]:
            if is_negative != (bound.sign < 0):
                raise at_line(f"the {bound.name} {bound.wrong_infinity()}", rows.line_of(row))
            is_infinite[row] = True
        numbers = rows.numbers[slot]
        assert numbers is not None
        limits.append(Limits(numbers, is_infinite))
    return ArcTable(rows.labels[0], rows.ids[0], tuple(limits), line_of=rows.line_of)
