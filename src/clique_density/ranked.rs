//! The graph's innermost vertices, renumbered from the last in degeneracy order, and taken in as needed.

use std::ops::Range;

use rayon::prelude::*;

use super::Plan;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, cores, counts_to_starts};

const ROWS_A_TASK: usize = 256;

pub struct Ranked {
    /// The graph's own vertex at each rank, for all its vertices.
    pub vertices: Vec<u32>,
    /// The core number at each rank. It never rises, and bounds the number of lower neighbours.
    pub cores: Vec<u32>,
    pub degeneracy: usize,
    rank_of: Vec<u32>,
    /// The lower neighbours of `v`, in ascending order, are `lower[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    lower: Vec<u32>,
}

impl Ranked {
    pub fn new(graph: &Adjacency, control: &Control) -> Result<Self> {
        let found = cores(graph, control)?;
        let vertices: Vec<u32> = found.order.into_iter().rev().collect();
        let cores: Vec<u32> = vertices.iter().map(|&v| found.number[v as usize]).collect();
        let mut rank_of = vec![0; vertices.len()];
        vertices.iter().zip(0..).for_each(|(&v, rank)| rank_of[v as usize] = rank);
        let degeneracy = cores.first().map_or(0, |&core| core as usize);
        Ok(Self { vertices, cores, degeneracy, rank_of, starts: vec![0], lower: Vec::new() })
    }

    /// The number of vertices that have been taken in.
    pub fn taken(&self) -> usize {
        self.starts.len() - 1
    }

    /// Takes in the ranks below `end`, and returns the new ones.
    pub fn take_in(&mut self, graph: &Adjacency, end: usize) -> Range<u32> {
        let ranks = self.taken() as u32..end as u32;
        let rows = |first: u32| {
            let (mut ends, mut lower) = (Vec::new(), Vec::new());
            for rank in first..ranks.end.min(first + ROWS_A_TASK as u32) {
                let start = lower.len();
                let neighbours = graph.neighbours(self.vertices[rank as usize]).iter();
                lower.extend(neighbours.map(|&v| self.rank_of[v as usize]).filter(|&other| other < rank));
                lower[start..].sort_unstable();
                ends.push(lower.len() as u32);
            }
            (ends, lower)
        };
        let parts: Vec<_> = ranks.clone().into_par_iter().step_by(ROWS_A_TASK).map(rows).collect();
        for (ends, lower) in parts {
            let start = self.lower.len() as u32;
            self.starts.extend(ends.into_iter().map(|end| start + end));
            self.lower.extend(lower);
        }
        ranks
    }

    /// Lets go of the ranks from `end` on.
    pub fn truncate(&mut self, end: usize) {
        self.starts.truncate(end + 1);
        self.lower.truncate(self.starts[end] as usize);
    }

    /// Turns ranks into the graph's own vertices. Those never taken in are dropped first.
    pub fn plan(&self, dropped: &[u32], mut orders: Vec<(u32, Vec<u32>)>) -> Plan {
        orders.iter_mut().flat_map(|(_, order)| order).for_each(|v| *v = self.vertices[*v as usize]);
        let outside = self.vertices[self.taken()..].iter().rev().copied();
        Plan { dropped: outside.chain(dropped.iter().map(|&v| self.vertices[v as usize])).collect(), orders }
    }

    /// The plan for a graph with no clique.
    pub fn plan_for_none(&self) -> Plan {
        Plan { dropped: self.vertices.iter().rev().copied().collect(), orders: Vec::new() }
    }

    #[inline]
    pub fn lower(&self, v: u32) -> &[u32] {
        &self.lower[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    /// All the neighbours of each vertex, among those taken in.
    pub fn adjacency(&self, control: &Control) -> Result<Adjacency> {
        let mut starts: Vec<u32> = self.starts.windows(2).map(|row| row[1] - row[0]).chain([0]).collect();
        self.lower.iter().for_each(|&u| starts[u as usize] += 1);
        counts_to_starts(&mut starts);
        let (mut next, mut targets) = (starts.clone(), vec![0; 2 * self.lower.len()]);
        for v in 0..self.taken() as u32 {
            control.check()?;
            for (from, to) in self.lower(v).iter().flat_map(|&u| [(v, u), (u, v)]) {
                targets[next[from as usize] as usize] = to;
                next[from as usize] += 1;
            }
        }
        Ok(Adjacency::from_rows(starts, targets))
    }
}
