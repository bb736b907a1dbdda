"""What the names of columns say: which are the ends of an edge, a set and its member, a time or an amount."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache


def _set(text: str) -> set[str]:
    return set(text.split())


def _pairs(text: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split(">")) for pair in text.split()]


# In order of preference, for a table that has several.
_END_WORDS = _pairs(
    "source>target from>to src>dst src>dest src>tgt src>trg src>target source>destination source>dest "
    "source>sink origin>destination origin>dest sender>receiver sender>recipient quelle>ziel source>cible "
    "origen>destino origem>destino источник>цель 起点>终点 始点>終点"
)
# These are just as likely to be labels, so they make no row a header on their own.
_LOOSE_END_WORDS = _pairs("u>v i>j head>tail ego>alter parent>child subject>object bait>prey")
_ROLES = _pairs(
    "orig>dest payer>payee caller>callee buyer>seller follower>followee follower>followed citing>cited "
    "winner>loser home>away exporter>importer predator>prey lender>borrower debtor>creditor donor>recipient "
    "regulator>target tf>target ligand>receptor pre>post reporter>partner von>nach employee>manager"
)
_SENDERS = _set("sender payer caller follower citing winner exporter predator lender donor regulator origin")
_END_NOUNS = (
    "node|vertex|id|name|label|user|gene|protein|interactor|actor|person|author|character|item|partner"
)
_DRESSED_SOURCE = re.compile(
    f"((?:{_END_NOUNS})*)({'|'.join(source for source, _ in _END_WORDS)})((?:{_END_NOUNS})*)"
)
_ID_SPACE = re.compile(r"(?i)[^:]*:(START|END)_ID(?:\((.*)\))?")
_LONGEST_NAME = 100

TIME_WORDS = _set(
    "date time year month week day hour ts t timestamp datetime period valid at step when since created "
    "datum zeit fecha"
)
AMOUNT_WORDS = _set(
    "amount price cost total sum count quantity qty score rating value balance fee duration distance "
    "length size minutes seconds age goals points mean pvalue lat lon latitude longitude"
)
CATEGORY_WORDS = _set("type kind category class status currency channel method mode sex gender relation")
PEOPLE = _set(
    "user customer reviewer author actor person member student account client shopper buyer patient player "
    "employee voter visitor viewer listener reader card cardholder developer investor director"
)
THINGS = _set(
    "item movie film product book song track artist business paper group course event merchant store shop "
    "venue hotel restaurant place location tag topic game app video page article post repo project company "
    "team club drug disease gene recipe ingredient anime question job skill device doctor order"
)
ROLE_WORDS = {word for pair in (*_END_WORDS, *_LOOSE_END_WORDS, *_ROLES) for word in pair} | _set(
    "friend follower contact neighbor neighbour other partner peer boss supervisor mentor reply ref "
    "reference referrer related similar next previous start end left right first second a b 1 2"
)
ID_WORDS = {"id", "ids", "no", "nr", "number", "code", "key", "idx", "name"}
_COLUMN_WORDS = re.compile(
    "(node|vertex|id|name|label|protein|character|word|term|city|country|plant|pollinator|host|parasite|teacher|"
    + "|".join(word for word in sorted(PEOPLE | THINGS | ROLE_WORDS) if len(word) > 1)
    + "){1,4}"
)
_INDEX_NAME = re.compile(r"|index|unnamed\d+|(index)?level0|row(id|name|names)?|(edge|link|interaction)(id)?")
_SET_WORDS = (
    "set hyperedge edge group basket transaction order invoice paper document doc event net pathway tid "
    "receipt bill session cart playlist recipe complex geneset"
)
_MEMBER_WORDS = "member node vertex element item product author tag gene ingredient sku"
_SUFFIXES = ("", "s", "id", "name", "no", "number", "symbol", "description")


def plain(name: object) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name)[:_LONGEST_NAME]).casefold()


@lru_cache(1024)
def words(name: str) -> tuple[str, ...]:
    return tuple(map(str.lower, re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name[:_LONGEST_NAME])))


def is_weight_name(name: str) -> bool:
    """Graph databases write a type after the name."""
    return re.fullmatch(r"(?i)\s*weight(:(int|long|float|double|short|byte))?\s*", name) is not None


def is_index_name(name: str) -> bool:
    return _INDEX_NAME.fullmatch(plain(name)) is not None


def is_column_word(name: str) -> bool:
    return _COLUMN_WORDS.fullmatch(plain(name)) is not None


def names_a_direction(first: str) -> bool:
    """Whether the first end is one that acts on the second. Undirected lists say source and from as well."""
    return not _SENDERS.isdisjoint(words(first))


def id_space(name: str) -> str | None:
    """What Neo4j's `:START_ID(Person)` names in brackets."""
    return match[2] if (match := _ID_SPACE.fullmatch(name)) else None


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns with names such as source and target, or FromNodeId and ToNodeId, which leave no doubt."""
    marked = [match[1].lower() if (match := _ID_SPACE.fullmatch(name)) else name for name in names]
    if marked != list(names) and (ends := _first_pair(marked, [("start", "end")])):
        return ends
    stems = [plain(name) for name in names]
    if ends := _first_pair(names, [("_start", "_end")]) or _first_pair(stems, _END_WORDS):
        return ends
    matches = [(at, match) for at, stem in enumerate(stems) if (match := _DRESSED_SOURCE.fullmatch(stem))]
    for source, target in _END_WORDS:
        for position, match in matches:
            if match[2] == source and (partner := match[1] + target + match[3]) in stems:
                return position, stems.index(partner)
    return None


def _first_pair(stems: Sequence[str], pairs: Sequence[tuple[str, ...]]) -> tuple[int, int] | None:
    present = set(stems)
    return next(((stems.index(u), stems.index(v)) for u, v in pairs if u in present and v in present), None)


def paired_ends(names: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The columns with names such as node1 and node2, or gene_a and gene_b."""
    stems = [plain(name) for name in names]
    positions = {stem: position for position, stem in reversed(list(enumerate(stems)))}
    for position, stem in enumerate(stems):
        for first, second in ("12", "ab"):
            partner = positions.get(stem[:-1] + second)
            if stem.endswith(first) and partner is not None and re.search(_END_NOUNS, stem):
                yield position, partner


def qualified_ends(names: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The columns with names such as from_address and to_address, but not from_date and to_date."""
    phrases = [words(name) for name in names]
    positions = {phrase: at for at, phrase in reversed(list(enumerate(phrases)))}
    present = set().union(*phrases)
    for source, target in (*_END_WORDS, ("start", "end"), *_ROLES):
        for position, phrase in enumerate(phrases if source in present else ()):
            is_telling = len(phrase) > 1 or source != "start"
            if source in phrase and is_telling and (TIME_WORDS | AMOUNT_WORDS).isdisjoint(phrase):
                partner = positions.get(tuple(target if part == source else part for part in phrase))
                if partner is not None:
                    yield position, partner


def suggested_ends(names: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Every pair of columns that the names put forward, the likeliest first."""
    if ends := named_ends(names):
        yield ends
    yield from paired_ends(names)
    if ends := _first_pair(list(map(plain, names)), _LOOSE_END_WORDS):
        # An arc leaves its tail, but a knowledge graph's fact leaves its head.
        yield (min(ends), max(ends)) if plain(names[ends[0]]) == "head" else ends
    yield from qualified_ends(names)


def names_ends(names: Sequence[str]) -> bool:
    return bool(named_ends(names)) or any(paired_ends(names))


def loosely_named_ends(names: Sequence[str]) -> bool:
    """Whether the first two names are a pair such as u and v."""
    return tuple(plain(name) for name in names[:2]) in (*_LOOSE_END_WORDS, ("start", "end"))


def numbered_run(names: Sequence[str]) -> list[int]:
    """The positions of the most names that count up, as Item 1, Item 2 and Item 3 do."""
    runs: dict[str, list[tuple[int, int]]] = {}
    for position, name in enumerate(names):
        if match := re.fullmatch(r"(\D*)([0-9]{1,6})", plain(name)):
            runs.setdefault(match[1], []).append((position, int(match[2])))
    run = max(runs.values(), key=len, default=[])
    is_counting = len(run) > 1 and run[0][1] < 3 and all(n == run[0][1] + k for k, (_, n) in enumerate(run))
    return [position for position, _ in run] if is_counting else []


def named_set_columns(names: Sequence[str]) -> tuple[int | None, int | None]:
    """The columns with names such as set and member, or order_id and product_id."""
    stems = [plain(name) for name in names]

    def find(vocabulary: str) -> int | None:
        wanted = (stem + suffix for stem in vocabulary.split() for suffix in _SUFFIXES)
        return next((stems.index(stem) for stem in wanted if stem in stems), None)

    return find(_SET_WORDS), find(_MEMBER_WORDS)
