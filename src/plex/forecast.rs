//! Under a time limit, whether to go for the proof or for the bound.
//!
//! Refuting one size more than the best set proves it optimal, but a search that is cut short proves
//! nothing. Larger sizes are cheaper to refute, each by about the same factor. So the cost of the proof can
//! be foretold from theirs, and if it is far out of reach the time goes to lowering the bound step by step.

/// How many times the work that there is time for a proof must seem to need, for it to be given up.
const MARGIN: f64 = 4.0;
/// The share of the time that a proof is given in any case, since early forecasts are wild.
const TRIAL: f64 = 1.0 / 64.0;
/// About how many times the work of the last step the next should take.
const STEP_GROWTH: f64 = 2.0;

#[derive(Default)]
pub struct Forecast {
    /// The sizes that were refuted, falling, and the work that each took.
    refuted: Vec<(usize, f64)>,
    gave_up: bool,
}

impl Forecast {
    pub fn record(&mut self, size: usize, work: u64) {
        self.refuted.push((size, work.max(1) as f64));
    }

    /// The size to ask for next, from `least` to `bound`.
    pub fn target(&self, least: usize, bound: usize) -> usize {
        match self.growth() {
            Some(growth) if self.gave_up => {
                let stride = ((STEP_GROWTH.ln() / growth.ln()) as usize).min((bound - least) / 4);
                bound + 1 - stride.max(1)
            }
            _ => least,
        }
    }

    /// Whether to give up the proof now, if it is to refute `target` within `capacity` work.
    pub fn gives_up(&mut self, target: usize, spent: f64, capacity: f64) -> bool {
        let needed = self.refuted.last().zip(self.growth());
        let needed = needed.map(|(&(size, work), growth)| work * growth.powf(size as f64 - target as f64));
        let gives_up = !self.gave_up
            && spent >= TRIAL * capacity
            && needed.is_some_and(|needed| needed > MARGIN * capacity);
        self.gave_up |= gives_up;
        gives_up
    }

    /// The factor by which the work has lately grown with each size less.
    fn growth(&self) -> Option<f64> {
        let [.., (larger, less), _, (smaller, more)] = self.refuted[..] else { return None };
        Some((more / less).max(1.0).powf(1.0 / larger.saturating_sub(smaller).max(1) as f64))
    }
}
