//! Runs another solver as one step of a longer task.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::control::Control;

const LOOK_INTERVAL: Duration = Duration::from_millis(2);

/// Gives `work` a control of its own, whose progress nobody sees. It stops when `control` stops or runs out
/// of time, so a solver that knows no time limit keeps to one.
pub fn aside<T>(control: &Control, work: impl FnOnce(&Control) -> T) -> T {
    let inner = &Control::default();
    std::thread::scope(|scope| {
        // The channel closes when the work ends, in whatever way.
        let (_running, ended) = channel::<()>();
        // With no thread to spare, the work only takes longer to stop.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            while ended.recv_timeout(LOOK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if control.check().is_err() || control.expired() {
                    inner.stop();
                }
            }
        });
        work(inner)
    })
}
