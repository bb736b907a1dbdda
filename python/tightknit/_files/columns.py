"""Which columns of a table are an edge's ends and its weight, going by their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from .._base.errors import InputError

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
    ("quelle", "ziel"),
    ("source", "cible"),
    ("origen", "destino"),
    ("origem", "destino"),
    ("источник", "цель"),
    ("起点", "终点"),
    ("始点", "終点"),
)
# These are just as likely to be labels, so they make no row a header on their own.
_LOOSE_END_WORDS = (
    ("u", "v"),
    ("i", "j"),
    ("head", "tail"),
    ("ego", "alter"),
    ("parent", "child"),
    ("subject", "object"),
    ("bait", "prey"),
)
_END_NOUNS = "node|vertex|id|name|label|user|gene|protein|interactor|actor|person|author|character|item"
_TIME_WORDS = {"date", "time", "year", "day", "ts", "timestamp", "datetime", "period", "valid", "at"}
_LONGEST_NAME = 100
_INDEX_NAME = re.compile(r"|index|unnamed\d+|(index)?level0|row(id|name|names)?|(edge|link|interaction)(id)?")
_DRESSED_SOURCE = re.compile(
    f"((?:{_END_NOUNS})*)({'|'.join(source for source, _ in _END_WORDS)})((?:{_END_NOUNS})*)"
)


@dataclass(frozen=True)
class Columns:
    """Positions, from 0."""

    source: int
    target: int
    weight: int | None
    notes: tuple[str, ...] = ()
    # Whether the ends were taken by position, for want of names or options.
    is_guess: bool = False


def plain(name: object) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name)[:_LONGEST_NAME]).casefold()


def is_weight_name(name: object) -> bool:
    return str(name).strip().casefold() == "weight"


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns with names such as source and target, or FromNodeId and ToNodeId, which leave no doubt."""
    words = [plain(name) for name in names]
    if ends := _first_pair(words, _END_WORDS):
        return ends
    matches = [(at, match) for at, word in enumerate(words) if (match := _DRESSED_SOURCE.fullmatch(word))]
    for source, target in _END_WORDS:
        for position, match in matches:
            if match[2] == source and (partner := match[1] + target + match[3]) in words:
                return position, words.index(partner)
    return None


def _first_pair(words: list[str], pairs: Sequence[tuple[str, str]]) -> tuple[int, int] | None:
    present = set(words)
    return next(((words.index(u), words.index(v)) for u, v in pairs if u in present and v in present), None)


def qualified_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns with names such as from_address and to_address, but not from_date and to_date."""
    parts = [re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", str(name)[:_LONGEST_NAME]) for name in names]
    phrases = [tuple(part.lower() for part in name) for name in parts]
    positions = {phrase: at for at, phrase in reversed(list(enumerate(phrases)))}
    for source, target in (*_END_WORDS, ("start", "end")):
        for position, phrase in enumerate(phrases):
            if source in phrase and len(phrase) > 1 and _TIME_WORDS.isdisjoint(phrase):
                partner = positions.get(tuple(target if part == source else part for part in phrase))
                if partner is not None:
                    return position, partner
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
    return tuple(plain(name) for name in names[:2]) in (*_LOOSE_END_WORDS, ("start", "end"))


def choose_columns(
    names: Sequence[object], *, columns: object = None, weight: object = None, skip: int = 0
) -> Columns:
    """Apply the options `columns` and `weight` to a header.

    Either may give names or positions from 0; `columns` may give the weight as a third item. The
    first `skip` columns are known to be an index. Raises an `InputError` that has no path.
    """
    notes, is_guess = [], False
    if columns is not None:
        chosen = [find_column(names, key, "columns") for key in _column_keys(columns)]
        source, target = chosen[:2]
        if len(chosen) == 3 and (weight is None or weight is True):
            return _checked(Columns(source, target, chosen[2]))
    elif ends := named_ends(names):
        source, target = ends
    else:
        ends = paired_ends(names) or _first_pair(list(map(plain, names)), _LOOSE_END_WORDS)
        ends = ends or qualified_ends(names)
        source, target = ends or _first_two(names, weight, skip)
        is_guess = ends is None
        if len(names) > 2 and any(names) and ends != (0, 1):
            notes.append(
                f"took the columns {names[source]!r} and {names[target]!r} as the ends of an edge; "
                "columns= chooses others"
            )
    others = [at for at in range(skip, len(names)) if at not in (source, target)]
    return _checked(Columns(source, target, _weight_column(names, others, weight), tuple(notes), is_guess))


def _column_keys(columns: object) -> list[object]:
    keys = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(keys, Sequence) or len(keys) not in (2, 3):
        raise InputError(
            f"columns={columns!r} should name the two ends of an edge, and perhaps its weight, "
            "by name or by position from 0"
        )
    return list(keys)


def _first_two(names: Sequence[object], weight: object, skip: int) -> tuple[int, int]:
    is_chosen = weight is not None and not isinstance(weight, bool)
    taken = find_column(names, weight, "weight") if is_chosen else None
    usable = [at for at in range(skip, len(names)) if at != taken and not is_weight_name(names[at])]
    if len(usable) < 2:
        raise InputError(
            f"an edge needs two columns for its ends, but there are only: {_listed(names)}; "
            "check delimiter= and columns="
        )
    while len(usable) > 2 and any(names) and _INDEX_NAME.fullmatch(plain(names[usable[0]])):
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
    if others[:1] == [0] and any(names) and _INDEX_NAME.fullmatch(plain(names[0]).removesuffix("id")):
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
