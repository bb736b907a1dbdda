//! The second narrowing: one flow that lasts while the floor falls and groups are removed.
//!
//! A vertex's excess is its load less its capacity at the floor, and a residual arc is weight that its tail
//! could hand to its head. After the flow, the vertices that reach a deficit hold every set that touches
//! them and are within their capacities. A step moves only the excess that it made.

use super::peel::Core;
use super::units::{Units, capacity};
use crate::control::Control;
use crate::error::Result;
use crate::flow::Network;
use crate::graph::Family;

/// A pair moves this multiple of what would level its ends, which spreads weight faster.
const OVERSHOOT: f32 = 1.5;
/// Neighbours in the list of pairs share an end. Walking several stretches in step keeps them from waiting.
const LANES: usize = 8;
const SWEEPS: usize = 4;

pub struct Sieve {
    units: Units,
    vertices: Vec<u32>,
    sets: Vec<u32>,
    /// Each vertex's node. A set of three or more has a node too, after those of the vertices.
    node_of: Vec<u32>,
    /// Rounded, and zero once the vertex is removed.
    costs: Vec<f64>,
    gone: Vec<bool>,
    level: f32,
    network: Network<i32>,
}

/// A set of two, with the part of its weight that the first end holds.
#[derive(Clone, Copy)]
struct Pair {
    ends: [u32; 2],
    weight: f32,
    share: f32,
}

impl Sieve {
    pub fn new(family: Family<'_>, core: Core, control: &Control) -> Result<Self> {
        let Core { units, vertices, sets, .. } = core;
        let mut node_of = vec![0; family.num_vertices()];
        vertices.iter().zip(0..).for_each(|(&v, node)| node_of[v as usize] = node);
        let costs = vertices.iter().map(|&v| units.cost(family, v)).collect();
        let gone = vec![false; vertices.len()];
        let mut sieve =
            Self { units, vertices, sets, node_of, costs, gone, level: 0.0, network: Network::default() };
        let (pairs, holders) = sieve.first_split(family, control)?;
        sieve.link(family, &pairs, &holders, control)?;
        Ok(sieve)
    }

    /// A rough split in floats, which only steers: the pairs, and the member that holds each larger set.
    fn first_split(&self, family: Family<'_>, control: &Control) -> Result<(Vec<Pair>, Vec<u32>)> {
        let gain: Vec<f32> = self.costs.iter().map(|cost| cost.max(1.0).recip() as f32).collect();
        let mut level = vec![0f32; gain.len()];
        let (mut pairs, mut larger) = (Vec::with_capacity(self.sets.len()), Vec::new());
        for (step, &set) in self.sets.iter().enumerate() {
            control.poll(step)?;
            let weight = self.units.weight(family, set) as f32;
            let mut give = |v: u32, share: f32| {
                let node = self.node_of[v as usize];
                level[node as usize] += share * gain[node as usize];
                node
            };
            match *family.set(set as usize) {
                [v] => drop(give(v, weight)),
                [u, v] => {
                    let share = weight / 2.0;
                    pairs.push(Pair { ends: [give(u, share), give(v, share)], weight, share });
                }
                ref members => larger.push((members, weight, give(members[step % members.len()], weight))),
            }
        }
        for _ in 0..SWEEPS {
            control.check()?;
            let stretch = pairs.len() / LANES;
            for step in 0..stretch {
                (0..LANES).for_each(|lane| level_pair(&mut pairs[lane * stretch + step], &mut level, &gain));
            }
            for (members, weight, holder) in &mut larger {
                level[*holder as usize] -= *weight * gain[*holder as usize];
                let with_it = |node: u32| level[node as usize] + *weight * gain[node as usize];
                let nodes = members.iter().map(|&v| self.node_of[v as usize]);
                *holder = nodes.min_by(|&a, &b| with_it(a).total_cmp(&with_it(b))).unwrap_or(*holder);
                level[*holder as usize] = with_it(*holder);
            }
        }
        Ok((pairs, larger.into_iter().map(|(.., holder)| holder).collect()))
    }

    fn link(&mut self, family: Family<'_>, pairs: &[Pair], holders: &[u32], control: &Control) -> Result<()> {
        let Self { network, node_of, sets, .. } = self;
        let node = |v: u32| node_of[v as usize];
        let hubs = self.vertices.len() as u32..;
        let larger = sets.iter().map(|&set| family.set(set as usize)).filter(|members| members.len() > 2);
        let spokes = larger.take(holders.len()).zip(hubs.clone());
        let spokes = spokes.flat_map(|(members, hub)| members.iter().map(move |&v| [node(v), hub]));
        network
            .prepare(self.vertices.len() + holders.len(), pairs.iter().map(|pair| pair.ends).chain(spokes));
        let (mut pairs, mut holders) = (pairs.iter(), holders.iter().zip(hubs));
        for (step, &set) in sets.iter().enumerate() {
            control.poll(step)?;
            let (members, weight) = (family.set(set as usize), self.units.weight(family, set));
            if let [v] = *members {
                network.excess[node(v) as usize] += weight;
            } else if let Some(&Pair { ends: [u, v], share, .. }) =
                (members.len() == 2).then(|| pairs.next()).flatten()
            {
                let share = (share as i64).clamp(0, weight);
                network.excess[u as usize] += share;
                network.excess[v as usize] += weight - share;
                network.link(u, v, share as i32, (weight - share) as i32);
            } else if let Some((&holder, hub)) = holders.next() {
                // The flow's searches pass over nodes with a deficit, so a hub starts with the least one,
                // and its set weighs that much more.
                network.excess[hub as usize] = -1;
                network.excess[holder as usize] += weight + 1;
                for &v in members {
                    let share = if node(v) == holder { weight + 1 } else { 0 };
                    network.link(node(v), hub, share as i32, (weight + 1 - share) as i32);
                }
            }
        }
        Ok(())
    }

    /// The highest load per cost. Call it before [`Self::hold`].
    pub fn highest_level(&self) -> f32 {
        let levels =
            self.costs.iter().zip(&self.network.excess).map(|(cost, &load)| load as f64 / cost.max(1.0));
        levels.fold(0.0, f64::max) as f32
    }

    /// Moves the floor to `level`, and returns the vertices that cannot shed their loads down to it.
    pub fn hold(&mut self, level: f32, control: &Control) -> Result<Vec<u32>> {
        for (excess, &cost) in self.network.excess.iter_mut().zip(&self.costs) {
            *excess += capacity(cost, self.level) - capacity(cost, level);
        }
        self.level = level;
        self.network.push_relabel(control)?;
        let held = self.vertices.iter().zip(0..).filter(|&(_, node)| !self.network.reaches_deficit(node));
        Ok(held.map(|(&v, _)| v).collect())
    }

    /// Takes out a vertex with all its sets.
    pub fn remove(&mut self, vertex: u32) {
        let node = self.node_of[vertex as usize];
        for arc in self.network.arcs_from(node) {
            let head = self.network.arcs[arc].head;
            if head as usize >= self.vertices.len() && self.cut(arc) {
                self.isolate(head);
            }
        }
        self.isolate(node);
        (self.costs[node as usize], self.gone[node as usize]) = (0.0, true);
    }

    /// A node with a deficit and no arcs costs the flow nothing.
    fn isolate(&mut self, node: u32) {
        for arc in self.network.arcs_from(node) {
            self.cut(arc);
        }
        self.network.excess[node as usize] = -1;
    }

    /// Closes an arc both ways, and relieves its head of what it held. Says whether it was open.
    fn cut(&mut self, arc: usize) -> bool {
        let arcs = &mut self.network.arcs;
        let (head, twin) = (arcs[arc].head, arcs[arc].twin as usize);
        let [there, back] = [arc, twin].map(|arc| std::mem::take(&mut arcs[arc].residual));
        self.network.excess[head as usize] -= i64::from(back);
        there > 0 || back > 0
    }

    /// For a witness: what each member holds of each set that is still there and not wholly held back.
    pub fn shares(&mut self, family: Family<'_>, control: &Control) -> Result<Vec<u32>> {
        let Self { network, node_of, .. } = self;
        let (mut shares, mut hub) = (Vec::new(), self.vertices.len() as u32);
        network.rewind();
        for (step, &set) in self.sets.iter().enumerate() {
            control.poll(step)?;
            let (members, start) = (family.set(set as usize), shares.len());
            let node = |v: u32| node_of[v as usize];
            let mut link = |u, v| network.next_link(u, v).map(|arc| network.arcs[arc].residual as u32);
            match *members {
                [_] => shares.push(self.units.weight(family, set) as u32),
                [u, v] => shares.extend(link(node(u), node(v))),
                _ => {
                    shares.extend(members.iter().map(|&v| link(node(v), hub)[0]));
                    hub += 1;
                }
            }
            let is_gone = members.iter().any(|&v| self.gone[node(v) as usize]);
            if is_gone || members.iter().all(|&v| !network.reaches_deficit(node(v))) {
                shares.truncate(start);
            }
        }
        Ok(shares)
    }
}

#[inline(always)]
fn level_pair(pair: &mut Pair, level: &mut [f32], gain: &[f32]) {
    let [u, v] = pair.ends.map(|end| end as usize);
    let wanted = pair.share + (level[v] - level[u]) * (OVERSHOOT / (gain[u] + gain[v]));
    // Unlike `clamp`, these are one instruction each.
    let share = if wanted > 0.0 { wanted } else { 0.0 };
    let share = if share < pair.weight { share } else { pair.weight };
    let moved = share - std::mem::replace(&mut pair.share, share);
    level[u] += moved * gain[u];
    level[v] -= moved * gain[v];
}
