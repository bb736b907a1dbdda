"""The DIMACS formats for cliques, colouring and shortest paths: a `p` line, then `e` or `a` lines."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ... import _core
from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges, spread_costs
from ..cursor import Text, doubt_third_column
from ..faults import at_line, check_count, declared_count
from ..scanner import Dialect, Label, Number, RowScanner, Stops, scan_rows

_DIALECT = Dialect(comments=(b"c", b"C", b"%", b"#"))
# The problems whose arcs have one number: a length or a capacity.
_WEIGHTED_ARCS = (b"sp", b"max", b"asn", b"mat")


def read(text: Text, options: Options) -> Edges:
    problem, num_vertices, num_edges = _problem_line(text)
    if problem in (b"hs", b"cnf", b"wcnf", b"sat", b"htd"):
        raise InputError(f"the problem {quoted(problem)} has sets or clauses, and is no graph")
    has_arcs = problem in (*_WEIGHTED_ARCS, b"min")
    wants_weights = options.wants_own_weights("DIMACS")
    if problem == b"min" and wants_weights:
        raise InputError(
            "the arcs of a minimum-cost flow have three numbers, none a weight; pass weight=False"
        )
    vertex = Label(declared=num_vertices)
    weight = [options.weight_column()] if wants_weights and (has_arcs or options.weight is not None) else []
    # The PACE challenges leave out the letter before an edge.
    if re.match(rb"\s*(c[^\r\n]*[\r\n]+)*\d", text.start()):
        rows = scan_rows(text, _DIALECT, [vertex, vertex, *weight])
        _check_edge_count(text, rows.count, num_edges)
        return replace(rows.edges(), is_directed=has_arcs)
    stops = Stops(tag=b"a" if has_arcs else b"e")
    arcs = RowScanner(text, _DIALECT, [None, vertex, vertex, *weight], stops=stops)
    cost = [Number("vertex weight")] if options.wants_own_costs("DIMACS") else []
    nodes = RowScanner(text, _DIALECT, [None, vertex, *cost], stops=Stops(tag=b"n"))
    while arcs.run():
        line = text.line
        nodes.run()
        if text.line == line:
            _skip_other_line(text)
    rows = arcs.finish()
    _check_edge_count(text, rows.count, num_edges)
    if rows.most_fields > 3 and not weight and wants_weights:
        doubt_third_column(text, rows.widest_line)
    edges = replace(rows.edges(), is_directed=has_arcs)
    if cost:
        weighted = nodes.finish()
        edges.costs = _costs(weighted.ids[0], weighted.numbers[0], num_vertices)
    return edges


def _problem_line(text: Text) -> tuple[bytes, int, int]:
    fields = text.next_fields(_DIALECT.comments) or []
    if len(fields) < 4 or fields[0].lower() != b"p":
        raise at_line(
            "DIMACS begins with a line such as 'p edge 10 25'; check format=", max(1, text.line - 1)
        )
    line = text.line - 1
    return (
        fields[1].lower(),
        declared_count(fields[2], "vertices", line),
        declared_count(fields[3], "edges", line),
    )


def _skip_other_line(text: Text) -> None:
    line = text.line
    row = text.next_line() or b""
    # Geometry, a generator's parameters and a known solution say nothing about the edges.
    if (row.lower().split() or [b""])[0] not in (b"d", b"v", b"x", b"s", b"b", b"l", b"f"):
        raise at_line(f"{quoted(row)} is no line of this DIMACS problem", line)


def _check_edge_count(text: Text, found: int, declared: int) -> None:
    # Writers differ on whether an edge counts once or once for each direction.
    if 2 * found == declared > 0:
        text.doubt(
            f"the header declares {declared} edges, twice those read: it counts both ways, or is cut off"
        )
    elif found < declared:
        check_count(found, declared, "edges")
    elif found not in (declared, 2 * declared):
        text.doubt(f"the header declares {declared} edges, but the file has {found}; all were read")


def _costs(vertices: np.ndarray, weights: _core.Numbers | None, num_vertices: int) -> _core.Numbers | None:
    """A vertex without an `n` line weighs 1."""
    if weights is None or len(vertices) == 0:
        return None
    if len(np.unique(vertices)) < len(vertices):
        raise InputError("a vertex has two n lines, so its weight is unclear")
    return spread_costs(weights, vertices, num_vertices)
