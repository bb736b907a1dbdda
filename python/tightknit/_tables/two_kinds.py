"""Whether the two ends are different kinds of thing, each with ids of its own, as users and movies are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.display import quoted
from .._base.labels import Ids
from .evidence import Profile
from .names import ID_WORDS, PEOPLE, ROLE_WORDS, THINGS, id_space, suggested_ends, words
from .options import Options
from .table import Table

_ANY_KIND = ROLE_WORDS - {"u", "i"} | {"node", "vertex", "nbr", "counterparty", "v", "x", "s"}
_KINDS = PEOPLE | THINGS


def has_two_id_spaces(table: Table, chosen: Sequence[Any]) -> bool:
    """Whether a graph database's header says so, of ids that could be confused."""
    first, second = (id_space(table.names[at]) for at in chosen[:2])
    return bool(first and second) and first != second and _may_clash(table, chosen)


def _may_clash(table: Table, chosen: Sequence[Any]) -> bool:
    first, second = (Profile(table, at) for at in chosen[:2])
    return first.kind == second.kind == "integer" or first.overlap(second) > 0


def doubt_two_kinds(table: Table, options: Options, chosen: Sequence[Any], ends: Ids | None) -> None:
    """User 7 and movie 7 are not one vertex. `ends` is None if only the sample is at hand."""
    names = [table.names[at] for at in chosen[:2]]
    if options.format == "edgelist" or not (certainty := _certainty(names)):
        return
    if ends is None:
        is_merged = certainty == 3 and _may_clash(table, chosen)
    else:
        sources, targets = ends[0::2], ends[1::2]
        # Within one kind, loops are rare and both columns reach about as high.
        low, high = sorted([int(sources.max(initial=0)), int(targets.max(initial=0))])
        if certainty == 1:
            is_odd = 3 * low < 2 * high and bool((sources == targets).any())
        else:
            is_odd = 2 * low + 2 <= high or bool((sources == targets).any())
        is_suspect = certainty == 3 or (is_odd and Profile(table, chosen[0]).kind == "integer")
        is_merged = is_suspect and bool(np.bincount(sources, minlength=high + 1)[targets].any())
    if is_merged:
        silence = 'format="edgelist"' if table.is_file else "calling the columns source and target"
        table.doubt(
            f"an id that is under both {quoted(names[0])} and {quoted(names[1])} is read as one vertex; "
            f"bipartite=True keeps the two apart, and {silence} silences this"
        )


def _certainty(names: list[str]) -> int:
    """How surely the names are of different kinds, from 0 to 3."""
    if all(spaces := list(map(id_space, names))):
        return 3 * (spaces[0] != spaces[1])
    first, second = ({_noun(word) for word in words(name) if word not in ID_WORDS} for name in names)
    if not first or not second or first & second or any(suggested_ends(names)):
        return 0
    nouns = first | second
    if first & _KINDS and second & _KINDS:
        return 3 * bool(nouns & THINGS)
    are_ids = all(name.lower().endswith("id") for name in names)
    if nouns & _ANY_KIND or (min(map(len, nouns)) < 3 and not are_ids):
        return int(bool(nouns & THINGS))
    return 2 if are_ids or nouns & _KINDS else 1


def _noun(word: str) -> str:
    stems = (word, word.removesuffix("id"), word.removesuffix("s"))
    return next((stem for stem in stems if stem in _KINDS | _ANY_KIND), stems[1])
