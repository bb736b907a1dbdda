//! Counts the work of a search, and tells it when to halt.
//!
//! A unit of work is about one step of an inner loop. Budgets are in work and not in seconds, so that a
//! run on one thread can be repeated exactly.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::race::Rival;
use crate::control::Control;

/// The work between two looks at anything that threads share.
const BATCH: u64 = 1 << 14;
/// How long after the deadline the first set and the bounds may still be worked on.
const GRACE: Duration = Duration::from_millis(100);

/// The search must end without an answer: Ctrl-C, no time or work left, or the answer came from elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt;

/// Other work, given the work that the search has done. It returns true to halt the search.
type Aside<'a> = &'a (dyn Fn(u64) -> bool + Sync);

pub struct Pace<'a> {
    pub control: &'a Control,
    spent: AtomicU64,
    budget: u64,
    deadline: Option<Instant>,
    aside: Option<Aside<'a>>,
    /// The value of `spent` at which the aside is next due, or `u64::MAX` while it runs.
    aside_due: AtomicU64,
    halted: AtomicBool,
}

impl<'a> Pace<'a> {
    /// For work on the calling thread alone, which halts after `budget`.
    pub fn alone(control: &'a Control, budget: u64) -> Self {
        let (spent, halted) = (AtomicU64::new(0), AtomicBool::new(false));
        let deadline = control.time_left().and_then(|left| Instant::now().checked_add(left));
        Self { control, spent, budget, deadline, aside: None, aside_due: AtomicU64::new(u64::MAX), halted }
    }

    /// For short work without which the result at a time limit would say little.
    pub fn past_deadline(control: &'a Control) -> Self {
        let pace = Self::alone(control, u64::MAX);
        Self { deadline: pace.deadline.and_then(|deadline| deadline.checked_add(GRACE)), ..pace }
    }

    /// A new account with the same deadline.
    pub fn with_budget(&self, budget: u64) -> Self {
        Self { deadline: self.deadline, ..Self::alone(self.control, budget) }
    }

    /// For the main search, on every thread. `aside` runs after `first` work, and whenever that has doubled.
    pub fn shared(control: &'a Control, budget: u64, first: u64, aside: Aside<'a>) -> Self {
        // Under a time limit the bound and the best set are the result, so they are tended from early on.
        let first = if control.time_left().is_some() { first / 64 } else { first };
        Self { aside: Some(aside), aside_due: AtomicU64::new(first), ..Self::alone(control, budget) }
    }

    pub fn is_shared(&self) -> bool {
        self.aside.is_some()
    }

    /// The work of the meters that have been dropped, and most of the others'.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    pub fn meter(&'a self) -> Meter<'a> {
        Meter { pace: self, pending: 0, batch: BATCH.min(self.budget), rival: None }
    }

    pub fn check(&self) -> Result<(), Halt> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let halted = is_late || self.halted.load(Relaxed) || self.control.check().is_err();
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
            self.halted.fetch_or(aside(spent), Relaxed);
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
