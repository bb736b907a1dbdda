"""Guesses the delimiter, the quoting and the comments of a table from its first rows."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from .. import _core
from .._base.errors import InputError
from .columns import named_ends
from .encoding import decode
from .faults import quoted
from .scanner import Dialect

SAMPLE_ROWS = 200
TITLE_ROWS = 20
_LONGEST_LINE = 4096
COMMENTS = (b"#", b"%")
# A mark that a word follows at once may open a label such as #python. These may not.
PLAIN_COMMENTS = tuple(mark + after for mark in COMMENTS for after in (b" ", b"\t", b"\r", b"\n", mark))

_BLANKS = b""
# In order of preference.
_DELIMITERS = (b"\t", b";", b"|", b",", _BLANKS)
# These stand inside labels too often to count, unless nothing else splits the rows.
_RARE_DELIMITERS = (b"::", b"->", "\N{FULLWIDTH COMMA}".encode())
_DICTIONARY = re.compile(rb"\{(?:\}|['\"].*\})[ \t]*(?=[\r\n]|\Z)")
_WITH_DECIMAL_COMMA = re.compile(rb"\s*[^\s,]+\s+[^\s,]+\s+-?\d+(,\d+)?\s*")
_INTEGER = re.compile(rb"[-+]?\d+")


def is_integer(field: bytes) -> bool:
    return _INTEGER.fullmatch(field) is not None


def given_delimiter(delimiter: object) -> bytes:
    """The bytes for the option `delimiter`. A space stands for any run of blanks."""
    words = {"tab": "\t", "\\t": "\t", " ": "", "space": "", "whitespace": "", "\\s+": ""}
    if not isinstance(delimiter, str) or not delimiter or re.search('["\r\n\0]', delimiter):
        raise InputError(f'delimiter={delimiter!r} cannot separate fields; pass one such as "," or "tab"')
    return words.get(delimiter, delimiter).encode(errors="replace")


def guess_dialect(head: bytes, delimiter: object = None) -> Dialect:
    """The dialect of a table that begins with the whole lines `head`, given the option `delimiter`."""
    chosen = _guess_delimiter(head) if delimiter is None else given_delimiter(delimiter)
    return Dialect(chosen, _has_quoting(head, chosen), COMMENTS)


def _has_quoting(head: bytes, delimiter: bytes) -> bool:
    """Files with tabs or blanks are often written with no quoting, and a quote is then a character."""
    if delimiter not in (b"\t", _BLANKS) or b'"' not in head:
        return True
    return re.search(rb'(?<!\S)"[^"\r\n]*(?:""[^"\r\n]*)*"(?!\S)|\\"', head) is not None


class _Fit(NamedTuple):
    """How well a delimiter splits a sample; the fields are in order of importance."""

    names_ends: bool
    gives_integers: bool
    # Under the right delimiter, a label in one column is also found in the other.
    shares_labels: bool
    leaves_no_rival: bool
    share_split: float
    share_regular: float


def _guess_delimiter(head: bytes) -> bytes:
    lines = head.splitlines(keepends=True)
    content = _first_lines(lines, COMMENTS) or _first_lines(lines, PLAIN_COMMENTS)
    sample = b"".join(_DICTIONARY.sub(b"{}", line[:_LONGEST_LINE]) for line in content)
    splits = {
        delimiter: rows
        for delimiter in _DELIMITERS
        if delimiter in sample and (rows := _split_below_title(sample, delimiter))
    }
    if b"," in splits and all(map(_WITH_DECIMAL_COMMA.fullmatch, sample.splitlines()[1:] or [sample])):
        splits = {delimiter: rows for delimiter, rows in splits.items() if delimiter != b","} or splits
    fits = {
        delimiter: _fit(rows, [rival for rival in splits if rival not in (delimiter, _BLANKS)], delimiter)
        for delimiter, rows in splits.items()
    }
    if not fits:
        return next((each for each in _RARE_DELIMITERS if _split_below_title(sample, each)), _BLANKS)
    best = max(fits, key=fits.__getitem__)
    if not any(fits[best][:4]):
        rivals = " or ".join(quoted(delimiter or b" ") for delimiter in fits)
        raise InputError(f"the fields may be separated by {rivals}; pass delimiter=")
    return best


def _first_lines(lines: list[bytes], comments: tuple[bytes, ...]) -> list[bytes]:
    content = (line for line in lines if line.strip() and not line.lstrip().startswith(comments))
    return list(islice(content, SAMPLE_ROWS))


def _split_below_title(sample: bytes, delimiter: bytes) -> list[list[bytes]]:
    """The rows from the first that the delimiter splits, or none if it fails to split most of them."""
    dialect = Dialect(delimiter, _has_quoting(sample, delimiter))
    rows = [fields for _, fields in _core.split_rows(sample, dialect, SAMPLE_ROWS)]
    first = next((index for index, row in enumerate(rows[:TITLE_ROWS]) if len(row) > 1), len(rows))
    is_headed = first < len(rows) and _names_ends(rows[first])
    if not is_headed and 2 * sum(len(row) > 1 for row in rows) < len(rows):
        return []
    return rows[first:]


def _names_ends(row: list[bytes]) -> bool:
    return named_ends([decode(field) for field in row[:100]]) is not None


def _fit(rows: list[list[bytes]], rivals: list[bytes], delimiter: bytes) -> _Fit:
    header = next((index for index, row in enumerate(rows[:TITLE_ROWS]) if _names_ends(row)), None)
    rows = rows[header:]
    pairs = [row[:2] for row in rows if len(row) > 1]
    share_regular = max(Counter(map(len, rows)).values()) / len(rows)
    is_shared = not {pair[0] for pair in pairs}.isdisjoint(pair[1] for pair in pairs)
    return _Fit(
        names_ends=header is not None,
        gives_integers=2 * sum(all(map(is_integer, pair)) for pair in pairs) >= len(rows),
        shares_labels=is_shared and share_regular >= 0.9,
        leaves_no_rival=delimiter == b"\t"
        or not any(rival in field for rival in rivals for pair in pairs for field in pair),
        share_split=len(pairs) / len(rows),
        share_regular=share_regular,
    )
