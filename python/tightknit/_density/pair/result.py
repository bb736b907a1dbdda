"""Sources and targets, with the solves that prove them to be the densest pair."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ... import _core
from ..._base.control import ProgressOption, running
from ..._base.display import (
    counted,
    decimal_text,
    fraction_text,
    json_labels,
    label_text,
    nearest_float,
    number_text,
    short_labels,
)
from ..._base.labels import Ids
from ..._data.directed import Arcs
from ..._results.result import Plottable, Proof, Result, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..._results.canvas.style import Panels

Sides: TypeAlias = tuple[Ids, Ids, int]
"""Sources, targets, and their mass in the units of the integer weights."""


class DensestPair(Result, Plottable):
    """What `densest_pair` returns. With no arcs, both sides are empty.

    >>> import tightknit as tk
    >>> pair = tk.densest_pair([(0, 1), (0, 2), (1, 2)])
    >>> pair.sources, pair.targets, pair.squared_density
    ((0, 1), (1, 2), Fraction(9, 4))
    """

    def __init__(self, arcs: Arcs, best: Sides, solves: list[tuple[int, int, Sides]], count: int) -> None:
        self._arcs = arcs
        self._source_ids, self._target_ids, self._mass = best
        self._solves = solves
        self._num_solves = count  # With those that the proof can do without.

    @property
    def sources(self) -> tuple[Any, ...]:
        """The labels of the tails."""
        return self._labels[0]

    @property
    def targets(self) -> tuple[Any, ...]:
        """The labels of the heads, which may be sources too."""
        return self._labels[1]

    @property
    def mass(self) -> Fraction:
        """The weight of the arcs from a source to a target."""
        return Fraction(self._mass, 1 if self._arcs.weights is None else self._arcs.weights.denominator)

    @property
    def squared_density(self) -> Fraction:
        """The mass squared, over the number of sources times the number of targets."""
        return self.mass**2 / max(len(self._source_ids) * len(self._target_ids), 1)

    @property
    def density(self) -> float:
        """The square root of `squared_density`."""
        return nearest_float(self._root)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was merged or dropped as the arcs were read."""
        return self._arcs.notes

    @cached_property
    def _labels(self) -> tuple[tuple[Any, ...], ...]:
        return self._arcs.labels.take(self._source_ids), self._arcs.labels.take(self._target_ids)

    @property
    def _root(self) -> Fraction:
        """The density to 128 bits, since its square may be out of a float's range."""
        cells = max(len(self._source_ids) * len(self._target_ids), 1)
        return self.mass * 2**128 / math.isqrt(cells << 256)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, DensestPair) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self.mass, frozenset(self.sources), frozenset(self.targets)

    def __repr__(self) -> str:
        return f"<DensestPair of {self._headline()}>"

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Prove that the mass is right and that no pair is denser, or raise `VerificationError`.

        Each solve gave a line that bounds the mass of every pair by its two sizes. One flow finds each line's
        certificate. A checker that shares no code with the solvers reads those against all the arcs, and
        tests in exact numbers that the lines rule out a denser pair at every ratio of sources to targets.
        """
        arcs, best = self._arcs, (self._source_ids, self._target_ids, self._mass)
        with running(threads, progress, labels=arcs.labels) as control:
            _core.check_pair((len(arcs.labels), arcs.ends), arcs.weights, best, self._solves, control)

    def to_dict(self) -> dict[str, Any]:
        """Return `sources`, `targets`, `mass` and `squared_density` as strings, and `density`.

        `density` is a float, or None if it is too large to be one.
        """
        return {
            "sources": json_labels(self.sources),
            "targets": json_labels(self.targets),
            "mass": fraction_text(self.mass),
            "squared_density": fraction_text(self.squared_density),
            "density": self.density if math.isfinite(self.density) else None,
        }

    def _headline(self) -> str:
        sides = f"{counted(len(self._source_ids), 'source')} and {counted(len(self._target_ids), 'target')}"
        return (
            f"{sides} with density {decimal_text(self._root)}"
            if self._mass
            else f"{sides}: there are no arcs"
        )

    def _proof(self) -> Proof:
        return Proof(
            "no pair is denser, at any ratio of sources to targets" if self._mass else "there are no arcs"
        )

    def _summary(self) -> str:
        if not self._mass:
            return self._headline()
        shared = len(np.intersect1d(self._source_ids, self._target_ids, assume_unique=True))
        figures = f"mass {number_text(self.mass)}, squared density {number_text(self.squared_density)}"
        lines = [
            self._headline(),
            figures + (f", {counted(shared, 'vertex', 'vertices')} on both sides" if shared else ""),
            f"sources: {short_labels(self.sources, 12)}",
            f"targets: {short_labels(self.targets, 12)}",
        ]
        if self._arcs.is_directed is False and self._arcs.sides is None:
            lines.append("The edges have no direction, so each counts both ways.")
        elif self._arcs.is_directed is None and self._arcs.sides is None:
            lines.append("No direction was stated, so each edge runs from its first end to its second.")
        centres, way = (self.sources, "out of") if len(self.sources) == 1 else (self.targets, "into")
        if len(centres) == 1:
            lines.append(
                f"This is a single star, of arcs {way} {label_text(centres[0])}. "
                "To look past hubs, try the command `groups`, or dense_groups."
            )
        return "\n".join(lines)

    def _table(self) -> Table:
        ids = np.union1d(self._source_ids, self._target_ids)
        return {
            "vertex": self._arcs.labels.take(ids),
            "is_source": np.isin(ids, self._source_ids),
            "is_target": np.isin(ids, self._target_ids),
        }

    def _draw(self, panels: Panels) -> Axes:
        from .picture import draw_pair

        arcs = self._arcs
        sides = (self._source_ids, self._target_ids)
        return draw_pair(panels, self._headline(), arcs.labels, arcs.ends.reshape(-1, 2), sides)
