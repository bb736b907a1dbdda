//! Guessing from the sweeps which members of a set are denser than those that hold it.
//!
//! A level is trusted to within a multiple of how far the last few sweeps moved it. A wrong guess costs a
//! repair and never the answer.

use super::block::{Block, Pair, Pin, Problem};
use super::ledger::Holders;
use super::knob;
use super::multigrid::Multigrid;
use super::split::{Denser, release};
use super::tiles::Tiles;
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::components;

/// The share of a level by which it is doubted even when it has stopped moving.
const LEAST_MARGIN: f32 = 0.0005;

/// Lower levels are made of weights that floats cannot hold.
const NOISE: f32 = 1e-24;

#[derive(Clone, Copy)]
pub struct Guessing {
    /// A smaller block is quicker to cut.
    pub least_volume: usize,
    /// A block with fewer pairs is not worth a multigrid.
    pub least_tied: usize,
    /// The multiple of its last move by which a level is doubted.
    pub caution: f32,
}

impl Default for Guessing {
    fn default() -> Self {
        Self { least_volume: knob(10, 200.0) as usize, least_tied: knob(11, 3000.0) as usize, caution: knob(12, 2.0) }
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
    /// Sweeps and releases in turn. `levels` must have measured the block.
    pub fn thin<T: Int>(
        &mut self,
        block: &mut Block<T>,
        schedule: Schedule,
        guessing: Guessing,
        levels: &Levels,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<()> {
        let sweep = |tiles: &mut Tiles, block: &mut Block<T>, sweeps| {
            (0..sweeps).try_for_each(|_| {
                tiles.sweep(levels, problem)?;
                levels.sweep(block, 1, problem)
            })
        };
        let mut tiles = Tiles::borrow(block, problem)?;
        sweep(&mut tiles, block, schedule.settling)?;
        for _ in 0..schedule.turns {
            self.0.clear();
            self.0.extend(levels.iter().map(|level| [level; 2]));
            sweep(&mut tiles, block, schedule.sweeps_a_turn)?;
            for (range, level) in self.0.iter_mut().zip(levels.iter()) {
                let margin = guessing.caution * (level - range[0]).abs() + LEAST_MARGIN * level + NOISE;
                *range = [level - margin, level + margin];
            }
            tiles.release(block, self, holders, problem)?;
            release(block, self, holders, problem)?;
        }
        tiles.give_back(block);
        Ok(())
    }

    /// Levels a block of near ties for some cycles, and releases the pairs between the parts that show.
    /// Says whether it has settled.
    pub fn separate<T: Int>(&mut self, block: &mut Block<T>, round: u32, guessing: Guessing, holders: &Holders, problem: &Problem<'_>) -> Result<bool> {
        let mut multigrid = Multigrid::new(block, problem)?;
        let enough = knob(13, 2.0) * (block.vertices.len() as f32 / 1e4).powf(knob(17, 0.25));
        let (mut is_settled, mut last) = (false, 0.0);
        for cycle in 0..knob(14, 8.0) as usize {
            multigrid.cycle(round as usize * knob(19, 16.0) as usize, problem.control)?;
            let moved = multigrid.volume(|_, moved| moved);
            let spread = multigrid.volume(|level, _| level.abs());
            super::trace(block.pairs.len(), || format!("cycle {cycle} moved {moved} spread {spread}"));
            if spread < enough {
                multigrid.write(&mut block.pairs);
                return Ok(true);
            }
            let rate = (moved / std::mem::replace(&mut last, moved)).min(0.7);
            is_settled = moved * rate / (1.0 - rate) < enough || moved.is_nan();
            if is_settled {
                break;
            }
        }
        let typical = multigrid.levels().map(|(_, moved)| moved).sum::<f32>() / block.vertices.len() as f32;
        let floor = knob(15, 2.0) * typical + 1e-6 * multigrid.mean_density + NOISE;
        self.0.clear();
        self.0.extend(multigrid.levels().map(|(level, moved)| {
            let margin = guessing.caution * knob(18, 1.0) * (moved + floor);
            [level - margin, level + margin]
        }));
        multigrid.write(&mut block.pairs);
        let joining = block.pairs.iter().filter(|pair| self.denser_ends(pair) == [false; 2]);
        let parts = components(block.vertices.len(), joining.map(|pair| pair.ends));
        // Inside a part every pair is kept, since the cut may need it.
        release(block, &Apart { ranges: self, part_of: &parts.of_vertex }, holders, problem)?;
        Ok(is_settled)
    }
}

struct Apart<'a> {
    ranges: &'a Ranges,
    part_of: &'a [u32],
}

impl Denser for Apart<'_> {
    type Mark = ();

    fn mark(&self, _: &[Pin]) {}

    fn is_denser(&self, _: Pin, (): ()) -> bool {
        false
    }

    #[inline]
    fn denser_ends(&self, pair: &Pair) -> [bool; 2] {
        let is_between = self.part_of[pair.ends[0] as usize] != self.part_of[pair.ends[1] as usize];
        self.ranges.denser_ends(pair).map(|is_denser| is_denser & is_between)
    }
}
