//! Integer labels to vertex numbers.

use hashbrown::HashMap;

use super::buckets::{FEW_ITEMS, mapped, on_each, shares, split};
use super::check_count;
use crate::control::Control;
use crate::error::Result;

/// Each thread that looks for the distinct labels has a table of its own, so more would cost memory.
const MOST_TABLES: usize = 4;

/// An integer that labels a vertex.
pub trait Label: Copy + Ord + Into<i64> + Send + Sync {
    /// The `number` of each label.
    fn numbered(
        labels: Vec<Self>,
        number: impl Fn(Self) -> u32 + Sync,
        control: &Control,
    ) -> Result<Vec<u32>> {
        mapped(&labels, |&label| number(label), control)
    }
}

impl Label for i64 {}

impl Label for u32 {
    /// In place, since fresh memory costs more than the numbering does.
    fn numbered(
        mut labels: Vec<Self>,
        number: impl Fn(Self) -> u32 + Sync,
        control: &Control,
    ) -> Result<Vec<u32>> {
        let sizes = shares(labels.len(), control).into_iter().map(|share| share.len());
        on_each(split(&mut labels, sizes), |labels| {
            control.check().map(|()| labels.iter_mut().for_each(|label| *label = number(*label)))
        })?;
        Ok(labels)
    }
}

/// The distinct `labels` in ascending order, and the place among them of each entry of `labels`.
///
/// Labels of 32 bits that are already their own places stay where they stand.
pub fn number_ids<L: Label>(labels: Vec<L>, control: &Control) -> Result<(Vec<i64>, Vec<u32>)> {
    let Some(&first) = labels.first() else { return Ok((Vec::new(), Vec::new())) };
    let widen = |(low, high): (L, L), (least, most): (L, L)| (low.min(least), high.max(most));
    let ranges = on_each(shares(labels.len(), control), |share| {
        Ok(labels[share].iter().map(|&label| (label, label)).fold((first, first), widen))
    })?;
    let (low, high) = ranges.into_iter().fold((first, first), widen);
    let (low, high): (i64, i64) = (low.into(), high.into());
    // A table with a bit for each possible label is the fastest, while it is no larger than the input.
    if high.abs_diff(low) < (16 * labels.len() as u64).min(1 << 31) {
        by_table(labels, low, high.abs_diff(low) as usize + 1, control)
    } else {
        by_hashing(&labels, control)
    }
}

/// The labels in a run for each table.
fn runs<'a, L>(labels: &'a [L], control: &Control) -> Vec<&'a [L]> {
    let count = if labels.len() < FEW_ITEMS { 1 } else { control.threads().min(MOST_TABLES) };
    labels.chunks(labels.len().div_ceil(count)).collect()
}

fn by_table<L: Label>(
    labels: Vec<L>,
    low: i64,
    span: usize,
    control: &Control,
) -> Result<(Vec<i64>, Vec<u32>)> {
    // One bit a label, and a running count a word, stay in the cache where an array of ids would not.
    let slot = move |label: L| (label.into() - low) as usize;
    let mut tables = on_each(runs(&labels, control), |labels| {
        let mut present = vec![0u64; span.div_ceil(64)];
        for batch in labels.chunks(FEW_ITEMS) {
            control.check()?;
            batch.iter().for_each(|&label| present[slot(label) / 64] |= 1 << (slot(label) % 64));
        }
        Ok(present)
    })?;
    let mut present = tables.swap_remove(0);
    for table in tables {
        present.iter_mut().zip(table).for_each(|(word, bits)| *word |= bits);
    }
    let mut distinct = Vec::with_capacity(present.iter().map(|bits| bits.count_ones() as usize).sum());
    let mut before = Vec::with_capacity(present.len());
    for (word, &bits) in present.iter().enumerate() {
        before.push(distinct.len() as u32);
        let mut bits = bits;
        while bits != 0 {
            distinct.push(low + (word * 64) as i64 + i64::from(bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
    let rank = |slot: usize| before[slot / 64] + (present[slot / 64] & ((1 << (slot % 64)) - 1)).count_ones();
    let ids = if distinct.len() < span && span <= labels.len() / 4 {
        // Where each label is met many times, a table of ranks soon repays its memory.
        let mut ranks = vec![0; span];
        distinct.iter().zip(0..).for_each(|(&label, rank)| ranks[(label - low) as usize] = rank);
        L::numbered(labels, |label| ranks[slot(label)], control)?
    } else if distinct.len() < span {
        L::numbered(labels, |label| rank(slot(label)), control)?
    } else if low == 0 {
        labels.into_iter().map(|label| label.into() as u32).collect()
    } else {
        labels.into_iter().map(|label| slot(label) as u32).collect()
    };
    Ok((distinct, ids))
}

fn by_hashing<L: Copy + Into<i64> + Sync>(labels: &[L], control: &Control) -> Result<(Vec<i64>, Vec<u32>)> {
    let runs = runs(labels, control);
    let mut ids = vec![0; labels.len()];
    let mut parts = split(&mut ids, runs.iter().map(|run| run.len()));
    // Each run numbers its own labels, and lists them in order with those numbers.
    let lists = on_each(runs.into_iter().zip(&mut parts).collect(), |(labels, ids)| {
        let mut seen: HashMap<i64, u32> = HashMap::new();
        for (step, (&label, id)) in labels.iter().zip(&mut **ids).enumerate() {
            control.poll(step)?;
            let next = seen.len() as u32;
            *id = *seen.entry(label.into()).or_insert(next);
        }
        let mut list: Vec<(i64, u32)> = seen.into_iter().collect();
        list.sort_unstable_by_key(|&(label, _)| label);
        Ok(list)
    })?;
    let mut distinct: Vec<i64> = lists.iter().flatten().map(|&(label, _)| label).collect();
    distinct.sort(); // The stable sort merges the runs that are there.
    distinct.dedup();
    check_count(distinct.len(), "vertices")?;
    on_each(lists.into_iter().zip(parts).collect(), |(list, ids)| {
        control.check()?;
        let (mut rank, mut place) = (vec![0; list.len()], 0);
        for (label, first_seen) in list {
            place += distinct[place..].iter().take_while(|&&other| other < label).count();
            rank[first_seen as usize] = place as u32;
        }
        ids.iter_mut().for_each(|id| *id = rank[*id as usize]);
        Ok(())
    })?;
    Ok((distinct, ids))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_and_far_labels_are_numbered_in_ascending_order() {
        for [a, b, c] in
            [[0, 1, 2], [-3, 0, 9], [i64::MIN, 0, i64::MAX], [i64::MAX - 5, i64::MAX - 1, i64::MAX]]
        {
            assert_eq!(
                number_ids(vec![c, a, c, b], &Control::default()),
                Ok((vec![a, b, c], vec![2, 0, 2, 1]))
            );
        }
        assert_eq!(number_ids::<i64>(vec![], &Control::default()), Ok((vec![], vec![])));
    }

    #[test]
    fn threads_agree_on_the_numbers() {
        let (mut random, control) = (fastrand::Rng::with_seed(1), Control::default());
        for (count, step) in [(100, 1), (90_000, 3), (90_000, 1 << 40)] {
            let labels: Vec<i64> = (0..2 * FEW_ITEMS + 1).map(|_| random.i64(-5..count) * step).collect();
            let (distinct, ids) = control.run(3, || number_ids(labels.clone(), &control), || ()).unwrap();
            assert!(distinct.iter().eq(std::collections::BTreeSet::from_iter(&labels)));
            assert!(ids.iter().map(|&id| distinct[id as usize]).eq(labels));
        }
    }
}
