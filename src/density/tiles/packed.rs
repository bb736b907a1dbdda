//! Cutting the vertices into parts, and sorting the pairs into tiles.

use std::cmp::Reverse;
use std::ops::Range;

use super::Tiles;
use super::piece::{Link, Part, Piece};
use crate::control::Control;
use crate::density::block::{Block, Pair, Problem};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::counts_to_starts;

/// With fewer pairs for a thread in a round, waiting for the others costs more than sharing saves.
const LEAST_TASK: usize = 6000;
const PARTS_A_COLOUR: usize = 4;
/// The levels of two such parts fit a core's own cache, and a place in one fits 16 bits.
const VERTICES_A_PART: usize = 1 << 15;
/// Parts are made of runs of this many vertices, so that threads seldom meet on a cache line.
const RUN: usize = 64;
const SAMPLES: usize = 4096;
/// The most pairs between two looks at the stop flag. A power of two would put all lanes in one set of the cache.
const LONGEST_PIECE: usize = 800_008;

/// Some pairs, sorted by tile.
struct Sheet {
    links: Vec<Link>,
    sets: Vec<u32>,
    /// Empty if all are 1.
    weights: Vec<f32>,
    /// The parts of the first and second ends of a run of links, and its length.
    runs: Vec<([usize; 2], usize)>,
}

impl Sheet {
    /// `homes` has the part of each run of vertices, and where that part starts.
    fn new(
        indices: Range<usize>,
        pair: &impl Fn(usize) -> Pair,
        homes: &[[u32; 2]],
        parts: usize,
        is_weighted: bool,
        control: &Control,
    ) -> Result<Self> {
        let place = move |pair: &Pair| {
            let [first, second] = pair.ends.map(|end| homes[end as usize / RUN]);
            let ends = [pair.ends[0] - first[1], pair.ends[1] - second[1]].map(|end| end as u16);
            (first[0] as usize * parts + second[0] as usize, ends)
        };
        let mut next = vec![0; parts * parts + 1];
        for indices in stretches(indices.clone()) {
            control.check()?;
            for index in indices {
                next[place(&pair(index)).0] += 1;
            }
        }
        let runs = next.iter().enumerate().filter(|&(_, &count)| count > 0);
        let runs = runs.map(|(tile, &count)| ([tile / parts, tile % parts], count as usize)).collect();
        counts_to_starts(&mut next);
        let (mut links, mut sets) = (vec![Link::default(); indices.len()], vec![0; indices.len()]);
        let mut weights = vec![0.0; if is_weighted { indices.len() } else { 0 }];
        for indices in stretches(indices) {
            control.check()?;
            for index in indices {
                let pair = pair(index);
                let (tile, ends) = place(&pair);
                let at = next[tile] as usize;
                next[tile] += 1;
                (links[at], sets[at]) = (Link { ends, share: pair.share }, pair.set);
                if let Some(weight) = weights.get_mut(at) {
                    *weight = pair.weight;
                }
            }
        }
        Ok(Self { links, sets, weights, runs })
    }
}

fn stretches(all: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(LONGEST_PIECE).map(move |start| start..all.end.min(start + LONGEST_PIECE))
}

pub struct Packed {
    parts: Vec<Part>,
    sheets: Vec<Sheet>,
}

impl Packed {
    /// Takes the block's pairs, or for a bare block the graph's `edges`.
    pub fn take<T: Int>(
        block: &mut Block<T>,
        edges: Option<&[[u32; 2]]>,
        problem: &Problem<'_>,
    ) -> Result<Self> {
        let (pairs, size) = (std::mem::take(&mut block.pairs), block.vertices.len());
        match edges {
            Some(edges) if problem.weights.are_ones() => {
                Self::new(edges.len(), |set| Pair::even(edges[set], set, 1.0), size, problem)
            }
            Some(edges) => Self::new(edges.len(), |set| problem.even_pair::<T>(edges, set), size, problem),
            None => Self::new(pairs.len(), |index| pairs[index], size, problem),
        }
    }

    /// Packs the `pair` of each number below `count`.
    fn new(
        count: usize,
        pair: impl Fn(usize) -> Pair + Sync,
        num_vertices: usize,
        problem: &Problem<'_>,
    ) -> Result<Self> {
        let threads = problem.threads.min((count / (2 * LEAST_TASK)).isqrt()).max(1);
        let sample = (0..count).step_by(count / SAMPLES + 1).flat_map(|index| pair(index).ends);
        let parts = parts(num_vertices, sample, threads);
        let mut homes = Vec::new();
        for (Part { vertices, .. }, index) in parts.iter().zip(0..) {
            homes.resize(vertices.end.div_ceil(RUN), [index, vertices.start as u32]);
        }
        let is_weighted = !problem.weights.are_ones();
        let pack = |indices| Sheet::new(indices, &pair, &homes, parts.len(), is_weighted, problem.control);
        let shares = (0..threads).map(|share| count * share / threads..count * (share + 1) / threads);
        Ok(Self { sheets: problem.each(shares.collect(), pack)?, parts })
    }

    pub fn tiles(&mut self) -> Tiles<'_> {
        let mut pieces = Vec::new();
        for Sheet { links, sets, weights, runs } in &mut self.sheets {
            let (mut links, mut sets, mut weights) = (&mut links[..], &mut sets[..], &mut weights[..]);
            for &(parts, count) in &*runs {
                for length in stretches(0..count).map(|stretch| stretch.len()) {
                    pieces.push(Piece {
                        parts: parts.map(|part| &self.parts[part]),
                        links: links.split_off_mut(..length).unwrap_or_default(),
                        sets: sets.split_off_mut(..length).unwrap_or_default(),
                        weights: weights.split_off_mut(..length).unwrap_or_default(),
                    });
                }
            }
        }
        pieces.sort_by_key(|piece| (piece.task(), piece.parts.map(|part| part.index)));
        Tiles { parts: &self.parts, pieces }
    }
}

/// Parts whose colours each have about as many of a `sample` of the pairs' ends.
fn parts(num_vertices: usize, sample: impl Iterator<Item = u32>, threads: usize) -> Vec<Part> {
    let (colours, wanted) = match threads {
        1 => (1, 1),
        _ => ((2 * threads).next_power_of_two(), (2 * threads).next_power_of_two() * PARTS_A_COLOUR),
    };
    let mut ends = vec![0; num_vertices.div_ceil(RUN)];
    let full = sample.fold(wanted, |count, end| {
        ends[end as usize / RUN] += 1;
        count + 1
    }) / wanted;
    let (mut parts, mut held) = (Vec::<Part>::new(), Vec::new());
    for (ends, start) in ends.into_iter().zip((0..).step_by(RUN)) {
        let is_full = |part: &Part| held[part.index] >= full || part.vertices.len() == VERTICES_A_PART;
        if parts.last().is_none_or(is_full) {
            parts.push(Part { index: parts.len(), vertices: start..start, colour: 0 });
            held.push(0);
        }
        let last = parts.len() - 1;
        (parts[last].vertices.end, held[last]) = (num_vertices.min(start + RUN), held[last] + ends);
    }
    let (mut order, mut loads) = (Vec::from_iter(0..parts.len()), vec![0; colours]);
    order.sort_by_key(|&part| Reverse(held[part]));
    for part in order {
        let colour = (0..colours).min_by_key(|&colour| loads[colour]).unwrap_or(0);
        (parts[part].colour, loads[colour]) = (colour, loads[colour] + held[part] + 1);
    }
    parts
}
