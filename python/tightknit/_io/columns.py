"""Which columns of a table are an edge's ends and its weight, going by their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from .._errors import InputError

# In order of preference, for a table that has several.
_END_WORDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("src", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
)
# These are just as likely to be labels, or to name other things, such as the start of a period.
_LOOSE_END_WORDS = (("u", "v"), ("i", "j"), ("head", "tail"), ("start", "end"), ("ego", "alter"))
_END_NOUNS = "node|vertex|id|name|label|user|gene|protein|interactor|actor|person|author|character"
_INDEX_NAMES = ("", "index", "unnamed0", "row", "rowid", "edge", "edgeid", "indexlevel0")


@dataclass(frozen=True)
class Columns:
    """Positions, from 0."""

    source: int
    target: int
    weight: int | None
    notes: tuple[str, ...] = ()


def plain(name: object) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def is_weight_name(name: object) -> bool:
    return str(name).strip().casefold() == "weight"


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns with names such as source and target, which leave no doubt."""
    stems = [re.sub(f"^(?:{_END_NOUNS})+|(?:{_END_NOUNS})+$", "", plain(name)) for name in names]
    for words in ([plain(name) for name in names], stems):
        for source, target in _END_WORDS:
            if source in words and target in words:
                return words.index(source), words.index(target)
    return None


def paired_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns with names such as node1 and node2, or gene_a and gene_b."""
    words = [plain(name) for name in names]
    positions = {word: position for position, word in reversed(list(enumerate(words)))}
    for position, word in enumerate(words):
        for first, second in ("12", "ab"):
            partner = positions.get(word[:-1] + second)
            if word.endswith(first) and partner is not None and re.search(_END_NOUNS, word):
                return position, partner
    return None


def loosely_named_ends(names: Sequence[object]) -> bool:
    """Whether the first two names are a pair such as u and v."""
    return tuple(plain(name) for name in names[:2]) in _LOOSE_END_WORDS


def choose_columns(
    names: Sequence[object], *, columns: object = None, weight: object = None, skip: int = 0
) -> Columns:
    """Apply the options `columns` and `weight` to a header.

    Either may give names or positions from 0; `columns` may give the weight as a third item. The
    first `skip` columns are known to be an index. Raises an `InputError` that has no path.
    """
    notes = []
    if columns is not None:
        chosen = [find_column(names, key, "columns") for key in _column_keys(columns)]
        source, target = chosen[:2]
        if len(chosen) == 3 and (weight is None or weight is True):
            return _checked(Columns(source, target, chosen[2]))
    elif ends := named_ends(names) or paired_ends(names):
        source, target = ends
    else:
        source, target = _first_two(names, weight, skip)
        if len(names) > 2 and any(names):
            notes.append(
                f"took the columns {names[source]!r} and {names[target]!r} as the ends of an edge; "
                "columns= chooses others"
            )
    others = [at for at in range(skip, len(names)) if at not in (source, target)]
    return _checked(Columns(source, target, _weight_column(names, others, weight), tuple(notes)))


def _column_keys(columns: object) -> list[object]:
    keys = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(keys, Sequence) or len(keys) not in (2, 3):
        raise InputError(
            f"columns={columns!r} should name the two ends of an edge, and perhaps its weight, "
            "by name or by position from 0"
        )
    return list(keys)


def _first_two(names: Sequence[object], weight: object, skip: int) -> tuple[int, int]:
    usable = [
        at
        for at in range(skip, len(names))
        if not is_weight_name(names[at]) and not (isinstance(weight, str) and names[at] == weight)
    ]
    if len(usable) < 2:
        raise InputError(
            f"an edge needs two columns for its ends, but there are only: {_listed(names)}; "
            "check delimiter= and columns="
        )
    while len(usable) > 2 and any(names) and plain(names[usable[0]]) in _INDEX_NAMES:
        del usable[0]
    return usable[0], usable[1]


def _weight_column(names: Sequence[object], others: list[int], weight: object) -> int | None:
    if weight is False:
        return None
    if weight is not None and weight is not True:
        return find_column(names, weight, "weight")
    named = [at for at in others if is_weight_name(names[at])]
    if len(named) > 1:
        raise InputError(f"the columns {named} are all called weight; choose one with weight=")
    if named or weight is None:
        return named[0] if named else None
    # The third column, not counting an index before the ends.
    if others[:1] == [0] and any(names) and plain(names[0]) in (*_INDEX_NAMES, "id"):
        del others[0]
    if not others:
        raise InputError("weight=True asks for a third column, but there is none")
    return others[0]


def find_column(names: Sequence[object], key: object, option: str) -> int:
    """The position of the column that `key` names, in any letter case, or numbers from 0."""
    if isinstance(key, str):
        for normal in (str, lambda name: str(name).strip().casefold()):
            matches = [at for at, name in enumerate(names) if normal(name) == normal(key)]
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise InputError(f"several columns are called {key!r}; give {option}= a position")
        if re.fullmatch(r"\s*[0-9]{1,9}\s*", key):
            key = int(key)
    if isinstance(key, Integral) and not isinstance(key, bool) and 0 <= int(key) < len(names):
        return int(key)
    if any(names):
        known = f"the columns are {_listed(names)}"
    else:
        known = f"there is no header, and positions run from 0 to {len(names) - 1}"
    raise InputError(f"{option}= asks for the column {key!r}, but {known}")


def _checked(chosen: Columns) -> Columns:
    if len({chosen.source, chosen.target, chosen.weight}) < 3:
        raise InputError("the two ends and the weight must be different columns; check columns=")
    return chosen


def _listed(names: Sequence[object]) -> str:
    return ", ".join([repr(name)[:60] for name in names[:30]] + ["..."] * (len(names) > 30))
