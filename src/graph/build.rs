//! From rows of input to a graph: direction, repeats, loops and zero weights, by the rules for input.

use super::scatter::{scatter, tally};
use super::{Graph, check_count, counts_to_starts};
use crate::control::Control;
use crate::error::{Error, Result, Row, Vertex};
use crate::exact::{Int, Integers, Scaled, Width};
use crate::with_width;

/// What becomes of the weights of a pair that is listed more than once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Duplicates {
    /// They must agree.
    #[default]
    Merge,
    Sum,
    Max,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub duplicates: Duplicates,
    pub keep_loops: bool,
}

/// The number of rows of each kind that did not become an edge or a set of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cleaning {
    /// Repeats of a pair, or of a member inside its set.
    pub repeats: usize,
    pub loops: usize,
    pub zero_weights: usize,
    pub empty_sets: usize,
}

impl Graph {
    /// A graph from one pair and one weight a row, in time linear but for sorting each vertex's neighbours.
    pub fn build(
        num_vertices: usize,
        mut pairs: Vec<[u32; 2]>,
        weights: Scaled,
        rules: Rules,
        control: &Control,
    ) -> Result<(Self, Cleaning)> {
        check_count(num_vertices, "vertices")?;
        check_count(pairs.len(), "edges")?;
        check_weights(&weights.integers, pairs.len(), "edges")?;
        let mut cleaning = orient(num_vertices, &mut pairs, &weights.integers, rules, control)?;
        let dropped = cleaning.loops + cleaning.zero_weights;
        let counted = pairs.len() - dropped;
        let integers = if dropped == 0 && pairs.is_sorted_by(|a, b| a < b) {
            weights.integers
        } else if weights.integers.are_ones() && rules.duplicates != Duplicates::Sum {
            pairs.retain(|[u, v]| u != v || rules.keep_loops);
            if !pairs.is_sorted() {
                sort_rows(num_vertices, &mut pairs, |_, v| v, |v| v, control)?;
            }
            pairs.dedup();
            Integers::Ones(pairs.len())
        } else {
            // An entry is the higher end above the row's number.
            let entry = |row: usize, v: u32| u64::from(v) << 32 | row as u64;
            let entries = sort_rows(num_vertices, &mut pairs, entry, |entry| (entry >> 32) as u32, control)?;
            with_width!(Width::holding(&weights.integers.total()), N => {
                Integers::new(merge_weights::<N>(&mut pairs, &entries, &weights.integers, rules, control)?)
            })
        };
        cleaning.repeats = counted - pairs.len();
        pairs.shrink_to_fit();
        let weights = Scaled { integers, denominator: weights.denominator };
        Ok((Self::from_sorted(num_vertices, pairs, weights, control)?, cleaning))
    }
}

pub(super) fn check_weights(weights: &Integers, count: usize, items: &str) -> Result<()> {
    if weights.len() != count {
        return Err(Error::Input(format!("there are {} weights for {count} {items}", weights.len())));
    }
    match (0..count).find(|&row| weights.sign(row) < 0) {
        Some(row) => Err(Error::Input(format!("{} has a negative weight", Row(row)))),
        None => Ok(()),
    }
}

/// Puts the lower end of each row first, and counts the rows that are no edges.
fn orient(
    num_vertices: usize,
    pairs: &mut [[u32; 2]],
    weights: &Integers,
    rules: Rules,
    control: &Control,
) -> Result<Cleaning> {
    let mut cleaning = Cleaning::default();
    for (row, [u, v]) in pairs.iter_mut().enumerate() {
        control.poll(row)?;
        (*u, *v) = ((*u).min(*v), (*u).max(*v));
        if *v as usize >= num_vertices {
            return Err(Error::Input(format!("{} names a vertex that is not there", Row(row))));
        } else if weights.sign(row) == 0 {
            cleaning.zero_weights += 1;
        } else if u == v && !rules.keep_loops {
            cleaning.loops += 1;
        }
    }
    Ok(cleaning)
}

/// Sorts the pairs, and returns the `entry` of each one's row and higher end, which decides their order.
fn sort_rows<T: Copy + Default + Ord>(
    num_vertices: usize,
    pairs: &mut Vec<[u32; 2]>,
    entry: impl Fn(usize, u32) -> T,
    higher_end: impl Fn(T) -> u32,
    control: &Control,
) -> Result<Vec<T>> {
    let mut next = vec![0; num_vertices + 1];
    tally(pairs.iter().map(|&[u, _]| u), &mut next, control)?;
    counts_to_starts(&mut next);
    let mut entries = vec![T::default(); pairs.len()];
    scatter(
        pairs.iter().enumerate().map(|(row, &[u, v])| (u, entry(row, v))),
        &mut next,
        &mut entries,
        control,
    )?;
    pairs.clear();
    // Each place has moved on to the end of its vertex's entries.
    for (&end, u) in next[..num_vertices].iter().zip(0..) {
        control.check()?;
        let entries = &mut entries[pairs.len()..end as usize];
        entries.sort_unstable();
        pairs.extend(entries.iter().map(|&entry| [u, higher_end(entry)]));
    }
    Ok(entries)
}

/// Leaves each edge once in the sorted `pairs`, and returns the weights. An entry's low half is its row.
fn merge_weights<N: Int>(
    pairs: &mut Vec<[u32; 2]>,
    entries: &[u64],
    weights: &Integers,
    rules: Rules,
    control: &Control,
) -> Result<Vec<N>> {
    let row = |position: usize| entries[position] as u32 as usize;
    // Gathered on their own, the weights' misses of the cache overlap.
    let mut merged: Vec<N> = Vec::with_capacity(pairs.len());
    for position in 0..pairs.len() {
        control.poll(position)?;
        merged.push(weights.get(row(position)));
    }
    let (mut count, mut first_row) = (0, 0);
    for position in 0..pairs.len() {
        control.poll(position)?;
        let ([u, v], weight) = (pairs[position], merged[position].clone());
        if weight.is_zero() || (u == v && !rules.keep_loops) {
            continue;
        }
        if count == 0 || pairs[count - 1] != [u, v] {
            (pairs[count], merged[count], first_row) = ([u, v], weight, row(position));
            count += 1;
            continue;
        }
        let earlier = &mut merged[count - 1];
        match rules.duplicates {
            Duplicates::Sum => *earlier += weight,
            Duplicates::Max if weight > *earlier => *earlier = weight,
            Duplicates::Merge if weight != *earlier => {
                return Err(Error::Input(format!(
                    "{} repeats the edge between {} and {} of {} with a weight that disagrees; \
                     choose duplicates=\"sum\" or duplicates=\"max\"",
                    Row(row(position)),
                    Vertex(u),
                    Vertex(v),
                    Row(first_row),
                )));
            }
            _ => {}
        }
    }
    pairs.truncate(count);
    merged.truncate(count);
    merged.shrink_to_fit();
    Ok(merged)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(duplicates: Duplicates, keep_loops: bool) -> Result<(Graph, Cleaning)> {
        let pairs = vec![[2, 0], [1, 1], [0, 1], [0, 2], [1, 2]];
        let weights = Integers::Small(vec![i64::MAX, 7, 3, 1, 0]).into();
        Graph::build(4, pairs, weights, Rules { duplicates, keep_loops }, &Control::default())
    }

    #[test]
    fn sums_widen_and_loops_stay_out_of_the_adjacency() {
        let (graph, cleaning) = build(Duplicates::Sum, true).unwrap();
        assert_eq!(graph.edges(), [[0, 1], [0, 2], [1, 1]]);
        assert_eq!(graph.weights().integers, Integers::Wide(vec![3, 1 << 63, 7]));
        assert_eq!(graph.adjacency().neighbours(1), [0]);
        assert_eq!(cleaning, Cleaning { repeats: 1, zero_weights: 1, ..Cleaning::default() });
    }

    #[test]
    fn the_largest_weight_wins_and_loops_are_dropped() {
        let (graph, cleaning) = build(Duplicates::Max, false).unwrap();
        assert_eq!(graph.weights().integers, Integers::Small(vec![3, i64::MAX]));
        assert_eq!(cleaning.loops, 1);
    }

    #[test]
    fn repeats_that_disagree_name_both_rows() {
        let message = build(Duplicates::Merge, false).unwrap_err().to_string();
        assert!(message.contains("<row 3>") && message.contains("<row 0>"), "{message}");
    }
}
