"""Sets from iterables, from mappings, and from the hypergraphs of XGI and HyperNetX."""

from __future__ import annotations

import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.labels import Labels, in_fixed_order, number_array, number_labels, put_first
from .._tables.plain_arrays import Sets, starts_of
from .._tables.records import weights_in
from .._tables.typed_columns import as_labels
from .multisets import repeated


def from_iterables(sets: Iterable[Any], multiset: bool) -> Sets:
    """An iterable of sets, or a mapping from their names to them."""
    names = list(sets) if isinstance(sets, Mapping) else None
    listed = list(sets.values() if isinstance(sets, Mapping) else sets)

    def name(index: int) -> str:
        return f"set {index if names is None else names[index]!r}"

    if not set(map(type, listed)) <= {list, tuple}:
        listed = [_members(members, name(index), multiset) for index, members in enumerate(listed)]
    starts = starts_of(np.fromiter(map(len, listed), np.int64, len(listed)))

    def place(position: int) -> str:
        return f"a member of {name(int(np.searchsorted(starts, position, 'right')) - 1)}"

    labels, members = number_labels(list(chain.from_iterable(listed)), place)
    return Sets(labels, starts, members, names=names)


def from_rows_of_array(sets: Any) -> Sets:
    """Sets of one size, a row each."""
    count, size = sets.shape
    if sets.dtype.kind in "biuf" and size > 2 and ((sets == 0) | (sets == 1)).all() and count:
        raise InputError(
            "an array lists each set's members in a row, but this one holds only zeros and ones; for an "
            "incidence matrix pass scipy.sparse.csr_array(matrix), and for such sets pass matrix.tolist()"
        )

    def place(position: int) -> str:
        return f"a member of set {position // size}"

    labels, members = number_array(as_labels(sets, place).ravel(), place)
    return Sets(labels, starts_of(np.full(count, size)), members)


def from_xgi(hypergraph: Any, weight: Any) -> Sets:
    sets = hypergraph.edges.members(dtype=dict)
    nodes = {node: hypergraph.nodes[node] for node in hypergraph.nodes}
    return _from_hypergraph(sets, [hypergraph.edges[name] for name in sets], nodes, weight)


def from_hypernetx(hypergraph: Any, weight: Any) -> Sets:
    sets = hypergraph.incidence_dict
    edges, nodes = _properties(hypergraph.edges), _properties(hypergraph.nodes)
    rows = _from_hypergraph(sets, [edges.get(name, {}) for name in sets], nodes, weight)
    # HyperNetX gives every set a weight of 1 unless it is told otherwise.
    if weight is None and isinstance(rows.weights, list) and set(rows.weights) == {1}:
        rows.weights = None
    return rows


def _properties(view: Any) -> dict[Any, dict[Any, Any]]:
    table = view.to_dataframe.to_dict("index")
    return {name: {**record.pop("misc_properties", {}), **record} for name, record in table.items()}


def _from_hypergraph(
    sets: Mapping[Any, Any], records: Sequence[Any], nodes: Mapping[Any, Any], weight: Any
) -> Sets:
    rows = from_iterables(sets, multiset=False)
    rows.labels, rows.members = put_first(Labels(nodes), rows.labels, rows.members)
    rows.weights = weights_in(records, weight, "sets", rows.notes)
    labels = rows.labels
    rows.attribute = lambda name: [nodes.get(label, {}).get(name) for label in labels]
    rows.is_ordered = True
    return rows


def _members(members: Any, name: str, multiset: bool) -> Sequence[Any]:
    if isinstance(members, np.ndarray):
        members = members.tolist()
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        hint = "; split it into its members, or use read_sets" if isinstance(members, str | bytes) else ""
        raise InputError(f"{name} is {reprlib.repr(members)}, and not a collection of members{hint}")
    if isinstance(members, Mapping) and multiset:
        items = list(members)
        copies = repeated(
            np.array(list(members.values())), lambda at: f"the count of {items[at]!r} in {name}"
        )
        return list(map(items.__getitem__, copies.tolist()))
    return list(+members if isinstance(members, Counter) else in_fixed_order(members))
