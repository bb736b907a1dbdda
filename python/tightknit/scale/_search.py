"""The choice of the cut: high enough for the rest to fit, and low enough to prove something.

The search first raises the cut round by round until the edges fit. That overshoots, since a lower
cut might have got there with more rounds, and it may even pass the top density. So it then steps
back, by bisection, starting each trial from the smallest table that is valid at the trial's cut.
Every cut is sound; the choice only decides how many layers are proved, and how soon.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from .._base.errors import LimitError
from ._peeling import Peeler, Table

# A trial's most rounds, and the relative width at which bisection stops. More effort goes into
# having an answer at all than into lengthening one.
_EFFORT_TO_PROVE = (64, 1024)
_EFFORT_TO_EXTEND = (16, 32)


class Search:
    """Finds a table within the budget whose top layer is the whole graph's."""

    def __init__(self, peeler: Peeler, budget: int, top_density: Callable[[Table], Fraction]):
        self._peeler = peeler
        self._budget = budget
        self._top_density = top_density
        self._starts = [peeler.whole]  # Over budget, and kept for trials to start from.
        self._failed = 0  # No cut up to this one is expected to fit.
        self._best = self._descend()  # The table within the budget that has the lowest cut.

    def run(self, *, lowest: bool) -> Table:
        """Such a table. If `lowest`, its cut is as low as can be found."""
        while not self._proves_top():
            cut = self._cut_to_prove()
            if cut is None:
                raise self._will_not_shrink()
            self._attempt(cut, rounds=_EFFORT_TO_PROVE[0])
        while lowest and (cut := self._cut_to_extend()) is not None:
            self._attempt(cut, rounds=_EFFORT_TO_EXTEND[0])
        return self._best

    def _descend(self) -> Table:
        table = self._peeler.whole
        while table.rows > self._budget:
            # Dropping vertices with so many ends drops at least half as many edges.
            ends = min(table.rows, table.rows - self._budget + self._budget // 4)
            for band in self._peeler.bands(table):
                ends -= band.ends
                if ends <= 0:
                    break
            table = self._peeler.peel(table, max(table.cut, band.most))
            self._starts.append(table)
        return self._starts.pop()

    def _proves_top(self) -> bool:
        ceiling = self._best.cut * self._peeler.unit
        if self._peeler.lower <= ceiling:
            top = self._top_density(self._best)
            self._peeler.lower = max(self._peeler.lower, top)
            self._peeler.upper = min(self._peeler.upper, max(ceiling, top))
        return self._peeler.lower > ceiling

    def _cut_to_prove(self) -> int | None:
        peeler = self._peeler
        # A cut under a density that some subgraph reaches is certain to prove the top layer.
        certain = math.ceil(peeler.lower / peeler.unit) - 1
        if certain > self._failed:
            return certain
        useless = min(self._best.cut, math.ceil(peeler.upper / peeler.unit))
        return self._midpoint(useless, _EFFORT_TO_PROVE[1])

    def _cut_to_extend(self) -> int | None:
        middle = self._midpoint(self._best.cut, _EFFORT_TO_EXTEND[1])
        if middle is None or self._failed:
            return middle
        # Low cuts start from the largest tables, so come down to them gradually.
        return max(middle, self._best.cut * 3 // 4)

    def _midpoint(self, high: int, precision: int) -> int | None:
        if high - self._failed <= max(1, high // precision):
            return None
        return (self._failed + high) // 2

    def _attempt(self, cut: int, *, rounds: int) -> None:
        """Peels at one cut until the edges fit, or it is plain that they will not."""
        peeler = self._peeler
        start = min((t for t in self._starts if t.cut <= cut), key=lambda table: table.rows)
        table, earlier_ends = start, 0
        while table.rows > self._budget:
            bands = peeler.bands(table)
            ends = sum(band.ends for band in bands if band.least <= cut)
            too_slow = ends <= earlier_ends and ends * rounds < table.rows - self._budget
            if not ends or not rounds or too_slow:
                # Every cut under the least degree leaves this same table.
                self._give_up(max(cut, bands[0].least - 1), table)
                return
            peeled = peeler.peel(table, cut)
            if table is not start:
                peeler.release(table)
            table, earlier_ends, rounds = peeled, ends, rounds - 1
        peeler.release(self._best)
        self._best = table

    def _give_up(self, cut: int, table: Table) -> None:
        """Later trials have higher cuts, so they can all start from `table` or a smaller one."""
        self._failed = cut
        others = [start for start in self._starts if start is not table]
        self._starts = [table]
        for start in others:
            if start.rows < table.rows:
                self._starts.append(start)
            else:
                self._peeler.release(start)

    def _will_not_shrink(self) -> LimitError:
        peeler = self._peeler
        sound = [rows for cut, rows in peeler.rounds if cut * peeler.unit < peeler.lower]
        reached = min(sound, default=peeler.whole.rows)
        upper = Fraction(peeler.upper)
        return LimitError(
            f"the graph will not shrink to {self._budget:,} edges: peeling got down to {reached:,} "
            f"that hold the top layer, whose density is between "
            f"{_rounded(peeler.lower, 'ROUND_FLOOR')} and {_rounded(upper, 'ROUND_CEILING')}; "
            f"for the exact answer, pass max_edges={reached}"
        )


def _rounded(bound: Fraction, direction: str) -> str:
    from decimal import Context, Decimal

    context = Context(prec=6, rounding=direction)
    return f"{context.divide(Decimal(bound.numerator), Decimal(bound.denominator)):g}"
