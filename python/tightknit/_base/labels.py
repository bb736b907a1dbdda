"""The user's labels, and the way between them and the core's vertex numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .control import running
from .errors import InputError

Ids: TypeAlias = NDArray[np.uint32]

# Python looks for Ctrl-C between its own steps only, so loops that run in C take this many at a time.
_BATCH = 1 << 17


class Labels(Sequence[Any]):
    """Distinct labels, one a vertex. Those in an integer array become Python objects only when asked for."""

    def __init__(self, values: NDArray[np.int64] | Iterable[Hashable]) -> None:
        self.values = values if isinstance(values, np.ndarray) else tuple(values)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        found = self.values[index]
        return found.tolist() if isinstance(self.values, np.ndarray) else found

    def __iter__(self) -> Iterator[Any]:
        return iter(self.all)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.values,)

    @cached_property
    def all(self) -> tuple[Any, ...]:
        return tuple(self.values.tolist()) if isinstance(self.values, np.ndarray) else self.values

    @cached_property
    def id_of(self) -> dict[Any, int]:
        return dict(zip(self.all, range(len(self)), strict=True))

    def take(self, ids: NDArray[np.integer[Any]]) -> tuple[Any, ...]:
        if isinstance(self.values, np.ndarray):
            return tuple(self.values[ids].tolist())
        return tuple(map(self.values.__getitem__, ids.tolist()))

    def select(self, ids: NDArray[np.integer[Any]]) -> Labels:
        return Labels(self.values[ids] if isinstance(self.values, np.ndarray) else self.take(ids))

    def ids(self, labels: Iterable[Hashable]) -> Ids:
        """The vertex number of each label. One that is unknown is an `InputError`."""
        found = []
        for label in labels:
            try:
                found.append(self.id_of[label])
            except (KeyError, TypeError):
                raise InputError(f"{label!r} is not a vertex") from None
        return np.array(found, dtype=np.uint32)


def number_labels(entries: Sequence[Any], place: Callable[[int], str]) -> tuple[Labels, Ids]:
    """The distinct entries in order of first appearance, and the vertex number of each entry.

    `place` names the entry at a position, if that one is missing or cannot be a label.
    """
    id_of: dict[Any, int] = defaultdict(count().__next__)
    ids = np.empty(len(entries), np.uint32)
    for start in range(0, len(entries), _BATCH):
        batch = entries[start : start + _BATCH]
        try:
            ids[start : start + _BATCH] = np.fromiter(map(id_of.__getitem__, batch), np.uint32, len(batch))
        except TypeError:
            for position, entry in enumerate(batch, start):
                _check_hashable(entry, place, position)
            raise
    labels = Labels(id_of)
    if not set(map(type, id_of)) <= {int, str, tuple}:
        for vertex, label in enumerate(labels):
            if is_missing(label):
                raise InputError(f"{place(int(np.argmax(ids == vertex)))} is missing: it is {label!r}")
    return labels, ids


def number_array(entries: NDArray[Any], place: Callable[[int], str]) -> tuple[Labels, Ids]:
    """`number_labels` for a flat array, but that integers are numbered in ascending order."""
    if entries.dtype.kind not in "iu":
        # Times would come out of `tolist` as bare counts of nanoseconds.
        return number_labels(list(entries) if entries.dtype.kind in "mM" else entries.tolist(), place)
    past_int64 = entries.dtype.kind == "u" and int(entries.max(initial=0)) >= 2**63
    if past_int64:
        entries = entries ^ np.uint64(2**63)  # As signed numbers, these keep their order.
    with running(1) as control:
        distinct, ids = _core.number_ids(entries.astype(np.int64, copy=False), control)
    if past_int64:
        return Labels((distinct.view(np.uint64) ^ np.uint64(2**63)).tolist()), ids
    return Labels(distinct), ids


def listed_labels(vertices: Any) -> Labels:
    """The option `vertices`, in which a label that is repeated counts once."""
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices must be a collection of labels, not {vertices!r}")
    vertices = vertices.to_pylist() if hasattr(vertices, "to_pylist") else vertices
    entries = vertices.tolist() if isinstance(vertices, np.ndarray) else in_fixed_order(vertices)
    return number_labels(list(entries), "entry {} of vertices".format)[0]


def put_first(first: Labels, labels: Labels, ids: Ids) -> tuple[Labels, Ids]:
    """Renumber `ids` so that the vertices `first` come first, whether or not they were among `labels`."""
    joined, renumbered = number_labels(first.all + labels.all, "vertex {}".format)
    return joined, renumbered[len(first) :][ids]


def in_fixed_order(entries: Iterable[Any]) -> Iterable[Any]:
    """Sort a set if it can be sorted, since its own order changes from one run of Python to the next."""
    if isinstance(entries, set | frozenset):
        try:
            return sorted(entries)
        except TypeError:
            return entries
    return entries


def is_missing(value: object) -> bool:
    """Whether a value is None, or one of the NaN, NaT and NA that stand for a gap in a table."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True  # pandas's NA is neither equal nor unequal to itself.


def _check_hashable(entry: object, place: Callable[[int], str], position: int) -> None:
    try:
        hash(entry)
    except TypeError:
        raise InputError(
            f"{place(position)} is of type {type(entry).__name__}, which is not hashable and so cannot be a "
            "label; use numbers, text or tuples"
        ) from None
