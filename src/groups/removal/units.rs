//! The rounded numbers on which a graph is narrowed.

use super::Ratio;
use crate::exact::{BigInt, Integers};
use crate::graph::Family;
use crate::groups::rounding::{bits, log2, round_down, round_up};

/// With these, a share fits 32 bits and a load 61, and a cost times an `f32` is exact in an `f64`.
const WEIGHT_BITS: i64 = 29;
const COST_BITS: i64 = 28;
const MOST_LOAD: f64 = (1u64 << 61) as f64;

/// The powers of two by which weights and costs are rounded. A *level* is a density in rounded numbers.
#[derive(Clone, Copy)]
pub struct Units {
    pub weight_shift: i64,
    cost_shift: i64,
}

impl Units {
    pub fn new(family: Family<'_>, sets: &[u32]) -> Self {
        let heaviest = match family.weights() {
            Integers::Ones(_) => 1,
            Integers::Small(weights) => {
                (64 - sets.iter().fold(1, |all, &set| all | weights[set as usize]).leading_zeros()).into()
            }
            weights => sets.iter().map(|&set| bits(weights, set as usize)).max().unwrap_or(1),
        };
        let dearest = family.costs().largest().bits() as i64;
        Self { weight_shift: WEIGHT_BITS - heaviest, cost_shift: COST_BITS - dearest }
    }

    #[inline]
    pub fn weight(self, family: Family<'_>, set: u32) -> i64 {
        round_up(family.weights(), set as usize, self.weight_shift)
    }

    #[inline]
    pub fn cost(self, family: Family<'_>, vertex: u32) -> f64 {
        round_down(family.costs(), vertex as usize, self.cost_shift) as f64
    }

    /// About the level of a density.
    pub fn level(self, density: &Ratio) -> f32 {
        ((log2(&density.mass) - log2(&density.size) + (self.weight_shift - self.cost_shift) as f64).exp2()
            as f32)
            .min(f32::MAX)
    }

    /// Exactly the density of a level.
    pub fn density(self, level: f32) -> Ratio {
        let (mantissa, exponent, _) = num_traits::Float::integer_decode(level);
        let shift = i64::from(exponent) + self.cost_shift - self.weight_shift;
        Ratio { mass: BigInt::from(mantissa) << shift.max(0), size: BigInt::from(1) << (-shift).max(0) }
    }
}

/// The most load that a vertex of this rounded cost may have at a level.
#[inline]
pub fn capacity(cost: f64, level: f32) -> i64 {
    (cost * f64::from(level)).min(MOST_LOAD) as i64
}
