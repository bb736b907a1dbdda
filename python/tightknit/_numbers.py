"""The user's numbers as exact ones. A float stands for the shortest decimal that prints as it."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._control import running
from ._errors import InputError, LimitError

Number: TypeAlias = int | float | Fraction | Decimal

_MAX_EXPONENT = 1000


def exact(value: object, what: str) -> Fraction:
    """A finite number as a fraction. `what` opens the message if it is none."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating):
        value = Decimal(str(value))
    if not isinstance(value, Decimal) or value.is_nan():
        raise InputError(f"{what} is not a number: {value!r}")
    if value.is_infinite():
        raise InputError(f"{what} is infinite")
    if abs(value.adjusted()) > _MAX_EXPONENT:
        raise LimitError(f"{what} has an exponent beyond {_MAX_EXPONENT}")
    return Fraction(value)


def scale(values: Iterable[Any], what: str, place: Callable[[int], str]) -> _core.Numbers:
    """Finite numbers of either sign over one denominator. Errors speak of "the `what` of `place(row)`"."""
    if isinstance(values, np.ndarray) and values.dtype in (np.float32, np.float64):
        with running(1, place=place) as control:
            return _core.Numbers.from_floats(values, what, control)
    if isinstance(values, np.ndarray) and np.can_cast(values.dtype, np.int64):
        return _core.Numbers(values.astype(np.int64), 1)
    ratios = [exact(value, f"the {what} of {place(row)}") for row, value in enumerate(values)]
    denominator = math.lcm(*{ratio.denominator for ratio in ratios})
    return _core.Numbers([r.numerator * (denominator // r.denominator) for r in ratios], denominator)


def fractions(scaled: _core.Numbers) -> list[Fraction]:
    numerators, denominator = scaled.numerators(), scaled.denominator
    listed = numerators if isinstance(numerators, list) else numerators.tolist()
    return [Fraction(numerator, denominator) for numerator in listed]
