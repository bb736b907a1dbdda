"""Labels from a file: integers if every one is written as a plain integer, and text otherwise."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .._base import limits
from .._base.errors import LimitError
from .._base.labels import Ids, Labels
from .cursor import Text
from .faults import quoted

# Python may be set to refuse integers of more than 640 digits.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")
# pandas writes 7.0 in a column that has a gap, and R writes 100000 as 1e+05.
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,18}(\.0*|(\.[0-9]{1,18})?[eE]\+[01][0-9])")
# A spreadsheet shortens a long id to this, and saves it so.
_ROUNDED = re.compile(r"[1-9]([.,][0-9]{1,5})?E\+[1-3][0-9]")
_INTEGER_LIST = re.compile(r"[0-9]+([,;|][0-9]+)+")
_GAPS = ("NA", "NaN", "nan", "NULL", "null", "None", "<NA>", "#N/A", "\\N")
# What clings to a label when a line was split in the wrong way, and what cannot be seen.
_CLINGING = " \t,;:'\"()[]{}"
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
# Labels may have been typed, where there are no more than this. Among more, case tells ids apart.
_TYPED_LABELS = 100_000


def typed(names: Sequence[str], ids: Ids) -> tuple[Labels, Ids]:
    """The labels for distinct names, and `ids` renumbered to match, since integers are kept in order."""
    if not all(map(_PLAIN_INTEGER.fullmatch, names)):
        return Labels(names), ids
    values = [int(name) for name in names]
    order = sorted(range(len(values)), key=values.__getitem__)
    rank = np.empty(len(values), np.uint32)
    rank[order] = np.arange(len(values))
    values.sort()
    fits = not values or -(2**63) <= values[0] <= values[-1] < 2**63
    return Labels(np.array(values, np.int64) if fits else values), rank[ids]


def scanned(text: Text, joined: bytes, integers: int, ids: Ids) -> tuple[Labels, Ids]:
    """The labels of a column that the scanner kept as text, `integers` of which are plain integers."""
    names = text.decode_labels(joined)
    if integers == len(names):
        return typed(names, ids)
    if integers:
        _doubt_mixture(text, names, integers)
    _doubt_lookalikes(text, names, joined)
    if b"E+" in joined and (rounded := next(filter(_ROUNDED.fullmatch, names), None)):
        text.doubt(f"the label {quoted(rounded)} may be several long ids that a spreadsheet has rounded")
    if b"\n" in joined or b"\r" in joined:
        example = next(name for name in names if "\n" in name or "\r" in name)
        text.doubt(f"the label {quoted(example)} runs over several lines; look for a stray quote")
    return Labels(names), ids


def _doubt_mixture(text: Text, names: list[str], integers: int) -> None:
    others = [name for name in names if not _PLAIN_INTEGER.fullmatch(name)]
    twins = {str(Fraction(name)): name for name in others if _WHOLE_FLOAT.fullmatch(name)}
    twin = next((name for name in names if name in twins), None) if twins else None
    if twin is not None:
        text.doubt(
            f"{quoted(twin)} and {quoted(twins[twin])} are different labels; "
            "if they are one vertex, write both as integers"
        )
    elif all(map(_INTEGER_LIST.fullmatch, others)):
        text.doubt(f"{quoted(others[0])} was read as one label; check delimiter= and format=")
    elif len(others) <= 4 and (integers >= 10 * len(others) or set(others).issubset(_GAPS)):
        text.doubt(
            f"every label is an integer but {', '.join(map(quoted, others))}, so all were kept as text; "
            "look for a stray line or a missing value"
        )


def _doubt_lookalikes(text: Text, names: list[str], joined: bytes) -> None:
    """Labels stay as they are written, so speak up if two may be one."""
    if not joined.isascii() or any(mark in joined for mark in _CLINGING.encode()):
        normal = _INVISIBLE.sub("", unicodedata.normalize("NFKC", "\0".join(names))).split("\0")
        if twins := _twins(names, [name.strip(_CLINGING) or name for name in normal]):
            first, second = (ascii(name[:60]) for name in twins)
            text.doubt(f"{first} and {second} are different labels; if they are one vertex, write them alike")
    if len(names) <= _TYPED_LABELS and (twins := _twins(names, [name.casefold() for name in names])):
        text.notes.append(f"kept apart labels that differ in letter case: {' and '.join(map(quoted, twins))}")


def _twins(names: list[str], keys: list[str]) -> tuple[str, str] | None:
    """Two of the names whose keys are equal."""
    last = dict(zip(keys, names, strict=True))
    if len(last) == len(names):
        return None
    return next((name, last[key]) for name, key in zip(names, keys, strict=True) if last[key] != name)


def numbered(count: int, mentions: int) -> Labels:
    """The labels 1 to `count`, for a file that mentions a vertex `mentions` times."""
    if count - mentions > limits.UNMENTIONED_VERTICES:
        raise LimitError(
            f"the header declares {count} vertices, of which the file uses {mentions} at most; "
            f"the limit on unused vertices is {limits.UNMENTIONED_VERTICES:,}"
        )
    return Labels(np.arange(1, count + 1, dtype=np.int64))
