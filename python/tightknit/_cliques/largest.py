"""The largest k-plex and the largest clique."""

from __future__ import annotations

import time
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import check_time_limit, check_whole
from .._data.graph import as_graph
from .plex import Plex, within


def max_kplex(
    graph: Any,
    k: int,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices in which each is adjacent to all but at most `k`, itself included.

    A 1-plex is a clique. A k-plex of under `2 * k - 1` vertices may be disconnected. After `time_limit`
    seconds the result is the best set so far, with a true `upper_bound`. Weights and loops are ignored.

    >>> import tightknit as tk
    >>> plex = tk.max_kplex(tk.examples.karate(), 2)
    >>> len(plex), plex.optimal
    (6, True)
    """
    k = check_whole("k", k, least=1)
    seconds = check_time_limit(time_limit)
    started = time.monotonic()
    source = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    if seconds is not None:
        seconds -= time.monotonic() - started
    with running(threads, progress) as control:
        ids, bound, connected = _core.max_kplex(source._native, within(k, source), seconds, control)
    return Plex(source._labels.take(ids), k, bound, len(ids) == bound, connected, source, ids)


def max_clique(
    graph: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices that are all adjacent: `max_kplex` with `k` = 1.

    >>> import tightknit as tk
    >>> tk.max_clique([(1, 2), (2, 3), (1, 3), (3, 4)]).vertices
    (1, 2, 3)
    """
    return max_kplex(graph, 1, time_limit=time_limit, threads=threads, progress=progress)
