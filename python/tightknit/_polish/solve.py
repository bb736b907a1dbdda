"""Data polishing, the clusters that it gives, and similarity graphs of set systems."""

from __future__ import annotations

import os
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import fraction_text, label_text
from .._base.errors import InputError, check_choice
from .._base.numbers import Number, exact
from .._cliques.listing import MAX_MEMBERS, check_count
from .._data.graph import Graph, as_graph, wrap
from .._data.read import read_sets
from .._data.set_system import SetSystem
from .._objects.dispatch import is_open_file
from .results import Clusters, Polished, rule

MEASURES = ("jaccard", "cosine", "overlap", "common")
# Each is above what two leaves of one hub score. No count of common neighbours suits graphs in general.
THRESHOLDS = {"jaccard": Fraction(1, 2), "cosine": Fraction(2, 3), "overlap": Fraction(1)}
MAX_ROUNDS = 100
MAX_EDGES = 50_000_000


def polish(
    graph: Any,
    *,
    measure: str = "jaccard",
    threshold: Number | str = "auto",
    max_rounds: int = MAX_ROUNDS,
    max_edges: int = MAX_EDGES,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Polished:
    """Join the vertices whose closed neighbourhoods are alike, part the rest, and repeat.

    For neighbourhoods of sizes a and b with c members in common, `measure` is `"jaccard"` c/(a+b-c),
    `"cosine"` c/sqrt(ab), `"overlap"` c/min(a,b) or `"common"` c. A pair is joined if that is at least
    `threshold`, a number or a text such as `"1/3"`, compared exactly. `"auto"` is 1/2, 2/3 and 1 for
    the first three measures; `"common"` has no default. Weights and loops are ignored.

    Rounds end when one changes nothing, when a graph comes back, or after `max_rounds`. A round that gives
    more than `max_edges` edges raises `LimitError`.

    >>> import tightknit as tk
    >>> polished = tk.polish(tk.examples.les_miserables())
    >>> polished.outcome, polished.graph.num_edges
    ('fixed_point', 146)
    """
    return _polish(graph, measure, threshold, max_rounds, max_edges, threads, progress)[0]


def micro_clusters(
    graph: Any,
    *,
    measure: str = "jaccard",
    threshold: Number | str = "auto",
    min_size: int = 3,
    max_rounds: int = MAX_ROUNDS,
    max_edges: int = MAX_EDGES,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Clusters:
    """Return the polished graph's maximal cliques of `min_size` or more, largest first. They may overlap.

    The other options are those of `polish`. More than 100 million members in all raise `LimitError`.

    >>> import tightknit as tk
    >>> clusters = tk.micro_clusters(tk.examples.les_miserables())
    >>> [len(cluster) for cluster in clusters]
    [12, 8, 8, 6, 3]
    """
    min_size = check_count("min_size", min_size)
    polished, classes = _polish(graph, measure, threshold, max_rounds, max_edges, threads, progress)
    with running(threads, progress) as control:
        starts, members = classes.clusters(min_size, MAX_MEMBERS, control)
    return Clusters(polished, min_size, starts, members)


def similarity_graph(
    sets: Any,
    *,
    measure: str = "jaccard",
    threshold: Number | str = "auto",
    max_edges: int = MAX_EDGES,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Graph:
    """Return the graph that joins two items when the sets that hold them are alike.

    `sets` is a `SetSystem`, a path, or anything that `SetSystem` takes. The measures are those of `polish`,
    for items held by a and b sets, c of which hold both. A set counts as often as its weight says. Every
    item is a vertex, and more than `max_edges` edges raise `LimitError`.

    >>> import tightknit as tk
    >>> baskets = [["tea", "milk"], ["tea", "milk", "jam"], ["bread", "jam"], ["bread"]]
    >>> list(tk.similarity_graph(baskets, threshold="2/3").edges())
    [('tea', 'milk')]
    """
    least = check_threshold(measure, threshold)
    max_edges = check_count("max_edges", max_edges)
    system = _as_sets(sets, threads, progress)
    with running(threads, progress, labels=system._labels) as control:
        native = _core.similarity_graph(system._native, rule(measure, least), max_edges, control)
    return wrap(native, system._labels)


def _as_sets(sets: Any, threads: int | None, progress: ProgressOption) -> SetSystem:
    if isinstance(sets, str | os.PathLike) or is_open_file(sets):
        return read_sets(sets, threads=threads, progress=progress)
    return sets if isinstance(sets, SetSystem) else SetSystem(sets)


def _polish(
    graph: Any,
    measure: str,
    threshold: object,
    max_rounds: int,
    max_edges: int,
    threads: int | None,
    progress: ProgressOption,
) -> tuple[Polished, _core.TwinClasses]:
    least = check_threshold(measure, threshold)
    limits = check_count("max_rounds", max_rounds), check_count("max_edges", max_edges)
    source = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    with running(threads, progress, labels=source._labels) as control:
        native, classes, counts, period = _core.polish(source._native, rule(measure, least), *limits, control)
    polished = Polished(
        graph=wrap(native, source._labels),
        measure=measure,
        threshold=least,
        rounds=len(counts) - (period == 1),
        edge_counts=tuple(counts),
        outcome={None: "max_rounds", 1: "fixed_point"}.get(period, "cycle"),
        period=None if period == 1 else period,
        _source=source,
    )
    return polished, classes


def check_threshold(measure: object, threshold: object) -> Fraction:
    """The threshold as a fraction, if it is in the range that the measure allows."""
    is_count = check_choice("measure", measure, MEASURES) == "common"
    if isinstance(threshold, str) and threshold == "auto":
        if is_count:
            raise InputError(
                'measure="common" needs the least size of cluster that you want, as in threshold=5'
            )
        return THRESHOLDS[str(measure)]
    value = _fraction(threshold)
    if value is not None and value > 0 and (value.denominator == 1 if is_count else value <= 1):
        return value
    allowed = "a whole number from 1" if is_count else "above 0 and at most 1, such as 0.3 or 1/3"
    is_whole = value is not None and value > 1 and value.denominator == 1
    hint = '; for a number of common neighbours, use measure="common"' if is_whole else ""
    given = repr(threshold) if value is None else fraction_text(value)
    raise InputError(f"the threshold of {measure} must be {allowed}, not {label_text(given)}{hint}")


def _fraction(value: object) -> Fraction | None:
    try:
        if isinstance(value, str):
            top, slash, bottom = value.partition("/")
            return exact(Decimal(top), "") / (exact(Decimal(bottom), "") if slash else 1)
        return None if isinstance(value, bool) else exact(value, "")
    except (ArithmeticError, InputError):
        return None
