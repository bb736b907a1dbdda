"""Errors that say where in a file the trouble is."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from .._base import limits
from .._base.display import quoted, shown
from .._base.errors import InputError, LimitError


def at_line(message: str, line: int, kind: type[InputError] = InputError) -> InputError:
    return kind(f"line {line}: {message}", line=line)


@contextmanager
def naming(path: str | None) -> Iterator[None]:
    """Put `path` on the errors raised inside, and the line on those whose message opens with one."""
    try:
        yield
    except InputError as error:
        message = str(error)
        if line := re.match(r"(?:line|row) (\d+)", message):
            error.line = int(line[1])
        if error.path is None and path is not None:
            error.path = path
            error.args = (f"{shown(path, 300)}{', ' if line else ': '}{message}",)
        raise


@contextmanager
def counting_rows() -> Iterator[None]:
    """Make the errors raised inside speak of rows, for a table that has no lines."""
    try:
        yield
    except InputError as error:
        error.args = (re.sub(r"\bline (?=\d)", "row ", str(error)),)
        raise


class ScanError(Exception):
    """What the core's scanners raise: a kind, a line, the position of a field, its text, and a detail."""

    def explain(self, what: str, remedy: str = "") -> InputError:
        """The error for the user. `what` names the field, and `remedy` may mend it."""
        kind, line, field, text, detail = self.args
        cause = {
            "missing": f"the {what} is missing",
            "extra": f"{quoted(text)} has {field} fields, which is more than there are columns",
            "fields": f"the row has more than {detail} fields, which is the limit",
            "quote": "a quote is never closed; the file may be cut off",
            "id": f"{quoted(text)} is not the number of a {what}",
            "syntax": shown(text, 200),
            "limit": shown(text, 200),
        }.get(kind, f"the {what} {quoted(text)} {detail}")
        if kind in ("size", "limit", "fields"):
            return at_line(cause, line, LimitError)
        return at_line(f"{cause}; {remedy}" if remedy and kind not in ("quote", "syntax") else cause, line)


def declared_count(field: bytes, what: str, line: int) -> int:
    """A count in a header. Nothing is allocated for it until the file bears it out."""
    if not field.isdigit():
        raise at_line(f"the number of {what}, {quoted(field)}, is not a whole number", line)
    if len(field) > 30 or int(field) > limits.DECLARED_ITEMS:
        message = f"the header declares {shown(field)} {what}; the limit is {limits.DECLARED_ITEMS:,}"
        raise at_line(message, line, LimitError)
    return int(field)


def check_count(found: int, declared: int, what: str) -> None:
    if found != declared:
        cause = "it is cut off" if found < declared else "the header is wrong, or two files were joined"
        raise InputError(f"the header declares {declared} {what}, but the file has {found}: {cause}")
