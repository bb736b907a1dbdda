"""Labels and exact numbers from typed columns: NumPy arrays, and the series of any library of data frames."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.display import quoted
from .._base.errors import InputError
from .._base.labels import Ids, Labels, is_missing, number_array, number_labels
from .._base.numbers import numerator_array, scale
from .._base.text_ids import number_texts
from .evidence import GAPS, NO, YES, decimal_mark
from .fields import Number

Place = Callable[[int], str]
_NUMERAL = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d{1,9})?|(?i:inf|infinity))")


def cell_text(value: Any) -> str:
    """A value as it would be written, for evidence and for messages."""
    if isinstance(value, float | np.floating) and value.is_integer() and abs(float(value)) < 1e16:
        return str(int(value))
    if isinstance(value, np.ndarray):
        return str(value.tolist())
    return "" if is_missing(value) else value.strip() if isinstance(value, str) else str(value)


def values_of(column: Any, gaps_are_zero: bool = False) -> NDArray[Any]:
    """A column with no digit lost: as machine numbers if it holds them, and otherwise as objects."""
    if isinstance(column, np.ndarray):
        return column
    import narwhals

    dtype = column.dtype
    is_number = (dtype.is_float() or dtype.is_integer()) and dtype not in (narwhals.Int128, narwhals.UInt128)
    if is_number and gaps_are_zero and column.null_count():
        column = column.fill_null(0)
    if (is_number or dtype == narwhals.Boolean) and not column.null_count():
        return column.to_numpy()  # type: ignore[no-any-return]
    values = np.fromiter(column.to_list(), object, len(column))
    values[column.is_null().to_numpy()] = None
    return values


def gaps_of(column: Any) -> NDArray[np.bool_]:
    if not isinstance(column, np.ndarray):
        return np.asarray(column.is_null().to_numpy(), bool)
    if column.dtype == object:
        return np.fromiter(map(operator.is_, column, repeat(None)), bool, len(column))
    return np.asarray(
        np.ma.getmaskarray(column) | (column.dtype.kind == "f" and np.isnan(np.asarray(column)))
    )


def number_columns(columns: Sequence[Any], place: Place) -> tuple[Labels, Ids]:
    """The labels in some columns, and the vertex numbers of each row's cells in turn."""
    if all(map(_may_be_text, columns)) and (numbered := number_texts(columns)):
        return numbered
    arrays = [as_labels(values_of(column), place) for column in columns]
    kinds = {array.dtype.kind for array in arrays}
    if kinds == {"i", "u"}:  # NumPy would round both to floats.
        fits = all(int(array.max(initial=0)) < 2**63 for array in arrays)
        if fits or all(array.min(initial=0) >= 0 for array in arrays):
            arrays, kinds = [array.astype(np.int64 if fits else np.uint64) for array in arrays], {"i"}
    width = len(arrays)
    if len(kinds) == 1:
        return number_array(np.stack(arrays, axis=1).ravel(), lambda at: place(at // width))
    cells: list[Any] = [None] * (width * len(arrays[0]))
    for at, array in enumerate(arrays):
        cells[at::width] = array.tolist()
    return number_labels(cells, lambda at: place(at // width))


def _may_be_text(column: Any) -> bool:
    return len(column) > 0 and type(column[0]) is str


def as_labels(column: NDArray[Any], place: Place) -> NDArray[Any]:
    """Refuse masked entries, and turn whole floats back into the integers that they were."""
    if np.ma.is_masked(column):
        raise InputError(f"{place(int(np.argmax(np.ma.getmaskarray(column))))} is missing")
    column = np.asarray(column)
    if column.dtype.kind != "f" or not (np.isfinite(column) & (column == np.floor(column))).all():
        return column
    largest, exact_below = int(np.abs(column).max(initial=0)), 2 ** (np.finfo(column.dtype).nmant + 1)
    if largest >= exact_below:
        raise InputError(
            f"{place(int(np.abs(column).argmax()))} is the float {largest}, and ids of {exact_below:,} or "
            f"more lose digits as {column.dtype}; pass the ids as integers, and any weights apart with "
            "weight="
        )
    return column.astype(np.int64)


def exact_numbers(
    values: Any, rule: Number, place: Place, parses_text: bool = True
) -> tuple[_core.Numbers, list[tuple[int, bool]]]:
    """The numbers, with 0 for an infinite one, and where those are and whether each is negative."""
    if not isinstance(values, np.ndarray) or values.dtype.kind == "U":
        values = np.fromiter(
            values.tolist() if isinstance(values, np.ndarray) else values, object, len(values)
        )
    kinds = set(map(type, values)) if values.dtype == object else {float if values.dtype.kind == "f" else int}
    if parses_text and str in kinds:
        parsed = (
            _parsed(cell, rule, place, at) if type(cell) is str else cell for at, cell in enumerate(values)
        )
        values = np.fromiter(parsed, object, len(values))
    if rule.missing == "zero" and kinds != {int}:
        gaps = np.fromiter(map(is_missing, values), bool) if values.dtype == object else gaps_of(values)
        values = np.where(gaps, np.zeros(1, values.dtype), values)
    infinities = []
    if rule.infinite and kinds != {int}:
        found = np.fromiter(map(_is_infinite, values), bool) if values.dtype == object else np.isinf(values)
        if infinities := [(int(at), bool(values[at] < 0)) for at in np.flatnonzero(found)]:
            values = values.copy()
            values[found] = 0
    try:
        numbers = scale(values, rule.what, place)
    except InputError as error:
        error.args = (f"{error}; {rule.remedy}" if rule.remedy else str(error),)
        raise
    if rule.if_negative and not rule.negative:
        for at in np.flatnonzero(numerator_array(numbers) < 0)[:1]:
            raise InputError(f"the {rule.what} of {place(int(at))} is negative; {rule.if_negative}")
    return numbers, infinities


def _is_infinite(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return abs(value) == math.inf
    return isinstance(value, Decimal) and value.is_infinite()


def _parsed(text: str, rule: Number, place: Place, position: int) -> Any:
    """A number that was kept as text, by the scanner's rules. What is none stays as it is."""
    numeral = text.strip()
    if re.match(r"-?[1-9]\d{0,2}(['\s\u2019]\d{3})+([.,]\d*)?$", numeral):
        numeral = re.sub(r"['\s\u2019]", "", numeral)
    if not numeral or (rule.words and numeral.lower() in GAPS):
        return None
    if rule.words and numeral.lower() in YES | NO:
        return int(numeral.lower() in YES)
    point = rule.decimal or decimal_mark([numeral]) or ("," if "," in numeral else ".")
    if rule.decimal is None and re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", numeral):
        raise InputError(
            f"the comma in the {rule.what} of {place(position)}, {quoted(text)}, may mark decimals or "
            'thousands; store it as a number, or read a file with decimal="," or decimal="."'
        )
    group = "." if point == "," else ","
    if re.match(rf"-?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d*)?$", numeral):
        numeral = numeral.replace(group, "")
    is_numeral = group not in numeral and _NUMERAL.fullmatch(numeral := numeral.replace(",", "."))
    return Decimal(numeral) if is_numeral and len(numeral) <= 1000 else text
