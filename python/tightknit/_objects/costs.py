"""The option `cost`, as one exact number a vertex."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base.display import counted
from .._base.errors import InputError, warn
from .._base.labels import Labels
from .._base.numbers import fractions, scale
from .._tables.fields import Label, Number
from .._tables.frame_table import frame_table
from .._tables.header import find_header
from .._tables.names import plain
from .._tables.options import Options
from .._tables.plain_arrays import Attribute
from .frames import is_frame, listed_values
from .rows import comes_from

_ABSENT = object()


def costs_for(
    labels: Labels,
    cost: Any,
    *,
    attribute: Attribute | None = None,
    is_ordered: bool = False,
    multiset: bool = False,
) -> tuple[_core.Numbers | None, list[str]]:
    """The costs in the order of `labels`, and notes. A vertex that `cost` leaves out costs 1.

    `attribute` looks a name up in the source, and `is_ordered` says that the user knows the order of
    `labels`, so that `cost` may be a plain sequence. Under `multiset` the labels are pairs (item, copy).
    """
    if cost is None or cost is False:
        return None, []
    if is_frame(cost):
        cost = _from_frame(cost)
    elif comes_from(cost, "polars", "pyarrow"):
        cost = listed_values(cost)
    elif comes_from(cost, "pandas") and cost.ndim == 1:
        cost = dict(zip(cost.index.tolist(), cost.to_numpy(), strict=True))
    values: Any
    notes = []
    if isinstance(cost, Mapping | str):
        if isinstance(cost, str):
            values = _from_attribute(cost, attribute, len(labels))
        else:
            find = _cost_of_copy if multiset else _cost_of
            values = [find(cost, label) for label in labels]
        if absent := sum(value is _ABSENT for value in values):
            notes.append(f"gave a cost of 1 to {counted(absent, 'vertex', 'vertices')} that cost= leaves out")
            values = [1 if value is _ABSENT else value for value in values]
        if absent and absent == len(labels) and cost:
            warn(
                f"no key of cost= is a vertex: the keys are like {next(iter(cost))!r}, and the vertices "
                f"like {labels[0]!r}; every vertex costs 1"
            )
    elif callable(cost):
        values = list(map(cost, labels))
    else:
        values = _from_sequence(cost, len(labels), is_ordered)
    place: Callable[[int], str] = lambda vertex: f"vertex {labels[vertex]!r}"  # noqa: E731
    return scale(values, "cost", place), notes


def _from_frame(frame: Any) -> dict[Any, Any]:
    """A row for each vertex, with its label first and its cost in the column of that name, or else second."""
    table = frame_table(frame)
    find_header(table, Options())
    first, names = table.index_columns, list(map(plain, table.names))
    if len(names) - first != 2 and "cost" not in names[first + 1 :]:
        raise InputError("a table of costs needs the vertices first, and one more column or one called cost")
    at = names.index("cost", first + 1) if "cost" in names[first + 1 :] else first + 1
    rows = table.scan({first: Label(), at: Number("cost")})
    if len(rows.labels[0]) < rows.count or rows.numbers[0] is None:
        raise InputError("a table of costs needs one row for each vertex, but repeats some")
    return dict(zip(rows.labels[0].take(rows.ids[0]), fractions(rows.numbers[0]), strict=True))


def _cost_of(cost: Mapping[Any, Any], label: Any) -> Any:
    try:
        return cost[label]  # Unlike `get`, this honours the default of a defaultdict.
    except KeyError:
        return _ABSENT


def _cost_of_copy(cost: Mapping[Any, Any], label: tuple[Any, int]) -> Any:
    """The copy's own entry, or else its item's: one number for every copy, or a list with one for each."""
    item, copy = label
    if label in cost or item not in cost:
        return _cost_of(cost, label)
    entry = cost[item]
    if not isinstance(entry, list | tuple | np.ndarray):
        return entry
    if copy > len(entry):
        raise InputError(
            f"cost= lists {counted(len(entry), 'cost')} for {item!r}, but a set has a copy {copy}"
        )
    return entry[copy - 1]


def _from_attribute(name: str, attribute: Attribute | None, count: int) -> Sequence[Any]:
    if attribute is None:
        raise InputError(
            f"cost={name!r} names an attribute, but these vertices have none; pass a mapping from vertices "
            "to costs"
        )
    found = attribute(name)
    if count and (found is None or all(value is None for value in found)):
        raise InputError(f"cost={name!r} names an attribute that no vertex has")
    return [_ABSENT if value is None else value for value in found or ()]


def _from_sequence(cost: Any, count: int, is_ordered: bool) -> Any:
    if not is_ordered or not isinstance(cost, Iterable) or getattr(cost, "ndim", 1) != 1:
        raise InputError(
            f"cost must map vertices to numbers or name an attribute, not be {reprlib.repr(cost)}; a plain "
            "sequence of costs needs vertices= to give their order"
        )
    values = cost if isinstance(cost, np.ndarray) else list(cost)
    if len(values) != count:
        raise InputError(
            f"cost= has {counted(len(values), 'number')} for {counted(count, 'vertex', 'vertices')}"
        )
    return values
