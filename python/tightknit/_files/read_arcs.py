"""Arcs from a table or a DIMACS flow file, through the scanner that reads graphs."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._base.display import quoted
from .._base.errors import InputError, check_choice
from .._tables.options import Options
from .._tables.readings import arcs
from .._tables.readings.arcs import Bound, bound_column, shape
from .cursor import Text
from .detect import detect
from .faults import at_line, check_count, declared_count
from .formats.matrix_market import BANNER
from .scanner import Dialect, Label, Rows, RowScanner, Stops
from .text_table import table_of

# Rows of three numbers can look like these by chance.
_GUESSED_FORMATS = ("table", "metis", "mtx", "adjlist")
_DIMACS = Dialect(comments=(b"c", b"C", b"%", b"#"))
_Terminals = dict[bytes, int]


def read_arc_file(text: Text, options: Options, bounds: Sequence[Bound]) -> tuple[Rows, _Terminals]:
    """The arcs, and any source `s` and sink `t` that the file names."""
    if (found := options.format) is not None:
        check_choice("format", found, ("edgelist", "csv", "tsv", "dimacs"))
    elif (found := detect(text, options)) not in (*_GUESSED_FORMATS, "dimacs") or BANNER.match(text.start()):
        raise InputError(
            f"this file's format is {found}, but arcs are read from a table of rows {shape(bounds)}, "
            "or from a DIMACS flow file"
        )
    if found == "dimacs":
        return _read_dimacs(text, options, bounds)
    return arcs.read(table_of(text, options), options, bounds), {}


def _read_dimacs(text: Text, options: Options, bounds: Sequence[Bound]) -> tuple[Rows, _Terminals]:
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
    columns = [None, vertex, vertex, bound_column(bounds[0], bounds, options)]
    scanner = RowScanner(text, _DIMACS, columns, stops=Stops(max_fields=4, tag=b"a"))
    terminals: dict[bytes, int] = {}
    while scanner.run():
        _read_terminal(text, num_vertices, terminals)
    rows = scanner.finish()
    check_count(rows.count, num_arcs, "arcs")
    return rows, terminals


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
