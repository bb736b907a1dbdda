//! How the best partition and the least bound moved, for the progress bar and the picture.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::control::Control;

/// Seconds, the best modularity and the least bound.
pub type History = Vec<(f64, f64, f64)>;

pub struct Log<'a> {
    control: &'a Control,
    shows_best: bool,
    started: Instant,
    /// Never shorter than two. The last entry is the present.
    history: Mutex<History>,
}

impl<'a> Log<'a> {
    pub fn new(control: &'a Control, shows_best: bool, started: Instant, best: f64, bound: f64) -> Self {
        Self { control, shows_best, started, history: Mutex::new(vec![(0.0, best, bound); 2]) }
    }

    /// Counts a turn, and keeps whichever of its two values is an improvement.
    pub fn note(&self, best: Option<f64>, bound: Option<f64>) {
        self.control.advance(1);
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        let [.., (earlier, ..), (latest, old_best, old_bound)] = history[..] else { return };
        let best = best.map_or(old_best, |best| best.max(old_best));
        let bound = bound.map_or(old_bound, |bound| bound.min(old_bound));
        if (best, bound) != (old_best, old_bound) {
            // Entries stay 2% apart in time, which keeps their number in the hundreds.
            if latest <= 1.02 * earlier {
                history.pop();
            }
            history.push((self.started.elapsed().as_secs_f64(), best, bound));
        }
        self.control.report_bound(bound);
        if self.shows_best {
            self.control.report_best(best);
        }
    }

    /// The history, with no estimate left beyond the exact values at the end.
    pub fn close(self, best: f64, bound: f64) -> History {
        let history = self.history.into_inner().unwrap_or_else(PoisonError::into_inner);
        history.into_iter().map(|(at, low, high)| (at, low.min(best), high.max(bound))).collect()
    }
}
