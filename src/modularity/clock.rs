//! A deadline that comes early enough to leave time for writing up the answer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::control::Control;

pub struct Clock<'a> {
    pub control: &'a Control,
    deadline: Option<Instant>,
    reserved_nanoseconds: AtomicU64,
}

impl<'a> Clock<'a> {
    /// A clock that runs out with `control`, but not within `least` from now.
    pub fn new(control: &'a Control, least: Duration) -> Self {
        let deadline = control.time_left().and_then(|left| Instant::now().checked_add(left.max(least)));
        Self { control, deadline, reserved_nanoseconds: AtomicU64::new(0) }
    }

    /// Brings the deadline forward.
    pub fn reserve(&self, nanoseconds: usize) {
        self.reserved_nanoseconds.fetch_add(nanoseconds as u64, Relaxed);
    }

    /// Whether time has run out or the call was interrupted. Once true, it stays true.
    pub fn is_up(&self) -> bool {
        let reserved = Duration::from_nanos(self.reserved_nanoseconds.load(Relaxed));
        self.control.check().is_err() || self.deadline.is_some_and(|end| Instant::now() + reserved >= end)
    }
}
