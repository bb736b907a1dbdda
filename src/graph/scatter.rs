//! The two steps of a counting sort, for arrays far larger than the cache.
//!
//! Each takes its items a batch at a time, so that the misses of the cache overlap. An item whose key is not
//! a position of the array is left out, which lets threads share the keys among them.

use crate::control::Control;
use crate::error::Result;

const BATCH: usize = 512;

/// Adds one to `counts[key]` for each key.
#[inline]
pub(super) fn tally(keys: impl Iterator<Item = u32>, counts: &mut [u32], control: &Control) -> Result<()> {
    in_batches(keys.map(|key| (key, ())), counts.len(), control, |batch| {
        batch.iter().for_each(|&(key, ())| counts[key as usize] += 1);
    })
}

/// Puts each value at `next[key]` in `target`, and moves that place on by one.
#[inline]
pub(super) fn scatter<T: Copy + Default>(
    items: impl Iterator<Item = (u32, T)>,
    next: &mut [u32],
    target: &mut [T],
    control: &Control,
) -> Result<()> {
    in_batches(items, next.len(), control, |batch| {
        for (key, _) in &mut *batch {
            let place = &mut next[*key as usize];
            (*key, *place) = (*place, *place + 1);
        }
        batch.iter().for_each(|&(place, value)| target[place as usize] = value);
    })
}

#[inline]
fn in_batches<T: Copy + Default>(
    mut items: impl Iterator<Item = (u32, T)>,
    num_keys: usize,
    control: &Control,
    mut take: impl FnMut(&mut [(u32, T)]),
) -> Result<()> {
    let mut batch = [(0, T::default()); BATCH];
    loop {
        control.check()?;
        let (mut seen, mut kept) = (0, 0);
        for item in items.by_ref().take(BATCH) {
            batch[kept % BATCH] = item;
            kept += usize::from((item.0 as usize) < num_keys);
            seen += 1;
        }
        take(&mut batch[..kept]);
        if seen < BATCH {
            return Ok(());
        }
    }
}
