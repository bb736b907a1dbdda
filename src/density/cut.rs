//! The minimum cut of a block at a density p/q.
//!
//! In units of 1/q, a vertex's excess is its load less p times its cost, and a residual arc is weight that
//! its tail could hand to its head. A group has a node of its own that passes weight between its members.
//! After the flow, the vertices that reach no deficit are the largest set that maximises mass - size * p/q.

use num_integer::Integer;
use num_traits::Zero;

use super::block::{Block, Pair, Problem};
use super::forest::Forest;
use super::unit::Unit;
use crate::error::Result;
use crate::exact::{Int, Width};
use crate::flow::Network;
use crate::graph::Family;

/// A density in its lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Density<T> {
    pub p: T,
    pub q: T,
}

impl<T: Int> Density<T> {
    pub fn new(mass: &T, size: &T) -> Self {
        if size.is_one() {
            return Self { p: mass.clone(), q: T::one() };
        }
        // One division spares the binary algorithm a step for each bit that the mass has more than the size.
        let common = if T::WIDTH == Width::Big { mass.gcd(size) } else { Integer::gcd(&(mass.clone() % size), size) };
        if common.is_one() {
            return Self { p: mass.clone(), q: size.clone() };
        }
        Self { p: mass.clone() / &common, q: size.clone() / common }
    }
}

/// The arrays of a cut, which serve one block after another.
#[derive(Default)]
pub struct Cutter<N: Int> {
    network: Network<N>,
    forest: Forest,
    excess: Vec<N::Total>,
    /// Excesses and shares count in units of one over this.
    q: N,
    /// What the first end of each pair is given.
    shares: Vec<N>,
    /// Whether each vertex is on the denser side.
    pub denser: Vec<bool>,
}

impl<N: Int> Cutter<N> {
    /// Starts from the block's split. If that `is_level`, or nearly, a forest is tried before the flow.
    pub fn cut(&mut self, block: &Block<N::Total>, density: &Density<N::Total>, is_level: bool, problem: &Problem<'_>) -> Result<()> {
        let excess = |(carried, &v): (&N::Total, _)| carried.clone() * &density.q - problem.cost::<N::Total>(v) * &density.p;
        self.excess.clear();
        self.excess.extend(block.carried.iter().zip(&block.vertices).map(excess));
        let q: N = density.q.cast();
        self.q = q.clone();
        let whole = |pair: &Pair| problem.weight::<N>(pair.set) * &q;
        self.shares.clear();
        self.shares.reserve(block.pairs.len());
        for (step, pair) in block.pairs.iter().enumerate() {
            problem.control.poll(step)?;
            let whole = whole(pair);
            let first = part(&whole, pair.share / pair.weight);
            self.excess[pair.ends[0] as usize] += first.cast::<N::Total>();
            self.excess[pair.ends[1] as usize] += (whole - &first).cast::<N::Total>();
            self.shares.push(first);
        }
        self.denser.clear();
        if is_level && block.groups.is_empty() {
            self.forest.span(block.vertices.len(), &block.pairs);
            self.forest.drain(&block.pairs, &mut self.shares, &mut self.excess, whole);
            super::trace(block.pairs.len(), || format!("drained, left {}", self.excess.iter().filter(|e| !e.is_zero()).count()));
            if self.excess.iter().all(Zero::is_zero) {
                self.denser.resize(block.vertices.len(), true);
                return Ok(());
            }
        }
        self.fill(block, &q, problem)?;
        self.network.arcs_scanned = 0;
        if block.pairs.len() as f32 > super::knob(20, 1e9) { self.network.pseudoflow(problem.control)? } else { self.network.push_relabel(problem.control)? };
        self.denser.extend((0..block.vertices.len() as u32).map(|v| !self.network.reaches_deficit(v)));
        super::trace(block.pairs.len(), || format!("flow {} denser {} of {}", self.network.arcs_scanned / block.pairs.len() as u64, self.denser.iter().filter(|&&d| d).count(), self.denser.len()));
        self.network.rewind();
        for (pair, share) in block.pairs.iter().zip(&mut self.shares) {
            let [arc, _] = self.network.next_link(pair.ends[0], pair.ends[1]);
            *share = std::mem::take(&mut self.network.arcs[arc].residual);
        }
        Ok(())
    }

    fn fill(&mut self, block: &Block<N::Total>, q: &N, problem: &Problem<'_>) -> Result<()> {
        let (network, hubs) = (&mut self.network, block.vertices.len() as u32..);
        let spokes = block.groups().zip(hubs.clone()).flat_map(|((_, pins), hub)| pins.iter().map(move |pin| [pin.member, hub]));
        network.prepare(block.vertices.len() + block.groups.len(), block.pairs.iter().map(|pair| pair.ends).chain(spokes));
        network.excess[..block.vertices.len()].swap_with_slice(&mut self.excess);
        for (step, (pair, first)) in block.pairs.iter().zip(&self.shares).enumerate() {
            problem.control.poll(step)?;
            network.link(pair.ends[0], pair.ends[1], first.clone(), problem.weight::<N>(pair.set) * q - first);
        }
        for ((group, pins), hub) in block.groups().zip(hubs) {
            problem.control.check()?;
            let whole = problem.weight::<N>(group.set) * q;
            // Each share is a part of what is left, so that the last member with a share takes all the rest.
            let (mut left, mut float_left) = (whole.clone(), pins.iter().map(|pin| pin.share).sum::<f32>());
            let last = pins.iter().rposition(|pin| pin.share > 0.0).unwrap_or(0);
            for (place, pin) in pins.iter().enumerate() {
                let share = if place == last { left.clone() } else { part(&left, pin.share / float_left) };
                left -= &share;
                float_left -= pin.share;
                network.excess[pin.member as usize] += share.cast::<N::Total>();
                network.link(pin.member, hub, share.clone(), whole.clone() - share);
            }
        }
        Ok(())
    }

    /// Gives the block's pairs the split that the cut left, so that the next cut need not find it again.
    pub fn hand_down(&self, block: &mut Block<N::Total>, problem: &Problem<'_>) {
        for (pair, share) in block.pairs.iter_mut().zip(&self.shares) {
            pair.share = pair.weight * fraction(share, &(problem.weight::<N>(pair.set) * &self.q));
        }
    }

    /// Gives `keep` each slot of the certificate for the block's sets, with its share after the cut.
    pub fn read_shares(&mut self, block: &Block<N::Total>, problem: &Problem<'_>, mut keep: impl FnMut(usize, N)) {
        let (family, pairs) = (problem.family, block.pairs.iter().zip(self.shares.drain(..)));
        if let Family::Graph(_) = family {
            return pairs.for_each(|(pair, share)| keep(family.first_slot(pair.set as usize), share));
        }
        // The members that the set has let go of get nothing.
        let mut fill = |set: u32, shares: &mut dyn Iterator<Item = (u32, N)>| {
            let mut shares = shares.peekable();
            let members = family.set(set as usize);
            for (&v, slot) in members[..members.len() - 1].iter().zip(family.first_slot(set as usize)..) {
                let share = shares.next_if(|(member, _)| block.vertices[*member as usize] == v);
                keep(slot, share.map_or_else(N::zero, |(_, share)| share));
            }
        };
        for (pair, first) in pairs {
            let second = problem.weight::<N>(pair.set) * &self.q - &first;
            fill(pair.set, &mut pair.ends.into_iter().zip([first, second]));
        }
        for ((group, pins), hub) in block.groups().zip(block.vertices.len() as u32..) {
            let mut shares = pins.iter().map(|pin| {
                let [arc, _] = self.network.next_link(pin.member, hub);
                (pin.member, self.network.arcs[arc].residual.clone())
            });
            fill(group.set, &mut shares);
        }
    }
}

/// About `fraction` of `whole`, and between 0 and `whole` whatever the float is.
#[inline]
fn part<N: Int>(whole: &N, fraction: f32) -> N {
    const STEPS: i32 = 1 << 24;
    whole.portion(((fraction * STEPS as f32) as i32).clamp(0, STEPS) as u32)
}

#[inline]
pub fn fraction<N: Int>(part: &N, whole: &N) -> f32 {
    Unit::new(whole).fine(part) as f32
}
