//! Runs the core without the GIL, and turns its errors into exceptions.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use super::memory;
use crate::control::Control;
use crate::error::{Error, Result};

pyo3::import_exception!(tightknit._base.errors, InputError);
pyo3::import_exception!(tightknit._base.errors, LimitError);
pyo3::import_exception!(tightknit._base.errors, VerificationError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Interrupted => PyKeyboardInterrupt::new_err(()),
            Error::Input(message) => InputError::new_err(message),
            Error::Limit(message) => LimitError::new_err(message),
            Error::Verification(message) => VerificationError::new_err(message),
        }
    }
}

/// Reading so many rows is brief, and the graph's builders use no threads for it.
pub const FEW_ROWS: usize = 2000;

/// The caller's choice of threads, and where progress goes.
#[pyclass(frozen, name = "Control", module = "tightknit._core")]
pub struct PyControl {
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
}

#[pymethods]
impl PyControl {
    #[new]
    fn new(threads: Option<usize>, report: Option<Py<PyAny>>) -> Self {
        Self { threads, report }
    }

    /// Counting the cores reads files, which takes longer than a small call.
    #[getter]
    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Reports the progress of work that Python does itself.
    #[pyo3(signature = (stage, done, total, best=None, bound=None))]
    fn report(
        &self,
        py: Python<'_>,
        stage: &str,
        done: u64,
        total: u64,
        best: Option<f64>,
        bound: Option<f64>,
    ) -> PyResult<()> {
        match &self.report {
            Some(report) if !stage.is_empty() => {
                report.call1(py, (stage, done, total, best, bound)).map(drop)
            }
            _ => Ok(()),
        }
    }
}

impl PyControl {
    /// Runs `work` on a private pool with the GIL released. Ctrl-C, or an exception from the progress
    /// callback, stops the work and is raised here.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.run_within(py, None, work)
    }

    /// [`Self::run`], but on the calling thread if the work `is_brief`, when it may not use rayon. Starting a
    /// pool would take longer than such work.
    pub fn run_unless<T: Send>(
        &self,
        is_brief: bool,
        py: Python<'_>,
        work: impl FnOnce(&Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        if !is_brief {
            return self.run(py, work);
        }
        let control = Control::default();
        let value = py.detach(|| work(&control))?;
        self.show(py, &control)?;
        Ok(value)
    }

    /// [`Self::run`] under a time limit in seconds, which `work` reads from its control.
    pub fn run_within<T: Send>(
        &self,
        py: Python<'_>,
        time_limit: Option<f64>,
        work: impl FnOnce(&Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        let control = Control::with_time_limit(time_limit);
        let mut raised = None;
        let failures = memory::failures();
        let watch = || self.watch(&control, failures, &mut raised);
        let outcome = py.detach(|| control.run(self.threads(), || work(&control), watch));
        if let Some(exception) = raised {
            return Err(exception);
        }
        let value = outcome?;
        self.show(py, &control)?;
        Ok(value)
    }

    fn watch(&self, control: &Control, failures: usize, raised: &mut Option<PyErr>) {
        if memory::failures() != failures {
            control.stop();
            raised.get_or_insert_with(memory::error);
        } else if raised.is_none() {
            // An interpreter that is shutting down cannot be attached to, and has nothing to say.
            let seen = Python::try_attach(|py| py.check_signals().and_then(|()| self.show(py, control)));
            if let Some(Err(exception)) = seen {
                *raised = Some(exception);
                control.stop();
            }
        }
    }

    fn show(&self, py: Python<'_>, control: &Control) -> PyResult<()> {
        let progress = control.progress();
        self.report(py, progress.stage, progress.done, progress.total, progress.best, progress.bound)
    }
}
