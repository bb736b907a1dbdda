"""What a column is to be read as, labels or exact numbers, and the rows that come of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.labels import Ids, Labels
from .plain_arrays import Edges, Sets


class Label(NamedTuple):
    """A field that holds a label. Fields of one `pool` share their labels.

    With a `declared` count, the labels are 1 to that count, and anything else is an error.
    """

    what: str = "vertex"
    pool: int = 0
    declared: int | None = None
    remedy: str = ""


class Number(NamedTuple):
    """A field that holds a number; with a `key`, a printed Python dictionary that holds it.

    Unless `missing` is "refused", a column that no row fills comes back as None.
    """

    what: str = "weight"
    negative: bool = False
    infinite: bool = False
    missing: Literal["refused", "zero", "one", "all or none"] = "refused"
    decimal: str | None = None
    key: bytes | None = None
    remedy: str = ""
    if_negative: str = ""
    """The remedy for a negative number, if that is another."""
    words: bool = False
    """Whether True, no and NA may stand for 1, 0 and a gap."""


# None stands for a field that is skipped.
Column: TypeAlias = Label | Number | None


@dataclass
class Rows:
    """`labels` and `ids` have an entry a pool; `numbers` and `infinities` one for each `Number`, in order."""

    count: int
    labels: list[Labels]
    ids: list[Ids]
    numbers: list[_core.Numbers | None]
    # The position of each infinite number, which is held as 0, and whether it is negative.
    infinities: list[list[tuple[int, bool]]]
    # Row i has the turns of `repeat` from offsets[i] to offsets[i + 1].
    offsets: NDArray[np.int64]
    line_of: Callable[[int], int]
    most_fields: int
    widest_line: int = 0
    first_long_row: int | None = None
    repeated_headers: int = 0
    doubtful_comments: Sequence[tuple[int, bytes]] = ()
    blank_rows: int = 0
    gaps: Sequence[int] = ()
    """The positions of words such as NA in the last column of numbers."""
    has_lines: bool = True
    """If not, `line_of` gives an object's rows, from 0."""

    def place(self, row: int) -> str:
        return f"{'line' if self.has_lines else 'row'} {self.line_of(row)}"

    def edges(self, names: tuple[str, str] | None = None) -> Edges:
        """Rows of two labels and perhaps a weight. Two pools of labels are two sides, with these `names`."""
        weights = self.numbers[0] if self.numbers else None
        edges = Edges(self.labels[0], self.ids[0], weights, self.line_of if self.has_lines else None)
        if len(self.labels) == 1:
            return edges
        return edges.set_sides((self.labels[0], self.ids[0]), (self.labels[1], self.ids[1]), names=names)

    def sets(self, notes: Sequence[str] = ()) -> Sets:
        """A set for each row, whose members are the turns of one repeated label."""
        weights = self.numbers[0] if self.numbers else None
        return Sets(
            self.labels[0],
            self.offsets.astype(np.uint32),
            self.ids[0],
            weights,
            list(notes),
            place=self.place,
        )
