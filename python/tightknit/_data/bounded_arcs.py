"""Directed arcs with their bounds, from a file or an object."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import label_text
from .._base.errors import InputError, VerificationError, issue_doubts
from .._base.labels import Ids, Labels
from .._files.faults import naming
from .._files.read_arcs import read_arc_file
from .._files.source import Source, open_text
from .._objects.arcs import object_arcs
from .._objects.dispatch import is_file
from .._tables.fields import Rows
from .._tables.options import Options
from .._tables.readings.arcs import Bound


class Limits(NamedTuple):
    """One bound of every arc. An infinite one is 0 in `finite`."""

    finite: _core.Numbers
    is_infinite: NDArray[np.bool_]


@dataclass(frozen=True)
class ArcTable:
    """Arcs in the user's order. `ends` holds the tail and the head of each in turn."""

    labels: Labels
    ends: Ids
    limits: tuple[Limits, ...] = ()
    # What only a file has.
    path: str | None = None
    line_of: Callable[[int], int] | None = None
    notes: tuple[str, ...] = ()
    source: int | None = None
    sink: int | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return ArcTable, (self.labels, self.ends, self.limits)

    @property
    def network(self) -> tuple[int, Ids]:
        return len(self.labels), self.ends

    def arc(self, row: int) -> str:
        return " -> ".join(map(label_text, self.labels.take(self.ends[2 * row : 2 * row + 2])))

    def place(self, row: int) -> str:
        return f"{f'line {self.line_of(row)}' if self.line_of else f'row {row}'} ({self.arc(row)})"

    @contextmanager
    def running(self, threads: int | None, progress: ProgressOption) -> Iterator[_core.Control]:
        """The control for a call into the core, whose errors then name the user's file, arcs and labels."""
        rows: list[int] = []

        def place(row: int) -> str:
            rows.append(row)
            return self.place(row)

        try:
            with naming(self.path), running(threads, progress, labels=self.labels, place=place) as control:
                yield control
        except InputError as error:
            error.line = self.line_of(rows[0]) if rows and self.line_of else None
            raise

    def claimed(self, vertices: Iterable[Any]) -> Ids:
        """The numbers of the vertices that a result names."""
        try:
            return self.labels.ids(vertices)
        except InputError as error:
            raise VerificationError(str(error)) from None

    def crossing(self, vertices: Iterable[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Whether each arc leaves the vertices, and whether it enters them."""
        is_inside = np.zeros(len(self.labels), bool)
        is_inside[self.claimed(vertices)] = True
        tails, heads = is_inside[self.ends[0::2]], is_inside[self.ends[1::2]]
        return tails & ~heads, heads & ~tails


def as_arc_table(
    arcs: Any, bounds: Sequence[Bound], columns: Any, threads: int | None, progress: ProgressOption
) -> ArcTable:
    """Return the arcs in their own order, with a column for each of `bounds`."""
    if isinstance(arcs, ArcTable):
        return arcs
    if is_file(arcs):
        return read_arcs(arcs, bounds, columns=columns, threads=threads, progress=progress)
    rows, notes = object_arcs(arcs, bounds, columns)
    return replace(_arc_table(rows, bounds), notes=issue_doubts(notes))


def read_arcs(
    source: Source,
    bounds: Sequence[Bound],
    *,
    encoding: str | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    **layout: Any,
) -> ArcTable:
    """Read arcs with a column for each of `bounds`. The options are those of `read_graph`."""
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        rows, terminals = read_arc_file(text, Options(**layout), bounds)
        arcs = replace(_arc_table(rows, bounds), source=terminals.get(b"s"), sink=terminals.get(b"t"))
    return replace(arcs, path=text.path, notes=issue_doubts(text.notes, text.path))


def _arc_table(rows: Rows, bounds: Sequence[Bound]) -> ArcTable:
    arcs = ArcTable(rows.labels[0], rows.ids[0], line_of=rows.line_of if rows.has_lines else None)
    limits = []
    for bound, numbers, infinities in zip(bounds, rows.numbers, rows.infinities, strict=True):
        is_infinite = np.zeros(rows.count, bool)
        for row, is_negative in infinities:
            if is_negative != (bound.sign < 0):
                line = rows.line_of(row) if rows.has_lines else None
                raise InputError(f"the {bound.name} of {arcs.place(row)} {bound.wrong_infinity()}", line=line)
            is_infinite[row] = True
        assert numbers is not None
        limits.append(Limits(numbers, is_infinite))
    return replace(arcs, limits=tuple(limits))
