//! From rows of input to a graph: direction, repeats, loops and zero weights, by the rules for input.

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
        let mut cleaning = Cleaning::default();
        let (starts, mut entries) =
            group_rows(num_vertices, &pairs, &weights.integers, rules, &mut cleaning, control)?;
        pairs.clear();
        for (u, range) in starts.windows(2).enumerate() {
            control.check()?;
            let entries = &mut entries[range[0] as usize..range[1] as usize];
            entries.sort_unstable();
            pairs.extend(entries.iter().map(|&entry| [u as u32, (entry >> 32) as u32]));
        }
        let plain = weights.integers.are_ones() && rules.duplicates != Duplicates::Sum;
        let merged = if plain {
            None
        } else {
            Some(with_width!(Width::holding(&weights.integers.total()), N => {
                Integers::new(merge_weights::<N>(&pairs, &entries, &weights.integers, rules.duplicates, control)?)
            }))
        };
        pairs.dedup();
        cleaning.repeats = entries.len() - pairs.len();
        drop(entries);
        pairs.shrink_to_fit();
        let integers = merged.unwrap_or(Integers::Ones(pairs.len()));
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

/// Groups the rows that count by their lower end. An entry is the higher end above the row's number.
fn group_rows(
    num_vertices: usize,
    pairs: &[[u32; 2]],
    weights: &Integers,
    rules: Rules,
    cleaning: &mut Cleaning,
    control: &Control,
) -> Result<(Vec<u32>, Vec<u64>)> {
    let counts = |row: usize, u: u32, v: u32| (u != v || rules.keep_loops) && weights.sign(row) > 0;
    let mut starts = vec![0; num_vertices + 1];
    for (row, &[u, v]) in pairs.iter().enumerate() {
        control.poll(row)?;
        if u.max(v) as usize >= num_vertices {
            return Err(Error::Input(format!("{} names a vertex that is not there", Row(row))));
        } else if counts(row, u, v) {
            starts[u.min(v) as usize] += 1;
        } else if weights.sign(row) == 0 {
            cleaning.zero_weights += 1;
        } else {
            cleaning.loops += 1;
        }
    }
    counts_to_starts(&mut starts);
    let mut next = starts.clone();
    let mut entries = vec![0; starts[num_vertices] as usize];
    for (row, &[u, v]) in pairs.iter().enumerate() {
        control.poll(row)?;
        if counts(row, u, v) {
            let next = &mut next[u.min(v) as usize];
            entries[*next as usize] = u64::from(u.max(v)) << 32 | row as u64;
            *next += 1;
        }
    }
    Ok((starts, entries))
}

/// One weight for each run of equal `pairs`. The low half of each entry is that pair's row.
fn merge_weights<N: Int>(
    pairs: &[[u32; 2]],
    entries: &[u64],
    weights: &Integers,
    duplicates: Duplicates,
    control: &Control,
) -> Result<Vec<N>> {
    let row = |position: usize| entries[position] as u32 as usize;
    let mut merged: Vec<N> = Vec::with_capacity(pairs.len());
    for (position, pair) in pairs.iter().enumerate() {
        control.poll(position)?;
        let weight: N = weights.get(row(position));
        let Some(earlier) = merged.last_mut().filter(|_| pairs[position - 1] == *pair) else {
            merged.push(weight);
            continue;
        };
        match duplicates {
            Duplicates::Sum => *earlier += weight,
            Duplicates::Max if weight > *earlier => *earlier = weight,
            Duplicates::Merge if weight != *earlier => {
                return Err(Error::Input(format!(
                    "{} repeats the edge between {} and {} of {} with a weight that disagrees; \
                     choose duplicates=\"sum\" or duplicates=\"max\"",
                    Row(row(position)),
                    Vertex(pair[0]),
                    Vertex(pair[1]),
                    Row(row(position - 1)),
                )));
            }
            _ => {}
        }
    }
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
