//! The largest set of vertices with the most k-cliques for its size, with no list of the cliques.
//!
//! Put the vertices in some order, and call the first vertex of a clique its *root*. Spread each clique
//! evenly over the k - 1 edges at its root. In this *model*, a weighted graph, every set has at least as
//! much mass as it has cliques, and just as much if the vertices outside it come first. So when the model's
//! largest densest set has no more mass than cliques, it is the answer. The weights are counts, which
//! pivoting finds, and take no more room than the edges.
//!
//! Peeling by the number of cliques gives an order that usually serves. If not, the model's own layers give
//! the next. If that fails too, some roots get a greater *depth* d: a clique is spread over the k - d sets
//! made of its first d vertices and one more. At depth k - 1 the model is exact, so the search ends.

mod counter;
mod model;
mod peeling;
mod pivoting;
mod ranked;
mod search;
#[cfg(test)]
mod tests;

use crate::control::Control;
use crate::density::Densest;
use crate::error::Result;
use crate::exact::{BigInt, Width};
use crate::graph::Graph;
use crate::with_width;

/// The model that proves an answer, as `check::clique_density` describes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// Every vertex of the graph.
    pub order: Vec<u32>,
    /// The depths of the last vertices in the order. Those before them root too few cliques to matter.
    pub depths: Vec<u32>,
}

/// The answer for cliques of `k` vertices, from 2 up. It is empty if there is no such clique.
/// Its mass counts cliques, and its size is in the units of the graph's integer costs.
pub fn densest(graph: &Graph, k: usize, control: &Control) -> Result<(Densest, Plan)> {
    control.begin("counting cliques", 0);
    let ranked = ranked::Ranked::new(graph.adjacency(), control)?;
    if k > ranked.degeneracy + 1 {
        return Ok((Densest::default(), Plan { order: ranked.vertices.into_iter().rev().collect(), depths: vec![] }));
    }
    // No vertex roots more cliques than its core number allows, and every count is one of cliques.
    let runs = ranked.cores.chunk_by(|a, b| a == b);
    let bound: BigInt = runs.map(|run| choose(run[0] as usize, k - 1) * run.len()).sum();
    let width = Width::holding(&(&bound + graph.costs().integers.total()));
    with_width!(width, N => search::search::<N>(graph, ranked, k, &bound, control))
}

fn choose(n: usize, r: usize) -> BigInt {
    if r > n { 0.into() } else { (0..r.min(n - r)).fold(1.into(), |ways: BigInt, at| ways * (n - at) / (at + 1)) }
}
