"""Edges from NumPy arrays, and from columns of any origin."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, warn
from .._base.labels import Ids, Labels, number_array, number_labels
from .._tables.plain_arrays import Edges


def from_array(edges: NDArray[Any], weight: Any, columns: Any) -> Edges:
    """An array with a row for each edge, whose columns have positions, or names if it is structured."""
    if edges.dtype.names is not None and edges.ndim == 1:
        names: Sequence[str] = edges.dtype.names
        table = [edges[name] for name in names]
    else:
        edges = edges.reshape(0, 2) if edges.shape == (0,) else edges
        _check_shape(edges, weight, columns)
        table = list((np.asarray(edges) if isinstance(edges, np.matrix) else edges).T)
        names = [""] * len(table)
    is_unnamed = not any(names) or tuple(names) == ("f0", "f1", "f2")
    if is_unnamed and columns is None and (weight is None or weight is False):
        weights = table[2] if len(table) == 3 and weight is None else None
        return Edges(*number_columns(table[0], table[1]), weights)
    from .._files.columns import choose_columns

    chosen = choose_columns(names, columns=columns, weight=weight)
    weights = None if chosen.weight is None else table[chosen.weight]
    return Edges(
        *number_columns(table[chosen.source], table[chosen.target]), weights, notes=list(chosen.notes)
    )


def number_columns(sources: NDArray[Any], targets: NDArray[Any]) -> tuple[Labels, Ids]:
    """The labels in two columns, and the vertex numbers of each row's two ends in turn."""
    sources, targets = (as_labels(column, end_of_row) for column in (sources, targets))
    kinds = sources.dtype.kind + targets.dtype.kind
    if kinds in ("iu", "ui"):
        # NumPy would round both to floats.
        signed, unsigned = (sources, targets) if kinds == "iu" else (targets, sources)
        common = np.int64 if int(unsigned.max(initial=0)) < 2**63 else np.uint64
        if common is np.int64 or signed.min(initial=0) >= 0:
            sources, targets = sources.astype(common), targets.astype(common)
    place: Callable[[int], str] = lambda position: end_of_row(position // 2)  # noqa: E731
    if sources.dtype.kind == targets.dtype.kind:
        return number_array(np.stack([sources, targets], axis=1).ravel(), place)
    ends: list[Any] = [None] * (2 * len(sources))
    ends[::2], ends[1::2] = sources.tolist(), targets.tolist()
    return number_labels(ends, place)


def as_labels(column: NDArray[Any], place: Callable[[int], str]) -> NDArray[Any]:
    """Refuse masked entries, and turn whole floats back into the integers that they were."""
    if np.ma.is_masked(column):
        raise InputError(f"{place(int(np.argmax(np.ma.getmaskarray(column))))} is missing")
    column = np.asarray(column)
    if column.dtype.kind != "f" or not (np.isfinite(column) & (column == np.floor(column))).all():
        return column
    largest, exact_below = int(np.abs(column).max(initial=0)), 2 ** (np.finfo(column.dtype).nmant + 1)
    if largest >= exact_below:
        raise InputError(
            f"{place(int(np.abs(column).argmax()))} is the float {largest}, and ids of {exact_below:,} or "
            f"more lose digits as {column.dtype}; pass the ids as integers, and any weights apart with "
            "weight="
        )
    return column.astype(np.int64)


def end_of_row(row: int) -> str:
    return f"an end of row {row}"


def _check_shape(edges: NDArray[Any], weight: object, columns: object) -> None:
    if edges.ndim == 2 and edges.shape[1] >= 2 and columns is not None:
        return
    if edges.ndim != 2 or edges.shape[1] not in (2, 3):
        hint = "columns= picks the ends from a wider one"
        if edges.ndim == 2 and edges.shape[0] == edges.shape[1]:
            hint = "Graph.from_adjacency takes an adjacency matrix"
        elif edges.ndim == 2 and edges.shape[0] in (2, 3):
            hint = "pass its transpose, .T"
        raise InputError(f"an array of edges has two or three columns, not the shape {edges.shape}; {hint}")
    if (
        edges.shape == (3, 3)
        and weight is None
        and (edges == edges.T).all()
        and (edges.diagonal() == 0).all()
    ):
        warn(
            "read a symmetric 3 by 3 array as three edges (u, v, weight); pass weight=True if it is so, or "
            "use Graph.from_adjacency"
        )
