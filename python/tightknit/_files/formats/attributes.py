"""What the formats share whose edges carry named attributes: the weight among them, and direction."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..._base.display import counted
from ..._base.errors import InputError
from ..._tables.options import Options
from ..._tables.plain_arrays import Edges
from ..faults import quoted


def weight_attribute(options: Options) -> str | None:
    if options.weight is None or isinstance(options.weight, bool):
        return None if options.weight is False else "weight"
    if not isinstance(options.weight, str):
        raise InputError(f"weight={options.weight!r} should name an attribute of the edges")
    return options.weight


def note_missing_weights(notes: list[str], options: Options, attributes: Iterable[str | bytes]) -> None:
    """For edges that have these attributes, and not the one that holds weights."""
    listed = ", ".join(sorted(map(quoted, attributes))[:8])
    if options.weight is not None:
        found = f"only {listed}" if listed else "no attributes"
        raise InputError(f"weight= asks for {weight_attribute(options)!r}, but the edges have {found}")
    if listed:
        notes.append(f"no attribute is called weight; weight= can name one of {listed}")


def set_directions(edges: Edges, directions: NDArray[np.int8], options: Options) -> None:
    """An edge has 1 if it is directed, 0 if it is not, and -1 if the file does not say."""
    if directions.max(initial=-1) < 0:
        return
    edges.is_directed = bool(directions.any())
    if edges.is_directed and options.keeps_direction and not directions.all():
        pairs, weights, line_of = edges.ends.reshape(-1, 2), edges.exact_weights(), edges.line_of
        back = np.flatnonzero((directions == 0) & (pairs[:, 0] != pairs[:, 1]))
        rows = np.concatenate([np.arange(len(pairs)), back]).astype(np.uint32)
        edges.ends = np.concatenate([pairs, pairs[back, ::-1]]).ravel()
        edges.weights = weights and weights.take(rows)
        edges.line_of = line_of and (lambda row: line_of(int(rows[row])))
        edges.notes.append(f"took {counted(len(back), 'undirected edge')} as an arc each way")
