//! Guessing from the sweeps which members of a set are denser than those that hold it.
//!
//! A level is trusted to within a multiple of how far the last few sweeps moved it. A wrong guess costs a
//! repair and never the answer.

use super::block::{Block, Pair, Pin, Problem};
use super::knob;
use super::ledger::Holders;
use super::split::{Denser, release};
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;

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
    /// Sweeps and releases in turn, and returns the number of turns.
    pub fn thin<T: Int>(
        &mut self,
        block: &mut Block<T>,
        turns: u32,
        levels: &mut Levels,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<()> {
        levels.measure(block, problem);
        let (c, e) = (knob(6) as f32, knob(7) as f32);
        for turn in 0..turns {
            self.0.clear();
            self.0.extend(levels.level.iter().map(|&level| [level; 2]));
            levels.sweep(
                block,
                if turns > knob(15) as u32 && turn < knob(18) as u32 { knob(17) } else { knob(8) } as usize,
                problem,
            )?;
            for (range, &level) in self.0.iter_mut().zip(&levels.level) {
                let margin = c * (level - range[0]).abs() + e * level;
                *range = [level - margin, level + margin];
            }
            release(block, self, holders, problem)?;
        }
        Ok(())
    }
}
