"""Seeded graphs for the benchmarks: arrays of about `size` distinct edges."""

import numpy as np
from scipy.spatial import Delaunay, KDTree


def simple(tails, heads):
    """Each edge once, with no loops, in no useful order, and with the vertices numbered at random from 0."""
    draw = np.random.default_rng(1)
    low, high = np.minimum(tails, heads).astype(np.int64), np.maximum(tails, heads)
    keys = np.sort((low << 32 | high)[low != high])
    ends = np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], 1 << 32))
    ranks = np.cumsum(np.bincount(ends.ravel()) > 0) - 1
    return draw.permutation(ranks[-1] + 1)[ranks[ends[draw.permutation(len(ends))]]]


def social(size):
    """Teams of two to eight, whose members are mostly near one another and otherwise famous."""
    draw, people = np.random.default_rng(1), size // 6
    tails, heads = [], []
    for members in range(2, 9):
        shape = (size // (15 * (members - 1)) * 2 // members + size // (7 * members**2), members)
        near = (people * draw.random((shape[0], 1)) ** 1.5 + draw.exponential(30, shape)) % people
        teams = np.where(draw.random(shape) < 0.75, near, people * draw.random(shape) ** 3).astype(np.int64)
        one, other = np.triu_indices(members, 1)
        tails.append(teams[:, one].ravel())
        heads.append(teams[:, other].ravel())
    return simple(np.concatenate(tails), np.concatenate(heads))


def mesh(size):
    """A Delaunay triangulation of random points."""
    corners = Delaunay(np.random.default_rng(1).random((size // 3, 2))).simplices
    return simple(corners.ravel(), np.roll(corners, 1, axis=1).ravel())


def nearest(size):
    """Each of some points in four dimensions, joined to the ten nearest."""
    points = np.random.default_rng(1).normal(size=(size * 2 // 13, 4))
    found = KDTree(points).query(points, 11, workers=-1)[1]
    return simple(np.repeat(found[:, 0], 10), found[:, 1:].ravel())


def normalised(ends):
    """Float weights of 1 / sqrt(du dv), under which densities nearly tie."""
    return 1 / np.sqrt(np.bincount(ends.ravel())[ends].prod(axis=1))
