"""Guesses the delimiter, the quoting and the comments of a table from its first rows."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from .. import _core
from .._base.display import quoted
from .._base.errors import InputError
from .._tables.names import named_ends
from .._tables.table import TITLE_ROWS
from .encoding import decode
from .scanner import Dialect

_SAMPLE_ROWS = 200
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
_QUOTED = re.compile(rb'"[^"]*"')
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


def ragged_dialect(head: bytes, delimiter: object = None) -> Dialect:
    """For rows of any length, where the delimiter is the one that splits the most of them."""
    lines = head.splitlines(keepends=True)
    content = b"".join(_first_lines(lines, COMMENTS))
    # Among words, #python is a member. Among numbers, it is a comment.
    is_numeric = re.fullmatch(rb"[-\d\s,;|]+", content) is not None
    comments = COMMENTS if is_numeric else PLAIN_COMMENTS
    if delimiter is None:
        kept = _QUOTED.sub(b"x", b"".join(line for line in lines if not line.lstrip().startswith(comments)))
        lines = [line.strip() for line in kept.splitlines()]
        counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS if mark}
        best = max(counts, key=counts.__getitem__)
        # A name may hold a blank, so blanks win only where the delimiter is too rare to be one.
        is_rare = 4 * counts[best] <= sum(b" " in line and best not in line for line in lines)
        delimiter = (
            " " if is_rare or (is_numeric and best == b"\t" and b"\t\t" not in content) else best.decode()
        )
    return guess_dialect(head, delimiter)._replace(comments=comments)


def _has_quoting(head: bytes, delimiter: bytes) -> bool:
    """Files with tabs or blanks are often written with no quoting, and a quote is then a character."""
    if delimiter not in (b"\t", _BLANKS) or b'"' not in head or b'\\"' in head:
        return True
    if delimiter == _BLANKS:
        return re.search(rb'(?<!\S)"[^"\r\n]*(?:""[^"\r\n]*)*"(?!\S)', head) is not None
    rest, count = re.subn(rb'(?<![^\t\r\n]) *"[^"]*(?:""[^"]*)*" *(?![^\t\r\n])', b"x", head)
    # The head may end inside a field that runs over several lines.
    return count > 0 and not re.search(rb'(?<![^\t\r\n])"[^"]*["\t]', rest)


class _Fit(NamedTuple):
    """How well a delimiter splits a sample; the fields are in order of importance."""

    names_ends: bool
    gives_integers: bool
    # Under the right delimiter, a label in one column is also found in the other.
    shares_labels: bool
    leaves_no_rival: bool
    splits_the_top: bool
    share_split: float
    share_regular: float


def _guess_delimiter(head: bytes) -> bytes:
    lines = head.splitlines(keepends=True)
    content = _first_lines(lines, COMMENTS) or _first_lines(lines, PLAIN_COMMENTS)
    lines = [_DICTIONARY.sub(b"{}", line[:_LONGEST_LINE]).rstrip(b"\r\n") for line in content]
    splits = {mark: split for mark in _DELIMITERS if (split := _split_below_title(lines, mark))}
    if b"," in splits and all(map(_WITH_DECIMAL_COMMA.fullmatch, lines[1:] or lines)):
        splits = {mark: split for mark, split in splits.items() if mark != b","} or splits
    fits = {mark: _fit(*split, mark, splits.keys() - {mark, _BLANKS}) for mark, split in splits.items()}
    if not fits:
        return next((each for each in _RARE_DELIMITERS if _split_below_title(lines, each)), _BLANKS)
    # Shape comes before words: what gives every row one width beats whatever does not.
    regular = {mark: fit for mark, fit in fits.items() if fit.share_regular == 1}
    if len(lines) > 2 and any(mark or fit.leaves_no_rival for mark, fit in regular.items()):
        fits = regular
    best = max(fits, key=fits.__getitem__)
    if not any(fits[best][:4]) and sum(fit[:5] == fits[best][:5] for fit in fits.values()) > 1:
        rivals = " or ".join(quoted(delimiter or b" ") for delimiter in fits)
        raise InputError(f"the fields may be separated by {rivals}; pass delimiter=")
    return best


def _first_lines(lines: list[bytes], comments: tuple[bytes, ...]) -> list[bytes]:
    content = (line for line in lines if line.strip() and not line.lstrip().startswith(comments))
    return list(islice(content, _SAMPLE_ROWS))


def _split_below_title(lines: list[bytes], delimiter: bytes) -> tuple[list[list[bytes]], int] | None:
    """The rows from the first that is split, and how many are above it; or None if most are not split."""
    if not any(delimiter in line for line in lines):
        return None
    # One more field keeps the empty ones at the end of a row from being dropped.
    sample = b"".join(line + (delimiter or b" ") + b".\n" for line in lines)
    dialect = Dialect(delimiter, _has_quoting(sample, delimiter))
    rows = [fields[:-1] for _, fields in _core.split_rows(sample, dialect, _SAMPLE_ROWS)]
    first = next((index for index, row in enumerate(rows[:TITLE_ROWS]) if len(row) > 1), len(rows))
    if first == len(rows) or not any(any(row[1:]) for row in rows):
        return None
    is_headed = (delimiter or not first) and _names_ends(rows[first])
    return (rows[first:], first) if is_headed or 2 * sum(len(row) > 1 for row in rows) >= len(rows) else None


def _names_ends(row: list[bytes]) -> bool:
    return named_ends([decode(field) for field in row[:100]]) is not None


def _fit(rows: list[list[bytes]], titles: int, delimiter: bytes, rivals: set[bytes]) -> _Fit:
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    # A header has no row like those of the table above it. R writes one field less in it.
    top = next(index for index, row in enumerate(rows) if len(row) == usual)
    like_header = (index for index in range(min(top + 1, TITLE_ROWS)) if abs(len(rows[index]) - usual) < 2)
    header = next((index for index in like_header if _names_ends(rows[index])), None)
    rows = rows[header:]
    body = rows[len(rows) > 2 and len(rows[0]) == usual - 1 :]
    pairs = [row[:2] for row in rows if len(row) > 1]
    share_regular = sum(len(row) == usual for row in body) / len(body)
    is_shared = not ({pair[0] for pair in pairs} - {b""}).isdisjoint(pair[1] for pair in pairs)
    return _Fit(
        names_ends=header is not None,
        gives_integers=2 * sum(all(map(is_integer, pair)) for pair in pairs) >= len(rows),
        shares_labels=is_shared and share_regular >= 0.9,
        leaves_no_rival=delimiter == b"\t"
        or not any(rival in field for rival in rivals for pair in pairs for field in pair),
        splits_the_top=titles == 0,
        share_split=len(pairs) / len(rows),
        share_regular=share_regular,
    )
