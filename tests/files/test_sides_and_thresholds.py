"""`bipartite=True` and `min_weight`, for every graph format and every library's graph."""

import re
from fractions import Fraction

import pytest
import scipy.sparse
import tightknit as tk
from objects.test_graph_objects import MAKERS
from oracles.objects import edges_of
from spelled_files import quietly

from . import test_exchange_formats, test_formats

# Each is a path of two edges. Of those with weights, the first is the lighter or weighs 5.
FILES = test_formats.FILES | test_exchange_formats.FILES
WEIGHTED = [case for case, (_, edges) in FILES.items() if edges[0][2:]]


def check_sides(graph, edges):
    """Every edge crosses, and is one of the source's under its own labels."""
    assert graph.is_bipartite
    found = {}
    for pair, weight in edges_of(graph).items():
        sides, labels = zip(*(end.split(":", 1) for end in pair), strict=True)
        assert set(sides) == {"left", "right"}
        found[frozenset(labels)] = weight
    assert found == {frozenset(map(str, edge[:2])): Fraction(edge[2] if edge[2:] else 1) for edge in edges}


@pytest.mark.parametrize("case", FILES)
def test_a_format_has_two_sides(case):
    text, edges = FILES[case]
    check_sides(quietly(text, bipartite=True), edges)


@pytest.mark.parametrize("case", WEIGHTED)
def test_a_format_is_sifted(case):
    text, edges = FILES[case]
    *heavy, least = max(edges, key=lambda edge: Fraction(edge[2]))
    negated = re.sub(r"(?<!\d)0?\.5", "-0.5", text)
    for content, weight in [(text, None), (negated, None), (negated, False)]:
        graph = quietly(content, min_weight=least, weight=weight)
        assert (graph.num_vertices, edges_of(graph)) == (
            3,
            {frozenset(heavy): least if weight is None else 1},
        )
    check_sides(quietly(negated, min_weight=least, bipartite=True), [(*heavy, least)])


def as_sparse(rows, directed):
    *ends, weights = zip(*rows, strict=True)
    return scipy.sparse.coo_array((weights, ends), (5, 5))


@pytest.mark.parametrize("make", [*MAKERS, as_sparse])
@pytest.mark.parametrize("directed", [False, True])
def test_an_object_has_two_sides_and_is_sifted(make, directed):
    rows = [(0, 1, 3), (1, 2, 1), (4, 2, 2)]
    check_sides(tk.Graph(make(rows, directed), bipartite=True), rows)
    source = make([*rows, (3, 4, -7)], directed)
    graph = tk.Graph(source, min_weight=2)
    assert (graph.num_vertices, edges_of(graph)) == (5, {frozenset({0, 1}): 3, frozenset({2, 4}): 2})
    check_sides(tk.Graph(source, min_weight=2, bipartite=True, weight=False), [(0, 1), (4, 2)])
