//! Cancelling excesses against deficits by sending both towards one node.
//!
//! Rounding a flow that is nearly right leaves a speck of one or the other at every node. Push-relabel needs
//! a search of the whole network for each few that it pairs off. Here they add up on the way, in one pass.

use num_traits::{Signed, Zero};

use super::network::{Network, STRANDED};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

const UNSEEN: u32 = u32::MAX - 1;
/// Marks a node that has been met through a narrow link alone.
const GLIMPSED: u32 = u32::MAX - 2;
/// A link is narrow if one residual is more than this many times the other.
const LOPSIDED: f64 = 8.0;
/// A network is taken to be as wide as the root of its nodes, and to carry this share of a link at each.
const CARRIED: f64 = 0.3;

impl<N: Int> Network<N> {
    /// [`Self::push_relabel`] for a flow that is nearly right, among `nodes`, which no residual arc may enter or
    /// leave. There is at least one, and no other's arcs are read.
    pub fn settle(&mut self, nodes: &[u32], control: &Control) -> Result<()> {
        if self.has_room_to_gather(nodes) && self.gather(nodes, control)? {
            nodes.iter().for_each(|&v| self.label[v as usize] = STRANDED);
            return Ok(());
        }
        self.label.clear();
        self.label.resize(self.excess.len(), 0);
        self.open.clear();
        self.open.extend(nodes.iter().filter(|&&v| !self.excess[v as usize].is_negative()));
        self.push_relabel_open(&N::Total::zero(), Some(nodes), u64::MAX, control).map(drop)
    }

    /// Gathering more than the network can carry only spoils the flow that there is.
    fn has_room_to_gather(&self, nodes: &[u32]) -> bool {
        const SAMPLES: usize = 64;
        let firsts =
            nodes.iter().step_by(nodes.len().div_ceil(SAMPLES)).filter_map(|&v| self.arcs_from(v).next());
        let link =
            |arc: usize| [arc, self.arcs[arc].twin as usize].map(|arc| self.arcs[arc].residual.approximate());
        let room = firsts.flat_map(link).sum::<f64>() / nodes.len().min(SAMPLES) as f64;
        let misplaced: f64 = nodes.iter().map(|&v| self.excess[v as usize].approximate().abs()).sum();
        // Rounding alone leaves about a unit at each node.
        misplaced <= CARRIED * room * (nodes.len() as f64).sqrt() + nodes.len() as f64
    }

    /// From the furthest node inwards, each hands what it has to those before it, as far as there is room. Says
    /// whether no excess or deficit is left.
    fn gather(&mut self, nodes: &[u32], control: &Control) -> Result<bool> {
        // The first node may well be in a corner.
        let root = nodes[nodes.len() * 5 / 13];
        let (mut order, trunk) = self.widest_first(root, nodes, control)?;
        order.reverse();
        for (place, &v) in order.iter().enumerate() {
            self.look_ahead(&order, place);
            control.check()?;
            // What hangs on the trunk by narrow links needs them all, so each node there uses its own first.
            if self.label[v as usize] > trunk {
                self.hand_on(v, trunk);
            }
            self.hand_on(v, self.label[v as usize]);
        }
        Ok(nodes.iter().all(|&v| self.excess[v as usize].is_zero()))
    }

    /// Hands the excess or deficit of `v` to neighbours whose labels are `below` a bound.
    #[inline]
    fn hand_on(&mut self, v: u32, below: u32) {
        let mut left = std::mem::take(&mut self.excess[v as usize]);
        for arc in self.arcs_from(v) {
            if left.is_zero() {
                break;
            }
            let (head, twin) = (self.arcs[arc].head as usize, self.arcs[arc].twin as usize);
            if self.label[head] < below {
                let moved = match left.is_positive() {
                    true => left.clone().min(self.arcs[arc].residual.cast()),
                    false => left.clone().max(-self.arcs[twin].residual.cast::<N::Total>()),
                };
                self.send(arc, &moved.cast());
                self.excess[head] += &moved;
                left -= moved;
            }
        }
        self.excess[v as usize] = left;
    }

    /// The nodes breadth first along links with room both ways, each labelled with its place. A narrow link is
    /// taken only when no other is left. Also the number in the *trunk*, which is reached without one.
    fn widest_first(&mut self, root: u32, nodes: &[u32], control: &Control) -> Result<(Vec<u32>, u32)> {
        self.label.clear();
        self.label.resize(self.excess.len(), 0);
        nodes.iter().for_each(|&v| self.label[v as usize] = UNSEEN);
        let (mut order, mut glimpsed) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut roots = std::iter::once(root).chain(nodes.iter().copied());
        let mut trunk = nodes.len() as u32;
        for next in 0..nodes.len() {
            control.poll(next)?;
            if next == order.len() {
                trunk = if next == 0 { trunk } else { trunk.min(next as u32) };
                let mut starts = std::iter::from_fn(|| glimpsed.pop().or_else(|| roots.next()));
                let Some(v) = starts.find(|&v| self.label[v as usize] >= GLIMPSED) else { break };
                self.label[v as usize] = next as u32;
                order.push(v);
            }
            self.look_ahead(&order, next);
            for arc in &self.arcs[self.arcs_from(order[next])] {
                let label = &mut self.label[arc.head as usize];
                if *label < GLIMPSED || arc.residual.is_zero() {
                    continue;
                }
                let (there, back) = (&arc.residual, &self.arcs[arc.twin as usize].residual);
                let (less, more) = if there < back { (there, back) } else { (back, there) };
                if less.approximate() * LOPSIDED >= more.approximate() {
                    *label = order.len() as u32;
                    order.push(arc.head);
                } else if less.is_positive() && std::mem::replace(label, GLIMPSED) == UNSEEN {
                    glimpsed.push(arc.head);
                }
            }
        }
        Ok((order, trunk))
    }
}
