"""A set of vertices with its mass, size and density."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._base.control import ProgressOption
from .._base.display import counted, fraction_text, json_labels, number_text, short_labels
from .._base.labels import Ids, Labels
from .._results.result import Check, Proof, Result, Table, fraction_columns


def density_of(mass: Fraction, size: Fraction) -> Fraction:
    return mass / size if size else Fraction(0)


class Subset(Result):
    """A set of vertices, as `densest` and a `Decomposition` return it. It has `len`, `in` and iteration.

    >>> import tightknit as tk
    >>> best = tk.densest(tk.examples.karate())
    >>> len(best), best.density, 33 in best
    (16, Fraction(21, 8), True)
    """

    _covered = Proof("no set is denser, and every set as dense lies inside this one")

    def __init__(
        self, labels: Labels, ids: Ids, mass: Fraction, size: Fraction, check: Check[Subset]
    ) -> None:
        self._labels = labels
        self._ids = ids
        self._mass = mass
        self._size = size
        self._check = check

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
        """Return `vertices`, and `mass`, `size` and `density` as strings such as `"21/8"`."""
        return {
            "vertices": json_labels(self.vertices),
            "mass": fraction_text(self.mass),
            "size": fraction_text(self.size),
            "density": fraction_text(self.density),
        }

    def _headline(self) -> str:
        return f"{counted(len(self), 'vertex', 'vertices')} with density {number_text(self.density)}"

    def _proof(self) -> Proof:
        return self._covered

    def _summary(self) -> str:
        lines = [self._headline(), f"mass {number_text(self.mass)}, size {number_text(self.size)}"]
        if len(self):
            lines.append(f"vertices: {short_labels(self.vertices, 20)}")
        return "\n".join(lines)

    def _table(self) -> Table:
        same_row = np.zeros(len(self), dtype=np.intp)
        return {"vertex": self.vertices, **fraction_columns("density", [self.density], same_row)}
