//! Bindings for the densest directed pair. Masses cross as numerators over the weights' denominator.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, Numbers, copy, ids};
use crate::error::Result;
use crate::exact::BigInt;
use crate::graph::{Arcs, check_count};
use crate::pair::{self, Line, Pair};

/// The number of vertices, and each arc's tail and head in turn.
type GivenArcs<'py> = (usize, PyReadonlyArray1<'py, u32>);
/// Sources, targets and mass.
type GivenPair<'py> = (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, BigInt);
type FoundPair<'py> = (Ids<'py>, Ids<'py>, BigInt);
/// The cost of a source and of a target, and the densest pair at those costs.
type Solve<P> = (BigInt, BigInt, P);

/// The best pair, the solves that prove it, and the number of all solves.
#[pyfunction]
fn densest_pair<'py>(
    py: Python<'py>,
    arcs: GivenArcs<'py>,
    weights: Option<&Numbers>,
    control: &PyControl,
) -> PyResult<(FoundPair<'py>, Vec<Solve<FoundPair<'py>>>, usize)> {
    let arcs = to_arcs(&arcs)?;
    let found = control.run(py, |control| {
        let weights = Numbers::or_ones(weights, arcs.ends.len());
        let (arcs, weights) = pair::in_order(arcs, weights)?;
        pair::densest_pair(&arcs, &weights, control)
    })?;
    let give =
        |Pair { sides: [sources, targets], mass }| (sources.into_pyarray(py), targets.into_pyarray(py), mass);
    let solves = found.lines.into_iter().map(|Line { costs: [a, b], corner }| (a, b, give(corner)));
    Ok((give(found.best), solves.collect(), found.solves))
}

#[pyfunction]
fn check_pair<'py>(
    arcs: GivenArcs<'py>,
    weights: Option<&Numbers>,
    best: GivenPair<'py>,
    solves: Vec<Solve<GivenPair<'py>>>,
    control: &PyControl,
) -> PyResult<()> {
    let (py, arcs) = (arcs.1.py(), to_arcs(&arcs)?);
    let take =
        |(sources, targets, mass): GivenPair<'py>| Pair { sides: [copy(&sources), copy(&targets)], mass };
    let lines: Vec<Line> =
        solves.into_iter().map(|(a, b, corner)| Line { costs: [a, b], corner: take(corner) }).collect();
    let best = take(best);
    control.run(py, |control| {
        let weights = Numbers::or_ones(weights, arcs.ends.len());
        let (arcs, weights) = pair::in_order(arcs, weights)?;
        pair::verify(&arcs, &weights.integers, &best, &lines, control)
    })
}

fn to_arcs((num_vertices, ends): &GivenArcs<'_>) -> Result<Arcs> {
    check_count(2 * num_vertices, "sources and targets")?;
    check_count(ends.as_array().len() / 2, "arcs")?;
    Ok(Arcs { num_vertices: *num_vertices, ends: ids(ends, *num_vertices)?.as_chunks().0.to_vec() })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(densest_pair, module)?)?;
    module.add_function(wrap_pyfunction!(check_pair, module)?)
}
