//! Locally-dense decomposition and densest subsets, of graphs and of set systems.
//!
//! Each set splits its weight among its members, and a vertex's *load* is what it is given. The split that
//! makes loads per cost most even gives every vertex the density of its layer, and is the certificate.

mod block;
mod cut;
mod dense_core;
mod densest;
mod draft;
mod greedy;
mod guess;
mod ledger;
mod multigrid;
pub mod parametric;
mod parts;
mod recursion;
mod release;
mod repair;
mod shave;
#[cfg(test)]
mod tests;
mod ties;
mod tiles;
mod unit;
mod warm;

pub use densest::{Densest, densest, witness};
pub use greedy::greedy;
pub use recursion::decompose;

use self::block::Problem;
use crate::exact::{BigInt, Integers, Width};
use crate::graph::Family;

/// Masses and sizes are in the units of the family's integer weights and costs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layers {
    /// Layers are numbered from the densest.
    pub layer_of: Vec<u32>,
    pub masses: Integers,
    pub sizes: Integers,
}

/// Whether a call on the family is over in about a millisecond. Its solvers then use no pool of threads.
pub fn is_small(family: Family<'_>) -> bool {
    const MOST_ITEMS: usize = 2000;
    let is_big = |numbers| matches!(numbers, &Integers::Big(_));
    family.num_vertices() + family.num_sets() + family.first_slot(family.num_sets()) <= MOST_ITEMS
        && !is_big(family.weights())
        && !is_big(family.costs())
}

/// The width for a family of total weight W, largest weight w and total cost C.
///
/// A cut is made at a density p/q with p <= W and q <= C, in units of 1/q. So a residual is at most wC,
/// and a load, a deficit or an excess at most WC. With fewer than 2^31 sets, wC < 2^31 gives WC < 2^62,
/// which is why 32-bit residuals can be summed in 64 bits.
pub fn width(family: Family<'_>) -> Width {
    width_for(&family.weights().largest(), &family.weights().total(), &family.costs().total())
}

fn width_for(heaviest: &BigInt, weight: &BigInt, cost: &BigInt) -> Width {
    let holding = |weight: &BigInt| Width::holding(&(weight.max(&1.into()) * cost));
    if holding(heaviest) == Width::I32 { Width::I32 } else { holding(weight) }
}

/// The width for cuts alone, which on a graph may be less than [`width`].
///
/// However flow goes, a vertex's load stays between nothing and its weighted degree, at most D. So with the
/// largest cost c, an excess lies between -Wc and DC.
fn cut_width(problem: &Problem<'_>) -> Width {
    let costs = problem.family.costs();
    let (weight, cost) = (problem.weights.total().max(1.into()), costs.total());
    match (problem.family, width_for(&problem.heaviest, &weight, &cost)) {
        (Family::Graph(graph), Width::I128 | Width::Big) => {
            let adjacency = graph.adjacency();
            let edges = adjacency.vertices().map(|v| adjacency.degree(v) + 1).max().unwrap_or(1);
            let degree = (problem.heaviest.clone().max(1.into()) * edges).min(weight.clone());
            Width::holding(&(degree * cost).max(weight * costs.largest())).max(Width::I64)
        }
        (_, width) => width,
    }
}
