"""Minimum cuts and mean cuts by listing every set of vertices."""

import math
from fractions import Fraction

from oracles.general import subsets


def vertices_of(arcs):
    return frozenset(end for arc in arcs for end in arc[:2])


def minimum_cuts(arcs, source, sink):
    """The least capacity, and the smallest source side and sink side that reach it."""
    everything = vertices_of(arcs)
    capacities = {}
    for inner in subsets(everything - {source, sink}):
        side = inner | {source}
        leaving = [capacity for tail, head, capacity in arcs if tail in side and head not in side]
        capacities[side] = math.inf if math.inf in leaving else sum(leaving)
    least = min(capacities.values())
    sides = [side for side, capacity in capacities.items() if capacity == least]
    return least, min(sides, key=len), everything - max(sides, key=len)


def mean_of(arcs, side):
    """None if no arc crosses, or one with an infinite bound does."""
    gains = [lower for tail, head, lower, _ in arcs if tail in side and head not in side]
    gains += [-upper for tail, head, _, upper in arcs if head in side and tail not in side]
    return Fraction(sum(gains), len(gains)) if gains and -math.inf not in gains else None


def greatest_mean(arcs):
    """Or 0, if none is positive."""
    return max([0, *filter(None, (mean_of(arcs, side) for side in subsets(vertices_of(arcs))))])
