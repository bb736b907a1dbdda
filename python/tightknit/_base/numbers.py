"""The user's numbers as exact ones. A float stands for the shortest decimal that prints as it."""

from __future__ import annotations

import math
import numbers
import reprlib
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .control import running
from .errors import InputError, LimitError

Number: TypeAlias = int | float | Fraction | Decimal

_MAX_EXPONENT = 1000
_MAX_BYTES = 1 << 30


def exact(value: object, what: str) -> Fraction:
    """A finite number as a fraction. `what` opens the message if it is none."""
    return Fraction(*_ratio(value, lambda: what))


def scale(values: Iterable[Any] | _core.Numbers, what: str, place: Callable[[int], str]) -> _core.Numbers:
    """Finite numbers of either sign over one denominator. Errors speak of "the `what` of `place(row)`"."""
    if isinstance(values, _core.Numbers):
        return values
    if not isinstance(values, np.ndarray) or values.dtype == object:
        values = _as_machine_numbers(list(values))
    if isinstance(values, np.ndarray):
        if np.ma.is_masked(values):
            row = int(np.argmax(np.ma.getmaskarray(values)))
            raise InputError(f"the {what} of {place(row)} is missing")
        if values.dtype.kind == "f" and values.itemsize in (4, 8):
            with running(1, place=place) as control:
                return _core.Numbers.from_floats(
                    np.require(values, f"=f{values.itemsize}", ["A", "E"]), what, control
                )
        if values.dtype.kind in "biu" and int(values.max(initial=0)) < 2**63:
            return _core.Numbers(np.array(values, np.int64), 1)
    row = 0

    def subject() -> str:
        return f"the {what} of {place(row)}"

    ratios = []
    for row, value in enumerate(values):  # noqa: B007
        ratios.append(_ratio(value, subject))
    common = _common_denominator({denominator for _, denominator in ratios}, len(ratios), what)
    return _core.Numbers([numerator * (common // denominator) for numerator, denominator in ratios], common)


def fractions(scaled: _core.Numbers) -> list[Fraction]:
    numerators, denominator = scaled.numerators(), scaled.denominator
    listed = numerators if isinstance(numerators, list) else numerators.tolist()
    return [Fraction(numerator, denominator) for numerator in listed]


def numerator_array(scaled: _core.Numbers) -> NDArray[Any]:
    numerators = scaled.numerators()
    return np.array(numerators, object) if isinstance(numerators, list) else numerators


def all_ones(scaled: _core.Numbers) -> bool:
    numerators = scaled.numerators()
    return scaled.denominator == 1 and isinstance(numerators, np.ndarray) and bool((numerators == 1).all())


def plain_numbers(scaled: _core.Numbers, *, one_type: bool = False) -> list[int | float | Fraction]:
    """Each number in the plainest type that `scale` reads back as the same: int, float or else Fraction.

    With `one_type`, whole numbers among floats become floats too, where that loses nothing.
    """
    numerators, denominator = scaled.numerators(), scaled.denominator
    listed: list[Any] = numerators if isinstance(numerators, list) else numerators.tolist()
    if denominator == 1:
        return listed
    plain = {numerator: _plainest(Fraction(numerator, denominator)) for numerator in set(listed)}
    if one_type and set(map(type, plain.values())) == {int, float} and max(plain.values()) <= 2**53:
        plain = {numerator: float(value) for numerator, value in plain.items()}
    return list(map(plain.__getitem__, listed))


def _plainest(value: Fraction) -> int | float | Fraction:
    if value.denominator == 1:
        return value.numerator
    return float(value) if abs(value) < 2**53 and Fraction(repr(float(value))) == value else value


def _as_machine_numbers(values: list[Any]) -> Iterable[Any]:
    """An array of the values, if one type holds them all exactly, and otherwise the list."""
    kinds = set(map(type, values))
    if kinds <= {int, np.int64, np.int32}:
        try:
            return np.array(values, np.int64)
        except OverflowError:
            return values
    if kinds <= {float, np.float64}:
        return np.array(values, np.float64)
    if kinds == {int, float} and max(map(abs, values)) <= 2**53:
        return np.array(values, np.float64)
    return values


def _ratio(value: object, subject: Callable[[], str]) -> tuple[int, int]:
    if isinstance(value, float | np.floating):
        value = Decimal(float.__repr__(value) if isinstance(value, float) else str(value))
    if isinstance(value, Decimal) and not value.is_nan():
        if value.is_infinite():
            raise InputError(f"{subject()} is infinite")
        if value and abs(value.adjusted()) > _MAX_EXPONENT:
            raise LimitError(f"{subject()} has an exponent beyond {_MAX_EXPONENT}")
        return value.as_integer_ratio()
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, np.bool_):
        return int(value), 1
    if value is None:
        raise InputError(f"{subject()} is missing")
    raise InputError(f"{subject()} is not a number: {reprlib.repr(value)}")


def _common_denominator(denominators: set[int], count: int, what: str) -> int:
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common.bit_length() * count > 8 * _MAX_BYTES:
            raise LimitError(
                f"the {what}s have so many different denominators that holding all {count:,} exactly would "
                "take over 1 GiB; round them to decimals"
            )
    return common
