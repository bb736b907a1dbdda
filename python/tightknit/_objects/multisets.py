"""Multisets as sets: x taken n times becomes the vertices (x, 1) to (x, n).

A set that holds (x, i) holds the earlier copies too, so a later copy adds no mass without them. With
positive costs, then, no dense set has a gap in its copies, and each stands for a multiset.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, LimitError
from .._base.labels import Labels
from .._tables.plain_arrays import Sets

# Counts ask for memory that the input did not pay for.
_MAX_EXTRA_COPIES = 20_000_000


def number_copies(rows: Sets) -> Sets:
    """The same sets on the vertices (item, copy), in the order of the items and then of the copies."""
    items = rows.labels
    sets = np.repeat(np.arange(len(rows.starts) - 1, dtype=np.int64), np.diff(rows.starts))
    keys = np.sort(sets << 32 | rows.members)
    members = keys & 0xFFFFFFFF
    positions = np.arange(len(keys))
    begins_run = np.diff(keys, prepend=-1) != 0
    earlier_copies = positions - np.maximum.accumulate(np.where(begins_run, positions, 0))
    most = np.ones(len(items), np.int64)
    np.maximum.at(most, members, earlier_copies + 1)
    first_vertex = np.cumsum(most) - most
    item_of = np.repeat(np.arange(len(items)), most)
    copy_of = np.arange(len(item_of)) - first_vertex[item_of] + 1
    labels = Labels(zip(items.take(item_of), copy_of.tolist(), strict=True))

    def attribute(name: str) -> list[Any] | None:
        values = rows.attribute(name) if rows.attribute else None
        return None if values is None else [values[item] for item in item_of.tolist()]

    return replace(
        rows,
        labels=labels,
        members=(first_vertex[members] + earlier_copies).astype(np.uint32),
        attribute=rows.attribute and attribute,
        is_ordered=False,
    )


def repeated(counts: NDArray[Any], place: Callable[[int], str]) -> NDArray[np.intp]:
    """Each position of `counts`, as many times as it says."""
    if counts.dtype.kind not in "biuf":
        raise InputError("multiset=True needs whole numbers of copies")
    counts = counts.astype(np.float64)
    if (faulty := ~(counts >= 0) | (counts != np.floor(counts))).any():
        at = int(faulty.argmax())
        raise InputError(f"{place(at)} is {counts[at]:g}, but multiset=True needs a whole number of copies")
    if counts.sum() > len(counts) + _MAX_EXTRA_COPIES:
        raise LimitError(
            f"the counts ask for {counts.sum():.3g} copies, and the limit is {_MAX_EXTRA_COPIES:,} beyond "
            "one of each; count in larger units, or drop multiset=True"
        )
    return np.repeat(np.arange(len(counts)), counts.astype(np.int64))
