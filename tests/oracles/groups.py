"""Dense groups, locally densest subgraphs and the best set of a size, by their definitions."""

from fractions import Fraction
from itertools import combinations

from .density import mass_of, subsets


def components(chosen, sets):
    parts = [{v} for v in chosen]
    for members in map(set, sets):
        if members <= set(chosen):
            joined = set().union(*(part for part in parts if part & members))
            parts = [part for part in parts if not part & members] + [joined]
    return parts


def groups(sets, weights, costs, densest=None):
    """Each group as (vertices, mass, size). `densest` may stand in for the search of every subset."""

    def size_of(chosen):
        return sum(costs[v] for v in chosen)

    def by_search(left):
        return max(
            filter(None, subsets(left)), key=lambda s: Fraction(mass_of(s, sets, weights)) / size_of(s)
        )

    found, left = [], set(costs)
    while mass_of(left, sets, weights):
        best = (densest or by_search)(left)
        parts = sorted(components(best, sets), key=lambda part: (-size_of(part), min(part)))
        found += [(part, mass_of(part, sets, weights), size_of(part)) for part in parts]
        left -= best
    return found


def is_locally_densest(group, sets, weights, costs):
    """Qin et al.: a maximal connected set that loses its density for each cost that is taken from it."""
    density = Fraction(mass_of(group, sets, weights)) / sum(costs[v] for v in group)

    def is_compact(chosen):
        mass = mass_of(chosen, sets, weights)
        return len(components(chosen, sets)) == 1 and all(
            mass - mass_of(chosen - gone, sets, weights) >= density * sum(costs[v] for v in gone)
            for gone in subsets(chosen)
        )

    return is_compact(group) and not any(
        is_compact(group | more) for more in subsets(set(costs) - group) if more
    )


def most_mass(count, edges, weights, size, connected):
    """None if no set will do."""
    sets = map(set, combinations(range(count), size))
    allowed = (chosen for chosen in sets if not connected or len(components(chosen, edges)) == 1)
    return max((mass_of(chosen, edges, weights) for chosen in allowed), default=None)
