"""Read a file that a test spells out, and compare graphs as dictionaries."""

import io
import warnings
from fractions import Fraction

import tightknit as tk
from oracles.objects import edges_of


def opened(content, name=None):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def read(content, name=None, **options):
    """The graph, and the warnings that it gave, joined."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", tk.InputWarning)
        graph = tk.read_graph(opened(content, name), **options)
    return graph, "\n".join(str(each.message) for each in caught)


def quietly(content, name=None, **options):
    """The graph of a file that must give no warning."""
    graph, warned = read(content, name, **options)
    assert not warned
    return graph


def has_edges(graph, rows):
    """Whether the graph's edges are just these pairs or triples."""
    expected = {frozenset(row[:2]): Fraction(row[2] if row[2:] else 1) for row in rows}
    assert edges_of(graph) == expected
    return graph.is_weighted == any(row[2:] for row in rows)
