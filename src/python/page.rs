//! Bindings for peeling pages of edges in place.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::convert::Ids;
use crate::error::{Error, Result};
use crate::graph::page;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Numbering>()?;
    module.add_function(wrap_pyfunction!(thin_page, module)?)?;
    module.add_function(wrap_pyfunction!(tally_page, module)?)?;
    module.add_function(wrap_pyfunction!(degree_bands, module)?)
}

#[pyclass(module = "tightknit._core")]
#[derive(Default)]
struct Numbering(page::Numbering);

#[pymethods]
impl Numbering {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn __len__(&self) -> usize {
        self.0.labels.len()
    }

    fn numbers<'py>(&mut self, labels: PyReadonlyArray1<'py, i64>) -> PyResult<Ids<'py>> {
        let (py, labels) = (labels.py(), labels.as_slice()?);
        Ok(py.detach(|| self.0.numbers(labels))?.into_pyarray(py))
    }

    /// The label of each number. The numbering starts afresh.
    fn finish<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        std::mem::take(&mut self.0).labels.into_pyarray(py)
    }
}

#[pyfunction]
fn thin_page(
    py: Python<'_>,
    mut ends: PyReadwriteArray1<'_, u32>,
    mut values: Option<PyReadwriteArray1<'_, i64>>,
    kept: PyReadonlyArray1<'_, u8>,
) -> PyResult<usize> {
    let (ends, kept) = (ends.as_slice_mut()?.as_chunks_mut().0, kept.as_slice()?);
    let values = values.as_mut().map(PyReadwriteArray1::as_slice_mut).transpose()?;
    check_page(ends, values.as_deref(), 8 * kept.len())?;
    Ok(py.detach(|| page::thin(ends, values, kept)))
}

#[pyfunction]
fn tally_page(
    py: Python<'_>,
    ends: PyReadonlyArray1<'_, u32>,
    ticks: Option<PyReadonlyArray1<'_, i64>>,
    mut counts: PyReadwriteArray1<'_, u32>,
    mut degrees: Option<PyReadwriteArray1<'_, i64>>,
) -> PyResult<()> {
    let (ends, counts) = (ends.as_slice()?.as_chunks().0, counts.as_slice_mut()?);
    let ticks = ticks.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let degrees = degrees.as_mut().map(PyReadwriteArray1::as_slice_mut).transpose()?;
    check_page(ends, ticks, counts.len().min(degrees.as_deref().map_or(usize::MAX, <[_]>::len)))?;
    py.detach(|| page::tally(ends, counts, ticks.zip(degrees)));
    Ok(())
}

#[pyfunction]
fn degree_bands(
    counts: PyReadonlyArray1<'_, u32>,
    degrees: Option<PyReadonlyArray1<'_, i64>>,
) -> PyResult<Vec<[i64; 5]>> {
    let (counts, degrees) =
        (counts.as_slice()?, degrees.as_ref().map(PyReadonlyArray1::as_slice).transpose()?);
    fits(degrees.is_none_or(|degrees| degrees.len() == counts.len()))?;
    Ok(page::bands(counts, degrees))
}

fn check_page(ends: &[[u32; 2]], values: Option<&[i64]>, num_vertices: usize) -> Result<()> {
    let largest = ends.as_flattened().iter().fold(0, |largest, &v| v.max(largest)) as usize;
    fits(largest < num_vertices && values.is_none_or(|values| values.len() == ends.len()))
}

fn fits(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Input("the page does not fit its vertices".into())) }
}
