//! The rows that are alike to a row, without trying all pairs.
//!
//! A row is a set of weighted tokens: a closed neighbourhood, or the sets that hold an item. As in
//! the neighbourhood intersection of Uno, Nakahara, Maegawa and Hamuro, a row walks the holders of
//! each of its tokens and counts how often it meets each. Two things cut that short. A pair is
//! found from its smaller row alone. And a row passes over its commonest tokens, its *hubs*, while
//! those alone could not join it to anything; they are looked up for the pairs that still have a chance.

use num_traits::ConstZero;

use super::measure::{Size, Threshold};

/// A token is worth passing over if it has this many times more holders than the row has tokens.
const HUB_FACTOR: usize = 2;
/// In a list this long, it pays to search for the first holder that is not too large.
const LONG_LIST: usize = 64;

/// Rows and tokens, each in a fixed order. A row is *above* the rows that come after it.
pub trait Family {
    type Size: Size;

    /// A row's tokens, in falling order of rank.
    fn tokens(&self, row: u32) -> &[u32];
    /// A token's rows, in their order, along which sizes never rise.
    fn holders(&self, token: u32) -> &[u32];
    /// Distinct for each token, and higher for commoner ones.
    fn rank(&self, token: u32) -> u64;
    fn weight(&self, token: u32) -> Self::Size;
    /// The total weight of a row's tokens.
    fn size(&self, row: u32) -> Self::Size;
}

/// One thread's counters. Between probes, all are zero and no token is marked.
pub struct Counters<W> {
    common: Vec<W>,
    met: Vec<u32>,
    is_hub: Vec<bool>,
}

impl<W: Size> Counters<W> {
    pub fn new(num_rows: usize, num_tokens: usize) -> Self {
        Self { common: vec![W::ZERO; num_rows], met: vec![0; num_rows + 1], is_hub: vec![false; num_tokens] }
    }
}

/// One row's search for the rows above it that are alike to it.
pub struct Probe<'a, F: Family> {
    family: &'a F,
    threshold: &'a Threshold,
    row: u32,
    size: F::Size,
    hubs: &'a [u32],
    hub_weight: F::Size,
    /// The tokens whose holders are walked.
    pub walked: &'a [u32],
    /// A partner shares at least this much of `walked`, which is more than nothing.
    least: F::Size,
}

impl<'a, F: Family> Probe<'a, F> {
    /// The probe of `row`, or none if it is not even alike to a copy of itself.
    #[inline]
    pub fn new(family: &'a F, threshold: &'a Threshold, row: u32) -> Option<Self> {
        let (tokens, size) = (family.tokens(row), family.size(row));
        let mut least = F::Size::least_common(threshold, &size);
        if tokens.is_empty() || least > size {
            return None;
        }
        let (mut num_hubs, mut hub_weight, mut total) = (0, F::Size::ZERO, F::Size::ZERO);
        for (&token, count) in tokens.iter().zip(1..) {
            total += &family.weight(token);
            if total >= least {
                break;
            }
            // Each hub blunts the filter on what is met, so only tokens that are dear to walk become hubs.
            if family.holders(token).len() >= HUB_FACTOR * tokens.len() {
                (num_hubs, hub_weight) = (count, total.clone());
            }
        }
        least -= &hub_weight;
        let (hubs, walked) = tokens.split_at(num_hubs);
        Some(Self { family, threshold, row, size, hubs, hub_weight, walked, least })
    }

    /// Appends the `wanted` rows above this one that are alike to it, in no particular order.
    ///
    /// Every token of a wanted row must be `useful`.
    #[inline]
    pub fn run(
        &self,
        useful: impl Fn(u32) -> bool,
        wanted: impl Fn(u32) -> bool,
        counters: &mut Counters<F::Size>,
        joined: &mut Vec<u32>,
    ) {
        let Counters { common, met, is_hub } = counters;
        let num_met = self.count(useful, common, met);
        let mut num_left = 0;
        for place in 0..num_met {
            let other = met[place];
            let has_chance = common[other as usize] >= self.least;
            common[other as usize].keep_if(has_chance);
            met[num_left] = other;
            num_left += usize::from(has_chance);
        }
        self.hubs.iter().for_each(|&hub| is_hub[hub as usize] = true);
        for &other in &met[..num_left] {
            let counted = std::mem::replace(&mut common[other as usize], F::Size::ZERO);
            if wanted(other) && self.joins(other, counted, is_hub) {
                joined.push(other);
            }
        }
        self.hubs.iter().for_each(|&hub| is_hub[hub as usize] = false);
    }

    /// Adds up what each row above shares of the walked tokens, and lists the rows met.
    #[inline]
    fn count(&self, useful: impl Fn(u32) -> bool, common: &mut [F::Size], met: &mut [u32]) -> usize {
        let (family, row) = (self.family, self.row);
        // In a loop this tight, the cache misses of all the lists overlap.
        let firsts = self.walked.iter().fold(0, |sum, &token| sum ^ family.holders(token)[0]);
        std::hint::black_box(firsts);
        let mut num_met = 0;
        for &token in self.walked.iter().filter(|&&token| useful(token)) {
            let (mut holders, weight) = (family.holders(token), family.weight(token));
            if holders.len() >= LONG_LIST {
                holders = &holders[self.num_too_large(holders)..];
            }
            for &other in holders {
                if other == row {
                    break;
                }
                // Written always and kept only the first time, to spare a branch that has no pattern.
                met[num_met] = other;
                num_met += usize::from(common[other as usize] == F::Size::ZERO);
                common[other as usize] += &weight;
            }
        }
        num_met
    }

    /// How many of `holders`, from the first, would fall short even if they held all of this row.
    fn num_too_large(&self, holders: &[u32]) -> usize {
        let is_too_large = |&other: &u32| {
            let size = self.family.size(other);
            size > self.size && !F::Size::joins(self.threshold, &self.size, &self.size, &size)
        };
        if is_too_large(&holders[LONG_LIST / 4]) { holders.partition_point(is_too_large) } else { 0 }
    }

    /// Decides a pair, given what it shares of the walked tokens.
    #[inline]
    fn joins(&self, other: u32, mut common: F::Size, is_hub: &[bool]) -> bool {
        let large = self.family.size(other);
        let enough = |common: &F::Size| F::Size::joins(self.threshold, common, &self.size, &large);
        let mut at_most = common.clone();
        at_most += &self.hub_weight;
        if !enough(&at_most) {
            return false;
        }
        let Some(&last) = self.hubs.last().filter(|_| !enough(&common)) else { return true };
        let lowest = self.family.rank(last);
        for &token in self.family.tokens(other) {
            if self.family.rank(token) < lowest {
                break;
            }
            let mut weight = self.family.weight(token);
            weight.keep_if(is_hub[token as usize]);
            common += &weight;
        }
        enough(&common)
    }
}

/// The token through which the most rows meet, each counted `copies` times. It is the highest of equals.
pub fn busiest<F: Family>(
    family: &F,
    threshold: &Threshold,
    [num_rows, num_tokens]: [usize; 2],
    copies: impl Fn(u32) -> u32,
) -> u32 {
    let mut loads = vec![0; num_tokens];
    for probe in (0..num_rows as u32).filter_map(|row| Probe::new(family, threshold, row)) {
        probe.walked.iter().for_each(|&token| loads[token as usize] += u64::from(copies(probe.row)));
    }
    (0..num_tokens as u32).max_by_key(|&token| (loads[token as usize], family.rank(token))).unwrap_or(0)
}
