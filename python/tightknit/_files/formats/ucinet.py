"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np

from ..._base.display import counted, quoted
from ..._base.errors import InputError
from ..._base.labels import Ids, Labels, number_labels
from ..._tables.entries import entry_column, nonzero_entries
from ..._tables.fields import Label
from ..._tables.labels import numbered, typed
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges, Sides, interleave
from ..cursor import Text
from ..faults import check_count
from ..scanner import Dialect, Stops, scan_rows
from .ucinet_header import WORD, Header, split_header, unquoted
from .whole_text import whole_text

_DIALECT = Dialect(quotes=True)
_AXES = ("row", "column")
_MISSING_VALUE = re.compile(rb"(?i)(?<!\S)(1(\.0*)?e\+?0*38|\.)(?!\S)")


class _Axis(NamedTuple):
    """The names or the numbers of the rows or the columns, and each edge's place among them."""

    labels: Labels
    ids: Ids
    is_named: bool


def read(text: Text, options: Options) -> Edges:
    data = whole_text(text, "UCINET DL")
    header, start = split_header(data)
    line, body = len(data[:start].splitlines()), _blanks_for_commas(data[start:])
    del data
    if "list" in header.layout and len(header.embedded & set(_AXES)) == 1 and header.layout.endswith("1"):
        header.embedded.update(_AXES)  # In one mode, the rows are the columns.
    if not header.embedded >= set(_AXES) or "list" not in header.layout:
        for axis in (axis for axis in _AXES if axis not in header.sizes):
            raise InputError(f"the header does not give the number of {axis}s, with N= or with NR= and NC=")
    level = _chosen_level(text, header, options)
    wants_weights = options.weight is not False
    read_layout = _read_lists if "list" in header.layout else _read_matrices
    edges, rows, columns = read_layout(text, header, (body, line), level, options, wants_weights)
    if _is_two_mode(header, rows, columns):
        _set_two_modes(edges, rows, columns, options)
    else:
        _set_one_mode(text, edges, rows, columns, header.sizes.get("row"))
        edges.is_directed = False if "half" in header.layout else None
    return edges


def _blanks_for_commas(body: bytes) -> bytes:
    if b'"' not in body or b"," not in body:
        return body.replace(b",", b" ")
    return re.sub(rb'("[^"\r\n]*")|,', lambda match: match[1] or b" ", body)


def _chosen_level(text: Text, header: Header, options: Options) -> int | None:
    """Which matrix to read, if the file has several; None for all of them together."""
    count, names = header.sizes.get("level", 1), _decoded(text, header.labels.get("level", []))
    folded, weight = [name.casefold() for name in names], options.weight
    if str(weight).casefold() in folded[:count]:
        return folded.index(str(weight).casefold())
    if count <= 1:
        options.wants_own_weights("UCINET DL")
        return 0
    if weight is False:
        text.notes.append(f"took an edge wherever one of the {count} matrices has one")
        return None
    if not isinstance(weight, bool) and re.fullmatch("[0-9]{1,10}", str(weight)) and int(weight) < count:
        return int(weight)
    choices = " or ".join([f'weight="{name}"' for name in names[:8]] or ["weight=0", "weight=1"])
    raise InputError(f"the file holds {count} matrices; choose one, as with {choices}")


def _resume(text: Text, body: bytes, line: int) -> None:
    text.buffer, text.position, text.line = body, 0, line


def _read_matrices(
    text: Text,
    header: Header,
    data: tuple[bytes, int],
    level: int | None,
    options: Options,
    wants_weights: bool,
) -> tuple[Edges, _Axis, _Axis]:
    (body, line), (height, width), count = (
        data,
        map(header.sizes.__getitem__, _AXES),
        header.sizes.get("level", 1),
    )
    is_half, gap = "half" in header.layout, int(not header.has_diagonal)
    if height != width and (is_half or gap):
        raise InputError(f"a matrix of {height} rows and {width} columns has no diagonal, and no halves")
    each = height * (height + 1) // 2 - gap * height if is_half else height * (width - gap)
    if max(each * count, height - 1, width - 1, count - 1) > len(body):
        check_count(len(body.split()), max(each * count, height, width, count), "entries")
    widths = np.full(height, width - gap)
    if is_half:
        widths = (np.arange(height) + 1 - gap)[:: 1 if header.layout == "lowerhalf" else -1]
    if header.embedded:
        body = _without_labels(body, header, widths.tolist(), count)
    if b"38" in body or b" ." in body:
        body, missing = _MISSING_VALUE.subn(b"0", body)
        text.notes += [f"took {counted(missing, 'missing value')} as no edge"] * (missing > 0)
    _resume(text, body, line)
    # Another matrix of the file may hold negative numbers, so the core judges the signs of this one.
    entry = entry_column(options, wants_weights)
    rows = scan_rows(text, _DIALECT, [], repeat=[entry._replace(negative=entry.negative or count > 1)])
    check_count(int(rows.offsets[-1]), each * count, "entries")
    starts = np.concatenate([[0], np.cumsum(widths)])
    levels: list[Any] = []

    def ends_of(positions: Any) -> tuple[Any, Any]:
        levels.append(positions // each)
        row = np.searchsorted(starts, positions % each, "right") - 1
        column = positions % each - starts[row]
        return row, column + (row + gap if header.layout == "upperhalf" else gap * (column >= row))

    edges = nonzero_entries(rows, Labels(()), ends_of, wants_weights)
    if level is not None and count > 1 and levels:
        _keep(edges, *np.searchsorted(levels[0], [level, level + 1]))
    return (
        edges,
        _declared(text, header, "row", edges.ends[0::2]),
        _declared(text, header, "column", edges.ends[1::2]),
    )


def _keep(edges: Edges, start: int, end: int) -> None:
    weights, line_of = edges.exact_weights(), edges.line_of
    edges.ends = edges.ends[2 * start : 2 * end]
    edges.weights = weights and weights.take(np.arange(start, end, dtype=np.uint32))
    edges.line_of = line_of and (lambda edge: line_of(edge + start))


def _without_labels(body: bytes, header: Header, widths: list[int], count: int) -> bytes:
    """Move the embedded labels of the matrices to the header. The entries stay on their lines."""
    label, kept, position = re.compile(rb"(\s*)(" + WORD + rb")?"), [], 0
    found: dict[str, list[bytes]] = {}

    def take_label(axis: str) -> None:
        nonlocal position
        match = label.match(body, position)
        if match is None or not match[2]:
            raise InputError(f"the label of a {axis} is missing: the file is cut off")
        kept.append(match[1])
        found[axis].append(unquoted(match[2]))
        position = match.end()

    for level in range(count):
        found = {axis: [] for axis in header.embedded}
        for _ in range(header.sizes["column"] * ("column" in found)):
            take_label("column")
        for width in widths:
            if "row" in found:
                take_label("row")
            entries = re.compile(rb"(?:\s*\S+){0,%d}" % width).match(body, position)
            kept.append(entries[0] if entries else b"")
            position += len(kept[-1])
        if level and any(header.labels[axis] != labels for axis, labels in found.items()):
            raise InputError("the matrices of this file have different labels")
        header.labels.update(found)
    return b"".join(kept) + body[position:]


def _read_lists(
    text: Text,
    header: Header,
    data: tuple[bytes, int],
    level: int | None,
    options: Options,
    wants_weights: bool,
) -> tuple[Edges, _Axis, _Axis]:
    """A line that opens with `!` ends a matrix."""
    body, line = data
    parts = re.split(rb"(?m)^[ \t]*!", body) if b"!" in body else [body]
    if len(parts) > 1 and not parts[-1].strip():
        parts.pop()
    check_count(len(parts), header.sizes.get("level", 1), "matrices")
    line += sum(part.count(b"\n") for part in parts[: level or 0])
    _resume(text, b"".join(parts) if level is None else parts[level], line)
    row, column = (
        Label(pool=pool, declared=None if axis in header.embedded else header.sizes[axis])
        for pool, axis in enumerate(_AXES)
    )
    if header.layout.startswith("edgelist"):
        weight = [options.weight_column(missing="one")] * wants_weights
        rows = scan_rows(text, _DIALECT, [row, column, *weight], stops=Stops(max_fields=3))
        edges = Edges(Labels(()), rows.ids[0], rows.numbers[0] if weight else None, rows.line_of)
    else:
        rows = scan_rows(text, _DIALECT, [row], repeat=[column])
        rows.ids[0] = np.repeat(rows.ids[0], np.diff(rows.offsets))
        edges = Edges(Labels(()), rows.ids[0])
        edges.line_of = lambda edge: rows.line_of(int(np.searchsorted(rows.offsets, edge, "right")) - 1)
    axes = []
    for axis, found, ids in zip(_AXES, rows.labels, rows.ids, strict=True):
        if axis in header.embedded:
            listed = _decoded(text, header.labels.get(axis, []))
            labels, numbers = number_labels([*listed, *map(str, found)], str)
            axes.append(_Axis(labels, numbers[len(listed) :][ids], True))
        else:
            axes.append(_declared(text, header, axis, ids))
    return edges, axes[0], axes[1]


def _decoded(text: Text, labels: list[bytes]) -> list[str]:
    return text.decode_labels(b"".join(label + b"\0" for label in labels))


def _declared(text: Text, header: Header, axis: str, ids: Ids) -> _Axis:
    names, size = _decoded(text, header.labels.get(axis, [])), header.sizes[axis]
    if names and len(set(names) - {""}) == size:
        return _Axis(Labels(names), ids, True)
    if names:
        text.notes.append("the vertices keep their numbers, because their names are repeated or incomplete")
    return _Axis(numbered(size, 2 * len(ids)), ids, False)


def _is_two_mode(header: Header, rows: _Axis, columns: _Axis) -> bool:
    if header.layout.endswith("2") or header.sizes.get("row") != header.sizes.get("column"):
        return True
    are_named = rows.is_named and columns.is_named and header.layout == "fullmatrix"
    return are_named and set(map(str.casefold, rows.labels)) != set(map(str.casefold, columns.labels))


def _set_two_modes(edges: Edges, rows: _Axis, columns: _Axis, options: Options) -> None:
    names = [*rows.labels, *columns.labels] if rows.is_named and columns.is_named else []
    if options.bipartite or not names or len(set(names)) < len(names):
        edges.set_sides(rows[:2], columns[:2])
        return
    edges.labels, edges.ends = Labels(names), interleave(rows.ids, columns.ids + len(rows.labels))
    edges.sides = Sides(np.arange(len(names)) >= len(rows.labels), _AXES)
    edges.notes.append("read the rows and the columns as the two sides of a bipartite graph")


def _set_one_mode(text: Text, edges: Edges, rows: _Axis, columns: _Axis, size: int | None) -> None:
    named = [axis.labels for axis in (rows, columns) if axis.is_named]
    if not named:
        edges.labels, edges.ends = rows.labels, interleave(rows.ids, columns.ids)
        return
    names = [*named[0], *named[-1]]
    labels, numbers = number_labels(names, str)
    if size is not None and len(labels) > size:  # UCINET knows no letter case.
        spelling = {name.casefold(): name for name in reversed(names)}
        labels, numbers = number_labels([spelling[name.casefold()] for name in names], str)
    if size is not None and len(labels) > size:
        raise InputError(
            f"the header declares {size} vertices, but there are more, such as {quoted(labels[size])}"
        )
    if size is not None and len(labels) < size:
        text.notes.append(f"the header declares {size} vertices, of which the file names {len(labels)}")
    ends = interleave(numbers[rows.ids], numbers[len(named[0]) :][columns.ids])
    edges.labels, edges.ends = typed(labels.all, ends)
