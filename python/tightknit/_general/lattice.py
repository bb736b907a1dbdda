"""The locally dense chain of a listed finite lattice."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from .._base.control import ProgressOption, running
from .._base.display import counted, fraction_text, json_labels, label_text, text_table
from .._base.errors import InputError, LimitError
from .._results.result import Result, Table, fraction_columns
from .assumptions import (
    Reading,
    check_arguments,
    check_gains,
    check_monotone,
    check_zero,
    exact_value,
    refuse_free_mass,
)
from .check import ListedElement, check_lattice_chain
from .hull import slope, upper_hull
from .linear import integers
from .order import Lattice

# The order is held as a table, with a byte for each pair.
_MOST_ELEMENTS = 1 << 15
_SUMMARY_ROWS = 15


@dataclass(frozen=True, repr=False)
class LatticeChain(Result):
    """The locally dense elements of a lattice.

    `chain` lists them from bottom to top, with their `masses` and `sizes`. `densities[i]` is the
    mass gained for each unit of size from `chain[i]` to `chain[i + 1]`; these fall strictly.
    """

    chain: tuple[Any, ...]
    densities: tuple[Fraction, ...]
    masses: tuple[Fraction, ...]
    sizes: tuple[Fraction, ...]
    saturated: bool
    _listed: tuple[ListedElement, ...] = field(compare=False)
    _places: tuple[int, ...] = field(compare=False)

    def __repr__(self) -> str:
        return f"<LatticeChain of {counted(len(self.chain), 'element')}>"

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with fractions as strings."""
        numbers = {
            name: list(map(fraction_text, getattr(self, name))) for name in ("densities", "masses", "sizes")
        }
        return {"chain": json_labels(self.chain), **numbers, "saturated": self.saturated}

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the chain against every element of the lattice, or raise `VerificationError`.

        This proves that for every alpha > 0 the smallest maximiser of mass - alpha * size, or the
        largest if `saturated`, is the element of the chain that `densities` point to. It uses the
        values that `leq`, `mass` and `size` gave, and does not call them again.
        """
        with running(threads, progress):
            check_lattice_chain(self, self._listed, self._places)

    def _summary(self) -> str:
        steps = zip(self.chain, self.masses, self.sizes, (None, *self.densities), strict=True)
        rows = [
            (label_text(element), mass, size, "" if step is None else step)
            for element, mass, size, step in steps
        ]
        table = text_table(("element", "mass", "size", "density"), rows[:_SUMMARY_ROWS], total=len(rows))
        return f"{counted(len(self.chain), 'locally dense element')} of {len(self._listed):,}\n{table}"

    def _table(self) -> Table:
        # Each row holds the step that leads up to it. The bottom is the maximiser for any large alpha.
        return {
            "element": self.chain,
            **fraction_columns("mass", self.masses),
            **fraction_columns("size", self.sizes),
            **fraction_columns("density", (float("inf"), *self.densities)),
        }


def decompose_lattice(
    elements: Iterable[Any],
    leq: Callable[[Any, Any], object],
    mass: Callable[[Any], Any],
    size: Callable[[Any], Any],
    *,
    saturated: bool = False,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> LatticeChain:
    """Return the chain of locally dense elements of a finite lattice, which need not be distributive.

    `leq(a, b)` tells whether `a` is below or equal to `b`. `mass` must be supermodular and `size`
    submodular, both monotone and 0 at the bottom. All of this is checked on every pair of
    `elements`, and an `InputError` shows the elements on which it fails.

    The chain holds the smallest maximiser of mass - alpha * size for each alpha > 0, or the
    largest if `saturated`. It ends at the top, if need be by a step of density 0.

    >>> import tightknit as tk
    >>> twos = {1: 0, 2: 1, 3: 0, 4: 2, 6: 1, 12: 2}
    >>> found = tk.decompose_lattice(
    ...     twos, lambda a, b: b % a == 0,
    ...     mass=lambda n: 3 * twos[n] + (n % 6 == 0), size=lambda n: twos[n] + (n % 3 == 0))
    >>> found.chain, found.densities
    ((1, 4, 12), (Fraction(3, 1), Fraction(1, 1)))
    """
    listed = check_arguments(elements, leq=leq, mass=mass, size=size)
    if not listed:
        raise InputError("elements is empty, and a lattice needs at least one")
    if len(listed) > _MOST_ELEMENTS:
        raise LimitError(
            f"a listed lattice can have {_MOST_ELEMENTS:,} elements, not {len(listed):,}; "
            "for the subsets of a set, use decompose_function"
        )
    with running(threads, progress) as control:
        count = len(listed)
        lattice = Lattice(listed, leq, lambda done: control.report("comparing elements", done, count))
        readings = [
            Reading(each, exact_value("size", size(each), each), exact_value("mass", mass(each), each))
            for each in listed
        ]
        _check_values(lattice, readings, lambda done: control.report("checking pairs", done, count))
    places = _chain(lattice, readings, bool(saturated))
    chain = [readings[place] for place in places]
    # The check needs only how each element lies to those of the chain.
    relation = lattice.table[:, places].T if saturated else lattice.table[places]
    return LatticeChain(
        chain=tuple(each.element for each in chain),
        densities=tuple(slope(low[1:], high[1:]) for low, high in pairwise(chain)),
        masses=tuple(Fraction(each.mass) for each in chain),
        sizes=tuple(Fraction(each.size) for each in chain),
        saturated=bool(saturated),
        _listed=tuple(
            ListedElement(*each, beyond) for each, beyond in zip(readings, relation.T, strict=True)
        ),
        _places=tuple(places),
    )


def _check_values(lattice: Lattice, readings: list[Reading], report: Callable[[int], None]) -> None:
    """Check every pair. A fault in the order is reported before one in the values."""
    masses, sizes = integers([each.mass for each in readings]), integers([each.size for each in readings])
    fault = None
    for one in range(len(readings)):
        report(one)
        mass, size = masses[one], sizes[one]
        for other, meet, join in lattice.incomparable(one):
            if (
                mass + masses[other] > masses[meet] + masses[join]
                or size + sizes[other] < sizes[meet] + sizes[join]
            ):
                fault = fault or (other, one, meet, join)
    report(len(readings))
    check_zero(readings[min(range(len(readings)), key=lattice.height)])
    for low in range(len(readings)):
        for high in lattice.above(low):
            if masses[low] > masses[high] or sizes[low] > sizes[high]:
                check_monotone(readings[low], readings[high])
    if fault:
        check_gains(*(readings[index] for index in fault))
    for each in readings:
        if each.mass and not each.size:
            refuse_free_mass(each)


def _chain(lattice: Lattice, readings: list[Reading], saturated: bool) -> list[int]:
    """Return the places of the chain's elements.

    The maximisers for one alpha are closed under meet and join, so among the elements at one
    corner of the hull the lowest is below all the others, and the highest above them.
    """
    rising = sorted(range(len(readings)), key=lattice.height)
    extreme = {readings[place][1:]: place for place in (rising if saturated else reversed(rising))}
    places = [extreme[corner] for corner in upper_hull(extreme)]
    top = rising[-1]
    if len(places) > 1 and readings[places[-2]].mass == readings[top].mass:
        return [*places[:-1], top]
    return places if places[-1] == top else [*places, top]
