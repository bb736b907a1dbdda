"""The checks behind `verify` for general functions and lattices. They share no code with the solvers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, compress, pairwise
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import VerificationError
from .._base.numbers import exact

if TYPE_CHECKING:
    from .._density import Decomposition, Subset


_Point = tuple[Fraction, Fraction]
_Mixture = Sequence[tuple[int, Sequence[int]]]


class FunctionProof:
    """The check of a decomposition by `decompose_function`. Sets are bit masks over the elements.

    Each layer is cut into parts, and each part has some weighted orders. In an order, an element gains
    the mass that it adds to all before it, less the layer's density times the size that it adds. If
    mass is supermodular and size submodular, no subset of the part gains more together than its
    members do in any order. So if every element's weighted gains cancel, no subset is denser.

    The functions are called afresh. A pickle holds their values instead, since a lambda cannot be pickled.
    """

    def __init__(
        self,
        elements: Sequence[Any],
        functions: Sequence[Callable[[frozenset[Any]], Any]],
        parts: Sequence[Sequence[_Mixture]],
        idle: Sequence[list[int]],
    ) -> None:
        self._elements = elements
        self._functions = functions
        self._recorded: dict[int, _Point] = {}
        self.parts = parts
        self.idle = idle

    def __getstate__(self) -> dict[str, Any]:
        with running() as control:
            return vars(self) | {"_functions": (), "_recorded": self._values(control)}

    def __call__(self, result: Decomposition, threads: int | None, progress: ProgressOption) -> None:
        with running(threads, progress) as control:
            value = self._values(control)
        _require(len(result) == len(self.parts), "there is not one proof a layer")
        _require(not any(value[0]), "the empty set has a mass or a size")
        _require_falling([layer.density for layer in result])
        base = 0
        for index, (layer, parts) in enumerate(zip(result, self.parts, strict=True)):
            start = base
            for mixture in parts:
                base = _check_part(mixture, base, layer.density, value)
            members = np.flatnonzero(result.layer_of == index).tolist()
            _require(
                base - start == _mask(members) > 0, f"the proof of layer {index} is about other elements"
            )
            gained = tuple(after - before for before, after in zip(value[start], value[base], strict=True))
            _require(gained == (layer.size, layer.mass), f"layer {index} has another mass or size")
            for element in members if layer.mass else ():
                if value[base ^ 1 << element] == value[base]:
                    raise VerificationError(f"{self._elements[element]!r} adds nothing to layer {index}")
            _require(value[start | _mask(self.idle[index])] == value[start], "an idle element adds something")
        _require(base == (1 << len(self._elements)) - 1, "some element is in no layer")

    def _values(self, control: _core.Control) -> dict[int, _Point]:
        """The size and the mass of every set that the check looks at."""
        if not self._functions:
            return self._recorded
        masks, base = {0}, 0
        for parts, idle in zip(self.parts, self.idle, strict=False):
            masks.add(base | _mask(idle))
            for mixture in parts:
                for _, order in mixture:
                    masks.update(accumulate((1 << element for element in order), or_, initial=base))
                base |= _mask(mixture[0][1])
            masks.update(base ^ 1 << element for mixture in parts for element in mixture[0][1])
        values: dict[int, _Point] = {}
        for mask in masks:
            values[mask] = self._evaluate(mask)
            control.report("verifying", len(values), len(masks))
        return values

    def _evaluate(self, mask: int) -> _Point:
        members = frozenset(compress(self._elements, map(int, reversed(f"{mask:b}"))))
        size, mass = (exact(function(members), "a value") for function in self._functions)
        return size, mass


def _check_part(mixture: _Mixture, base: int, density: Fraction, value: dict[int, _Point]) -> int:
    """Check that the gains cancel, and return `base` with the part."""
    part = sorted(mixture[0][1])
    _require(len(set(part)) == len(part) and not base & _mask(part), "an element is in two places")
    totals = dict.fromkeys(part, Fraction(0))
    for weight, order in mixture:
        _require(weight > 0 and sorted(order) == part, "an order is not of its part, or has no weight")
        before = base
        for element in order:
            after = before | 1 << element
            (size, mass), (old_size, old_mass) = value[after], value[before]
            totals[element] += weight * (mass - old_mass - density * (size - old_size))
            before = after
    _require(not any(totals.values()), f"the proof does not rule out a subset denser than {density}")
    return base | _mask(part)


def check_widened(
    dense_set: Subset, idle: list[int], widened: Subset, threads: int | None, progress: ProgressOption
) -> None:
    """Check a dense set to which the elements that add nothing were joined."""
    dense_set.verify(threads=threads, progress=progress)
    _require(
        set(widened._ids.tolist()) == {*dense_set._ids.tolist(), *idle}
        and (widened.mass, widened.size) == (dense_set.mass, dense_set.size),
        "the set is not the one that it was taken from",
    )


def _mask(elements: Sequence[int]) -> int:
    return sum(1 << element for element in elements)


class ListedElement(NamedTuple):
    """An element of a lattice with its values."""

    element: Any
    size: int | Fraction
    mass: int | Fraction
    beyond: NDArray[np.bool_]
    """For each element of the chain, whether this one is at or above it; below, if it is saturated."""


def check_lattice_chain(result: Any, listed: Sequence[ListedElement], places: Sequence[int]) -> None:
    chain = [listed[place] for place in places]
    stated = list(zip(result.chain, result.sizes, result.masses, strict=False))
    _require(
        len(result.chain)
        == len(result.sizes)
        == len(result.masses)
        == len(chain)
        == len(result.densities) + 1
        and stated == [each[:3] for each in chain],
        "the chain's elements, masses and sizes are not those that were given",
    )
    _require(chain[0].size == chain[0].mass == 0, "the chain does not start at size and mass 0")
    _require(
        chain[-1].mass == max(each.mass for each in listed), "the chain does not reach the greatest mass"
    )
    _require_falling(result.densities)
    for step, (density, (low, high)) in enumerate(zip(result.densities, pairwise(chain), strict=True)):
        _require(high.mass - low.mass == density * (high.size - low.size), f"step {step} has another density")
        _require(density == 0 or high.size > low.size, f"step {step} adds no size")
        best = low.mass - density * low.size
        for each in listed:
            if each.mass - density * each.size > best:
                raise VerificationError(f"{each.element!r} beats the chain at alpha = {density}")
    for index, corner in enumerate(chain):
        if index and result.densities[index - 1] == 0:
            continue  # The top, which maximises for no positive alpha.
        for each in listed:
            if each[1:3] == corner[1:3] and not each.beyond[index]:
                raise VerificationError(
                    f"{each.element!r} ties with {corner.element!r} and should replace it"
                )


def _require_falling(densities: Sequence[Fraction]) -> None:
    _require(
        all(first > second for first, second in pairwise(densities)), "the densities do not fall strictly"
    )
    _require(all(density >= 0 for density in densities), "a density is negative")


def _require(condition: bool, failure: str) -> None:
    if not condition:
        raise VerificationError(failure)
