//! Bindings for k-plexes.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::clique::{Rows, rows};
use super::control::PyControl;
use super::convert::{Ids, ids};
use super::graph::PyGraph;
use crate::check;
use crate::plex::{self, MaximalPlexes, Wanted};

/// k, whether only connected sets count, and the vertices to include, ascending.
type Sought<'py> = (usize, bool, PyReadonlyArray1<'py, u32>);

/// The vertices, a size that no k-plex exceeds, and whether the vertices are connected.
#[pyfunction]
fn max_kplex<'py>(
    py: Python<'py>,
    graph: &PyGraph,
    sought: Sought<'py>,
    time_limit: Option<f64>,
    control: &PyControl,
) -> PyResult<(Ids<'py>, usize, bool)> {
    let (k, connected, include) = sought;
    let wanted = Wanted { k, connected, include: &ids(&include, graph.0.num_vertices())? };
    let found = control
        .run_within(py, time_limit, |control| plex::max_wanted(graph.0.adjacency(), wanted, control))?;
    Ok((found.vertices.into_pyarray(py), found.upper_bound, found.connected))
}

#[pyfunction]
fn check_plex(
    graph: &PyGraph,
    vertices: PyReadonlyArray1<'_, u32>,
    sought: Sought<'_>,
    connected: bool,
    optimal: bool,
    control: &PyControl,
) -> PyResult<()> {
    let ((k, only_connected, include), py, count) = (sought, vertices.py(), graph.0.num_vertices());
    let (vertices, include) = (&ids(&vertices, count)?, &ids(&include, count)?);
    let claim = check::plex::Claim { vertices, k, connected, optimal, only_connected, include };
    control.run(py, |control| check::plex::plex(graph.0.adjacency(), &claim, control))
}

/// A paused listing of maximal k-plexes. It holds no thread between two batches.
#[pyclass(module = "tightknit._core")]
struct PlexStream(MaximalPlexes);

#[pymethods]
impl PlexStream {
    #[new]
    fn new(
        py: Python<'_>,
        graph: &PyGraph,
        k: usize,
        min_size: usize,
        control: &PyControl,
    ) -> PyResult<Self> {
        control.run(py, |control| MaximalPlexes::new(graph.0.adjacency(), k, min_size, control)).map(Self)
    }

    fn next_batch<'py>(&mut self, py: Python<'py>, control: &PyControl) -> PyResult<Option<Rows<'py>>> {
        Ok(control.run(py, |control| self.0.next_batch(control))?.map(|batch| rows(py, batch)))
    }
}

#[pyfunction]
fn count_maximal_kplexes(
    py: Python<'_>,
    graph: &PyGraph,
    k: usize,
    min_size: usize,
    control: &PyControl,
) -> PyResult<u64> {
    control.run(py, |control| plex::count_maximal_kplexes(graph.0.adjacency(), k, min_size, control))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PlexStream>()?;
    module.add_function(wrap_pyfunction!(count_maximal_kplexes, module)?)?;
    module.add_function(wrap_pyfunction!(max_kplex, module)?)?;
    module.add_function(wrap_pyfunction!(check_plex, module)?)
}
