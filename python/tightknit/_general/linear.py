"""The point nearest the origin in the affine hull of integer vectors, exactly.

Elimination over the integers takes n^3 steps on numbers of n digits. Dixon's lifting takes
n^3 steps on machine words, which NumPy does: invert once modulo a prime, get the solution's
digits in that base one at a time, and recover the fractions from them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .hull import Exact

# A product of two limbs or residues is under 2^46, so 2^17 of them add up within 64 bits.
# The square matrix of that many vectors would not fit in memory.
_LIMB_BITS = 23

Words = NDArray[np.int64]
Integers = NDArray[Any]


def affine_weights(vectors: Sequence[Sequence[int]]) -> list[int]:
    """Return the nearest point's weights, times a positive number that makes them integers.

    A vector in the affine hull of the earlier ones gets weight 0.
    """
    # With a 1 appended to each vector, the weights are proportional to a solution of G w = 1.
    limbs = _split(np.array([[*vector, 1] for vector in vectors], dtype=object))
    gram: Integers = sum(
        (left @ right.T).astype(object) << (_LIMB_BITS * (i + j))
        for i, left in enumerate(limbs)
        for j, right in enumerate(limbs)
    )  # type: ignore[assignment]
    # A prime fails only if it divides one of the leading minors, which few do.
    return next(filter(None, (_solve(gram, prime) for prime in _primes())))


def integers(numbers: Sequence[Exact]) -> list[int]:
    """Return `numbers` times their least common denominator."""
    common = lcm(*{number.denominator for number in numbers})
    return [number.numerator * (common // number.denominator) for number in numbers]


def _solve(gram: Integers, prime: int) -> list[int] | None:
    """Return w with `gram @ w` constant and positive, or None if `prime` is unlucky."""
    kept, inverse = _invert((gram % prime).astype(np.int64), prime)
    if not kept:
        return None
    square = gram[np.ix_(kept, kept)]
    limbs = _split(square)
    # Hadamard's inequality bounds the numerators and the denominator of Cramer's rule.
    bound_bits = sum((int(row @ row) + 1).bit_length() // 2 + 1 for row in square)
    remainder = np.ones(len(kept), dtype=object)
    solution = np.zeros(len(kept), dtype=object)
    modulus, next_attempt = 1, 64
    while True:
        digit = inverse @ (remainder % prime).astype(np.int64) % prime
        for place, limb in enumerate(limbs):
            remainder -= (limb @ digit).astype(object) << (_LIMB_BITS * place)
        remainder //= prime
        solution += digit.astype(object) * modulus
        modulus *= prime
        is_last = modulus.bit_length() > 2 * bound_bits + 2
        if is_last or modulus.bit_length() >= next_attempt:
            next_attempt += next_attempt // 2
            weights = np.zeros(len(gram), dtype=object)
            weights[kept], denominator = _fractions(solution.tolist(), modulus)
            if denominator and (gram @ weights == denominator).all():
                return list(weights)
            if is_last:
                return None


def _invert(matrix: Words, prime: int) -> tuple[list[int], Words]:
    """Invert in place, skipping zero pivots; return the rows kept and their block's inverse."""
    kept = []
    for index in range(len(matrix)):
        column = matrix[:, index] % prime
        if not column[index]:
            continue
        kept.append(index)
        matrix[:, index] = 0
        matrix[index, index] = 1
        row = matrix[index] % prime * pow(int(column[index]), -1, prime) % prime
        # Entries are reduced only when read: see _LIMB_BITS.
        matrix -= np.outer(column, row)
        matrix[index] = row
    return kept, matrix[np.ix_(kept, kept)] % prime


def _fractions(residues: list[int], modulus: int) -> tuple[list[int], int]:
    """Return small numerators and one denominator with these residues; 0 if there are none."""
    bound = isqrt(modulus // 2)
    denominator = 1
    for residue in residues:
        old, new, old_factor, factor = modulus, residue * denominator % modulus, 0, 1
        while new > bound:
            quotient, rest = divmod(old, new)
            old, new, old_factor, factor = new, rest, factor, old_factor - quotient * factor
        denominator *= abs(factor)
        if denominator > bound:
            return residues, 0
    half = modulus // 2
    return [(residue * denominator + half) % modulus - half for residue in residues], denominator


def _split(matrix: Integers) -> list[Words]:
    """Return the digits of `matrix` in base 2^_LIMB_BITS, lowest first; the last is signed."""
    limbs = []
    for _ in range(int(abs(matrix).max()).bit_length() // _LIMB_BITS):
        limbs.append((matrix & ((1 << _LIMB_BITS) - 1)).astype(np.int64))
        matrix = matrix >> _LIMB_BITS
    return [*limbs, matrix.astype(np.int64)]


def _primes() -> Iterator[int]:
    for number in range((1 << _LIMB_BITS) - 1, 2, -2):
        if all(number % divisor for divisor in range(3, isqrt(number) + 1, 2)):
            yield number
