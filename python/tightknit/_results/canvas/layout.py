"""Places for the vertices of a small graph.

This is stress majorisation (Gansner, Koren and North, "Graph drawing by stress majorization"): distances on
the page come close to distances in the graph. It takes cubic time, and no random numbers.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

_ROUNDS = 150
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def place(count: int, edges: NDArray[Any]) -> Floats:
    """Return a row of x and y for each vertex, within the unit square."""
    if count == 1:
        return np.full((1, 2), 0.5)
    distances = _distances(count, edges)
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(_laplacian(weights))
    points = _classical_scaling(distances)
    for _ in range(_ROUNDS):
        points = inverse @ _laplacian(weights * distances / _gaps(points)) @ points
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T  # The longer way lies across.
    extent = np.maximum(np.ptp(points, axis=0), np.ptp(points) / 2)
    centred = (points - (points.min(axis=0) + points.max(axis=0)) / 2) / extent
    return _spread(centred + 0.5)


def _distances(count: int, edges: NDArray[Any]) -> Floats:
    """Shortest paths. Separate components are a little further apart than any two vertices of one."""
    distances = np.full((count, count), np.inf)
    distances[edges[:, 0], edges[:, 1]] = distances[edges[:, 1], edges[:, 0]] = 1
    np.fill_diagonal(distances, 0)
    for via in range(count):
        np.minimum(distances, distances[:, via, None] + distances[via], out=distances)
    connected = np.isfinite(distances)
    return np.where(connected, distances, distances[connected].max() + 1)


def _classical_scaling(distances: Floats) -> Floats:
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    # Twins would start at one point and never part, so each vertex is nudged in a direction of its own.
    angles = _GOLDEN_ANGLE * np.arange(len(distances))
    nudges = np.column_stack([np.cos(angles), np.sin(angles)]) / 20
    return np.asarray(vectors[:, -2:] * np.sqrt(values[-2:].clip(0)) + nudges)


def _spread(points: Floats) -> Floats:
    """Push apart the vertices that would be drawn on top of each other."""
    room = min(0.1, 0.55 / np.sqrt(len(points)))
    for _ in range(_ROUNDS):
        pushes = (room / _gaps(points) - 1).clip(0)
        np.fill_diagonal(pushes, 0)
        points = (points + _laplacian(pushes) @ points / 4).clip(0, 1)
    return points


def _gaps(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points[:, None] - points, axis=2)).clip(1e-9)


def _laplacian(weights: Floats) -> Floats:
    return np.asarray(np.diag(weights.sum(axis=1)) - weights)
