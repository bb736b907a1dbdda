"""What every kind of object is brought to, and the handling of `weight` that they share."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from numbers import Integral

from .._base.errors import InputError


def comes_from(value: object, *libraries: str) -> bool:
    """Whether one of the libraries defines the value's class, or a class that it extends."""
    return any(str(kind.__module__).partition(".")[0] in libraries for kind in type(value).__mro__)


def type_name(value: object) -> str:
    """With its package, since several libraries call a class Graph."""
    package = str(type(value).__module__).partition(".")[0]
    return (
        type(value).__name__
        if package in ("builtins", "__main__", "tightknit")
        else f"{package}.{type(value).__name__}"
    )


def is_listed(weight: object) -> bool:
    """Whether the option `weight` gives the weights themselves, rather than saying where they are."""
    if weight is None or isinstance(weight, str | Integral):
        return False
    if not isinstance(weight, Iterable) or getattr(weight, "ndim", 1) != 1:
        raise InputError(
            "weight must be True, False, the name of a column or attribute, or a sequence of numbers, "
            f"not {reprlib.repr(weight)}"
        )
    return True
