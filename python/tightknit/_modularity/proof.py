"""What the core returns for an upper bound, and its check."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import VerificationError
from .._base.labels import Ids
from .._data.graph import Graph

History: TypeAlias = tuple[tuple[float, float | None, float], ...]
Ratio: TypeAlias = tuple[int, int]

_LP_TOLERANCE = Fraction(1, 10**8)
_LP_DECIMALS = 10**12


class Rows(NamedTuple):
    """Rows with integer amounts. src/check/modularity/ gives the format and the argument."""

    hosts: Ids
    tree_sizes: Ids
    path_parents: Ids
    path_ends: Ids
    star_sizes: Ids
    star_members: Ids
    case_pairs: Ids
    case_sizes: Ids
    case_star_sizes: Ids
    case_star_members: Ids
    path_amounts: NDArray[np.uint64]
    star_amounts: NDArray[np.uint64]
    case_star_amounts: NDArray[np.uint64]

    def is_empty(self) -> bool:
        return not (len(self.path_amounts) or len(self.star_amounts) or len(self.case_sizes))


class Flows(NamedTuple):
    """What a streamed packing's flows are worked out from. src/check/modularity/flows.rs checks those."""

    senders: Ids
    supplies: NDArray[np.float32]
    shares: NDArray[np.float32]
    conductances: NDArray[np.float32]
    refusal: float
    reach: int

    def is_empty(self) -> bool:
        return len(self.supplies) == 0


Certificate: TypeAlias = Rows | Flows


class Proof(NamedTuple):
    """A certificate, the bound that it proves, and that bound before rounding down to a possible value."""

    relaxed: Fraction
    rounded: Fraction
    certificate: Certificate

    @classmethod
    def of(cls, bounds: tuple[Ratio, Ratio, Any, Any]) -> Proof:
        relaxed, rounded, rows, flows = bounds
        certificate = Rows(*rows[0], *rows[1]) if rows else Flows._make([flows[0], *flows[1], *flows[2:]])
        return cls(Fraction(*relaxed), Fraction(*rounded), certificate)

    @property
    def lp_value(self) -> Fraction:
        """The bound of the LP itself, as a short fraction. Rounding down only removes the solver's error."""
        if self.relaxed - self.rounded <= _LP_TOLERANCE:
            return self.rounded
        return Fraction(math.ceil(self.relaxed * _LP_DECIMALS), _LP_DECIMALS)


def check_bound(
    graph: Graph, resolution: Fraction, certificate: Certificate, claimed: Fraction, control: _core.Control
) -> None:
    ratio, bound = resolution.as_integer_ratio(), claimed.as_integer_ratio()
    if isinstance(certificate, Flows):
        _check_arrays(certificate, [np.uint32] + [np.float32] * 3)
        fields = (certificate.senders, certificate[1:4], *certificate[4:])
        _core.check_modularity_flows(graph._native, ratio, fields, bound, control)
    else:
        _check_arrays(certificate, [np.uint32] * 10 + [np.uint64] * 3)
        _core.check_modularity_bound(
            graph._native, ratio, (certificate[:10], certificate[10:]), bound, control
        )


def _check_arrays(certificate: Certificate, types: list[Any]) -> None:
    for name, array, dtype in zip(certificate._fields, certificate, types, strict=False):
        if not isinstance(array, np.ndarray) or array.dtype != dtype or array.ndim != 1:
            raise VerificationError(f"the certificate's {name} is not a flat array of {dtype.__name__}")
