"""The public functions."""

from __future__ import annotations

import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import nearest_float
from .._base.errors import InputError, check_choice, check_time_limit, check_whole
from .._base.labels import Ids
from .._base.numbers import Number, exact
from .._data.graph import Graph, as_graph, warn_of_losses
from .partition import group_numbers, labelled_groups
from .proof import History, Proof
from .results import Communities, ModularityBound
from .row_generation import generate_rows, require_solver

METHODS = ("auto", "packing", "row_generation")

# Turning the partition into tuples of labels comes out of the time limit.
_SECONDS_PER_LABEL = 1e-7


def modularity(
    graph: Any,
    communities: Any,
    *,
    resolution: Number = 1,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Fraction:
    """Return the modularity of a partition, exactly.

    That is the sum over communities of `inside / m - resolution * (degree / 2m) ** 2`, where `inside` is the
    weight of the community's edges, `degree` the sum of its vertices' weighted degrees, and `m` the weight
    of all edges. A kept loop counts once as an edge and twice in a degree.

    `communities` is groups of labels, a mapping from label to group, or igraph's clustering. Every vertex
    must be in exactly one group.

    >>> import tightknit as tk
    >>> tk.modularity([("a", "b"), ("b", "c"), ("c", "d")], [{"a", "b"}, {"c", "d"}])
    Fraction(1, 6)
    """
    request = _Request.of(graph, resolution, None, threads, progress)
    return request.score(group_numbers(request.graph._labels, communities))


def modularity_bound(
    graph: Any,
    *,
    method: str = "auto",
    resolution: Number = 1,
    time_limit: float | None = 60,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> ModularityBound:
    """Return a number that the modularity of no partition exceeds.

    `method="auto"` gives the tightest bound that it can. `"packing"` and `"row_generation"` both give the
    bound of the triangle LP; the second is far slower and needs the `lp` extra. The bound is true wherever
    `time_limit`, in seconds, stops the work.

    >>> import tightknit as tk
    >>> bound = tk.modularity_bound(tk.examples.karate())
    >>> bound.upper_bound, bound.converged
    (Fraction(1277, 3042), True)
    """
    _check_method(method)
    request = _Request.of(graph, resolution, time_limit, threads, progress)
    with running(threads, progress) as control:
        proof, converged, history, shares = request.bound(method, control)
    bound = proof.rounded if method == "auto" else proof.lp_value
    history = _with_ending(history, None, bound, request.elapsed())
    return ModularityBound(
        bound, converged, method, request.resolution, *shares, request.graph, proof.certificate, history
    )


def communities(
    graph: Any,
    *,
    resolution: Number = 1,
    time_limit: float | None = 10,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Communities:
    """Return a partition of high modularity, with a proved limit on how much better any other can be.

    The Leiden method runs first, and its restarts then take turns with the search for an upper bound. The
    call ends when the two meet, when neither moves any more, or after `time_limit` seconds. Unless time is
    short, the same `seed` gives the same result on any number of threads.

    >>> import tightknit as tk
    >>> found = tk.communities(tk.examples.karate())
    >>> len(found.communities), found.modularity, found.optimal
    (4, Fraction(1277, 3042), True)
    """
    seed = check_whole("seed", seed, least=0) % 2**64
    request = _Request.of(graph, resolution, time_limit, threads, progress)
    graph, ratio = request.graph, request.resolution.as_integer_ratio()
    time_left = request.time_left(_SECONDS_PER_LABEL * graph.num_vertices)
    with running(threads, progress) as control:
        numbers, value, bounds, converged, history = _core.solve_modularity(
            graph._native, "communities", ratio, seed, time_left, control
        )
    return request.communities(numbers, Fraction(*value), Proof.of(bounds), converged, tuple(history))


def judge(
    graph: Graph,
    partition: Any,
    *,
    method: str,
    resolution: Number,
    time_limit: float | None,
    threads: int | None,
    progress: ProgressOption,
) -> Communities:
    """Return a partition from elsewhere with its modularity and its gap."""
    _check_method(method)
    request = _Request.of(graph, resolution, time_limit, threads, progress)
    numbers = group_numbers(graph._labels, partition)
    value = request.score(numbers)
    with running(threads, progress) as control:
        proof, converged, history, _ = request.bound(method, control)
    level = nearest_float(value)
    return request.communities(
        numbers, value, proof, converged, tuple((at, level, bound) for at, _, bound in history)
    )


def _check_method(method: str) -> None:
    if check_choice("method", method, METHODS) == "row_generation":
        require_solver()


@dataclass(frozen=True)
class _Request:
    """The checked arguments that the functions share. The time limit counts the reading of the graph."""

    graph: Graph
    resolution: Fraction
    time_limit: float | None
    started: float

    @classmethod
    def of(
        cls, graph: Any, resolution: object, time_limit: object, threads: int | None, progress: ProgressOption
    ) -> _Request:
        started = time.monotonic()
        limit, ratio = check_time_limit(time_limit), exact(resolution, "resolution")
        if ratio <= 0:
            raise InputError(f"resolution must be positive, not {resolution}")
        graph = as_graph(graph, threads=threads, progress=progress)
        if graph.num_edges == 0:
            raise InputError("the graph has no edge, so its modularity is undefined")
        warn_of_losses(graph, "modularity")
        return cls(graph, ratio, limit, started)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def time_left(self, reserved: float = 0.0) -> float | None:
        return None if self.time_limit is None else max(0.0, self.time_limit - self.elapsed() - reserved)

    def score(self, numbers: Ids) -> Fraction:
        with running(1) as control:
            ratio = self.resolution.as_integer_ratio()
            return Fraction(*_core.modularity_of(self.graph._native, numbers, ratio, control))

    def bound(
        self, method: str, control: _core.Control
    ) -> tuple[Proof, bool, History, tuple[float | None, float | None]]:
        """The proof, whether the method converged, its history, and the shares of rows and variables."""
        if method == "row_generation":
            return generate_rows(self.graph, self.resolution, self.time_left, control)
        _, _, bounds, converged, history = _core.solve_modularity(
            self.graph._native, method, self.resolution.as_integer_ratio(), 0, self.time_left(), control
        )
        return Proof.of(bounds), converged, tuple((at, None, bound) for at, _, bound in history), (None, None)

    def communities(
        self, numbers: Ids, value: Fraction, proof: Proof, converged: bool, history: History
    ) -> Communities:
        groups, bound = labelled_groups(self.graph._labels, numbers), proof.rounded
        history = _with_ending(history, value, bound, self.elapsed())
        return Communities(
            groups,
            value,
            bound,
            bound - value,
            bound == value,
            self.resolution,
            self.graph,
            proof.certificate,
            history,
            not converged and proof.certificate.is_empty(),
        )


def _with_ending(history: History, value: Fraction | None, bound: Fraction, seconds: float) -> History:
    return (
        *dict.fromkeys(history),
        (seconds, None if value is None else nearest_float(value), nearest_float(bound)),
    )
