"""A listed partial order, with the errors that show where it is no lattice."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn

import numpy as np

from .._base.errors import InputError
from .assumptions import show


class Lattice:
    """The order on the positions of `elements`. Sets of positions are bit masks.

    Making it checks that `leq` is a partial order; `incomparable` checks the rest.
    """

    def __init__(
        self, elements: Sequence[Any], leq: Callable[[Any, Any], object], report: Callable[[int], None]
    ) -> None:
        self._elements = elements
        table = np.empty((len(elements), len(elements)), dtype=np.bool_)
        for index, low in enumerate(elements):
            report(index)
            table[index] = [bool(leq(low, high)) for high in elements]
        self.table = table
        self._above = [_mask(row) for row in table]
        self._below = [_mask(column) for column in table.T]
        for index in range(len(elements)):
            self._check_order_at(index)
        # A join is the element whose upper set is the intersection of two upper sets.
        self._with_above = {mask: index for index, mask in enumerate(self._above)}
        self._with_below = {mask: index for index, mask in enumerate(self._below)}

    def height(self, index: int) -> int:
        """Return a number that rises strictly along the order."""
        return self._below[index].bit_count()

    def above(self, index: int) -> list[int]:
        return np.flatnonzero(self.table[index]).tolist()

    def incomparable(self, one: int) -> Iterator[tuple[int, int, int]]:
        """Yield each earlier element that is neither above nor below `one`, with their meet and join."""
        below, above = self._below[one], self._above[one]
        for other in np.flatnonzero(~(self.table[one, :one] | self.table[:one, one])).tolist():
            meet = self._with_below.get(below & self._below[other])
            join = self._with_above.get(above & self._above[other])
            if join is None:
                self._refuse_pair(other, one, self._above, "above")
            if meet is None:
                self._refuse_pair(other, one, self._below, "below")
            yield other, meet, join

    def _check_order_at(self, low: int) -> None:
        if not self.table[low, low]:
            raise InputError(f"leq is not reflexive: {self._call(low, low)} is false; use <=, not <")
        outside = ~self._above[low]
        for middle in self.above(low):
            if middle != low and self._below[low] >> middle & 1:
                raise InputError(
                    f"leq is not antisymmetric: {self._call(low, middle)} and {self._call(middle, low)} "
                    "are both true; list each element once"
                )
            if missed := self._above[middle] & outside:
                high = missed.bit_length() - 1
                raise InputError(
                    f"leq is not transitive: {self._call(low, middle)} and {self._call(middle, high)} "
                    f"are true, but {self._call(low, high)} is false"
                )

    def _refuse_pair(self, one: int, other: int, beyond: list[int], side: str) -> NoReturn:
        common = beyond[one] & beyond[other]
        bound = "join" if side == "above" else "meet"
        cause = f"no element is {side} both"
        if common:
            first = _nearest(common, beyond)
            second = _nearest(common & ~beyond[first], beyond)
            cause = (
                f"{self._name(first)} and {self._name(second)} are {side} both, with no such element nearer"
            )
        raise InputError(
            f"the order is no lattice: {self._name(one)} and {self._name(other)} have no {bound}, "
            f"since {cause}"
        )

    def _name(self, index: int) -> str:
        return show(self._elements[index])

    def _call(self, low: int, high: int) -> str:
        return f"leq({self._name(low)}, {self._name(high)})"


def _mask(flags: np.typing.NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _nearest(bounds: int, beyond: list[int]) -> int:
    """Return one of `bounds` that lies beyond no other."""
    members = (index for index in range(len(beyond)) if bounds >> index & 1)
    return max(members, key=lambda index: beyond[index].bit_count())
