"""Layers and densest sets by their definitions, from every subset of the vertices."""

from fractions import Fraction
from itertools import combinations


def subsets(vertices):
    """Largest first."""
    return (set(chosen) for count in range(len(vertices), -1, -1) for chosen in combinations(vertices, count))


def mass_of(chosen, sets, weights):
    return sum(weight for members, weight in zip(sets, weights, strict=True) if set(members) <= chosen)


def layers(sets, weights, costs):
    """Each layer as (vertices, mass, size): the largest set that adds the most mass for its size."""
    found, placed = [], set()
    while rest := [v for v in costs if v not in placed]:
        before = mass_of(placed, sets, weights)
        candidates = [
            (chosen, mass_of(placed | chosen, sets, weights) - before, sum(costs[v] for v in chosen))
            for chosen in subsets(rest)
            if chosen
        ]
        found.append(max(candidates, key=lambda layer: Fraction(layer[1]) / layer[2]))
        placed |= found[-1][0]
    return found


def maximisers(sets, weights, costs, alpha):
    """The smallest and the largest set with the most mass - alpha * size."""
    gains = [
        (mass_of(chosen, sets, weights) - alpha * sum(costs[v] for v in chosen), chosen)
        for chosen in subsets(costs)
    ]
    most = max(gain for gain, _ in gains)
    best = [chosen for gain, chosen in gains if gain == most]
    return best[-1], best[0]
