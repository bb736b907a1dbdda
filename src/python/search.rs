//! Bindings for the parametric searches.

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::Ids;
use super::density::Data;
use crate::density::parametric::{Method, search};
use crate::error::Error;
use crate::exact::BigInt;

/// The largest densest set with its mass and size, then the search's rounds and the arcs that it scanned.
#[pyfunction]
fn search_densest<'py>(
    py: Python<'py>,
    data: Data<'py>,
    method: &str,
    control: &PyControl,
) -> PyResult<(Ids<'py>, BigInt, BigInt, u64, u64)> {
    let method = match method {
        "approximate_binary" => Method::ApproximateBinary,
        "binary" => Method::Binary,
        "newton" => Method::Newton,
        _ => return Err(Error::Input(format!("no search is called {method:?}")).into()),
    };
    let family = data.family();
    let (found, work) = control.run(py, |control| search(family, method, control))?;
    Ok((found.vertices.into_pyarray(py), found.mass, found.size, work.rounds, work.arcs_scanned))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(search_densest, module)?)
}
