//! Columns of fractions as floats and as text.

use ethnum::U256;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{BigInt, Integers, power_of_two};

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
        let common =
            u64::try_from(q).map_or_else(|_| q.gcd(&p), |narrow| narrow.gcd(&((p % q) as u64)).into());
        let text = if common == q { (p / q).to_string() } else { format!("{}/{}", p / common, q / common) };
        Some((nearest_float(p, q), text))
    };
    (0..columns[0].len()).map(quotient).collect()
}

/// The quotient is taken to 62 bits or 63, and a remainder sets the last, so that it is rounded only once.
fn nearest_float(p: u128, q: u128) -> f64 {
    let shift = 62 + p.leading_zeros() as i32 - q.leading_zeros() as i32;
    let (whole, rest) = (U256::from(p) << shift.max(0)).div_rem(U256::from(q) << (-shift).max(0));
    (whole.as_u64() | u64::from(rest != 0)) as f64 * power_of_two(-shift)
}
