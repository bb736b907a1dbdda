//! Bindings for the set with the most cliques for its size. Sizes cross as numerators over the costs' denominator.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, copy};
use super::graph::PyGraph;
use crate::clique_density::{self, Plan};
use crate::density::Densest;
use crate::error::{Error, Result};
use crate::exact::BigInt;

/// The vertices, their cliques and their size.
type Answer<A> = (A, BigInt, BigInt);
/// The vertices dropped, and the orders of the rest with their weights.
type PyPlan<A> = (A, Vec<(u32, A)>);

#[pyfunction]
fn densest_by_cliques<'py>(
    py: Python<'py>,
    graph: &PyGraph,
    k: usize,
    control: &PyControl,
) -> PyResult<(Answer<Ids<'py>>, PyPlan<Ids<'py>>)> {
    let (found, plan) = control.run(py, |control| clique_density::densest(&graph.0, checked(k)?, control))?;
    let orders = plan.orders.into_iter().map(|(weight, order)| (weight, order.into_pyarray(py))).collect();
    Ok(((found.vertices.into_pyarray(py), found.mass, found.size), (plan.dropped.into_pyarray(py), orders)))
}

#[pyfunction]
fn check_densest_by_cliques(
    graph: &PyGraph,
    k: usize,
    claim: Answer<PyReadonlyArray1<'_, u32>>,
    plan: PyPlan<PyReadonlyArray1<'_, u32>>,
    control: &PyControl,
) -> PyResult<()> {
    let (py, claim) = (claim.0.py(), Densest { vertices: copy(&claim.0), mass: claim.1, size: claim.2 });
    let orders = plan.1.iter().map(|(weight, order)| (*weight, copy(order))).collect();
    let plan = Plan { dropped: copy(&plan.0), orders };
    control.run(py, |control| clique_density::verify(&graph.0, checked(k)?, &claim, &plan, control))
}

fn checked(k: usize) -> Result<usize> {
    if k < 2 { Err(Error::Input("only cliques of two vertices or more are counted".into())) } else { Ok(k) }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(densest_by_cliques, module)?)?;
    module.add_function(wrap_pyfunction!(check_densest_by_cliques, module)?)
}
