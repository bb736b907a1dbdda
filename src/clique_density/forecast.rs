//! Estimates the work of counting before it is done, by Knuth's random walks down the tree of branches.

use std::ops::Range;

use super::job::Job;
use super::pivoting::words_for;
use super::ranked::Ranked;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::bits;

/// The words that counting at `ranks` would read, judged by `walks` walks from each of as many roots.
pub fn work<N: Int>(ranked: &Ranked, ranks: Range<u32>, walks: usize, job: &Job<'_, N>) -> Result<f64> {
    let (mut random, mut counter, mut rows) = (fastrand::Rng::with_seed(1), job.counters.take(), Vec::new());
    let (stride, mut total) = (ranks.len().div_ceil(walks).max(1), 0.0);
    for root in ranks.rev().step_by(stride) {
        let members = ranked.lower(root);
        counter.fill(ranked, members, &mut rows);
        for _ in 0..walks {
            job.control.check()?;
            total += walk(&rows, members.len(), job.k - 1, &mut random);
        }
    }
    Ok(total * stride as f64 / walks as f64)
}

/// Follows one path of `Pivoting`, and counts each branch on it as often as the path is unlikely.
fn walk(rows: &[u64], columns: usize, mut wanted: usize, random: &mut fastrand::Rng) -> f64 {
    let words = words_for(columns);
    let row = |column: usize| &rows[column * words..][..words];
    let within = |set: &[u64], column: usize| Vec::from_iter(set.iter().zip(row(column)).map(|(a, b)| a & b));
    let mut set = vec![0; words];
    (0..columns).for_each(|column| bits::insert(&mut set, column));
    let (mut pivots, mut times, mut work) = (0, 1.0, 0.0);
    loop {
        let size = bits::count(&set);
        work += times * ((size + 1) * words) as f64;
        let mut reaches: Vec<_> =
            bits::ones(&set).map(|v| (bits::count_common(row(v), &set) + 1, v)).collect();
        let above = pivots;
        reaches.retain(|&(reach, column)| {
            let stays = reach < size && above + reach >= wanted;
            pivots += usize::from(reach == size);
            if !stays {
                bits::remove(&mut set, column);
            }
            stays
        });
        let Some(&(_, pivot)) = reaches.iter().max().filter(|_| wanted > 2) else { return work };
        let mut branches = vec![within(&set, pivot)];
        for &(_, held) in reaches.iter().filter(|&&(_, v)| v != pivot && !bits::contains(row(pivot), v)) {
            bits::remove(&mut set, pivot);
            bits::remove(&mut set, held);
            branches.push(within(&set, held));
        }
        // Larger branches hold most of the work, so they are walked more often.
        let odds: Vec<f64> = branches.iter().map(|set| (bits::count(set) as f64 + 1.0).powi(3)).collect();
        let all: f64 = odds.iter().sum();
        let mut left = random.f64() * all;
        let passes = |odds: &f64| {
            left -= odds;
            left < 0.0
        };
        let chosen = odds.iter().position(passes).unwrap_or(0);
        (times, set) = (times * all / odds[chosen], branches.swap_remove(chosen));
        if chosen == 0 { pivots += 1 } else { wanted -= 1 }
    }
}
