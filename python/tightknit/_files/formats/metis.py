"""METIS: a line of sizes and flags, then a line a vertex that lists its neighbours."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._tables.labels import numbered
from ..._tables.options import IGNORE_WEIGHTS, Options
from ..._tables.plain_arrays import Edges, interleave
from ..cursor import Text
from ..faults import at_line, check_count, declared_count
from ..scanner import Column, Dialect, Label, Number, Rows, Stops, scan_rows

_DIALECT = Dialect(comments=(b"%",))
_MAX_VERTEX_WEIGHTS = 1000


class _Header(NamedTuple):
    num_vertices: int
    num_edges: int
    has_sizes: bool
    vertex_weights: int
    has_edge_weights: bool


def _header(fields: list[bytes], line: int) -> _Header:
    flags = fields[2].zfill(3) if len(fields) > 2 else b"000"
    if not 2 <= len(fields) <= 4 or not re.fullmatch(rb"[01]{3}", flags):
        raise at_line(
            "METIS begins with the numbers of vertices and edges, then flags such as 011; check format=", line
        )
    has_sizes, has_vertex_weights, has_edge_weights = (flag == ord("1") for flag in flags)
    constraints = declared_count(fields[3], "vertex weights", line) if len(fields) == 4 else 1
    if constraints > _MAX_VERTEX_WEIGHTS:
        raise at_line(f"{constraints} weights a vertex are more than METIS allows", line)
    counts = declared_count(fields[0], "vertices", line), declared_count(fields[1], "edges", line)
    return _Header(*counts, has_sizes, max(1, constraints) * has_vertex_weights, has_edge_weights)


def read(text: Text, options: Options) -> Edges:
    header = _header(text.next_fields(_DIALECT.comments) or [], max(1, text.line - 1))
    wants_weights = options.wants_own_weights("METIS")
    if wants_weights and options.weight is not None and not header.has_edge_weights:
        raise InputError("weight= asks for weights, but the flags of this METIS file say that it has none")
    columns: list[Column] = [None] * (header.has_sizes + header.vertex_weights)
    wants_costs = options.wants_own_costs("METIS") and header.vertex_weights > 0
    if wants_costs:
        columns[header.has_sizes] = Number("vertex weight")
        if header.vertex_weights > 1:
            text.notes.append(f"took the first of a vertex's {header.vertex_weights} weights as its cost")
    repeat: list[Column] = [Label(declared=header.num_vertices)]
    if header.has_edge_weights:
        repeat.append(options.weight_column() if wants_weights else None)
    stops = Stops(blank_rows=True, max_rows=header.num_vertices)
    rows = scan_rows(text, _DIALECT, columns, repeat=repeat, stops=stops)
    if text.next_fields(_DIALECT.comments) is not None:
        message = f"the header declares {header.num_vertices} vertices, but more lines follow, blank or not"
        raise at_line(message, text.line - 1)
    # An editor may have stripped the blank lines of the last vertices.
    if rows.count < header.num_vertices and (columns or len(rows.ids[0]) != 2 * header.num_edges):
        check_count(rows.count, header.num_vertices, "vertices")
    edges = _each_edge_once(rows, header.has_edge_weights and wants_weights)
    if header.num_edges not in (len(edges.ends) // 2, len(rows.ids[0]) // 2, len(rows.ids[0])):
        check_count(len(edges.ends) // 2, header.num_edges, "edges")
    edges.labels = numbered(header.num_vertices, rows.count)
    edges.costs = rows.numbers[0] if wants_costs else None
    return edges


def _each_edge_once(rows: Rows, is_weighted: bool) -> Edges:
    """Both ends list an edge. Check that they agree, and keep the lower end's entry."""
    owners = np.repeat(np.arange(rows.count, dtype=np.uint32), np.diff(rows.offsets))
    others = rows.ids[0]
    upward, downward = np.flatnonzero(owners <= others), np.flatnonzero(owners >= others)
    up_keys = owners[upward].astype(np.uint64) << np.uint64(32) | others[upward]
    down_keys = others[downward].astype(np.uint64) << np.uint64(32) | owners[downward]
    if not np.array_equal(np.sort(up_keys), np.sort(down_keys)):
        lone = np.concatenate([upward[~np.isin(up_keys, down_keys)], downward[~np.isin(down_keys, up_keys)]])
        if len(lone) == 0:
            raise InputError("one end of an edge lists it more often than the other does")
        owner, other = int(owners[lone[0]]), int(others[lone[0]])
        message = (
            f"vertex {owner + 1} lists {other + 1}, which does not list it; METIS lists an edge at both ends"
        )
        raise at_line(message, rows.line_of(owner))
    weights = rows.numbers[-1] if is_weighted else None
    if weights is not None:
        values = weights.numerators()
        values = values if isinstance(values, np.ndarray) else np.array(values, object)
        ups, downs = (
            upward[np.argsort(up_keys, kind="stable")],
            downward[np.argsort(down_keys, kind="stable")],
        )
        for entry in downs[values[ups] != values[downs]][:1]:
            message = f"the edge to {others[entry] + 1} has another weight at that end; {IGNORE_WEIGHTS}"
            raise at_line(message, rows.line_of(int(owners[entry])))
        weights = weights.take(upward.astype(np.uint32))
    ends = interleave(owners[upward], others[upward])
    return Edges(
        rows.labels[0], ends, weights, lambda edge: rows.line_of(int(ends[2 * edge])), is_directed=False
    )


def is_metis(head: bytes, is_whole: bool, is_named_so: bool) -> bool:
    """Whether a file of integers is METIS rather than an edge list, which it can closely resemble."""
    lines = head.splitlines()
    is_whole = is_whole and len(lines) <= 2000
    rows = [row for row in map(bytes.split, lines[:2000]) if not row or row[0][:1] != b"%"]
    rows = rows[next((at for at, row in enumerate(rows) if row), len(rows)) :]
    try:
        header = _header(rows[0], 1)
    except (InputError, IndexError):
        # Sizes beyond the limits are for the reader to refuse.
        widths = [len(row) for row in rows if row]
        return is_named_so and len(set(widths)) > 1 and widths[0] <= 4 and rows[0][0].isdigit()
    body = rows[1 : header.num_vertices + 1]
    is_ragged = len({len(row) for row in body if row}) > 1
    if not (is_named_so or is_ragged or is_whole):
        return False
    start, step = header.has_sizes + header.vertex_weights, 1 + header.has_edge_weights
    if not all(field.isdigit() and len(field) < 12 for row in body for field in row[start::step]):
        return is_named_so and is_ragged
    arcs = {(owner, int(field)) for owner, row in enumerate(body, 1) for field in row[start::step]}
    is_consistent = not any(rows[header.num_vertices + 1 :]) and all(
        1 <= other <= header.num_vertices and (other > len(body) or (other, owner) in arcs)
        for owner, other in arcs
    )
    if is_named_so:
        is_tiny = len(arcs) < 2 * header.num_edges and len(rows) < 3
        return is_ragged or is_consistent or is_tiny or (is_whole and len(rows) == header.num_vertices + 1)
    if is_whole and len(body) == header.num_vertices:
        return is_consistent and len(arcs) == 2 * header.num_edges > 0
    mutual = sum(owner < other <= len(body) for owner, other in arcs)
    return is_consistent and is_ragged and (mutual > 2 or len(set(map(len, body))) > 3)
