"""What is asked of mass and size, and the errors that show where it fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np

from .._base.display import fraction_text, label_text
from .._base.errors import InputError
from .._base.numbers import exact
from .hull import Exact

_LONGEST_ELEMENT = 300
# A relative gap this small is almost surely the rounding of floats.
_ROUNDING = Fraction(1, 10**12)


class Reading(NamedTuple):
    """A set or a lattice element, with its values."""

    element: Any
    size: Exact
    mass: Exact

    def show(self, name: str) -> str:
        return f"{name}({show(self.element)}) = {fraction_text(getattr(self, name))}"


def show(element: object) -> str:
    text = "{" + ", ".join(map(repr, element)) + "}" if isinstance(element, frozenset) else repr(element)
    return label_text(text, _LONGEST_ELEMENT)


def check_arguments(elements: Iterable[Any], **functions: Callable[..., Any]) -> list[Any]:
    """Return `elements` as a list, once it and the named functions are of the right kinds."""
    for name, function in functions.items():
        if not callable(function):
            raise InputError(f"{name} must be a function, not {show(function)}")
    if not isinstance(elements, Iterable):
        raise InputError(f"elements must be iterable, such as a list or a range, not {show(elements)}")
    return elements.tolist() if isinstance(elements, np.ndarray) else list(elements)


def exact_value(name: str, value: object, element: object) -> Exact:
    """Return what the function `name` gave for `element`. Integers stay so, since they are faster."""
    if type(value) is int:
        return value
    if isinstance(value, np.integer | np.bool_):
        return int(value)
    try:
        number = exact(value, "")
    except InputError as error:
        raise type(error)(f"{name}({show(element)}){error}") from None
    return number.numerator if number.denominator == 1 else number


def check_zero(least: Reading) -> None:
    for name in ("mass", "size"):
        if getattr(least, name) != 0:
            raise InputError(
                f"{name} must start at 0, but {least.show(name)}; subtract that from every {name}"
            )


def check_monotone(smaller: Reading, larger: Reading) -> None:
    for name in ("mass", "size"):
        low, high = getattr(smaller, name), getattr(larger, name)
        if low > high:
            raise InputError(
                f"{name} is not monotone: {smaller.show(name)}, but {larger.show(name)}{_hint(low, high)}"
            )


def check_gains(one: Reading, other: Reading, meet: Reading, join: Reading) -> None:
    """Raise unless mass is supermodular and size submodular on two elements."""
    for name, kind, sign, more in (("mass", "supermodular", 1, "more"), ("size", "submodular", -1, "less")):
        apart = getattr(one, name) + getattr(other, name)
        together = getattr(meet, name) + getattr(join, name)
        if sign * apart > sign * together:
            raise InputError(
                f"{name} is not {kind}: {one.show(name)} and {other.show(name)} add up to {more} than "
                f"{meet.show(name)} and {join.show(name)}, at their meet and join{_hint(apart, together)}"
            )


def refuse_free_mass(free: Reading) -> NoReturn:
    raise InputError(
        f"the density is infinite: {free.show('mass')}, but {free.show('size')}; "
        "give a positive size to whatever has mass"
    )


def refuse_changing_values(reading: Reading) -> NoReturn:
    raise InputError(
        f"mass and size must always give the same value for the same set, but {reading.show('mass')} and "
        f"{reading.show('size')} contradict the values that they gave before"
    )


def _hint(one: Exact, other: Exact) -> str:
    if abs(Fraction(one - other)) > _ROUNDING * abs(Fraction(one)):
        return ""
    return ". So small a gap suggests rounding: add up fractions.Fraction values instead of floats"
