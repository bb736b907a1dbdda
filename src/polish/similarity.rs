//! The graph that joins items held by much the same sets.

use std::cmp::Reverse;

use num_bigint::{BigInt, BigUint};

use super::join::{Counters, Family, Probe, busiest};
use super::measure::{Size, Threshold};
use crate::clique::Budget;
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::graph::SetSystem;

/// The pairs of items whose holders reach `threshold`, as `[u, v]` with `u < v`, in ascending order.
///
/// A set counts with its weight, so a set listed twice and a set of weight 2 are the same.
pub fn similarity_graph(
    system: &SetSystem,
    threshold: &Threshold,
    max_edges: u64,
    control: &Control,
) -> Result<Vec<[u32; 2]>> {
    let mut sets: Vec<usize> = (0..system.num_sets()).collect();
    sets.sort_by_key(|&set| Reverse(system.set(set).len()));
    let weights = &system.weights().integers;
    let threshold = threshold.for_scale(system.weights().denominator.magnitude());
    let items = Items { system, sets: &sets, threshold: &threshold, budget: Budget::new(max_edges) };
    if weights.total() <= u32::MAX.into() {
        let narrow: Vec<u32> = sets.iter().map(|&set| weights.get::<i64>(set) as u32).collect();
        items.pairs(&narrow, control)
    } else {
        let big: Vec<BigUint> = sets.iter().map(|&set| weights.get::<BigInt>(set).into_parts().1).collect();
        items.pairs(&big, control)
    }
}

struct Items<'a> {
    system: &'a SetSystem,
    /// The set that each token stands for, largest first.
    sets: &'a [usize],
    threshold: &'a Threshold,
    budget: Budget,
}

impl Items<'_> {
    fn pairs<W: Size>(&self, weights: &[W], control: &Control) -> Result<Vec<[u32; 2]>> {
        let count = self.system.num_vertices();
        let memberships = || {
            let tokens = self.sets.iter().zip(0..);
            tokens.flat_map(|(&set, token)| {
                self.system.set(set).iter().map(move |&item| (item as usize, token))
            })
        };
        let mut sizes = vec![W::ZERO; count];
        for (step, (item, token)) in memberships().enumerate() {
            control.poll(step)?;
            sizes[item] += &weights[token as usize];
        }
        let mut items: Vec<u32> = (0..count as u32).collect();
        items.sort_by_key(|&item| Reverse(&sizes[item as usize]));
        let mut row_of = vec![0; count];
        items.iter().zip(0..).for_each(|(&item, row)| row_of[item as usize] = row);
        let sizes: Vec<W> = items.iter().map(|&item| sizes[item as usize].clone()).collect();
        let rows = Lists::group(count, control, || memberships().map(|(item, token)| (row_of[item], token)))?;
        let holders = rows.transposed(weights.len(), control)?;

        let family = Memberships { rows, holders, weights, sizes };
        let earlier = self.join(&family, control)?;
        let ends = || earlier.entries().map(|(a, b)| (items[a as usize], items[b as usize]));
        let lower = Lists::group(count, control, || ends().map(|(u, v)| (u.max(v), u.min(v))))?;
        drop(earlier);
        Ok(lower.transposed(count, control)?.entries().map(|(u, v)| [u, v]).collect())
    }

    /// For each row, the earlier rows that are alike to it.
    fn join<W: Size>(&self, family: &Memberships<'_, W>, control: &Control) -> Result<Lists> {
        let (num_rows, num_tokens) = (family.rows.len(), family.holders.len());
        control.begin("comparing items", num_rows as u64);
        let counters = || Counters::new(num_rows, num_tokens);
        let earlier = Lists::build_with(num_rows, control, counters, |counters, row, joined| {
            if !self.budget.is_overdrawn()
                && let Some(probe) = Probe::new(family, self.threshold, row)
            {
                let start = joined.len();
                probe.run(|_| true, |_| true, counters, joined);
                self.budget.spend((joined.len() - start) as u64);
            }
            control.advance(1);
        })?;
        if !self.budget.is_overdrawn() {
            return Ok(earlier);
        }
        let hub = self
            .system
            .set(self.sets[busiest(family, self.threshold, [num_rows, num_tokens], |_| 1) as usize]);
        Err(Error::Limit(format!(
            "similarity by {} gives more than {} edges; the set that brings the most pairs together has {} \
             members, among them {}. Try a higher threshold=, drop the largest sets, or raise max_edges=",
            self.threshold,
            self.budget.limit(),
            hub.len(),
            Vertex(hub[0]),
        )))
    }
}

/// Items as rows and sets as tokens, both numbered from the largest.
struct Memberships<'a, W> {
    rows: Lists,
    holders: Lists,
    weights: &'a [W],
    sizes: Vec<W>,
}

impl<W: Size> Family for Memberships<'_, W> {
    type Size = W;

    #[inline]
    fn tokens(&self, row: u32) -> &[u32] {
        self.rows.get(row)
    }

    #[inline]
    fn holders(&self, token: u32) -> &[u32] {
        self.holders.get(token)
    }

    #[inline]
    fn rank(&self, token: u32) -> u64 {
        u64::from(!token)
    }

    #[inline]
    fn weight(&self, token: u32) -> W {
        self.weights[token as usize].clone()
    }

    #[inline]
    fn size(&self, row: u32) -> W {
        self.sizes[row as usize].clone()
    }
}
