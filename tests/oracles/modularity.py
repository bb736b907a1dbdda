"""Modularity from its definition. Edges are (u, v, weight) on the vertices 0..n-1, and may be loops."""

from fractions import Fraction
from itertools import combinations

import numpy as np
from scipy.optimize import linprog


def matrix(n, edges, resolution):
    """The numbers whose sum over the ordered pairs inside communities is the modularity."""
    adjacency = [[Fraction(0)] * n for _ in range(n)]
    for u, v, weight in edges:
        adjacency[u][v] += weight
        adjacency[v][u] += weight
    degrees = [sum(row) for row in adjacency]
    total = sum(degrees)
    return [
        [(adjacency[u][v] - resolution * degrees[u] * degrees[v] / total) / total for v in range(n)]
        for u in range(n)
    ]


def modularity(n, edges, groups, resolution=1):
    entries = matrix(n, edges, resolution)
    return sum(entries[u][v] for group in groups for u in group for v in group)


def best_modularity(n, edges, resolution=1):
    """The maximum over all partitions: the lowest vertex of a set joins each subset of the rest in turn."""
    entries = matrix(n, edges, resolution)
    inside, best = [Fraction(0)], [Fraction(0)]
    for whole in range(1, 1 << n):
        lowest, *others = (v for v in range(n) if whole >> v & 1)
        rest = whole ^ 1 << lowest
        inside.append(inside[rest] + entries[lowest][lowest] + 2 * sum(entries[lowest][v] for v in others))
        best.append(max(inside[whole ^ part] + best[part] for part in range(rest + 1) if part & rest == part))
    return best[-1]


def triangle_lp(n, edges, resolution=1):
    """The value of the LP with a variable for every pair and three rows for every triple."""
    entries = matrix(n, edges, resolution)
    diagonal = float(sum(entries[v][v] for v in range(n)))
    pairs = {pair: column for column, pair in enumerate(combinations(range(n), 2))}
    if not pairs:
        return diagonal
    rows = [np.zeros(len(pairs))]
    for triple in combinations(range(n), 3):
        columns = [pairs[pair] for pair in combinations(triple, 2)]
        for negated in columns:
            rows.append(np.zeros(len(pairs)))
            rows[-1][columns], rows[-1][negated] = 1, -1
    # The solver's tolerances are absolute, so the costs are scaled up.
    costs = [-2e4 * float(entries[u][v]) for u, v in pairs]
    return diagonal - linprog(costs, A_ub=np.array(rows), b_ub=np.ones(len(rows)), bounds=(0, 1)).fun / 1e4
