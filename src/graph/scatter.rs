//! The placing step of a counting sort, for arrays far larger than the cache.

use crate::control::Control;
use crate::error::Result;

const BATCH: usize = 512;

/// Puts each value at `next[key]` in `target`, and moves that place on by one.
///
/// The places of a batch are found before any is written to, so that the misses of each step overlap.
#[inline]
pub(super) fn scatter<T: Copy + Default>(
    mut items: impl Iterator<Item = (u32, T)>,
    next: &mut [u32],
    target: &mut [T],
    control: &Control,
) -> Result<()> {
    let mut batch = [(0, T::default()); BATCH];
    loop {
        control.check()?;
        let count = batch.iter_mut().zip(&mut items).map(|(entry, item)| *entry = item).count();
        for (key, _) in &mut batch[..count] {
            let place = &mut next[*key as usize];
            (*key, *place) = (*place, *place + 1);
        }
        for &(place, value) in &batch[..count] {
            target[place as usize] = value;
        }
        if count < BATCH {
            return Ok(());
        }
    }
}
