"""A table of edges on the local disk, where a round of peeling costs far less than in an engine.

Memory holds one page at a time, and a few numbers for each vertex.
"""

from __future__ import annotations

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.labels import Ids
from ._engine import Arrays


class _Shelf:
    """Pages in a temporary file that has no name, so that nothing else can read or change it."""

    def __init__(self, files: ExitStack):
        self._file = files.enter_context(tempfile.TemporaryFile(prefix="tightknit-"))  # noqa: SIM115
        self._count = 0

    def append(self, page: object) -> None:
        pickle.dump(page, self._file, protocol=5)
        self._count += 1

    def __iter__(self) -> Iterator[Any]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))

    def close(self) -> None:
        self._file.close()


class _Numbering:
    """Gives each label a number that later pages keep."""

    def __init__(self, control: _core.Control):
        self._control = control
        self._integers = np.empty(0, np.int64)
        self._others: dict[Any, int] = defaultdict(count().__next__)
        self._dtype: np.dtype[Any] = self._integers.dtype

    def __len__(self) -> int:
        return len(self._integers) + len(self._others)

    def ends(self, u: NDArray[Any], v: NDArray[Any]) -> Ids:
        self._dtype = u.dtype
        if u.dtype.kind not in "iu":
            pairs = np.column_stack([u, v]).ravel().tolist()
            return np.fromiter(map(self._others.__getitem__, pairs), np.uint32, len(pairs))
        known = len(self._integers)
        labels = np.empty(known + 2 * len(u), np.int64)
        labels[:known], labels[known::2], labels[known + 1 :: 2] = self._integers, u, v
        distinct, ranks = _core.number_ids(labels, self._control)
        is_new = np.ones(len(distinct), bool)
        is_new[ranks[:known]] = False
        numbers = np.cumsum(is_new, dtype=np.uint32) + np.uint32(known) - np.uint32(1)
        numbers[ranks[:known]] = np.arange(known)
        self._integers = np.append(self._integers, distinct[is_new])
        return numbers.take(ranks[known:])

    def labels(self) -> NDArray[Any]:
        if self._others:
            return np.fromiter(self._others, self._dtype, len(self._others))
        return self._integers.astype(self._dtype, copy=False)


class Paged:
    """The edges among some vertices of a table that was fetched, and those vertices' degrees."""

    def __init__(self, files: ExitStack, labels: NDArray[Any], fetched: _Shelf, kept: NDArray[np.bool_]):
        self._files, self._labels, self._fetched = files, labels, fetched
        self._kept = np.packbits(kept, bitorder="little")
        self._pages = _Shelf(files)
        self.rows = 0

    @classmethod
    def fetch(
        cls, pieces: Iterable[Arrays], most_vertices: int, files: ExitStack, control: _core.Control
    ) -> Paged | None:
        """Page a table with the columns `u`, `v` and perhaps `ticks`, unless it has too many vertices."""
        numbering, fetched = _Numbering(control), _Shelf(files)
        for piece in pieces:
            if len(piece["u"]):
                ends = numbering.ends(piece.pop("u"), piece.pop("v"))
                ticks = piece.pop("ticks").astype(np.int64) if "ticks" in piece else None
                fetched.append((ends, ticks, piece))
            if len(numbering) > most_vertices:
                fetched.close()
                return None
        return cls(files, numbering.labels(), fetched, np.ones(len(numbering), bool))._fill(fetched)

    def peel(self, cut: int) -> Paged:
        """The edges left without the vertices of at most `cut` ticks."""
        kept = np.zeros(len(self._labels), bool)
        kept[self._vertices[self.degrees > cut]] = True
        return Paged(self._files, self._labels, self._fetched, kept)._fill(self._pages)

    def arrays(self) -> Arrays:
        """The table's own columns, in order of `u` and `v`."""
        vertices = self._vertices[np.argsort(self._labels[self._vertices])]
        rank = np.full(len(self._labels), -1, np.int32)
        rank[vertices] = np.arange(len(vertices))
        parts: dict[str, list[NDArray[Any]]] = defaultdict(list)
        for ends, _, others in self._fetched:
            u, v = rank.take(ends[::2]), rank.take(ends[1::2])
            rows = np.flatnonzero((u | v) >= 0)
            parts["pair"].append(u[rows].astype(np.int64) << 32 | v[rows])
            for name, column in others.items():
                parts[name].append(column[rows])
        pairs = np.concatenate(parts.pop("pair"))
        order = np.argsort(pairs) if parts else None
        pairs.sort()
        labels = self._labels[vertices]
        weights = {name: np.concatenate(columns)[order] for name, columns in parts.items()}
        return {"u": labels[pairs >> 32], "v": labels[pairs & 0xFFFFFFFF], **weights}

    def close(self) -> None:
        self._pages.close()

    def _fill(self, pages: _Shelf) -> Paged:
        tallies = np.zeros(2 * len(self._labels), np.int64)
        for ends, ticks, *_ in pages:
            rows = _core.thin_page(ends, ticks, self._kept, tallies)
            if rows:
                self._pages.append((ends[: 2 * rows], None if ticks is None else ticks[:rows]))
            self.rows += rows
        self._vertices = np.flatnonzero(tallies[1::2]).astype(np.uint32)
        self.degrees, self.ends = tallies[::2][self._vertices], tallies[1::2][self._vertices]
        return self
