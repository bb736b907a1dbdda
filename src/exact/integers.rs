//! Arrays of exact numbers, stored as narrowly as their values allow.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Int, Scientific, Width};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Integers {
    /// This many ones: the weights of an unweighted graph take no memory.
    Ones(usize),
    Small(Vec<i64>),
    Wide(Vec<i128>),
    Big(Vec<Scientific>),
}

impl Integers {
    /// Stores `values` in the narrowest form that holds them.
    pub fn new<N: Int>(values: Vec<N>) -> Self {
        if values.iter().all(N::is_one) {
            Self::Ones(values.len())
        } else if N::WIDTH <= Width::I64 || values.iter().all(|value| value.to_i64().is_some()) {
            Self::Small(values.into_iter().map(|value| value.cast()).collect())
        } else if values.iter().all(|value| value.to_i128().is_some()) {
            Self::Wide(values.into_iter().map(|value| value.cast()).collect())
        } else {
            Self::Big(values.into_iter().map(|value| value.cast()).collect())
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Ones(len) => *len,
            Self::Small(values) => values.len(),
            Self::Wide(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn are_ones(&self) -> bool {
        matches!(self, Self::Ones(_))
    }

    /// The value at `index`, which `N` must hold.
    #[inline]
    pub fn get<N: Int>(&self, index: usize) -> N {
        match self {
            Self::Ones(_) => N::one(),
            Self::Small(values) => values[index].cast(),
            Self::Wide(values) => values[index].cast(),
            Self::Big(values) => values[index].cast(),
        }
    }

    /// -1, 0 or 1.
    #[inline]
    pub fn sign(&self, index: usize) -> i32 {
        match self {
            Self::Big(values) => values[index].sign(),
            _ => self.get::<i128>(index).signum() as i32,
        }
    }

    pub fn to_vec<N: Int>(&self) -> Vec<N> {
        (0..self.len()).map(|index| self.get(index)).collect()
    }

    pub fn select(&self, indices: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::Ones(_) => Self::Ones(indices.count()),
            Self::Small(values) => Self::new(indices.map(|index| values[index]).collect()),
            Self::Wide(values) => Self::new(indices.map(|index| values[index]).collect()),
            Self::Big(values) => Self::new(indices.map(|index| values[index].clone()).collect()),
        }
    }

    /// The sum of the absolute values, which bounds every partial sum.
    pub fn total(&self) -> BigInt {
        match self {
            Self::Ones(len) => (*len).into(),
            Self::Small(values) => {
                values.iter().map(|value| u128::from(value.unsigned_abs())).sum::<u128>().into()
            }
            Self::Wide(values) => {
                let sum = |shift: u32| {
                    values.iter().map(|value| u128::from((value.unsigned_abs() >> shift) as u64)).sum()
                };
                let [high, low]: [u128; 2] = [64, 0].map(sum);
                (BigInt::from(high) << 64) + low
            }
            Self::Big(values) => by_exponent(values, |sum, value| *sum += value).map(BigInt::from).sum(),
        }
    }

    /// The largest absolute value, or zero.
    pub fn largest(&self) -> BigInt {
        match self {
            Self::Ones(len) => (*len).min(1).into(),
            Self::Small(values) => values.iter().map(|value| value.unsigned_abs()).max().unwrap_or(0).into(),
            Self::Wide(values) => values.iter().map(|value| value.unsigned_abs()).max().unwrap_or(0).into(),
            Self::Big(values) => by_exponent(values, |most, value| {
                if *value > *most {
                    most.clone_from(value)
                }
            })
            .max()
            .unwrap_or_default()
            .into(),
        }
    }
}

/// Folds the absolute values of each exponent apart. Those stay short together, where a mix would soon be long.
fn by_exponent(
    values: &[Scientific],
    fold: impl Fn(&mut Scientific, &Scientific),
) -> impl Iterator<Item = Scientific> {
    let mut folded: Vec<Scientific> = Vec::new();
    for value in values {
        let exponent = value.exponent() as usize;
        folded.resize_with(folded.len().max(exponent + 1), Scientific::zero);
        match value.is_negative() {
            true => fold(&mut folded[exponent], &value.abs()),
            false => fold(&mut folded[exponent], value),
        }
    }
    folded.into_iter()
}

/// The rationals `integers[i] / denominator`. The denominator is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scaled {
    pub integers: Integers,
    pub denominator: BigInt,
}

impl Scaled {
    pub fn ones(len: usize) -> Self {
        Integers::Ones(len).into()
    }

    pub fn select(&self, indices: impl Iterator<Item = usize>) -> Self {
        Self { integers: self.integers.select(indices), denominator: self.denominator.clone() }
    }
}

impl From<Integers> for Scaled {
    fn from(integers: Integers) -> Self {
        Self { integers, denominator: BigInt::one() }
    }
}
