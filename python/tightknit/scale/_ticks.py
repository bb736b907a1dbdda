"""Weights rounded up to whole ticks, so that an engine adds them exactly and in any order.

A degree in ticks is never below the true degree, so rounding can keep a vertex that could have
gone but never drops one that belongs. Ticks only steer the peeling: the edges that are left are
solved with their true weights.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from . import _numerals
from ._engine import Kind

_TOTAL_BITS = 60
"""All ticks together stay near 2^60, so that no sum of degrees overflows 64 bits."""

_EDGE_BITS = 40
"""An edge has at most about 2^40 ticks, where a double is accurate to a thousandth of a tick."""


@dataclass(frozen=True)
class Ticks:
    """How to count an edge in ticks, and what a tick weighs."""

    expression: str
    unit: Fraction = Fraction(1)
    excess: int = 0
    """At most this many ticks, and a millionth of the rest, come from rounding up."""

    def least_weight(self, ticks: Fraction) -> Fraction:
        """A lower bound on the true weight of any edges that count so many ticks."""
        if not self.excess:
            return ticks * self.unit
        return max(ticks - self.excess, Fraction(0)) * Fraction(999_999, 1_000_000) * self.unit


def choose_ticks(kind: Kind, heaviest: float, terms: int, copies: str) -> Ticks:
    """The finest ticks for `terms` weights of at most `heaviest`, taken `copies` times a row."""
    weight_bits = math.frexp(heaviest)[1]
    room = _TOTAL_BITS - terms.bit_length()
    if kind == "integer" and weight_bits <= room:
        return Ticks(f"CAST(w AS BIGINT) * {copies}")
    # A float stands for its shortest decimal, which may lie half a step above it. The tick that is
    # added covers that for a double. A float32 has wider steps, hence the stretch; the cap on the
    # shift keeps the fixed steps between the tiniest floats well under a tick.
    stretch, longest_shift = (1 + 2.0**-22, 140) if kind == "float32" else (1.0, 1000)
    shift = min(min(room, _EDGE_BITS) - weight_bits, longest_shift)
    factor = f"CAST('{math.ldexp(stretch, shift)!r}' AS DOUBLE)"
    rounded_up = f"CAST(ceil({as_double(kind)} * {factor}) AS BIGINT) + 1"
    return Ticks(f"({rounded_up}) * {copies}", Fraction(2) ** -shift, 3 * terms)


def as_double(kind: Kind) -> str:
    """An expression for a double within a few steps of the weight `w`."""
    return _numerals.AS_DOUBLE if kind == "text" else "CAST(w AS DOUBLE)"
