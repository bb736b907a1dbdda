"""One round of peeling, in an engine or on pages, and the bounds on the top density that it proves."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ._clean import CleanEdges, exact_columns, fetch
from ._engine import Arrays, Engine, Frame
from ._pages import Paged

_BANDS_PER_DOUBLING = 32
# A table leaves the engine once it has at most so many budgets of rows, and of vertices. Pieces vary a little
# in size, so small budgets stay in the engine.
_PAGED_ROWS, _PAGED_VERTICES, _LEAST_PAGED_BUDGET = 10, 4, 20_000


class Band(NamedTuple):
    """The vertices whose degrees, in ticks, lie within 2% of each other."""

    least: int
    most: int
    vertices: int
    ends: int
    ticks: int


@dataclass(eq=False)
class Table:
    """The edges left once vertices have been dropped, each with at most `cut` ticks at the time.

    Such a table holds every layer denser than `cut` ticks, and can be peeled further at any cut.
    """

    frame: Frame
    rows: int
    cut: int
    degrees: Frame = None
    bands: list[Band] | None = None
    paged: Paged | None = None
    """The same edges on the local disk. A table that was peeled there has no `frame`."""


class Peeler:
    """Peels tables, and keeps `lower <= top density <= upper` and a record of the work done."""

    def __init__(self, engine: Engine, edges: CleanEdges, report: Callable[[int, int], None]):
        self._paging: tuple[int, ExitStack, _core.Control] | None = None
        self._engine = engine
        self._edges = edges
        self._report = report
        self.whole = Table(edges.frame, edges.count, cut=0)
        self.unit = edges.ticks.unit
        self.lower = Fraction(0)
        self.upper: Fraction | float = float("inf")
        self.rounds: list[tuple[int, int]] = []  # Each round's cut, and the edges that it left.
        self.passes = edges.passes

    def allow_paging(self, budget: int, files: ExitStack, control: _core.Control) -> None:
        """Let tables be fetched, in pieces within `budget`, into files that `files` will close."""
        if budget >= _LEAST_PAGED_BUDGET:
            self._paging = budget, files, control

    def bands(self, table: Table) -> list[Band]:
        """The histogram of degrees, lowest first."""
        if table.bands is None:
            table.paged = table.paged or self._page(table)
            table.bands = _paged_bands(table.paged) if table.paged else self._engine_bands(table)
            self._tighten(table.cut, table.bands)
        return table.bands

    def peel(self, table: Table, cut: int) -> Table:
        """Drops, all at once, the vertices of at most `cut` ticks, which is `table.cut` or more."""
        self.bands(table)
        if table.paged:
            paged = table.paged.peel(cut)
            peeled = Table(None, paged.rows, cut, paged=paged)
        else:
            kept = self._engine.select(table.degrees, "vertex", where=f"degree > {cut}")
            peeled = Table(*self._engine.store(self._engine.within(table.frame, kept)), cut)
            self.passes += table is self.whole
        self.rounds.append((cut, peeled.rows))
        self._report(len(self.rounds), peeled.rows)
        return peeled

    def arrays(self, table: Table) -> Arrays:
        """The columns of a table that is within the budget."""
        return table.paged.arrays() if table.paged else fetch(self._engine, self._edges, table.frame)

    def release(self, table: Table) -> None:
        """Frees a table that will not be read again."""
        if table.degrees is not None:
            self._engine.drop(table.degrees)
        if table.paged:
            table.paged.close()
        else:
            self._engine.drop(self._stored(table))

    def _stored(self, table: Table) -> Frame:
        return self._edges.stored if table is self.whole else table.frame

    def _page(self, table: Table) -> Paged | None:
        if self._paging is None or table.rows > _PAGED_ROWS * self._paging[0]:
            return None
        (budget, files, control), engine, edges = self._paging, self._engine, self._edges
        columns = exact_columns(edges)
        if edges.kind is not None:
            columns.append(f"{edges.ticks.expression} AS ticks")
        is_whole, stored = table is self.whole, self._stored(table)
        frames, scans = engine.pieces(stored, edges.stored_count if is_whole else table.rows, budget)
        where = edges.is_edge if is_whole else "true"
        pieces = (engine.arrays(engine.select(each, *columns, where=where), ordered=False) for each in frames)
        paged = Paged.fetch(pieces, _PAGED_VERTICES * budget, files, control)
        self.passes += scans * is_whole
        if paged:
            assert paged.rows == table.rows, "the pieces are not the whole table"
            engine.drop(stored)
        return paged

    def _engine_bands(self, table: Table) -> list[Band]:
        engine = self._engine
        totals = "CAST(sum(ticks) AS BIGINT) AS degree", "count(*) AS ends"
        ends = engine.ends(table.frame, self._edges.ticks.expression)
        table.degrees, _ = engine.store(engine.group(ends, ["vertex"], *totals))
        self.passes += table is self.whole
        band = f"floor(log2(degree) * {_BANDS_PER_DOUBLING}) AS band"
        histogram = engine.group(
            engine.select(table.degrees, band, "degree", "ends"),
            ["band"],
            *("min(degree)", "max(degree)", "count(*)", "sum(ends)", "sum(degree)"),
        )
        return sorted(Band(*map(int, row[1:])) for row in engine.rows(histogram, 64 * _BANDS_PER_DOUBLING))

    def _tighten(self, cut: int, bands: list[Band]) -> None:
        # The table is itself a subgraph, and its mass is at least half the sum of its degrees.
        mass = self._edges.ticks.least_weight(Fraction(sum(band.ticks for band in bands), 2))
        self.lower = max(self.lower, mass / sum(band.vertices for band in bands))
        # A top layer denser than the cut lies in the table, and is no denser than half the largest
        # degree there; a loop has no other end to share its weight with.
        share = Fraction(bands[-1].most, 1 if self._edges.has_loops else 2)
        self.upper = min(self.upper, max(Fraction(cut), share) * self.unit)


def _paged_bands(paged: Paged) -> list[Band]:
    def band(degrees: NDArray[np.int64]) -> NDArray[np.intp]:
        return (np.log2(degrees) * _BANDS_PER_DOUBLING).astype(np.intp)

    degrees = np.sort(paged.degrees)
    bands = band(degrees)
    starts = np.flatnonzero(np.diff(bands, prepend=-1))
    stops = np.append(starts[1:], len(degrees))
    ends = np.bincount(band(paged.degrees), paged.ends)[bands[starts]]
    columns = degrees[starts], degrees[stops - 1], stops - starts, ends, np.add.reduceat(degrees, starts)
    return [Band(*map(int, row)) for row in zip(*columns, strict=True)]
