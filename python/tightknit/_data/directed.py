"""Arcs from any source of edges, with their direction kept."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import InputError, issue_doubts
from .._base.labels import Ids, Labels
from .._files.read_edges import read_edges
from .._files.source import open_text
from .._objects.dispatch import is_file
from .._tables.plain_arrays import Edges, Sides
from .graph import Graph, object_edges
from .rules import Rules, cleaning_notes


class Arcs(NamedTuple):
    """Each arc once, with its tail and its head in turn in `ends`. Given `sides`, all run left to right."""

    labels: Labels
    ends: Ids
    weights: _core.Numbers | None
    notes: tuple[str, ...]
    sides: Sides | None
    is_directed: bool | None
    """None if the source does not say. If False, `ends` holds both ways of each edge."""


def directed_arcs(
    source: Any,
    *,
    weight: Any = None,
    columns: Any = None,
    duplicates: str = "merge",
    self_loops: str = "drop",
    bipartite: bool = False,
    min_weight: Any = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    encoding: str | None = None,
    **layout: Any,
) -> Arcs:
    """The arcs of a file, or of whatever `Graph` takes, under the same rules."""
    if isinstance(source, Arcs):
        return source
    rules = Rules(
        duplicates, "keep" if isinstance(source, Graph) else self_loops, bipartite, min_weight, True
    )
    if not is_file(source):
        for name in (name for name, value in {**layout, "encoding": encoding}.items() if value is not None):
            raise InputError(f"{name}= is for a file")
        return _merged(object_edges(source, rules, weight, None, columns), rules, threads, None)
    options = rules.options(weight, columns=columns, **layout)
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        return _merged(rules.apply(read_edges(text, options), weight), rules, threads, text.path)


def _merged(edges: Edges, rules: Rules, threads: int | None, path: str | None) -> Arcs:
    """Heads are numbered after all the tails, so that the core's merging keeps the two ways apart."""
    count, weights, merging = len(edges.labels), edges.exact_weights(), rules.merging(edges)
    pairs, is_two_way = edges.ends.reshape(-1, 2), edges.is_directed is False and edges.sides is None
    if edges.sides is not None:
        pairs = np.where(edges.sides.is_right[pairs[:, :1]], pairs[:, ::-1], pairs)
    shifts = np.array([0, 0 if is_two_way else count], np.uint32)
    shifted = pairs + shifts
    if rules.self_loops == "drop":
        is_loop = pairs[:, 0] == pairs[:, 1]
        shifted[is_loop] = pairs[is_loop]
    with running(threads, labels=edges.labels.all * 2, place=edges.place) as control:
        native, counts = _core.Graph.build(
            2 * count, shifted.ravel(), weights, None, merging, rules.self_loops == "keep", control
        )
    pairs = native.ends().reshape(-1, 2) - shifts
    weights = native.weights() if weights is not None or (merging == "sum" and counts["repeats"]) else None
    if is_two_way:
        back = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
        weights = weights and weights.take(np.concatenate([np.arange(len(pairs)), back]).astype(np.uint32))
        pairs = np.concatenate([pairs, pairs[back, ::-1]])
    notes = issue_doubts([*edges.notes, *cleaning_notes(counts, merging)], path)
    return Arcs(edges.labels, pairs.ravel(), weights, notes, edges.sides, edges.is_directed)
