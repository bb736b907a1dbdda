"""The triangle LP on HiGHS, with rows and variables added as the core's scans ask for them."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from fractions import Fraction
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import require
from .._base.labels import Ids
from .._data.graph import Graph
from .proof import History, Proof

# HiGHS takes about a kilobyte a row.
_MOST_ROWS = 1_000_000
_WATCH_SECONDS = 0.05
# How long HiGHS gets to answer an interrupt before it is left to stop by itself.
_PATIENCE_SECONDS = 0.25


def require_solver() -> ModuleType:
    return require("highspy", "lp", 'method="row_generation"')


def generate_rows(
    graph: Graph, resolution: Fraction, time_left: Callable[[], float | None], control: _core.Control
) -> tuple[Proof, bool, History, tuple[float, float]]:
    """The proof, whether no row is violated, the history, and the shares of rows and variables held."""
    started = time.monotonic()
    generation, program = (
        _core.RowGeneration(graph._native, resolution.as_integer_ratio(), control),
        _Program(),
    )
    values = np.empty(0)
    history = [(0.0, None, generation.offer(np.empty(0), control))]

    def goes_on() -> bool:
        control.report("rows", program.num_rows, 0, None, history[-1][2])
        return time_left() != 0

    converged = False
    while goes_on() and program.num_rows < _MOST_ROWS:
        profits, rows, complete = generation.scan(values, time_left(), control)
        if len(rows) == 0 or not goes_on():
            converged = complete and len(rows) == 0
            break
        program.extend(profits, rows)
        solution = program.solve(goes_on)
        if solution is None:
            break
        values, multipliers, is_optimal = solution
        history.append((time.monotonic() - started, None, generation.offer(multipliers, control)))
        if not is_optimal:
            break
    all_rows, all_variables = _size_of_sparse_lp(graph)
    shares = (program.num_rows / max(all_rows, 1), program.num_columns / max(all_variables, 1))
    return Proof.of(generation.bound(control)), converged, tuple(history), shares


def _size_of_sparse_lp(graph: Graph) -> tuple[float, float]:
    """A pair has a variable, and a row for each vertex that is adjacent to either of its ends."""
    degrees, others = graph._native.degrees().astype(np.float64), graph.num_vertices - 1
    return float((degrees * (others - 1) - degrees * (degrees - 1) / 2).sum()), others * (others + 1) / 2


class _Program:
    """The LP so far. HiGHS minimises, and starts each solve from the last basis."""

    def __init__(self) -> None:
        self._highspy = require_solver()
        self._highs: Any = self._highspy.Highs()
        for name, value in {
            "output_flag": False,
            "presolve": "off",
            "solver": "simplex",
            "threads": 1,
        }.items():
            self._highs.setOptionValue(name, value)
        stop = self._stop = threading.Event()
        self._highs.cbSimplexInterrupt.subscribe(lambda event: stop.is_set() and event.interrupt())
        self.num_rows = self.num_columns = 0

    def extend(self, profits: NDArray[np.float64], columns: Ids) -> None:
        count, no_entries = len(profits), np.empty(0, np.int32)
        self._highs.addCols(
            count, -profits, np.zeros(count), np.ones(count), 0, no_entries, no_entries, np.empty(0)
        )
        self.num_columns += count
        count = len(columns) // 3
        starts, coefficients = np.arange(0, 3 * count, 3, dtype=np.int32), np.tile([1.0, 1.0, -1.0], count)
        limits = np.full(count, -np.inf), np.ones(count)
        self._highs.addRows(count, *limits, 3 * count, starts, columns.astype(np.int32), coefficients)
        self.num_rows += count

    def solve(
        self, goes_on: Callable[[], bool]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64], bool] | None:
        """The values, the multipliers, and whether they are optimal. None if HiGHS has not stopped yet.

        HiGHS runs on a new thread. That leaves this one free for Ctrl-C and progress, and gives HiGHS a
        scheduler of its own, whatever the rest of the process or the parent of a fork has set up.
        """
        worker = threading.Thread(target=self._highs.run, name="tightknit-highs")
        worker.start()
        try:
            while worker.is_alive() and goes_on():
                worker.join(_WATCH_SECONDS)
        finally:
            if worker.is_alive():
                self._stop.set()
                worker.join(_PATIENCE_SECONDS)
        if worker.is_alive():
            return None
        solution = self._highs.getSolution()
        is_optimal = self._highs.getModelStatus() == self._highspy.HighsModelStatus.kOptimal
        return np.array(solution.col_value, np.float64), -np.array(solution.row_dual, np.float64), is_optimal
