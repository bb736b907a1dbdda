"""The locally dense decomposition of a set under a mass and a size that the user computes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from .._base.control import ProgressOption, running
from .._base.errors import InputError
from .._base.labels import Labels, in_fixed_order
from .._base.numbers import Number
from .._density.decomposition import Decomposition
from .._density.subset import Subset
from .assumptions import check_arguments, show
from .chain import Layer, find_layers
from .check import FunctionProof, check_widened
from .values import Values, mask_of


def decompose_function(
    elements: Iterable[Hashable],
    mass: Callable[[frozenset[Any]], Number],
    size: Callable[[frozenset[Any]], Number] | None = None,
    *,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Decomposition:
    """Divide `elements` into layers of strictly falling density, under any `mass` and `size` of subsets.

    Both are called with frozensets, from this thread alone. `mass` must be supermodular and `size`
    submodular, both monotone and 0 for the empty set. By default the size is the number of
    elements. The result is exact, and comes from submodular minimisation, not from listing subsets.

    The assumptions are checked on the values seen, and an `InputError` shows the sets on which they
    fail. For all other sets they are taken on trust, also by `verify`.

    >>> import tightknit as tk
    >>> recipes = [{"egg", "flour"}, {"egg", "milk"}, {"egg", "flour", "milk"}, {"egg", "cress", "oil"}]
    >>> layers = tk.decompose_function(
    ...     ["egg", "flour", "milk", "cress", "oil"], lambda have: sum(r <= have for r in recipes))
    >>> [(layer.vertices, str(layer.density)) for layer in layers]
    [(('egg', 'flour', 'milk'), '1'), (('cress', 'oil'), '1/2')]
    """
    size = len if size is None else size
    listed = check_arguments(in_fixed_order(elements), mass=mass, size=size)
    _check_distinct(listed)
    with running(threads, progress) as control:
        values = Values(listed, mass, size)
        layers = find_layers(
            values, len(listed), lambda done: control.report("placing elements", done, len(listed))
        )
        control.report("placing elements", len(listed), len(listed))
    layer_of = np.zeros(len(listed), np.uint32)
    for index, layer in enumerate(layers):
        layer_of[list(layer.elements)] = index
    parts = [layer.parts for layer in layers]
    proof = FunctionProof(listed, (size, mass), parts, _idle_elements(values, layers))
    masses, sizes = [Fraction(layer.mass) for layer in layers], [Fraction(layer.size) for layer in layers]
    return _FunctionDecomposition(Labels(listed), layer_of, masses, sizes, proof)


class _FunctionDecomposition(Decomposition):
    """Under a size that is no sum of costs, an element may add nothing at all to a dense set."""

    _check: FunctionProof

    def at(self, alpha: Number, largest: bool = False) -> Subset:
        found = super().at(alpha, largest)
        idle = self._check.idle[len(np.unique(self._layer_of[found._ids]))]
        if not (largest and idle):
            return found
        ids = np.union1d(found._ids, idle).astype(np.uint32)
        return Subset(self._labels, ids, found.mass, found.size, partial(check_widened, found, idle))


def _check_distinct(elements: list[Any]) -> None:
    seen = set()
    for element in elements:
        try:
            if element in seen:
                raise InputError(f"elements lists {show(element)} twice; list each once")
            seen.add(element)
        except TypeError:
            raise InputError(f"the element {show(element)} is not hashable, so no set can hold it") from None


def _idle_elements(values: Values, layers: list[Layer]) -> list[list[int]]:
    """For the first 0, 1, 2, ... layers, the other elements that add neither mass nor size to them."""
    free = [element for layer in layers for element in layer.elements if values.may_add_no_size(element)]
    return [
        [
            each
            for each in free
            if not mask >> each & 1 and values.point(mask | 1 << each) == values.point(mask)
        ]
        for mask in accumulate((mask_of(layer.elements) for layer in layers), initial=0)
    ]
