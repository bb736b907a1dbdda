//! Dense groups: take the largest densest set, split it into components, remove them, and repeat.
//!
//! Done as it reads, each round would pay for the whole graph. Here a *floor* falls through the densities,
//! and three stages narrow the graph to a *region* that holds every group denser than the floor.
//!
//! 1. [`peel`] drops vertices of low degree. It runs each time the floor has halved or so.
//! 2. The [`sieve`] keeps one flow on what is left, and mends it as the floor falls and groups go.
//! 3. [`rounds`] decomposes what the sieve holds back, exactly, and takes the groups out.
//!
//! The first two stages only ever say that a vertex is outside the region, and work on rounded numbers.
//! Their argument is one: if the sets that touch some vertices can be shared out among those vertices with
//! no load above the floor, then no densest set above the floor holds any of them, now or after removals.

mod peel;
mod rounds;
mod sieve;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::rc::Rc;

use self::peel::Core;
use self::rounds::{Harvest, separate_pieces};
use self::sieve::Sieve;
use super::aside::aside;
use super::rounding::log2;
use crate::control::Control;
use crate::density::{Layers, decompose};
use crate::error::Result;
use crate::exact::{BigInt, Integers, compare_ratios};
use crate::graph::{Family, Part};

pub const NO_GROUP: u32 = u32::MAX;

/// Densest first, then largest, then by first vertex. Numbers are in the units of the family's integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    pub group_of: Vec<u32>,
    pub masses: Integers,
    pub sizes: Integers,
}

/// A density, in any terms.
#[derive(Clone, Debug)]
pub struct Ratio {
    pub mass: BigInt,
    pub size: BigInt,
}

impl Ratio {
    fn compare(&self, other: &Self) -> Ordering {
        compare_ratios((&self.mass, &self.size), (&other.mass, &other.size))
    }

    fn log2(&self) -> f64 {
        log2(&self.mass) - log2(&self.size)
    }
}

/// Hears the reason for each step, as `check::groups` describes. Reasons are too large to keep.
pub trait Witness: Send {
    fn narrow(&mut self, floor: &Ratio, shift: i64, shares: &[u32], kept: &[u32]) -> Result<()>;

    fn widen(&mut self);

    fn take(&mut self, layers: &Layers, shares: &Integers, nested: usize) -> Result<()>;
}

type Listener<'a> = Option<&'a mut dyn Witness>;

/// The first `top` groups, or all if there are fewer.
pub fn dense_groups(family: Family<'_>, top: usize, witness: Listener<'_>, control: &Control) -> Result<Groups> {
    control.begin("finding groups", if top < family.num_vertices() { top as u64 } else { 0 });
    aside(control, |inner| {
        let mut harvest = Harvest::new(family, top, witness, control, inner);
        let whole = Rc::new(Part::whole(family));
        let mut sets: Vec<u32> = (0..family.num_sets() as u32).collect();
        while !sets.is_empty() && !harvest.is_enough() {
            let t = std::time::Instant::now(); //T
            let core = Core::below(family, &sets, harvest.ceiling(), inner)?;
            if let Some(witness) = &mut harvest.witness {
                core.explain(family, &sets, *witness)?;
            }
            clock(0, t, core.sets.len()); //T
            sift(family, core, &whole, &mut harvest, inner)?;
            let t = std::time::Instant::now(); //T
            sets.retain(|&set| family.set(set as usize).iter().all(|&v| !harvest.is_taken(v)));
            clock(0, t, 0); //T
        }
        Ok(harvest.into_groups())
    })
}
pub static CLOCK: std::sync::Mutex<[(f64, usize, usize); 6]> = std::sync::Mutex::new([(0.0, 0, 0); 6]); //T
pub fn clock(i: usize, t: std::time::Instant, v: usize) { let c = &mut CLOCK.lock().unwrap()[i]; c.0 += t.elapsed().as_secs_f64(); c.1 += 1; c.2 += v; } //T
pub fn knob(name: &str, d: f64) -> f64 { std::env::var(name).map_or(d, |s| s.parse().unwrap()) } //T

/// Takes the groups above the core's floor, a step at a time.
fn sift<'a>(
    family: Family<'a>,
    core: Core,
    whole: &Rc<Part<'a>>,
    harvest: &mut Harvest<'_, '_>,
    control: &Control,
) -> Result<()> {
    let (units, floor) = (core.units, core.floor);
    let t = std::time::Instant::now(); //T
    let mut sieve = Sieve::new(family, core, control)?;
    clock(1, t, 0); //T
    let mut level = sieve.highest_level().min(harvest.ceiling().map_or(f32::MAX, |top| units.level(top)));
    loop {
        level = (level * knob("STEP", 0.85) as f32).max(floor);
        let t = std::time::Instant::now(); //T
        let held = sieve.lower(level, control)?;
        clock(2, t, held.len()); //T
        if let Some(witness) = &mut harvest.witness {
            witness.narrow(&units.density(level), units.weight_shift, &sieve.shares(family, control)?, &held)?;
        }
        harvest.exhaust(whole, held.clone(), units.density(level))?;
        if level == floor || harvest.is_enough() {
            harvest.witness.iter_mut().for_each(|witness| witness.widen());
            return Ok(());
        }
        let t = std::time::Instant::now(); //T
        held.into_iter().filter(|&v| harvest.is_taken(v)).for_each(|v| sieve.remove(v));
        clock(2, t, 0); //T
    }
}

/// The first vertex of each locally densest subgraph whose density is `least` or more, and of some others.
pub fn locally_densest(
    family: Family<'_>,
    least: &Ratio,
    mut witness: Listener<'_>,
    control: &Control,
) -> Result<Vec<u32>> {
    let sets: Vec<u32> = (0..family.num_sets() as u32).collect();
    let core = Core::just_under(family, &sets, least, control)?;
    let part = Part::whole(family).within(&core.vertices, control)?;
    let (layers, shares) = decompose(part.family(), control)?;
    if let Some(witness) = &mut witness {
        core.explain(family, &sets, *witness)?;
        witness.take(&layers, &shares, 0)?;
    }
    let above = rounds::layers_above(&layers, &core.units.density(core.floor));
    let pieces = separate_pieces(part.family(), &layers.layer_of, above, control)?;
    Ok(pieces.chunk_by(|a, b| a.0 == b.0).map(|piece| part.names()[piece[0].1 as usize]).collect())
}
