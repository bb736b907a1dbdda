"""Exact submodular minimisation, by the minimum-norm point of Fujishige and Wolfe.

Let f be submodular on a block, and 0 both on no element and on all. An order of the block gives
a vector: what each element adds to f after those before it. By submodularity its entries over
any subset add up to at most f of that subset. So if a mixture of such vectors is zero, f is
nowhere negative. Wolfe's method seeks the mixture nearest to zero; if that is not zero, its
negative entries are a minimiser.

The method runs in floats first. What it finds is only where the same method starts in exact
arithmetic, which usually has nothing left to do but confirm it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .hull import Exact
from .linear import affine_weights, integers

Order = tuple[int, ...]
Gains = Callable[[Order], Sequence[Exact]]
"""Gives what each element of an order adds to f, after those before it."""
Mixture = list[tuple[int, Order]]
"""Orders with positive weights."""
Floats = NDArray[np.float64]

# These only steer. Distances are relative to the largest entry of the first vector.
_ARRIVED = 1e-13
_NEGLIGIBLE_WEIGHT = 1e-12
_OPPOSITE = 1e-4
# A negative set is good enough once it is this near the lower bound on the minimum.
_NEAR_ENOUGH = 0.9
# So few missing vectors are cheaper to add by exact steps than by `surround`.
_FEW_MISSING = 8


class Split(NamedTuple):
    """A proper, non-empty subset, its value, which is zero or negative, and the rest."""

    value: Exact
    inside: Order
    outside: Order


def minimise(block: Order, gains: Gains) -> Split | Mixture:
    """Return a proper subset on which f is not positive, or orders whose vectors cancel."""
    search = _Search(block, gains)
    search.steer(offset=0)
    may_surround = True
    while search.best is None:
        point = search.descend_exactly()
        if not point.any():
            return search.mixture()
        if may_surround and search.missing_vectors() > _FEW_MISSING:
            search.surround()
        else:
            # With no split in sight every prefix is positive, so the new vector has a negative
            # product with the point, which then gets strictly shorter. No corral comes twice.
            search.extend(point)
        may_surround = False
    return search.best


class _Member(NamedTuple):
    """A mixture of orders, and its vector with the entries arranged as the block is."""

    mixture: Mixture
    vector: list[Exact]


class _Search:
    """Wolfe's corral: a few vectors, and their weights as floats or as fractions."""

    def __init__(self, block: Order, gains: Gains) -> None:
        self._block = block
        self._gains = gains
        self.best: Split | None = None
        self._corral = [self._evaluate(range(len(block)))]
        self._weights: NDArray[Any] = np.ones(1)
        self._scale: Exact = max(max(entry, -entry) for entry in self._corral[0].vector) or 1

    def steer(self, offset: Floats | int) -> None:
        """Move the mixture towards `-offset`, until it arrives, stalls or shows a good split."""
        with _until_floats_fail():
            rows = self._floats(self._corral) + offset
            gram, point = rows @ rows.T + 1, self._weights.astype(float) @ rows
            while abs(point).max() > _ARRIVED and not self._has_good_split(point):
                self.extend(point)
                rows = np.vstack([rows, self._floats(self._corral[-1:]) + offset])
                gram = np.pad(gram, (0, 1))
                gram[-1] = gram[:, -1] = rows @ rows[-1] + 1
                kept, weights = _descend(self._weights.astype(float), _float_solver(rows, gram))
                self._keep(kept, weights)
                rows, gram = rows[kept], gram[np.ix_(kept, kept)]
                previous, point = point, weights @ rows
                if point @ point >= previous @ previous:
                    break
        kept = np.flatnonzero(self._weights > _NEGLIGIBLE_WEIGHT)
        self._keep(kept, self._weights[kept])

    def descend_exactly(self) -> NDArray[Any]:
        """Take Wolfe's minor cycle in fractions; return a multiple of the point it reaches."""
        entries = integers([entry for member in self._corral for entry in member.vector])
        rows = np.array(entries, dtype=object).reshape(len(self._corral), -1)
        start = np.array([Fraction(weight) for weight in self._weights], dtype=object)
        kept, weights = _descend(start / start.sum(), _exact_solver(rows))
        self._keep(kept, weights)
        return np.asarray(np.array(integers(weights.tolist()), dtype=object) @ rows[kept])

    def extend(self, point: NDArray[Any]) -> None:
        """Add, with weight 0, the vector that has the least product with `point`."""
        self._corral.append(self._evaluate(np.argsort(point, kind="stable").tolist()))
        self._weights = np.append(self._weights, 0)

    def missing_vectors(self) -> int:
        """Return how far the corral is from a full simplex."""
        return len(self._block) - len(self._corral)

    def surround(self) -> None:
        """Replace the corral by a full simplex that should hold zero well inside.

        Deep in the polytope, floats reach zero long before the corral has the full rank that an
        exact zero needs. The rotations of an order usually have it. Steer to a point just
        opposite their centre, and take that mixture as the last corner.
        """
        places = list(range(len(self._block)))
        rotations = [self._evaluate(places[turn:] + places[:turn]) for turn in places[1:]]
        with _until_floats_fail():
            self.steer(_OPPOSITE * self._floats(rotations).mean(axis=0))
        multiples = [1 + round(weight * 2**52) for weight in self._weights]
        vectors = np.array([member.vector for member in self._corral], dtype=object)
        vector = list(np.array(multiples, dtype=object) @ vectors)
        self._corral = [_Member(self._mix(multiples), vector), *rotations]
        self._weights = np.array([2**-52] + [_OPPOSITE / len(rotations)] * len(rotations))

    def mixture(self) -> Mixture:
        """Return the corral's orders under its exact weights."""
        return self._mix(integers(self._weights.tolist()))

    def _mix(self, multiples: list[int]) -> Mixture:
        return [
            (multiple * weight, order)
            for multiple, member in zip(multiples, self._corral, strict=True)
            for weight, order in member.mixture
        ]

    def _has_good_split(self, point: Floats) -> bool:
        if self.best is None:
            return False
        lower_bound = Fraction(_NEAR_ENOUGH * point[point < 0].sum()) * self._scale
        return self.best.value == 0 or self.best.value <= lower_bound

    def _evaluate(self, places: Sequence[int]) -> _Member:
        """Evaluate the order that takes `places` of the block in turn; note its best prefix."""
        order = tuple(self._block[place] for place in places)
        gains = self._gains(order)
        if len(order) > 1:
            value, length = min(zip(accumulate(gains), range(1, len(order)), strict=False))
            if value <= 0 and (self.best is None or value < self.best.value):
                self.best = Split(value, order[:length], order[length:])
        return _Member([(1, order)], [gain for _, gain in sorted(zip(places, gains, strict=True))])

    def _floats(self, members: list[_Member]) -> Floats:
        return np.array([[float(entry / self._scale) for entry in m.vector] for m in members])

    def _keep(self, kept: NDArray[np.intp], weights: NDArray[Any]) -> None:
        self._corral = [self._corral[index] for index in kept]
        self._weights = weights


@contextmanager
def _until_floats_fail() -> Iterator[None]:
    """Leave the block quietly on overflow or a singular matrix: exact steps go on from there."""
    with suppress(ArithmeticError, np.linalg.LinAlgError), np.errstate(all="raise", under="ignore"):
        yield


_Solver = Callable[[NDArray[np.intp]], NDArray[Any]]
"""Gives the weights, of any sign, of the shortest affine mixture of some of the vectors."""


def _descend(weights: NDArray[Any], solve: _Solver) -> tuple[NDArray[np.intp], NDArray[Any]]:
    """Wolfe's minor cycle: move towards the affine optimum, dropping weights that reach zero."""
    kept = np.arange(len(weights))
    while True:
        target = solve(kept)
        falling = np.flatnonzero(target < 0)
        if not len(falling):
            return kept[target > 0], target[target > 0]
        steps = weights[falling] / (weights[falling] - target[falling])
        weights = weights + steps.min() * (target - weights)
        first = falling[steps.argmin()]
        kept, weights = np.delete(kept, first), np.delete(weights, first)


def _float_solver(rows: Floats, gram: Floats) -> _Solver:
    def solve(kept: NDArray[np.intp]) -> NDArray[Any]:
        inverse, vectors = np.linalg.inv(gram[np.ix_(kept, kept)]), rows[kept]
        weights = inverse.sum(axis=1)
        # The Gram matrix squares the error; a step of refinement on the vectors wins it back.
        weights += inverse @ (1 - weights.sum() - vectors @ (weights @ vectors))
        if not np.isfinite(weights).all():
            raise FloatingPointError
        return np.asarray(weights / weights.sum())

    return solve


def _exact_solver(rows: NDArray[Any]) -> _Solver:
    def solve(kept: NDArray[np.intp]) -> NDArray[Any]:
        weights = affine_weights(rows[kept].tolist())
        total = sum(weights)
        return np.array([Fraction(weight, total) for weight in weights], dtype=object)

    return solve
