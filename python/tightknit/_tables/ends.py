"""Which two columns hold the ends of an edge: every pair competes, on names, types and shared labels."""

from __future__ import annotations

from itertools import combinations

from .._base.errors import InputError
from .choice import as_option, described, listed
from .evidence import Profile
from .names import (
    AMOUNT_WORDS,
    ID_WORDS,
    is_column_word,
    named_ends,
    numbered_run,
    plain,
    suggested_ends,
    words,
)
from .table import Table

_MOST_RIVALS = 30
_MUCH_OVERLAP = 0.25
# What each fault costs a pair, and how a message puts it.
_FAULTS = {
    "time": (3, "holds times"),
    "fraction": (3, "holds fractions"),
    "flag": (3, "holds only yes and no"),
    "gaps": (3, "is often empty"),
    "rises": (3, "rises like a time"),
    "serial": (2, "only counts the rows"),
    "amount": (2, "holds amounts"),
    "named time": (2, "holds times"),
    "record": (2, "names the rows"),
    "category": (2, "holds categories"),
    "prose": (1, "holds free text"),
    "few": (1, "holds few different labels"),
}
# A column with one of these is no end, whatever else the table holds.
_PLAIN_FAULTS = ("time", "fraction", "flag", "amount", "named time", "record")
_Pair = tuple[Profile, Profile]


def choose_ends(table: Table, usable: list[int], may_move: bool = True) -> tuple[int, int]:
    """The source and the target among `usable`. Unless `may_move`, only a name can outvote the first two."""
    if len(usable) < 2:
        raise InputError(
            f"an edge needs two columns for its ends, but there are only: {listed(table.names)}; "
            "check delimiter= and columns="
        )
    ends = _by_names(table, usable)
    if ends is not None and (named_ends(table.names) or ends == (0, 1)):
        return ends
    source, target = ends or _by_cells(table, usable, may_move)
    if len(table.names) - table.offset > 2 and any(table.names):
        table.notes.append(
            f"took the columns {table.names[source]!r} and {table.names[target]!r} as the ends of an edge; "
            "columns= chooses others"
        )
    return source, target


def _by_names(table: Table, usable: list[int]) -> tuple[int, int] | None:
    """Names decide, but where the cells belie them: `from` and `to` may be dates."""
    for first, second in suggested_ends([table.names[at] for at in usable]):
        ends = usable[first], usable[second]
        faults = {Profile(table, at).fault for at in ends} if len(usable) > 3 else {None}
        if not (faults <= {"time", "fraction", "flag"} or ("gaps" in faults and not named_ends(table.names))):
            return ends
    return None


def _by_cells(table: Table, usable: list[int], may_move: bool) -> tuple[int, int]:
    columns = [Profile(table, at) for at in usable[:_MOST_RIVALS]]
    first = columns[0], columns[1]
    _reconsider(table, columns)
    best = max(combinations(columns, 2), key=lambda pair: _score(table, pair))
    faults = [column.fault for column in first if column.fault]
    is_rival = best != first and not any(column.fault for column in best)
    shares = _shares(best)
    if is_rival and faults and may_move and (shares or set(faults) - {"few", "category", "serial", "prose"}):
        is_sole = sum(not column.fault for column in columns) == 2
        is_plain = set(faults) <= {*_PLAIN_FAULTS, *["category", "prose"] * shares}
        if not (table.header and is_plain and (shares or is_sole)):
            table.doubt(
                f"took {_both(table, best)} as the ends, and not {_both(table, first)}, of which "
                f"{_reason(first)}; {_option(table, best)} silences this, and "
                f"{_option(table, first)} takes those"
            )
        return best[0].position, best[1].position
    if [plain(name) for name in table.names[:2]] == ["id", "label"] and not first[0].overlap(first[1]):
        table.doubt("this looks like a table of vertices and not of edges; columns= names the two ends")
    elif reason := _objection(table, columns, best if is_rival else None):
        rival = (
            f"{_option(table, best)} takes the likeliest others" if best != first else "columns= takes others"
        )
        table.doubt(
            f"took {_both(table, first)} as the ends, but {reason}; {rival}, and "
            f"{_option(table, first)} silences this"
        )
    return first[0].position, first[1].position


def _reconsider(table: Table, columns: list[Profile]) -> None:
    """Revise the faults of the first two columns in the light of the others."""
    first, second, *others = columns
    overlap = first.overlap(second)
    is_alike = first.kind == second.kind
    for column in (first, second):
        is_excused = column.fault in ("amount", "named time", "record", "category", "few", "prose") and (
            overlap > 0 if column.kind != "integer" else overlap >= _MUCH_OVERLAP or not others
        )
        # Labels may be written as 1.1 and 1.2, and then they recur.
        recurs = overlap >= _MUCH_OVERLAP or (not others and len(first.distinct) < max(10, len(first.values)))
        if is_excused or (column.fault == "fraction" and is_alike and recurs):
            column.fault = None
    if others and first.fault in (None, "few"):
        beyond = second.overlap(others[0])
        is_outshared = first.rises and _shares((second, others[0])) and 3 * overlap < beyond
        if (
            first.is_epoch and not second.is_epoch and not others[0].is_epoch and not overlap
        ) or is_outshared:
            first.fault = "rises"
    for column in others:
        column.fault = column.fault or ("time" if column.is_epoch and not second.is_epoch else None)
    for pair in combinations(columns[1:] if first.fault else (), 2):
        for column in pair if _shares(pair) else ():
            column.fault = None if column.fault in ("few", "serial") else column.fault


def _shares(pair: _Pair) -> bool:
    return pair[0].overlap(pair[1]) >= _MUCH_OVERLAP and len(pair[0].distinct | pair[1].distinct) > 2


def _score(table: Table, pair: _Pair) -> float:
    first, second = pair
    faults = sum(_FAULTS[column.fault][0] for column in pair if column.fault)
    names = sum(map(_names_a_thing, pair)) / 2 + len(numbered_run([first.name, second.name])) / 2
    distance = (first.position + second.position) / 10
    return 2 * _shares(pair) + (first.kind == second.kind) / 2 + names - 2 * faults - distance


def _names_a_thing(column: Profile) -> bool:
    said = words(column.name)
    return AMOUNT_WORDS.isdisjoint(said) and any(word in ID_WORDS or is_column_word(word) for word in said)


def _objection(table: Table, columns: list[Profile], rival: _Pair | None) -> str | None:
    """Why the first two columns, which were taken, may not be the ends."""
    first, second, *others = columns
    faults = {first.fault, second.fault}
    if faults & {"time", "fraction", "flag", "rises"} or (
        others and faults & {"serial", "amount", "named time"}
    ):
        return _reason((first, second))
    if not others or first.overlap(second):
        return None
    if (table.header and first.has_few and second.has_few) or (rival and faults & {"category", "record"}):
        return _reason((first, second))
    # Small numbers coincide by chance.
    for one, other in combinations([column for column in columns if column.kind == "text"], 2):
        if len(shared := one.distinct & other.distinct) > 1 and 10 * len(shared) >= len(one.distinct):
            at = one.position - table.offset, other.position - table.offset
            return f"they share no label, and those at {at[0]} and {at[1]} do"
    is_named = all(map(_names_a_thing, (first, second))) or numbered_run([first.name, second.name])
    equals = [each for each in others if each.kind == "text" and not each.fault and each.name]
    is_mixed = first.kind != second.kind or len(equals) > 1
    if equals and not is_named and (is_mixed or (table.has_all_rows and _names_a_thing(equals[0]))):
        return f"they share no label, and {described(table, equals[0].position)} would do as well"
    return None


def _reason(pair: _Pair) -> str:
    if all(column.has_few for column in pair):
        return f"the two hold only {len(pair[0].distinct | pair[1].distinct)} different labels"
    return " and ".join(
        f"the {which} {_FAULTS[column.fault][1]}"
        for which, column in zip(("first", "second"), pair, strict=True)
        if column.fault
    )


def _both(table: Table, pair: _Pair) -> str:
    return " and ".join(described(table, column.position) for column in pair)


def _option(table: Table, pair: _Pair) -> str:
    return as_option(table, pair[0].position, pair[1].position)
