//! The minimum cut of a block at a density p/q.
//!
//! In units of 1/q, a vertex's excess is its load less p times its cost, and a residual arc is weight that
//! its tail could hand to its head. A group has a node of its own that passes weight between its members.
//! After the flow, the vertices that reach no deficit are the largest set that maximises mass - size * p/q.

use num_integer::Integer;
use num_traits::Zero;

use super::block::{Block, Pair, Problem};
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

/// The split that a cut starts from.
pub enum Start<'a, N> {
    /// The block's own.
    Rough,
    /// The same, but the cutter gives up once its flows have scanned so many arcs in all.
    Trial(u64),
    /// The block's own, which is so nearly level that it may need no more than mending.
    Level,
    /// The slots of a certificate, for a block that is whole.
    Exact(&'a [N]),
}

/// The arrays of a cut, which serve one block after another.
#[derive(Default)]
pub struct Cutter<N: Int> {
    network: Network<N>,
    /// In each component, excesses and shares count in units of one over this.
    q: Vec<N>,
    /// What each end of each pair is given, and then what each pin is given and is not.
    shares: Vec<[N; 2]>,
    excess: Vec<N::Total>,
    /// Whether each component was left to the flow.
    is_open: Vec<bool>,
    /// Whether each vertex is on the denser side.
    pub denser: Vec<bool>,
}

impl<N: Int> Cutter<N> {
    /// Cuts each component of a crowd at its own density, and any other block at the one that is given. Says
    /// whether it finished.
    pub fn cut(
        &mut self,
        block: &Block<N::Total>,
        densities: &[Density<N::Total>],
        start: Start<'_, N>,
        problem: &Problem<'_>,
    ) -> Result<bool> {
        self.q.clear();
        self.q.extend(densities.iter().map(|density| density.q.cast::<N>()));
        self.round(block, densities, if let Start::Exact(shares) = start { shares } else { &[] }, problem)?;
        if block.groups.is_empty() && block.is_crowd() {
            self.coalesce(block);
        }
        self.is_open.clear();
        self.is_open.resize(densities.len(), false);
        self.excess
            .iter()
            .zip(0..)
            .for_each(|(excess, v)| self.is_open[block.component(v)] |= !excess.is_zero());
        self.denser.clear();
        if !self.is_open.contains(&true) {
            self.denser.resize(block.vertices.len(), true);
            return Ok(true);
        }
        self.fill(block, problem)?;
        match start {
            Start::Level => {
                self.network.settle(&Vec::from_iter(0..self.network.num_nodes() as u32), problem.control)?
            }
            Start::Trial(most_arcs) => {
                if !self.network.try_push_relabel(most_arcs, problem.control)? {
                    return Ok(false);
                }
            }
            Start::Rough | Start::Exact(_) => self.network.push_relabel(problem.control)?,
        }
        self.denser.extend((0..block.vertices.len() as u32).map(|v| !self.network.reaches_deficit(v)));
        self.network.rewind();
        for (ends, shares) in
            links(block).zip(&mut self.shares).filter(|([u, _], _)| self.is_open[block.component(*u)])
        {
            let [there, _] = self.network.next_link(ends[0], ends[1]);
            let first = std::mem::take(&mut self.network.arcs[there].residual);
            *shares = [first.clone(), std::mem::take(&mut shares[0]) - first + &shares[1]];
        }
        Ok(true)
    }

    /// Makes the block's split exact, unless the `slots` of a certificate give one, and counts the excesses.
    fn round(
        &mut self,
        block: &Block<N::Total>,
        densities: &[Density<N::Total>],
        slots: &[N],
        problem: &Problem<'_>,
    ) -> Result<()> {
        let Self { q, shares, excess, .. } = self;
        excess.clear();
        excess.extend(block.carried.iter().zip(&block.vertices).zip(0..).map(|((carried, &v), place)| {
            let Density { p, q } = &densities[block.component(place)];
            carried.clone() * q - problem.cost::<N::Total>(v) * p
        }));
        shares.clear();
        shares.reserve(block.pairs.len() + block.pins.len());
        for (step, pair) in block.pairs.iter().enumerate() {
            problem.control.poll(step)?;
            let whole = problem.weight::<N>(pair.set) * &q[block.component(pair.ends[0])];
            let first = match slots {
                [] => part(&whole, pair.share / pair.weight + dither(&whole, step)),
                _ => slots[problem.family.first_slot(pair.set as usize)].clone(),
            };
            let second = whole - &first;
            excess[pair.ends[0] as usize] += first.cast::<N::Total>();
            excess[pair.ends[1] as usize] += second.cast::<N::Total>();
            shares.push([first, second]);
        }
        for (group, pins) in block.groups() {
            problem.control.check()?;
            let whole = problem.weight::<N>(group.set) * &q[block.component(pins[0].member)];
            // Each share is a part of what is left, so that the last member with a share takes all the rest.
            let (mut left, mut float_left) = (whole.clone(), pins.iter().map(|pin| pin.share).sum::<f32>());
            let last = pins.iter().rposition(|pin| pin.share > 0.0).unwrap_or(0);
            for (place, pin) in pins.iter().enumerate() {
                let share = match slots {
                    [] if place != last => part(&left, pin.share / float_left),
                    [_, ..] if place + 1 < pins.len() => {
                        slots[problem.family.first_slot(group.set as usize) + place].clone()
                    }
                    _ => left.clone(),
                };
                left -= &share;
                float_left -= pin.share;
                excess[pin.member as usize] += share.cast::<N::Total>();
                shares.push([share.clone(), whole.clone() - share]);
            }
        }
        Ok(())
    }

    /// Hands every excess and deficit on towards the first vertices, and then towards the last. In a small
    /// component they mostly meet and cancel, and it needs no network.
    fn coalesce(&mut self, block: &Block<N::Total>) {
        let excess = &mut self.excess[..];
        let mut hand_on = |[giver, taker]: [u32; 2], [given, taken]: [&mut N; 2]| {
            let moved = excess[giver as usize].clone().min(given.cast()).max(-taken.cast::<N::Total>());
            *given -= moved.cast::<N>();
            *taken += moved.cast::<N>();
            excess[giver as usize] -= &moved;
            excess[taker as usize] += moved;
        };
        for (&Pair { ends: [u, v], .. }, [first, second]) in block.pairs.iter().zip(&mut self.shares).rev() {
            hand_on([v, u], [second, first]);
        }
        for (pair, shares) in block.pairs.iter().zip(&mut self.shares) {
            hand_on(pair.ends, shares.each_mut());
        }
    }

    /// Makes the network of the components that are open.
    fn fill(&mut self, block: &Block<N::Total>, problem: &Problem<'_>) -> Result<()> {
        let is_open = |&[u, _]: &[u32; 2]| self.is_open[block.component(u)];
        let network = &mut self.network;
        network.prepare(block.vertices.len() + block.groups.len(), links(block).filter(is_open));
        network.excess[..self.excess.len()].swap_with_slice(&mut self.excess);
        for (step, ([u, v], [first, second])) in
            links(block).zip(&self.shares).filter(|(ends, _)| is_open(ends)).enumerate()
        {
            problem.control.poll(step)?;
            network.link(u, v, first.clone(), second.clone());
        }
        Ok(())
    }

    /// Gives the block's pairs the split that the cut left, so that the next cut need not find it again.
    pub fn hand_down(&mut self, block: &mut Block<N::Total>) {
        for (pair, [first, second]) in block.pairs.iter_mut().zip(&self.shares) {
            pair.share = pair.weight * fraction(first, &(first.clone() + second));
        }
    }

    /// Gives `keep` each slot of the certificate for the block's sets, after a member of its set, and before its
    /// share after the cut.
    pub fn read_shares(
        &mut self,
        block: &Block<N::Total>,
        problem: &Problem<'_>,
        mut keep: impl FnMut(u32, usize, N),
    ) {
        let family = problem.family;
        let (of_pairs, of_pins) = self.shares.split_at_mut(block.pairs.len());
        let pairs = block.pairs.iter().zip(of_pairs.iter_mut().map(std::mem::take));
        if let Family::Graph(_) = family {
            return pairs.for_each(|(pair, [share, _])| {
                keep(pair.ends[0], family.first_slot(pair.set as usize), share)
            });
        }
        // The members that the set has let go of get nothing.
        let mut fill = |set: u32, member: u32, shares: &mut dyn Iterator<Item = (u32, N)>| {
            let mut shares = shares.peekable();
            let members = family.set(set as usize);
            for (&v, slot) in members[..members.len() - 1].iter().zip(family.first_slot(set as usize)..) {
                let share = shares.next_if(|(member, _)| block.vertices[*member as usize] == v);
                keep(member, slot, share.map_or_else(N::zero, |(_, share)| share));
            }
            // The last member has no slot, but its link must be passed.
            shares.for_each(drop);
        };
        for (pair, shares) in pairs {
            fill(pair.set, pair.ends[0], &mut pair.ends.into_iter().zip(shares));
        }
        let mut shares = of_pins.iter_mut().map(|[share, _]| std::mem::take(share));
        for (group, pins) in block.groups() {
            fill(group.set, pins[0].member, &mut pins.iter().map(|pin| pin.member).zip(&mut shares));
        }
    }
}

/// The ends of each pair, and then each pin's member and its group's node.
fn links<T: Int>(block: &Block<T>) -> impl Iterator<Item = [u32; 2]> {
    let hubs = block.groups().zip(block.vertices.len() as u32..);
    let spokes = hubs.flat_map(|((_, pins), hub)| pins.iter().map(move |pin| [pin.member, hub]));
    block.pairs.iter().map(|pair| pair.ends).chain(spokes)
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
