//! A deadline that comes early enough to leave time for writing up the answer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::control::Control;
use crate::error::{Error, Result};

/// Steps of a light loop between two looks at the clock.
const POLL_STRIDE: usize = 1 << 12;

pub struct Clock<'a> {
    pub control: &'a Control,
    deadline: Option<Instant>,
    reserved_nanoseconds: AtomicU64,
}

impl<'a> Clock<'a> {
    /// A clock that runs out with `control`.
    pub fn new(control: &'a Control) -> Self {
        Self::lasting(control, control.time_left())
    }

    /// A clock that runs out after `time`, or never.
    pub fn lasting(control: &'a Control, time: Option<Duration>) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { control, deadline, reserved_nanoseconds: AtomicU64::new(0) }
    }

    /// A clock that lasts `factor` times what is left of this one.
    pub fn scaled(&self, factor: f64) -> Self {
        let scale = |left: Duration| Duration::try_from_secs_f64(left.as_secs_f64() * factor).ok();
        Self::lasting(self.control, self.time_left().and_then(scale))
    }

    pub fn extended(self, time: Duration) -> Self {
        Self { deadline: self.deadline.and_then(|end| end.checked_add(time)), ..self }
    }

    /// Brings the deadline forward.
    pub fn reserve(&self, time: Duration) {
        self.reserved_nanoseconds.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    pub fn time_left(&self) -> Option<Duration> {
        let reserved = Duration::from_nanos(self.reserved_nanoseconds.load(Relaxed));
        self.deadline.map(|end| end.saturating_duration_since(Instant::now() + reserved))
    }

    pub fn has(&self, time: Duration) -> bool {
        self.time_left().is_none_or(|left| left > time)
    }

    /// Whether time has run out or the call was interrupted. Once true, it stays true.
    pub fn is_up(&self) -> bool {
        self.control.check().is_err() || !self.has(Duration::ZERO)
    }

    /// Fails once the clock is up, for work that is of no use unless it ends. See [`Self::in_time`].
    pub fn check(&self) -> Result<()> {
        if self.is_up() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// [`Self::check`] for the `step`-th turn of a loop whose turns take nanoseconds.
    #[inline]
    pub fn poll(&self, step: usize) -> Result<()> {
        if step % POLL_STRIDE == POLL_STRIDE - 1 { self.check() } else { Ok(()) }
    }

    /// Turns work that ran out of time into `None`. A real interrupt stays an error.
    pub fn in_time<T>(&self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(Error::Interrupted) => self.control.check().map(|()| None),
            other => other.map(Some),
        }
    }
}
