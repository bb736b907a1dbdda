//! Cancelling excesses against deficits by sending both towards one node.
//!
//! Rounding a flow that is nearly right leaves a speck of one or the other at every node. Push-relabel needs
//! a search of the whole network for each few that it pairs off. Here they add up on the way, in one pass.

use num_traits::{Signed, Zero};

use super::network::Network;
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

const UNSEEN: u32 = u32::MAX - 1;
/// Marks a node that has been met through a narrow link alone.
const GLIMPSED: u32 = u32::MAX - 2;
/// A link is narrow if one residual is more than this many times the other.
const LOPSIDED: f64 = 8.0;

impl<N: Int> Network<N> {
    /// Says whether no excess or deficit is left among `nodes`, which no residual arc may enter or leave.
    pub fn gather(&mut self, nodes: &[u32], control: &Control) -> Result<bool> {
        let mut is_cleared = true;
        for v in self.widest_first(nodes, control)?.into_iter().rev() {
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
                        false => left.clone().max(-self.arcs[self.arcs[arc].twin as usize].residual.cast::<N::Total>()),
                    };
                    self.send(arc, &moved.cast());
                    self.excess[head] += &moved;
                    left -= moved;
                }
            }
            is_cleared &= left.is_zero();
            self.excess[v as usize] = left;
        }
        Ok(is_cleared)
    }

    /// The nodes breadth first along links with room both ways, each labelled with its place. A narrow link is
    /// taken only when no other is left.
    fn widest_first(&mut self, nodes: &[u32], control: &Control) -> Result<Vec<u32>> {
        self.label.clear();
        self.label.resize(self.excess.len(), 0);
        nodes.iter().for_each(|&v| self.label[v as usize] = UNSEEN);
        let (mut order, mut glimpsed) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut roots = nodes.iter().copied();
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
