"""Labels and exact numbers as text: for JSON, for a repr, and for a table on a screen."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

_LONGEST_LABEL = 40
_LONGEST_FRACTION = 24


def fraction_text(value: Fraction | int | float) -> str:
    """Return an exact number in full, as `"466/97"` or `"3"`, and infinity as `"inf"`."""
    if isinstance(value, float):
        return repr(value)
    # Decimal prints integers past the 4,300 digits at which str gives up.
    numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def nearest_float(value: Fraction | int | float) -> float:
    """Return the nearest float, which is infinite for a number too large to have one."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def decimal_text(value: Fraction | int | float, digits: int = 6) -> str:
    """Return a number of any magnitude, rounded to `digits` significant digits."""
    rounded = nearest_float(value)
    if isinstance(value, float) or value == 0 or 1e-300 < abs(rounded) < math.inf:
        return f"{rounded:.{digits}g}"
    quotient = Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))
    return f"{quotient.normalize():g}"


def number_text(value: Fraction | int | float) -> str:
    """Return a number for a person: `1,256`, `21/8 (2.625)`, or `~0.444904` if it is long."""
    exact = fraction_text(value)
    if len(exact) > _LONGEST_FRACTION:
        return f"~{decimal_text(value)}"
    if isinstance(value, float):
        return decimal_text(value)
    return f"{int(value):,}" if value.denominator == 1 else f"{exact} ({decimal_text(value)})"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Return `1 layer` or `1,256 layers`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def json_label(label: object) -> Any:
    """Return a label as JSON can hold it: itself, a list for a tuple, or else its text."""
    if isinstance(label, (np.number, np.bool_)):
        label = label.item()
    if label is None or isinstance(label, (str, int)):
        return label
    if isinstance(label, float) and math.isfinite(label):
        return label
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    return str(label)


def json_labels(labels: Iterable[object]) -> list[Any]:
    """Return `json_label` of each label."""
    listed = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
    if set(map(type, listed)) <= {int, str}:
        return list(listed)
    return [json_label(label) for label in listed]


def label_text(label: object, width: int = _LONGEST_LABEL) -> str:
    """Return a label on one short line, with control characters spelled out."""
    return _shortened(printable(str(label)), width)


def printable(text: str) -> str:
    """Spell out the characters that would move a terminal's cursor or break a line."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def shown(text: str | bytes, most: int = 60) -> str:
    """Text from a file, made short and safe for a terminal."""
    text = text if isinstance(text, str) else text.decode(errors="replace")
    return printable(text[:most]) + "..." * (len(text) > most)


def quoted(text: str | bytes) -> str:
    return f"'{shown(text)}'"


def short_labels(labels: Collection[object], limit: int = 8, *, quote: bool = False) -> str:
    """Return `a, b, c, ... (31 more)`. With `quote` the labels appear as in a repr."""
    shown = [label_text(repr(label) if quote else label) for label in islice(labels, limit)]
    if len(labels) > limit:
        shown.append(f"... ({len(labels) - limit:,} more)")
    return ", ".join(shown)


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, total: int | None = None) -> str:
    """Align rows under a header: numbers to the right, text to the left.

    `total` is the number of rows that there are in all, if only the first are given.
    """
    listed = list(rows)
    columns = []
    for index, name in enumerate(header):
        values = [row[index] for row in listed]
        cells = [name, *map(cell_text, values)]
        width = max(map(len, cells))
        is_text = any(isinstance(value, str) for value in values)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if total is not None and total > len(listed):
        lines.append(f"... and {total - len(listed):,} more")
    return "\n".join(lines)


def cell_text(value: object) -> str:
    """Return one cell of a table for a person."""
    if isinstance(value, np.number):
        value = value.item()
    if isinstance(value, (Fraction, int, float)) and not isinstance(value, bool):
        return number_text(value)
    return printable(str(value))


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."
