"""What every reader gives: labels and integer arrays, as yet with their repeats and loops."""

from __future__ import annotations

import reprlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.display import counted
from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .._base.numbers import scale

Attribute: TypeAlias = Callable[[str], Sequence[Any] | None]
"""From a name to each vertex's value of that attribute, with None for a vertex that lacks it."""


class Sides(NamedTuple):
    """The side of each vertex of a bipartite graph, and what the user calls the two."""

    is_right: NDArray[np.bool_]
    names: tuple[str, str] = ("left", "right")
    prefixes: tuple[str, ...] = ("", "")
    """What was put before each side's ids to make them labels."""

    def select(self, ids: Ids) -> Sides:
        return self._replace(is_right=self.is_right[ids])


@dataclass
class Edges:
    """`ends` holds the two ends of each row in turn, the tail first."""

    labels: Labels
    ends: Ids
    weights: Iterable[Any] | _core.Numbers | None = None
    line_of: Callable[[int], int] | None = None
    costs: _core.Numbers | None = None
    _: KW_ONLY
    notes: list[str] = field(default_factory=list)
    attribute: Attribute | None = None
    is_ordered: bool = False
    """Whether the source itself puts its vertices in an order, which a list of costs can follow."""
    is_multigraph: bool = False
    is_matrix: bool = False
    """Whether the rows are entries of a matrix, which may be symmetric but for rounding."""
    row_word: str | None = "row"
    is_directed: bool | None = None
    """None if the source does not say."""
    sides: Sides | None = None
    library: str | None = None
    """The library whose graph this was."""

    def place(self, row: int) -> str:
        """What an error calls a row."""
        if self.line_of is not None:
            return f"line {self.line_of(row)}"
        pair = ", ".join(map(reprlib.repr, self.labels.take(self.ends[2 * row : 2 * row + 2])))
        return f"{self.row_word} {row} ({pair})" if self.row_word else f"the edge ({pair})"

    def exact_weights(self) -> _core.Numbers | None:
        self.weights = None if self.weights is None else scale(self.weights, "weight", self.place)
        return self.weights

    def set_sides(
        self,
        left: tuple[Labels, Ids],
        right: tuple[Labels, Ids],
        prefixes: tuple[str, str] = ("left", "right"),
        names: tuple[str, str] | None = None,
    ) -> Edges:
        """Take the ends from two sides, each of which numbers its vertices on its own."""
        pools = zip(prefixes, (left[0], right[0]), strict=True)
        self.labels = Labels(f"{side}:{label}" for side, pool in pools for label in pool.all)
        for pool in (left[0], right[0]):
            is_mixed = isinstance(pool.values, tuple) and len(set(map(type, pool.values))) > 1
            for label, count in Counter(map(str, pool)).most_common(1) if is_mixed else ():
                if count > 1:
                    raise InputError(f"two labels of one side are both written {label}; give them one type")
        self.ends = interleave(left[1], right[1] + len(left[0]))
        is_right = np.arange(len(self.labels)) >= len(left[0])
        self.sides = Sides(is_right, names or prefixes, tuple(f"{side}:" for side in prefixes))
        kept_apart = " and ".join(f"'{side}:ID'" for side in prefixes)
        self.notes.append(f"the graph is bipartite, so its two sides were kept apart, as {kept_apart}")
        return self

    def set_directions(self, directions: NDArray[np.int8], are_kept: bool) -> None:
        """An edge has 1 if it is directed, 0 if it is not, and -1 if the source does not say."""
        if directions.max(initial=-1) < 0:
            return
        self.is_directed = bool(directions.any())
        if self.is_directed and are_kept and not directions.all():
            self.mirror(directions == 0, self.notes)

    def mirror(self, is_undirected: NDArray[np.bool_], notes: list[str]) -> None:
        weights, line_of = self.exact_weights(), self.line_of
        self.ends, rows = both_ways(self.ends, is_undirected, notes)
        self.weights = weights and weights.take(rows)
        self.line_of = line_of and (lambda row: line_of(int(rows[row])))


def both_ways(ends: Ids, is_undirected: NDArray[np.bool_], notes: list[str]) -> tuple[Ids, Ids]:
    """The arcs followed by the reverse of each undirected one, and the row that each came from."""
    pairs = ends.reshape(-1, 2)
    back = np.flatnonzero(is_undirected & (pairs[:, 0] != pairs[:, 1]))
    notes.append(f"took {counted(len(back), 'undirected edge')} as an arc each way")
    rows = np.concatenate([np.arange(len(pairs)), back]).astype(np.uint32)
    return np.concatenate([pairs, pairs[back, ::-1]]).ravel(), rows


@dataclass
class Sets:
    """Set i is `members[starts[i]:starts[i + 1]]`."""

    labels: Labels
    starts: Ids
    members: Ids
    weights: Iterable[Any] | _core.Numbers | None = None
    notes: list[str] = field(default_factory=list)
    attribute: Attribute | None = None
    is_ordered: bool = False
    names: Sequence[Any] | None = None
    place: Callable[[int], str] | None = None
    """Names a set in errors, where its name or number would not."""


def interleave(sources: Any, targets: Any) -> Ids:
    ends = np.empty(2 * len(sources), np.uint32)
    ends[0::2], ends[1::2] = sources, targets
    return ends


def starts_of(sizes: Any) -> Ids:
    """Where each of the sets of these sizes begins, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]).astype(np.uint32)


def spread_costs(costs: _core.Numbers, vertices: Ids, num_vertices: int) -> _core.Numbers:
    """A cost for every vertex, from those of the distinct `vertices`. Any other costs 1."""
    position = np.full(num_vertices, len(vertices), np.uint32)
    position[vertices] = np.arange(len(vertices))
    return _core.Numbers([*map(int, costs.numerators()), costs.denominator], costs.denominator).take(position)
