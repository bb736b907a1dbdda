//! Sorting for arrays far larger than the cache: items are dealt into buckets of neighbouring vertices, in one
//! pass on all threads, and each bucket is then finished inside the cache.

use std::ops::Range;

use rayon::prelude::*;

use crate::control::Control;
use crate::error::Result;

/// Fewer items are not worth a second thread, nor a second bucket.
pub(super) const FEW_ITEMS: usize = 1 << 15;
const ITEMS_IN_BUCKET: usize = 1 << 13;
/// Dealing writes to every bucket at once, and their ends must stay in the cache.
const MOST_BUCKETS: usize = 1 << 10;
const MOST_DIGIT_BITS: u32 = 11;

/// Runs of `1 << shift` vertices.
#[derive(Clone, Copy)]
pub(super) struct Buckets {
    shift: u32,
    num_vertices: usize,
}

impl Buckets {
    pub fn new(num_vertices: usize, num_items: usize) -> Self {
        let wanted = if num_items < FEW_ITEMS { 1 } else { (num_items / ITEMS_IN_BUCKET).min(MOST_BUCKETS) };
        Self { shift: num_vertices.div_ceil(wanted).next_power_of_two().ilog2(), num_vertices }
    }

    pub fn count(self) -> usize {
        self.num_vertices.div_ceil(self.width())
    }

    pub fn width(self) -> usize {
        1 << self.shift
    }

    #[inline]
    fn of(self, vertex: u32) -> usize {
        vertex as usize >> self.shift
    }

    /// The `item` of each row and its pair, in order of the bucket of its entry `key`, and otherwise in order
    /// of the rows. Also the size of each bucket.
    pub fn deal<const N: usize>(
        self,
        pairs: &[[u32; 2]],
        item: impl Fn(usize, [u32; 2]) -> [u32; N] + Sync,
        key: impl Fn([u32; N]) -> u32 + Sync,
        control: &Control,
    ) -> Result<(Vec<[u32; N]>, Vec<usize>)> {
        let shares = shares(pairs.len(), control);
        let items =
            |rows: Range<usize>| pairs[rows.clone()].iter().zip(rows).map(|(&pair, row)| item(row, pair));
        let counts = on_each(shares.clone(), |rows| {
            control.check()?;
            // Two tallies, so that a run of one bucket does not wait on one counter.
            let mut counts = vec![[0u32; 2]; self.count()];
            items(rows).enumerate().for_each(|(at, item)| counts[self.of(key(item))][at % 2] += 1);
            Ok(counts.into_iter().map(|[even, odd]| (even + odd) as usize).collect::<Vec<_>>())
        })?;
        let mut dealt = vec![[0; N]; pairs.len()];
        let mut places: Vec<Vec<_>> = shares.iter().map(|_| Vec::new()).collect();
        let sizes = (0..self.count()).flat_map(|bucket| counts.iter().map(move |counts| counts[bucket]));
        for (index, run) in split(&mut dealt, sizes).into_iter().enumerate() {
            places[index % shares.len()].push(run.iter_mut());
        }
        on_each(shares.into_iter().zip(places).collect(), |(rows, mut places)| {
            control.check()?;
            for item in items(rows) {
                *places[self.of(key(item))].next().expect("every item was counted") = item;
            }
            Ok(())
        })?;
        Ok((
            dealt,
            (0..self.count()).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum()).collect(),
        ))
    }
}

/// The `item` of each row and its pair, in ascending order. An item is two vertices, and perhaps its row.
pub(super) fn sorted<const N: usize>(
    num_vertices: usize,
    pairs: &[[u32; 2]],
    item: impl Fn(usize, [u32; 2]) -> [u32; N] + Sync,
    control: &Control,
) -> Result<Vec<[u32; N]>> {
    if pairs.len() < FEW_ITEMS {
        let mut items: Vec<_> = pairs.iter().enumerate().map(|(row, &pair)| item(row, pair)).collect();
        items.sort_unstable();
        return Ok(items);
    }
    let buckets = Buckets::new(num_vertices, pairs.len());
    let (mut items, sizes) = buckets.deal(pairs, item, |item| item[0], control)?;
    let vertex_bits = num_vertices.next_power_of_two().ilog2();
    split(&mut items, sizes).into_par_iter().try_for_each_init(Vec::new, |spare, items| {
        control.check().map(|()| sort_by_digits(items, spare, buckets.shift, vertex_bits))
    })?;
    Ok(items)
}

/// A stable radix sort, by the low `first_bits` of an item's first entry and then by its second entry.
fn sort_by_digits<const N: usize>(
    items: &mut [[u32; N]],
    spare: &mut Vec<[u32; N]>,
    first_bits: u32,
    second_bits: u32,
) {
    let key_bits = first_bits + second_bits;
    let passes = key_bits.div_ceil(MOST_DIGIT_BITS);
    if items.len() < 256 || passes == 0 {
        return items.sort_unstable();
    }
    let digit_bits = key_bits.div_ceil(passes);
    let (mask, key) =
        ((1 << digit_bits) - 1, |item: &[u32; N]| u64::from(item[0]) << second_bits | u64::from(item[1]));
    let digit = |key: u64| (key & mask) as usize % (1 << MOST_DIGIT_BITS);
    spare.clear();
    spare.extend_from_slice(items);
    let (mut from, mut to) =
        if passes.is_multiple_of(2) { (items, &mut spare[..]) } else { (&mut spare[..], items) };
    let mut counts = [0; 1 << MOST_DIGIT_BITS];
    from.iter().for_each(|item| counts[digit(key(item))] += 1);
    for pass in 0..passes {
        // Each pass counts the digits of the next, in the time that it waits for its own counters.
        let mut next = std::mem::replace(&mut counts, [0; 1 << MOST_DIGIT_BITS]);
        super::counts_to_starts(&mut next[..=mask as usize]);
        let is_last = pass + 1 == passes;
        for item in &*from {
            let rest = key(item) >> (pass * digit_bits);
            let place = &mut next[digit(rest)];
            to[*place as usize] = *item;
            *place += 1;
            if !is_last {
                counts[digit(rest >> digit_bits)] += 1;
            }
        }
        (from, to) = (to, from);
    }
}

/// `0..len` in runs of equal length: a few for each thread, or just one if it is short.
pub(super) fn shares(len: usize, control: &Control) -> Vec<Range<usize>> {
    // A share is also the work between two looks at the stop flag.
    let count = if len < FEW_ITEMS { 1 } else { (2 * control.threads().min(8)).max(len >> 24) };
    (0..count).map(|share| len * share / count..len * (share + 1) / count).collect()
}

/// The first runs of `items`, of the given `sizes`.
pub(super) fn split<T>(mut items: &mut [T], sizes: impl IntoIterator<Item = usize>) -> Vec<&mut [T]> {
    sizes.into_iter().map(|size| items.split_off_mut(..size).expect("the sizes fit the items")).collect()
}

/// The result of `work` on each part. A single part needs no pool of threads.
pub(super) fn on_each<T: Send, R: Send>(
    parts: Vec<T>,
    work: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if parts.len() <= 1 {
        parts.into_iter().map(work).collect()
    } else {
        parts.into_par_iter().map(&work).collect()
    }
}

/// `convert` of each item, on all threads.
pub(super) fn mapped<T: Sync, R: Send>(
    items: &[T],
    convert: impl Fn(&T) -> R + Sync,
    control: &Control,
) -> Result<Vec<R>> {
    control.check()?;
    Ok(if items.len() < FEW_ITEMS {
        items.iter().map(convert).collect()
    } else {
        items.par_iter().with_min_len(FEW_ITEMS / 2).map(&convert).collect()
    })
}
