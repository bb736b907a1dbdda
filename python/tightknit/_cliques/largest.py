"""The largest k-plex and the largest clique."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import InputError, check_time_limit, check_whole
from .._data.graph import as_graph
from .include import included_ids
from .plex import Plex, within


def max_kplex(
    graph: Any,
    k: int,
    *,
    connected: bool = False,
    include: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices in which each is adjacent to all but at most `k`, itself included.

    A 1-plex is a clique. A k-plex of under `2 * k - 1` vertices may be in pieces, unless `connected` is
    true. `include` names vertices that must be members; if no such k-plex holds them, that is an
    `InputError`. After `time_limit` seconds the result is the best set so far, with a true `upper_bound`.
    Weights and loops are ignored.

    >>> import tightknit as tk
    >>> plex = tk.max_kplex(tk.examples.karate(), 2)
    >>> len(plex), plex.optimal
    (6, True)
    >>> tk.max_kplex(tk.examples.karate(), 2, include=[16]).upper_bound
    4
    """
    k = check_whole("k", k, least=1)
    if not isinstance(connected, bool | np.bool_):
        raise InputError(f"connected must be True or False, not {connected!r}")
    seconds = check_time_limit(time_limit)
    started = time.monotonic()
    source = as_graph(graph, ignore_weights=True, threads=threads, progress=progress)
    held, connected = included_ids(source._labels, include), bool(connected)
    if seconds is not None:
        seconds -= time.monotonic() - started
    with running(threads, progress, labels=source._labels) as control:
        sought = within(k, source), connected, held
        ids, bound, is_joined = _core.max_kplex(source._native, sought, seconds, control)
    return Plex(
        source._labels.take(ids), k, bound, len(ids) == bound, is_joined, source, ids, connected, held
    )


def max_clique(
    graph: Any,
    *,
    include: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Plex:
    """Return a largest set of vertices that are all adjacent: `max_kplex` with `k` = 1.

    >>> import tightknit as tk
    >>> tk.max_clique([(1, 2), (2, 3), (1, 3), (3, 4)]).vertices
    (1, 2, 3)
    """
    return max_kplex(graph, 1, include=include, time_limit=time_limit, threads=threads, progress=progress)
