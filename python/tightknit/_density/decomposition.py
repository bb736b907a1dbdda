"""A sequence of layers of strictly falling density."""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from .._base.control import ProgressOption, running
from .._base.display import counted, json_labels, number_text, short_labels, text_table
from .._base.errors import VerificationError
from .._base.labels import Ids, Labels
from .._base.numbers import Number, all_ones, exact
from .._data.graph import Graph
from .._data.set_system import SetSystem
from .._results.result import Check, Plottable, Proof, Result, Table, paired_columns
from .ratios import quotients
from .rescale import Rescaling
from .sides import by_side, sides_of
from .subset import Subset, density_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._results.canvas.style import Panels

_LAYERS_SHOWN = 10


class Decomposition(Result, Plottable, Sequence[Subset]):
    """The layers of a graph or a set system: a sequence of `Subset`, densest first.

    A layer's mass also counts what ties it to the denser layers, so the masses add up to the whole.
    Vertices that touch nothing form a last layer of density 0.

    >>> import tightknit as tk
    >>> layers = tk.decompose(tk.examples.karate())
    >>> [str(layer.density) for layer in layers]
    ['21/8', '5/2', '2', '1']
    """

    def __init__(
        self,
        labels: Labels,
        layer_of: Ids,
        masses: Sequence[Fraction],
        sizes: Sequence[Fraction],
        check: Check[Decomposition],
        *,
        method: str = "exact",
        data: Graph | SetSystem | None = None,
    ) -> None:
        self._labels = labels
        self._layer_of = layer_of
        self._masses = masses
        self._sizes = sizes
        self._check = check
        self._method = method
        self._data = data

    @property
    def method(self) -> str:
        """`"exact"`, or `"greedy"` for the approximation."""
        return self._method

    @property
    def vertices(self) -> tuple[Any, ...]:
        """All the labels, in the order that `layer_of` follows."""
        return self._labels.all

    @property
    def layer_of(self) -> NDArray[np.int64]:
        """The index of each vertex's layer, as an array that cannot be written to."""
        self._wide_layer_of.flags.writeable = False
        return self._wide_layer_of

    @property
    def layers(self) -> tuple[Subset, ...]:
        """The layers as a tuple."""
        return self[:]

    def __len__(self) -> int:
        return len(self._masses)

    @overload
    def __getitem__(self, index: int) -> Subset: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Subset, ...]: ...
    def __getitem__(self, index: int | slice) -> Subset | tuple[Subset, ...]:
        if isinstance(index, slice):
            return tuple(self[each] for each in range(len(self))[index])
        index = self._position(index)
        return self._run(index, index + 1)

    def __eq__(self, other: object) -> bool:
        return self.layers == other.layers if isinstance(other, Decomposition) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.layers)

    def __repr__(self) -> str:
        return f"<Decomposition: {self._headline()}>"

    def dense_set(self, i: int) -> Subset:
        """Return layers 0 to `i` together: the `i`-th locally dense set.

        >>> import tightknit as tk
        >>> tk.decompose(tk.examples.karate()).dense_set(1).density
        Fraction(47, 18)
        """
        return self._run(0, self._position(i) + 1)

    def at(self, alpha: Number, largest: bool = False) -> Subset:
        """Return the smallest, or the largest, set that maximises `mass - alpha * size`.

        The two differ only where `alpha` is a layer's density. A greedy decomposition gives the best of its
        own dense sets, which may not be the best of all sets.

        >>> import tightknit as tk
        >>> layers = tk.decompose(tk.examples.karate())
        >>> len(layers.at(2.5)), len(layers.at(2.5, largest=True))
        (16, 18)
        """
        search = bisect_right if largest else bisect_left
        count = search(range(len(self)), -exact(alpha, "alpha"), key=lambda index: -self._density(index))
        return self._run(0, count)

    def rescale(
        self,
        *,
        mass: Callable[[Fraction], Number] | None = None,
        size: Callable[[Fraction], Number] | None = None,
    ) -> Decomposition:
        """Return the decomposition for a convex function of the mass and a concave function of the size.

        Both must rise strictly from 0 at 0, and are called with fractions. The result joins neighbouring
        layers, and its masses and sizes are the rescaled ones. A float that a function returns stands for
        the shortest decimal that prints as it, so return fractions where exact ties matter.

        >>> import tightknit as tk
        >>> layers = tk.decompose(tk.examples.karate())
        >>> [len(layer) for layer in layers.rescale(mass=lambda mass: mass**2)]
        [33, 1]
        """
        rescaling = Rescaling(self, mass, size)
        layer_of, masses, sizes = rescaling.pool()
        return Decomposition(self._labels, layer_of, masses, sizes, rescaling.check, method=self.method)

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the layers against the data, or raise `VerificationError`.

        For an exact decomposition this proves, in linear time from a certificate, that these are the
        locally-dense layers. The checker shares no code with the solver. For a greedy one it proves only
        that the layers divide the vertices, that their masses and sizes are right, and that their
        densities fall. For a rescaled one it takes the functions' convexity and concavity on trust.
        """
        self._check(self, threads, progress)

    def to_dict(self) -> dict[str, Any]:
        """Return `method`, `layers` (each a `Subset.to_dict()`), `vertices` and `layer_of`."""
        return {
            "method": self.method,
            "layers": self._layer_dicts(),
            "vertices": json_labels(self.vertices),
            "layer_of": self._layer_of.tolist(),
        }

    @cached_property
    def _wide_layer_of(self) -> NDArray[np.int64]:
        return self._layer_of.astype(np.int64)

    @cached_property
    def _grouped(self) -> tuple[Ids, NDArray[np.int64]]:
        """The vertices layer by layer, and where each layer starts among them."""
        # NumPy sorts 16-bit keys in linear time.
        keys = self._layer_of.astype(np.uint16) if len(self) <= 2**16 else self._layer_of
        counts = np.bincount(self._layer_of, minlength=len(self))
        return np.argsort(keys, kind="stable").astype(np.uint32), np.concatenate([[0], np.cumsum(counts)])

    @cached_property
    def _totals(self) -> tuple[list[Fraction], list[Fraction]]:
        """The mass and the size of the first 0, 1, 2, ... layers."""
        zero = Fraction(0)
        return list(accumulate(self._masses, initial=zero)), list(accumulate(self._sizes, initial=zero))

    def _density(self, index: int) -> Fraction:
        return density_of(self._masses[index], self._sizes[index])

    def _position(self, index: int) -> int:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no layer {index} among {counted(len(self), 'layer')}")
        return operator.index(index) % len(self)

    def _run(self, first: int, end: int) -> Subset:
        """The layers from `first` up to `end` together."""
        order, starts = self._grouped
        ids = order[starts[first] : starts[end]]
        if end == first + 1:
            mass, size = self._masses[first], self._sizes[first]
        else:
            ids = np.sort(ids)
            mass, size = (totals[end] - totals[first] for totals in self._totals)
        return Subset(self._labels, ids, mass, size, partial(self._check_run, first, end), self._data)

    def _check_run(
        self, first: int, end: int, subset: Subset, threads: int | None, progress: ProgressOption
    ) -> None:
        self.verify(threads=threads, progress=progress)
        ids = np.flatnonzero((first <= self._layer_of) & (self._layer_of < end))
        totals = [sum(values[index] for index in range(first, end)) for values in (self._masses, self._sizes)]
        if not np.array_equal(ids, subset._ids) or totals != [subset.mass, subset.size]:
            raise VerificationError("the set is not the layers that it was taken from")

    def _headline(self) -> str:
        layers = counted(len(self), "greedy layer" if self.method == "greedy" else "layer")
        text = f"{layers} over {counted(len(self._labels), 'vertex', 'vertices')}"
        return f"{text}, top density {number_text(self._density(0))}" if len(self) else text

    def _proof(self) -> Proof:
        if self.method == "greedy":
            return Proof("the layers have these masses and sizes", "that they are the locally-dense layers")
        return Proof("these are the locally-dense layers")

    def _summary(self) -> str:
        if not len(self):
            return self._headline()
        rows = [
            (index, layer.density, len(layer), layer.mass, short_labels(layer.vertices, 4))
            for index, layer in enumerate(self[:_LAYERS_SHOWN])
        ]
        table = text_table(("layer", "density", "vertices", "mass", "members"), rows, total=len(self))
        return f"{self._headline()}\n\n{table}"

    def _draw(self, panels: Panels) -> Axes:
        from .._results.canvas.network import is_small
        from .picture import Profile, draw_layers

        cores, edges, has_units = None, None, False
        if isinstance(self._data, Graph):
            native = self._data._native
            with running() as control:
                cores = native.core_numbers(control)
            has_units = not (all_ones(native.weights()) and all_ones(native.costs()))
            edges = native.ends().reshape(-1, 2) if is_small(len(cores)) else None
        title = self._headline().partition(", top")[0]
        profile = Profile(title, self._layer_of, self._density, cores, has_units)
        return draw_layers(panels, profile, () if edges is None else self.vertices, edges)

    def _density_columns(self, index: Ids | None) -> Table:
        return paired_columns("density", *quotients(self._masses, self._sizes), index)

    def _layer_dicts(self) -> list[dict[str, Any]]:
        """`Subset.to_dict()` of each layer, made a column at a time."""
        order, starts = self._grouped
        labels = json_labels(self._labels.take(order))
        columns = (self._masses,), (self._sizes,), (self._masses, self._sizes)
        rows = zip(pairwise(starts.tolist()), *(quotients(*each)[1] for each in columns), strict=True)
        dicts: list[dict[str, Any]] = [
            {"vertices": labels[start:end], "mass": mass, "size": size, "density": density}
            for (start, end), mass, size, density in rows
        ]
        if (sides := sides_of(self._data)) is not None:
            rights = np.concatenate([[0], np.cumsum(sides.is_right[order])])[starts]
            named = zip(by_side(self._data, order).items(), (starts - rights, rights), strict=True)
            for (name, ids), bounds in named:
                written = json_labels(ids)
                for layer, (start, end) in zip(dicts, pairwise(bounds.tolist()), strict=True):
                    layer.setdefault("sides", {})[name] = written[start:end]
        return dicts

    def _table(self) -> Table:
        densities = self._density_columns(self._layer_of)
        return {"vertex": copy(self._labels.values), "layer": self._layer_of.astype(np.int64), **densities}

    def _preview(self) -> Table:
        densities = self._density_columns(None)
        return {"layer": range(len(self)), "vertices": np.diff(self._grouped[1]), **densities}
