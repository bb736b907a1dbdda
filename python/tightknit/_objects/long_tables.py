"""Sets from a long table, in a file or a data frame, with a row for each member of each set."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .._tables.plain_arrays import Sets, starts_of

if TYPE_CHECKING:
    from .._files.columns import Columns

_SET_WORDS = "set hyperedge edge group basket transaction order invoice paper document doc event net pathway"
_MEMBER_WORDS = "member node vertex element item product author tag gene"
_SUFFIXES = ("", "s", "id", "name", "no", "number")


def named_set_columns(names: Sequence[object]) -> tuple[int | None, int | None]:
    """The columns with names such as set and member, or order_id and product_id."""
    from .._files.columns import plain

    words = [plain(name) for name in names]

    def find(stems: str) -> int | None:
        wanted = (stem + suffix for stem in stems.split() for suffix in _SUFFIXES)
        return next((words.index(word) for word in wanted if word in words), None)

    return find(_SET_WORDS), find(_MEMBER_WORDS)


def choose_set_columns(names: Sequence[object], *, columns: Any, weight: Any) -> Columns:
    """As for edges, with the set as `source` and the member as `target`."""
    from .._files.columns import choose_columns

    if len(names) < 2:
        raise InputError(
            "a table of sets needs two columns, the set and the member; for a column of lists, pass that "
            "column alone"
        )
    if columns is not None:
        return choose_columns(names, columns=columns, weight=weight)
    named = named_set_columns(names)
    if None not in named:
        return choose_columns(names, columns=named, weight=weight)
    guess = choose_columns(names, weight=weight)
    pair = [guess.source, guess.target]
    if named[0] == pair[1] or named[1] == pair[0]:
        pair.reverse()
    first, second = (repr(names[at]) if names[at] else f"column {at}" for at in pair)
    note = f"took {first} as the set and {second} as the member; columns= chooses others"
    return replace(guess, source=pair[0], target=pair[1], notes=(note,))


def group_rows(
    sets: tuple[Labels, Ids],
    members: tuple[Labels, Ids],
    weights: _core.Numbers | None,
    place: Callable[[int], str],
    notes: Iterable[str],
) -> Sets:
    """The sets in order of first appearance. `weights` has one a row, and a set's rows must agree."""
    (names, set_ids), (labels, member_ids) = sets, members
    first_rows = np.full(len(names), len(set_ids), np.int64)
    np.minimum.at(first_rows, set_ids, np.arange(len(set_ids)))
    order = np.argsort(first_rows)
    if weights is not None:
        numerators = weights.numerators()
        values = np.array(numerators, object) if isinstance(numerators, list) else numerators
        if (differs := values != values[first_rows[set_ids]]).any():
            row = int(differs.argmax())
            raise InputError(
                f"{place(row)} gives the set {names[int(set_ids[row])]!r} another weight than "
                f"{place(int(first_rows[set_ids[row]]))} does; a set has one weight, and weight=False "
                "ignores the column"
            )
        weights = weights.take(first_rows[order].astype(np.uint32))
    starts = starts_of(np.bincount(set_ids, minlength=len(names))[order])
    grouped = member_ids[np.argsort(first_rows[set_ids], kind="stable")]
    return Sets(labels, starts, grouped, weights, list(notes), names=names.take(order))
