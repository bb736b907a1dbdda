"""What a graph and a set system have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn

from .._base.labels import Labels


class Data:
    """Labelled vertices around an object of the core. Nothing changes once it is made."""

    _labels: Labels
    _is_weighted: bool
    _notes: tuple[str, ...]

    def _fill(self, native: object, labels: Labels, is_weighted: bool, notes: Iterable[str]) -> None:
        self.__dict__.update(_native=native, _labels=labels, _is_weighted=is_weighted, _notes=tuple(notes))

    @property
    def vertices(self) -> tuple[Any, ...]:
        """The labels, in the order that the arrays of results follow."""
        return self._labels.all

    @property
    def num_vertices(self) -> int:
        """The number of vertices, counting those that touch nothing."""
        return len(self._labels)

    @property
    def is_weighted(self) -> bool:
        """Whether weights were taken from the input, or came from adding up repeated edges."""
        return self._is_weighted

    @property
    def notes(self) -> tuple[str, ...]:
        """What was merged, dropped or guessed on the way in, a sentence each."""
        return self._notes

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")
