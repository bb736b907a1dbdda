"""The immutable set system."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted
from .._base.errors import InputError, issue_doubts
from .._base.labels import Ids, Labels
from .._base.numbers import all_ones, plain_numbers, scale
from .._objects.costs import costs_for
from .._objects.dispatch import set_rows, with_set_options
from .._objects.rows import comes_from
from .._tables.plain_arrays import Sets
from .graph import Graph, as_graph, warn_of_losses
from .labelled import Data


class SetSystem(Data):
    """Weighted sets of vertices that have costs. It is immutable and picklable.

    `sets` is an iterable of iterables, a mapping from names to iterables, a SciPy sparse incidence matrix
    with a row for each vertex and a column for each set, a data frame with a row for each member of each
    set, or an XGI or HyperNetX hypergraph. Repeated sets add up, and an empty set is dropped.

    - `weight`: `None` takes a column or attribute named "weight", and `False` ignores it. A name picks
      another, a sequence gives one weight a set, and a mapping goes by the sets' names.
    - `cost`: a mapping from vertices to positive numbers, or the name of a vertex attribute. A vertex that
      is left out costs 1.
    - `vertices`: labels that come first, in this order, even if no set holds them. For a matrix they name
      the rows.
    - `columns`: the two columns of a data frame that hold the set and the member, by name or position.
    - `multiset`: if false, a member that is repeated in a set counts once. If true, the i-th copy of `x` is
      the vertex `(x, i)`, from 1. A key of `cost` is then a copy, or an item with one cost for all its
      copies or a list of one for each.

    >>> import tightknit as tk
    >>> tk.SetSystem([["tea", "milk"], ["tea", "milk", "sugar"]])
    <SetSystem: 3 vertices, 2 sets>
    >>> tk.SetSystem([["egg", "egg", "flour"]], multiset=True).vertices
    (('egg', 1), ('egg', 2), ('flour', 1))
    """

    _native: _core.SetSystem

    def __init__(
        self,
        sets: Any,
        *,
        weight: Any = None,
        cost: Any = None,
        vertices: Iterable[Hashable] | None = None,
        columns: Any = None,
        multiset: bool = False,
    ) -> None:
        if isinstance(sets, SetSystem | Graph):
            if cost is None and not all_ones(costs := sets._native.costs()):
                cost = dict(zip(sets.vertices, plain_numbers(costs), strict=True))
            rows = with_set_options(_rows_of(sets, weight), weight, vertices, multiset)
        else:
            rows = set_rows(sets, weight, vertices, columns, multiset)
        self.__dict__.update(from_rows(rows, cost, multiset).__dict__)

    @property
    def num_sets(self) -> int:
        """The number of sets that were kept, counting a repeated set each time."""
        return self._native.num_sets

    def __repr__(self) -> str:
        sets = counted(self.num_sets, "weighted set" if self._is_weighted else "set")
        return f"<SetSystem: {counted(self.num_vertices, 'vertex', 'vertices')}, {sets}>"

    def __reduce__(self) -> tuple[Any, ...]:
        native = self._native
        numbers = (None if all_ones(each) else each for each in (native.weights(), native.costs()))
        arrays = (native.starts(), native.members(), *numbers)
        return _restore, (self._labels, arrays, self._is_weighted, self._notes)


def wrap(
    native: _core.SetSystem, labels: Labels, *, is_weighted: bool = False, notes: Iterable[str] = ()
) -> SetSystem:
    """A `SetSystem` around one that the core made."""
    system = object.__new__(SetSystem)
    system._fill(native, labels, is_weighted, notes)
    return system


def from_rows(rows: Sets, cost: Any, multiset: bool, path: str | None = None) -> SetSystem:
    """A `SetSystem` by the rules for input."""

    def by_name(row: int) -> str:
        return f"set {row if rows.names is None else reprlib.repr(rows.names[row])}"

    place = rows.place or by_name
    weights = None if rows.weights is None else scale(rows.weights, "weight", place)
    costs, cost_notes = costs_for(
        rows.labels, cost, attribute=rows.attribute, is_ordered=rows.is_ordered, multiset=multiset
    )
    with running(1, labels=rows.labels, place=place) as control:
        native, counts = _core.SetSystem.build(
            len(rows.labels), rows.starts, rows.members, weights, costs, control
        )
    notes = [*rows.notes, *cost_notes]
    if counts["repeats"]:
        notes.append(f"merged {counted(counts['repeats'], 'repeated member')}; multiset=True keeps each copy")
    if counts["empty_sets"]:
        notes.append(f"dropped {counted(counts['empty_sets'], 'empty set')}")
    if counts["zero_weights"]:
        notes.append(f"dropped {counted(counts['zero_weights'], 'set')} of zero weight")
    return wrap(native, rows.labels, is_weighted=weights is not None, notes=issue_doubts(notes, path))


def as_data(data: Any, *, threads: int | None = None, progress: ProgressOption = None) -> Graph | SetSystem:
    """What a `data` argument stands for: a graph, unless it can only be a set system."""
    if is_set_system(data):
        return data if isinstance(data, SetSystem) else SetSystem(data)
    graph = as_graph(data, threads=threads, progress=progress)
    warn_of_losses(graph, "density")
    return graph


def is_set_system(data: Any) -> bool:
    return isinstance(data, SetSystem) or (comes_from(data, "xgi", "hypernetx") and hasattr(data, "edges"))


def _rows_of(data: SetSystem | Graph, weight: Any) -> Sets:
    """The sets of a system, or the edges of a graph as sets."""
    weights = data._native.weights() if data.is_weighted and weight is not False else None
    if isinstance(weight, str) and (weights is None or weight.casefold() != "weight"):
        raise InputError(
            f"weight={weight!r} names an attribute that this {type(data).__name__} does not have"
        )
    if isinstance(data, Graph):
        starts, members = np.arange(0, 2 * data.num_edges + 1, 2, dtype=np.uint32), data._native.ends()
    else:
        starts, members = data._native.starts(), data._native.members()
    return Sets(data._labels, starts, members, weights, is_ordered=True)


def _restore(
    labels: Labels,
    arrays: tuple[Ids, Ids, _core.Numbers | None, _core.Numbers | None],
    is_weighted: bool,
    notes: tuple[str, ...],
) -> SetSystem:
    with running(1) as control:
        native, _ = _core.SetSystem.build(len(labels), *arrays, control)
    return wrap(native, labels, is_weighted=is_weighted, notes=notes)
