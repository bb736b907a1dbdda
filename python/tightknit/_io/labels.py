"""Labels from a file: integers if every one is written as a plain integer, and text otherwise."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .._errors import LimitError
from .._labels import Ids, Labels
from . import limits
from .faults import quoted
from .text import Text

# Python may be set to refuse integers of more than 640 digits.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")
# pandas writes 7.0 in a column that has a gap, and R writes 100000 as 1e+05.
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,18}(\.0*|(\.[0-9]{1,18})?[eE]\+[01][0-9])")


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
    elif len(others) <= 4 and integers >= 10 * len(others):
        text.doubt(
            f"every label is an integer but {', '.join(map(quoted, others))}, so all were kept as text; "
            "look for a stray line or a missing value"
        )


def numbered(count: int, mentions: int) -> Labels:
    """The labels 1 to `count`, for a file that mentions a vertex `mentions` times."""
    if count - mentions > limits.UNMENTIONED_VERTICES:
        raise LimitError(
            f"the header declares {count} vertices, of which the file uses {mentions} at most; "
            f"the limit on unused vertices is {limits.UNMENTIONED_VERTICES:,}"
        )
    return Labels(np.arange(1, count + 1, dtype=np.int64))
