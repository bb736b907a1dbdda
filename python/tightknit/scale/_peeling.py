"""One round of peeling, in an engine or on pages, and the bounds on the top density that it proves."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ._clean import CleanEdges, exact_columns, fetch
from ._engine import Arrays, Engine, Frame
from ._pages import Paged

_BANDS_PER_DOUBLING = 32
# Pieces vary a little in size, so small budgets stay in the engine.
_LEAST_PAGED_BUDGET = 20_000
# The most budgets of vertices and of rows that are paged. The core numbers an integer in 20 bytes, and Python
# any other label in far more. A cluster's tables, and those of other labels, also come slowly.
_MOST_INTEGERS, _MOST_LABELS, _MOST_SLOW_ROWS = 8, 4, 10
# The first table and those peeled from it, with weights.
_DISK_BYTES_A_ROW = 64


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
    vertices: int = 0
    """The number that were kept, if it is known. Some may have no edge left."""
    degrees: Frame = None
    bands: list[Band] | None = None
    paged: Paged | None = None
    """The same edges on the local disk. A table that was peeled there has no `frame`."""


class Peeler:
    """Peels tables, and keeps `lower <= top density <= upper` and a record of the work done."""

    def __init__(self, engine: Engine, edges: CleanEdges, report: Callable[[int, int], None]):
        self._paging: tuple[int, ExitStack] | None = None
        self._engine = engine
        self._edges = edges
        self._report = report
        self.whole = Table(edges.frame, edges.count, cut=0)
        self.unit = edges.ticks.unit
        self.lower = Fraction(0)
        self.upper: Fraction | float = float("inf")
        self.rounds: list[tuple[int, int]] = []  # Each round's cut, and the edges that it left.
        self.passes = edges.passes

    def allow_paging(self, budget: int, files: ExitStack) -> None:
        """Let tables be fetched, in pieces within `budget`, into files that `files` will close."""
        if budget >= _LEAST_PAGED_BUDGET:
            self._paging = budget, files

    def bands(self, table: Table) -> list[Band]:
        """The histogram of degrees, lowest first."""
        if table.bands is None:
            table.paged = table.paged or self._page(table)
            table.bands = (
                [Band(*band) for band in table.paged.count_degrees()]
                if table.paged
                else self._engine_bands(table)
            )
            self._tighten(table.cut, table.bands)
        return table.bands

    def peel(self, table: Table, cut: int) -> Table:
        """Drops, all at once, the vertices of at most `cut` ticks, which is `table.cut` or more."""
        bands = self.bands(table)
        if table.paged:
            paged = table.paged.peel(cut)
            peeled = Table(None, paged.rows, cut, paged=paged)
        else:
            kept = self._engine.select(table.degrees, "vertex", where=f"degree > {cut}")
            vertices = sum(band.vertices for band in bands if band.least > cut)
            peeled = Table(*self._engine.store(self._engine.within(table.frame, kept)), cut, vertices)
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
        if self._paging is None:
            return None
        (budget, files), engine, edges = self._paging, self._engine, self._edges
        has_integers = edges.source.has_integer_ids
        most_vertices = budget * (_MOST_INTEGERS if has_integers else _MOST_LABELS)
        most_rows = shutil.disk_usage(tempfile.gettempdir()).free // _DISK_BYTES_A_ROW
        if not (has_integers and engine.is_local):
            most_rows = min(most_rows, budget * _MOST_SLOW_ROWS)
        if table.rows > most_rows or table.vertices > most_vertices:
            return None
        columns = exact_columns(edges)
        if edges.kind is not None:
            columns.append(f"{edges.ticks.expression} AS ticks")
        is_whole, stored = table is self.whole, self._stored(table)
        frames, scans = engine.pieces(stored, edges.stored_count if is_whole else table.rows, budget)
        where = edges.is_edge if is_whole else "true"
        pieces = (engine.arrays(engine.select(each, *columns, where=where), ordered=False) for each in frames)
        paged = Paged.fetch(pieces, most_vertices, files)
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
