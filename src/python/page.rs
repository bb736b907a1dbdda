//! The binding for peeling a page of edges in place.

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::error::Error;
use crate::graph::page;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(thin_page, module)?)
}

#[pyfunction]
fn thin_page(
    py: Python<'_>,
    mut ends: PyReadwriteArray1<'_, u32>,
    mut ticks: Option<PyReadwriteArray1<'_, i64>>,
    kept: PyReadonlyArray1<'_, u8>,
    mut tallies: PyReadwriteArray1<'_, i64>,
) -> PyResult<usize> {
    let (ends, tallies) = (ends.as_slice_mut()?.as_chunks_mut().0, tallies.as_slice_mut()?.as_chunks_mut().0);
    let (ticks, kept) = (ticks.as_mut().map(PyReadwriteArray1::as_slice_mut).transpose()?, kept.as_slice()?);
    let largest = ends.as_flattened().iter().fold(0, |largest, &v| v.max(largest)) as usize;
    if largest >= tallies.len().min(8 * kept.len())
        || ticks.as_ref().is_some_and(|ticks| ticks.len() != ends.len())
    {
        return Err(Error::Input("the page does not fit its vertices".into()).into());
    }
    Ok(py.detach(|| page::thin_page(ends, ticks, kept, tallies)))
}
