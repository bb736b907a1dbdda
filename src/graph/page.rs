//! Peeling a graph that is kept on disk in pages of edges, with a few bytes in memory for each vertex.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::{check_count, prefetch};
use crate::error::Result;

/// Tables are far larger than the cache, so each entry is asked for this many steps before it is used.
const AHEAD: usize = 16;
const BANDS_A_DOUBLING: u32 = 32;

/// Gives each label a number that later pages keep.
#[derive(Default)]
pub struct Numbering {
    pub labels: Vec<i64>,
    /// An open table of one more than each number. Its length is a power of two.
    slots: Vec<u32>,
}

impl Numbering {
    pub fn numbers(&mut self, labels: &[i64]) -> Result<Vec<u32>> {
        const BATCH: usize = 16 * AHEAD;
        let mut numbers = Vec::with_capacity(labels.len());
        for batch in labels.chunks(BATCH) {
            check_count(self.labels.len(), "vertices")?;
            if 3 * (self.labels.len() + BATCH) > 2 * self.slots.len() {
                self.grow((2 * self.slots.len()).max(2 * BATCH));
            }
            batch.iter().for_each(|&label| prefetch(&self.slots, self.home(label)));
            for &label in batch {
                prefetch(&self.labels, (self.slots[self.home(label)] as usize).saturating_sub(1));
            }
            for &label in batch {
                let at = self.probe(label, |number| self.labels[number] == label);
                if self.slots[at] == 0 {
                    self.labels.push(label);
                    self.slots[at] = self.labels.len() as u32;
                }
                numbers.push(self.slots[at] - 1);
            }
        }
        Ok(numbers)
    }

    fn grow(&mut self, length: usize) {
        self.slots = Vec::new();
        self.slots = vec![0; length];
        for (number, &label) in self.labels.iter().enumerate() {
            if let Some(&later) = self.labels.get(number + AHEAD) {
                prefetch(&self.slots, self.home(later));
            }
            let at = self.probe(label, |_| false);
            self.slots[at] = number as u32 + 1;
        }
    }

    #[inline]
    fn home(&self, label: i64) -> usize {
        let state = FixedState::default();
        // One round leaves patterns in the low bits of evenly spaced labels.
        state.hash_one(state.hash_one(label)) as usize & (self.slots.len() - 1)
    }

    /// The first slot from the label's home on that is empty, or whose number `is_sought`.
    #[inline]
    fn probe(&self, label: i64, is_sought: impl Fn(usize) -> bool) -> usize {
        let mut at = self.home(label);
        while self.slots[at] != 0 && !is_sought(self.slots[at] as usize - 1) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }
}

/// Moves to the front the edges with both ends in `kept`, a bit a vertex, and their `values` with them.
/// Returns their number.
pub fn thin(ends: &mut [[u32; 2]], mut values: Option<&mut [i64]>, kept: &[u8]) -> usize {
    let is_kept = |v: u32| usize::from(kept[v as usize / 8] >> (v % 8) & 1);
    // No branch depends on the data, so the reads of many edges overlap.
    let mut count = 0;
    for row in 0..ends.len() {
        let [u, v] = ends[row];
        ends[count] = [u, v];
        if let Some(values) = &mut values {
            values[count] = values[row];
        }
        count += is_kept(u) & is_kept(v);
    }
    count
}

/// Counts each edge at its ends, and adds its ticks, if it has any, to their degrees. A loop has one end.
///
/// A count stops at its largest value. It is a degree only if there are no ticks, and then no edge is repeated.
pub fn tally(ends: &[[u32; 2]], counts: &mut [u32], mut ticks: Option<(&[i64], &mut [i64])>) {
    for (row, &[u, v]) in ends.iter().enumerate() {
        ends.get(row + AHEAD).into_iter().flatten().for_each(|&end| prefetch(counts, end as usize));
        for (end, times) in [(u as usize, 1), (v as usize, u32::from(u != v))] {
            counts[end] = counts[end].saturating_add(times);
            if let Some((ticks, degrees)) = &mut ticks {
                degrees[end] += ticks[row] * i64::from(times);
            }
        }
    }
}

/// The vertices with an edge, in bands of degrees within about 2%, lowest first. Each band is its least and
/// largest degree, its number of vertices, and the sums of their counts and of their degrees.
pub fn bands(counts: &[u32], degrees: Option<&[i64]>) -> Vec<[i64; 5]> {
    let mut bands = vec![[i64::MAX, 0, 0, 0, 0]; (i64::BITS * BANDS_A_DOUBLING) as usize];
    for (v, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let degree = degrees.map_or(count.into(), |degrees| degrees[v]);
        let band = &mut bands[((degree as f64).log2() * f64::from(BANDS_A_DOUBLING)) as usize];
        let [least, most, vertices, ends, ticks] = *band;
        *band = [least.min(degree), most.max(degree), vertices + 1, ends + i64::from(count), ticks + degree];
    }
    bands.retain(|band| band[2] > 0);
    bands
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_outlast_the_growth_of_the_table() {
        let (mut numbering, mut random) = (Numbering::default(), fastrand::Rng::with_seed(1));
        let pages =
            [0, 1, 300, 9000].map(|count| Vec::from_iter((0..count).map(|_| random.i64(-2000..2000) << 40)));
        let numbers = pages.each_ref().map(|page| numbering.numbers(page).unwrap()).concat();
        assert!(numbers.iter().map(|&number| numbering.labels[number as usize]).eq(pages.concat()));
        assert_eq!(std::collections::BTreeSet::from_iter(pages.concat()).len(), numbering.labels.len());
    }

    #[test]
    fn bands_rise_and_leave_out_vertices_with_no_edge() {
        let found = bands(&[1, 0, 2, 3, 1, 1], Some(&[1 << 61, 0, 1000, 1001, 63, 64]));
        let large = [1 << 61, 1 << 61, 1, 1, 1 << 61];
        assert_eq!(found, [[63, 63, 1, 1, 63], [64, 64, 1, 1, 64], [1000, 1001, 2, 5, 2001], large]);
    }
}
