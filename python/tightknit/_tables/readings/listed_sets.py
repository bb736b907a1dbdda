"""A set a row, with its members listed in one cell: "tea,milk", "a|b" or "['x', 'y']"."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.labels import number_labels
from ..choice import column_keys, described, find_column, weight_column
from ..evidence import Claim, is_number
from ..labels import as_written
from ..names import named_set_columns
from ..options import Options
from ..plain_arrays import Sets, starts_of
from ..table import Table
from ..typed_columns import cell_text, values_of
from ..typed_table import loaded

DESCRIPTION = "lists of members in one column"
_BRACKETED = re.compile(r"(?s)(?:frozenset\(|c(?=\())?[\[{(](.*?)[\]})]\)?")
_QUOTED = re.compile(r"""'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)\"""")


def _split(cell: str, mark: str) -> list[str]:
    if bracketed := _BRACKETED.fullmatch(cell):
        cell = bracketed[1].strip()
        if cell[:1] in ("'", '"'):
            return [re.sub(r"""\\(['"\\])""", r"\1", "".join(match)) for match in _QUOTED.findall(cell)]
    return [member for part in cell.split(mark) if (member := part.strip())]


def _evidence(table: Table, at: int) -> tuple[int, str]:
    """How surely a column holds lists, from 0 to 2, and what sets their members apart."""
    cells = [cell for cell in table.cells(at) if cell]
    name = "".join(table.names[at : at + 1]) if table.has_apart_header else ""
    is_named = named_set_columns([name])[1] is not None and name.lower().endswith("s")
    marks = "|;, " if is_named else "|;,"
    cells += [name] * any(mark in name for mark in "|;,")
    mark = next((mark for mark in marks if 10 * sum(mark in cell for cell in cells) > len(cells)), ",")
    lists = [_split(cell, mark) for cell in cells]
    if cells and all(map(_BRACKETED.fullmatch, cells)):
        return 2, mark
    members, sizes = [member for each in lists for member in each], set(map(len, lists))
    if max(sizes, default=0) < 2 or (sizes <= {1, 2} and all(map(is_number, cells)) and not is_named):
        return 0, mark
    recurs = len(set(members)) < len(members)
    is_prose = sum(member.count(" ") for member in members) > 3 * len(members)
    is_varied = len(sizes) > 1 and 3 * sum(len(each) > 1 for each in lists) >= len(lists)
    return (2 if is_named and (recurs or is_varied) else int(recurs and is_varied and not is_prose)), mark


def _candidates(table: Table, options: Options) -> list[int]:
    if keys := column_keys(options.columns):
        return (
            [find_column(table, keys[:2][-1], "columns")] if len(keys) == 1 or table.has_apart_header else []
        )
    scores = [_evidence(table, at)[0] for at in range(len(table.names[:100]))]
    return [at for at, score in enumerate(scores) if score == max(1, *scores)]


def claim(table: Table, options: Options) -> Claim:
    """A long table repeats each set's name, and this does not."""
    keys = column_keys(options.columns)
    if len(keys) == 1:
        return Claim.STATED
    if not table.sample or max(map(len, table.sample)) > len(table.names) or options.format:
        return Claim.NONE
    try:
        found = _candidates(table, options)
        named = find_column(table, keys[0], "columns") if keys else named_set_columns(table.names)[0] or 0
    except InputError:  # The header may be another row.
        return Claim.NONE
    if not found or not _evidence(table, found[0])[0]:
        return Claim.NONE
    names, members = (
        table.cells(named),
        {part for cell in table.cells(found[0]) for part in _split(cell, ",")},
    )
    if len(table.names) == 1:
        return Claim.CLEAR if options.delimiter is None else Claim.NONE
    is_keyed = named not in found and len(set(names)) == len(names) and members.isdisjoint(names)
    is_sure = is_keyed or (
        table.has_apart_header and _evidence(table, found[0])[0] == 2 and table.names[found[0]].endswith("s")
    )
    return Claim.CLEAR if is_sure and table.is_regular | (len(table.names) == 2) else Claim.NONE


def read(table: Table, options: Options) -> Sets:
    if not table.names:
        raise InputError("there is no column that could list members")
    found = _candidates(table, options) or [len(table.names) - 1]
    if len(found) > 1:
        rivals = " or ".join(described(table, at) for at in found)
        raise InputError(f"the members may be listed in {rivals}; name the one with columns=")
    at, mark = found[0], _evidence(table, found[0])[1]
    first = _split("".join(table.names[at:][:1]), mark if mark != " " else ",")
    is_data = len(first) > 1 or any(
        first == [part] for cell in table.cells(at) for part in _split(cell, mark)
    )
    if options.header is None and is_data and not table.has_own_names:
        table.begin_at(0, has_header=False)
        table.names = [""] * max(map(len, table.sample))
    weight, whole = weight_column(table, options, [at]), loaded(table)
    rows = whole.scan({} if weight is None else {weight: options.weight_column(if_negative="")})
    cells = values_of(whole.column(at))
    is_typed = any(isinstance(cell, list | tuple | set | np.ndarray) for cell in cells[:100])
    lists = [_members(cell, mark) for cell in cells]
    labels, ids = number_labels([member for each in lists for member in each], "member {}".format)
    if not is_typed:
        labels, ids = as_written(labels, ids, table.notes)
    rows.labels, rows.ids, rows.offsets = [labels], [ids], starts_of(list(map(len, lists))).astype(np.int64)
    table.notes.append(f"read a set a row, from the members that {described(table, at)} lists")
    return rows.sets(table.notes)


def _members(cell: Any, mark: str) -> list[Any]:
    if isinstance(cell, list | tuple | set | np.ndarray):
        return cell.tolist() if isinstance(cell, np.ndarray) else list(cell)
    return _split(cell_text(cell), mark)
