//! From rows of input to a graph: direction, repeats, loops and zero weights, by the rules for input.

use super::buckets::{mapped, on_each, shares, sorted};
use super::{Graph, check_count};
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
    /// A graph from one pair and one weight a row, in linear time.
    pub fn build(
        num_vertices: usize,
        pairs: Vec<[u32; 2]>,
        weights: Scaled,
        rules: Rules,
        control: &Control,
    ) -> Result<(Self, Cleaning)> {
        Self::from_rows(num_vertices, &pairs, &weights, rules, control)
    }

    /// [`Self::build`], for rows that stay with the caller.
    pub fn from_rows(
        num_vertices: usize,
        pairs: &[[u32; 2]],
        Scaled { integers: weights, denominator }: &Scaled,
        rules: Rules,
        control: &Control,
    ) -> Result<(Self, Cleaning)> {
        check_count(num_vertices, "vertices")?;
        check_count(pairs.len(), "edges")?;
        check_weights(weights, pairs.len(), "edges")?;
        let (mut cleaning, is_ascending) = survey(num_vertices, pairs, weights, rules, control)?;
        let dropped = cleaning.loops + cleaning.zero_weights;
        let (mut edges, integers) = if is_ascending && dropped == 0 {
            (mapped(pairs, |&pair| oriented(pair), control)?, weights.clone())
        } else if weights.are_ones() && rules.duplicates != Duplicates::Sum {
            let mut edges = sorted(num_vertices, pairs, |_, pair| oriented(pair), control)?;
            if dropped > 0 {
                edges.retain(|[u, v]| u != v);
            }
            edges.dedup();
            let ones = Integers::Ones(edges.len());
            (edges, ones)
        } else {
            let entry = |row: usize, [u, v]: [u32; 2]| [u.min(v), u.max(v), row as u32];
            let entries = sorted(num_vertices, pairs, entry, control)?;
            with_width!(width_for(weights, rules), N => {
                let (edges, merged) = merge_weights::<N>(&entries, weights, rules, control)?;
                (edges, Integers::new(merged))
            })
        };
        cleaning.repeats = pairs.len() - dropped - edges.len();
        edges.shrink_to_fit();
        let weights = Scaled { integers, denominator: denominator.clone() };
        Ok((Self::from_sorted(num_vertices, edges, weights, control)?, cleaning))
    }
}

pub(super) fn check_weights(weights: &Integers, count: usize, items: &str) -> Result<()> {
    if weights.len() != count {
        return Err(Error::Input(format!("there are {} weights for {count} {items}", weights.len())));
    }
    if weights.are_ones() {
        return Ok(());
    }
    match (0..count).find(|&row| weights.sign(row) < 0) {
        Some(row) => Err(Error::Input(format!("{} has a negative weight", Row(row)))),
        None => Ok(()),
    }
}

#[inline]
fn oriented([u, v]: [u32; 2]) -> [u32; 2] {
    [u.min(v), u.max(v)]
}

/// Counts the rows that are no edges, and tells whether the rows, once oriented, strictly ascend.
fn survey(
    num_vertices: usize,
    pairs: &[[u32; 2]],
    weights: &Integers,
    rules: Rules,
    control: &Control,
) -> Result<(Cleaning, bool)> {
    let key = |&[u, v]: &[u32; 2]| i64::from(u.min(v)) << 32 | i64::from(u.max(v));
    let found = on_each(shares(pairs.len(), control), |rows| {
        control.check()?;
        let mut previous = pairs[..rows.start].last().map_or(-1, key);
        let (mut highest, mut loops, mut is_ascending) = (0, 0, true);
        for pair @ &[u, v] in &pairs[rows.clone()] {
            highest = highest.max(u.max(v));
            loops += usize::from(u == v);
            is_ascending &= std::mem::replace(&mut previous, key(pair)) < key(pair);
        }
        let mut zero_weights = 0;
        if !weights.are_ones() {
            for row in rows.filter(|&row| weights.sign(row) == 0) {
                zero_weights += 1;
                loops -= usize::from(pairs[row][0] == pairs[row][1]);
            }
        }
        Ok((highest, loops, zero_weights, is_ascending))
    })?;
    let is_absent = |&vertex: &u32| vertex as usize >= num_vertices;
    let (mut cleaning, mut all_ascend) = (Cleaning::default(), true);
    for (highest, loops, zero_weights, is_ascending) in found {
        if is_absent(&highest)
            && let Some(row) = pairs.iter().position(|pair| pair.iter().any(is_absent))
        {
            return Err(Error::Input(format!("{} names a vertex that is not there", Row(row))));
        }
        cleaning.loops += if rules.keep_loops { 0 } else { loops };
        cleaning.zero_weights += zero_weights;
        all_ascend &= is_ascending;
    }
    Ok((cleaning, all_ascend))
}

/// A width that holds every merged weight.
fn width_for(weights: &Integers, rules: Rules) -> Width {
    let terms = if rules.duplicates == Duplicates::Sum { weights.len() } else { 1 };
    Width::holding(&(weights.largest() * terms))
}

/// Each edge once, with its weight. An entry is the two ends and the row, and the entries are sorted.
fn merge_weights<N: Int>(
    entries: &[[u32; 3]],
    weights: &Integers,
    rules: Rules,
    control: &Control,
) -> Result<(Vec<[u32; 2]>, Vec<N>)> {
    // Gathered on their own, the weights' misses of the cache overlap.
    let mut merged: Vec<N> = mapped(entries, |&[_, _, row]| weights.get(row as usize), control)?;
    let (mut edges, mut first_row) = (Vec::with_capacity(entries.len()), 0);
    for (position, &[u, v, row]) in entries.iter().enumerate() {
        control.poll(position)?;
        let weight = std::mem::take(&mut merged[position]);
        if weight.is_zero() || (u == v && !rules.keep_loops) {
            continue;
        }
        if edges.last() != Some(&[u, v]) {
            (merged[edges.len()], first_row) = (weight, row);
            edges.push([u, v]);
            continue;
        }
        let earlier = &mut merged[edges.len() - 1];
        match rules.duplicates {
            Duplicates::Sum => *earlier += weight,
            Duplicates::Max if weight > *earlier => *earlier = weight,
            Duplicates::Merge if weight != *earlier => {
                return Err(Error::Input(format!(
                    "{} repeats the edge between {} and {} of {} with a weight that disagrees; \
                     choose duplicates=\"sum\" or duplicates=\"max\"",
                    Row(row as usize),
                    Vertex(u),
                    Vertex(v),
                    Row(first_row as usize),
                )));
            }
            _ => {}
        }
    }
    merged.truncate(edges.len());
    merged.shrink_to_fit();
    Ok((edges, merged))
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
    fn buckets_and_threads_build_what_a_map_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for (num_vertices, threads) in [(1, 2), (300, 1), (4096, 3), (3_000_000, 2)] {
            let mut end = || random.u32(..num_vertices) >> random.u32(..4);
            let pairs: Vec<[u32; 2]> = (0..70_000).map(|_| [end(), end()]).collect();
            let mut expected = std::collections::BTreeMap::new();
            for (&pair, weight) in pairs.iter().zip(1..).filter(|([u, v], _)| u != v) {
                *expected.entry(oriented(pair)).or_insert(0) += weight;
            }
            let (edges, sums): (Vec<_>, Vec<i64>) = expected.into_iter().unzip();
            let control = Control::default();
            let build = |pairs: &[[u32; 2]], weights: Integers, duplicates| {
                let (rules, weights) = (Rules { duplicates, keep_loops: false }, weights.into());
                let work = || Graph::from_rows(num_vertices as usize, pairs, &weights, rules, &control);
                control.run(threads, work, || ()).unwrap().0
            };
            let summed = build(&pairs, Integers::new((1..=70_000i64).collect()), Duplicates::Sum);
            assert!(summed.edges() == edges && summed.weights().integers.to_vec::<i64>() == sums);
            assert!(build(&pairs, Integers::Ones(pairs.len()), Duplicates::Merge).edges() == edges);
            // Each half ascends, and so does each thread's share of it.
            let twice = edges.repeat(2);
            assert!(build(&twice, Integers::Ones(twice.len()), Duplicates::Merge).edges() == edges);
        }
    }

    #[test]
    fn repeats_that_disagree_name_both_rows() {
        let message = build(Duplicates::Merge, false).unwrap_err().to_string();
        assert!(message.contains("<row 3>") && message.contains("<row 0>"), "{message}");
    }
}
