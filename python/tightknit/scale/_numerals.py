"""Weights written as text with more digits than a double holds, compared exactly inside DuckDB.

A positive numeral 0.DIGITS x 10^E becomes the key: E + 5000 in four places, then the digits with no
zero at either end. Zero becomes the empty string. Keys are equal, and ordered, as their numbers are.
"""

from __future__ import annotations

from fractions import Fraction

_BIAS = 5000
_NUMERAL = r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3}|[eE]-[12]\d{3})?"
_LONGEST = 2000

AS_DOUBLE = (
    "CASE WHEN w = '' THEN 0 ELSE CAST('0.' || substr(w, 5) || 'e' || "
    f"(CAST(substr(w, 1, 4) AS INTEGER) - {_BIAS}) AS DOUBLE) END"
)


def key(text: str) -> str:
    """An expression for the key of the expression `text`; null unless it is a number from 0 up."""
    whole = f"regexp_extract({text}, '^[-+]?(\\d*)', 1)"
    fraction = f"regexp_extract({text}, '\\.(\\d*)', 1)"
    exponent = f"coalesce(TRY_CAST(regexp_extract({text}, '[eE](.*)', 1) AS INTEGER), 0)"
    digits = f"ltrim({whole} || {fraction}, '0')"
    place = f"{_BIAS} + {exponent} + length({digits}) - length({fraction})"
    return (
        f"CASE WHEN regexp_full_match({text}, '[-+]?(0+\\.?0*|\\.0+)([eE][-+]?\\d+)?') THEN '' "
        f"WHEN length({text}) <= {_LONGEST} AND regexp_full_match({text}, '{_NUMERAL}') "
        f"THEN CAST({place} AS VARCHAR) || rtrim({digits}, '0') END"
    )


def value(key: str) -> Fraction:
    """The number that a key stands for."""
    if not key:
        return Fraction(0)
    digits = key[4:]
    return int(digits) * Fraction(10) ** (int(key[:4]) - _BIAS - len(digits))
