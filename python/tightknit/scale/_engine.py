"""What the algorithm asks of an engine: a few relational operators, and no graph theory.

Expressions are written in the SQL that DuckDB and Spark share. They name only our own columns, so
a user's column names and paths never enter one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, Protocol

from numpy.typing import NDArray

from .._base.errors import InputError
from .._tables.choice import Columns

Frame = Any
"""An engine's description of a table, which it computes only when asked to store or fetch it."""

Arrays = dict[str, NDArray[Any]]

Kind = Literal["integer", "decimal", "wide", "float32", "float64", "text"]
"""The type of a weight column. Sums of "integer" and "decimal" are exact and cannot overflow;
"wide" is any longer integer or decimal, and "text" a numeral in the form of `_numerals`."""

WIDEST_SUMMED_DECIMAL = 25


@dataclass(frozen=True)
class Source:
    """The user's edges under our names: ends `a` and `b`, and weights `w` unless `kind` is None."""

    frame: Frame
    kind: Kind | None
    notes: tuple[str, ...]
    passes: int = 0
    """How often the source was read to get it into the engine."""
    unit: Fraction = Fraction(1)
    """What 1 in `w` weighs."""
    has_long_ids: bool = False
    """Whether the ends are integers too long for the engine, held as text."""
    has_integer_ids: bool = False
    """Whether the ends are integers of at most 64 bits."""


class Engine(Protocol):
    """DuckDB or Spark. An engine is a context manager that drops whatever it still stores."""

    names: list[str]
    """The names of the user's columns."""

    is_local: bool
    """Whether its tables are on this machine."""

    def sample(self, count: int) -> list[tuple[Any, ...]]:
        """The user's first rows, or none if reading them would use them up."""

    def source(self, chosen: Columns) -> Source:
        """The chosen ones of the user's columns."""

    def select(self, frame: Frame, *columns: str, where: str = "true") -> Frame:
        """The given expressions of the rows that satisfy `where`."""

    def group(self, frame: Frame, keys: Sequence[str], *aggregates: str) -> Frame:
        """The keys and the aggregates, a row for each value of the keys."""

    def ends(self, edges: Frame, ticks: str) -> Frame:
        """A row (`vertex`, `ticks`) for each end of each edge; a loop has one end."""

    def within(self, edges: Frame, vertices: Frame) -> Frame:
        """The edges with both ends in the `vertex` column of `vertices`."""

    def store(self, frame: Frame) -> tuple[Frame, int]:
        """Computes a table once and for all, and counts its rows."""

    def drop(self, stored: Frame) -> None:
        """Frees a stored table."""

    def rows(self, frame: Frame, limit: int) -> list[tuple[Any, ...]]:
        """At most `limit` rows of a summary."""

    def arrays(self, frame: Frame, *, ordered: bool = True) -> Arrays:
        """The columns of an edge table with no digit lost, in order of `u` and `v` if `ordered`."""

    def pieces(self, stored: Frame, rows: int, most: int) -> tuple[list[Frame], int]:
        """A table of so many `rows` in pieces of at most `most`, and how often fetching them all reads it."""


def check_end_types(names: Sequence[str], families: Sequence[str]) -> None:
    """Refuses ends that an engine would convert in order to compare them, as 7 and "007"."""
    if families[0] != families[1]:
        raise InputError(
            f"the ends are of different types: {names[0]!r} is {families[0]} and {names[1]!r} is "
            f"{families[1]}; cast them to one type, or choose others with columns="
        )
