//! The integer types that a solver is generic over, and the choice among them.

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, NumAssignRef, NumRef, Signed, ToPrimitive};

use super::scientific::{Scientific, float_parts};

/// A signed integer of some width. Arithmetic is unchecked: a solver states a bound on every number that
/// it forms, and [`Width::holding`] picks a type that holds the bound.
pub trait Int:
    Clone
    + Default
    + Debug
    + Display
    + Hash
    + Send
    + Sync
    + 'static
    + Integer
    + Signed
    + NumRef
    + NumAssignRef
    + FromPrimitive
    + ToPrimitive
    + From<i32>
    + Into<BigInt>
{
    const WIDTH: Width;

    /// Holds a sum of such numbers. It is wider only for `i32`, which is there to keep long arrays small.
    type Total: Int;

    /// The value must fit, here and in [`Self::from_big`].
    fn from_wide(value: i128) -> Self;

    fn from_big(value: &BigInt) -> Self;

    fn from_scientific(value: &Scientific) -> Self {
        Self::from_wide(value.to_i128().expect("the bound that picked the width covers this value"))
    }

    fn to_big(&self) -> BigInt {
        self.clone().into()
    }

    /// The same value at another width, which must hold it.
    fn cast<N: Int>(&self) -> N;

    /// A float within a few roundings of the value, or an infinite one.
    fn approximate(&self) -> f64;

    /// A float and a power of two whose product is as near, however large the value is.
    #[inline]
    fn float_parts(&self) -> (f64, i32) {
        (self.approximate(), 0)
    }

    /// About `steps / 2^24` of a value that is not negative: none of it for 0 steps, and all for 2^24.
    fn portion(&self, steps: u32) -> Self;
}

macro_rules! machine_int {
    ($type:ty, $width:ident, $total:ty) => {
        impl Int for $type {
            const WIDTH: Width = Width::$width;

            type Total = $total;

            #[inline]
            fn from_wide(value: i128) -> Self {
                debug_assert!(
                    Self::try_from(value).is_ok(),
                    "{value} breaks the bound that picked the width"
                );
                value as Self
            }

            fn from_big(value: &BigInt) -> Self {
                Self::try_from(value).expect("the bound that picked the width covers this value")
            }

            #[inline]
            fn cast<N: Int>(&self) -> N {
                N::from_wide(i128::from(*self))
            }

            #[inline]
            fn approximate(&self) -> f64 {
                // Converting 128 bits is a call, and many times as slow as converting two halves.
                match i64::try_from(*self) {
                    Ok(narrow) => narrow as f64,
                    Err(_) => (i128::from(*self) >> 64) as i64 as f64 * 2_f64.powi(64) + *self as u64 as f64,
                }
            }

            #[inline]
            fn portion(&self, steps: u32) -> Self {
                let (high, low) = (self >> 24, (self & 0xff_ffff) as i64);
                high * steps as Self + ((low * i64::from(steps) + (1 << 23)) >> 24) as Self
            }
        }
    };
}

machine_int!(i32, I32, i64);
machine_int!(i64, I64, i64);
machine_int!(i128, I128, i128);

impl Int for BigInt {
    const WIDTH: Width = Width::Big;

    type Total = Self;

    fn from_wide(value: i128) -> Self {
        value.into()
    }

    fn from_big(value: &BigInt) -> Self {
        value.clone()
    }

    fn from_scientific(value: &Scientific) -> Self {
        value.long_at(0)
    }

    fn cast<N: Int>(&self) -> N {
        N::from_big(self)
    }

    fn approximate(&self) -> f64 {
        self.to_f64().unwrap_or(f64::INFINITY)
    }

    fn float_parts(&self) -> (f64, i32) {
        float_parts(self)
    }

    fn portion(&self, steps: u32) -> Self {
        (self * steps) >> 24
    }
}

impl Int for Scientific {
    const WIDTH: Width = Width::Big;

    type Total = Self;

    #[inline]
    fn from_wide(value: i128) -> Self {
        Self::new(value, 0)
    }

    fn from_big(value: &BigInt) -> Self {
        Self::shortened(value)
    }

    #[inline]
    fn from_scientific(value: &Scientific) -> Self {
        value.clone()
    }

    #[inline]
    fn cast<N: Int>(&self) -> N {
        N::from_scientific(self)
    }

    fn approximate(&self) -> f64 {
        let (float, twos) = self.parts();
        if float == 0.0 { 0.0 } else { float * power_of_two(twos) }
    }

    fn float_parts(&self) -> (f64, i32) {
        self.parts()
    }

    fn portion(&self, steps: u32) -> Self {
        Self::portion(self, steps)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    I32,
    I64,
    I128,
    Big,
}

impl Width {
    /// The narrowest width that holds every integer from `-bound` to `bound`.
    pub fn holding(bound: &BigInt) -> Self {
        match bound.bits() {
            0..32 => Self::I32,
            32..64 => Self::I64,
            64..128 => Self::I128,
            _ => Self::Big,
        }
    }
}

/// Evaluates an expression with a type name standing for the [`Int`] of a [`Width`].
///
/// `with_width!(width, N => solve::<N>(graph))` compiles the solver for i64, i128 and [`Scientific`];
/// `with_width!(width, narrow N => ...)` for i32 too.
#[macro_export]
macro_rules! with_width {
    ($width:expr, narrow $name:ident => $body:expr) => {
        match $width {
            $crate::exact::Width::I32 => {
                type $name = i32;
                $body
            }
            wider => $crate::with_width!(wider, $name => $body),
        }
    };
    ($width:expr, $name:ident => $body:expr) => {
        match $width {
            $crate::exact::Width::I32 | $crate::exact::Width::I64 => {
                type $name = i64;
                $body
            }
            $crate::exact::Width::I128 => {
                type $name = i128;
                $body
            }
            $crate::exact::Width::Big => {
                type $name = $crate::exact::Scientific;
                $body
            }
        }
    };
}

/// As `powi` gives it, with no call.
#[inline]
pub fn power_of_two(twos: i32) -> f64 {
    if twos.abs() < 1023 { f64::from_bits(((1023 + twos) as u64) << 52) } else { 2_f64.powi(twos) }
}

/// Compares two ratios `(numerator, denominator)` with positive denominators. It cannot overflow.
#[inline]
pub fn compare_ratios<N: Int>(left: (&N, &N), right: (&N, &N)) -> Ordering {
    if N::WIDTH <= Width::I64 {
        (left.0.cast::<i128>() * right.1.cast::<i128>())
            .cmp(&(right.0.cast::<i128>() * left.1.cast::<i128>()))
    } else if N::WIDTH == Width::Big {
        (left.0.clone() * right.1).cmp(&(right.0.clone() * left.1))
    } else {
        let product = |a: &N, b: &N| a.to_i128()?.checked_mul(b.to_i128()?);
        match (product(left.0, right.1), product(right.0, left.1)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => (left.0.to_big() * right.1.to_big()).cmp(&(right.0.to_big() * left.1.to_big())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_width_ends_at_its_largest_value() {
        let boundaries = [
            (BigInt::from(i32::MAX), Width::I32, Width::I64),
            (BigInt::from(i64::MAX), Width::I64, Width::I128),
            (BigInt::from(i128::MAX), Width::I128, Width::Big),
        ];
        for (largest, within, beyond) in boundaries {
            assert_eq!(Width::holding(&largest), within);
            assert_eq!(Width::holding(&(largest + 1)), beyond);
        }
    }

    #[test]
    fn ratios_compare_where_their_products_overflow() {
        let (a, b, c) = (i64::MAX, i64::MAX - 1, i64::MAX - 2);
        assert_eq!(compare_ratios((&a, &b), (&b, &c)), Ordering::Less);
        let (a, b, c) = (i128::MAX, i128::MAX - 1, i128::MAX - 2);
        assert_eq!(compare_ratios((&b, &c), (&a, &b)), Ordering::Greater);
    }
}
