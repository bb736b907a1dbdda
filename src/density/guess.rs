//! Guessing from the sweeps which members of a set are denser than those that hold it.
//!
//! A level is trusted to within a multiple of how far the last few sweeps moved it. A wrong guess costs a
//! repair and never the answer.

use super::block::{Block, Pair, Pin, Problem};
use super::ledger::Holders;
use super::release::{Denser, release};
use super::ties::{Outlook, outlook};
use super::tiles::{Packed, Tiles};
use super::warm::{Levels, WINDOW};
use crate::error::Result;
use crate::exact::Int;

/// The share of a level by which it is doubted even when it has stopped moving.
const LEAST_MARGIN: f32 = 0.0005;

/// Lower levels are made of weights that floats cannot hold.
pub const NOISE: f32 = 1e-24;

#[derive(Clone, Copy)]
pub struct Guessing {
    /// A smaller block is quicker to cut.
    pub least_volume: usize,
    /// With fewer pairs, packing them in tiles costs more than it saves.
    pub least_packed: usize,
    /// A component with fewer vertices shares a block with others.
    pub least_alone: u32,
    /// With fewer pairs, near ties do a block little harm. It is not 0.
    pub least_shaved: usize,
    /// Across fewer vertices than this, flow finds its way without levelling.
    pub least_tied: usize,
    /// The multiple of its last move by which a level is doubted.
    pub caution: f32,
}

impl Default for Guessing {
    fn default() -> Self {
        Self {
            least_volume: 200,
            least_packed: 20_000,
            least_alone: 128,
            least_shaved: 3000,
            least_tied: 10_000,
            caution: 2.0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Schedule {
    /// Whether the block is bare, and its pairs are the graph's edges.
    is_bare: bool,
    /// Sweeps before any move is measured.
    settling: usize,
    turns: usize,
    sweeps_a_turn: usize,
}

impl Schedule {
    /// For sets that are still split evenly.
    pub const FIRST: Self = Self { is_bare: false, settling: 3, turns: 4, sweeps_a_turn: 4 };
    pub const EDGES: Self = Self { is_bare: true, ..Self::FIRST };
    pub const LATER: Self = Self { is_bare: false, settling: 0, turns: 1, sweeps_a_turn: 6 };
}

/// The lowest and the highest level at which each vertex is expected to settle.
#[derive(Default)]
pub struct Ranges(Vec<[f32; 2]>);

impl Denser for Ranges {
    /// The top of the ranges of the members that have a share.
    type Mark = f32;

    #[inline]
    fn mark(&self, pins: &[Pin]) -> f32 {
        pins.iter().fold(-1.0, |top, pin| {
            let high = std::hint::select_unpredictable(pin.share > 0.0, self.0[pin.member as usize][1], -1.0);
            if high > top { high } else { top }
        })
    }

    /// If no member has a share, as when a weight is too small for a float, the mark is negative.
    #[inline]
    fn is_denser(&self, pin: Pin, top: f32) -> bool {
        (pin.share <= 0.0) & (top >= 0.0) & (self.0[pin.member as usize][0] > top)
    }

    #[inline]
    fn denser_ends(&self, pair: &Pair) -> [bool; 2] {
        Self::denser_of(pair.ends.map(|end| self.0[end as usize]), pair.share, pair.weight)
    }
}

impl Ranges {
    /// Whether each end of a pair is denser than the other, given their ranges.
    #[inline(always)]
    pub fn denser_of([first, second]: [[f32; 2]; 2], share: f32, weight: f32) -> [bool; 2] {
        let first_is_denser = (share <= 0.0) & (first[0] > second[1]);
        [first_is_denser, (share >= weight) & (second[0] > first[1]) & !first_is_denser]
    }

    /// The ranges from a vertex on. There are spare ones whenever there are tiles.
    pub fn window(&self, start: usize) -> &[[f32; 2]; WINDOW] {
        self.0[start..].first_chunk().expect("there are spare ranges")
    }

    /// From each vertex's level and the margin by which it is doubted.
    pub fn around(levels: impl Iterator<Item = (f32, f32)>) -> Self {
        Self(levels.map(|(level, margin)| [level - margin, level + margin]).collect())
    }

    /// Sweeps and releases in turn.
    ///
    /// In a large block of near ties it releases nothing, since each wrong guess would have it solved again.
    pub fn thin<T: Int>(
        &mut self,
        block: &mut Block<T>,
        schedule: Schedule,
        guessing: Guessing,
        levels: &mut Levels,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<Outlook> {
        let edges = problem.edges().filter(|_| schedule.is_bare);
        let (count, size) = (edges.map_or(block.pairs.len(), <[_]>::len), block.vertices.len());
        let may_tie = block.has_only_pairs(0) && count >= guessing.least_shaved;
        let mut packed = (edges.is_some() || count >= guessing.least_packed)
            .then(|| Packed::take(block, edges, problem))
            .transpose()?;
        let spare = if packed.is_some() { WINDOW } else { 0 };
        // Beside tiles, the block holds its groups and the pairs that they shrink to.
        let mut tiles = packed.as_mut().map(Packed::tiles).unwrap_or_default();
        levels.measure(block, problem);
        tiles.measure(levels, problem)?;
        let sweep = |tiles: &mut Tiles<'_>, block: &mut Block<T>, sweeps| {
            (0..sweeps).try_for_each(|_| {
                tiles.sweep(levels, problem)?;
                levels.sweep(block, 1, problem)
            })
        };
        sweep(&mut tiles, block, schedule.settling)?;
        let mut seen = Outlook::Varied;
        self.0.resize(size + spare, [0.0; 2]);
        self.update(levels, problem, |_, level| [level; 2])?;
        for turn in 0..schedule.turns {
            sweep(&mut tiles, block, schedule.sweeps_a_turn)?;
            // Across a small block, more sweeps may yet make ties even.
            if may_tie && (turn == 0 || seen == Outlook::Tied) {
                seen = outlook(levels, block, &tiles, count);
            }
            if seen == Outlook::Even || (seen == Outlook::Tied && size >= guessing.least_tied) {
                break;
            }
            self.update(levels, problem, |[low, high], level| {
                let margin =
                    guessing.caution * (level - (low + high) / 2.0).abs() + LEAST_MARGIN * level + NOISE;
                [level - margin, level + margin]
            })?;
            tiles.release(block, self, holders, edges.is_some(), problem)?;
            release(block, self, holders, problem)?;
        }
        let mut pairs = tiles.unpack(problem)?;
        if !pairs.is_empty() {
            pairs.append(&mut block.pairs);
            (block.pairs, block.is_ordered) = (pairs, false);
        }
        Ok(if seen == Outlook::Tied && size < guessing.least_tied { Outlook::Varied } else { seen })
    }

    /// Gives each vertex the range that `next` makes of its last one and its level.
    fn update(
        &mut self,
        levels: &Levels,
        problem: &Problem<'_>,
        next: impl Fn([f32; 2], f32) -> [f32; 2] + Sync,
    ) -> Result<()> {
        const RUN: usize = 1 << 15;
        let runs = self.0[..levels.iter().len()].chunks_mut(RUN).zip((0..).step_by(RUN));
        let update = |(ranges, first): (&mut [[f32; 2]], usize)| {
            ranges.iter_mut().zip(levels.from(first)).for_each(|(range, level)| *range = next(*range, level));
            Ok(())
        };
        problem.each(runs.collect(), update).map(drop)
    }
}
