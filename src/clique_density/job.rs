//! What the steps of a search share: the costs, the counters, and the way that they tell of their bounds.

use std::cmp::Ordering;

use num_integer::Integer;
use rayon::prelude::*;

use super::counter::Counter;
use crate::clique::scratch::Spares;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Int, Scaled, compare_ratios};

/// Enough runs of items to keep the threads even, and few enough that taking a counter costs nothing.
const RUNS: usize = 512;
const DIGITS_SHOWN: usize = 6;

#[derive(Clone, Default)]
pub struct Ratio<N> {
    pub mass: N,
    pub size: N,
}

impl<N: Int> Ratio<N> {
    pub fn compare(&self, other: &Self) -> Ordering {
        if self.size == other.size {
            return self.mass.cmp(&other.mass);
        }
        compare_ratios((&self.mass, &self.size), (&other.mass, &other.size))
    }

    pub fn is_below(&self, other: &Self) -> bool {
        self.compare(other).is_lt()
    }
}

pub struct Job<'a, N> {
    pub k: usize,
    pub control: &'a Control,
    /// By rank.
    pub costs: Scaled,
    pub counters: Spares<Counter<'a, N>, &'a (dyn Fn() -> Counter<'a, N> + Sync)>,
}

impl<'a, N: Int> Job<'a, N> {
    pub fn cost(&self, rank: u32) -> N {
        self.costs.integers.get(rank as usize)
    }

    /// Some cliques over the cost of one vertex.
    pub fn rate(&self, cliques: &N, rank: u32) -> Ratio<N> {
        Ratio { mass: cliques.clone(), size: self.cost(rank) }
    }

    /// Does `work` on each item in parallel, and counts the items as progress.
    pub fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&mut Counter<'a, N>, &I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let run = |items: &[I]| {
            let mut counter = self.counters.take();
            let done: Result<Vec<T>> = items.iter().map(|item| work(&mut counter, item)).collect();
            self.control.advance(items.len() as u64);
            done
        };
        let runs = items.par_chunks(1 + items.len() / RUNS).with_max_len(1).map(run);
        Ok(runs.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    pub fn report(&self, reached: &Ratio<N>) {
        self.control.report_best(self.text(reached, Integer::div_floor).parse().unwrap_or(0.0));
    }

    /// The error for a search that cannot go on, with the bounds that it has proved.
    pub fn refusal(&self, reason: &str, reached: &Ratio<N>, bound: &Ratio<BigInt>) -> Error {
        Error::Limit(format!(
            "after pruning, {reason}; the best density is proved to be at least {} and at most {}. \
             Smaller cliques take less",
            self.text(reached, Integer::div_floor),
            self.text(bound, Integer::div_ceil),
        ))
    }

    /// A density in the user's units, as a decimal that `divide` rounds.
    fn text<M: Int>(&self, ratio: &Ratio<M>, divide: fn(&BigInt, &BigInt) -> BigInt) -> String {
        let (mass, size) = (ratio.mass.to_big() * &self.costs.denominator, ratio.size.to_big());
        let places = (DIGITS_SHOWN + size.to_string().len()).saturating_sub(mass.to_string().len());
        let digits = divide(&(mass * BigInt::from(10).pow(places as u32)), &size);
        let mut text = format!("{:0>width$}", digits.to_string(), width = places + 1);
        text.insert(text.len() - places, '.');
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}
