//! One subproblem a vertex, in degeneracy order.
//!
//! Every clique has a first vertex, its root, and lies among the root's later neighbours. In degeneracy
//! order those are fewer than `sqrt(2m)`, so sets of them are short rows of bits.

use std::ops::Range;

use rayon::prelude::*;

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, cores};

/// Roots join a task until their squared numbers of later neighbours add up to this.
const TASK_COST: u64 = 1 << 14;
/// Vertices whose neighbours one thread sorts between two visits to the scheduler.
const CHUNK: usize = 1 << 10;

/// A graph in which each vertex has its later neighbours before its earlier ones.
pub struct Oriented {
    /// Where each vertex's later neighbours start and where its earlier ones do, then the end of all.
    starts: Vec<[u32; 2]>,
    neighbours: Vec<u32>,
    /// Runs of roots, small enough to share out among threads.
    pub tasks: Vec<Range<u32>>,
}

impl Oriented {
    pub fn new(graph: &Adjacency, control: &Control) -> Result<Self> {
        let position = cores(graph, control)?.positions();
        let mut starts = vec![[0; 2]; graph.num_vertices() + 1];
        for vertex in graph.vertices() {
            starts[vertex as usize + 1] = [starts[vertex as usize][0] + graph.degree(vertex) as u32; 2];
        }
        let mut neighbours = vec![0; 2 * graph.num_edges()];
        let mut rest = &mut neighbours[..];
        let mut chunks = Vec::new();
        for (starts, first) in starts[..graph.num_vertices()].chunks_mut(CHUNK).zip((0..).step_by(CHUNK)) {
            let length: usize = (first..first + starts.len() as u32).map(|vertex| graph.degree(vertex)).sum();
            let (own, after) = rest.split_at_mut(length);
            chunks.push((first, starts, own));
            rest = after;
        }
        chunks.into_par_iter().try_for_each(|(first, starts, mut rest)| {
            for (start, vertex) in starts.iter_mut().zip(first..) {
                let (row, after) = rest.split_at_mut(graph.degree(vertex));
                start[1] =
                    start[0] + partition(graph.neighbours(vertex), position[vertex as usize], &position, row);
                rest = after;
            }
            control.check()
        })?;
        let tasks = tasks(&starts[..graph.num_vertices()]);
        Ok(Self { starts, neighbours, tasks })
    }

    pub fn num_vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn later(&self, vertex: u32) -> &[u32] {
        let [start, end] = self.starts[vertex as usize];
        &self.neighbours[start as usize..end as usize]
    }

    #[inline(always)]
    pub fn earlier(&self, vertex: u32) -> &[u32] {
        &self.neighbours
            [self.starts[vertex as usize][1] as usize..self.starts[vertex as usize + 1][0] as usize]
    }

    /// Brings the rows of these vertices into the cache. In a loop this tight, the misses overlap.
    #[inline(always)]
    pub fn touch(&self, vertices: &[u32]) {
        let mut sum = 0;
        for &vertex in vertices {
            sum ^= self.neighbours[self.starts[vertex as usize][0] as usize];
        }
        std::hint::black_box(sum);
    }
}

/// Writes the `neighbours` after position `own` to the front of `row` and the others behind, and counts the first.
fn partition(neighbours: &[u32], own: u32, position: &[u32], row: &mut [u32]) -> u32 {
    let (mut front, mut back) = (0, row.len());
    for &other in neighbours {
        // Written to both ends and kept at one, to spare a branch that has no pattern.
        (row[front], row[back - 1]) = (other, other);
        let is_later = usize::from(position[other as usize] > own);
        (front, back) = (front + is_later, back + is_later - 1);
    }
    front as u32
}

fn tasks(starts: &[[u32; 2]]) -> Vec<Range<u32>> {
    let (mut tasks, mut first, mut cost) = (Vec::new(), 0, 0);
    for (&[start, end], next) in starts.iter().zip(1..) {
        cost += u64::from(end - start + 1).pow(2);
        if cost >= TASK_COST || next as usize == starts.len() {
            tasks.push(first..next);
            (first, cost) = (next, 0);
        }
    }
    tasks
}
