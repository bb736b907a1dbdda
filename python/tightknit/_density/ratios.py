"""The masses, sizes and densities of layers, without a `Fraction` for each.

A weighted graph may have as many layers as vertices, and making a fraction costs more than finding a layer.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from math import gcd
from operator import mul, truediv
from typing import Any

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


def quotients(
    dividends: Sequence[Fraction], divisors: Sequence[Fraction] | None = None
) -> tuple[NDArray[np.float64], list[str]]:
    """Return each quotient's `nearest_float` and `fraction_text`. Only 0 may be divided by 0, giving 0."""
    if isinstance(dividends, Ratios) and (divisors is None or isinstance(divisors, Ratios)):
        under = None if divisors is None else (divisors.native, divisors.denominator)
        if found := _core.quotients((dividends.native, dividends.denominator), under):
            return found
    (a, b), (c, d) = _terms(dividends), (repeat(1), repeat(1)) if divisors is None else _terms(divisors)
    tops, bottoms = list(map(mul, a, d)), [product or 1 for product in map(mul, b, c)]
    terms = zip(tops, bottoms, map(gcd, tops, bottoms), strict=True)
    try:
        floats = np.fromiter(map(truediv, tops, bottoms), np.float64, len(tops))
        return floats, [f"{p // g}" if q == g else f"{p // g}/{q // g}" for p, q, g in terms]
    except (OverflowError, ValueError):  # Too large for a float, or too many digits for `str`.
        values = list(map(Fraction, tops, bottoms))
        return np.array(list(map(nearest_float, values))), list(map(fraction_text, values))


def _terms(values: Sequence[Fraction]) -> tuple[list[int], list[int]]:
    if isinstance(values, Ratios):
        return values.numerators, [values.denominator] * len(values)
    return [value.numerator for value in values], [value.denominator for value in values]
