"""JSON, or JSON Lines, as Python values in which every number is exact."""

from __future__ import annotations

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from ..._base import limits
from ..._base.display import quoted
from ..._base.errors import InputError, LimitError
from ..cursor import Text
from ..faults import at_line
from .whole_text import whole_text

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1
_BLANKS = re.compile(r"[ \t\r\n\x1e]*")


def load(text: Text) -> Any:
    """The file's one value, or a list of them if there are several."""
    data = whole_text(text, "JSON")
    _check_nesting(data)
    try:
        source = data.decode()
    except UnicodeDecodeError:
        raise InputError("JSON is written in UTF-8, and this is not, or is cut off; pass encoding=") from None
    del data
    decoder = json.JSONDecoder(parse_float=_exact, object_hook=_untyped, strict=False)
    values: list[Any] = []
    position = _past_blanks(source, 0)
    try:
        while position < len(source) or not values:
            value, position = decoder.raw_decode(source, position)
            values.append(value)
            position = _past_blanks(source, position)
    except json.JSONDecodeError as error:
        cause = error.msg.lower().removesuffix(" at")
        raise at_line(
            f"the JSON is broken or cut off: {cause} at column {error.colno}", error.lineno
        ) from None
    except InputError:
        raise
    except ValueError:  # Python's own guard on long integers.
        raise LimitError(f"a number has more than {limits.DIGITS} digits") from None
    return values[0] if len(values) == 1 else values


def _past_blanks(source: str, position: int) -> int:
    match = _BLANKS.match(source, position)
    return match.end() if match else position


def _check_nesting(data: bytes) -> None:
    """The parser recurses, so the brackets outside strings are counted before it runs."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE).replace(b'""', b""), np.uint8)
    depth, is_inside = 0, False
    for start in range(0, len(marks), 1 << 20):
        batch = marks[start : start + (1 << 20)]
        inside = np.logical_xor.accumulate(batch == ord('"')) ^ is_inside
        depths = depth + np.cumsum(_STEP[batch] * ~inside, dtype=np.int64)
        if depths.max() > limits.NESTING:
            raise LimitError(f"the nesting is more than {limits.NESTING} deep, which is the limit")
        depth, is_inside = int(depths[-1]), bool(inside[-1])


def _exact(numeral: str) -> float | Decimal:
    """A float stands for the decimal that it prints as, and a column of them is scaled far sooner."""
    if len(numeral) > limits.DIGITS:
        raise LimitError(f"the number {quoted(numeral)} has more than {limits.DIGITS} digits")
    value = float(numeral)
    if repr(value) == numeral:
        return value
    try:
        decimal = Decimal(numeral)
    except InvalidOperation:
        raise LimitError(f"the exponent of {quoted(numeral)} is too large") from None
    return value if Decimal(repr(value)) == decimal else decimal


def exact_number(value: Any) -> Any:
    """Some writers put numbers in quotes. Anything else is returned as it is."""
    is_numeral = isinstance(value, str) and re.fullmatch(
        r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", value
    )
    return _exact(value) if is_numeral else value


def _untyped(record: dict[str, Any]) -> Any:
    """Unwraps GraphSON's `{"@type": ..., "@value": ...}`. As a step in Python, this also lets Ctrl-C in."""
    return record.get("@value", record)
