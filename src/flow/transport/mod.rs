//! Maximum flows and mean cuts, and the search over a parameter that mean cuts share with densest sets.

mod maximum;
mod mean_cut;
pub mod search;

pub use maximum::{MaxFlow, max_flow};
pub use mean_cut::{MeanCut, max_mean_cut};

use num_traits::Signed;

use super::Network;
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

const UNREACHED: u32 = u32::MAX;

/// For each node, the one before it on a shortest residual path from `starts`, or [`UNREACHED`].
/// A start comes before itself.
fn explore<N: Int>(
    network: &Network<N>,
    starts: impl Iterator<Item = u32>,
    control: &Control,
) -> Result<Vec<u32>> {
    let mut before = vec![UNREACHED; network.num_nodes()];
    let mut queue: Vec<u32> = starts.collect();
    queue.iter().for_each(|&v| before[v as usize] = v);
    let mut next = 0;
    while let Some(&v) = queue.get(next) {
        control.check()?;
        network.look_ahead(&queue, next);
        next += 1;
        for arc in &network.arcs[network.arcs_from(v)] {
            if arc.residual.is_positive() && before[arc.head as usize] == UNREACHED {
                before[arc.head as usize] = v;
                queue.push(arc.head);
            }
        }
    }
    Ok(before)
}

fn nodes<N: Int>(network: &Network<N>) -> std::ops::Range<u32> {
    0..network.num_nodes() as u32
}

/// The nodes whose excess cannot reach a deficit, after a flow algorithm.
fn stranded_excesses<N: Int>(network: &Network<N>) -> impl Iterator<Item = u32> {
    nodes(network).filter(|&v| network.excess[v as usize].is_positive() && !network.reaches_deficit(v))
}
