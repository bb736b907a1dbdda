//! Graphs and set systems, built once from arrays of ids and then held in Rust.

use std::collections::HashMap;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::{FEW_ROWS, PyControl};
use super::convert::{Ids, Numbers, copy, ids};
use crate::error::{Error, Result};
use crate::exact::Scaled;
use crate::graph::{self, Cleaning, Duplicates, Graph, Rules, SetSystem};

#[pyclass(frozen, name = "Graph", module = "tightknit._core")]
pub struct PyGraph(pub Arc<Graph>);

#[pyclass(frozen, name = "SetSystem", module = "tightknit._core")]
pub struct PySetSystem(pub Arc<SetSystem>);

impl From<Graph> for PyGraph {
    fn from(graph: Graph) -> Self {
        Self(Arc::new(graph))
    }
}

impl From<SetSystem> for PySetSystem {
    fn from(system: SetSystem) -> Self {
        Self(Arc::new(system))
    }
}

type Counts = HashMap<&'static str, usize>;

fn counts(cleaning: Cleaning) -> Counts {
    let Cleaning { repeats, loops, zero_weights, empty_sets } = cleaning;
    [("repeats", repeats), ("loops", loops), ("zero_weights", zero_weights), ("empty_sets", empty_sets)]
        .into()
}

fn rules(duplicates: &str, keep_loops: bool) -> Result<Rules> {
    let duplicates = match duplicates {
        "merge" => Duplicates::Merge,
        "sum" => Duplicates::Sum,
        "max" => Duplicates::Max,
        other => return Err(Error::Input(format!("duplicates={other:?} is unknown"))),
    };
    Ok(Rules { duplicates, keep_loops })
}

#[pymethods]
impl PyGraph {
    /// `ends` holds the two ends of each row in turn. Also returns what was merged and dropped.
    #[staticmethod]
    fn build(
        num_vertices: usize,
        ends: PyReadonlyArray1<'_, u32>,
        weights: Option<&Numbers>,
        costs: Option<&Numbers>,
        duplicates: &str,
        keep_loops: bool,
        control: &PyControl,
    ) -> PyResult<(Self, Counts)> {
        // Readers make this array for this call alone, so no other thread can change it, and it needs no copy.
        let pairs = ends.as_slice()?.as_chunks::<2>().0;
        let rules = rules(duplicates, keep_loops)?;
        control.run_unless(pairs.len().max(num_vertices) <= FEW_ROWS, ends.py(), |control| {
            let ones = Scaled::ones(pairs.len());
            let weights = weights.map_or(&ones, |numbers| &numbers.0);
            let (graph, cleaning) = Graph::from_rows(num_vertices, pairs, weights, rules, control)?;
            Ok((graph.with_costs(Numbers::or_ones(costs, num_vertices))?.into(), counts(cleaning)))
        })
    }

    #[getter]
    fn num_vertices(&self) -> usize {
        self.0.num_vertices()
    }

    #[getter]
    fn num_edges(&self) -> usize {
        self.0.edges().len()
    }

    /// The two ends of each edge in turn.
    fn ends<'py>(&self, py: Python<'py>) -> Ids<'py> {
        PyArray1::from_slice(py, self.0.edges().as_flattened())
    }

    fn weights(&self) -> Numbers {
        self.0.weights().clone().into()
    }

    fn costs(&self) -> Numbers {
        self.0.costs().clone().into()
    }

    /// The number of neighbours of each vertex, itself not counted.
    fn degrees<'py>(&self, py: Python<'py>) -> Ids<'py> {
        let adjacency = self.0.adjacency();
        PyArray1::from_iter(py, adjacency.vertices().map(|v| adjacency.degree(v) as u32))
    }

    fn core_numbers<'py>(&self, py: Python<'py>, control: &PyControl) -> PyResult<Ids<'py>> {
        Ok(control.run(py, |control| graph::cores(self.0.adjacency(), control))?.number.into_pyarray(py))
    }

    /// The subgraph on `vertices`, which keep the order that they have here.
    fn subgraph(&self, vertices: PyReadonlyArray1<'_, u32>, control: &PyControl) -> PyResult<Self> {
        let mut kept = vec![false; self.0.num_vertices()];
        ids(&vertices, kept.len())?.into_iter().for_each(|v| kept[v as usize] = true);
        Ok(control.run(vertices.py(), |control| self.0.subgraph(&kept, control))?.into())
    }
}

#[pymethods]
impl PySetSystem {
    /// Row `i` is `members[starts[i]:starts[i + 1]]`. Also returns what was merged and dropped.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        num_vertices: usize,
        starts: PyReadonlyArray1<'_, u32>,
        members: PyReadonlyArray1<'_, u32>,
        weights: Option<&Numbers>,
        costs: Option<&Numbers>,
        control: &PyControl,
    ) -> PyResult<(Self, Counts)> {
        let (starts, members) = (copy(&starts), copy(&members));
        control.run(py, |control| {
            let weights = Numbers::or_ones(weights, starts.len().saturating_sub(1));
            let (system, cleaning) = SetSystem::build(num_vertices, &starts, members, weights, control)?;
            Ok((system.with_costs(Numbers::or_ones(costs, num_vertices))?.into(), counts(cleaning)))
        })
    }

    #[getter]
    fn num_vertices(&self) -> usize {
        self.0.num_vertices()
    }

    #[getter]
    fn num_sets(&self) -> usize {
        self.0.num_sets()
    }

    fn starts<'py>(&self, py: Python<'py>) -> Ids<'py> {
        PyArray1::from_slice(py, self.0.starts())
    }

    fn members<'py>(&self, py: Python<'py>) -> Ids<'py> {
        PyArray1::from_slice(py, self.0.members())
    }

    fn weights(&self) -> Numbers {
        self.0.weights().clone().into()
    }

    fn costs(&self) -> Numbers {
        self.0.costs().clone().into()
    }
}

/// The distinct `labels` in ascending order, and the place among them of each entry.
#[pyfunction]
fn number_ids<'py>(
    labels: PyReadonlyArray1<'py, i64>,
    control: &PyControl,
) -> PyResult<(Bound<'py, PyArray1<i64>>, Ids<'py>)> {
    let (py, labels) = (labels.py(), copy(&labels));
    let (distinct, ids) =
        control.run_unless(labels.len() <= 2 * FEW_ROWS, py, |control| graph::number_ids(labels, control))?;
    Ok((distinct.into_pyarray(py), ids.into_pyarray(py)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyGraph>()?;
    module.add_class::<PySetSystem>()?;
    module.add_function(wrap_pyfunction!(number_ids, module)?)
}
