//! Columns of fractions as floats and as text.

use std::fmt::Write;

use ethnum::U256;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{BigInt, Integers, power_of_two};

/// Room for two terms of a float's digits.
const USUAL_LENGTH: usize = 40;

/// The nearest float to each quotient of two `columns`, and its lowest terms as `3` or `3/4`. Each column counts in
/// one over its `unit`. There is no answer unless all terms are natural numbers of 128 bits, and no divisor is 0.
pub fn quotients(columns: [&Integers; 2], units: [&BigInt; 2]) -> Option<(Vec<f64>, Vec<String>)> {
    if columns.iter().any(|column| matches!(column, Integers::Big(_)) || column.len() != columns[0].len()) {
        return None;
    }
    let units = [units[0].to_u128()?, units[1].to_u128()?];
    let term = |side: usize, at| columns[side].get::<i128>(at).to_u128()?.checked_mul(units[1 - side]);
    let quotient = |at| {
        let (p, q) = (term(0, at)?, term(1, at).filter(|&q| q > 0)?);
        let (common, mut text) = (common_factor(p, q), String::with_capacity(USUAL_LENGTH));
        match common == q {
            true => write!(text, "{}", p / q),
            false => write!(text, "{}/{}", p / common, q / common),
        }
        .ok()?;
        Some((nearest_float(p, q), text))
    };
    (0..columns[0].len()).map(quotient).collect()
}

/// Without its twos, a size times a power of ten nearly always fits a word, where this is far quicker.
fn common_factor(p: u128, q: u128) -> u128 {
    let odd = q >> q.trailing_zeros();
    let common = u64::try_from(odd).map_or_else(|_| odd.gcd(&p), |word| word.gcd(&((p % odd) as u64)).into());
    common << (p | q).trailing_zeros()
}

/// The quotient is taken to 62 bits or 63, and a remainder sets the last, so that it is rounded only once.
fn nearest_float(p: u128, q: u128) -> f64 {
    let shift = 62 + p.leading_zeros() as i32 - q.leading_zeros() as i32;
    let (whole, rest) = (U256::from(p) << shift.max(0)).div_rem(U256::from(q) << (-shift).max(0));
    (whole.as_u64() | u64::from(rest != 0)) as f64 * power_of_two(-shift)
}
