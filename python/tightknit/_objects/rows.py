"""What every kind of object is brought to, and the handling of `weight` that they share."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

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


def weight_name(names: Collection[Any], weight: object, owners: str) -> Any:
    """The attribute, among `names`, that the option `weight` stands for, or None for no weights."""
    if weight is False:
        return None
    if weight is not None and weight is not True and weight in names:
        return weight
    wanted = "weight" if weight is None or weight is True else str(weight).casefold()
    found = sorted(name for name in names if isinstance(name, str) and name.casefold() == wanted)
    if len(found) > 1:
        raise InputError(f"the {owners} have the attributes {found}; choose one with weight=")
    if not found and weight is not None:
        known = ", ".join(sorted(map(repr, names))[:30]) or "none"
        raise InputError(f"weight={weight!r} needs the attribute {wanted!r}, but the {owners} have: {known}")
    return found[0] if found else None


def weights_in(
    records: Sequence[Mapping[Any, Any]], weight: object, owners: str, notes: list[str]
) -> list[Any] | None:
    """The weights in dictionaries of attributes, one an edge or a set."""
    if weight is False or not records:
        return None
    names = set().union(*records)
    name = weight_name(names, weight, owners)
    if name is None:
        note_unused(names, owners, notes)
        return None
    return [record.get(name) for record in records]


def note_unused(names: Collection[Any], owners: str, notes: list[str]) -> None:
    if names:
        listed = ", ".join(sorted(map(repr, names))[:8])
        notes.append(f"took no weights from the attributes of the {owners} ({listed}); weight= names one")
