//! Exact numbers of any width, brought to machine words by a power of two.
//!
//! Weights are rounded up and costs down, so a bound on rounded numbers is a bound on the true ones.

use num_traits::ToPrimitive;

use crate::exact::{BigInt, Integers};

/// The number of bits in the positive value at `index`.
#[inline]
pub fn bits(values: &Integers, index: usize) -> i64 {
    match values {
        Integers::Ones(_) => 1,
        Integers::Small(values) => (64 - values[index].leading_zeros()).into(),
        Integers::Wide(values) => (128 - values[index].leading_zeros()).into(),
        Integers::Big(_) => values.get::<BigInt>(index).bits() as i64,
    }
}

/// `value * 2^shift`, rounded down.
pub fn shifted(value: &BigInt, shift: i64) -> BigInt {
    if shift >= 0 { value << shift } else { value >> -shift }
}

/// The positive value at `index` times `2^shift`, rounded down. It must fit.
#[inline(always)]
pub fn round_down(values: &Integers, index: usize, shift: i64) -> i64 {
    match values {
        Integers::Big(_) => shifted(&values.get(index), shift).to_i64().unwrap_or(i64::MAX),
        _ if shift >= 0 => values.get::<i64>(index) << shift,
        _ => (values.get::<i128>(index) >> (-shift).min(127)) as i64,
    }
}

/// The same, rounded up.
#[inline(always)]
pub fn round_up(values: &Integers, index: usize, shift: i64) -> i64 {
    match values {
        Integers::Ones(_) if shift >= 0 => 1 << shift,
        Integers::Small(values) if shift >= 0 => values[index] << shift,
        Integers::Small(values) => ((values[index] - 1) >> (-shift).min(63)) + 1,
        _ => round_wide_up(values, index, shift),
    }
}

fn round_wide_up(values: &Integers, index: usize, shift: i64) -> i64 {
    let spare_zeros = match values {
        Integers::Big(_) => values.get::<BigInt>(index).trailing_zeros().unwrap_or(0) as i64,
        _ => values.get::<i128>(index).trailing_zeros().into(),
    };
    round_down(values, index, shift) + i64::from(spare_zeros < -shift)
}

/// The logarithm to base two of a number that may be too large for a float.
pub fn log2(value: &BigInt) -> f64 {
    let dropped = (value.bits() as i64 - 64).max(0);
    shifted(value, -dropped).to_f64().unwrap_or(0.0).log2() + dropped as f64
}
