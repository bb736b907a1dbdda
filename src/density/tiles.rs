//! The pairs of a large block, laid out so that threads can sweep them together.
//!
//! Runs of vertices are dealt out in turn to some parts, and a *tile* holds the pairs between two parts. The
//! tiles of one round share no part, so no two threads touch one level.

use rayon::prelude::*;

use super::block::{Block, Pair, Problem};
use super::ledger::Holders;
use super::split::{Denser, release_pairs};
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;

/// With fewer pairs than this for each thread, waiting for the others costs more than sharing saves.
const PAIRS_A_THREAD: usize = 50_000;
const MOST_PARTS: usize = 16;
/// Enough runs in each part to even out the hubs.
const RUNS_A_PART: usize = 64;
/// Shorter runs would put two threads on one cache line.
const SHORTEST_RUN: usize = 64;

#[derive(Default)]
pub struct Tiles {
    parts: usize,
    /// Each stretch of the block's pairs, by tile. A round's tiles are `parts` neighbours, some of them empty.
    stretches: Vec<Vec<Vec<Pair>>>,
}

impl Tiles {
    /// Takes the block's pairs, if there are enough of them to share.
    pub fn borrow<T>(block: &mut Block<T>, problem: &Problem<'_>) -> Result<Self> {
        let threads = problem.threads.min(block.pairs.len() / PAIRS_A_THREAD).min(MOST_PARTS / 2);
        if threads < 2 {
            return Ok(Self::default());
        }
        let parts = 2 * threads.next_power_of_two();
        let shift = (block.vertices.len() / parts / RUNS_A_PART).max(SHORTEST_RUN).ilog2();
        let tile_of = |pair: &Pair| {
            let [first, second] = pair.ends.map(|end| (end as usize >> shift) & (parts - 1));
            (first ^ second) * parts + first.min(second)
        };
        let deal = |stretch: &[Pair]| {
            let mut counts = vec![0; parts * parts];
            stretch.iter().for_each(|pair| counts[tile_of(pair)] += 1);
            let mut tiles: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
            for (step, pair) in stretch.iter().enumerate() {
                problem.control.poll(step)?;
                tiles[tile_of(pair)].push(*pair);
            }
            Ok(tiles)
        };
        let stretches = block.pairs.par_chunks(block.pairs.len().div_ceil(threads));
        let stretches = stretches.map(deal).collect::<Result<_>>()?;
        block.pairs.clear();
        Ok(Self { parts, stretches })
    }

    pub fn len(&self) -> usize {
        self.stretches.iter().flatten().map(Vec::len).sum()
    }

    pub fn pair(&self, mut at: usize) -> Pair {
        for piece in self.stretches.iter().flatten() {
            match piece.get(at) {
                Some(&pair) => return pair,
                None => at -= piece.len(),
            }
        }
        Pair::default()
    }

    pub fn sweep(&mut self, levels: &Levels, problem: &Problem<'_>) -> Result<()> {
        for round in 0..self.parts {
            problem.control.check()?;
            let mut tiles: Vec<Vec<&mut [Pair]>> = (0..self.parts).map(|_| Vec::new()).collect();
            for stretch in &mut self.stretches {
                let pieces = &mut stretch[round * self.parts..][..self.parts];
                tiles.iter_mut().zip(pieces).for_each(|(tile, piece)| tile.push(piece));
            }
            tiles.retain(|tile| tile.iter().any(|piece| !piece.is_empty()));
            tiles.into_par_iter().flatten_iter().for_each(|piece| levels.sweep_pairs(piece));
        }
        Ok(())
    }

    /// As `split::release` does for the pairs that are in the block.
    pub fn release<T: Int>(
        &mut self,
        block: &mut Block<T>,
        rule: &(impl Denser + Sync),
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<()> {
        if self.stretches.is_empty() {
            return Ok(());
        }
        let release = |stretch: &mut Vec<Vec<Pair>>| {
            let mut carried = Vec::with_capacity(stretch.iter().map(Vec::len).sum());
            for piece in stretch {
                release_pairs(piece, rule, problem, |set, member| {
                    holders.give_whole(set, block.vertices[member as usize]);
                    carried.push((set, member));
                })?;
            }
            Ok(carried)
        };
        let carried: Vec<_> = self.stretches.par_iter_mut().map(release).collect::<Result<_>>()?;
        for (set, member) in carried.into_iter().flatten() {
            block.carried[member as usize] += problem.weight::<T>(set);
        }
        Ok(())
    }

    pub fn give_back<T>(self, block: &mut Block<T>) {
        self.stretches.into_iter().flatten().for_each(|piece| block.pairs.extend(piece));
    }
}
