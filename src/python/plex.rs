//! Bindings for k-plexes.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, ids};
use super::graph::PyGraph;
use crate::{check, plex};

/// The vertices, a size that no k-plex exceeds, and whether the vertices are connected.
#[pyfunction]
fn max_kplex<'py>(
    py: Python<'py>,
    graph: &PyGraph,
    k: usize,
    time_limit: Option<f64>,
    control: &PyControl,
) -> PyResult<(Ids<'py>, usize, bool)> {
    let found =
        control.run_within(py, time_limit, |control| plex::max_kplex(graph.0.adjacency(), k, control))?;
    Ok((found.vertices.into_pyarray(py), found.upper_bound, found.connected))
}

#[pyfunction]
fn check_plex(
    graph: &PyGraph,
    vertices: PyReadonlyArray1<'_, u32>,
    k: usize,
    connected: bool,
    optimal: bool,
    control: &PyControl,
) -> PyResult<()> {
    let claim =
        check::plex::Claim { vertices: &ids(&vertices, graph.0.num_vertices())?, k, connected, optimal };
    control.run(vertices.py(), |control| check::plex::plex(graph.0.adjacency(), &claim, control))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(max_kplex, module)?)?;
    module.add_function(wrap_pyfunction!(check_plex, module)?)
}
