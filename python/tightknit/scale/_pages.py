"""A table of edges on the local disk, where a round of peeling costs far less than in an engine.

Memory holds one page at a time, and a few numbers for each vertex.
"""

from __future__ import annotations

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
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
        self.count = 0

    def append(self, page: object) -> None:
        pickle.dump(page, self._file, protocol=5)
        self.count += 1

    def __iter__(self) -> Iterator[Any]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self.count))

    def close(self) -> None:
        self._file.close()


class _Numbering:
    """Gives each label a number that later pages keep."""

    def __init__(self) -> None:
        self._integers = _core.Numbering()
        self._others: dict[Any, int] = defaultdict(count().__next__)
        self._dtype: np.dtype[Any] = np.dtype(np.int64)

    def __len__(self) -> int:
        return len(self._integers) + len(self._others)

    def ends(self, u: NDArray[Any], v: NDArray[Any]) -> Ids:
        self._dtype, pairs = u.dtype, np.column_stack([u, v]).ravel()
        if u.dtype.kind in "iu":
            return self._integers.numbers(pairs.astype(np.int64, copy=False))
        return np.fromiter(map(self._others.__getitem__, pairs.tolist()), np.uint32, len(pairs))

    def finish(self) -> NDArray[Any]:
        """The label of each number."""
        if self._others:
            return np.fromiter(self._others, self._dtype, len(self._others))
        return self._integers.finish().astype(self._dtype, copy=False)


@dataclass(frozen=True)
class _Fetched:
    """What the tables that come of one fetch share."""

    files: ExitStack
    num_vertices: int
    labels: _Shelf
    weights: _Shelf | None
    """Each page as it came, with its exact weights."""


class Paged:
    """The edges among some vertices of a table that was fetched. A page has their ends, and perhaps ticks."""

    def __init__(self, fetched: _Fetched, pages: _Shelf, rows: int):
        self._fetched, self._pages, self.rows = fetched, pages, rows
        self._degrees = _Shelf(fetched.files)

    @classmethod
    def fetch(cls, pieces: Iterable[Arrays], most_vertices: int, files: ExitStack) -> Paged | None:
        """Page a table with the columns `u`, `v` and perhaps `ticks`, unless it has too many vertices."""
        numbering, pages, labels, weights = _Numbering(), _Shelf(files), _Shelf(files), _Shelf(files)
        rows = 0
        for piece in pieces:
            if len(piece["u"]):
                ends = numbering.ends(piece.pop("u"), piece.pop("v"))
                pages.append((ends, piece.pop("ticks").astype(np.int64) if "ticks" in piece else None))
                if piece:
                    weights.append((ends, piece))
                rows += len(ends) // 2
            if len(numbering) > most_vertices:
                for shelf in (pages, labels, weights):
                    shelf.close()
                return None
        fetched = _Fetched(files, len(numbering), labels, weights if weights.count else None)
        labels.append(numbering.finish())
        return cls(fetched, pages, rows)

    def count_degrees(self) -> list[list[int]]:
        """Return the bands of the degrees, which `peel` then needs."""
        counts = np.zeros(self._fetched.num_vertices, np.uint32)
        degrees = np.zeros(len(counts), np.int64) if self._fetched.weights else None
        for ends, ticks in self._pages:
            _core.tally_page(ends, ticks, counts, degrees)
        has_edge = counts > 0
        self._degrees.append((np.packbits(has_edge), (counts if degrees is None else degrees)[has_edge]))
        return _core.degree_bands(counts, degrees)

    def peel(self, cut: int) -> Paged:
        """The edges left without the vertices of at most `cut` ticks."""
        ((has_edge, degrees),) = self._degrees
        is_kept = np.unpackbits(has_edge).view(bool)
        is_kept[is_kept.copy()] = degrees > cut
        kept, pages, total = np.packbits(is_kept, bitorder="little"), _Shelf(self._fetched.files), 0
        for ends, ticks in self._pages:
            if rows := _core.thin_page(ends, ticks, kept):
                pages.append((ends[: 2 * rows], None if ticks is None else ticks[:rows]))
            total += rows
        return Paged(self._fetched, pages, total)

    def arrays(self) -> Arrays:
        """The table's own columns, in order of `u` and `v`."""
        ends = np.concatenate([np.empty(0, np.uint32), *(ends for ends, _ in self._pages)])
        is_kept = np.zeros(self._fetched.num_vertices, bool)
        is_kept[ends] = True
        labels = next(iter(self._fetched.labels))[is_kept]
        by_label, rank = np.argsort(labels), np.empty(len(is_kept), np.uint32)
        rank[np.flatnonzero(is_kept)[by_label]] = np.arange(len(labels))
        pairs, labels = rank[ends[::2]].astype(np.int64) << 32 | rank[ends[1::2]], labels[by_label]
        order = np.argsort(pairs) if self._fetched.weights else None
        pairs.sort()
        weights = {name: np.concatenate(parts)[order] for name, parts in self._weights(is_kept).items()}
        return {"u": labels[pairs >> 32], "v": labels[pairs & 0xFFFFFFFF], **weights}

    def close(self) -> None:
        self._pages.close()
        self._degrees.close()

    def _weights(self, is_kept: NDArray[np.bool_]) -> dict[str, list[NDArray[Any]]]:
        """A table has every edge among its vertices, in the order in which they came."""
        kept, parts = np.packbits(is_kept, bitorder="little"), defaultdict(list)
        for ends, columns in self._fetched.weights or ():
            rows = np.arange(len(ends) // 2, dtype=np.int64)
            rows = rows[: _core.thin_page(ends, rows, kept)]
            for name, column in columns.items():
                parts[name].append(column[rows])
        return parts
