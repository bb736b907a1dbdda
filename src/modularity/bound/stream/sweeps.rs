//! The flows of one batch of senders, a lane each.
//!
//! A walk may follow the region's order outwards, then inwards, and so on for a few legs. Going forward, a
//! sweep extends all walks by one leg and leaves at each vertex the weight of those that end there. Going back,
//! each vertex gathers the *pull* of the demand that walks from it can still reach. The flow on an arc is the
//! weight at its tail, times its conductance, times the pull at its head, and so is conserved.
//!
//! Only sums, products and quotients are used, and none is fused, so every CPU gives the same flows.

use std::hint::black_box;

use super::region::Region;
use crate::check::modularity::LANES;
use crate::error::Result;
use crate::modularity::clock::Clock;

/// The weight of the empty walk. With the next two, it keeps all products within the range of `f32`.
pub const SOURCE: f32 = 1e14;
const HEAVIEST: f32 = 1e26;
const LIGHTEST: f32 = 1e-18;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    fn each(lane: impl FnMut(usize) -> f32) -> Self {
        Self(filled(lane))
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        // Left to see the whole sum, the compiler narrows the vectors of the loop around it to two lanes.
        let half: [f32; 8] = black_box(filled(
            #[inline(always)]
            |lane| self.0[lane] + self.0[lane + 8],
        ));
        let quarter: [f32; 4] = filled(
            #[inline(always)]
            |lane| half[lane] + half[lane + 4],
        );
        (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
    }
}

/// `std::array::from_fn`, but sure to be inlined into the loops that are compiled for wider vectors.
#[inline(always)]
pub fn filled<T: Copy + Default, const LEN: usize>(mut entry: impl FnMut(usize) -> T) -> [T; LEN] {
    let mut array = [T::default(); LEN];
    for (lane, slot) in array.iter_mut().enumerate() {
        *slot = entry(lane);
    }
    array
}

/// What a batch is asked to send. A sender's demand at a vertex is its supply times the vertex's share.
pub struct Demand<'a> {
    /// Places in the region.
    pub senders: &'a [u32],
    pub supplies: Lanes,
    /// By place in the region, as the conductances are.
    pub shares: &'a [f32],
    pub conductances: &'a [f32],
    /// The weight of not sending.
    pub refusal: f32,
    /// The most legs of a walk, and so the number of sweeps each way.
    pub legs: usize,
}

/// Takes the flows of a batch.
pub trait Sink {
    /// `flows` cross the region's `edge`-th edge, from its earlier end if `outwards`.
    fn carry(&mut self, edge: usize, ends: [u32; 2], outwards: bool, flows: Lanes);
}

#[derive(Default)]
pub struct Sweeps {
    /// The weights after each sweep.
    weights: Vec<Vec<Lanes>>,
    pulls: Vec<Lanes>,
}

impl Sweeps {
    /// Hands every flow to `sink`, and returns the total that arrives.
    #[inline(always)]
    pub fn run(
        &mut self,
        region: &Region,
        demand: &Demand,
        sink: &mut impl Sink,
        clock: &Clock,
    ) -> Result<f64> {
        let is_outwards = |sweep: usize| sweep.is_multiple_of(2);
        let edges = || region.ends.iter().copied().zip(demand.conductances.iter().copied()).enumerate();

        self.weights.resize_with(demand.legs, Vec::new);
        self.weights[0].clear();
        self.weights[0].resize(region.vertices.len(), Lanes::ZERO);
        for (lane, &place) in demand.senders.iter().enumerate() {
            self.weights[0][place as usize].0[lane] = SOURCE;
        }
        for sweep in 0..demand.legs {
            let (done, rest) = self.weights.split_at_mut(sweep);
            if let Some(last) = done.last() {
                rest[0].resize(last.len(), Lanes::ZERO);
                for (weights, last) in rest[0].iter_mut().zip(last) {
                    *weights = Lanes::each(
                        #[inline(always)]
                        |lane| within_range(last.0[lane]),
                    );
                }
            }
            let weights = &mut rest[0][..];
            if is_outwards(sweep) {
                for (_, ([earlier, later], conductance)) in edges() {
                    spread(weights, earlier, later, conductance);
                }
            } else {
                for (_, ([earlier, later], conductance)) in edges().rev() {
                    spread(weights, later, earlier, conductance);
                }
            }
            clock.check()?;
        }

        let arrived = self.begin_pulls(demand);
        let pulls = &mut self.pulls[..];
        for (sweep, weights) in self.weights.iter().enumerate().rev() {
            let weights = &weights[..];
            if is_outwards(sweep) {
                for (edge, (ends @ [earlier, later], conductance)) in edges().rev() {
                    let pull = spread(pulls, later, earlier, conductance);
                    sink.carry(edge, ends, true, product(&weights[earlier as usize], &pull));
                }
            } else {
                for (edge, (ends @ [earlier, later], conductance)) in edges() {
                    let pull = spread(pulls, earlier, later, conductance);
                    sink.carry(edge, ends, false, product(&weights[later as usize], &pull));
                }
            }
            clock.check()?;
        }
        Ok(arrived)
    }

    /// Sets each vertex's pull to its own demand for each unit of weight, and returns the total that arrives.
    #[inline(always)]
    fn begin_pulls(&mut self, demand: &Demand) -> f64 {
        let weights = &self.weights[demand.legs - 1];
        self.pulls.resize(weights.len(), Lanes::ZERO);
        let mut arrived = 0.0;
        for ((pull, weight), &share) in self.pulls.iter_mut().zip(weights).zip(demand.shares) {
            *pull = Lanes::each(
                #[inline(always)]
                |lane| demand.supplies.0[lane] * share / (weight.0[lane] + demand.refusal),
            );
            arrived += f64::from(product(weight, pull).sum());
        }
        for (lane, &place) in demand.senders.iter().enumerate() {
            let own = std::mem::take(&mut self.pulls[place as usize].0[lane]);
            arrived -= f64::from(own * weights[place as usize].0[lane]);
        }
        arrived
    }
}

/// Adds `conductance` times the values at `from` to those at `to`, and returns what it added.
#[inline(always)]
fn spread(values: &mut [Lanes], from: u32, to: u32, conductance: f32) -> Lanes {
    let (source, target) = (values[from as usize], values[to as usize]);
    let added = Lanes::each(
        #[inline(always)]
        |lane| source.0[lane] * conductance,
    );
    values[to as usize] = Lanes::each(
        #[inline(always)]
        |lane| target.0[lane] + added.0[lane],
    );
    added
}

#[inline(always)]
fn product(left: &Lanes, right: &Lanes) -> Lanes {
    Lanes::each(
        #[inline(always)]
        |lane| left.0[lane] * right.0[lane],
    )
}

#[inline(always)]
fn within_range(weight: f32) -> f32 {
    let weight = if weight < HEAVIEST { weight } else { HEAVIEST };
    if weight > LIGHTEST { weight } else { 0.0 }
}
