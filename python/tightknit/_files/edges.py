"""What a format's reader is asked for, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .rows import Number, Rows
from .text import Text

IGNORE_WEIGHTS = "weight=False ignores the weights"


@dataclass(frozen=True)
class Options:
    """The options of `read_graph` that a format's reader needs. `cost` is the name of an attribute."""

    format: str | None = None
    weight: Any = None
    cost: str | None = None
    columns: Any = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def weight_column(self, **rules: Any) -> Number:
        return Number("weight", decimal=self.decimal, remedy=IGNORE_WEIGHTS, **rules)

    def wants_own_weights(self, format_name: str) -> bool:
        """Whether to read the weights of a format that has one unnamed place for them."""
        if self.weight is None or isinstance(self.weight, bool):
            return self.weight is not False
        if str(self.weight).lower() not in ("weight", "value"):
            raise InputError(f"{format_name} has no column {self.weight!r}; pass weight=True or weight=False")
        return True

    def wants_own_costs(self, format_name: str) -> bool:
        if self.cost is not None and self.cost.lower() != "weight":
            raise InputError(
                f'{format_name} has no attribute {self.cost!r}; cost="weight" reads its vertex weights'
            )
        return self.cost is not None


@dataclass
class Edges:
    """The rows of a file, as yet with their repeats and loops. `ends` holds the two ends of each in turn."""

    labels: Labels
    ends: Ids
    weights: _core.Numbers | None
    line_of: Callable[[int], int]
    costs: _core.Numbers | None = None

    @classmethod
    def from_rows(cls, rows: Rows) -> Edges:
        return cls(rows.labels[0], rows.ids[0], rows.numbers[0] if rows.numbers else None, rows.line_of)

    @classmethod
    def from_two_sides(cls, rows: Rows, text: Text, sides: tuple[str, str]) -> Edges:
        """The edges of a bipartite graph, each of whose sides numbers its vertices on its own."""
        kept_apart = " and ".join(f"'{side}:ID'" for side in sides)
        text.notes.append(f"the graph is bipartite, so its two sides were kept apart, as {kept_apart}")
        labels = [
            f"{side}:{label}" for side, pool in zip(sides, rows.labels, strict=True) for label in pool.all
        ]
        ends = interleave(rows.ids[0], rows.ids[1] + len(rows.labels[0]))
        return cls(Labels(labels), ends, rows.numbers[0] if rows.numbers else None, rows.line_of)


def interleave(sources: Any, targets: Any) -> Ids:
    ends = np.empty(2 * len(sources), np.uint32)
    ends[0::2], ends[1::2] = sources, targets
    return ends


def spread_costs(costs: _core.Numbers, vertices: Ids, num_vertices: int) -> _core.Numbers:
    """A cost for every vertex, from those of the distinct `vertices`. Any other costs 1."""
    position = np.full(num_vertices, len(vertices), np.uint32)
    position[vertices] = np.arange(len(vertices))
    return _core.Numbers([*map(int, costs.numerators()), costs.denominator], costs.denominator).take(position)


def doubt_third_column(text: Text, line: int) -> None:
    text.doubt(
        f"ignored the unnamed third column (line {line}), which may be a time stamp; "
        "weight=True reads it as weights, and weight=False silences this"
    )
