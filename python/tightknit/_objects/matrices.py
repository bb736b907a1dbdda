"""Edges from adjacency matrices, and sets from incidence matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, LimitError
from .._base.labels import Labels, listed_labels
from .._tables.plain_arrays import Edges, Sets, starts_of
from .frames import column_values, is_frame, open_frame
from .multisets import repeated
from .rows import comes_from

# A sparse matrix declares its size, so a small object can ask for any amount of memory.
_MAX_SIDE = 2**31 - 1


def is_sparse(value: object) -> bool:
    return comes_from(value, "scipy") and hasattr(value, "tocoo")


def from_adjacency(matrix: Any, weight: Any, vertices: Any) -> Edges:
    """An edge for each entry that is not zero. `vertices` names the rows."""
    if not (weight is None or isinstance(weight, bool)):
        raise InputError("a matrix's entries are its weights, so weight must be None, True or False")
    if is_frame(matrix):
        matrix, names = _labelled_matrix(matrix)
        vertices = names if vertices is None else vertices
    elif not is_sparse(matrix) and not isinstance(matrix, np.ndarray):
        # As objects, long integers keep their digits beside floats.
        matrix = np.array(matrix, dtype=object)
        matrix = matrix.reshape(0, 0) if matrix.shape == (0,) else matrix
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, but this has the shape {matrix.shape}; SetSystem takes an "
            "incidence matrix"
        )
    rows, columns, values = _entries(matrix)
    ends = np.stack([rows, columns], axis=1).astype(np.uint32).ravel()
    weights = None if weight is False or values.dtype == bool else values
    return Edges(_row_labels(matrix.shape[0], vertices), ends, weights, is_ordered=True, row_word=None)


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


def _labelled_matrix(native: Any) -> tuple[NDArray[Any], list[Any]]:
    """A frame's entries, with the rows in the order of the columns, and the columns' names."""
    frame = open_frame(native)
    names = list(frame.columns)
    columns = [column_values(frame.get_column(name)) for name in names]
    mixed = len({column.dtype for column in columns}) > 1
    matrix = np.empty(frame.shape, object if mixed or not columns else columns[0].dtype)
    for position, column in enumerate(columns):
        matrix[:, position] = list(column) if mixed else column
    index = list(getattr(native, "index", ()))
    if len(index) != len(names) or index == names:
        return matrix, names
    # A CSV file gives back the columns' labels as text, and the rows' labels as numbers.
    row_of = {str(label): row for row, label in enumerate(index)}
    if row_of.keys() == set(map(str, names)) and len(row_of) == len(names):
        return matrix[[row_of[str(name)] for name in names]], names
    if index == list(range(len(index))):
        return matrix, names
    if names == list(range(len(names))):
        return matrix, index
    raise InputError(
        "the rows and the columns of an adjacency matrix must have the same labels; pass .to_numpy() and "
        "vertices= if they are the same vertices"
    )
