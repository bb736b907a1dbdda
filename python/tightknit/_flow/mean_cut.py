"""The cut on which the bounds of a circulation conflict most, for each arc that crosses it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _core
from .._base.control import ProgressOption
from .._base.display import counted, fraction_text, json_labels, number_text, short_labels
from .._data.bounded_arcs import ArcTable, as_arc_table
from .._results.result import Proof, Result, Table
from .._tables.readings.arcs import LOWER, UPPER


@dataclass(frozen=True, repr=False, eq=False)
class MeanCut(Result):
    """A set of `vertices` whose cut has the greatest `mean`."""

    vertices: tuple[Any, ...]
    mean: Fraction
    _arcs: ArcTable
    _circulation: _core.Numbers

    def __repr__(self) -> str:
        vertices = counted(len(self.vertices), "vertex", "vertices")
        return f"<MeanCut of mean {number_text(self.mean)} on {vertices}>"

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with the mean as a string."""
        return {"vertices": json_labels(self.vertices), "mean": fraction_text(self.mean)}

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the cut against the arcs, or raise `VerificationError`.

        This proves that the cut has the mean given and that no cut has a greater one, by a
        circulation that misses no bound by more than the mean.
        """
        arcs = self._arcs
        claim = arcs.claimed(self.vertices), self.mean.as_integer_ratio(), self._circulation
        with arcs.running(threads, progress) as control:
            _core.check_mean_cut(arcs.network, (arcs.limits[0], arcs.limits[1]), *claim, control)

    def _proof(self) -> Proof:
        return Proof("no cut has a greater mean")

    def _summary(self) -> str:
        if not self.vertices:
            return "No cut has a positive mean: some circulation keeps to all the bounds."
        leaving, entering = (int(arcs.sum()) for arcs in self._arcs.crossing(self.vertices))
        return (
            f"Maximum mean cut: {number_text(self.mean)}\n"
            f"{counted(len(self.vertices), 'vertex', 'vertices')}: {short_labels(self.vertices)}\n"
            f"{counted(leaving, 'arc')} out, {entering:,} in"
        )

    def _table(self) -> Table:
        return {"vertex": self.vertices}


def max_mean_cut(
    arcs: Any, *, columns: Any = None, threads: int | None = None, progress: ProgressOption = None
) -> MeanCut | None:
    """Return a cut of the greatest mean, or None if no cut's mean is positive.

    `arcs` holds rows `(tail, head, lower, upper)` in a list, an array, a data frame or a file. A
    set's mean is the lower bounds of the arcs that leave it, less the upper bounds of those that
    enter it, over the number of both. The greatest mean is the least by which every bound must be
    eased for a circulation to exist. Bounds may be negative, and `-math.inf` or `math.inf`.
    `columns` picks the four from a wider table, by name or by position.

    >>> import tightknit as tk
    >>> cut = tk.max_mean_cut([("a", "b", 5, 9), ("b", "c", 0, 7), ("c", "a", 0, 2)])
    >>> cut.vertices, cut.mean
    (('a',), Fraction(3, 2))
    >>> cut.verify()
    """
    cut = find_mean_cut(as_arc_table(arcs, [LOWER, UPPER], columns, threads, progress), threads, progress)
    return cut if cut.vertices else None


def find_mean_cut(table: ArcTable, threads: int | None, progress: ProgressOption) -> MeanCut:
    """`max_mean_cut`, with an empty cut of mean 0 in place of None, so that it too can be verified."""
    bounds = table.limits[0], table.limits[1]
    with table.running(threads, progress) as control:
        vertices, mean, circulation = _core.max_mean_cut(table.network, bounds, control)
    return MeanCut(table.labels.take(vertices), Fraction(*mean), table, circulation)
