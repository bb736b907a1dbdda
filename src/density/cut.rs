//! The minimum cut of a block at a density p/q.
//!
//! In units of 1/q, a vertex's excess is its load less p times its cost, and a residual arc is weight that
//! its tail could hand to its head. A group has a node of its own that passes weight between its members.
//! After the flow, the vertices that reach no deficit are the largest set that maximises mass - size * p/q.

use num_integer::Integer;

use super::block::{Block, Problem};
use crate::error::Result;
use crate::exact::Int;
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
        let common = Integer::gcd(mass, size);
        Self { p: mass.clone() / &common, q: size.clone() / common }
    }
}

/// Fills `network` from the block's split and runs the flow.
pub fn cut<N: Int>(
    network: &mut Network<N>,
    block: &Block<N::Total>,
    density: &Density<N::Total>,
    problem: &Problem<'_>,
) -> Result<()> {
    let hubs = block.vertices.len() as u32..;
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
    let q: N = density.q.cast();
    for (step, pair) in block.pairs.iter().enumerate() {
        problem.control.poll(step)?;
        let [u, v] = pair.ends;
        let whole = problem.weight::<N>(pair.set) * &q;
        let first = part(&whole, pair.share / pair.weight);
        let second = whole - &first;
        network.excess[u as usize] += first.cast::<N::Total>();
        network.excess[v as usize] += second.cast::<N::Total>();
        network.link(u, v, first, second);
    }
    for ((group, pins), hub) in block.groups().zip(hubs) {
        problem.control.check()?;
        let whole = problem.weight::<N>(group.set) * &q;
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
    network.push_relabel(problem.control)
}

/// About `fraction` of `whole`, and between 0 and `whole` whatever the float is.
#[inline]
fn part<N: Int>(whole: &N, fraction: f32) -> N {
    const STEPS: i32 = 1 << 24;
    let steps = ((fraction * STEPS as f32) as i32).clamp(0, STEPS);
    if N::WIDTH <= crate::exact::Width::I64 {
        N::from_wide((whole.cast::<i128>() * i128::from(steps) + i128::from(STEPS / 2)) >> 24)
    } else {
        let (high, low) = whole.div_rem(&STEPS.into());
        high * N::from(steps) + low * N::from(steps) / N::from(STEPS)
    }
}

/// Gives `keep` each slot of the certificate for the block's sets, with its share after [`cut`].
pub fn read_shares<N: Int>(
    network: &mut Network<N>,
    block: &Block<N::Total>,
    problem: &Problem<'_>,
    mut keep: impl FnMut(usize, N),
) {
    let family = problem.family;
    network.rewind();
    let mut link = |member: u32, other: u32| {
        network.next_link(member, other).map(|arc| network.arcs[arc].residual.clone())
    };
    if let Family::Graph(_) = family {
        for pair in &block.pairs {
            let [share, _] = link(pair.ends[0], pair.ends[1]);
            keep(family.first_slot(pair.set as usize), share);
        }
        return;
    }
    // The members that the set has let go of get nothing.
    let mut fill = |set: u32, shares: &mut dyn Iterator<Item = (u32, N)>| {
        let mut shares = shares.peekable();
        let members = family.set(set as usize);
        for (&v, slot) in members[..members.len() - 1].iter().zip(family.first_slot(set as usize)..) {
            let share = shares.next_if(|(member, _)| block.vertices[*member as usize] == v);
            keep(slot, share.map_or_else(N::zero, |(_, share)| share));
        }
        shares.for_each(drop);
    };
    for pair in &block.pairs {
        let shares = link(pair.ends[0], pair.ends[1]);
        fill(pair.set, &mut pair.ends.into_iter().zip(shares));
    }
    for ((group, pins), hub) in block.groups().zip(block.vertices.len() as u32..) {
        let mut shares = pins.iter().map(|pin| {
            let [share, _] = link(pin.member, hub);
            (pin.member, share)
        });
        fill(group.set, &mut shares);
    }
}
