"""The options `columns` and `weight`, as positions in a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

from .._base.display import quoted
from .._base.errors import InputError
from .evidence import Profile, decimal_mark
from .fields import Number
from .names import is_index_name, is_weight_name, plain
from .options import Options
from .table import Table

# What pandas, R, polars and spreadsheets call a column that was given no name.
_NO_NAME = re.compile(r"(v|x|var|column|col|f|c|field|unnamed)?\d{1,2}|")
_LIKE_WEIGHT = re.compile(r"w|wt|wgt|.*weight.*|gewicht|poids|peso|вес|权重|重み")


class Columns(NamedTuple):
    """Positions, from 0. For sets, the source is the set and the target its member."""

    source: int
    target: int
    weight: int | None


def column_keys(columns: Any) -> list[Any]:
    if isinstance(columns, str):
        return list(columns.split(","))
    return list(columns) if hasattr(columns, "__iter__") else [] if columns is None else [columns]


def names_asked_for(options: Options) -> set[str]:
    keys = [*column_keys(options.columns), options.weight]
    return {plain(key) for key in keys if isinstance(key, str) and not key.strip().isdigit()}


def find_column(table: Table, key: Any, option: str) -> int:
    """The position of the column that `key` names, in any letter case, or numbers from 0."""
    names = table.names
    if isinstance(key, str):
        for normal in (
            str,
            lambda name: name.strip().casefold(),
            lambda name: name.lstrip("#% "),
            lambda name: name.partition(":")[0],
        ):
            matches = [at for at, name in enumerate(names) if normal(name) == normal(key)]
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise InputError(f"several columns are called {key!r}; give {option}= a position")
        if re.fullmatch(r"\s*[0-9]{1,9}\s*", key):
            key = int(key)
    elif not isinstance(key, bool) and key in table.keys:  # In pandas, 2 may be a name.
        return list(table.keys).index(key)
    if isinstance(key, Integral) and not isinstance(key, bool) and 0 <= int(key) < len(names) - table.offset:
        return int(key) + table.offset
    if any(names):
        known = f"the columns are {listed(names)}"
    else:
        known = f"there is no header, and positions run from 0 to {len(names) - 1}"
    raise InputError(f"{option}= asks for the column {key!r}, but {known}")


def given_columns(table: Table, options: Options, what: str) -> Columns:
    """Two columns of labels and the weights, which `columns` may give as a third item."""
    keys = column_keys(options.columns)
    if len(keys) not in (2, 3):
        raise InputError(
            f"columns={options.columns!r} should name {what}, and perhaps a weight, by name or by position "
            "from 0"
        )
    first, second, *third = (find_column(table, key, "columns") for key in keys)
    is_given = third and (options.weight is None or options.weight is True)
    weight = third[0] if is_given else weight_column(table, options, (first, second))
    if len({first, second, weight}) < 3:
        raise InputError(f"{what} and the weight must be different columns; check columns=")
    return Columns(first, second, weight)


def label_columns(table: Table, options: Options) -> list[int]:
    """The columns that may hold labels: all but the weights and an index."""
    is_chosen = options.weight is not None and not isinstance(options.weight, bool)
    taken = find_column(table, options.weight, "weight") if is_chosen else None
    names = table.names
    usable = [
        at for at in range(table.index_columns, len(names)) if at != taken and not is_weight_name(names[at])
    ]
    while len(usable) > 2 and any(names) and is_index_name(names[usable[0]]):
        del usable[0]
    return usable


def weight_column(table: Table, options: Options, taken: Sequence[int], first: int = 0) -> int | None:
    """Where the weights are. `weight=True` takes the first column from `first` on that is not `taken`."""
    weight, names = options.weight, table.names
    if weight is False:
        return None
    if weight is not None and weight is not True:
        return find_column(table, weight, "weight")
    others = [at for at in range(table.index_columns, len(names)) if at not in taken]
    named = [at for at in others if is_weight_name(names[at])]
    if len(named) > 1:
        raise InputError(f"the columns {named} are all called weight; choose one with weight=")
    if named or (weight is None and not options.allows_negative):
        return named[0] if named else None
    if others[:1] == [0] and any(names) and is_index_name(plain(names[0]).removesuffix("id")):
        del others[0]
    if weight is None:
        return _only_numbers(table, [at for at in others if at >= max(first, table.offset)])
    if not (others := [at for at in others if at >= max(first, table.offset)]):
        raise InputError("weight=True asks for a third column, but there is none")
    return others[0]


def numbers_in(table: Table, position: int, rule: Number) -> Number:
    """The rule for a column, with the decimal mark that its cells show."""
    if rule.decimal is None and (mark := decimal_mark(table.cells(position))):
        other = "comma" if mark == "." else "point"
        table.notes.append(f"read the {other} in a {rule.what} as setting thousands apart")
        return rule._replace(decimal=mark)
    return rule


def _only_numbers(table: Table, others: list[int]) -> int | None:
    """`min_weight` needs weights, so a sole column of numbers will do."""
    columns = [Profile(table, at) for at in others[:100]]
    numeric = [
        c for c in columns if c.kind in ("integer", "fraction") and c.fault != "named time" and not c.is_epoch
    ]
    if len(numeric) > 1:
        found = " or ".join(described(table, column.position) for column in numeric[:20])
        raise InputError(f"min_weight= needs weights, which may be in {found}; choose with weight=")
    for column in numeric:
        table.notes.append(f"took {described(table, column.position)} as the weights, for min_weight=")
    return numeric[0].position if numeric else None


def remark_on_unused(table: Table, options: Options, taken: Sequence[int], width: int) -> None:
    """For a table that was read without weights, and has a row of `width` fields."""
    names = table.names + [""] * (width - len(table.names))
    unused = [
        name
        for at, name in enumerate(names[:100])
        if at not in taken and (at >= max(1, table.offset) or name)
    ]
    is_open = options.columns is None
    if options.weight is False:
        if is_open and "" in unused:
            table.notes.append("read two columns, and ignored the rest")
    elif like_weight := [name for name in unused if _LIKE_WEIGHT.fullmatch(plain(name))]:
        table.doubt(
            f"ignored the column {quoted(like_weight[0])}, since only one called weight holds weights; "
            f'weight="{like_weight[0][:60]}" reads it, and weight=False silences this'
        )
    elif is_open and any(_NO_NAME.fullmatch(plain(name)) for name in names[max(taken) + 1 :][:1]):
        table.doubt(
            "ignored the unnamed third column, which may be a time stamp; "
            "weight=True reads it as weights, and weight=False silences this"
        )
    elif named := [quoted(name) for name in unused if name][:20]:
        table.notes.append(f"no column is called weight; weight= can name one of {', '.join(named)}")


def described(table: Table, position: int) -> str:
    return quoted(table.names[position]) if table.names[position] else f"column {position - table.offset}"


def as_option(table: Table, *positions: int) -> str:
    """The `columns=` that takes these."""
    names = [table.names[at] for at in positions]
    if not all(
        re.fullmatch(r"[^\W\d][\w .-]{0,59}", name) and table.names.count(name) == 1 for name in names
    ):
        names = [str(at - table.offset) for at in positions]
    return f'columns="{",".join(names)}"'


def listed(names: Sequence[str]) -> str:
    return ", ".join([quoted(name) for name in names[:30]] + ["..."] * (len(names) > 30))
