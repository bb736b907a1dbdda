//! Each node's distance to the nearest deficit, by a breadth-first search that goes either way.
//!
//! A narrow level looks for the nodes that lead to it. Once a level is wide, the nodes not yet reached look for
//! it instead, as in Beamer, Asanović and Patterson: that reads the arcs in order, and stops at the first hit.

use num_traits::Signed;

use super::network::{Arc, Network, STRANDED};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

/// The label of a node that the search under way has not reached.
const UNSEEN: u32 = u32::MAX - 1;
/// A level is wide if it holds one in so many of all the nodes, and of those not yet reached.
const WIDE: [usize; 2] = [64, 2];
/// With this many open nodes for each deficit, the search starts from the deficits.
const OPEN_A_DEFICIT: usize = 12;
const BATCH: usize = 64;

impl<N: Int> Network<N> {
    /// Gives every open node its true distance to a deficit, or strands it. Leaves `open` nearest first.
    pub(super) fn measure_distances(&mut self, control: &Control) -> Result<()> {
        self.measure_distances_among(None, control)
    }

    /// Given the nodes `among` which the deficits lie, it goes no further than the furthest excess, if there is
    /// one. The nodes beyond get the next label, which is at most their distance.
    pub(super) fn measure_distances_among(&mut self, among: Option<&[u32]>, control: &Control) -> Result<()> {
        let (open, mut reached) = (std::mem::take(&mut self.open), std::mem::take(&mut self.spare));
        reached.clear();
        for &v in &open {
            (self.label[v as usize], self.current[v as usize]) = (UNSEEN, self.arcs_from(v).start as u32);
        }
        let all = 0..self.num_nodes() as u32;
        let count_excesses = |excess: &[N::Total], nodes: &[u32]| {
            nodes.iter().filter(|&&v| excess[v as usize].is_positive()).count()
        };
        let mut sought = among.map(|_| count_excesses(&self.excess, &open)).filter(|&count| count > 0);
        let deficits = among
            .map(|nodes| Vec::from_iter(nodes.iter().filter(|&&v| self.excess[v as usize].is_negative())));
        if let Some(deficits) = deficits.filter(|deficits| OPEN_A_DEFICIT * deficits.len() < open.len()) {
            deficits.into_iter().for_each(|&v| self.push(v, 1, &mut reached));
        } else if 4 * open.len() < all.len() {
            self.pull(open.iter().copied(), 1, &mut reached, control)?;
        } else {
            self.pull(all.clone(), 1, &mut reached, control)?;
        }
        let (mut level, mut label) = (0..reached.len(), 2);
        while !level.is_empty() && reached.len() < open.len() {
            sought = sought.map(|count| count - count_excesses(&self.excess, &reached[level.clone()]));
            if sought == Some(0) {
                for &v in &open {
                    if self.label[v as usize] == UNSEEN {
                        self.label[v as usize] = label;
                        reached.push(v);
                    }
                }
            } else if WIDE[0] * level.len() > all.len() && WIDE[1] * level.len() > open.len() - reached.len()
            {
                self.pull(all.clone(), label, &mut reached, control)?;
            } else {
                for place in level.clone() {
                    control.check()?;
                    self.look_ahead(&reached, place);
                    self.push(reached[place], label, &mut reached);
                }
            }
            (level, label) = (level.end..reached.len(), label + 1);
        }
        for &v in &open {
            if self.label[v as usize] == UNSEEN {
                self.label[v as usize] = STRANDED;
            }
        }
        (self.open, self.spare) = (reached, open);
        Ok(())
    }

    /// Gives `label` to those of `nodes` that are unseen and have a residual arc to the label below.
    fn pull(
        &mut self,
        mut nodes: impl Iterator<Item = u32>,
        label: u32,
        reached: &mut Vec<u32>,
        control: &Control,
    ) -> Result<()> {
        let mut batch = [0; BATCH];
        loop {
            control.check()?;
            // Picking out the unseen first spares a branch that cannot be predicted.
            let mut count = 0;
            while count < BATCH
                && let Some(v) = nodes.next()
            {
                batch[count] = v;
                count += usize::from(self.label[v as usize] == UNSEEN);
            }
            if count == 0 {
                return Ok(());
            }
            let mut hits = 0;
            for at in 0..count {
                let v = batch[at];
                let range = self.arcs_from(v);
                let arcs = &self.arcs[range.clone()];
                let leads =
                    |arc: &Arc<N>| arc.residual.is_positive() & (self.label[arc.head as usize] == label - 1);
                let found = arcs.iter().position(leads).unwrap_or(arcs.len());
                self.arcs_scanned += found as u64;
                let is_hit = found < arcs.len();
                self.current[v as usize] = (range.start + if is_hit { found } else { 0 }) as u32;
                batch[hits] = v;
                hits += usize::from(is_hit);
            }
            batch[..hits].iter().for_each(|&v| self.label[v as usize] = label);
            reached.extend_from_slice(&batch[..hits]);
        }
    }

    /// Gives `label` to the unseen nodes that have a residual arc to `v`.
    #[inline]
    fn push(&mut self, v: u32, label: u32, reached: &mut Vec<u32>) {
        let arcs = &self.arcs[self.arcs_from(v)];
        self.arcs_scanned += arcs.len() as u64;
        for arc in arcs {
            let u = arc.head;
            if self.label[u as usize] == UNSEEN && self.arcs[arc.twin as usize].residual.is_positive() {
                self.label[u as usize] = label;
                reached.push(u);
            }
        }
    }
}
