"""Rows `(u, v, weight)` are read as they stand. These checks warn where a table would not be."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .._base.errors import Doubt, warn
from .._base.labels import Labels
from .._base.numbers import numerator_array
from .ends import choose_ends
from .evidence import Profile
from .labels import doubt_texts
from .names import named_ends
from .plain_arrays import Edges
from .table import SAMPLE_ROWS
from .typed_table import TypedTable

# In fewer rows, ends often look like something else by chance.
_LEAST_ROWS = 8


def doubt_labels(labels: Labels, notes: list[str]) -> None:
    kinds = set(map(type, labels.values)) if isinstance(labels.values, tuple) else set()
    if kinds == {str}:
        doubt_texts(labels.all, notes, was_parsed=False)
    elif any(issubclass(kind, str) for kind in kinds):
        twins = (each for each in labels if isinstance(each, Integral) and str(each) in labels.id_of)
        if (twin := next(twins, None)) is not None:
            notes.append(Doubt(f"{twin} and '{twin}' are two vertices; if they are one, give them one type"))


def doubt_rows(edges: Edges, thirds: Sequence[Any] | None) -> None:
    """For a source whose `weight` was left open. `thirds` are the first of the third items, if any."""
    ends = edges.ends[: 2 * SAMPLE_ROWS]
    first_row = edges.labels.take(ends[:2])
    are_words = len(ends) > 2 and set(map(type, first_row)) == {str}
    if are_words and named_ends(first_row) and not np.isin(edges.ends[2:], ends[:2]).any():
        edges.notes.append(
            Doubt(f"the first row, {first_row}, was read as an edge; drop it if it is a header")
        )
    if thirds is not None and all(isinstance(each, Integral) for each in thirds) and 0 in thirds:
        _doubt_keys(edges)
    is_told = any(isinstance(note, Doubt) for note in edges.notes)
    if len(ends) >= 2 * _LEAST_ROWS and not is_told and not np.isin(ends[0::2], ends[1::2]).any():
        _doubt_ends(edges, [edges.labels.take(ends[0::2]), edges.labels.take(ends[1::2])], thirds)


def _doubt_keys(edges: Edges) -> None:
    """`list(MultiGraph.edges)` holds `(u, v, key)`, where the keys of each pair count up from 0."""
    pairs, keys = edges.ends.view(np.uint64), edges.exact_weights()
    assert keys is not None
    count, firsts = len(np.unique(pairs)), len(np.unique(pairs[numerator_array(keys) == 0]))
    # Where parallel edges have been removed, a few pairs have lost their key 0.
    if firsts >= count * (0.9 if count < len(pairs) else 1):
        # At once, since as weights they may well disagree, and so end in an error.
        warn(
            "the third items look like a multigraph's keys, but were read as weights, of which 0 is no edge; "
            'weight=False, duplicates="sum" counts the parallel edges, and weight=True confirms the weights'
        )


def _doubt_ends(edges: Edges, columns: list[Sequence[Any]], thirds: Sequence[Any] | None) -> None:
    columns += [] if thirds is None else [thirds]
    table = TypedTable.of_columns(None, [np.fromiter(column, object) for column in columns])
    table.names = [""] * len(columns)
    faults = {Profile(table, at).fault for at in (0, 1)} & {"time", "fraction"}
    if thirds is not None and not Profile(table, 2).counts_rows and choose_ends(table, [0, 1, 2]) == (1, 2):
        reason = "the last two look more like them; reorder the items if so"
    elif faults:
        reason = f"they share no label, and hold {min(map(str, faults))}s"
    else:
        return
    edges.notes.append(
        Doubt(
            f"took the first two items of each row as the ends, but {reason}; "
            f"weight={thirds is not None} confirms them"
        )
    )
