"""Polishing and similarity by their definitions, over all pairs."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations
from statistics import fmean


def score(measure, c, a, b):
    """The measure, squared for the cosine, of sizes `a` and `b` with `c` in common."""
    if c == 0:
        return Fraction(0)
    top, bottom = {
        "common": (c, 1),
        "jaccard": (c, a + b - c),
        "cosine": (c * c, a * b),
        "overlap": (c, min(a, b)),
    }[measure]
    return Fraction(top) / bottom


def alike_pairs(rows, measure, threshold, size=len):
    """The pairs of keys whose sets reach the threshold."""
    least = Fraction(threshold) ** (2 if measure == "cosine" else 1)
    return {
        frozenset((u, v))
        for u, v in combinations(rows, 2)
        if score(measure, size(rows[u] & rows[v]), size(rows[u]), size(rows[v])) >= least
    }


def closed_neighbourhoods(vertices, edges):
    return {v: {v}.union(*(edge for edge in edges if v in edge)) for v in vertices}


def polish(vertices, edges, measure, threshold, max_rounds):
    """The edges after each round run, the outcome and the period of a cycle."""
    graphs = [{frozenset(edge) for edge in edges}]
    for _ in range(max_rounds):
        new = alike_pairs(closed_neighbourhoods(vertices, graphs[-1]), measure, threshold)
        if new in graphs:
            period = len(graphs) - graphs.index(new)
            return [*graphs[1:], new], *(("fixed_point", None) if period == 1 else ("cycle", period))
        graphs.append(new)
    return graphs[1:], "max_rounds", None


def similarity(items, sets, weights, measure, threshold):
    holders = {item: {index for index, each in enumerate(sets) if item in each} for item in items}
    return alike_pairs(holders, measure, threshold, lambda held: sum(weights[index] for index in held))


def best_match_f1(found, truth):
    """Each cluster's F1 with its best match on the other side, averaged on each side and then over both."""
    found, truth = [set(each) for each in found], [set(each) for each in truth]

    def mean_best(clusters, others):
        holders = defaultdict(list)
        for index, other in enumerate(others):
            for vertex in other:
                holders[vertex].append(index)
        shares = (Counter(index for vertex in each for index in holders[vertex]) for each in clusters)
        return fmean(
            max((2 * count / (len(each) + len(others[index])) for index, count in shared.items()), default=0)
            for each, shared in zip(clusters, shares, strict=True)
        )

    return (mean_best(found, truth) + mean_best(truth, found)) / 2 if found else 0.0
