//! What every long computation shares: a stop flag, a deadline, its progress and its threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// Searches recurse as deep as their solution is large, never as deep as the input.
const STACK_BYTES: usize = 16 << 20;
/// How often the calling thread looks for Ctrl-C and shows progress.
const WATCH_INTERVAL: Duration = Duration::from_millis(40);
/// Steps of a light loop between two looks at the stop flag.
const POLL_STRIDE: usize = 1 << 14;

/// How far a computation has come. A `total` of zero means that it is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub stage: &'static str,
    pub done: u64,
    pub total: u64,
    pub best: Option<f64>,
    pub bound: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Control {
    stopped: AtomicBool,
    deadline: Option<Instant>,
    progress: Mutex<Progress>,
}

impl Control {
    /// A control whose time runs out after `seconds`. A limit too far off to represent is none.
    pub fn with_time_limit(seconds: Option<f64>) -> Self {
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), ..Self::default() }
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Fails once the computation has been stopped. It costs one load.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.stopped.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// [`Self::check`] for the `step`-th turn of a loop whose turns take nanoseconds.
    #[inline]
    pub fn poll(&self, step: usize) -> Result<()> {
        if step.is_multiple_of(POLL_STRIDE) { self.check() } else { Ok(()) }
    }

    /// Whether the time limit has passed. It reads the clock, which costs some tens of nanoseconds.
    pub fn expired(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The number of threads in the pool of [`Self::run`], when called from inside it.
    pub fn threads(&self) -> usize {
        rayon::current_num_threads()
    }

    pub fn begin(&self, stage: &'static str, total: u64) {
        let mut progress = self.lock_progress();
        *progress = Progress { stage, done: 0, total, ..*progress };
    }

    /// Takes a lock, so call it once a batch and not once an edge.
    pub fn advance(&self, steps: u64) {
        self.lock_progress().done += steps;
    }

    pub fn report_best(&self, best: f64) {
        self.lock_progress().best = Some(best);
    }

    pub fn report_bound(&self, bound: f64) {
        self.lock_progress().bound = Some(bound);
    }

    pub fn progress(&self) -> Progress {
        *self.lock_progress()
    }

    fn lock_progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` on a pool of `threads` threads, while the calling thread calls `watch` now and then.
    ///
    /// The pool lasts for this call alone. One that was kept, like rayon's global pool, would have no
    /// threads in a forked child and would hang there.
    pub fn run<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T> + Send,
        mut watch: impl FnMut(),
    ) -> Result<T> {
        let (mut work, mut outcome) = (Some(work), Err(Error::Interrupted));
        run_watched(
            threads,
            &mut || outcome = work.take().map_or(Err(Error::Interrupted), |work| work()),
            &mut watch,
        )?;
        outcome
    }
}

pub fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).stack_size(STACK_BYTES).build().map_err(
        |cause| Error::Limit(format!("could not start {threads} threads ({cause}); lower `threads`")),
    )
}

/// Not generic, so that it is compiled once and not once a solver.
fn run_watched(threads: usize, work: &mut (dyn FnMut() + Send), watch: &mut dyn FnMut()) -> Result<()> {
    pool(threads)?.in_place_scope(|scope| {
        // The channel closes when the work ends, in whatever way.
        let (running, ended) = channel::<()>();
        scope.spawn(move |_| {
            let _running = running;
            work();
        });
        while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            watch();
        }
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_watcher_can_stop_the_work() {
        let control = Control::default();
        let spin = || -> Result<()> {
            loop {
                control.check()?;
                std::thread::yield_now();
            }
        };
        assert_eq!(control.run(1, spin, || control.stop()), Err(Error::Interrupted));
    }

    #[test]
    fn work_runs_on_a_pool_of_the_size_asked_for() {
        let control = Control::default();
        assert_eq!(control.run(3, || Ok(control.threads()), || ()), Ok(3));
    }

    #[test]
    fn time_limits_at_both_extremes() {
        assert!(Control::with_time_limit(Some(0.0)).expired());
        assert!(!Control::with_time_limit(Some(f64::INFINITY)).expired());
        assert!(!Control::with_time_limit(None).expired());
    }
}
