"""The checks of options, and the calls into the core."""

from __future__ import annotations

import time
from typing import Any

from ... import _core
from ..._base.control import ProgressOption, running
from ..._base.display import counted
from ..._base.errors import InputError, check_time_limit, check_whole
from ..._base.numbers import all_ones
from ..._data.graph import as_graph
from ..._data.set_system import as_data
from .several import Groups
from .sized import SizedSubset

# The search leaves this share of its time, and this long an edge, for stopping and handing back.
_SPARE_SHARE = 0.01
_SPARE_SECONDS_AN_EDGE = 4e-8


def dense_groups(
    data: Any, *, top: int | None = 10, threads: int | None = None, progress: ProgressOption = None
) -> Groups:
    """Find the `top` densest separate groups of a graph or a set system, or with `None` all of them.

    It takes the largest densest set, splits it into connected components, removes these with all that they
    touch, and repeats. The groups are exact and unique. There are fewer than `top` if no mass is left.

    >>> import tightknit as tk
    >>> [(len(group), str(group.density)) for group in tk.dense_groups(tk.examples.karate())]
    [(16, '21/8'), (5, '6/5'), (2, '1/2')]
    """
    top = check_top(top)
    source = as_data(data, threads=threads, progress=progress)
    beyond_all = source.num_vertices + 1
    top = beyond_all if top is None else min(top, beyond_all)
    with running(threads, progress) as control:
        return Groups(source, top, *_core.dense_groups(source._native, top, control), threads=threads)


def densest_of_size(
    graph: Any,
    size: int,
    *,
    connected: bool = False,
    time_limit: float | None = 10,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> SizedSubset:
    """Find exactly `size` vertices with the most weight among them, `connected` if asked.

    This is NP-hard. After `time_limit` seconds the result is the best set so far. No set has more mass than
    its `upper_bound`, and `optimal` says that it has that much. Vertices are counted, so costs are refused.

    >>> import tightknit as tk
    >>> best = tk.densest_of_size(tk.examples.karate(), 8)
    >>> len(best), best.mass, best.optimal
    (8, Fraction(18, 1), True)
    """
    size, time_limit = check_whole("size", size, least=1), check_time_limit(time_limit)
    if connected not in (True, False):
        raise InputError(f"connected must be True or False, not {connected!r}")
    source = as_graph(graph, threads=threads, progress=progress)
    started = time.monotonic()
    if size > source.num_vertices:
        advice = (
            f"pass size={source.num_vertices} or less" if source.num_vertices else "pass one that has some"
        )
        raise InputError(f"the graph has only {counted(source.num_vertices, 'vertex', 'vertices')}: {advice}")
    if not all_ones(source._native.costs()):
        raise InputError("a size counts vertices, and these have costs: make the graph without cost=")
    if time_limit is not None:
        spare = _SPARE_SHARE * time_limit + _SPARE_SECONDS_AN_EDGE * source.num_edges
        time_limit = max(time_limit - spare - (time.monotonic() - started), time_limit / 2)
    question = size, bool(connected)
    with running(threads, progress) as control:
        found = _core.densest_of_size(source._native, question, time_limit, control)
    return SizedSubset(source, question, *found)


def check_top(top: object) -> int | None:
    try:
        return None if top is None else check_whole("top", top, least=1)
    except InputError:
        raise InputError(f"top must be a whole number from 1, or None for all, not {top!r}") from None
