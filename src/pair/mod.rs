//! The sources S and targets T with the greatest mass(S to T) / sqrt(|S| |T|), as Kannan and Vinay define it.
//!
//! Give every vertex two copies, a source that costs a and a target that costs b. The densest set of that
//! bipartite graph is a pair, and its density is a [`Line`]: no pair has more mass than that density times
//! a |S| + b |T|. A line rules out better pairs over a range of ratios |S| / |T| around b / a, which widens as
//! the best pair improves. The search adds lines until their ranges leave no gap, and they are the proof.

mod lines;
mod pruning;
mod search;
#[cfg(test)]
mod tests;

pub use search::densest_pair;

use num_integer::Integer;
use num_traits::Signed;
use rayon::prelude::*;

use crate::check::pair::{Claim, Split};
use crate::control::Control;
use crate::density::{self, Densest};
use crate::error::{Error, Result};
use crate::exact::{BigInt, Integers, Scaled};
use crate::graph::{Arcs, Family};
use pruning::Core;

/// Sources and targets in ascending order, and the integer weight of the arcs from the one to the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pair {
    pub sides: [Vec<u32>; 2],
    pub mass: BigInt,
}

/// One solve: the cost of a source and of a target, and the pair with the most mass for its cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub costs: [BigInt; 2],
    pub corner: Pair,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// Empty if there are no arcs.
    pub best: Pair,
    /// By rising ratio. The proof needs every one.
    pub lines: Vec<Line>,
    pub solves: usize,
}

/// The arcs in ascending order, as the search and its proof need them. They must be distinct.
pub fn in_order(mut arcs: Arcs, mut weights: Scaled) -> Result<(Arcs, Scaled)> {
    let (count, key) = (arcs.ends.len(), |&[tail, head]: &[u32; 2]| u64::from(tail) << 32 | u64::from(head));
    if weights.integers.len() != count || (0..count).any(|arc| weights.integers.sign(arc) <= 0) {
        return Err(Error::Input("the arcs do not all have a positive weight".into()));
    }
    if !arcs.ends.is_sorted_by_key(key) {
        let mut rows: Vec<(u64, usize)> = arcs.ends.iter().map(key).zip(0..).collect();
        rows.par_sort_unstable();
        arcs.ends = rows.iter().map(|&(key, _)| [(key >> 32) as u32, key as u32]).collect();
        weights = weights.select(rows.into_iter().map(|(_, row)| row));
    }
    match arcs.ends.is_sorted_by(|a, b| key(a) < key(b)) {
        true => Ok((arcs, weights)),
        false => Err(Error::Input("an arc is repeated".into())),
    }
}

/// Proves `best` from `lines`. One flow finds each line's certificate, which `check::pair` does not trust.
pub fn verify(arcs: &Arcs, weights: &Integers, best: &Pair, lines: &[Line], control: &Control) -> Result<()> {
    let claim = Claim::new(arcs, weights, control)?;
    let limits: Vec<_> = lines.iter().map(Line::limits).collect();
    claim.pair(&best.sides, &best.mass, &limits)?;
    if lines.iter().any(|line| !line.costs.iter().all(Signed::is_positive)) {
        return Err(Error::Verification("a solve has a cost that is not positive".into()));
    }
    let whole = Core::whole(arcs, weights);
    lines
        .par_iter()
        .zip(&limits)
        .try_for_each(|(line, limits)| claim.line(limits, &split(&whole, line, control)?))
}

/// A way to share out the arcs within the line's limits, if there is one.
fn split(whole: &Core<'_>, line: &Line, control: &Control) -> Result<Split> {
    let mut turns = vec![Split::LAST; whole.num_copies()];
    let core = whole.pruned(&line.least_degrees(), |copy, round| turns[copy] = round, control)?;
    let core = core.as_ref().unwrap_or(whole);
    let (mass, size) = (line.corner.mass.clone(), line.cost(&line.corner));
    let unit = &size / mass.gcd(&size);
    let densest = Densest { vertices: core.places(&line.corner), mass, size };
    let shares = density::witness(Family::Graph(&core.graph(&line.costs, control)?), &densest, control)?;
    Ok(Split { turns, shares, unit })
}
