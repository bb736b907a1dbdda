"""The kinds of number on which exact solvers are tried."""

from fractions import Fraction

from hypothesis import strategies as st


def near(power):
    return st.integers(-3, 3).map(lambda offset: 2**power + offset)


SMALL = st.integers(1, 6)
FRACTIONAL = st.builds(Fraction, st.integers(1, 30), st.integers(1, 12))
KINDS = {
    "small": SMALL,
    "fractional": FRACTIONAL,
    "near 2^31": SMALL | near(29) | near(30) | near(31),
    "near 2^63": SMALL | near(55) | near(61) | near(62) | near(63),
    "past 2^128": SMALL | near(120) | near(127) | near(128) | near(200),
}
