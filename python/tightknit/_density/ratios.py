"""The masses, sizes and densities of layers, without a `Fraction` for each.

A weighted graph may have as many layers as vertices, and making a fraction costs more than finding a layer.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import gcd
from operator import mul, truediv
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.display import fraction_text, nearest_float


class Ratios(Sequence[Fraction]):
    """The core's integers over one denominator, made into fractions on demand."""

    def __init__(self, native: _core.Numbers, denominator: int) -> None:
        self.native = native
        self.denominator = denominator

    @cached_property
    def numerators(self) -> list[int]:
        found = self.native.numerators()
        return found.tolist() if isinstance(found, np.ndarray) else found

    def __len__(self) -> int:
        return len(self.native)

    def __getitem__(self, index: Any) -> Any:
        return Fraction(self.numerators[index], self.denominator)


class Quotients(NamedTuple):
    """Fractions as two columns of integers, in any terms. The denominators are positive."""

    numerators: list[int]
    denominators: list[int]

    @classmethod
    def of(cls, values: Sequence[Fraction]) -> Quotients:
        if isinstance(values, Ratios):
            return cls(values.numerators, [values.denominator] * len(values))
        return cls([value.numerator for value in values], [value.denominator for value in values])

    def over(self, divisors: Quotients) -> Quotients:
        """Divide by numbers that are not negative. Only 0 may be divided by 0, and gives 0."""
        return Quotients(
            list(map(mul, self.numerators, divisors.denominators)),
            [product or 1 for product in map(mul, self.denominators, divisors.numerators)],
        )

    def floats(self) -> NDArray[np.float64]:
        """Return `nearest_float` of each."""
        try:
            return np.fromiter(map(truediv, *self), np.float64, len(self.numerators))
        except OverflowError:
            return np.array([nearest_float(value) for value in map(Fraction, *self)])

    def texts(self) -> list[str]:
        """Return `fraction_text` of each."""
        with suppress(OverflowError):
            return _core.fraction_texts(*self)
        terms = zip(self.numerators, self.denominators, map(gcd, *self), strict=True)
        try:
            return [f"{p // g}" if q == g else f"{p // g}/{q // g}" for p, q, g in terms]
        except ValueError:  # Too many digits for `str`.
            return [fraction_text(value) for value in map(Fraction, *self)]
