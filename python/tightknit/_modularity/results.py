"""The results of `modularity_bound` and `communities`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import (
    counted,
    decimal_text,
    fraction_text,
    json_labels,
    number_text,
    short_labels,
    text_table,
)
from .._base.errors import InputError, VerificationError
from .._data.graph import Graph
from .._results.result import Plottable, Proof, Result, Table, fraction_columns
from .partition import Groups, group_numbers
from .proof import Certificate, History, check_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._results.canvas.style import Panels

_SHOWN_COMMUNITIES = 10


@dataclass(frozen=True, eq=False, repr=False)
class ModularityBound(Result, Plottable):
    """A number that the modularity of no partition exceeds.

    Attributes:
        upper_bound: The bound, which is true whether or not the method converged.
        converged: Whether the method reached its own limit, so that more time would not lower the bound.
        method, resolution: As they were given.
        row_share, variable_share: For row generation, the shares of the sparse LP's rows and variables
            that it held at the end. None for the other methods.
    """

    upper_bound: Fraction
    converged: bool
    method: str
    resolution: Fraction
    row_share: float | None
    variable_share: float | None
    _graph: Graph
    _certificate: Certificate
    _history: History

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Derive the bound again from its certificate, in integers, or raise `VerificationError`.

        This proves that no partition has a modularity above `upper_bound`. It does not check `converged`.

        >>> import tightknit as tk
        >>> tk.modularity_bound(tk.examples.karate()).verify()
        """
        with running(threads, progress, labels=self._graph._labels) as control:
            check_bound(self._graph, self.resolution, self._certificate, self.upper_bound, control)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with fractions as strings."""
        return {
            "upper_bound": fraction_text(self.upper_bound),
            "converged": self.converged,
            "method": self.method,
            "resolution": fraction_text(self.resolution),
            "row_share": self.row_share,
            "variable_share": self.variable_share,
        }

    def __repr__(self) -> str:
        return f"<ModularityBound {number_text(self.upper_bound)}, converged={self.converged}>"

    def _proof(self) -> Proof:
        return Proof("no partition has a modularity above the bound")

    def _summary(self) -> str:
        state = "converged" if self.converged else "stopped before it converged; the bound holds all the same"
        lines = [
            f"No partition has a modularity above {_ceiling_text(self.upper_bound)}{_at(self.resolution)}",
            f"Method {self.method}: {state}",
        ]
        if self.row_share is not None and self.variable_share is not None:
            lines.append(
                f"Held {self.row_share:.2%} of the rows and {self.variable_share:.2%} of the variables"
            )
        return "\n".join(lines)

    def _table(self) -> Table:
        columns = fraction_columns("upper_bound", [self.upper_bound])
        return columns | {"converged": [self.converged], "method": [self.method]}

    def _draw(self, panels: Panels) -> Axes:
        from .picture import draw_bound

        state = "converged" if self.converged else "stopped before it converged"
        return draw_bound(panels, f"The bound on modularity: {state}", self._history, self.upper_bound)


@dataclass(frozen=True, eq=False, repr=False)
class Communities(Result, Plottable):
    """A partition of the vertices, and how far from the best it can be.

    Attributes:
        communities: Tuples of labels, largest first.
        modularity: That of the partition.
        upper_bound: No partition has a modularity above it.
        gap: `upper_bound - modularity`.
        optimal: Whether the gap is zero. If not, the partition may still be the best one.
        resolution: As it was given.
    """

    communities: Groups
    modularity: Fraction
    upper_bound: Fraction
    gap: Fraction
    optimal: bool
    resolution: Fraction
    _graph: Graph
    _certificate: Certificate
    _history: History
    _was_hurried: bool = False

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the partition and the bound in integers, or raise `VerificationError`.

        This proves that `communities` is a partition with the modularity stated, that no partition is above
        `upper_bound`, and that `gap` and `optimal` follow from the two.

        >>> import tightknit as tk
        >>> tk.communities(tk.examples.karate()).verify()
        """
        try:
            numbers = group_numbers(self._graph._labels, self.communities)
        except InputError as error:
            raise VerificationError(str(error)) from None
        resolution, claimed = self.resolution.as_integer_ratio(), self.modularity.as_integer_ratio()
        with running(threads, progress, labels=self._graph._labels) as control:
            _core.check_modularity(self._graph._native, resolution, numbers, claimed, control)
            check_bound(self._graph, self.resolution, self._certificate, self.upper_bound, control)
        if self.gap != self.upper_bound - self.modularity:
            raise VerificationError("the gap is not the upper bound minus the modularity")
        if self.optimal != (self.gap == 0):
            raise VerificationError(f"optimal is {self.optimal}, but the gap is {number_text(self.gap)}")

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with fractions as strings."""
        return {
            "communities": [json_labels(community) for community in self.communities],
            "modularity": fraction_text(self.modularity),
            "upper_bound": fraction_text(self.upper_bound),
            "gap": fraction_text(self.gap),
            "optimal": self.optimal,
            "resolution": fraction_text(self.resolution),
        }

    def __repr__(self) -> str:
        gap = "optimal" if self.optimal else f"gap {decimal_text(self.gap, 3)}"
        return f"<Communities: {len(self.communities):,}, modularity {decimal_text(self.modularity)}, {gap}>"

    def _proof(self) -> Proof:
        return Proof("the partition has this modularity, and none is above the bound")

    def _summary(self) -> str:
        count = counted(len(self.communities), "community", "communities")
        lines = [f"{count} with modularity {number_text(self.modularity)}{_at(self.resolution)}"]
        if self.optimal:
            lines.append("Proved optimal: the upper bound is the same, so the gap is 0")
        else:
            lines.append(f"Upper bound {_ceiling_text(self.upper_bound)}, gap {decimal_text(self.gap, 3)}")
            lines.append("No partition beats this one by more than the gap, and perhaps none beats it at all")
            if self._was_hurried:
                lines.append("There was no time to lower the bound: raise the time limit")
        shown = enumerate(self.communities[:_SHOWN_COMMUNITIES])
        rows = [(number, len(group), _members_text(group)) for number, group in shown]
        return "\n".join(
            [*lines, "", text_table(["community", "size", "vertices"], rows, total=len(self.communities))]
        )

    def _table(self) -> Table:
        sizes = [len(community) for community in self.communities]
        vertices = list(chain.from_iterable(self.communities))
        return {"vertex": vertices, "community": np.repeat(np.arange(len(sizes)), sizes)}

    def _preview(self) -> Table:
        return {
            "community": np.arange(len(self.communities)),
            "size": [len(community) for community in self.communities],
            "vertices": [short_labels(community) for community in self.communities],
        }

    def _draw(self, panels: Panels) -> Axes:
        from .picture import draw_communities

        title = "Proved optimal" if self.optimal else f"Gap {decimal_text(self.gap, 3)}"
        sizes = [len(community) for community in self.communities]
        return draw_communities(panels, title, self._history, self.upper_bound, self.modularity, sizes)


def _members_text(group: tuple[Any, ...]) -> str:
    texts = (short_labels(group, limit) for limit in range(8, 1, -1))
    return next((text for text in texts if len(text) <= 78), short_labels(group, 1))


def _at(resolution: Fraction) -> str:
    return "" if resolution == 1 else f" at resolution {number_text(resolution)}"


def _ceiling_text(bound: Fraction) -> str:
    """A bound for a person. Where it is too long to print in full it is rounded up, so that it stays true."""
    text = number_text(bound)
    is_long_decimal = bound.denominator > 10**6 and 10**9 % bound.denominator == 0
    if abs(bound) < 10**6 and (text.startswith("~") or bound.denominator > 10**9 or is_long_decimal):
        return f"{math.ceil(bound * 10**8) / 10**8:.8f}"
    return text
