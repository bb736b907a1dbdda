//! Integers of any size, held as digits times a power of ten.
//!
//! One weight of 1e-300 scales all the others by 10^300. Here that is only an exponent, and a number takes
//! the heap only once its own digits, from the first to the last that is not zero, outgrow 254 bits.

use std::cmp::Ordering;
use std::sync::LazyLock;

use ethnum::I256;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::Int;

/// Two such numbers can be added with no overflow.
const SHORT_BITS: u32 = 254;
/// A long number that is short but for its zeros keeps this many digits, which leaves room for products.
const DIGITS_KEPT: u32 = 40;

/// The powers of ten that are short, and those that the range of a float spans, each with its [`float_parts`].
static SHORT_POWERS: LazyLock<Vec<I256>> = LazyLock::new(|| (0..=76).map(|e| I256::new(10).pow(e)).collect());
static LONG_POWERS: LazyLock<Vec<(BigInt, (f64, i32))>> =
    LazyLock::new(|| (0..700).map(long_power).collect());

/// A value may be held in several ways, which compare and hash alike.
#[derive(Clone, Debug)]
pub enum Scientific {
    Short(I256, u32),
    Long(BigInt, u32),
}

use Scientific::{Long, Short};

impl Scientific {
    /// `digits * 10^exponent`.
    #[inline]
    pub fn new(digits: i128, exponent: u32) -> Self {
        Short(digits.into(), exponent)
    }

    pub fn from_digits(digits: BigInt, exponent: u32) -> Self {
        if digits.bits() > SHORT_BITS.into() {
            return Long(digits, exponent);
        }
        let words = digits.iter_u64_digits().rev();
        let size = words.fold(I256::ZERO, |size, word| size << 64 | I256::from(word));
        Short(if digits.is_negative() { -size } else { size }, exponent)
    }

    /// Looks for zeros at the end of a long value.
    pub(super) fn shortened(value: &BigInt) -> Self {
        let zeros = (value.bits() as u32 * 3 / 10).saturating_sub(DIGITS_KEPT);
        if value.bits() > SHORT_BITS.into() && value.trailing_zeros() >= Some(zeros.into()) {
            let (digits, rest) = with_power(zeros, |(power, _)| value.div_rem(power));
            if rest.bits() == 0 {
                return Self::from_digits(digits, zeros);
            }
        }
        Self::from_digits(value.clone(), 0)
    }

    pub(super) fn exponent(&self) -> u32 {
        let (Short(_, exponent) | Long(_, exponent)) = self;
        *exponent
    }

    #[inline]
    pub(super) fn sign(&self) -> i32 {
        match self {
            Short(digits, _) => digits.signum128() as i32,
            Long(digits, _) => i32::from(digits.is_positive()) - i32::from(digits.is_negative()),
        }
    }

    /// The digits that go with a lower `exponent`, if they are short.
    #[inline]
    pub(super) fn short_at(&self, exponent: u32) -> Option<I256> {
        match self {
            Short(digits, own) if *own == exponent || *digits == 0 => Some(*digits),
            Short(digits, own) => short_product(*digits, *SHORT_POWERS.get((own - exponent) as usize)?),
            Long(..) => None,
        }
    }

    pub(super) fn long_at(&self, exponent: u32) -> BigInt {
        let shift = |digits: &BigInt| with_power(self.exponent() - exponent, |(power, _)| digits * power);
        match self {
            Short(digits, _) if *digits == 0 => BigInt::ZERO,
            Short(digits, own) if *own == exponent => lengthen(*digits),
            Short(digits, _) => shift(&lengthen(*digits)),
            Long(digits, _) => shift(digits),
        }
    }

    /// The highest exponent at which both have whole digits.
    #[inline]
    fn common_exponent(&self, other: &Self) -> u32 {
        match (self.sign(), other.sign()) {
            (0, _) => other.exponent(),
            (_, 0) => self.exponent(),
            _ => self.exponent().min(other.exponent()),
        }
    }

    /// Adds or subtracts in place. Most numbers of one input have one exponent, and need no more than this.
    #[inline(always)]
    pub(super) fn accumulate(&mut self, other: &Self, subtract: bool) {
        if let (Short(a, exponent), Short(b, others)) = (&mut *self, other)
            && (exponent == others || *a == 0 || *b == 0)
        {
            let digits = if subtract { a.wrapping_sub(*b) } else { a.wrapping_add(*b) };
            if digits.high().unsigned_abs() < 1 << (SHORT_BITS - 128) {
                (*exponent, *a) = (if *b == 0 { *exponent } else { *others }, digits);
                return;
            }
        }
        *self = self.sum(other, subtract);
    }

    /// Multiplies in place, quickly if the factors have 128 and 64 bits, as a weight and a size have.
    #[inline(always)]
    pub(super) fn scale(&mut self, other: &Self) {
        if let (Short(a, exponent), Short(b, others)) = (&mut *self, other)
            && (a.high() | b.high() | b.low() >> 64) == 0
        {
            let (wide, narrow) = (*a.low() as u128, u128::from(*b.low() as u64));
            let (low, high) = (u128::from(wide as u64) * narrow, (wide >> 64) * narrow);
            let (bottom, carry) = low.overflowing_add(high << 64);
            *a = I256::from_words((high >> 64) as i128 + i128::from(carry), bottom as i128);
            *exponent = if *a == 0 { 0 } else { *exponent + others };
        } else {
            *self = self.product(other);
        }
    }

    pub(super) fn sum(&self, other: &Self, subtract: bool) -> Self {
        let exponent = self.common_exponent(other);
        if let (Some(a), Some(b)) = (self.short_at(exponent), other.short_at(exponent)) {
            let digits = if subtract { a - b } else { a + b };
            return if bits(digits) <= SHORT_BITS {
                Short(digits, exponent)
            } else {
                Long(lengthen(digits), exponent)
            };
        }
        let (a, b) = (self.long_at(exponent), other.long_at(exponent));
        Self::from_digits(if subtract { a - b } else { a + b }, exponent)
    }

    pub(super) fn product(&self, other: &Self) -> Self {
        let exponent = self.exponent() + other.exponent();
        if let (Short(a, _), Short(b, _)) = (self, other)
            && let Some(digits) = short_product(*a, *b)
        {
            return Short(digits, if digits == 0 { 0 } else { exponent });
        }
        Self::from_digits(self.long_at(self.exponent()) * other.long_at(other.exponent()), exponent)
    }

    /// The quotient, rounded towards zero, and the remainder.
    pub(super) fn divide(&self, other: &Self) -> (Self, Self) {
        let exponent = self.common_exponent(other);
        if let Some(divisor) = other.short_at(exponent) {
            // A divisor that goes into the whole value needs no more zeros than it has twos and fives.
            for zeros in [0, bits(divisor), u32::MAX] {
                let kept = self.exponent().saturating_sub(exponent).saturating_sub(zeros);
                if let Some(digits) = self.short_at(exponent + kept) {
                    let (quotient, rest) = digits.div_rem(divisor);
                    if rest == 0 || kept == 0 {
                        return (Short(quotient, kept), Short(rest, exponent));
                    }
                }
            }
        }
        let (quotient, rest) = self.long_at(exponent).div_rem(&other.long_at(exponent));
        (Self::from_digits(quotient, 0), Self::from_digits(rest, exponent))
    }

    /// The remainder of the absolute value.
    pub(super) fn residue(&self, modulus: u32) -> u32 {
        let digits = match self {
            Short(digits, _) => {
                let halves = <[u128; 2]>::from(digits.unsigned_abs().into_words());
                let words =
                    halves.into_iter().flat_map(|half| [96, 64, 32, 0].map(|shift| (half >> shift) as u32));
                words
                    .skip_while(|&word| word == 0)
                    .fold(0, |rest, word| (rest << 32 | u64::from(word)) % u64::from(modulus))
            }
            Long(digits, _) => (digits.magnitude() % modulus).to_u64().unwrap_or(0),
        };
        let (modulus, mut value, mut square, mut exponent) =
            (u64::from(modulus), digits, 10, self.exponent());
        while exponent > 0 {
            value = if exponent % 2 == 1 { value * square % modulus } else { value };
            (square, exponent) = (square * square % modulus, exponent / 2);
        }
        value as u32
    }

    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Short(a, exponent), Short(b, others)) if exponent == others => a.cmp(b),
            _ => self.compare_unlike(other),
        }
    }

    fn compare_unlike(&self, other: &Self) -> Ordering {
        let exponent = self.common_exponent(other);
        match (self.short_at(exponent), other.short_at(exponent)) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            _ => self.compare_long(other, exponent),
        }
    }

    /// For two values of one sign, which floats can nearly always tell apart.
    fn compare_long(&self, other: &Self, exponent: u32) -> Ordering {
        let ((a, twos), (b, other_twos)) = (self.parts(), other.parts());
        let ratio = a / b * super::power_of_two(twos - other_twos);
        match self.sign() {
            sign if ratio > 1.000_001 => sign.cmp(&0),
            sign if ratio < 0.999_999 => 0.cmp(&sign),
            _ => self.long_at(exponent).cmp(&other.long_at(exponent)),
        }
    }

    /// `steps / 2^24` of a value that is not negative, rounded down at some digit that is far along.
    pub(super) fn portion(&self, steps: u32) -> Self {
        let finer = self.exponent().saturating_sub(9);
        match self {
            _ if steps == 1 << 24 => self.clone(),
            Short(digits, _) if bits(*digits) < 32 => {
                Short((self.short_at(finer).unwrap_or_default() * I256::from(steps)) >> 24, finer)
            }
            Short(digits, exponent) if bits(*digits) < 128 => {
                Short((digits * I256::from(steps)) >> 24, *exponent)
            }
            Short(digits, exponent) => Short((digits >> 24) * I256::from(steps), *exponent),
            Long(digits, exponent) => Self::from_digits((digits * steps) >> 24, *exponent),
        }
    }

    pub(super) fn parts(&self) -> (f64, i32) {
        let (digits, twos) = match self {
            Short(digits, _) => {
                (i128::try_from(*digits).map_or_else(|_| digits.as_f64(), |narrow| narrow.approximate()), 0)
            }
            Long(digits, _) => float_parts(digits),
        };
        with_power(self.exponent(), |(_, (power, more))| (digits * power, twos + more))
    }
}

#[inline]
fn bits(digits: I256) -> u32 {
    256 - digits.unsigned_abs().leading_zeros()
}

#[inline]
fn short_product(a: I256, b: I256) -> Option<I256> {
    (bits(a) + bits(b) <= SHORT_BITS).then(|| a.wrapping_mul(b))
}

fn lengthen(digits: I256) -> BigInt {
    i128::try_from(digits).map_or_else(|_| BigInt::from_signed_bytes_le(&digits.to_le_bytes()), BigInt::from)
}

/// A float and a power of two, whose product is near the value.
pub(super) fn float_parts(value: &BigInt) -> (f64, i32) {
    let twos = value.bits().saturating_sub(64);
    ((value >> twos).to_f64().unwrap_or(0.0), twos as i32)
}

fn long_power(exponent: u32) -> (BigInt, (f64, i32)) {
    let power = BigInt::from(10).pow(exponent);
    let parts = float_parts(&power);
    (power, parts)
}

fn with_power<T>(exponent: u32, work: impl FnOnce(&(BigInt, (f64, i32))) -> T) -> T {
    match LONG_POWERS.get(exponent as usize) {
        Some(power) => work(power),
        None => work(&long_power(exponent)),
    }
}
