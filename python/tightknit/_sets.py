"""The immutable set system."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _core
from ._control import running
from ._labels import Labels

__all__ = ["SetSystem"]


class SetSystem:
    """Weighted sets of vertices that have costs."""

    _native: _core.SetSystem
    _labels: Labels
    _is_weighted: bool
    _notes: tuple[str, ...]

    def __init__(self, sets: Any) -> None:
        rows = [list(row) for row in sets]
        id_of: dict[Any, int] = {}
        members = np.array([id_of.setdefault(label, len(id_of)) for row in rows for label in row], np.uint32)
        starts = np.cumsum([0, *map(len, rows)]).astype(np.uint32)
        with running(1) as control:
            native, _ = _core.SetSystem.build(len(id_of), starts, members, None, None, control)
        self.__dict__.update(wrap(native, Labels(id_of)).__dict__)

    @property
    def vertices(self) -> tuple[Any, ...]:
        return self._labels.all

    @property
    def num_vertices(self) -> int:
        return self._native.num_vertices

    @property
    def num_sets(self) -> int:
        return self._native.num_sets


def wrap(
    native: _core.SetSystem, labels: Labels, *, is_weighted: bool = False, notes: Iterable[str] = ()
) -> SetSystem:
    """A `SetSystem` around one that the core made."""
    system = object.__new__(SetSystem)
    system.__dict__.update(_native=native, _labels=labels, _is_weighted=is_weighted, _notes=tuple(notes))
    return system
