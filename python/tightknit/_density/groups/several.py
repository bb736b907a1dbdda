"""A sequence of separate dense groups."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.control import ProgressOption, running
from ..._base.display import (
    counted,
    decimal_text,
    json_labels,
    label_text,
    number_text,
    short_labels,
    text_table,
)
from ..._base.errors import VerificationError
from ..._base.labels import Ids
from ..._base.numbers import numerator_array
from ..._data.graph import Graph
from ..._data.set_system import SetSystem
from ..._results.result import Plottable, Proof, Result, Table, fraction_columns
from ..sides import side_columns, sides_of
from ..subset import Subset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..._results.canvas.style import Panels

_SHOWN = 20
_DRAWN = 12


class Groups(Result, Plottable, Sequence[Subset]):
    """What `dense_groups` returns: a sequence of `Subset`, by falling density, then size, then first vertex.

    A group is connected, and its mass is only what lies inside it.

    >>> import tightknit as tk
    >>> groups = tk.dense_groups([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (5, 6), (7, 7)])
    >>> groups.group_of.tolist(), groups.locally_densest.tolist()
    ([0, 0, 0, 0, 0, 1, 1, -1], [True, True])
    """

    def __init__(
        self,
        data: Graph | SetSystem,
        top: int,
        group_of: Ids,
        masses: _core.Numbers,
        sizes: _core.Numbers,
        *,
        threads: int | None,
    ) -> None:
        self._data = data
        self._top = top
        self._group_of = group_of  # The largest 32-bit number stands for none.
        self._masses = numerator_array(masses)
        self._sizes = numerator_array(sizes)
        self._units = _core.denominators(data._native)
        self._threads = threads

    @property
    def vertices(self) -> tuple[Any, ...]:
        """All the data's labels, in the order that `group_of` follows."""
        return self._data.vertices

    @property
    def group_of(self) -> NDArray[np.int64]:
        """The index of each vertex's group, or -1, as an array that cannot be written to."""
        self._wide_group_of.flags.writeable = False
        return self._wide_group_of

    @property
    def locally_densest(self) -> NDArray[np.bool_]:
        """For each group, whether it is a locally densest subgraph of the whole data (Qin et al.).

        Such a group is a component of its layer that nothing ties to a denser layer. The flags are worked
        out when first asked for, at up to the cost of `decompose`.
        """
        self._flags.flags.writeable = False
        return self._flags

    def __len__(self) -> int:
        return len(self._masses)

    @overload
    def __getitem__(self, index: int) -> Subset: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Subset, ...]: ...
    def __getitem__(self, index: int | slice) -> Subset | tuple[Subset, ...]:
        if isinstance(index, slice):
            return tuple(self[each] for each in range(len(self))[index])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no group {index} among {counted(len(self), 'group')}")
        index = operator.index(index) % len(self)
        members, starts = self._grouped
        ids, check = members[starts[index] : starts[index + 1]], partial(self._check_group, index)
        group = Subset(self._data._labels, ids, *self._totals(index), check, self._data)
        group._covered = Proof("this was a component of the largest densest set of what was left")
        return group

    def __eq__(self, other: object) -> bool:
        return self[:] == other[:] if isinstance(other, Groups) else NotImplemented

    def __hash__(self) -> int:
        return hash(self[:])

    def __repr__(self) -> str:
        return f"<Groups: {self._headline()}>"

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Prove the groups, their order and `locally_densest`, or raise `VerificationError`.

        Each group is shown to be a component of the largest densest set of what was left, and none to be
        missing. The certificates are too large to keep, so the solver makes them again, for a checker that
        shares no code with it and takes nothing on trust.
        """
        with running(threads, progress, labels=self._data._labels) as control:
            known = vars(self).get("_flags")
            self._flags = _core.check_groups(self._data._native, self._claim(), self._top, known, control)

    def to_dict(self) -> dict[str, Any]:
        """Return `groups` (each a `Subset.to_dict()`), `locally_densest`, `vertices` and `group_of`."""
        return {
            "groups": [group.to_dict() for group in self],
            "locally_densest": self._flags.tolist(),
            "vertices": json_labels(self.vertices),
            "group_of": self.group_of.tolist(),
        }

    @cached_property
    def _wide_group_of(self) -> NDArray[np.int64]:
        return self._group_of.view(np.int32).astype(np.int64)

    @cached_property
    def _flags(self) -> NDArray[np.bool_]:
        with running(self._threads) as control:
            return _core.locally_densest(self._data._native, self._claim(), control)

    @cached_property
    def _grouped(self) -> tuple[Ids, NDArray[np.int64]]:
        """The members group by group, and where each group starts among them."""
        members = np.flatnonzero(self._group_of < len(self)).astype(np.uint32)
        # NumPy sorts 16-bit keys in linear time.
        keys = self._group_of[members].astype(np.uint16 if len(self) <= 2**16 else np.uint32)
        counts = np.bincount(keys, minlength=len(self))
        return members[np.argsort(keys, kind="stable")], np.concatenate([[0], np.cumsum(counts)])

    def _claim(self) -> tuple[Ids, _core.Numbers, _core.Numbers]:
        masses, sizes = (
            _core.Numbers(each.tolist() if each.dtype == object else each, 1)
            for each in (self._masses, self._sizes)
        )
        return self._group_of, masses, sizes

    def _totals(self, index: int) -> tuple[Fraction, Fraction]:
        mass_unit, size_unit = self._units
        return Fraction(int(self._masses[index]), mass_unit), Fraction(int(self._sizes[index]), size_unit)

    def _densities(self) -> list[Fraction]:
        mass_unit, size_unit = self._units
        totals = zip(self._masses.tolist(), self._sizes.tolist(), strict=True)
        return [Fraction(mass * size_unit, size * mass_unit) for mass, size in totals]

    def _check_group(self, index: int, group: Subset, threads: int | None, progress: ProgressOption) -> None:
        self.verify(threads=threads, progress=progress)
        ids = np.flatnonzero(self._group_of == index)
        if not np.array_equal(ids, group._ids) or (group.mass, group.size) != self._totals(index):
            raise VerificationError("the set is not the group that it was taken from")

    def _headline(self) -> str:
        if not len(self):
            return f"no groups, since there are no {'edges' if isinstance(self._data, Graph) else 'sets'}"
        members = f"{len(self._grouped[0]):,} of {counted(self._data.num_vertices, 'vertex', 'vertices')}"
        return f"{counted(len(self), 'group')} over {members}, top density {number_text(self[0].density)}"

    def _proof(self) -> Proof:
        return Proof("each group was a densest set of what was left, and these are the first")

    def _summary(self) -> str:
        if not len(self):
            return self._headline()
        shown, rows = self[:_SHOWN], list[tuple[object, ...]]()
        if (sides := sides_of(self._data)) is None:
            header = ["group", "density", "vertices", "mass", "members"]
            for index, group in enumerate(shown):
                rows.append((index, group.density, len(group), group.mass, _first_labels(group, 40)))
        else:
            header = ["group", "density", *map(label_text, sides.names)]
            for index, group in enumerate(shown):
                cells = (f"{len(ids):,}: {_first_labels(ids, 25)}" for ids in group._by_side().values())
                rows.append((index, decimal_text(group.density), *cells))
        return f"{self._headline()}\n\n{text_table(header, rows, total=len(self))}"

    def _table(self) -> Table:
        members = self._grouped[0]
        index = self._group_of[members].astype(np.int64)
        table: Table = {"vertex": self._data._labels.take(members), "group": index}
        table |= fraction_columns("density", self._densities(), index)
        return {**table, "locally_densest": self._flags[index], **side_columns(self._data, members)}

    def _preview(self) -> Table:
        counts = np.diff(self._grouped[1])
        table: Table = {"group": range(len(self)), "vertices": counts}
        table |= fraction_columns("density", self._densities())
        shown = [group._by_side() or {"members": list(group)} for group in self[:_SHOWN]]
        for name in shown[0] if shown else ():
            cells = [short_labels(each[name], 6) for each in shown]
            table[f"{name} ids" if name in table else name] = cells + [""] * (len(self) - len(shown))
        return table

    def _draw(self, panels: Panels) -> Axes:
        from ..._results.canvas.groups import draw_groups

        of_all = f" of {len(self):,}" if len(self) > _DRAWN else ""
        drawn = enumerate(self[:_DRAWN])
        return draw_groups(
            panels, [group._drawing(f"Group {i}{of_all}: {group._title()}") for i, group in drawn]
        )


def _first_labels(labels: Iterable[object], room: int) -> str:
    """As many as fit in `room` characters, and at least one."""
    shown: list[str] = []
    for label in labels:
        shown.append(label_text(label))
        if len(shown) > 1 and len(", ".join(shown)) > room:
            kept = max(len(shown) - 1 - (len(", ".join([*shown[:-1], "..."])) > room), 1)
            return ", ".join([*shown[:kept], "..."])
    return ", ".join(shown)
