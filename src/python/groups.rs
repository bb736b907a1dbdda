//! Bindings for dense groups, sets of a given size and discounted hubs. Masses and sizes cross as numerators
//! over the data's own denominators.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, Numbers, copy};
use super::density::Data;
use super::graph::PyGraph;
use crate::exact::BigInt;
use crate::groups::removal::{self, Groups};
use crate::groups::sized::{self, Answer, Log, Question};

/// Each vertex's group, and the groups' masses and sizes.
type Claim<'py> = (PyReadonlyArray1<'py, u32>, Bound<'py, Numbers>, Bound<'py, Numbers>);
/// The fields of a [`Log`].
type Steps = (bool, Vec<(usize, BigInt)>, Option<(usize, BigInt)>);

fn groups((group_of, masses, sizes): &Claim<'_>) -> Groups {
    let [masses, sizes] = [masses, sizes].map(|numbers| numbers.get().0.integers.clone());
    Groups { group_of: copy(group_of), masses, sizes }
}

#[pyfunction]
fn dense_groups<'py>(
    py: Python<'py>,
    data: Data<'py>,
    top: usize,
    control: &PyControl,
) -> PyResult<(Ids<'py>, Numbers, Numbers)> {
    let family = data.family();
    let found = control.run(py, |control| removal::dense_groups(family, top, control))?;
    Ok((found.group_of.into_pyarray(py), found.masses.into(), found.sizes.into()))
}

#[pyfunction]
fn locally_densest<'py>(
    py: Python<'py>,
    data: Data<'py>,
    claim: Claim<'py>,
    control: &PyControl,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (family, groups) = (data.family(), groups(&claim));
    Ok(control.run(py, |control| removal::locally_densest(family, &groups, control))?.into_pyarray(py))
}

#[pyfunction]
fn check_groups<'py>(
    py: Python<'py>,
    data: Data<'py>,
    claim: Claim<'py>,
    top: usize,
    flags: Option<PyReadonlyArray1<'py, bool>>,
    control: &PyControl,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (family, groups, flags) = (data.family(), groups(&claim), flags.as_ref().map(copy));
    Ok(control.run(py, |control| removal::verify(family, &groups, top, flags, control))?.into_pyarray(py))
}

/// The vertices, their mass, the bound, whether they are connected, and how the bound was reached.
#[pyfunction]
fn densest_of_size<'py>(
    py: Python<'py>,
    graph: &PyGraph,
    question: (usize, bool),
    time_limit: Option<f64>,
    control: &PyControl,
) -> PyResult<(Ids<'py>, BigInt, BigInt, bool, Steps)> {
    let question = Question { size: question.0, connected: question.1 };
    let Answer { vertices, mass, upper_bound, is_connected, log } =
        control.run_within(py, time_limit, |control| sized::densest_of_size(&graph.0, question, control))?;
    Ok((vertices.into_pyarray(py), mass, upper_bound, is_connected, (log.has_layers, log.rungs, log.last)))
}

#[pyfunction]
fn check_of_size(
    py: Python<'_>,
    graph: &PyGraph,
    question: (usize, bool),
    answer: (PyReadonlyArray1<'_, u32>, BigInt, BigInt, bool, Steps),
    control: &PyControl,
) -> PyResult<()> {
    let question = Question { size: question.0, connected: question.1 };
    let (vertices, mass, upper_bound, is_connected, (has_layers, rungs, last)) = answer;
    let log = Log { has_layers, rungs, last };
    let answer = Answer { vertices: copy(&vertices), mass, upper_bound, is_connected, log };
    control.run(py, |control| sized::verify(&graph.0, question, &answer, control))
}

#[pyfunction]
fn discount_hubs(
    graph: &PyGraph,
    is_right: PyReadonlyArray1<'_, bool>,
    control: &PyControl,
) -> PyResult<PyGraph> {
    let (py, is_right) = (is_right.py(), copy(&is_right));
    Ok(control.run(py, |control| crate::groups::discount_hubs(&graph.0, &is_right, control))?.into())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(dense_groups, module)?)?;
    module.add_function(wrap_pyfunction!(locally_densest, module)?)?;
    module.add_function(wrap_pyfunction!(check_groups, module)?)?;
    module.add_function(wrap_pyfunction!(densest_of_size, module)?)?;
    module.add_function(wrap_pyfunction!(check_of_size, module)?)?;
    module.add_function(wrap_pyfunction!(discount_hubs, module)?)
}
