//! How large each pass is. Passes grow while that pays and time allows, and then the lengths settle.

use std::time::Duration;

use crate::check::modularity::LANES;
use crate::modularity::clock::Clock;

/// Sizes are multiples of this, which gives two threads a batch each.
const STEP: usize = 2 * LANES;
/// The factor from one size to the next, and the passes that the last size needs: while overload wastes less
/// than `LITTLE_WASTE` of the flow, and once it wastes more.
const PACES: [(f64, f64); 2] = [(1.5, 3.0), (1.25, 10.0)];
const LITTLE_WASTE: f64 = 0.02;
/// A phase is over when this many passes add less than `LEAST_GAIN` to what has been gained.
const PATIENCE: usize = 12;
const LEAST_GAIN: f64 = 0.001;

pub struct Schedule {
    /// The number of senders in a small world, and otherwise the reach.
    pub size: usize,
    largest: usize,
    /// The most that has come off the bound, after each pass of this phase.
    gains: Vec<f64>,
    is_settling: bool,
    was_short_of_time: bool,
    pub is_done: bool,
}

impl Schedule {
    pub fn new(size: usize, largest: usize) -> Self {
        Self {
            size: size.min(largest),
            largest,
            gains: Vec::new(),
            is_settling: false,
            was_short_of_time: false,
            is_done: false,
        }
    }

    /// Whether more time would have changed nothing.
    pub fn converged(&self) -> bool {
        self.is_done && !self.was_short_of_time
    }

    pub fn give_up(&mut self) {
        (self.is_done, self.was_short_of_time) = (true, true);
    }

    /// Decides on the pass after one that `took` so long. Passes get `share` of the time on `clock`.
    pub fn review(&mut self, gain: f64, waste: f64, took: Duration, share: f64, clock: &Clock) {
        self.gains.push(gain);
        let earlier = self.gains.len().checked_sub(PATIENCE + 1).map(|pass| self.gains[pass]);
        if earlier.is_some_and(|earlier| gain - earlier <= LEAST_GAIN * gain.abs()) {
            self.is_done = std::mem::replace(&mut self.is_settling, true);
            self.gains.clear();
        }
        if !self.is_settling && self.size < self.largest {
            let (growth, passes) = PACES[usize::from(waste > LITTLE_WASTE)];
            let next = ((self.size as f64 * growth) as usize).next_multiple_of(STEP).min(self.largest);
            if clock.has(took.mul_f64(passes / share * next as f64 / self.size as f64)) {
                self.size = next;
            } else {
                self.was_short_of_time = true;
            }
        }
        if !self.is_done && !clock.has(took) {
            self.give_up();
        }
    }
}
