//! Turns a failed allocation, anywhere in the core, into `MemoryError`.
//!
//! The allocation hook unwinds, which frees what the call had built. PyO3 stops the unwinding at the binding,
//! and makes a `PanicException` of it, whose constructor here raises `MemoryError` in its place.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::{PyBaseException, PyMemoryError};
use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

const OUT_OF_MEMORY: &str = "out of memory";
/// What PyO3 panics with when it is Python's own allocation that fails.
const NO_OBJECT: &str = "PyObject pointer is null";

/// Unwinding allocates a little, so each failure first gives back one of these. They are never written to.
static RESERVES: Mutex<[Vec<u8>; 8]> = Mutex::new([const { Vec::new() }; 8]);
const RESERVE_BYTES: usize = 1 << 20;
static FAILURES: AtomicUsize = AtomicUsize::new(0);

pub fn install(module: &Bound<'_, PyModule>) -> PyResult<()> {
    refill();
    #[cfg(alloc_error_hook)]
    std::alloc::set_alloc_error_hook(|_| {
        FAILURES.fetch_add(1, Relaxed);
        let mut reserves = RESERVES.lock().unwrap_or_else(PoisonError::into_inner);
        reserves.iter_mut().find(|reserve| reserve.capacity() > 0).map(std::mem::take);
        drop(reserves);
        std::panic::resume_unwind(Box::new(OUT_OF_MEMORY))
    });
    module.py().get_type::<PanicException>().setattr("__new__", wrap_pyfunction!(new_panic, module)?)
}

/// How many allocations have failed. When it rises, a call's other threads should stop too.
pub fn failures() -> usize {
    FAILURES.load(Relaxed)
}

pub fn error() -> PyErr {
    PyMemoryError::new_err(OUT_OF_MEMORY)
}

fn refill() {
    for reserve in RESERVES.lock().unwrap_or_else(PoisonError::into_inner).iter_mut() {
        // Without a reserve, only a failure of the very last bytes still aborts.
        let _ = reserve.try_reserve_exact(RESERVE_BYTES);
    }
}

#[pyfunction(signature = (*arguments))]
fn new_panic<'py>(arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
    if arguments.iter().any(|each| matches!(each.extract(), Ok(OUT_OF_MEMORY | NO_OBJECT))) {
        refill();
        return Err(error());
    }
    arguments.py().get_type::<PyBaseException>().call_method1("__new__", arguments)
}
