//! Bindings for decompositions and densest sets. Masses and sizes cross as numerators over the data's own
//! denominators.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, Numbers, copy};
use super::graph::{PyGraph, PySetSystem};
use crate::check;
use crate::density::{self, Densest};
use crate::exact::BigInt;
use crate::graph::Family;

#[derive(FromPyObject)]
pub enum Data<'py> {
    Graph(Bound<'py, PyGraph>),
    Sets(Bound<'py, PySetSystem>),
}

impl Data<'_> {
    pub fn family(&self) -> Family<'_> {
        match self {
            Self::Graph(graph) => Family::Graph(&graph.get().0),
            Self::Sets(system) => Family::Sets(&system.get().0),
        }
    }
}

/// The denominators of the weights and of the costs.
#[pyfunction]
fn denominators(data: Data<'_>) -> (BigInt, BigInt) {
    let (weights, costs) = match data.family() {
        Family::Graph(graph) => (graph.weights(), graph.costs()),
        Family::Sets(system) => (system.weights(), system.costs()),
    };
    (weights.denominator.clone(), costs.denominator.clone())
}

/// Each vertex's layer, the layers' masses and sizes, and the certificate unless the method is greedy.
#[pyfunction]
fn decompose<'py>(
    py: Python<'py>,
    data: Data<'py>,
    greedy: bool,
    control: &PyControl,
) -> PyResult<(Ids<'py>, Numbers, Numbers, Option<Numbers>)> {
    let family = data.family();
    let (layers, shares) = control.run_unless(density::is_small(family), py, |control| match greedy {
        true => Ok((density::greedy(family, control)?, None)),
        false => density::decompose(family, control).map(|(layers, shares)| (layers, Some(shares.into()))),
    })?;
    Ok((layers.layer_of.into_pyarray(py), layers.masses.into(), layers.sizes.into(), shares))
}

#[pyfunction]
fn check_layers(
    data: Data<'_>,
    layer_of: PyReadonlyArray1<'_, u32>,
    masses: &Numbers,
    sizes: &Numbers,
    shares: Option<&Numbers>,
    control: &PyControl,
) -> PyResult<()> {
    let (py, family, layer_of) = (layer_of.py(), data.family(), copy(&layer_of));
    let claim =
        check::density::Claim { layer_of: &layer_of, masses: &masses.0.integers, sizes: &sizes.0.integers };
    control.run_unless(density::is_small(family), py, |control| {
        check::density::layers(family, &claim, shares.map(|shares| &shares.0.integers), control)
    })
}

#[pyfunction]
fn densest<'py>(
    py: Python<'py>,
    data: Data<'py>,
    control: &PyControl,
) -> PyResult<(Ids<'py>, BigInt, BigInt)> {
    let family = data.family();
    let found =
        control.run_unless(density::is_small(family), py, |control| density::densest(family, control))?;
    Ok((found.vertices.into_pyarray(py), found.mass, found.size))
}

/// One flow finds a certificate, and the checker takes nothing in it on trust.
#[pyfunction]
fn check_densest(
    data: Data<'_>,
    vertices: PyReadonlyArray1<'_, u32>,
    mass: BigInt,
    size: BigInt,
    control: &PyControl,
) -> PyResult<()> {
    let (family, claim) = (data.family(), Densest { vertices: copy(&vertices), mass, size });
    control.run_unless(density::is_small(family), vertices.py(), |control| {
        let shares = density::witness(family, &claim, control)?;
        check::density::densest(family, &claim.vertices, (&claim.mass, &claim.size), &shares, control)
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(denominators, module)?)?;
    module.add_function(wrap_pyfunction!(decompose, module)?)?;
    module.add_function(wrap_pyfunction!(check_layers, module)?)?;
    module.add_function(wrap_pyfunction!(densest, module)?)?;
    module.add_function(wrap_pyfunction!(check_densest, module)?)
}
