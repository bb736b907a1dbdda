//! The sets from which a walk sets out, and the rounded weights that steer it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::Question;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{Graph, components, counts_to_starts};
use crate::groups::rounding::round_up;

const WEIGHT_BITS: i64 = 31;

pub struct Starts {
    /// Each vertex's neighbours with the weights of the edges to them, and the weight of its loop.
    first_tie: Vec<u32>,
    ties: Vec<(u32, u32)>,
    pub loops: Vec<u32>,
    /// The vertices that can be in an answer, most promising first.
    pub order: Vec<u32>,
}

impl Starts {
    pub fn new(graph: &Graph, question: Question, control: &Control) -> Result<Self> {
        let (adjacency, weights) = (graph.adjacency(), &graph.weights().integers);
        let mut first_tie: Vec<u32> =
            adjacency.vertices().map(|v| adjacency.degree(v) as u32).chain([0]).collect();
        counts_to_starts(&mut first_tie);
        let (mut next, mut ties) = (first_tie.clone(), vec![(0, 0); 2 * adjacency.num_edges()]);
        let (mut loops, mut degree) = (vec![0; graph.num_vertices()], vec![0u64; graph.num_vertices()]);
        let shift = (WEIGHT_BITS - weights.largest().bits() as i64).min(0);
        for (index, &[u, v]) in graph.edges().iter().enumerate() {
            control.poll(index)?;
            let weight = round_up(weights, index, shift) as u32;
            for (from, to) in [(u as usize, v), (v as usize, u)] {
                degree[from] += u64::from(weight);
                if u == v {
                    loops[from] = weight;
                } else {
                    ties[next[from] as usize] = (to, weight);
                    next[from] += 1;
                }
            }
        }
        let mut order: Vec<u32> = adjacency.vertices().collect();
        if question.connected {
            keep_large_components(graph, question.size, &mut order)?;
        }
        order.sort_by_key(|&v| Reverse(degree[v as usize]));
        Ok(Self { first_tie, ties, loops, order })
    }

    #[inline]
    pub fn ties(&self, v: u32) -> &[(u32, u32)] {
        &self.ties[self.first_tie[v as usize] as usize..self.first_tie[v as usize + 1] as usize]
    }

    /// One of the first `count` vertices. Each doubling of the rank is as likely as any other.
    pub fn seed(&self, count: usize, random: &mut Rng) -> u32 {
        self.order[(((count + 1) as f64).powf(random.f64()) as usize).clamp(1, count) - 1]
    }

    /// About `count` connected vertices: from `seed`, the shortest path to the nearest of `targets`, again and
    /// again. Also returns the number of edges scanned.
    pub fn join(&self, seed: u32, targets: &[u32], count: usize, control: &Control) -> (Vec<u32>, usize) {
        let mut rank = vec![u32::MAX; self.loops.len()];
        targets.iter().zip(0..).for_each(|(&v, place)| rank[v as usize] = place);
        let (mut distance, mut parent) = (vec![u32::MAX; rank.len()], vec![0; rank.len()]);
        let (mut joined, mut waiting, mut work) =
            (vec![seed], BinaryHeap::from([Reverse((0, 0, seed))]), rank.len());
        distance[seed as usize] = 0;
        while let Some(Reverse((steps, _, mut v))) =
            waiting.pop().filter(|_| joined.len() < count && !control.expired())
        {
            if steps > distance[v as usize] || control.check().is_err() {
                continue;
            }
            if steps > 0 && rank[v as usize] != u32::MAX {
                while distance[v as usize] > 0 {
                    distance[v as usize] = 0;
                    joined.push(v);
                    waiting.push(Reverse((0, 0, v)));
                    v = parent[v as usize];
                }
                continue;
            }
            for &(u, _) in self.ties(v) {
                work += 1;
                if steps + 1 < distance[u as usize] {
                    (distance[u as usize], parent[u as usize]) = (steps + 1, v);
                    waiting.push(Reverse((steps + 1, rank[u as usize], u)));
                    work += 4;
                }
            }
        }
        (joined, work)
    }
}

fn keep_large_components(graph: &Graph, size: usize, vertices: &mut Vec<u32>) -> Result<()> {
    let found = components(graph.num_vertices(), graph.edges().iter().copied());
    let mut sizes = vec![0; found.count];
    found.of_vertex.iter().for_each(|&component| sizes[component as usize] += 1);
    vertices.retain(|&v| sizes[found.of_vertex[v as usize] as usize] >= size);
    match sizes.into_iter().max() {
        Some(largest) if largest < size => Err(Error::Input(format!(
            "no connected set has {size} vertices: pass size={largest} or less, or leave out connected=True"
        ))),
        _ => Ok(()),
    }
}
