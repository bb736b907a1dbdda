"""A partition in the user's labels, and as one group number a vertex."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._base.display import counted, short_labels
from .._base.errors import InputError
from .._base.labels import Ids, Labels
from .._data.partitions import read_partition
from .._objects.frames import is_frame

Groups: TypeAlias = tuple[tuple[Any, ...], ...]

_FORMS = (
    "communities must be groups of vertices, a mapping from vertex to group, or igraph's clustering; "
    "for a list with one group a vertex, pass dict(zip(graph.vertices, that_list))"
)


def group_numbers(labels: Labels, partition: Any) -> Ids:
    """The number of each vertex's group. Raises `InputError` unless every vertex is in exactly one."""
    partition = read_partition(partition, labels, group_numbers) if is_frame(partition) else partition
    members, groups = _members_and_groups(labels, partition)
    try:
        ids = labels.ids(members)
    except InputError as error:
        raise InputError(f"the partition does not fit the graph: {error}") from None
    counts = np.bincount(ids, minlength=len(labels))
    for fault, found in (("repeats", np.flatnonzero(counts > 1)), ("misses", np.flatnonzero(counts == 0))):
        if len(found):
            named = short_labels(labels.take(found), quote=True)
            raise InputError(
                f"the partition {fault} {counted(len(found), 'vertex', 'vertices')}: {named}; "
                "every vertex must be in exactly one community"
            )
    numbers = np.empty(len(labels), np.uint32)
    numbers[ids] = np.unique(groups, return_inverse=True)[1]
    return numbers


def labelled_groups(labels: Labels, numbers: Ids) -> Groups:
    """The groups as labels, largest first. Ties and members follow the order of the vertices."""
    order, ends = _core.list_groups(numbers)
    members = labels.take(order)
    return tuple(members[start:end] for start, end in pairwise([0, *ends.tolist()]))


def _members_and_groups(labels: Labels, partition: Any) -> tuple[list[Any], list[int]]:
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(partition).__mro__}
    if ("tightknit", "Communities") in kinds:
        partition = partition.communities
    elif ("igraph", "VertexDendrogram") in kinds:
        return _from_clustering(labels, partition.as_clustering())
    elif ("igraph", "Clustering") in kinds:
        return _from_clustering(labels, partition)
    if hasattr(partition, "items"):
        return _from_pairs(partition.items())
    if not _is_collection(partition):
        raise InputError(f"{_FORMS}; got {type(partition).__name__}")
    members: list[Any] = []
    groups: list[int] = []
    for number, group in enumerate(partition):
        if not _is_collection(group):
            raise InputError(f"{_FORMS}; item {number} is {short_labels([group], quote=True)}")
        members.extend(group)
        groups.extend([number] * (len(members) - len(groups)))
    return members, groups


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _from_pairs(pairs: Iterable[tuple[Any, Any]]) -> tuple[list[Any], list[int]]:
    numbers: dict[Hashable, int] = {}
    members, groups = [], []
    for member, group in pairs:
        # Some tools give each vertex the set of its community.
        name = frozenset(group) if isinstance(group, set) else group
        try:
            is_missing = name is None or bool(name != name)
            groups.append(numbers.setdefault(name, len(numbers)))
        except (TypeError, ValueError):
            raise InputError(
                f"the group of {member!r} is {short_labels([group], quote=True)}, which cannot name a group; "
                "for a mapping from group to vertices, pass its values()"
            ) from None
        if is_missing:
            raise InputError(f"the partition gives {member!r} no group: its value is {group!r}")
        members.append(member)
    return members, groups


def _from_clustering(labels: Labels, clustering: Any) -> tuple[list[Any], list[int]]:
    """igraph's vertices go by their names where this graph knows those, and else by their indices."""
    membership = clustering.membership
    vertices = getattr(getattr(clustering, "graph", None), "vs", None)
    attributes = [] if vertices is None else vertices.attributes()
    choices = [vertices[name] for name in ("name", "_nx_name") if vertices is not None and name in attributes]
    choices.append(list(range(len(membership))))
    fitting = (
        names for names in choices if all(isinstance(n, Hashable) and n in labels.id_of for n in names)
    )
    return _from_pairs(zip(next(fitting, choices[0]), membership, strict=True))
