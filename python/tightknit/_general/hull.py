"""The upper concave hull of (size, mass) points, whose corners are the locally dense sets."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

Exact = int | Fraction
Point = tuple[Exact, Exact]
"""A size and a mass."""


def upper_hull(points: Iterable[Point]) -> list[Point]:
    """Return the corners from left to right. Points inside a straight stretch are no corners."""
    highest = dict(sorted(points))
    corners: list[Point] = []
    for point in highest.items():
        while len(corners) > 1 and not _is_above(corners[-1], corners[-2], point):
            corners.pop()
        corners.append(point)
    return corners


def slope(left: Point, right: Point) -> Fraction:
    """Return the mass gained for each unit of size, with 0/0 taken as 0."""
    mass = right[1] - left[1]
    return Fraction(mass, right[0] - left[0]) if mass else Fraction(0)


def _is_above(point: Point, left: Point, right: Point) -> bool:
    return (point[1] - left[1]) * (right[0] - left[0]) > (right[1] - left[1]) * (point[0] - left[0])
