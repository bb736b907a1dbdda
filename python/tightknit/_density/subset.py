"""A set of vertices with its mass, size and density."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.control import ProgressOption
from .._base.display import (
    counted,
    decimal_text,
    fraction_text,
    json_labels,
    label_text,
    number_text,
    short_labels,
)
from .._base.labels import Ids, Labels
from .._data.graph import Graph
from .._data.set_system import SetSystem
from .._results.result import Check, Plottable, Proof, Result, Table, fraction_columns
from .sides import by_side, side_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._results.canvas.groups import Drawing
    from .._results.canvas.style import Panels


def density_of(mass: Fraction, size: Fraction) -> Fraction:
    return mass / size if size else Fraction(0)


class Subset(Result, Plottable):
    """A set of vertices, as `densest` and a `Decomposition` return it. It has `len`, `in` and iteration.

    >>> import tightknit as tk
    >>> best = tk.densest(tk.examples.karate())
    >>> len(best), best.density, 33 in best
    (16, Fraction(21, 8), True)
    """

    _covered = Proof("no set is denser, and every set as dense lies inside this one")

    def __init__(
        self,
        labels: Labels,
        ids: Ids,
        mass: Fraction,
        size: Fraction,
        check: Check[Subset],
        data: Graph | SetSystem | None = None,
    ) -> None:
        self._labels = labels
        self._ids = ids
        self._mass = mass
        self._size = size
        self._check = check
        self._data = data

    @property
    def vertices(self) -> tuple[Any, ...]:
        """The labels, in the order of the data's own `vertices`."""
        return self._vertices

    @property
    def mass(self) -> Fraction:
        """The weight wholly inside the set. A layer also counts what ties it to the denser layers."""
        return self._mass

    @property
    def size(self) -> Fraction:
        """The sum of the vertices' costs, which are 1 each by default."""
        return self._size

    @property
    def density(self) -> Fraction:
        """Mass over size, and 0 for the empty set."""
        return density_of(self._mass, self._size)

    @cached_property
    def _vertices(self) -> tuple[Any, ...]:
        return self._labels.take(self._ids)

    @cached_property
    def _members(self) -> frozenset[Any]:
        return frozenset(self.vertices)

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.vertices)

    def __contains__(self, label: object) -> bool:
        try:
            return label in self._members
        except TypeError:
            return False

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Subset):
            return NotImplemented
        return (self.mass, self.size, self._members) == (other.mass, other.size, other._members)

    def __hash__(self) -> int:
        return hash((self.mass, self.size, self._members))

    def __repr__(self) -> str:
        listed = f": {short_labels(self.vertices, 6, quote=True)}" if len(self) else ""
        return f"<Subset of {self._headline()}{listed}>"

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the set against the data, or raise `VerificationError`.

        For a result of `densest` this proves that no set is denser, and that every set as dense lies inside
        this one. One flow finds a certificate, which a checker that shares no code with the solvers then
        reads in linear time. A set taken from a `Decomposition` is checked along with that decomposition.
        """
        self._check(self, threads, progress)

    def to_dict(self) -> dict[str, Any]:
        """Return `vertices`, and `mass`, `size` and `density` as strings such as `"21/8"`.

        For a two-sided graph, `sides` maps each side's name to its members' ids as they were written.
        """
        sides = {name: json_labels(ids) for name, ids in self._by_side().items()}
        return {
            "vertices": json_labels(self.vertices),
            "mass": fraction_text(self.mass),
            "size": fraction_text(self.size),
            "density": fraction_text(self.density),
            **({"sides": sides} if sides else {}),
        }

    def _headline(self) -> str:
        return f"{counted(len(self), 'vertex', 'vertices')} with density {number_text(self.density)}"

    def _figures(self) -> str:
        return f"mass {number_text(self.mass)}, size {number_text(self.size)}"

    def _title(self) -> str:
        return f"{counted(len(self), 'vertex', 'vertices')}, density {decimal_text(self.density, 4)}"

    def _by_side(self) -> dict[str, list[Any]]:
        return by_side(self._data, self._ids)

    def _proof(self) -> Proof:
        return self._covered

    def _summary(self) -> str:
        lines = [self._headline(), self._figures()]
        if sides := self._by_side():
            lines += (
                f"{label_text(name)} ({len(ids):,}): {short_labels(ids, 20)}" for name, ids in sides.items()
            )
        elif len(self):
            lines.append(f"vertices: {short_labels(self.vertices, 20)}")
        return "\n".join(lines)

    def _table(self) -> Table:
        same_row = np.zeros(len(self), dtype=np.intp)
        density = fraction_columns("density", [self.density], same_row)
        return {"vertex": self.vertices, **density, **side_columns(self._data, self._ids)}

    def _drawing(self, title: str) -> Drawing:
        from .._results.canvas.groups import Drawing
        from .inside import drawing

        if self._data is None:  # A function's or a rescaled layer has members, and no edges to show.
            return Drawing(title, self.vertices, np.empty((0, 2), np.intp))
        return drawing(self._data, self._ids, title)

    def _draw(self, panels: Panels) -> Axes:
        from .._results.canvas.groups import draw_groups

        return draw_groups(panels, [self._drawing(self._title())])
