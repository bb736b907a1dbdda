"""The options that say how a source is to be read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._base.errors import InputError, check_choice
from .fields import Number

IGNORE_WEIGHTS = "weight=False ignores the weights"
SIFT_WEIGHTS = "min_weight= keeps only the edges of some positive weight or more"


@dataclass(frozen=True)
class Options:
    """`weight` says where the weights are, and never lists them. `cost` is the name of an attribute."""

    format: str | None = None
    weight: Any = None
    cost: str | None = None
    columns: Any = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    bipartite: bool = False
    allows_negative: bool = False
    """Whether `min_weight` will sift the weights, so that they are needed, and may be negative."""
    keeps_direction: bool = False

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if not (self.header is None or isinstance(self.header, bool)):
            raise InputError(f"header must be None, True or False, not {self.header!r}")

    def weight_column(self, **rules: Any) -> Number:
        rules = {"remedy": IGNORE_WEIGHTS, "if_negative": f"{SIFT_WEIGHTS}, and {IGNORE_WEIGHTS}"} | rules
        return Number("weight", self.allows_negative, decimal=self.decimal, **rules)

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
