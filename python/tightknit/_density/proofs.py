"""The checks that results carry with them, which hand a claim to the core's verifier."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import VerificationError
from .._data.graph import Graph
from .._data.set_system import SetSystem
from .decomposition import Decomposition
from .ratios import Ratios
from .subset import Subset


@dataclass(frozen=True)
class LayersProof:
    """How each edge or set divides its weight among its members. Greedy layers have no `shares`."""

    data: Graph | SetSystem
    shares: _core.Numbers | None

    def __call__(self, result: Decomposition, threads: int | None, progress: ProgressOption) -> None:
        if self.shares is None and result.method != "greedy":
            raise VerificationError("an exact decomposition needs a certificate")
        mass_unit, size_unit = _core.denominators(self.data._native)
        masses, sizes = _all_in_units(result._masses, mass_unit), _all_in_units(result._sizes, size_unit)
        with running(threads, progress, labels=self.data._labels) as control:
            _core.check_layers(self.data._native, result._layer_of, masses, sizes, self.shares, control)


@dataclass(frozen=True)
class DensestProof:
    """The certificate is found when it is asked for, since it costs more than the set did."""

    data: Graph | SetSystem

    def __call__(self, result: Subset, threads: int | None, progress: ProgressOption) -> None:
        mass_unit, size_unit = _core.denominators(self.data._native)
        mass, size = in_units(result.mass, mass_unit), in_units(result.size, size_unit)
        with running(threads, progress, labels=self.data._labels) as control:
            _core.check_densest(self.data._native, result._ids, mass, size, control)


def _all_in_units(values: Sequence[Fraction], unit: int) -> _core.Numbers:
    if isinstance(values, Ratios) and values.denominator == unit:
        return values.native
    return _core.Numbers([in_units(value, unit) for value in values], 1)


def in_units(value: Fraction, unit: int) -> int:
    whole, rest = divmod(value.numerator * unit, value.denominator)
    if rest:
        raise VerificationError(f"no weights or costs add up to {value}")
    return whole
