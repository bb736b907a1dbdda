"""Edges from adjacency matrices, and sets from incidence matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, LimitError
from .._base.labels import Labels, is_missing, listed_labels
from .._base.numbers import numerator_array
from .._tables.frame_table import frame_table
from .._tables.options import SIFT_WEIGHTS, Options
from .._tables.plain_arrays import Edges, Sets, interleave, starts_of
from .._tables.typed_columns import values_of
from .._tables.typed_table import row_by_row
from .frames import is_frame
from .multisets import repeated
from .rows import comes_from

# A sparse matrix declares its size, so a small object can ask for any amount of memory.
_MAX_SIDE = 2**31 - 1


def is_sparse(value: object) -> bool:
    return comes_from(value, "scipy") and hasattr(value, "tocoo")


def from_adjacency(matrix: Any, options: Options, vertices: Any) -> Edges:
    """An edge for each entry that is not zero. `vertices` names the rows."""
    if not (options.weight is None or isinstance(options.weight, bool)):
        raise InputError("a matrix's entries are its weights, so weight must be None, True or False")
    names = None
    if is_frame(matrix):
        matrix, index, names = _labelled_matrix(matrix, options.bipartite)
        vertices = index if vertices is None else vertices
    elif not is_sparse(matrix) and not isinstance(matrix, np.ndarray):
        # As objects, long integers keep their digits beside floats.
        matrix = np.array(matrix, dtype=object)
        matrix = matrix.reshape(0, 0) if matrix.shape == (0,) else matrix
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not options.bipartite):
        raise InputError(
            f"an adjacency matrix is square, but this has the shape {matrix.shape}; bipartite=True reads its "
            "rows and its columns as different vertices, and SetSystem takes an incidence matrix"
        )
    rows, columns, values = _entries(matrix if is_sparse(matrix) else _without_gaps(matrix))
    weights = None if options.weight is False or values.dtype == bool else values
    labels = _row_labels(matrix.shape[0], vertices)
    edges = Edges(labels, interleave(rows, columns), weights, is_ordered=True, is_matrix=True, row_word=None)
    if options.bipartite:
        is_square = matrix.shape[0] == matrix.shape[1] and names is None
        right = labels if is_square else _row_labels(matrix.shape[1], names)
        edges.set_sides((labels, rows.astype(np.uint32)), (right, columns.astype(np.uint32)))
    if not options.allows_negative and (exact := edges.exact_weights()) is not None:
        for entry in np.flatnonzero(numerator_array(exact) < 0)[:1]:
            raise InputError(f"{edges.place(int(entry))} has a negative weight; {SIFT_WEIGHTS}")
    return edges


def _without_gaps(matrix: NDArray[Any]) -> NDArray[Any]:
    """Gaps are zeros if they fill the diagonal, one triangle or both. Any other is a fault."""
    size = len(matrix)
    if matrix.dtype.kind not in "fO" or matrix.shape != (size, size) or size < 3 or np.ma.is_masked(matrix):
        return matrix
    gaps = np.vectorize(is_missing, otypes=[bool])(matrix) if matrix.dtype == object else np.isnan(matrix)
    counts = {int(np.triu(gaps, 1).sum()), int(np.tril(gaps, -1).sum())}
    is_regular = gaps.any() and counts <= {0, size * (size - 1) // 2}
    return np.where(gaps, np.zeros(1, matrix.dtype), matrix) if is_regular else matrix


def from_incidence(matrix: Any, vertices: Any, multiset: bool) -> Sets:
    """A row for each vertex and a column for each set. In a multiset an entry counts copies."""
    if len(matrix.shape) != 2:
        raise InputError(f"an incidence matrix has rows and columns, but this has the shape {matrix.shape}")
    sets, members, values = _entries(matrix.T)
    labels = _row_labels(matrix.shape[0], vertices)
    notes = ["took the rows of the matrix as vertices and its columns as sets; .T turns it round"]

    def place(entry: int) -> str:
        return f"the entry in row {members[entry]} and column {sets[entry]}"

    if (gaps := values != values).any():
        raise InputError(f"{place(int(gaps.argmax()))} is not a number")
    if multiset:
        entries = repeated(values, place)
        sets, members = sets[entries], members[entries]
    elif (values != 1).any():
        notes.append("took every entry that is not zero as one member; multiset=True counts copies")
    starts = starts_of(np.bincount(sets, minlength=matrix.shape[1]))
    return Sets(labels, starts, members.astype(np.uint32), notes=notes, is_ordered=True)


def _entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The row, the column and the value of each entry that is not zero, row by row."""
    if max(matrix.shape) > _MAX_SIDE:
        raise LimitError(f"the matrix has the shape {matrix.shape}, and the limit is {_MAX_SIDE:,} a side")
    if is_sparse(matrix):
        compressed = matrix.tocsr(copy=True)
        compressed.sum_duplicates()
        compressed.eliminate_zeros()
        listed = compressed.tocoo(copy=False)
        return listed.row, listed.col, listed.data
    if np.ma.is_masked(matrix):
        raise InputError("the matrix has masked entries; fill them with zeros, which are no edges")
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"the entries of an adjacency matrix are real numbers, not {matrix.dtype}")
    matrix = np.asarray(matrix)
    try:
        rows, columns = np.nonzero(matrix != 0)
    except (TypeError, ValueError):
        raise InputError("the matrix has entries that are missing or are not numbers") from None
    return rows, columns, matrix[rows, columns]


def _row_labels(count: int, vertices: Any) -> Labels:
    if vertices is None:
        return Labels(np.arange(count, dtype=np.int64))
    labels = listed_labels(vertices)
    if len(labels) != count:
        raise InputError(
            f"vertices= names the rows of the matrix, so it needs {count:,} different labels, not "
            f"{len(labels):,}"
        )
    return labels


def _labelled_matrix(native: Any, is_bipartite: bool) -> tuple[NDArray[Any], list[Any] | None, list[Any]]:
    """A frame's entries, and the labels of its rows and of its columns, which are put in one order."""
    table = frame_table(native)
    columns = [values_of(table.column(at)) for at in range(len(table.keys))]
    skip = table.offset or int(bool(columns) and set(map(type, columns[0][:100])) == {str})
    index = list(native.index) if table.offset else columns[0].tolist() if skip else None
    names, columns = list(table.keys[skip:]), columns[skip:]
    matrix = row_by_row(columns).reshape(len(columns[0]) if columns else 0, len(columns))
    if is_bipartite:
        return matrix, index, names
    if index is None or len(index) != len(names) or index == names:
        return matrix, names, names
    # A CSV file gives back the columns' labels as text, and the rows' labels as numbers.
    row_of = {str(label): row for row, label in enumerate(index)}
    if row_of.keys() == set(map(str, names)) and len(row_of) == len(names):
        return matrix[[row_of[str(name)] for name in names]], names, names
    if names == list(range(len(names))):
        return matrix, index, index
    raise InputError(
        "the rows and the columns of an adjacency matrix must have the same labels; pass bipartite=True if "
        "they are different vertices, or .to_numpy() and vertices= if they are the same"
    )
