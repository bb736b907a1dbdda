//! The first order: count from the innermost core outwards, then peel by the number of cliques.

use super::counter::Counted;
use super::job::{Job, Ratio};
use super::model::Root;
use super::ranked::Ranked;
use super::{choose, forecast};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::{Adjacency, Graph};

/// Counting takes in at least this many vertices at once, and otherwise a quarter as many as it has.
const LEAST_TAKEN: usize = if cfg!(test) { 1 } else { 16 };
/// Peeling takes one in this many of the vertices left, so that threads can share them.
const PEELED_SHARE: usize = 32;
/// In words read: about a second of counting, and about half an hour, on one core.
const NOTICEABLE_WORK: f64 = 5e8;
const MOST_WORK: f64 = 1e12;

/// Takes in vertices until those left out root too few cliques to reach a density already found.
/// Returns each one's number of cliques, and that density.
pub fn count_inwards<N: Int>(
    graph: &Graph,
    ranked: &mut Ranked,
    job: &Job<'_, N>,
) -> Result<(Vec<N>, Ratio<N>)> {
    let cheapest = (0..graph.num_vertices() as u32).map(|v| job.cost(v)).min().unwrap_or_else(N::one);
    let (mut degrees, mut whole, mut reached) =
        (Vec::new(), Ratio::<N>::default(), Ratio { mass: N::zero(), size: N::one() });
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
        let end = ranked.taken();
        let most = choose(ranked.cores[taken] as usize, (job.k - 2).min(ranked.cores[taken] as usize / 2))
            * roots.len();
        if most.approximate() > NOTICEABLE_WORK
            && forecast::work(ranked, taken as u32..end as u32, 6, job)? > NOTICEABLE_WORK
        {
            ranked.take_in(graph.adjacency(), needed);
            let work = forecast::work(ranked, taken as u32..end as u32, 24, job)?
                + forecast::work(ranked, end as u32..needed as u32, 48, job)?;
            if work > MOST_WORK {
                let reason =
                    format!("counting the cliques of {needed} vertices would take some {work:.0e} steps");
                let bound = Ratio { mass: choose(ranked.degeneracy, job.k - 1), size: cheapest.to_big() };
                return Err(job.refusal(&reason, &reached, &bound));
            }
            ranked.truncate(end);
        }
        let stars =
            job.each(&roots, |counter, &v| counter.count(ranked, ranked.lower(v).to_vec(), job.k - 1))?;
        for (v, star) in roots.into_iter().zip(stars) {
            star.members.iter().zip(star.counts).for_each(|(&u, count)| degrees[u as usize] += count);
            whole.mass += &star.total;
            whole.size += job.cost(v);
            degrees.push(star.total);
            if reached.is_below(&whole) {
                reached.clone_from(&whole);
            }
        }
        job.report(&reached);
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
) -> Result<Vec<Root<N>>> {
    job.control.begin("peeling by cliques", degrees.len() as u64);
    let mut left: Vec<u32> = adjacency.vertices().collect();
    let (mut position, mut peeled) = (vec![u32::MAX; left.len()], Vec::new());
    let mut all_too_few = true;
    while !left.is_empty() {
        let ratio = |v: u32| job.rate(&degrees[v as usize], v);
        let too_few = left.iter().filter(|&&v| ratio(v).is_below(reached)).count();
        let count = too_few.max(left.len() / PEELED_SHARE).max(2).min(left.len());
        let rising = |a: &u32, b: &u32| ratio(*a).compare(&ratio(*b)).then(b.cmp(a));
        left.select_nth_unstable_by(count - 1, rising);
        let mut roots: Vec<u32> = left.drain(..count).collect();
        roots.sort_unstable_by(rising);
        roots.iter().zip(peeled.len() as u32..).for_each(|(&v, place)| position[v as usize] = place);
        let stars = job.each(&roots, |counter, &v| {
            let later =
                adjacency.neighbours(v).iter().filter(|&&u| position[u as usize] > position[v as usize]);
            let members = if degrees[v as usize].is_zero() { Vec::new() } else { later.copied().collect() };
            counter.count(ranked, members, job.k - 1)
        })?;
        for (v, mut star) in roots.into_iter().zip(stars) {
            star.members.iter().zip(&star.counts).for_each(|(&u, count)| degrees[u as usize] -= count);
            all_too_few &= job.rate(&star.total, v).is_below(reached);
            if all_too_few {
                star = Counted { total: star.total, ..Counted::default() };
            }
            peeled.push(Root { vertex: v, rest: star });
        }
    }
    Ok(peeled)
}
