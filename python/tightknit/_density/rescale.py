"""A decomposition under a convex function of mass and a concave function of size.

Its dense sets are among the original's (section 3.2 of Matsushita's paper). They are the corners of the upper
hull of the original dense sets, drawn with rescaled size across and rescaled mass upwards.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Protocol

import numpy as np

from .._base.control import ProgressOption
from .._base.display import number_text
from .._base.errors import InputError, VerificationError
from .._base.labels import Ids
from .._base.numbers import Number, exact
from .subset import density_of

# A function that returns floats may seem to bend the wrong way by this share of its value.
_ROUNDING = Fraction(1, 10**12)


class _Layers(Protocol):
    _layer_of: Ids
    _masses: Sequence[Fraction]
    _sizes: Sequence[Fraction]

    @property
    def _totals(self) -> tuple[list[Fraction], list[Fraction]]: ...
    def __len__(self) -> int: ...
    def _density(self, index: int) -> Fraction: ...
    def verify(self, *, threads: int | None, progress: ProgressOption) -> None: ...


class Rescaling:
    """The functions' values at each dense set of `original`, the empty one first."""

    def __init__(
        self,
        original: _Layers,
        mass: Callable[[Fraction], Number] | None,
        size: Callable[[Fraction], Number] | None,
    ) -> None:
        self.original = original
        self.masses = _apply("mass", mass, original._totals[0], "convex")
        self.sizes = _apply("size", size, original._totals[1], "concave")

    def pool(self) -> tuple[Ids, list[Fraction], list[Fraction]]:
        """Each vertex's new layer, and the new layers' masses and sizes."""

        def step(start: int, end: int) -> tuple[Fraction, Fraction]:
            return self.masses[end] - self.masses[start], self.sizes[end] - self.sizes[start]

        corners = [0]
        for end in range(1, len(self.masses)):
            while len(corners) > 1 and density_of(*step(*corners[-2:])) <= density_of(
                *step(corners[-1], end)
            ):
                corners.pop()
            corners.append(end)
        joined = np.repeat(np.arange(len(corners) - 1, dtype=np.uint32), np.diff(corners))
        steps = [step(start, end) for start, end in pairwise(corners)]
        return joined[self.original._layer_of], [mass for mass, _ in steps], [size for _, size in steps]

    def check(self, result: _Layers, threads: int | None, progress: ProgressOption) -> None:
        """Each new layer is a run of old ones, no start of which is denser than the whole run."""
        self.original.verify(threads=threads, progress=progress)
        joined = np.zeros(len(self.original), dtype=np.int64)
        joined[self.original._layer_of] = result._layer_of
        starts = np.searchsorted(joined, np.arange(len(result) + 1)).tolist()
        in_runs = np.array_equal(joined[self.original._layer_of], result._layer_of) and np.all(
            np.diff(joined) >= 0
        )
        if not in_runs or starts[-1] != len(joined):
            raise VerificationError("the rescaled layers are not runs of the original ones")
        for layer, (start, end) in enumerate(pairwise(starts)):
            masses = [mass - self.masses[start] for mass in self.masses[start : end + 1]]
            sizes = [size - self.sizes[start] for size in self.sizes[start : end + 1]]
            if start == end or (masses[-1], sizes[-1]) != (result._masses[layer], result._sizes[layer]):
                raise VerificationError(f"layer {layer} is empty, or has another mass or size")
            if any(mass * sizes[-1] > masses[-1] * size for mass, size in zip(masses, sizes, strict=True)):
                raise VerificationError(f"layer {layer} has a denser part")
            if layer and result._density(layer) >= result._density(layer - 1):
                raise VerificationError(f"layer {layer} is not sparser than the one before it")


def _apply(
    name: str, function: Callable[[Fraction], Number] | None, points: list[Fraction], shape: str
) -> list[Fraction]:
    """The function's values at rising `points`, if they do not contradict its `shape`."""
    if function is None:
        return points
    if not callable(function):
        raise InputError(f"{name} must be a {shape} function, not {function!r}")
    returned = {point: function(point) for point in dict.fromkeys(points)}
    value = {point: exact(each, f"{name}({point})") for point, each in returned.items()}

    def fault(rule: str, *at: Fraction) -> InputError:
        seen = ", ".join(f"{name}({point}) = {number_text(value[point])}" for point in at)
        return InputError(f"the function of {name} must {rule}, but {seen}")

    if value[points[0]] != 0:
        raise fault("be 0 at 0", points[0])
    for low, high in pairwise(value):
        if value[high] <= value[low]:
            raise fault("rise strictly", low, high)
    rounding = _ROUNDING if any(isinstance(each, float | np.floating) for each in returned.values()) else 0
    for (low, middle), (_, high) in pairwise(pairwise(value)):
        chord = value[low] + (value[high] - value[low]) * (middle - low) / (high - low)
        wrong_way = value[middle] - chord if shape == "convex" else chord - value[middle]
        if wrong_way > rounding * value[high]:
            raise fault(f"be {shape}", low, middle, high)
    return [value[point] for point in points]
