//! The first narrowing: a vertex whose degree per cost is at most the floor can hold all its sets itself.

use super::{Ratio, Witness};
use crate::control::Control;
use crate::error::Result;
use crate::exact::BigInt;
use crate::graph::Family;
use crate::groups::rounding::{bits, round_down, round_up};

/// With these, a share fits 32 bits and a load 61, and a cost times an `f32` is exact in an `f64`.
const WEIGHT_BITS: i64 = 29;
const COST_BITS: i64 = 28;
const MOST_LOAD: f64 = (1u64 << 61) as f64;
/// The floor follows the density of what is left at this fraction, so the core holds at least one group.
const SHARE_OF_DENSITY: f64 = 0.75;
const KEPT: u8 = u8::MAX;

/// The powers of two by which weights and costs are rounded. A *level* is a density in rounded numbers.
#[derive(Clone, Copy)]
pub struct Units {
    pub weight_shift: i64,
    cost_shift: i64,
}

impl Units {
    #[inline]
    pub fn weight(self, family: Family<'_>, set: u32) -> i64 {
        round_up(family.weights(), set as usize, self.weight_shift)
    }

    pub fn cost(self, family: Family<'_>, vertex: u32) -> f64 {
        round_down(family.costs(), vertex as usize, self.cost_shift) as f64
    }

    /// About the level of a density.
    pub fn level(self, density: &Ratio) -> f32 {
        ((density.log2() + (self.weight_shift - self.cost_shift) as f64).exp2() as f32).min(f32::MAX)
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

/// What is left of some sets once the vertices of low degree are gone.
pub struct Core {
    pub units: Units,
    pub floor: f32,
    /// Both in ascending order.
    pub vertices: Vec<u32>,
    pub sets: Vec<u32>,
    /// The pass that dropped each vertex.
    dropped_in: Vec<u8>,
}

impl Core {
    /// The core of `sets` at a floor of its own choice, well under the `ceiling` on their densities.
    pub fn below(family: Family<'_>, sets: &[u32], ceiling: Option<&Ratio>, control: &Control) -> Result<Self> {
        let (share, fall) = (super::knob("SHARE", SHARE_OF_DENSITY), super::knob("FALL", 0.5) as f32);
        Self::new(family, sets, control, |units, density| {
            let highest = ceiling.map_or(f32::MAX, |ceiling| units.level(ceiling) * fall);
            ((density * share) as f32).min(highest)
        })
    }

    /// The core of `sets` at a floor just under `density`.
    pub fn just_under(family: Family<'_>, sets: &[u32], density: &Ratio, control: &Control) -> Result<Self> {
        Self::new(family, sets, control, |units, _| {
            Some(units.level(density) * 0.999).filter(|level| level.is_normal()).unwrap_or(0.0)
        })
    }

    /// `wanted` gives a floor from the level of what is left. The floor never falls from pass to pass.
    fn new(
        family: Family<'_>,
        sets: &[u32],
        control: &Control,
        wanted: impl Fn(Units, f64) -> f32,
    ) -> Result<Self> {
        let count = family.num_vertices();
        let heaviest = sets.iter().map(|&set| bits(family.weights(), set as usize)).max().unwrap_or(0);
        let dearest = family.costs().largest().bits() as i64;
        let units = Units { weight_shift: WEIGHT_BITS - heaviest, cost_shift: COST_BITS - dearest };
        let (mut degree, mut mass) = (vec![0; count], 0);
        for (step, &set) in sets.iter().enumerate() {
            control.poll(step)?;
            let weight = units.weight(family, set);
            family.set(set as usize).iter().for_each(|&v| degree[v as usize] += weight);
            mass += weight;
        }
        let mut dropped_in: Vec<u8> = degree.iter().map(|&degree| if degree > 0 { KEPT } else { 0 }).collect();
        let mut vertices: Vec<u32> = (0..count as u32).filter(|&v| degree[v as usize] > 0).collect();
        let (mut sets, mut floor) = (sets.to_vec(), 0f32);
        for pass in 1..KEPT {
            control.check()?;
            let size: f64 = vertices.iter().map(|&v| units.cost(family, v)).sum();
            floor = floor.max(wanted(units, mass as f64 / size.max(1.0)));
            let (before, mut leaving) = (mass, 0);
            vertices.retain(|&v| {
                let stays = degree[v as usize] > capacity(units.cost(family, v), floor);
                if !stays {
                    dropped_in[v as usize] = pass;
                    leaving += 1;
                }
                stays
            });
            if leaving == 0 {
                break;
            }
            let volume = sets.len();
            sets.retain(|&set| {
                let members = family.set(set as usize);
                let stays = members.iter().all(|&v| dropped_in[v as usize] == KEPT);
                if !stays {
                    let weight = units.weight(family, set);
                    members.iter().for_each(|&v| degree[v as usize] -= weight);
                    mass -= weight;
                }
                stays
            });
            let _ = before;
            if (sets.len() as f64) >= volume as f64 * super::knob("STALL", 0.95) {
                break;
            }
        }
        Ok(Self { units, floor, vertices, sets, dropped_in })
    }

    /// Tells the witness that each of `sets` outside the core goes whole to the first member dropped.
    pub fn explain(&self, family: Family<'_>, sets: &[u32], witness: &mut dyn Witness) -> Result<()> {
        let mut shares = Vec::new();
        for &set in sets {
            let members = family.set(set as usize);
            let first = members.iter().min_by_key(|&&v| self.dropped_in[v as usize]);
            if let Some(&holder) = first.filter(|&&v| self.dropped_in[v as usize] != KEPT) {
                let weight = self.units.weight(family, set) as u32;
                shares.extend(members.iter().map(|&v| if v == holder { weight } else { 0 }));
            }
        }
        witness.narrow(&self.units.density(self.floor), self.units.weight_shift, &shares, &self.vertices)
    }
}
