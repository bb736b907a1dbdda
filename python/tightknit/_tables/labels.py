"""Written labels: integers if every one is a plain integer, and otherwise text, which may look misread."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .._base import limits
from .._base.display import quoted
from .._base.errors import Doubt, LimitError
from .._base.labels import Ids, Labels, number_labels

# Python may be set to refuse integers of more than 640 digits.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")
_INTEGERS = re.compile(rf"\0(?:{_PLAIN_INTEGER.pattern})(?=\0)")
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


def as_written(labels: Labels, ids: Ids, notes: list[str]) -> tuple[Labels, Ids]:
    """The labels that a text file of the same cells would have."""
    if isinstance(labels.values, np.ndarray):
        return labels, ids
    names, merged = number_labels(list(map(str, labels)), str)
    doubt_texts(names.all, notes)
    return typed(names.all, merged[ids])


def doubt_texts(
    names: Sequence[str], notes: list[str], integers: int | None = None, was_parsed: bool = True
) -> None:
    """Labels stay as they are, so speak up if they look misread. `integers` of them are plain integers."""
    joined = "\0".join(names)
    integers = len(_INTEGERS.findall(f"\0{joined}\0")) if integers is None else integers
    if 0 < integers < len(names) and (message := _mixture(names, integers)):
        notes.append(Doubt(message))
    if not joined.isascii() or any(mark in joined for mark in _CLINGING):
        normal = _INVISIBLE.sub("", unicodedata.normalize("NFKC", joined)).split("\0")
        if twins := _twins(names, [name.strip(_CLINGING) or name for name in normal]):
            first, second = (ascii(name[:60]) for name in twins)
            notes.append(
                Doubt(f"{first} and {second} are different labels; if they are one vertex, write them alike")
            )
    if len(names) <= _TYPED_LABELS and (twins := _twins(names, joined.casefold().split("\0"))):
        notes.append(f"kept apart labels that differ in letter case: {' and '.join(map(quoted, twins))}")
    if "E+" in joined and (rounded := next(filter(_ROUNDED.fullmatch, names), None)):
        notes.append(
            Doubt(f"the label {quoted(rounded)} may be several long ids that a spreadsheet has rounded")
        )
    if was_parsed and ("\n" in joined or "\r" in joined):
        example = next(name for name in names if "\n" in name or "\r" in name)
        notes.append(Doubt(f"the label {quoted(example)} runs over several lines; look for a stray quote"))


def _mixture(names: Sequence[str], integers: int) -> str | None:
    others = [name for name in names if not _PLAIN_INTEGER.fullmatch(name)]
    twins = {str(Fraction(name)): name for name in others if _WHOLE_FLOAT.fullmatch(name)}
    if twins and (twin := next((name for name in names if name in twins), None)):
        return (
            f"{quoted(twin)} and {quoted(twins[twin])} are different labels; "
            "if they are one vertex, write both as integers"
        )
    if others and all(map(_INTEGER_LIST.fullmatch, others)):
        return f"{quoted(others[0])} was read as one label; check delimiter= and format="
    if len(others) <= 4 and (integers >= 10 * len(others) or set(others).issubset(_GAPS)):
        return (
            f"every label is an integer but {', '.join(map(quoted, others))}, so all were kept as text; "
            "look for a stray line or a missing value"
        )
    return None


def _twins(names: Sequence[str], keys: list[str]) -> tuple[str, str] | None:
    """Two of the names whose keys are equal."""
    if len(set(keys)) == len(keys) or len(keys) != len(names):  # A label may hold the zero that joined them.
        return None
    last = dict(zip(keys, names, strict=True))
    return next((name, last[key]) for name, key in zip(names, keys, strict=True) if last[key] != name)


def numbered(count: int, mentions: int) -> Labels:
    """The labels 1 to `count`, for a file that mentions a vertex `mentions` times."""
    if count - mentions > limits.UNMENTIONED_VERTICES:
        raise LimitError(
            f"the header declares {count} vertices, of which the file uses {mentions} at most; "
            f"the limit on unused vertices is {limits.UNMENTIONED_VERTICES:,}"
        )
    return Labels(np.arange(1, count + 1, dtype=np.int64))
