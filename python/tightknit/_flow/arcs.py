"""Directed arcs with their bounds, and which columns of a table hold them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import label_text, short_labels
from .._base.errors import InputError, VerificationError
from .._base.labels import Ids, Labels
from .._files.columns import choose_columns, find_column, plain
from .._files.faults import naming


class Bound(NamedTuple):
    """A number that every arc has. It may be infinite if that has its `sign`, and so binds nothing."""

    name: str
    columns: tuple[str, ...]
    sign: int

    def wrong_infinity(self) -> str:
        return f"is {'-' * (self.sign > 0)}inf, which no flow can meet"


CAPACITY = Bound("capacity", ("capacity", "capacities", "cap", "upper", "weight"), 1)
LOWER = Bound("lower bound", ("lower", "lowerbound", "low", "lo", "lb", "min", "minimum", "l"), -1)
UPPER = Bound(
    "upper bound", ("upper", "upperbound", "high", "hi", "ub", "max", "maximum", "capacity", "cap"), 1
)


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


def shape(bounds: Sequence[Bound]) -> str:
    return f"(tail, head, {', '.join(bound.columns[0] for bound in bounds)})"


def choose_arc_columns(
    names: Sequence[object], bounds: Sequence[Bound], columns: object, skip: int = 0
) -> list[int]:
    """The positions of the tail, the head and each bound. The first `skip` columns are an index."""
    if columns is not None:
        return _given_columns(names, bounds, columns)
    words = [plain(name) for name in names]
    named = [next((words.index(word) for word in bound.columns if word in words), None) for bound in bounds]
    others = [at for at in range(skip, len(names)) if at not in named]
    if len(others) < 2 + named.count(None):
        raise InputError(f"an arc is {shape(bounds)}, but there are {_described(names[skip:])}")
    if "tail" in words and "head" in words:
        ends = [words.index("tail"), words.index("head")]
    else:
        chosen = choose_columns([names[at] for at in others], weight=False)
        ends = [others[chosen.source], others[chosen.target]]
    spare = [at for at in others if at > min(ends) and at not in ends]
    if None in named and len(spare) != named.count(None):
        raise InputError(
            f"an arc is {shape(bounds)}, but there are {_described(names)}; say which to take with columns="
        )
    return ends + [spare.pop(0) if at is None else at for at in named]


def _given_columns(names: Sequence[object], bounds: Sequence[Bound], columns: object) -> list[int]:
    keys = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(keys, Sequence) and len(keys) == 2 + len(bounds):
        chosen = [find_column(names, key, "columns") for key in keys]
        if len(set(chosen[:2])) == 2 and set(chosen[:2]).isdisjoint(chosen[2:]):
            return chosen
    raise InputError(
        f"columns= must give different columns for {shape(bounds)}, by name or by position from 0, "
        f"not {columns!r}"
    )


def _described(names: Sequence[object]) -> str:
    if any(names):
        return f"the columns {short_labels(names, 12, quote=True)}"
    return f"{len(names)} columns without names"
