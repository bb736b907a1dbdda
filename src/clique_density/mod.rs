//! The largest set of vertices with the most k-cliques for its size, with no list of all the cliques.
//!
//! Put the vertices in some order, and call the first vertex of a clique its *root*. Spread each clique
//! evenly over the k - 1 edges at its root. In this *model*, a weighted graph, every set has at least as
//! much mass as it has cliques, and just as much if the vertices outside it come first. So when the model's
//! largest densest set has no more mass than cliques, it is the answer. The weights are counts, which
//! pivoting finds, and take no more room than the edges.
//!
//! Peeling by the number of cliques gives an order that usually serves, and drops the vertices that root too
//! few. If not, the model's own layers give another order, and a blend of the models bounds every set more
//! closely. The cliques that are left are listed only where they are few, or the blend does not settle.

mod counter;
mod forecast;
mod job;
mod model;
mod peeling;
mod pivoting;
mod ranked;
mod search;
#[cfg(test)]
mod tests;

use crate::check;
use crate::control::Control;
use crate::density::{self, Densest};
use crate::error::Result;
use crate::exact::{BigInt, Width};
use crate::graph::{Family, Graph};
use crate::with_width;
pub use check::clique_density::Plan;

/// The answer for cliques of `k` vertices, from 2 up. It is empty if there is no such clique.
/// Its mass counts cliques, and its size is in the units of the graph's integer costs.
pub fn densest(graph: &Graph, k: usize, control: &Control) -> Result<(Densest, Plan)> {
    control.begin("counting cliques", 0);
    let ranked = ranked::Ranked::new(graph.adjacency(), control)?;
    if k > ranked.degeneracy + 1 {
        return Ok((Densest::default(), ranked.plan_for_none()));
    }
    // No vertex roots more cliques than its core number allows, and every count is one of cliques.
    let runs = ranked.cores.chunk_by(|a, b| a == b);
    let bound: BigInt = runs.map(|run| choose(run[0] as usize, k - 1) * run.len()).sum();
    let width = Width::holding(&(&bound * k + graph.costs().integers.total()));
    with_width!(width, N => search::search::<N>(graph, ranked, k, &bound, control))
}

/// Proves `claim` from `plan`. The checker counts the model for itself, and one flow finds its certificate.
pub fn verify(graph: &Graph, k: usize, claim: &Densest, plan: &Plan, control: &Control) -> Result<()> {
    let witness = |model: Family<'_>, vertices: &[u32], mass: &BigInt| {
        let densest = Densest { vertices: vertices.to_vec(), mass: mass.clone(), size: claim.size.clone() };
        density::witness(model, &densest, control)
    };
    check::clique_density::densest(
        graph,
        k,
        &claim.vertices,
        (&claim.mass, &claim.size),
        plan,
        &witness,
        control,
    )
}

fn choose(n: usize, r: usize) -> BigInt {
    if r > n {
        0.into()
    } else {
        (0..r.min(n - r)).fold(1.into(), |ways: BigInt, at| ways * (n - at) / (at + 1))
    }
}
