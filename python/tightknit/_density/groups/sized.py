"""A set of a given size, with what is known of the best."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

from ... import _core
from ..._base.control import ProgressOption, running
from ..._base.display import counted, decimal_text, fraction_text, number_text, short_labels
from ..._base.errors import VerificationError
from ..._base.labels import Ids
from ..._data.graph import Graph
from ..._results.result import Proof
from ..proofs import in_units
from ..subset import Subset

Steps: TypeAlias = tuple[bool, list[tuple[int, int]], tuple[int, int] | None]
"""The searches that ended and so lowered the bound, as the core logs them."""


class SizedSubset(Subset):
    """What `densest_of_size` returns: a `Subset` that also has `upper_bound`, `optimal` and `connected`."""

    _data: Graph

    def __init__(
        self,
        graph: Graph,
        question: tuple[int, bool],
        ids: Ids,
        mass: int,
        bound: int,
        connected: bool,
        steps: Steps,
    ) -> None:
        unit = _core.denominators(graph._native)[0]
        super().__init__(graph._labels, ids, Fraction(mass, unit), Fraction(len(ids)), _replay, graph)
        self._question = question
        self._upper_bound = Fraction(bound, unit)
        self._connected = connected
        self._steps = steps

    @property
    def upper_bound(self) -> Fraction:
        """No set of this size, connected if that was asked for, has more mass."""
        return self._upper_bound

    @property
    def optimal(self) -> bool:
        """Whether the mass has been proved to be the most."""
        return self.mass == self.upper_bound

    @property
    def connected(self) -> bool:
        """Whether these vertices are connected, asked for or not."""
        return self._connected

    def __repr__(self) -> str:
        return f"<{self._headline()}: {short_labels(self.vertices, 6, quote=True)}>"

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Prove the size, the mass, `connected` and `upper_bound`, or raise `VerificationError`.

        So it proves an `optimal` set to be a best one, and of any other only that none passes the bound. The
        searches that gave the bound run again, and a checker that shares no code with them tests the reason
        for each step. That may take a few times as long as they did.
        """
        super().verify(threads=threads, progress=progress)

    def to_dict(self) -> dict[str, Any]:
        """Return what a `Subset` does, with `upper_bound`, `optimal` and `connected`."""
        bound = fraction_text(self.upper_bound)
        return super().to_dict() | {
            "upper_bound": bound,
            "optimal": self.optimal,
            "connected": self.connected,
        }

    def _kind(self) -> str:
        return f"{'connected ' if self._question[1] else ''}set of {counted(len(self), 'vertex', 'vertices')}"

    def _headline(self) -> str:
        if self.optimal:
            return f"A best {self._kind()}, with mass {number_text(self.mass)}"
        bound = number_text(self.upper_bound)
        return f"The best {self._kind()} found in time, with mass {number_text(self.mass)} of at most {bound}"

    def _figures(self) -> str:
        return f"density {number_text(self.density)}, {'' if self.connected else 'not '}connected"

    def _title(self) -> str:
        mass = f"mass {decimal_text(self.mass)}"
        if self.optimal:
            return f"A best {self._kind()}: {mass}"
        return f"The best {self._kind()} found:\n{mass} of at most {decimal_text(self.upper_bound)}"

    def _proof(self) -> Proof:
        if self.optimal:
            return Proof(f"the set has this mass, and no {self._kind()} has more")
        return Proof(
            f"the set has this mass, and no {self._kind()} has more than {number_text(self.upper_bound)}",
            "that it is a best one",
        )


def _replay(result: Subset, threads: int | None, progress: ProgressOption) -> None:
    assert isinstance(result, SizedSubset)
    graph = result._data
    if result.size != result._question[0]:
        raise VerificationError("the set has another size")
    unit = _core.denominators(graph._native)[0]
    masses = in_units(result.mass, unit), in_units(result.upper_bound, unit)
    answer = result._ids, *masses, result.connected, result._steps
    with running(threads, progress, labels=graph._labels) as control:
        _core.check_of_size(graph._native, result._question, answer, control)
