"""Columns of quotients, in the core and beyond its widths, against `Fraction`."""

from fractions import Fraction

from hypothesis import example, given, strategies as st
from tightknit import _core
from tightknit._density.ratios import Ratios, quotients

naturals = st.integers(0, 140).flatmap(lambda bits: st.integers(0, 2**bits))
positives = naturals.map(lambda number: number + 1)
units = st.sampled_from([1, 7, 10**19])


@given(st.lists(st.tuples(naturals, positives), max_size=3), units, units)
@example([((2**53 + 1) * 2**60 + 1, 2**60), ((2**53 + 1) * 2**60, 2**60)], 1, 1)  # Over a tie, and on it.
@example([(2**126, 1), (1, 2**126), (0, 2**126)], 1, 1)
def test_quotients_are_those_of_fractions(rows, mass_unit, size_unit):
    masses = Ratios(_core.Numbers([mass for mass, _ in rows], 1), mass_unit)
    sizes = Ratios(_core.Numbers([size for _, size in rows], 1), size_unit)
    exact = [Fraction(mass, mass_unit) / Fraction(size, size_unit) for mass, size in rows]
    floats, texts = quotients(masses, sizes)
    assert (floats.tolist(), texts) == (list(map(float, exact)), list(map(str, exact)))
    assert quotients(masses)[1] == list(map(str, masses))
