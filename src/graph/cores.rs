//! Core numbers and a degeneracy order in linear time, by peeling one core at a time.

use super::Adjacency;
use crate::control::Control;
use crate::error::Result;

#[derive(Clone, Debug)]
pub struct Cores {
    /// Core numbers never fall along this order, and a vertex has at most its core number of later neighbours.
    pub order: Vec<u32>,
    /// The largest k such that the vertex is in a subgraph whose least degree is k.
    pub number: Vec<u32>,
    /// For each k, the number of edges in the k-core.
    pub edges_within: Vec<usize>,
}

impl Cores {
    /// The place of each vertex in `order`.
    pub fn positions(&self) -> Vec<u32> {
        let mut position = vec![0; self.order.len()];
        self.order.iter().zip(0..).for_each(|(&v, place)| position[v as usize] = place);
        position
    }
}

/// A vertex is looked at once for each core that holds it, which is at most its degree and one.
pub fn cores(graph: &Adjacency, control: &Control) -> Result<Cores> {
    let mut degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    let mut left: Vec<u32> = graph.vertices().collect();
    let (mut number, mut edges_within) = (vec![0; left.len()], Vec::new());
    // Every vertex met is written to the end of the order, and counted only if it belongs: this spares a
    // branch that cannot be predicted, and needs one spare place.
    let mut order = vec![0; left.len() + 1];
    let (mut peeled, mut queued, mut edges) = (0, 0, graph.num_edges());
    while peeled < number.len() {
        let core = edges_within.len() as u32;
        edges_within.push(edges);
        let mut count = 0;
        for place in 0..left.len() {
            let v = left[place];
            (order[queued], left[count]) = (v, v);
            queued += usize::from(degree[v as usize] == core);
            count += usize::from(degree[v as usize] > core);
        }
        left.truncate(count);
        while peeled < queued {
            control.check()?;
            let v = order[peeled];
            peeled += 1;
            number[v as usize] = core;
            edges -= degree[v as usize] as usize;
            for &u in graph.neighbours(v) {
                degree[u as usize] -= 1;
                order[queued] = u;
                queued += usize::from(degree[u as usize] == core);
            }
        }
    }
    order.pop();
    Ok(Cores { order, number, edges_within })
}
