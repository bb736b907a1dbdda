//! Weights in machine words, for a family in which a few tiny weights make all the others long.
//!
//! The draft counts in a power of ten that divides nearly every weight. A piece of its layers that holds only
//! such sets is solved exactly for the true weights too. The other pieces are solved again, as in a repair.

use num_integer::Integer;
use num_traits::Zero;

use super::block::Problem;
use super::cut::Density;
use super::ledger::Ledger;
use crate::error::Result;
use crate::exact::{Int, Integers, Scientific};

const SAMPLES: usize = 2048;

pub struct Draft {
    pub weights: Integers,
    /// What 1 in `weights` weighs.
    unit: Scientific,
    /// The sets whose true weights are too fine for it.
    altered: Vec<u32>,
}

impl Draft {
    /// There is none if it would alter more than one weight in `rarity`.
    pub fn new(problem: &Problem<'_>, rarity: usize) -> Result<Option<Self>> {
        let (family, weights) = (problem.family, problem.weights);
        let Some(exponent) = exponent(problem, rarity) else { return Ok(None) };
        let unit = Scientific::new(1, exponent);
        let runs = problem.each(family.runs().collect(), |sets| {
            let mut altered = Vec::new();
            let narrow = |set: usize| {
                let (whole, rest) = weights.get::<Scientific>(set).div_rem(&unit);
                if whole.is_zero() || !rest.is_zero() {
                    altered.push(set as u32);
                }
                whole.cast::<i128>().max(1)
            };
            let narrow = Vec::from_iter(sets.map(narrow));
            problem.control.check().map(|()| (narrow, altered))
        })?;
        let (narrow, altered): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        let altered = altered.concat();
        let is_rare = altered.len() * rarity <= weights.len();
        Ok(is_rare.then(|| Self { weights: Integers::new(narrow.concat()), unit, altered }))
    }

    /// The draft's `ledger` in the true units.
    pub fn widen<N: Int>(&self, ledger: Ledger<N>, problem: &Problem<'_>) -> Result<Ledger<Scientific>> {
        let Ledger { holders, piece_of, rank_of, densities, shares } = ledger;
        // Shares count in one over a density's `q`, so they grow as its `p` does.
        let factors =
            problem.tabulate(densities.len(), |rank| Density::new(&self.unit, &densities[rank].q.cast()));
        let mut wide = problem.tabulate(shares.len(), |_| Scientific::zero());
        let family = problem.family;
        problem.each(family.runs_with(&mut wide), |(sets, run)| {
            let start = family.first_slot(sets.start);
            for set in sets.filter(|&set| !holders.is_whole(set)) {
                let factor = &factors[rank_of[holders.of(set)] as usize].p;
                family
                    .slots(set..set + 1)
                    .for_each(|slot| run[slot - start] = shares[slot].cast::<Scientific>() * factor);
            }
            problem.control.check()
        })?;
        let mut scaled = factors;
        scaled
            .iter_mut()
            .zip(densities)
            .for_each(|(scaled, density)| scaled.p *= density.p.cast::<Scientific>());
        Ok(Ledger { holders, piece_of, rank_of, densities: scaled, shares: wide })
    }

    /// The holders of the sets that were altered.
    pub fn doubted<N: Int>(&self, ledger: &Ledger<N>) -> Vec<u32> {
        self.altered.iter().map(|&set| ledger.holders.of(set as usize) as u32).collect()
    }
}

/// The highest power of ten that divides all but a few of a sample of the weights, if it makes them narrow.
fn exponent(problem: &Problem<'_>, rarity: usize) -> Option<u32> {
    let weights = problem.weights;
    let bound = &problem.heaviest * weights.len() * problem.family.costs().total();
    let least = (bound / i128::MAX).to_string().trim_start_matches('0').len();
    let sample = (0..weights.len()).step_by(weights.len().div_ceil(SAMPLES));
    let texts = sample.map(|set| weights.get::<Scientific>(set).to_string());
    let zeros = texts.map(|text| text.len() - text.trim_end_matches('0').len());
    let (enough, too_few): (Vec<usize>, Vec<usize>) = zeros.partition(|&zeros| zeros >= least);
    enough.iter().min().filter(|_| too_few.len() * rarity <= enough.len()).map(|&zeros| zeros as u32)
}
