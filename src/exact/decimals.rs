//! Decimal numbers, from text or floats, gathered and then scaled to integers by one power of ten.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::{Integers, Scaled, Scientific};
use crate::error::{Error, Result};

/// The most digits that a number may be written with.
pub const MAX_DIGITS: usize = 1000;
/// The largest exponent, up or down, that a number may be written with.
pub const MAX_EXPONENT: i32 = 1000;
/// The most memory that a column may take once it needs big integers.
const MAX_BIG_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberFault {
    #[error("is not a number")]
    NotANumber,
    #[error("is infinite")]
    Infinite,
    #[error("has more than {MAX_DIGITS} digits")]
    TooManyDigits,
    #[error("has an exponent beyond {MAX_EXPONENT}")]
    ExponentTooLarge,
}

/// A column of numbers `mantissa * 10^exponent`.
#[derive(Clone, Debug, Default)]
pub struct Decimals {
    /// Zero where the mantissa is in `long`.
    mantissas: Vec<i64>,
    exponents: Vec<i16>,
    /// The mantissas beyond 64 bits, with their positions.
    long: Vec<(usize, BigInt)>,
}

impl Decimals {
    pub fn len(&self) -> usize {
        self.mantissas.len()
    }

    pub fn is_empty(&self) -> bool {
        self.mantissas.is_empty()
    }

    #[inline]
    pub fn push_int(&mut self, value: i64) {
        self.push(value, 0);
    }

    /// Adds `mantissa * 10^exponent`, where the mantissa ends in no zero if the exponent is negative.
    #[inline]
    pub fn push(&mut self, mantissa: i64, exponent: i32) {
        self.mantissas.push(mantissa);
        self.exponents.push(exponent as i16);
    }

    /// Adds the shortest decimal that prints as `value`, an `f32` or an `f64`.
    pub fn push_float<F: ryu::Float>(&mut self, value: F) -> Result<(), NumberFault> {
        self.push_text(ryu::Buffer::new().format(value).as_bytes(), b'.')
    }

    /// Adds a number such as `-12`, `.5` or `2.5E+3`, whose decimal mark is `point`. A fault adds nothing.
    pub fn push_text(&mut self, text: &[u8], point: u8) -> Result<(), NumberFault> {
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        let (mut fraction, rest) = match rest.split_first() {
            Some((&mark, rest)) if mark == point => split_digits(rest),
            _ => (&[][..], rest),
        };
        if whole.is_empty() && fraction.is_empty() {
            let infinite =
                unsigned.eq_ignore_ascii_case(b"inf") || unsigned.eq_ignore_ascii_case(b"infinity");
            return Err(if infinite { NumberFault::Infinite } else { NumberFault::NotANumber });
        }
        let exponent = parse_exponent(rest)?;
        if whole.len() + fraction.len() > MAX_DIGITS {
            return Err(NumberFault::TooManyDigits);
        }
        while let [rest @ .., b'0'] = fraction {
            fraction = rest;
        }
        let exponent = exponent - fraction.len() as i32;
        let sign = if negative { -1 } else { 1 };
        let mut digits = whole.iter().chain(fraction).map(|digit| digit - b'0');
        match digits.try_fold(0i64, |value, digit| value.checked_mul(10)?.checked_add(digit.into())) {
            Some(0) => self.push(0, 0),
            Some(mantissa) => self.push(sign * mantissa, exponent),
            None => {
                let digits = whole.iter().chain(fraction);
                let mantissa = digits.fold(BigInt::zero(), |value, digit| value * 10 + (digit - b'0'));
                self.long.push((self.len(), mantissa * sign));
                self.push(0, exponent);
            }
        }
        Ok(())
    }

    pub fn append(&mut self, other: Self) {
        let shift = self.len();
        self.long.extend(other.long.into_iter().map(|(position, mantissa)| (position + shift, mantissa)));
        self.mantissas.extend(other.mantissas);
        self.exponents.extend(other.exponents);
    }

    /// The numbers over the least power of ten that makes every one of them whole.
    pub fn finish(mut self) -> Result<Scaled> {
        let lowest = self.exponents.iter().copied().min().unwrap_or(0).min(0);
        let highest = self.exponents.iter().copied().max().unwrap_or(0).max(0);
        let denominator = BigInt::from(10).pow(lowest.unsigned_abs().into());
        if self.long.is_empty() && self.scale_in_place(lowest, highest) {
            return Ok(Scaled { integers: Integers::new(self.mantissas), denominator });
        }
        let powers: Vec<BigInt> = std::iter::successors(Some(BigInt::from(1)), |power| Some(power * 10))
            .take((highest - lowest) as usize + 1)
            .collect();
        let integers = match self.scale_in_machine_words(&powers, lowest) {
            Some(values) => Integers::new(values),
            None => Integers::new(self.scale_by_exponents(&powers, lowest)?),
        };
        Ok(Scaled { integers, denominator })
    }

    /// Scales the mantissas themselves, if the largest of them has room for the largest factor.
    fn scale_in_place(&mut self, lowest: i16, highest: i16) -> bool {
        let powers: Vec<i64> = std::iter::successors(Some(1i64), |power| power.checked_mul(10)).collect();
        let largest = self.mantissas.iter().map(|mantissa| mantissa.abs()).max().unwrap_or(0);
        let fits =
            powers.get((highest - lowest) as usize).is_some_and(|power| power.checked_mul(largest).is_some());
        if fits && lowest < highest {
            for (mantissa, exponent) in self.mantissas.iter_mut().zip(&self.exponents) {
                *mantissa *= powers[(exponent - lowest) as usize];
            }
        }
        fits
    }

    fn scale_in_machine_words(&self, powers: &[BigInt], lowest: i16) -> Option<Vec<i128>> {
        let powers: Vec<Option<i128>> = powers.iter().map(ToPrimitive::to_i128).collect();
        let scale = |mantissa: i128, position: usize| match mantissa {
            0 => Some(0),
            _ => mantissa.checked_mul(powers[(self.exponents[position] - lowest) as usize]?),
        };
        let mut values = Vec::with_capacity(self.len());
        for (position, &mantissa) in self.mantissas.iter().enumerate() {
            values.push(scale(mantissa.into(), position)?);
        }
        for (position, mantissa) in &self.long {
            values[*position] = scale(mantissa.to_i128()?, *position)?;
        }
        Some(values)
    }

    fn scale_by_exponents(&self, powers: &[BigInt], lowest: i16) -> Result<Vec<Scientific>> {
        let power = |position: usize| &powers[(self.exponents[position] - lowest) as usize];
        if (0..self.len()).map(|position| power(position).bits() / 8).sum::<u64>() > MAX_BIG_BYTES {
            return Err(Error::Limit(format!(
                "the numbers span {} powers of ten, so holding all {} exactly would take over 1 GiB; round them",
                powers.len(),
                self.len()
            )));
        }
        let exponent = |position: usize| (self.exponents[position] - lowest) as u32;
        // Numbers with one exponent add quickest, so each takes that of its band, counted from the largest.
        const BAND: u32 = 19;
        let top = (0..self.len())
            .filter(|&at| self.mantissas[at] != 0)
            .map(|at| exponent(at) + self.mantissas[at].unsigned_abs().ilog10())
            .max()
            .unwrap_or(0);
        let banded = |at: usize| {
            let below = top.saturating_sub(exponent(at)).next_multiple_of(BAND).max(2 * BAND) - 1;
            let band = top.saturating_sub(below).min(exponent(at));
            let digits = 10_i128
                .checked_pow(exponent(at) - band)
                .and_then(|power| power.checked_mul(self.mantissas[at].into()));
            digits.map_or_else(
                || Scientific::new(self.mantissas[at].into(), exponent(at)),
                |digits| Scientific::new(digits, band),
            )
        };
        let mut values: Vec<_> = (0..self.len()).map(banded).collect();
        for (position, mantissa) in &self.long {
            values[*position] = Scientific::from_digits(mantissa.clone(), exponent(*position));
        }
        Ok(values)
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// Parses what follows the digits of a number: nothing, or an exponent.
fn parse_exponent(text: &[u8]) -> Result<i32, NumberFault> {
    let (negative, digits) = match text {
        [] => return Ok(0),
        [b'e' | b'E', rest @ ..] => split_sign(rest),
        _ => return Err(NumberFault::NotANumber),
    };
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(NumberFault::NotANumber);
    }
    let size =
        digits.iter().fold(0, |size, digit| (size * 10 + i32::from(digit - b'0')).min(MAX_EXPONENT + 1));
    if size > MAX_EXPONENT {
        return Err(NumberFault::ExponentTooLarge);
    }
    Ok(if negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scale(texts: &[&str]) -> (Vec<String>, String) {
        let mut decimals = Decimals::default();
        texts.iter().for_each(|text| decimals.push_text(text.as_bytes(), b'.').unwrap());
        let scaled = decimals.finish().unwrap();
        (
            scaled.integers.to_vec::<BigInt>().iter().map(BigInt::to_string).collect(),
            scaled.denominator.to_string(),
        )
    }

    #[test]
    fn numbers_share_the_least_power_of_ten() {
        let (integers, denominator) = scale(&["0.10", "2e-2", "-3.", "+.5E1", "0e-900"]);
        assert_eq!(integers, ["10", "2", "-300", "500", "0"]);
        assert_eq!(denominator, "100");
    }

    #[test]
    fn no_digit_is_lost_at_any_width() {
        for value in [BigInt::from(i64::MAX), BigInt::from(i128::MAX)] {
            for text in [value.to_string(), (value + 1u8).to_string()] {
                assert_eq!(scale(&[&text]).0, [text.as_str()]);
                assert_eq!(scale(&[&text, "0.1"]).0, [format!("{text}0"), "1".into()]);
            }
        }
    }

    #[test]
    fn a_float_is_its_shortest_decimal() {
        let mut decimals = Decimals::default();
        decimals.push_float(0.1f64).unwrap();
        decimals.push_float(0.3f32).unwrap();
        assert_eq!(decimals.push_float(f64::NAN), Err(NumberFault::NotANumber));
        assert_eq!(
            decimals.finish(),
            Ok(Scaled { integers: Integers::Small(vec![1, 3]), denominator: 10.into() })
        );
    }

    #[test]
    fn faults_are_told_apart() {
        let fault = |text: &str| Decimals::default().push_text(text.as_bytes(), b'.').unwrap_err();
        for text in ["", ".", "1e", "1.2.3", "0x10", "nan", "1 "] {
            assert_eq!(fault(text), NumberFault::NotANumber);
        }
        assert_eq!(fault("-Inf"), NumberFault::Infinite);
        assert_eq!(fault("1e999999999999"), NumberFault::ExponentTooLarge);
        assert_eq!(fault(&"1".repeat(MAX_DIGITS + 1)), NumberFault::TooManyDigits);
    }
}
