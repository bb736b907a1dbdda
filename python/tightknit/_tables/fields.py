"""What a column is to be read as: labels, or exact numbers."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias


class Label(NamedTuple):
    """A field that holds a label. Fields of one `pool` share their labels.

    With a `declared` count, the labels are 1 to that count, and anything else is an error.
    """

    what: str = "vertex"
    pool: int = 0
    declared: int | None = None
    remedy: str = ""


class Number(NamedTuple):
    """A field that holds a number; with a `key`, a printed Python dictionary that holds it.

    Unless `missing` is "refused", a column that no row fills comes back as None.
    """

    what: str = "weight"
    negative: bool = False
    infinite: bool = False
    missing: Literal["refused", "zero", "one", "all or none"] = "refused"
    decimal: str | None = None
    key: bytes | None = None
    remedy: str = ""


# None stands for a field that is skipped.
Column: TypeAlias = Label | Number | None
