"""One round of peeling in an engine, and the bounds on the top density that each round proves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ._clean import CleanEdges
from ._engine import Engine, Frame

_BANDS_PER_DOUBLING = 32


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


class Peeler:
    """Peels tables, and keeps `lower <= top density <= upper` and a record of the work done."""

    def __init__(self, engine: Engine, edges: CleanEdges, report: Callable[[int, int], None]):
        self._engine = engine
        self._edges = edges
        self._report = report
        self.whole = Table(edges.frame, edges.count, cut=0)
        self.unit = edges.ticks.unit
        self.lower = Fraction(0)
        self.upper: Fraction | float = float("inf")
        self.rounds: list[tuple[int, int]] = []  # Each round's cut, and the edges that it left.
        self.passes = edges.passes

    def bands(self, table: Table) -> list[Band]:
        """The histogram of degrees, lowest first."""
        if table.bands is None:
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
            rows = engine.rows(histogram, 64 * _BANDS_PER_DOUBLING)
            table.bands = sorted(Band(*map(int, row[1:])) for row in rows)
            self._tighten(table.cut, table.bands)
        return table.bands

    def peel(self, table: Table, cut: int) -> Table:
        """Drops, all at once, the vertices of at most `cut` ticks, which is `table.cut` or more."""
        self.bands(table)
        kept = self._engine.select(table.degrees, "vertex", where=f"degree > {cut}")
        frame, rows = self._engine.store(self._engine.within(table.frame, kept))
        self.passes += table is self.whole
        self.rounds.append((cut, rows))
        self._report(len(self.rounds), rows)
        return Table(frame, rows, cut)

    def release(self, table: Table) -> None:
        """Frees a table that will not be read again."""
        if table.degrees is not None:
            self._engine.drop(table.degrees)
        self._engine.drop(self._edges.stored if table is self.whole else table.frame)

    def _tighten(self, cut: int, bands: list[Band]) -> None:
        # The table is itself a subgraph, and its mass is at least half the sum of its degrees.
        mass = self._edges.ticks.least_weight(Fraction(sum(band.ticks for band in bands), 2))
        self.lower = max(self.lower, mass / sum(band.vertices for band in bands))
        # A top layer denser than the cut lies in the table, and is no denser than half the largest
        # degree there; a loop has no other end to share its weight with.
        share = Fraction(bands[-1].most, 1 if self._edges.has_loops else 2)
        self.upper = min(self.upper, max(Fraction(cut), share) * self.unit)
