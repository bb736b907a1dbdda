"""Small graphs and set systems, with ties, isolated vertices, loops and every kind of number."""

from itertools import combinations_with_replacement

import numpy as np
import tightknit as tk
from hypothesis import strategies as st
from oracles.numbers import KINDS

NUMBERS = {"ones": st.just(1), **KINDS}


@st.composite
def graphs(draw, numbers, most=8):
    """The number of vertices, the edges and their weights."""
    count = draw(st.integers(1, most))
    pairs = st.sampled_from(list(combinations_with_replacement(range(count), 2)))
    edges = draw(st.lists(pairs, unique=True, min_size=draw(st.integers(0, count)), max_size=3 * count))
    return count, edges, [draw(numbers) for _ in edges]


def graph_of(count, edges, weights, cost=None):
    return tk.Graph(edges, weight=weights, cost=cost, vertices=range(count), self_loops="keep")


def patchy(count, seed):
    """The edges of many small clusters of all densities, with some between them."""
    draw = np.random.default_rng(seed)
    first = draw.integers(0, count, 3 * count)
    second = np.where(
        draw.random(len(first)) < 0.85, first // 9 * 9 + draw.integers(0, 9, len(first)), first[::-1]
    )
    return sorted(
        {
            (min(u, v), max(u, v))
            for u, v in zip(first.tolist(), second.tolist(), strict=True)
            if u != v and v < count
        }
    )
