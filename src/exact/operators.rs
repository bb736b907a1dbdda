//! The operators and numeric traits of [`Scientific`], in terms of its few own operations.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign};

use num_bigint::{BigInt, ParseBigIntError};
use num_integer::Integer;
use num_traits::{FromPrimitive, Num, One, Signed, ToPrimitive, Zero};

use super::Scientific;

macro_rules! operator {
    ($trait:ident $method:ident, $assigning:ident $assign:ident, |$a:ident, $b:ident| $value:expr) => {
        impl<B: std::borrow::Borrow<Self>> $trait<B> for Scientific {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: B) -> Self {
                self.$assign(other);
                self
            }
        }

        impl<B: std::borrow::Borrow<Scientific>> $trait<B> for &Scientific {
            type Output = Scientific;

            #[inline]
            fn $method(self, other: B) -> Scientific {
                self.clone().$method(other)
            }
        }

        impl<B: std::borrow::Borrow<Self>> $assigning<B> for Scientific {
            #[inline]
            fn $assign(&mut self, other: B) {
                let ($a, $b) = (self, other.borrow());
                $value;
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, |a, b| a.accumulate(b, false));
operator!(Sub sub, SubAssign sub_assign, |a, b| a.accumulate(b, true));
operator!(Mul mul, MulAssign mul_assign, |a, b| a.scale(b));
operator!(Div div, DivAssign div_assign, |a, b| *a = a.divide(b).0);
operator!(Rem rem, RemAssign rem_assign, |a, b| *a = a.divide(b).1);

impl<B: std::borrow::Borrow<Self>> std::iter::Sum<B> for Scientific {
    fn sum<I: Iterator<Item = B>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

impl Neg for Scientific {
    type Output = Self;

    fn neg(self) -> Self {
        Self::zero() - self
    }
}

impl Ord for Scientific {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare(other)
    }
}

impl PartialOrd for Scientific {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Scientific {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Scientific {}

impl Hash for Scientific {
    fn hash<H: Hasher>(&self, state: &mut H) {
        const PRIME: u32 = u32::MAX - 4;
        self.residue(PRIME).hash(state);
    }
}

impl fmt::Display for Scientific {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.long_at(0).fmt(formatter)
    }
}

impl Default for Scientific {
    #[inline]
    fn default() -> Self {
        0.into()
    }
}

impl From<i32> for Scientific {
    #[inline]
    fn from(value: i32) -> Self {
        Self::new(value.into(), 0)
    }
}

impl From<Scientific> for BigInt {
    fn from(value: Scientific) -> Self {
        value.long_at(0)
    }
}

impl Zero for Scientific {
    #[inline]
    fn zero() -> Self {
        0.into()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.sign() == 0
    }
}

impl One for Scientific {
    #[inline]
    fn one() -> Self {
        1.into()
    }

    #[inline]
    fn is_one(&self) -> bool {
        matches!(self, Self::Short(digits, 0) if *digits == 1)
    }
}

impl Num for Scientific {
    type FromStrRadixErr = ParseBigIntError;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, ParseBigIntError> {
        Ok(Self::shortened(&BigInt::from_str_radix(text, radix)?))
    }
}

impl Signed for Scientific {
    fn abs(&self) -> Self {
        if self.is_negative() { -self.clone() } else { self.clone() }
    }

    fn abs_sub(&self, other: &Self) -> Self {
        self.sum(other, true).max(Self::zero())
    }

    fn signum(&self) -> Self {
        self.sign().into()
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.sign() > 0
    }

    #[inline]
    fn is_negative(&self) -> bool {
        self.sign() < 0
    }
}

impl Integer for Scientific {
    fn div_rem(&self, other: &Self) -> (Self, Self) {
        self.divide(other)
    }

    fn div_mod_floor(&self, other: &Self) -> (Self, Self) {
        match self.divide(other) {
            (quotient, rest) if rest.sign() * other.sign() < 0 => (quotient - Self::one(), rest + other),
            both => both,
        }
    }

    fn div_floor(&self, other: &Self) -> Self {
        self.div_mod_floor(other).0
    }

    fn mod_floor(&self, other: &Self) -> Self {
        self.div_mod_floor(other).1
    }

    fn gcd(&self, other: &Self) -> Self {
        match other.to_u32() {
            Some(small @ 1..) => Self::new(self.residue(small).gcd(&small).into(), 0),
            _ => Self::shortened(&self.long_at(0).gcd(&other.long_at(0))),
        }
    }

    fn lcm(&self, other: &Self) -> Self {
        Self::shortened(&self.long_at(0).lcm(&other.long_at(0)))
    }

    fn is_multiple_of(&self, other: &Self) -> bool {
        if other.is_zero() { self.is_zero() } else { self.divide(other).1.is_zero() }
    }

    fn is_even(&self) -> bool {
        self.residue(2) == 0
    }

    fn is_odd(&self) -> bool {
        !self.is_even()
    }
}

impl ToPrimitive for Scientific {
    fn to_i64(&self) -> Option<i64> {
        self.short_at(0)?.try_into().ok()
    }

    fn to_u64(&self) -> Option<u64> {
        self.short_at(0)?.try_into().ok()
    }

    fn to_i128(&self) -> Option<i128> {
        self.short_at(0)?.try_into().ok()
    }

    fn to_u128(&self) -> Option<u128> {
        self.short_at(0)?.try_into().ok()
    }

    fn to_f64(&self) -> Option<f64> {
        self.long_at(0).to_f64()
    }
}

impl FromPrimitive for Scientific {
    fn from_i64(value: i64) -> Option<Self> {
        Self::from_i128(value.into())
    }

    fn from_u64(value: u64) -> Option<Self> {
        Self::from_i128(value.into())
    }

    fn from_i128(value: i128) -> Option<Self> {
        Some(Self::new(value, 0))
    }

    fn from_u128(value: u128) -> Option<Self> {
        Some(Self::from_digits(value.into(), 0))
    }

    fn from_f64(value: f64) -> Option<Self> {
        BigInt::from_f64(value).map(|value| Self::from_digits(value, 0))
    }
}

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::exact::Int;

    /// Digits on both sides of every limit on their length, each with the same value as a big integer.
    fn number() -> impl Strategy<Value = (Scientific, BigInt)> {
        let bits = prop_oneof![0_u32..5, 0_u32..40, 120_u32..135, 250_u32..258, 0_u32..400];
        let exponent = prop_oneof![Just(0_u32), 0_u32..4, 0_u32..90, 695_u32..705];
        (bits, -3_i32..3, any::<bool>(), exponent).prop_map(|(bits, offset, negative, exponent)| {
            let digits: BigInt = ((BigInt::one() << bits) + offset) * if negative { -1 } else { 1 };
            (Scientific::from_digits(digits.clone(), exponent), digits * BigInt::from(10).pow(exponent))
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_operation_agrees_with_big_integers((a, x) in number(), (b, y) in number(), steps in 0_u32..=1 << 24) {
            assert_eq!((a.clone() + &b).to_big(), &x + &y);
            assert_eq!((a.clone() + &b + &b + &a - &b).to_big(), &x + &x + &y);
            assert_eq!((a.clone() * &b).to_big(), &x * &y);
            assert_eq!((a.cmp(&b), a.to_i128(), a.is_even(), a.is_one()), (x.cmp(&y), x.to_i128(), x.is_even(), x.is_one()));
            assert_eq!(a.gcd(&b).to_big(), x.gcd(&y));
            if !y.is_zero() {
                let both = |(quotient, rest): (Scientific, Scientific)| (quotient.to_big(), rest.to_big());
                assert_eq!(both(a.div_rem(&b)), x.div_rem(&y));
                assert_eq!(both(a.div_mod_floor(&b)), x.div_mod_floor(&y));
                assert_eq!((a.clone() * &b / &b).to_big(), x);
            }
            let (again, hasher) = (Scientific::from_big(&x), foldhash::fast::FixedState::default());
            assert_eq!((&again, hasher.hash_one(&again)), (&a, hasher.hash_one(&a)));
            let (portion, exact) = (Int::portion(&a.abs(), steps).to_big(), (x.abs() * steps) >> 24_u32);
            assert!(portion <= exact && exact - portion <= (x.abs() >> 28) + 1);
        }
    }
}
