"""The vertices that a k-plex must hold, from the labels that the user gave."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.labels import Ids, Labels

# For so few labels a scan beats a dictionary of all the graph's, which can take longer than the search.
_MOST_SCANS = 8


def included_ids(labels: Labels, include: Any) -> Ids:
    """The distinct vertices of `include`, ascending. One label may stand without a collection around it."""
    if include is None:
        include = ()
    is_one = isinstance(include, str | bytes) or not isinstance(include, Iterable)
    given = [include] if is_one else list(include)
    found = [find(labels, label, scan=len(given) <= _MOST_SCANS) for label in given]
    if None in found:
        label = given[found.index(None)]
        message = f"include names {label!r}, which is not a vertex"
        if not is_one and find(labels, include) is not None:
            message += f"; for the one vertex {include!r}, put it in a list"
        elif alike := [other for other in labels if str(other) == str(label)]:
            message += f"; the graph has {alike[0]!r}"
        raise InputError(message)
    return np.array(sorted({vertex for vertex in found if vertex is not None}), dtype=np.uint32)


def find(labels: Labels, label: Any, *, scan: bool = True) -> int | None:
    """The vertex with this label, if there is one."""
    with suppress(IndexError, KeyError, TypeError, ValueError, OverflowError):
        if isinstance(labels.values, np.ndarray):
            if scan and isinstance(label, int | np.integer):
                return int(np.flatnonzero(labels.values == np.int64(int(label)))[0])
        elif scan and isinstance(label, str | int) and "id_of" not in vars(labels):
            return labels.values.index(label)
        return labels.id_of[label]
    return None
