//! Bindings for polishing, similarity graphs and their checks.

use num_bigint::BigUint;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use super::clique::{Rows, rows};
use super::control::PyControl;
use super::convert::copy;
use super::graph::{PyGraph, PySetSystem};
use crate::check::polish as check;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::Scaled;
use crate::graph::{Graph, MAX_ITEMS};
use crate::polish::{self, Measure, Outcome, Quotient, Settings, Threshold};

/// A measure's name, and the numerator and denominator of its threshold.
type Rule = (String, BigUint, BigUint);

fn threshold((measure, numerator, denominator): &Rule) -> Result<Threshold> {
    let measure = match measure.as_str() {
        "common" => Measure::Common,
        "jaccard" => Measure::Jaccard,
        "cosine" => Measure::Cosine,
        "overlap" => Measure::Overlap,
        other => return Err(Error::Input(format!("measure={other:?} is unknown"))),
    };
    Ok(Threshold::new(measure, numerator, denominator))
}

/// An unweighted graph on vertices with these costs.
fn graph_of(edges: Vec<[u32; 2]>, costs: &Scaled, control: &Control) -> Result<PyGraph> {
    let weights = Scaled::ones(edges.len());
    Ok(Graph::from_sorted(costs.integers.len(), edges, weights, control)?.with_costs(costs.clone())?.into())
}

/// A polished graph as classes of twins, in which its cliques are quick to find.
#[pyclass(frozen, module = "tightknit._core")]
struct TwinClasses(Quotient);

#[pymethods]
impl TwinClasses {
    fn clusters<'py>(
        &self,
        py: Python<'py>,
        min_size: usize,
        max_members: usize,
        control: &PyControl,
    ) -> PyResult<Rows<'py>> {
        Ok(rows(py, control.run(py, |control| self.0.clusters(min_size, max_members, control))?))
    }
}

/// The last graph, its classes, the edge counts, and the period: 1 for a fixed point, none if rounds ran out.
#[pyfunction(name = "polish")]
fn polish_graph(
    py: Python<'_>,
    graph: &PyGraph,
    rule: Rule,
    max_rounds: usize,
    max_edges: u64,
    control: &PyControl,
) -> PyResult<(PyGraph, TwinClasses, Vec<u64>, Option<usize>)> {
    let settings =
        Settings { threshold: threshold(&rule)?, max_rounds, max_edges: max_edges.min(MAX_ITEMS as u64) };
    control.run(py, |control| {
        let polished = polish::polish(graph.0.adjacency(), &settings, control)?;
        let last = graph_of(polished.graph.edges(control)?, graph.0.costs(), control)?;
        let period = match polished.outcome {
            Outcome::FixedPoint => Some(1),
            Outcome::Cycle(period) => Some(period),
            Outcome::MaxRounds => None,
        };
        Ok((last, TwinClasses(polished.graph), polished.edge_counts, period))
    })
}

#[pyfunction]
fn similarity_graph(
    py: Python<'_>,
    sets: &PySetSystem,
    rule: Rule,
    max_edges: u64,
    control: &PyControl,
) -> PyResult<PyGraph> {
    let (threshold, max_edges) = (threshold(&rule)?, max_edges.min(MAX_ITEMS as u64));
    control.run(py, |control| {
        graph_of(polish::similarity_graph(&sets.0, &threshold, max_edges, control)?, sets.0.costs(), control)
    })
}

#[pyfunction]
fn check_polishing(
    py: Python<'_>,
    source: &PyGraph,
    last: &PyGraph,
    rule: Rule,
    edge_counts: Vec<u64>,
    period: Option<usize>,
    control: &PyControl,
) -> PyResult<()> {
    let definition = check::Definition::new(&rule.0, rule.1, rule.2)?;
    let claim = check::Claim { last: last.0.adjacency(), edge_counts: &edge_counts, period };
    control.run(py, |control| check::polishing(source.0.adjacency(), &definition, &claim, control))
}

#[pyfunction]
fn check_clusters(
    graph: &PyGraph,
    starts: PyReadonlyArray1<'_, u32>,
    members: PyReadonlyArray1<'_, u32>,
    min_size: usize,
    control: &PyControl,
) -> PyResult<()> {
    let (py, starts, members) = (starts.py(), copy(&starts), copy(&members));
    control.run(py, |control| check::clusters(graph.0.adjacency(), &starts, &members, min_size, control))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<TwinClasses>()?;
    module.add_function(wrap_pyfunction!(polish_graph, module)?)?;
    module.add_function(wrap_pyfunction!(similarity_graph, module)?)?;
    module.add_function(wrap_pyfunction!(check_polishing, module)?)?;
    module.add_function(wrap_pyfunction!(check_clusters, module)?)
}
