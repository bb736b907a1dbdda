//! Integer labels to vertex numbers.

use hashbrown::HashMap;

use super::check_count;
use crate::control::Control;
use crate::error::Result;

/// The distinct `labels` in ascending order, and the place among them of each entry of `labels`.
///
/// Labels of 32 bits are replaced where they stand.
pub fn number_ids<L: Copy + Ord + Into<i64>>(
    labels: Vec<L>,
    control: &Control,
) -> Result<(Vec<i64>, Vec<u32>)> {
    let Some(&first) = labels.first() else { return Ok((Vec::new(), Vec::new())) };
    let (low, high) =
        labels.iter().fold((first, first), |(low, high), &label| (low.min(label), high.max(label)));
    let (low, high): (i64, i64) = (low.into(), high.into());
    // A table with a slot for each possible label is the fastest, while it is no larger than the input.
    if high.abs_diff(low) < (4 * labels.len() as u64).min(1 << 31) {
        by_table(labels, low, high.abs_diff(low) as usize + 1, control)
    } else {
        by_hashing(&labels, control)
    }
}

fn by_table<L: Copy + Into<i64>>(
    labels: Vec<L>,
    low: i64,
    span: usize,
    control: &Control,
) -> Result<(Vec<i64>, Vec<u32>)> {
    // One bit a label, and a running count a word, stay in the cache where an array of ids would not.
    let mut present = vec![0u64; span.div_ceil(64)];
    let slot = |label: L| (label.into() - low) as usize;
    for &label in &labels {
        present[slot(label) / 64] |= 1 << (slot(label) % 64);
    }
    control.check()?;
    let mut distinct = Vec::new();
    let mut before = Vec::with_capacity(present.len());
    for (word, &bits) in present.iter().enumerate() {
        before.push(distinct.len() as u32);
        let mut bits = bits;
        while bits != 0 {
            distinct.push(low + (word * 64) as i64 + i64::from(bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
    control.check()?;
    let rank = |slot: usize| before[slot / 64] + (present[slot / 64] & ((1 << (slot % 64)) - 1)).count_ones();
    let ids = if distinct.len() == span {
        labels.into_iter().map(|label| slot(label) as u32).collect()
    } else {
        labels.into_iter().map(|label| rank(slot(label))).collect()
    };
    Ok((distinct, ids))
}

fn by_hashing<L: Copy + Into<i64>>(labels: &[L], control: &Control) -> Result<(Vec<i64>, Vec<u32>)> {
    let mut seen: HashMap<i64, u32> = HashMap::new();
    let mut ids = Vec::with_capacity(labels.len());
    for (step, &label) in labels.iter().enumerate() {
        control.poll(step)?;
        let next = seen.len() as u32;
        ids.push(*seen.entry(label.into()).or_insert(next));
    }
    check_count(seen.len(), "vertices")?;
    let mut distinct: Vec<(i64, u32)> = seen.into_iter().collect();
    distinct.sort_unstable();
    control.check()?;
    let mut rank = vec![0; distinct.len()];
    distinct.iter().zip(0..).for_each(|(&(_, first_seen), place)| rank[first_seen as usize] = place);
    ids.iter_mut().for_each(|id| *id = rank[*id as usize]);
    Ok((distinct.into_iter().map(|(label, _)| label).collect(), ids))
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
}
