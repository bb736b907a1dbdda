"""Graphs and set systems as plain dictionaries, by the rules for input and nothing cleverer."""

from fractions import Fraction

from tightknit._base.numbers import fractions


def exact(number):
    return Fraction(str(number)) if isinstance(number, float) else Fraction(number)


def expected_edges(triples, duplicates="merge", self_loops="drop"):
    """The weight of each pair, or None if repeats disagree."""
    listed = {}
    for u, v, weight in triples:
        if weight and (u != v or self_loops == "keep"):
            listed.setdefault(frozenset((u, v)), []).append(exact(weight))
    if duplicates == "merge" and any(len(set(weights)) > 1 for weights in listed.values()):
        return None
    return {pair: (sum if duplicates == "sum" else max)(weights) for pair, weights in listed.items()}


def edges_of(graph):
    return dict(zip(map(frozenset, graph.edges()), fractions(graph._native.weights()), strict=True))


def costs_of(data):
    return dict(zip(data.vertices, fractions(data._native.costs()), strict=True))


def sets_of(system):
    """Each set with its weight, in order."""
    starts, members = system._native.starts().tolist(), system._native.members().tolist()
    weights = fractions(system._native.weights())
    return [
        ({system.vertices[member] for member in members[start:end]}, weight)
        for start, end, weight in zip(starts, starts[1:], weights, strict=False)
    ]
