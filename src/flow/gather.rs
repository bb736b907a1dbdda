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
/// Another pass follows if at most one node in so many is stuck, with this share of what the last pass left.
const FEW_STUCK: usize = 100;
const GAIN: f64 = 0.8;

impl<N: Int> Network<N> {
    /// [`Self::push_relabel`] for a flow that is nearly right, among `nodes`, which no residual arc may enter or
    /// leave. It reads no other node's arcs.
    pub fn settle(&mut self, nodes: &[u32], control: &Control) -> Result<()> {
        if self.gather(nodes, control)? {
            nodes.iter().for_each(|&v| self.label[v as usize] = STRANDED);
            return Ok(());
        }
        self.label.fill(0);
        self.open.clear();
        self.open.extend(nodes.iter().filter(|&&v| !self.excess[v as usize].is_negative()));
        self.push_relabel_open(&N::Total::zero(), Some(nodes), control)
    }

    /// Says whether no excess or deficit is left.
    fn gather(&mut self, nodes: &[u32], control: &Control) -> Result<bool> {
        let (mut root, mut last) = (nodes.first().copied(), f64::INFINITY);
        // Links that fill up are narrow in the next pass, which goes round them.
        while let Some(start) = root {
            self.gather_towards(start, nodes, control)?;
            let stuck: Vec<u32> =
                nodes.iter().copied().filter(|&v| !self.excess[v as usize].is_zero()).collect();
            let left: f64 = stuck.iter().map(|&v| self.excess[v as usize].approximate().abs()).sum();
            if stuck.len() * FEW_STUCK > nodes.len() || left >= GAIN * std::mem::replace(&mut last, left) {
                return Ok(stuck.is_empty());
            }
            root = stuck.into_iter().min_by_key(|&v| &self.excess[v as usize]);
        }
        Ok(true)
    }

    /// From the furthest node inwards, each hands what it has to those before it, as far as there is room.
    fn gather_towards(&mut self, root: u32, nodes: &[u32], control: &Control) -> Result<()> {
        for v in self.widest_first(root, nodes, control)?.into_iter().rev() {
            control.check()?;
            let mut left = std::mem::take(&mut self.excess[v as usize]);
            for arc in self.arcs_from(v) {
                if left.is_zero() {
                    break;
                }
                let head = self.arcs[arc].head as usize;
                if self.label[head] < self.label[v as usize] {
                    let moved = match left.is_positive() {
                        true => left.clone().min(self.arcs[arc].residual.cast()),
                        false => left
                            .clone()
                            .max(-self.arcs[self.arcs[arc].twin as usize].residual.cast::<N::Total>()),
                    };
                    self.send(arc, &moved.cast());
                    self.excess[head] += &moved;
                    left -= moved;
                }
            }
            self.excess[v as usize] = left;
        }
        Ok(())
    }

    /// The nodes breadth first along links with room both ways, each labelled with its place. A narrow link is
    /// taken only when no other is left.
    fn widest_first(&mut self, root: u32, nodes: &[u32], control: &Control) -> Result<Vec<u32>> {
        self.label.clear();
        self.label.resize(self.excess.len(), 0);
        nodes.iter().for_each(|&v| self.label[v as usize] = UNSEEN);
        let (mut order, mut glimpsed) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut roots = std::iter::once(root).chain(nodes.iter().copied());
        for next in 0..nodes.len() {
            control.poll(next)?;
            if next == order.len() {
                let mut starts = std::iter::from_fn(|| glimpsed.pop().or_else(|| roots.next()));
                let Some(v) = starts.find(|&v| self.label[v as usize] >= GLIMPSED) else { break };
                self.label[v as usize] = next as u32;
                order.push(v);
            }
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
        Ok(order)
    }
}
