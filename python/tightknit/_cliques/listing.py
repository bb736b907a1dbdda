"""Maximal cliques and k-plexes, and the set system of the cliques of one size."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import InputError, check_whole
from .._base.labels import Ids, Labels
from .._data.graph import Graph, as_graph
from .._data.set_system import SetSystem, wrap

MAX_MEMBERS = 100_000_000
# No graph has this many vertices or edges, so a larger option means the same.
_BEYOND_ANY_GRAPH = 2**32 - 1


def maximal_cliques(
    graph: Any, *, min_size: int = 1, threads: int | None = None, progress: ProgressOption = None
) -> Iterator[tuple[Any, ...]]:
    """Yield each clique that no other contains, as a tuple in the order of the graph's vertices.

    Cliques are found a batch at a time, as they are asked for, so memory does not grow with their number
    and nothing runs in between. They come in the same order on any number of threads. A vertex with no
    edge is a maximal clique of one. Weights and loops are ignored.

    >>> import tightknit as tk
    >>> sorted(tk.maximal_cliques([(1, 2), (2, 3), (1, 3), (3, 4)]))
    [(1, 2, 3), (3, 4)]
    """
    batches = plex_batches(graph, 1, check_count("min_size", min_size), threads, progress)
    return (clique for batch in batches for clique in batch)


def count_maximal_cliques(
    graph: Any, *, min_size: int = 1, threads: int | None = None, progress: ProgressOption = None
) -> int:
    """Return the number of cliques that `maximal_cliques` would yield, much faster than listing them.

    >>> import tightknit as tk
    >>> tk.count_maximal_cliques(tk.examples.karate(), min_size=3)
    25
    """
    min_size = check_count("min_size", min_size)
    graph = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    with running(threads, progress) as control:
        return _core.count_maximal_cliques(graph._native, min_size, control)


def maximal_kplexes(
    graph: Any,
    k: int,
    *,
    min_size: int | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Iterator[tuple[Any, ...]]:
    """Yield each `k`-plex of `min_size` vertices or more that no other contains, as `maximal_cliques` does.

    `min_size` is at least `2 * k - 1`, which is the default: a smaller k-plex may be in pieces.

    >>> import tightknit as tk
    >>> sorted(tk.maximal_kplexes([(1, 2), (2, 3), (3, 4), (4, 1), (4, 5)], 2))
    [(1, 2, 3, 4), (1, 4, 5), (3, 4, 5)]
    """
    batches = plex_batches(graph, *check_plex_sizes(k, min_size), threads, progress)
    return (plex for batch in batches for plex in batch)


def count_maximal_kplexes(
    graph: Any,
    k: int,
    *,
    min_size: int | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> int:
    """Return the number of sets that `maximal_kplexes` would yield, faster than listing them.

    >>> import tightknit as tk
    >>> tk.count_maximal_kplexes(tk.examples.karate(), 2)
    273
    """
    k, min_size = check_plex_sizes(k, min_size)
    if k == 1:
        return count_maximal_cliques(graph, min_size=min_size, threads=threads, progress=progress)
    graph = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    with running(threads, progress) as control:
        return _core.count_maximal_kplexes(graph._native, k, min_size, control)


def clique_system(
    graph: Any,
    k: int,
    *,
    max_cliques: int | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> SetSystem:
    """Return the graph's vertices, with their costs, and its cliques of `k` vertices as sets of weight 1.

    Its densest set has the most `k`-cliques for each vertex. Edge weights and loops are ignored. More than
    `max_cliques` cliques raise `LimitError`; the default allows 100 million members in all.

    >>> import tightknit as tk
    >>> tk.clique_system(tk.examples.karate(), 3).num_sets
    45
    """
    k = check_count("k", k, least=1)
    max_cliques = MAX_MEMBERS // k if max_cliques is None else check_count("max_cliques", max_cliques)
    graph = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    with running(threads, progress) as control:
        native = _core.clique_system(graph._native, k, max_cliques, control)
    return wrap(native, graph._labels, notes=graph.notes)


def plex_batches(
    graph: Any, k: int, min_size: int, threads: int | None, progress: ProgressOption
) -> Iterator[list[tuple[Any, ...]]]:
    """The maximal k-plexes as they are found. Bad arguments fail here, not at the first batch."""
    source: Graph = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    with running(threads, progress) as control:
        native = source._native
        stream = (
            _core.CliqueStream(native, min_size, control)
            if k == 1
            else _core.PlexStream(native, k, min_size, control)
        )

    def batches() -> Iterator[list[tuple[Any, ...]]]:
        with running(threads, progress) as control:
            while (batch := stream.next_batch(control)) is not None:
                yield labelled(source._labels, *batch)

    return batches()


def labelled(labels: Labels, starts: Ids, members: Ids) -> list[tuple[Any, ...]]:
    """The lists `members[starts[i]:starts[i + 1]]`, as tuples of labels."""
    flat = labels.take(members[starts[0] : starts[-1]])
    return [flat[start:end] for start, end in pairwise((starts - starts[0]).tolist())]


def check_plex_sizes(k: object, min_size: object) -> tuple[int, int]:
    """k and the least size of a listing, made small enough for the core."""
    k = check_whole("k", k, least=1)
    least = 2 * k - 1
    size = least if min_size is None else check_whole("min_size", min_size, least=0)
    if size < least:
        reason = (
            f"a smaller {k}-plex may be in pieces, and any {k} vertices are one"
            if k > 1
            else "a clique is not empty"
        )
        raise InputError(f"min_size={size} is below 2k - 1 = {least}: {reason}")
    return min(k, _BEYOND_ANY_GRAPH // 2), min(size, _BEYOND_ANY_GRAPH)


def check_count(name: str, value: object, *, least: int = 0) -> int:
    """A whole-number option, made small enough for the core."""
    return min(check_whole(name, value, least=least), _BEYOND_ANY_GRAPH)
