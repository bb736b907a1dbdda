"""What `tightknit.scale` must return, worked out on the whole graph in memory."""

import math
import re
from fractions import Fraction

import pytest
import tightknit as tk


def described(layers):
    return [(set(layer), layer.mass, layer.size) for layer in layers]


def core_edges(edges, least):
    """The number of edges left once every vertex of weighted degree under `least` has gone."""
    while True:
        degree = {}
        for pair, weight in edges.items():
            for end in pair:
                degree[end] = degree.get(end, 0) + weight
        kept = {pair: weight for pair, weight in edges.items() if all(degree[end] >= least for end in pair)}
        if len(kept) == len(edges):
            return len(edges)
        edges = kept


def check_top_layers(top, whole):
    assert described(top) == described(layer for layer in whole if layer.density >= top.threshold)
    assert len(top) or not len(whole)


def check_bounds(error, density):
    lower, upper = map(Fraction, re.search(r"between (\S+) and (\S+);", str(error)).groups())
    assert lower <= density <= upper < math.inf


def check_both(table, graph, **options):
    """Both calls against `decompose`. Returns the top layers, or None if the graph would not shrink."""
    whole = tk.decompose(graph)
    try:
        top = tk.scale.top_layers(table, **options)
    except tk.LimitError as error:
        if graph.num_edges:
            check_bounds(error, whole[0].density)
        with pytest.raises(tk.LimitError):
            tk.scale.densest(table, **options)
        return None
    check_top_layers(top, whole)
    assert tk.scale.densest(table, **options) == tk.densest(graph)
    return top
