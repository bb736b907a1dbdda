"""The user's labels, and the way between them and the core's vertex numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Ids: TypeAlias = NDArray[np.uint32]


class Labels(Sequence[Any]):
    """Distinct labels, one a vertex. Those in an integer array become Python objects only when asked for."""

    def __init__(self, values: NDArray[np.int64] | Iterable[Hashable]) -> None:
        self.values = values if isinstance(values, np.ndarray) else tuple(values)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        found = self.values[index]
        return found.tolist() if isinstance(self.values, np.ndarray) else found

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.values,)

    @cached_property
    def all(self) -> tuple[Any, ...]:
        return tuple(self.values.tolist()) if isinstance(self.values, np.ndarray) else self.values

    @cached_property
    def id_of(self) -> dict[Any, int]:
        return dict(zip(self.all, range(len(self)), strict=True))

    def take(self, ids: NDArray[np.integer[Any]]) -> tuple[Any, ...]:
        if isinstance(self.values, np.ndarray):
            return tuple(self.values[ids].tolist())
        return tuple(map(self.values.__getitem__, ids.tolist()))

    def ids(self, labels: Iterable[Hashable]) -> Ids:
        """The vertex number of each label. One that is unknown is an `InputError`."""
        found = []
        for label in labels:
            try:
                found.append(self.id_of[label])
            except (KeyError, TypeError):
                raise InputError(f"{label!r} is not a vertex") from None
        return np.array(found, dtype=np.uint32)
