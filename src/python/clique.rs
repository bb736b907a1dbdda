//! Bindings for maximal cliques and the cliques of one size.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::Ids;
use super::graph::{PyGraph, PySetSystem};
use crate::clique::lists::Lists;
use crate::clique::{self, MaximalCliques};

/// Lists as their starts, with the last one's end, and their items.
pub type Rows<'py> = (Ids<'py>, Ids<'py>);

pub fn rows(py: Python<'_>, lists: Lists) -> Rows<'_> {
    let (starts, items) = lists.into_parts();
    (PyArray1::from_iter(py, starts.into_iter().map(|start| start as u32)), items.into_pyarray(py))
}

/// A paused listing of maximal cliques. It holds no thread between two batches.
#[pyclass(module = "tightknit._core")]
struct CliqueStream(MaximalCliques);

#[pymethods]
impl CliqueStream {
    #[new]
    fn new(py: Python<'_>, graph: &PyGraph, min_size: usize, control: &PyControl) -> PyResult<Self> {
        let cliques =
            control.run(py, |control| MaximalCliques::new(graph.0.adjacency(), min_size, control))?;
        Ok(Self(cliques))
    }

    fn next_batch<'py>(&mut self, py: Python<'py>, control: &PyControl) -> PyResult<Option<Rows<'py>>> {
        let batch = control.run(py, |control| self.0.next_batch(control))?;
        Ok(batch.map(|batch| rows(py, batch)))
    }
}

#[pyfunction]
fn count_maximal_cliques(
    py: Python<'_>,
    graph: &PyGraph,
    min_size: usize,
    control: &PyControl,
) -> PyResult<u64> {
    control.run(py, |control| clique::count_maximal_cliques(graph.0.adjacency(), min_size, control))
}

#[pyfunction]
fn clique_system(
    py: Python<'_>,
    graph: &PyGraph,
    k: usize,
    max_cliques: u64,
    control: &PyControl,
) -> PyResult<PySetSystem> {
    Ok(control.run(py, |control| clique::clique_system(&graph.0, k, max_cliques, control))?.into())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<CliqueStream>()?;
    module.add_function(wrap_pyfunction!(count_maximal_cliques, module)?)?;
    module.add_function(wrap_pyfunction!(clique_system, module)?)
}
