"""Pajek: `*Vertices`, then sections of edges, arcs, lists of neighbours or matrices."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ... import _core
from ..._base.display import quoted
from ..._base.numbers import fractions, scale
from ..._tables.entries import entry_column, nonzero_entries
from ..._tables.labels import numbered, typed
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges
from ..cursor import Text
from ..faults import at_line, check_count, declared_count
from ..scanner import Dialect, Label, RowScanner, Stops
from .adjacency_list import from_lists

_DIALECT = Dialect(quotes=True, comments=(b"%", b"#", b"/*"))
_UNTIL_SECTION = Stops(until=ord("*"))
# An edge whose drawing parameters, such as `c Blue`, follow its ends at once.
_UNWEIGHTED = re.compile(
    rb"(?m)^[ \t]*\d+[ \t]+\d+(?=[ \t]+([clwpsa]|l[acpr]|lphi|ap|fos|font|[ahk][12])[ \t]+\S)"
)
# In a project file, these follow the network and describe its vertices.
_OTHER_DATA = (b"*partition", b"*vector", b"*permutation", b"*cluster", b"*hierarchy")


def read(text: Text, options: Options) -> Edges:
    fields = text.next_fields(_DIALECT.comments) or [b""]
    while fields[0].lower() in (b"*network", b"*description"):
        fields = text.next_fields(_DIALECT.comments) or [b""]
    if fields[0].lower() != b"*vertices" or len(fields) < 2:
        raise at_line(
            "a Pajek network begins with a line such as '*Vertices 10'; check format=", max(1, text.line - 1)
        )
    size = declared_count(fields[1], "vertices", text.line - 1)
    first_mode = (
        declared_count(fields[2], "vertices", text.line - 1) if fields[2:] and fields[2].isdigit() else 0
    )
    names = _vertex_names(text, size)
    edges = _read_sections(text, options, size, first_mode)
    edges.labels = numbered(size, len(edges.ends) + len(names))
    if len(names) == size == len(set(names.values())) > 0:
        decoded = text.decode_labels(b"".join(names[vertex] + b"\0" for vertex in range(1, size + 1)))
        edges.labels, edges.ends = typed(decoded, edges.ends)
    elif names:
        text.notes.append("the vertices keep their numbers, because their names are repeated or incomplete")
    return edges


def _vertex_names(text: Text, size: int) -> dict[int, bytes]:
    """Consume the lines up to the next section, and return the names that they give."""
    names = {}
    while not text.start(200).lstrip().startswith(b"*") and (line := text.next_line()) is not None:
        for _, fields in _core.split_rows(line + b"\n", _DIALECT, 1):
            if not (fields[0].isdigit() and len(fields[0]) < 12 and 1 <= int(fields[0]) <= size):
                raise at_line(
                    f"{quoted(fields[0])} is not the number of a vertex: those run from 1 to {size}",
                    text.line - 1,
                )
            if fields[1:] and fields[1]:
                names[int(fields[0])] = fields[1]
    if not text.start(1) and 0 < len(names) < size:
        check_count(len(names), size, "vertices")
    return names


def _read_sections(text: Text, options: Options, size: int, first_mode: int) -> Edges:
    wants_weights = options.wants_own_weights("Pajek")
    vertex = Label(declared=size)
    weight = [options.weight_column(missing="one")] if wants_weights else []
    pairs = RowScanner(text, _DIALECT, [vertex, vertex, *weight], stops=_UNTIL_SECTION)
    # Arcs and edges go apart only where that matters, since joining their weights is slow.
    arcs = (
        RowScanner(text, _DIALECT, [vertex, vertex, *weight], stops=_UNTIL_SECTION)
        if options.keeps_direction
        else pairs
    )
    parts, has_arcs = [], False
    while fields := text.next_fields(_DIALECT.comments):
        section = fields[0].lower().partition(b":")[0]
        is_arcs = section.startswith(b"*arcs")
        has_arcs |= is_arcs and text.start(200).lstrip()[:1] not in b"*"
        if section in (b"*edges", b"*arcs"):
            if wants_weights and _UNWEIGHTED.search(text.start(1 << 16)):
                text.buffer = _UNWEIGHTED.sub(rb"\g<0> 1", text.read())
            (arcs if is_arcs else pairs).run()
        elif section in (b"*edgeslist", b"*arcslist"):
            lists = RowScanner(text, _DIALECT, [vertex], repeat=[vertex], stops=_UNTIL_SECTION)
            lists.run()
            parts.append((from_lists(lists.finish()), int(is_arcs)))
        elif section == b"*matrix":
            parts.append((_read_matrix(text, options, size, first_mode), -1))
        elif section in _OTHER_DATA:
            _skip_other_data(text)
        else:
            cause = (
                "a second network begins"
                if section in (b"*network", b"*vertices")
                else "it is no section of a Pajek network"
            )
            raise at_line(f"{quoted(fields[0])} cannot be read: {cause}", text.line - 1)
    listed = [(pairs.finish().edges(), int(has_arcs and arcs is pairs))]
    parts = listed + ([] if arcs is pairs else [(arcs.finish().edges(), 1)]) + parts
    parts = [part for part in parts if len(part[0].ends)] or parts[:1]
    directions = np.concatenate([np.full(len(part.ends) // 2, way, np.int8) for part, way in parts])
    edges = _joined([part for part, _ in parts])
    edges.set_directions(directions, options.keeps_direction)
    return edges


def _read_matrix(text: Text, options: Options, size: int, first_mode: int) -> Edges:
    """In a two-mode network, the rows are the first vertices and the columns the rest."""
    wants_weights = options.wants_own_weights("Pajek")
    scanner = RowScanner(
        text, _DIALECT, [], repeat=[entry_column(options, wants_weights)], stops=_UNTIL_SECTION
    )
    scanner.run()
    rows = scanner.finish()
    height, width = first_mode or size, size - first_mode
    check_count(int(rows.offsets[-1]), height * width, "entries of a matrix")
    labels = numbered(size, int(rows.offsets[-1]))
    return nonzero_entries(rows, labels, lambda at: (at // width, at % width + first_mode), wants_weights)


def _skip_other_data(text: Text) -> None:
    while fields := text.next_fields(_DIALECT.comments):
        if fields[0].lower().startswith((b"*network", b"*edges", b"*arcs", b"*matrix")):
            raise at_line("a second network begins; a file can hold only one", text.line - 1)


def _joined(parts: list[Edges]) -> Edges:
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0] + [len(part.ends) // 2 for part in parts])
    places: list[Callable[[int], int]] = [part.line_of or int for part in parts]

    def line_of(edge: int) -> int:
        part = int(np.searchsorted(starts, edge, "right")) - 1
        return places[part](edge - int(starts[part]))

    weights = None
    if any(part.weights is not None for part in parts):
        values = [
            fractions(own) if (own := part.exact_weights()) else [1] * (len(part.ends) // 2) for part in parts
        ]
        weights = scale([value for part in values for value in part], "weight", str)
    return Edges(parts[0].labels, np.concatenate([part.ends for part in parts]), weights, line_of)
