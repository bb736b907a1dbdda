//! Guessing from the sweeps which members of a set are denser than those that hold it.
//!
//! A level is trusted to within a multiple of how far the last few sweeps moved it. A wrong guess costs a
//! repair and never the answer.

use super::block::{Block, Pair, Pin, Problem};
use super::ledger::Holders;
use super::split::{Denser, release};
use super::ties::{Outlook, outlook};
use super::tiles::Tiles;
use super::warm::Levels;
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
    /// With fewer pairs, near ties do a block little harm. It is at least 1.
    pub least_tied: usize,
    /// The multiple of its last move by which a level is doubted.
    pub caution: f32,
}

impl Guessing {
    pub fn may_tie<T>(self, block: &Block<T>) -> bool {
        block.groups.is_empty() && block.pairs.len() >= self.least_tied
    }
}

impl Default for Guessing {
    fn default() -> Self {
        Self { least_volume: 200, least_tied: 3000, caution: 2.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Schedule {
    /// Sweeps before any move is measured.
    settling: usize,
    turns: usize,
    sweeps_a_turn: usize,
}

impl Schedule {
    /// For sets that are still split evenly.
    pub const FIRST: Self = Self { settling: 3, turns: 4, sweeps_a_turn: 4 };
    pub const LATER: Self = Self { settling: 0, turns: 2, sweeps_a_turn: 6 };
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
        let [first, second] = pair.ends.map(|end| self.0[end as usize]);
        let first_is_denser = (pair.share <= 0.0) & (first[0] > second[1]);
        [first_is_denser, (pair.share >= pair.weight) & (second[0] > first[1]) & !first_is_denser]
    }
}

impl Ranges {
    /// From each vertex's level and the margin by which it is doubted.
    pub fn around(levels: impl Iterator<Item = (f32, f32)>) -> Self {
        Self(levels.map(|(level, margin)| [level - margin, level + margin]).collect())
    }

    /// Sweeps and releases in turn. `levels` must have measured the block.
    ///
    /// In a large block of near ties it releases nothing, since each wrong guess would have it solved again.
    pub fn thin<T: Int>(
        &mut self,
        block: &mut Block<T>,
        schedule: Schedule,
        guessing: Guessing,
        levels: &Levels,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<Outlook> {
        let may_tie = guessing.may_tie(block);
        let sweep = |tiles: &mut Tiles, block: &mut Block<T>, sweeps| {
            (0..sweeps).try_for_each(|_| {
                tiles.sweep(levels, problem)?;
                levels.sweep(block, 1, problem)
            })
        };
        let mut tiles = Tiles::borrow(block, problem)?;
        sweep(&mut tiles, block, schedule.settling)?;
        for turn in 0..schedule.turns {
            self.0.clear();
            self.0.extend(levels.iter().map(|level| [level; 2]));
            sweep(&mut tiles, block, schedule.sweeps_a_turn)?;
            if turn == 0 && may_tie {
                let outlook = match tiles.len() {
                    0 => outlook(levels, block.pairs.len(), |at| block.pairs[at]),
                    count => outlook(levels, count, |at| tiles.pair(at)),
                };
                if outlook != Outlook::Varied {
                    tiles.give_back(block);
                    return Ok(outlook);
                }
            }
            for (range, level) in self.0.iter_mut().zip(levels.iter()) {
                let margin = guessing.caution * (level - range[0]).abs() + LEAST_MARGIN * level + NOISE;
                *range = [level - margin, level + margin];
            }
            tiles.release(block, self, holders, problem)?;
            release(block, self, holders, problem)?;
        }
        tiles.give_back(block);
        Ok(Outlook::Varied)
    }
}
