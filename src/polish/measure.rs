//! The similarity measures, each compared with its threshold in integers.

use std::fmt;
use std::ops::{AddAssign, SubAssign};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ConstZero, One};

/// How alike two sets of sizes `a` and `b` with `c` members in common are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// `c`
    Common,
    /// `c / (a + b - c)`
    Jaccard,
    /// `c / sqrt(a b)`
    Cosine,
    /// `c / min(a, b)`
    Overlap,
}

/// A measure and the positive fraction that it must reach.
#[derive(Clone, Debug)]
pub struct Threshold {
    measure: Measure,
    /// The threshold as the user gave it, for messages.
    text: String,
    /// The threshold, squared for the cosine.
    numerator: BigUint,
    denominator: BigUint,
    /// The same fraction where both its terms fit a word.
    short: Option<(u64, u64)>,
    /// The threshold is at least `floor / 2^63`.
    floor: u64,
    /// Two sets that are alike share at least `share / 2^63` of the smaller, and at least `count` members.
    share: u64,
    count: BigUint,
    short_count: u32,
}

const FLOOR_BITS: u32 = 63;

impl Threshold {
    /// Both terms must be positive, and the fraction at most 1 for any measure but `Common`.
    pub fn new(measure: Measure, numerator: &BigUint, denominator: &BigUint) -> Self {
        let text =
            if denominator.is_one() { numerator.to_string() } else { format!("{numerator}/{denominator}") };
        let (share, count) = match measure {
            Measure::Common => (BigUint::ZERO, numerator.div_ceil(denominator)),
            // c >= t (a + b - c) and b >= a give c >= 2 t a / (1 + t).
            Measure::Jaccard => ((numerator << (FLOOR_BITS + 1)) / (numerator + denominator), BigUint::one()),
            Measure::Cosine | Measure::Overlap => ((numerator << FLOOR_BITS) / denominator, BigUint::one()),
        };
        let share = u64::try_from(share).unwrap_or(0);
        let short_count = u32::try_from(&count).unwrap_or(u32::MAX);
        let power = if measure == Measure::Cosine { 2 } else { 1 };
        let (numerator, denominator) = (numerator.pow(power), denominator.pow(power));
        let short = u64::try_from(&numerator).ok().zip(u64::try_from(&denominator).ok());
        let floor = u64::try_from((&numerator << FLOOR_BITS) / &denominator).unwrap_or(u64::MAX);
        Self { measure, text, numerator, denominator, short, floor, share, count, short_count }
    }

    /// The same threshold for sizes that are counted in units of `1 / scale`.
    pub fn for_scale(&self, scale: &BigUint) -> Self {
        match self.measure {
            Measure::Common => Self {
                text: self.text.clone(),
                ..Self::new(self.measure, &(&self.numerator * scale), &self.denominator)
            },
            _ => self.clone(),
        }
    }

    /// What to try when this threshold joins too many pairs.
    pub fn advice(&self) -> &'static str {
        match self.measure {
            Measure::Jaccard => "Try a higher threshold= (at 1/3 or less a hub's leaves become a clique)",
            Measure::Cosine => "Try a higher threshold= (at 1/2 or less a hub's leaves become a clique)",
            Measure::Common | Measure::Overlap => {
                "Try a higher threshold= or measure=\"jaccard\", which keeps hubs apart from the rest"
            }
        }
    }

    #[inline]
    fn is_reached_by(&self, top: u64, bottom: u64) -> bool {
        match self.short {
            Some((p, q)) => u128::from(top) * u128::from(q) >= u128::from(p) * u128::from(bottom),
            None => self.is_reached_by_long(top, bottom),
        }
    }

    /// Most pairs fall short by a margin that shows without big numbers.
    fn is_reached_by_long(&self, top: u64, bottom: u64) -> bool {
        let scaled = u128::from(top) << FLOOR_BITS;
        let least = u128::from(self.floor) * u128::from(bottom);
        scaled >= least && &self.denominator * top >= &self.numerator * bottom
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", format!("{:?}", self.measure).to_lowercase(), self.text)
    }
}

/// The type in which sizes are added up.
pub trait Size:
    Clone + Ord + ConstZero + Send + Sync + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
{
    /// Whether sets of sizes `small <= large` with `common <= small` in common reach `threshold`.
    ///
    /// For every measure, this stays true as `common` grows and as `large` shrinks.
    fn joins(threshold: &Threshold, common: &Self, small: &Self, large: &Self) -> bool;

    /// A positive lower bound on what a set of this size shares with any that is alike to it and no smaller.
    fn least_common(threshold: &Threshold, size: &Self) -> Self;

    /// Becomes zero unless `condition` holds.
    #[inline(always)]
    fn keep_if(&mut self, condition: bool) {
        *self = if condition { std::mem::replace(self, Self::ZERO) } else { Self::ZERO };
    }
}

impl Size for u32 {
    #[inline]
    fn joins(threshold: &Threshold, common: &u32, small: &u32, large: &u32) -> bool {
        let (c, a, b) = (u64::from(*common), u64::from(*small), u64::from(*large));
        let (top, bottom) = match threshold.measure {
            Measure::Common => (c, 1),
            Measure::Jaccard => (c, a + b - c),
            Measure::Cosine => (c * c, a * b),
            Measure::Overlap => (c, a),
        };
        threshold.is_reached_by(top, bottom)
    }

    #[inline]
    fn least_common(threshold: &Threshold, size: &u32) -> u32 {
        let share = (u128::from(*size) * u128::from(threshold.share)).div_ceil(1 << FLOOR_BITS);
        threshold.short_count.max(share as u32)
    }
}

impl Size for BigUint {
    fn joins(threshold: &Threshold, c: &BigUint, a: &BigUint, b: &BigUint) -> bool {
        let (p, q) = (&threshold.numerator, &threshold.denominator);
        match threshold.measure {
            Measure::Common => c * q >= *p,
            Measure::Jaccard => c * q >= (a + b - c) * p,
            Measure::Cosine => c * c * q >= a * b * p,
            Measure::Overlap => c * q >= a * p,
        }
    }

    fn least_common(threshold: &Threshold, size: &BigUint) -> BigUint {
        let share = (size * threshold.share).div_ceil(&(BigUint::one() << FLOOR_BITS));
        share.max(threshold.count.clone())
    }
}
