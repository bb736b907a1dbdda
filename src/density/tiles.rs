//! The pairs of a block, laid out so that threads can sweep them together, and within the cache.
//!
//! Runs of vertices are dealt out in turn to some parts, and a *tile* holds the pairs between two parts. The
//! tiles of one round share no part, so no two threads touch one level.

use super::block::{Block, Pair, Problem};
use super::ledger::Holders;
use super::split::{Denser, deal, release_pairs};
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;

/// With fewer pairs than this for each thread, waiting for the others costs more than sharing saves.
const PAIRS_A_THREAD: usize = 50_000;
/// The levels of two such parts fit a core's own cache.
const VERTICES_A_PART: usize = 1 << 16;
const MOST_PARTS: usize = 16;
/// Enough runs in each part to even out the hubs.
const RUNS_A_PART: usize = 64;
/// Shorter runs would put two threads on one cache line.
const SHORTEST_RUN: usize = 64;
/// Pairs are sorted into tiles where they lie, so many at a time.
const STRETCH: usize = 1 << 16;

/// Some pairs of one tile, and where they start in the block's list.
struct Piece<'a> {
    start: usize,
    pairs: &'a mut [Pair],
}

pub struct Tiles<'a> {
    /// A power of two, as is the length of a run, `1 << shift`.
    parts: usize,
    shift: u32,
    /// That between the parts a <= b is number `(a ^ b) * parts + a`, so a round's tiles are neighbours.
    tiles: Vec<Vec<Piece<'a>>>,
}

impl<'a> Tiles<'a> {
    pub fn new(pairs: &'a mut [Pair], num_vertices: usize, problem: &Problem<'_>) -> Result<Self> {
        let threads = problem.threads.min(pairs.len() / PAIRS_A_THREAD);
        let wanted = (num_vertices / VERTICES_A_PART).max(if threads > 1 { 2 * threads } else { 1 });
        let parts = wanted.next_power_of_two().min(MOST_PARTS);
        let shift = (num_vertices / parts / RUNS_A_PART).max(SHORTEST_RUN).ilog2();
        let tile_of = |pair: &Pair| {
            let [first, second] = pair.ends.map(|end| (end as usize >> shift) & (parts - 1));
            (first ^ second) * parts + first.min(second)
        };
        let mut tiles: Vec<Vec<Piece<'_>>> = (0..parts * parts).map(|_| Vec::new()).collect();
        let mut start = 0;
        for stretch in deal(pairs, STRETCH, tiles.len(), tile_of, problem)? {
            for (tile, pairs) in tiles.iter_mut().zip(stretch).filter(|(_, pairs)| !pairs.is_empty()) {
                start += pairs.len();
                tile.push(Piece { start: start - pairs.len(), pairs });
            }
        }
        Ok(Self { parts, shift, tiles })
    }

    /// Every `step`-th pair.
    pub fn sample(&self, step: usize) -> impl Iterator<Item = &Pair> {
        let pieces = self.tiles.iter().flatten();
        pieces.flat_map(move |piece| {
            piece.pairs.iter().skip(piece.start.next_multiple_of(step) - piece.start).step_by(step)
        })
    }

    pub fn measure(&mut self, levels: &Levels, problem: &Problem<'_>) -> Result<()> {
        self.for_each_piece(problem, &|pairs| levels.add_pairs(pairs))
    }

    pub fn sweep(&mut self, levels: &Levels, problem: &Problem<'_>) -> Result<()> {
        self.for_each_piece(problem, &|pairs| levels.sweep_pairs(pairs))
    }

    fn for_each_piece(&mut self, problem: &Problem<'_>, work: &(dyn Fn(&mut [Pair]) + Sync)) -> Result<()> {
        for round in self.tiles.chunks_mut(self.parts) {
            problem.each(round.iter_mut().filter(|tile| !tile.is_empty()).collect(), |tile| {
                tile.iter_mut().try_for_each(|piece| problem.control.check().map(|()| work(piece.pairs)))
            })?;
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
        let (parts, shift) = (self.parts, self.shift);
        let (is_whole, Block { vertices, carried, .. }) = (block.is_whole(problem), block);
        for (round, tiles) in self.tiles.chunks_mut(parts).enumerate() {
            // Each tile gets the runs of its two parts, and nothing in place of the others.
            let mut runs: Vec<Vec<&mut [T]>> = (0..parts).map(|_| Vec::new()).collect();
            for (index, run) in carried.chunks_mut(1 << shift).enumerate() {
                let own = &mut runs[(index % parts).min((index % parts) ^ round)];
                own.resize_with(index, Default::default);
                own.push(run);
            }
            let tiles = tiles.iter_mut().zip(runs).filter(|(tile, _)| !tile.is_empty());
            problem.each(tiles.collect(), |(tile, mut runs)| {
                for piece in tile {
                    let kept = release_pairs(piece.pairs, rule, problem, |set, member| {
                        let at = member as usize;
                        runs[at >> shift][at & ((1 << shift) - 1)] += problem.weight::<T>(set);
                        holders.give_whole(set, if is_whole { member } else { vertices[at] });
                    })?;
                    piece.pairs = &mut std::mem::take(&mut piece.pairs)[..kept];
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Returns what closes the gaps that the released pairs left in the block's list.
    pub fn finish(self) -> impl FnOnce(&mut Vec<Pair>) + use<> {
        let pieces = self.tiles.into_iter().flatten();
        let mut kept: Vec<_> = pieces.map(|piece| piece.start..piece.start + piece.pairs.len()).collect();
        kept.sort_unstable_by_key(|range| range.start);
        |pairs| {
            let mut count = 0;
            for range in kept {
                pairs.copy_within(range.clone(), count);
                count += range.len();
            }
            pairs.truncate(count);
            pairs.shrink_to_fit();
        }
    }
}
