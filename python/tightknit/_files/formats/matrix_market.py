"""Matrix Market, by NIST's specification, and as Network Repository bends it.

That site's files may have one percent sign in the banner or no banner, and a size line inside a comment.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.entries import Positions, entry_column, nonzero_entries
from ..._tables.labels import numbered
from ..._tables.options import IGNORE_WEIGHTS, Options
from ..._tables.plain_arrays import Edges, interleave
from ..cursor import Text, doubt_third_column
from ..faults import at_line, check_count, declared_count
from ..scanner import Dialect, Label, scan_rows

BANNER = re.compile(rb"\s*%+ ?MatrixMarket\b([^\r\n]*)", re.IGNORECASE)
_DIALECT = Dialect(comments=(b"%", b"#"))
_SIZES = re.compile(rb"[%\s]*(\d+)\s+(\d+)\s+(\d+)\s*")
_LAYOUTS = (b"coordinate", b"array")
_FIELDS = (b"real", b"double", b"integer", b"unsigned-integer", b"pattern", b"complex")
_MIRRORED = (b"symmetric", b"skew-symmetric", b"hermitian")
_SYMMETRIES = (*_MIRRORED, b"general", b"asymmetric", b"unsymmetric")


def read(text: Text, options: Options) -> Edges:
    layout, field, symmetry = _banner(text)
    wants_weights = options.wants_own_weights("Matrix Market")
    if wants_weights and field != b"pattern" and (field == b"complex" or symmetry == b"skew-symmetric"):
        kind = "complex" if field == b"complex" else "skew-symmetric, so half are negative"
        raise InputError(f"the entries are {kind} and cannot be weights; {IGNORE_WEIGHTS}")
    height, width, *count = _sizes(text, 2 if layout == b"array" else 3)
    is_bipartite = options.bipartite or options.format == "bipartite"
    if height != width and (not is_bipartite or symmetry in _MIRRORED):
        raise InputError(
            f"the matrix is {height} by {width}, but an adjacency matrix is square; "
            "bipartite=True reads the rows and the columns of a general one as different vertices"
        )
    if layout == b"array":
        edges = _read_array(text, options, height, width, field, symmetry)
    else:
        edges = _read_coordinates(text, options, height, width, count[0], field)
    if not is_bipartite:
        edges.is_directed = False if symmetry in _MIRRORED else None
        return edges
    if symmetry in _MIRRORED:
        edges.mirror(np.ones(len(edges.ends) // 2, bool), [])
    sides = (
        (numbered(size, len(edges.ends) + (layout == b"array") * size), edges.ends[end::2])
        for end, size in enumerate((height, width))
    )
    return edges.set_sides(
        next(sides), next(sides), ("left", "right") if options.bipartite else ("row", "column")
    )


def _read_coordinates(
    text: Text, options: Options, height: int, width: int, count: int, field: bytes | None
) -> Edges:
    wants_weights = options.wants_own_weights("Matrix Market")
    columns: list[Any] = [Label("row", 0, height), Label("column", int(height != width), width)]
    if wants_weights and (field not in (b"pattern", None) or options.weight is not None):
        # Some files say "real" or "integer" and give no values.
        columns.append(options.weight_column(missing="all or none" if options.weight is None else "refused"))
    dialect = _DIALECT._replace(delimiter=b"," * bool(re.match(rb"\s*\d+,", text.start())))
    rows = scan_rows(text, dialect, columns)
    check_count(rows.count, count, "entries")
    if wants_weights and len(columns) == 2 and rows.most_fields > 2:
        doubt_third_column(text, rows.widest_line)
    ends = rows.ids[0] if height == width else interleave(*rows.ids)
    return Edges(
        rows.labels[0], ends, rows.numbers[0] if rows.numbers else None, rows.line_of, is_matrix=True
    )


def _banner(text: Text) -> tuple[bytes, bytes | None, bytes]:
    banner = BANNER.match(text.start())
    if banner is None:
        text.notes.append("read the first line as the sizes of a Matrix Market file that has no banner")
        return b"coordinate", None, b"general"
    words = banner[1].lower().split()
    words += [b"general"] * (len(words) == 3)
    known = ((b"matrix", b"graph"), _LAYOUTS, _FIELDS, _SYMMETRIES)
    if len(words) < 4 or any(word not in choices for word, choices in zip(words, known, strict=False)):
        raise at_line(
            f"the banner {quoted(banner[1].strip())} describes no kind of matrix that can be read", 1
        )
    return words[1], words[2], words[3]


def _sizes(text: Text, count: int) -> list[int]:
    """Consume the lines up to the sizes, and return those."""
    lines = [line for line in text.head()[0].splitlines() if line.strip()]
    first = next((at for at, line in enumerate(lines) if not line.lstrip().startswith(_DIALECT.comments)), 0)
    commented = _SIZES.fullmatch(lines[first - 1]) if first and count == 3 else None
    found = _SIZES.fullmatch(lines[first]) if lines else None
    if commented and not (found and (found[1] == found[2] or found.groups() == commented.groups())):
        while (line := text.next_line()) is not None and line != lines[first - 1]:
            pass
        fields = list(commented.groups())
    else:
        fields = text.next_fields(_DIALECT.comments) or []
    if len(fields) != count:
        sizes = "rows, columns and entries" if count == 3 else "rows and columns"
        raise at_line(f"the numbers of {sizes} should stand here", max(1, text.line - 1))
    kinds = ("rows", "columns", "entries")
    return [declared_count(field, kind, text.line - 1) for field, kind in zip(fields, kinds, strict=False)]


def _read_array(
    text: Text, options: Options, size: int, width: int, field: bytes | None, symmetry: bytes
) -> Edges:
    """Entries come a column at a time; of a symmetric matrix, only from the diagonal down."""
    if field == b"complex":
        raise InputError(f"a {size} by {width} array of complex entries is no adjacency matrix")
    is_triangle, wants_weights = symmetry in _MIRRORED, options.wants_own_weights("Matrix Market")
    gap = int(symmetry == b"skew-symmetric")
    count = (size - gap) * (size - gap + 1) // 2 if is_triangle else size * width
    declared_count(str(count).encode(), "entries", text.line - 1)
    rows = scan_rows(text, _DIALECT, [], repeat=[entry_column(options, wants_weights)])
    check_count(int(rows.offsets[-1]), count, "entries")

    def ends_of(positions: Positions) -> tuple[Positions, Positions]:
        if not is_triangle:
            return positions % size, positions // size
        starts = np.concatenate([[0], np.cumsum(np.arange(size - gap, 0, -1))])
        column = np.searchsorted(starts, positions, "right") - 1
        return positions - starts[column] + column + gap, column

    return nonzero_entries(rows, numbered(size, size), ends_of, wants_weights)
