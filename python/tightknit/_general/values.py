"""Calls to the user's mass and size: exact values, remembered, and held against each other.

A set of elements is a bit mask over their positions.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from .assumptions import Reading, check_gains, check_monotone, check_zero, exact_value
from .hull import Exact, Point, upper_hull

SetFunction = Callable[[frozenset[Any]], Any]

_MOST_REMEMBERED = 1 << 18
_RECENT_GAINS = 8

_Gain = tuple[int, Exact, Exact]
"""A set, and the size and the mass that some element adds to it."""


def mask_of(positions: Iterable[int]) -> int:
    """Return the set that holds `positions`, which are distinct."""
    return sum(1 << position for position in positions)


class Values:
    """The size and the mass of sets.

    Each new gain of an element is compared with its gains on no other element, on all the others,
    and on the last few sets that it was added to.
    """

    def __init__(self, labels: Sequence[Hashable], mass: SetFunction, size: SetFunction) -> None:
        self._labels = labels
        self._mass = mass
        self._size = size
        self._points: dict[int, Point] = {}
        self._recent = [deque[_Gain](maxlen=_RECENT_GAINS) for _ in labels]
        self._extremes: list[list[_Gain]] = [[] for _ in labels]
        check_zero(self.reading(0))
        everything = (1 << len(labels)) - 1
        for element, extremes in enumerate(self._extremes):
            for rest in (0, everything ^ (1 << element)):
                gain = self._gain(element, rest)
                self._compare(element, gain, extremes)
                extremes.append(gain)

    def point(self, mask: int) -> Point:
        """Return the size and the mass of a set."""
        return self._points.get(mask) or self._evaluate(mask, self.members(mask))

    def walk(self, base: int, order: Iterable[int]) -> list[Point]:
        """Return the size and the mass that each element of `order` adds, starting from `base`."""
        members = set(self.members(base))
        before = self.point(base)
        gains = []
        for element in order:
            members.add(self._labels[element])
            grown = base | 1 << element
            after = self._points.get(grown) or self._evaluate(grown, frozenset(members))
            gain = (base, after[0] - before[0], after[1] - before[1])
            recent = self._recent[element]
            if gain not in recent:
                self._compare(element, gain, self._extremes[element])
                self._compare(element, gain, recent)
                recent.append(gain)
            gains.append(gain[1:])
            base, before = grown, after
        return gains

    def may_add_no_size(self, element: int) -> bool:
        """Tell whether `element` adds no size to the rest, where it adds least."""
        return self._extremes[element][1][1] == 0

    def corners(self) -> dict[int, Point]:
        """Return sets at the corners of the upper hull of all the points seen."""
        masks = {point: mask for mask, point in self._points.items()}
        return {masks[point]: point for point in upper_hull(masks)}

    def members(self, mask: int) -> frozenset[Any]:
        """Return the user's labels of a set."""
        digits = reversed(f"{mask:b}")
        return frozenset(label for label, digit in zip(self._labels, digits, strict=False) if digit == "1")

    def reading(self, mask: int) -> Reading:
        """Return a set and its values, as messages show them."""
        members = [label for index, label in enumerate(self._labels) if mask >> index & 1]
        return Reading(_Shown(members), *self.point(mask))

    def check_pair(self, element: int, smaller: int, larger: int) -> None:
        """Raise unless the gains of `element` on two nested sets fit the assumptions."""
        bit = 1 << element
        check_gains(*map(self.reading, (smaller | bit, larger, smaller, larger | bit)))

    def _evaluate(self, mask: int, members: frozenset[Any]) -> Point:
        if len(self._points) >= _MOST_REMEMBERED + 2 * len(self._labels):
            self._points = self.corners()
        point = self._points[mask] = (
            exact_value("size", self._size(members), members),
            exact_value("mass", self._mass(members), members),
        )
        return point

    def _gain(self, element: int, base: int) -> _Gain:
        before, after = self.point(base), self.point(base | 1 << element)
        return base, after[0] - before[0], after[1] - before[1]

    def _compare(self, element: int, gain: _Gain, others: Iterable[_Gain]) -> None:
        base, size, mass = gain
        if size < 0 or mass < 0:
            check_monotone(self.reading(base), self.reading(base | 1 << element))
        for other, other_size, other_mass in others:
            common = base & other
            if common == base and (mass > other_mass or size < other_size):
                self.check_pair(element, base, other)
            if common == other and (mass < other_mass or size > other_size):
                self.check_pair(element, other, base)


class _Shown(list[Hashable]):
    """A set that prints its members in the user's order."""

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, self)) + "}"
