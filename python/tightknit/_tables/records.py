"""Dictionaries of named attributes: as the rows of a table, and the weights among them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np

from .._base.errors import InputError
from .typed_table import TypedTable


def records_table(records: Sequence[Mapping[Any, Any]]) -> TypedTable:
    """A row for each dictionary, as the links of node-link JSON and a database's rows come."""
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    columns = [np.fromiter(map(methodcaller("get", key), records), object, len(records)) for key in keys]
    return TypedTable.of_columns(keys, columns)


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
