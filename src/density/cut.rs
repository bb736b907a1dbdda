//! The minimum cut of a block at a density p/q.
//!
//! In units of 1/q, a vertex's excess is its load less p times its cost, and a residual arc is weight that
//! its tail could hand to its head. A group has a node of its own that passes weight between its members.
//! After the flow, the vertices that reach no deficit are the largest set that maximises mass - size * p/q.

use num_integer::Integer;

use super::block::{Block, Problem};
use super::unit::Unit;
use crate::error::Result;
use crate::exact::{Int, Width, compare_ratios};
use crate::flow::Network;
use crate::graph::Family;

/// A density in its lowest terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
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
        let common =
            if T::WIDTH == Width::Big { mass.gcd(size) } else { Integer::gcd(&(mass.clone() % size), size) };
        if common.is_one() {
            return Self { p: mass.clone(), q: size.clone() };
        }
        Self { p: mass.clone() / &common, q: size.clone() / common }
    }

    /// Becomes `other` if that is higher, and says whether it was.
    pub fn raise(&mut self, other: Self) -> bool {
        let is_higher = compare_ratios((&other.p, &other.q), (&self.p, &self.q)).is_gt();
        if is_higher {
            *self = other;
        }
        is_higher
    }
}

/// The arrays of a cut, which serve one block after another.
#[derive(Default)]
pub struct Cutter<N: Int> {
    network: Network<N>,
    /// Excesses and shares count in units of one over this.
    q: N,
    /// Whether each vertex is on the denser side.
    pub denser: Vec<bool>,
}

impl<N: Int> Cutter<N> {
    /// Starts from the block's split. If that `is_level`, or nearly, it may need no more than mending.
    pub fn cut(
        &mut self,
        block: &Block<N::Total>,
        density: &Density<N::Total>,
        is_level: bool,
        problem: &Problem<'_>,
    ) -> Result<()> {
        self.q = density.q.cast();
        self.fill(block, density, problem)?;
        self.denser.clear();
        if is_level {
            self.network.settle(&Vec::from_iter(0..self.network.num_nodes() as u32), problem.control)?;
        } else {
            self.network.push_relabel(problem.control)?;
        }
        self.denser.extend((0..block.vertices.len() as u32).map(|v| !self.network.reaches_deficit(v)));
        Ok(())
    }

    fn fill(
        &mut self,
        block: &Block<N::Total>,
        density: &Density<N::Total>,
        problem: &Problem<'_>,
    ) -> Result<()> {
        let (network, q, hubs) = (&mut self.network, &self.q, block.vertices.len() as u32..);
        let spokes = block
            .groups()
            .zip(hubs.clone())
            .flat_map(|((_, pins), hub)| pins.iter().map(move |pin| [pin.member, hub]));
        network.prepare(
            block.vertices.len() + block.groups.len(),
            block.pairs.iter().map(|pair| pair.ends).chain(spokes),
        );
        for ((excess, carried), &v) in network.excess.iter_mut().zip(&block.carried).zip(&block.vertices) {
            *excess = carried.clone() * &density.q - problem.cost::<N::Total>(v) * &density.p;
        }
        for (step, pair) in block.pairs.iter().enumerate() {
            problem.control.poll(step)?;
            let whole = problem.weight::<N>(pair.set) * q;
            let first = part(&whole, pair.share / pair.weight + dither(&whole, step));
            let second = whole - &first;
            network.excess[pair.ends[0] as usize] += first.cast::<N::Total>();
            network.excess[pair.ends[1] as usize] += second.cast::<N::Total>();
            network.link(pair.ends[0], pair.ends[1], first, second);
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
    pub fn hand_down(&mut self, block: &mut Block<N::Total>) {
        self.network.rewind();
        for pair in &mut block.pairs {
            let arcs = self.network.next_link(pair.ends[0], pair.ends[1]);
            let [first, second] = arcs.map(|arc| &self.network.arcs[arc].residual);
            pair.share = pair.weight * fraction(first, &(first.clone() + second));
        }
    }

    /// Gives `keep` each slot of the certificate for the block's sets, with its share after the cut.
    pub fn read_shares(
        &mut self,
        block: &Block<N::Total>,
        problem: &Problem<'_>,
        mut keep: impl FnMut(usize, N),
    ) {
        let (family, network) = (problem.family, &mut self.network);
        network.rewind();
        let mut residual = |u: u32, v: u32| {
            let [arc, _] = network.next_link(u, v);
            std::mem::take(&mut network.arcs[arc].residual)
        };
        let pairs = block.pairs.iter().map(|pair| (pair, residual(pair.ends[0], pair.ends[1])));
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
            // The last member has no slot, but its link must be passed.
            shares.for_each(drop);
        };
        for (pair, first) in pairs {
            let second = problem.weight::<N>(pair.set) * &self.q - &first;
            fill(pair.set, &mut pair.ends.into_iter().zip([first, second]));
        }
        for ((group, pins), hub) in block.groups().zip(block.vertices.len() as u32..) {
            fill(group.set, &mut pins.iter().map(|pin| (pin.member, residual(pin.member, hub))));
        }
    }
}

/// About `fraction` of `whole`, and between 0 and `whole` whatever the float is.
#[inline]
fn part<N: Int>(whole: &N, fraction: f32) -> N {
    const STEPS: i32 = 1 << 24;
    whole.portion(((fraction * STEPS as f32) as i32).clamp(0, STEPS) as u32)
}

/// Less than half a unit of `whole` either way. All the shares of a mesh may be a hair over a half, and rounding
/// them all down would lose the flow.
#[inline]
fn dither<N: Int>(whole: &N, step: usize) -> f32 {
    const GOLDEN: u32 = 0x9e37_79b9;
    let spin = (step as u32).wrapping_mul(GOLDEN) as i32 as f32 * (0.49 / i32::MAX as f32);
    if N::WIDTH <= Width::I64 { spin / whole.approximate() as f32 } else { 0.0 }
}

#[inline]
pub fn fraction<N: Int>(part: &N, whole: &N) -> f32 {
    Unit::new(whole).fine(part) as f32
}
