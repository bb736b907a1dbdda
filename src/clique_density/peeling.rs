//! The first order: count from the innermost core outwards, then peel by the number of cliques.

use super::choose;
use super::counter::Counted;
use super::ranked::Ranked;
use super::search::{Job, Ratio};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::{Adjacency, Graph};

/// Counting takes in at least this many vertices at once, and otherwise a quarter as many as it has.
const LEAST_TAKEN: usize = if cfg!(test) { 1 } else { 16 };
/// Peeling takes one in this many of the vertices left, so that threads can share them.
const PEELED_SHARE: usize = 32;

/// Takes in vertices until those left out root too few cliques to reach a density already found.
/// Returns each one's number of cliques, and that density.
pub fn count_inwards<N: Int>(graph: &Graph, ranked: &mut Ranked, job: &Job<'_, N>) -> Result<(Vec<N>, Ratio<N>)> {
    let cheapest = (0..graph.num_vertices() as u32).map(|v| job.cost(v)).min().unwrap_or_else(N::one);
    let (mut degrees, mut whole, mut reached) = (Vec::new(), Ratio::<N>::default(), Ratio::zero());
    loop {
        let may_matter = |&core: &u32| {
            let most = Ratio { mass: N::from_big(&choose(core as usize, job.k - 1)), size: cheapest.clone() };
            most.mass.is_positive() && !most.is_below(&reached)
        };
        let (needed, taken) = (ranked.cores.partition_point(may_matter), ranked.taken());
        if taken >= needed {
            return Ok((degrees, reached));
        }
        job.control.begin("counting cliques", needed as u64);
        job.control.advance(taken as u64);
        let roots: Vec<u32> =
            ranked.take_in(graph.adjacency(), needed.min(taken + LEAST_TAKEN.max(taken / 4))).collect();
        let stars = job.each(&roots, |counter, &v| counter.count(ranked, ranked.lower(v).to_vec(), job.k - 1))?;
        for (v, star) in roots.into_iter().zip(stars) {
            star.members.iter().zip(star.counts).for_each(|(&u, count)| degrees[u as usize] += count);
            whole.mass += &star.total;
            whole.size += job.cost(v);
            degrees.push(star.total);
            job.raise(&mut reached, &whole);
        }
    }
}

/// The vertices by rising number of cliques for their cost, each with the cliques that it then roots.
/// The lists are left out for the first ones, as long as they root too few to reach `reached`.
pub fn peel<N: Int>(
    ranked: &Ranked,
    adjacency: &Adjacency,
    mut degrees: Vec<N>,
    reached: &Ratio<N>,
    job: &Job<'_, N>,
) -> Result<Vec<(u32, Counted<N>)>> {
    job.control.begin("peeling by cliques", degrees.len() as u64);
    let mut left: Vec<u32> = adjacency.vertices().collect();
    let (mut position, mut peeled) = (vec![u32::MAX; left.len()], Vec::new());
    let mut all_too_few = true;
    while !left.is_empty() {
        let ratio = |v: u32| Ratio { mass: degrees[v as usize].clone(), size: job.cost(v) };
        let too_few = left.iter().filter(|&&v| ratio(v).is_below(reached)).count();
        let count = too_few.max(left.len() / PEELED_SHARE).max(2).min(left.len());
        let rising = |a: &u32, b: &u32| ratio(*a).compare(&ratio(*b)).then(b.cmp(a));
        left.select_nth_unstable_by(count - 1, rising);
        let mut roots: Vec<u32> = left.drain(..count).collect();
        roots.sort_unstable_by(rising);
        roots.iter().zip(peeled.len() as u32..).for_each(|(&v, place)| position[v as usize] = place);
        let stars = job.each(&roots, |counter, &v| {
            let later = adjacency.neighbours(v).iter().filter(|&&u| position[u as usize] > position[v as usize]);
            let members = if degrees[v as usize].is_zero() { Vec::new() } else { later.copied().collect() };
            counter.count(ranked, members, job.k - 1)
        })?;
        for (v, mut star) in roots.into_iter().zip(stars) {
            star.members.iter().zip(&star.counts).for_each(|(&u, count)| degrees[u as usize] -= count);
            all_too_few &= Ratio { mass: star.total.clone(), size: job.cost(v) }.is_below(reached);
            if all_too_few {
                star = Counted { total: star.total, ..Counted::default() };
            }
            peeled.push((v, star));
        }
    }
    Ok(peeled)
}
