//! Counts the work of a search, and tells it when to halt.
//!
//! A unit of work is about one step of an inner loop. Budgets are in work and not in seconds, so that a
//! run on one thread can be repeated exactly.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::race::Rival;
use crate::control::Control;

/// The work between two looks at anything that threads share.
const BATCH: u64 = 1 << 14;
/// The aside is given this fraction of the work done since its last turn.
const ASIDE_SHARE: u64 = 16;

/// The search must end without an answer: Ctrl-C, no time or work left, or the answer came from elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt;

/// Other work, done with the budget that it is given. It returns true to halt the search.
type Aside<'a> = &'a (dyn Fn(u64) -> bool + Sync);

pub struct Pace<'a> {
    pub control: &'a Control,
    spent: AtomicU64,
    budget: u64,
    aside: Option<Aside<'a>>,
    /// The value of `spent` at which the aside is next due, or `u64::MAX` while it runs.
    aside_due: AtomicU64,
    halted: AtomicBool,
}

impl<'a> Pace<'a> {
    /// For work on the calling thread alone, which halts after `budget`.
    pub fn alone(control: &'a Control, budget: u64) -> Self {
        let (spent, halted) = (AtomicU64::new(0), AtomicBool::new(false));
        Self { control, spent, budget, aside: None, aside_due: AtomicU64::new(u64::MAX), halted }
    }

    /// For the main search, on every thread. `aside` runs after `first` work, and whenever that has doubled.
    pub fn shared(control: &'a Control, first: u64, aside: Aside<'a>) -> Self {
        // Under a time limit the bound and the best set are the result, so they are tended from early on.
        let first = if control.time_left().is_some() { first / 64 } else { first };
        Self { aside: Some(aside), aside_due: AtomicU64::new(first), ..Self::alone(control, u64::MAX) }
    }

    pub fn is_shared(&self) -> bool {
        self.aside.is_some()
    }

    pub fn meter(&'a self) -> Meter<'a> {
        Meter { pace: self, pending: 0, batch: BATCH.min(self.budget), rival: None }
    }

    pub fn check(&self) -> Result<(), Halt> {
        let halted = self.halted.load(Relaxed) || self.control.check().is_err() || self.control.expired();
        if halted { Err(Halt) } else { Ok(()) }
    }

    fn spend(&self, work: u64) -> Result<(), Halt> {
        let spent = self.spent.fetch_add(work, Relaxed) + work;
        if spent > self.budget {
            return Err(Halt);
        }
        let due = self.aside_due.load(Relaxed);
        if let Some(aside) = self.aside
            && spent >= due
            && self.aside_due.compare_exchange(due, u64::MAX, Relaxed, Relaxed).is_ok()
        {
            self.halted.fetch_or(aside(spent / 2 / ASIDE_SHARE), Relaxed);
            self.aside_due.store(2 * spent, Relaxed);
        }
        self.check()
    }
}

/// One thread's account with a [`Pace`].
pub struct Meter<'a> {
    pace: &'a Pace<'a>,
    pending: u64,
    batch: u64,
    pub rival: Option<Rival<'a>>,
}

impl Meter<'_> {
    /// Counts `work`. True if that ended a batch, which is the time to look at other threads.
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<bool, Halt> {
        self.pending += work as u64;
        if self.pending < self.batch { Ok(false) } else { self.end_batch().map(|()| true) }
    }

    #[cold]
    fn end_batch(&mut self) -> Result<(), Halt> {
        self.pace.spend(std::mem::take(&mut self.pending))?;
        if self.rival.as_ref().is_some_and(Rival::has_won) { Err(Halt) } else { Ok(()) }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.pace.spent.fetch_add(self.pending, Relaxed);
    }
}
