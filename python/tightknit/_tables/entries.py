"""From the entries of a matrix, in whatever format it came, to edges."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.display import counted
from .._base.labels import Labels
from .._base.numbers import numerator_array
from .fields import Number, Rows
from .options import Options
from .plain_arrays import Edges, interleave

Positions = NDArray[np.int64]
# Single precision is good for seven digits.
_AGREEING = 10**6


def entry_column(options: Options, wants_weights: bool) -> Number:
    """A zero is no edge even if the weights are ignored, so the entries are always read."""
    rule = options.weight_column(remedy="")._replace(what="entry")
    return rule if wants_weights else rule._replace(negative=True, infinite=True)


def nonzero_positions(rows: Rows) -> Positions:
    if (entries := rows.numbers[0]) is None:  # Every cell is empty.
        return np.empty(0, np.int64)
    is_filled = numerator_array(entries) != 0
    is_filled[[position for position, _ in rows.infinities[0]]] = True
    return np.flatnonzero(is_filled)


def nonzero_entries(
    rows: Rows, labels: Labels, ends_of: Callable[[Positions], Any], wants_weights: bool
) -> Edges:
    """The edges for a run of entries. `ends_of` gives the rows and the columns of positions in the run."""
    positions, entries = nonzero_positions(rows), rows.numbers[0]
    weights = entries.take(positions.astype(np.uint32)) if wants_weights and entries is not None else None

    def line_of(edge: int) -> int:
        return rows.line_of(int(np.searchsorted(rows.offsets, positions[edge], "right")) - 1)

    ends = interleave(*ends_of(positions))
    return Edges(labels, ends, weights, line_of if rows.has_lines else None, is_matrix=True, row_word=None)


def even_out(edges: Edges) -> None:
    """Where an entry and its mirror image differ only as floats are rounded, give both the earlier one."""
    weights = edges.exact_weights()
    if weights is None or weights.denominator == 1:
        return
    keys = np.sort(edges.ends.reshape(-1, 2), axis=1).view(np.uint64)[:, 0]
    order, values = np.argsort(keys, kind="stable"), numerator_array(weights)
    is_mirror = keys[order[:-1]] == keys[order[1:]]
    first, second = order[:-1][is_mirror], order[1:][is_mirror]
    gaps = abs(values[first] - values[second])
    if (is_near := (gaps > 0) & (gaps <= abs(values[first]) // _AGREEING)).any():
        rows = np.arange(len(keys), dtype=np.uint32)
        rows[second[is_near]] = first[is_near]
        edges.weights = weights.take(rows)
        evened = counted(int(is_near.sum()), "pair")
        edges.notes.append(f"took the first of {evened} of mirrored entries that differ only by rounding")
