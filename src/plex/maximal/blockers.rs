//! The vertices outside a subproblem that might join one of its k-plexes, and so show that it is not maximal.
//!
//! With such a vertex the set is above the target, so the counts of `subproblem` hold with one to spare.

use super::super::decide::Question;
use super::super::pace::{Halt, Meter};
use crate::graph::bits::{self, BitMatrix};

pub struct Blockers {
    /// For each blocker, its neighbours by their places in the subproblem.
    pub matrix: BitMatrix,
    /// The place of each vertex in the subproblem, from 1. Zero between uses.
    places: Vec<u16>,
    /// Neighbours in common with the root. Zero between uses.
    common: Vec<u16>,
    near: Vec<u32>,
}

/// Where blockers can be.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Before the root: the subproblem has every later vertex that can matter.
    Earlier,
    Anywhere,
    /// Next to the root, which can miss no more.
    Adjacent,
}

impl Blockers {
    pub fn new(num_vertices: u32) -> Self {
        let zeros = || vec![0; num_vertices as usize];
        Self { matrix: BitMatrix::default(), places: zeros(), common: zeros(), near: Vec::new() }
    }

    /// Finds the blockers of the subproblem on `vertices`, of which the first is the root.
    pub fn gather(
        &mut self,
        question: &Question<'_>,
        vertices: &[u32],
        reach: Reach,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let (core, root) = (question.core, vertices[0]);
        vertices.iter().zip(1..).for_each(|(&v, place)| self.places[v as usize] = place);
        let mut work = self.find_near(question, root, reach);
        self.near.retain(|&v| self.places[v as usize] == 0);
        self.matrix.reset(self.near.len(), vertices.len());
        let mut kept = 0;
        for &v in &self.near {
            let (row, around) = (self.matrix.row_mut(kept), core.neighbours_from(v, root));
            work += 8 + around.len();
            for &u in around {
                let place = usize::from(self.places[u as usize]);
                row[place.saturating_sub(1) / 64] |= u64::from(place > 0) << (place.wrapping_sub(1) % 64);
            }
            if bits::count(row) > question.least_degree() { kept += 1 } else { row.fill(0) }
        }
        self.matrix.truncate(kept);
        vertices.iter().for_each(|&v| self.places[v as usize] = 0);
        meter.spend(work).map(drop)
    }

    /// Lists the vertices that have enough neighbours in common with the root. Returns the work done.
    fn find_near(&mut self, question: &Question<'_>, root: u32, reach: Reach) -> usize {
        let Question { core, k, target, .. } = *question;
        let within = |v: u32| {
            let around = core.neighbours(v);
            if reach == Reach::Earlier { &around[..around.partition_point(|&u| u < root)] } else { around }
        };
        self.near.clear();
        self.near.extend(within(root));
        let mut work = self.near.len();
        if reach == Reach::Adjacent {
            return work;
        }
        // A neighbour of the root needs two fewer than an outsider, so it starts from two.
        self.near.iter().for_each(|&v| self.common[v as usize] = 2);
        for &neighbour in core.later(root).iter().filter(|&&v| self.places[v as usize] != 0) {
            let (around, mut end) = (within(neighbour), self.near.len());
            work += 8 + around.len();
            self.near.resize(end + around.len(), 0);
            let (near, common) = (&mut self.near[..], &mut self.common[..]);
            for &v in around {
                near[end] = v;
                end += usize::from(common[v as usize] == 0);
                common[v as usize] += 1;
            }
            self.near.truncate(end);
        }
        self.near
            .retain(|&v| usize::from(std::mem::take(&mut self.common[v as usize])) + 2 * k >= target + 3);
        work
    }
}
