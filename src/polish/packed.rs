//! The large neighbourhoods as words of bits, so that one step of counting covers 64 vertices.
//!
//! Counting vertex by vertex is cubic on a part that is nearly a clique, and such parts are what
//! polishing makes. Here vertices get columns in the order in which the rows first name them, so those of
//! one dense part share few words. Only words that are not zero are kept, so memory stays linear.

use std::cmp::Reverse;
use std::ops::Range;

use super::classes::Classes;
use super::join::Family;
use super::measure::{Size, Threshold};
use crate::control::Control;
use crate::error::Result;
use crate::graph::bits::Instructions;

/// Smaller neighbourhoods are cheap to count.
const LEAST_SIZE: u32 = 32;
/// Packing a token costs as much as this many steps of counting, with a margin since it may not help.
const PACKING_STEPS: u64 = 24;
/// Counters that are read back in the time of one step.
const SCAN_WIDTH: usize = 16;
const NONE: u32 = u32::MAX;

/// All the classes of `LEAST_SIZE` or more, or none, numbered by their *places* in falling order of rank.
#[derive(Default)]
pub struct Packed {
    classes: Vec<u32>,
    sizes: Vec<u32>,
    place_of: Vec<u32>,
    /// For each place, where its row has bits: the word, and the position among that word's holders.
    rows: Vec<Vec<[u32; 2]>>,
    words: Vec<Holders>,
}

/// The rows that have bits in one word, ascending, with those bits.
#[derive(Clone, Default)]
struct Holders {
    places: Vec<u32>,
    bits: Vec<u64>,
}

impl Packed {
    /// Packs nothing unless that is cheap beside the `steps` of counting that it may save.
    pub fn new(classes: &Classes, steps: u64, control: &Control) -> Result<Self> {
        if steps < PACKING_STEPS * u64::from(LEAST_SIZE).pow(2).max(classes.len() as u64 / 16) {
            return Ok(Self::default());
        }
        let mut large: Vec<u32> =
            (0..classes.len() as u32).filter(|&class| classes.size(class) >= LEAST_SIZE).collect();
        let num_tokens: usize = large.iter().map(|&class| classes.tokens(class).len()).sum();
        let inner_steps =
            || large.iter().map(|&class| (classes.tokens(class).len() as u64).pow(2) / 2).sum::<u64>();
        if steps.min(inner_steps()) < PACKING_STEPS * num_tokens as u64 {
            return Ok(Self::default());
        }
        large.sort_unstable_by_key(|&class| Reverse(classes.rank(class)));
        let mut packed = Self { place_of: vec![NONE; classes.len()], ..Self::default() };
        let (mut column_of, mut width) = (vec![NONE; classes.len()], 0);
        let (mut bits, mut touched) = (vec![0_u64; classes.len().div_ceil(64)], Vec::new());
        for (&class, place) in large.iter().zip(0..) {
            control.check()?;
            for &token in classes.tokens(class) {
                let weight = classes.weight(token);
                if column_of[token as usize] == NONE {
                    column_of[token as usize] = width;
                    width += weight;
                }
                let first = column_of[token as usize];
                set_columns(&mut bits, &mut touched, first..first + weight);
            }
            packed.words.resize(width.div_ceil(64) as usize, Holders::default());
            let row = touched.drain(..).map(|word| {
                let holders = &mut packed.words[word as usize];
                holders.places.push(place);
                holders.bits.push(std::mem::take(&mut bits[word as usize]));
                [word, holders.places.len() as u32 - 1]
            });
            packed.rows.push(row.collect());
            packed.place_of[class as usize] = place;
            packed.sizes.push(classes.size(class));
        }
        Ok(Self { classes: large, ..packed })
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// The search for the classes above one of this `size` that are alike to it, if it is packed.
    #[inline]
    pub fn probe<'a>(&'a self, class: u32, size: u32, threshold: &'a Threshold) -> Option<PackedProbe<'a>> {
        if size < LEAST_SIZE {
            return None;
        }
        let place = *self.place_of.get(class as usize)? as usize;
        let first = self.sizes[..place].partition_point(|large| !u32::joins(threshold, &size, &size, large));
        Some(PackedProbe { packed: self, threshold, partners: first..place })
    }
}

/// Sets these columns, and lists the words that were zero.
#[inline]
fn set_columns(bits: &mut [u64], touched: &mut Vec<u32>, mut columns: Range<u32>) {
    while !columns.is_empty() {
        let (word, bit) = (columns.start / 64, columns.start % 64);
        let count = (columns.end - columns.start).min(64 - bit);
        if bits[word as usize] == 0 {
            touched.push(word);
        }
        bits[word as usize] |= u64::MAX >> (64 - count) << bit;
        columns.start += count;
    }
}

pub struct PackedProbe<'a> {
    packed: &'a Packed,
    threshold: &'a Threshold,
    /// The places that are not too large. The row's own place is the end.
    partners: Range<usize>,
}

impl PackedProbe<'_> {
    /// At least the steps that `run` takes.
    pub fn steps(&self) -> usize {
        let (row, most) = (&self.packed.rows[self.partners.end], self.partners.len());
        most / SCAN_WIDTH + row.iter().map(|&[_, position]| most.min(position as usize)).sum::<usize>()
    }

    /// Appends the `wanted` classes that are alike to this one. `common` is zero before and after.
    pub fn run(&self, wanted: impl Fn(u32) -> bool, common: &mut [u32], joined: &mut Vec<u32>) {
        let Packed { classes, sizes, .. } = self.packed;
        let size = sizes[self.partners.end];
        let least = u32::least_common(self.threshold, &size);
        Instructions::detect().run(
            #[inline(always)]
            || {
                self.count(common);
                let runs = common[self.partners.clone()].chunks_mut(32);
                for (counts, first) in runs.zip((self.partners.start..).step_by(32)) {
                    if counts.iter().fold(0, |most, &count| count.max(most)) >= least {
                        for (count, place) in counts.iter().zip(first..) {
                            if *count >= least
                                && u32::joins(self.threshold, count, &size, &sizes[place])
                                && wanted(classes[place])
                            {
                                joined.push(classes[place]);
                            }
                        }
                    }
                }
            },
        );
        common[self.partners.clone()].fill(0);
    }

    #[inline(always)]
    fn count(&self, common: &mut [u32]) {
        for &[word, position] in &self.packed.rows[self.partners.end] {
            let (Holders { places, bits }, end) = (&self.packed.words[word as usize], position as usize);
            let (start, own) =
                (places[..end].partition_point(|&place| (place as usize) < self.partners.start), bits[end]);
            let (places, bits) = (&places[start..end], &bits[start..end]);
            match (places.first(), places.last()) {
                // Consecutive rows, as in a near clique, need no index, and so are counted several at a time.
                (Some(&first), Some(&last)) if (last - first) as usize + 1 == places.len() => {
                    for (count, theirs) in common[first as usize..].iter_mut().zip(bits) {
                        *count += (own & theirs).count_ones();
                    }
                }
                _ => {
                    for (&place, theirs) in places.iter().zip(bits) {
                        common[place as usize] += (own & theirs).count_ones();
                    }
                }
            }
        }
    }
}
