//! Core numbers and a degeneracy order in linear time, by Batagelj and Zaversnik's buckets.

use super::{Adjacency, counts_to_starts};
use crate::control::Control;
use crate::error::Result;

#[derive(Clone, Debug)]
pub struct Cores {
    /// Core numbers never fall along this order, and a vertex has at most its core number of later neighbours.
    pub order: Vec<u32>,
    /// The place of each vertex in `order`.
    pub position: Vec<u32>,
    /// The largest k such that the vertex is in a subgraph whose least degree is k.
    pub number: Vec<u32>,
}

pub fn cores(graph: &Adjacency, control: &Control) -> Result<Cores> {
    let mut degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    // The vertices left with degree d stand in `order` from `bucket[d]` on.
    let mut bucket = vec![0; degree.iter().max().map_or(0, |&most| most as usize) + 2];
    degree.iter().for_each(|&d| bucket[d as usize] += 1);
    counts_to_starts(&mut bucket);
    let mut order = vec![0; degree.len()];
    let mut position = vec![0; degree.len()];
    let mut next = bucket.clone();
    for (v, &d) in degree.iter().enumerate() {
        position[v] = next[d as usize];
        order[position[v] as usize] = v as u32;
        next[d as usize] += 1;
    }
    for place in 0..order.len() {
        control.check()?;
        let v = order[place];
        let core = degree[v as usize];
        for &u in graph.neighbours(v) {
            let d = degree[u as usize];
            if d > core {
                // Swap u to the front of its bucket, which then begins one place later.
                let (from, to) = (position[u as usize], bucket[d as usize]);
                let first = order[to as usize];
                (order[from as usize], position[first as usize]) = (first, from);
                (order[to as usize], position[u as usize]) = (u, to);
                bucket[d as usize] += 1;
                degree[u as usize] -= 1;
            }
        }
    }
    Ok(Cores { order, position, number: degree })
}
