//! Bindings for modularity.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, copy, ids};
use super::graph::PyGraph;
use crate::check::modularity::{self as check, Audit, Cases, Certificate};
use crate::error::{Error, Result};
use crate::modularity::{self, Bound as Proved, Evidence, Flows, Goal, Objective, Ratio, RowGeneration};

type Amounts<'py> = Bound<'py, PyArray1<u64>>;
/// A bound as it was proved, the same rounded down, and the fields of its certificate in order: arrays for
/// rows, or else those of flows.
type Bounds<'py> = (Ratio, Ratio, Option<Rows<'py>>, Option<Streamed<'py>>);
type Rows<'py> = ([Ids<'py>; 10], [Amounts<'py>; 3]);
type Streamed<'py> = (Ids<'py>, [Bound<'py, PyArray1<f32>>; 3], f32, u32);
type History = Vec<(f64, f64, f64)>;

fn bounds(py: Python<'_>, Proved { relaxed, rounded, evidence }: Proved) -> Bounds<'_> {
    match evidence {
        Evidence::Rows(c) => {
            let Cases { pairs, sizes, star_sizes, star_members, star_amounts } = c.cases;
            let numbers = [
                c.hosts,
                c.tree_sizes,
                c.path_parents,
                c.path_ends,
                c.star_sizes,
                c.star_members,
                pairs,
                sizes,
                star_sizes,
                star_members,
            ];
            let amounts = [c.path_amounts, c.star_amounts, star_amounts];
            let rows =
                (numbers.map(|array| array.into_pyarray(py)), amounts.map(|array| array.into_pyarray(py)));
            (relaxed, rounded, Some(rows), None)
        }
        Evidence::Flows(Flows { senders, supplies, shares, conductances, refusal, reach }) => {
            let floats = [supplies, shares, conductances].map(|array| array.into_pyarray(py));
            (relaxed, rounded, None, Some((senders.into_pyarray(py), floats, refusal, reach)))
        }
    }
}

fn partition(graph: &PyGraph, groups: &PyReadonlyArray1<'_, u32>) -> Result<Vec<u32>> {
    let groups = ids(groups, graph.0.num_vertices())?;
    if groups.len() != graph.0.num_vertices() {
        return Err(Error::Input("the partition does not hold every vertex".into()));
    }
    Ok(groups)
}

#[pyfunction]
fn modularity_of(
    graph: &PyGraph,
    groups: PyReadonlyArray1<'_, u32>,
    resolution: Ratio,
    control: &PyControl,
) -> PyResult<Ratio> {
    let (py, groups) = (groups.py(), partition(graph, &groups)?);
    control.run(py, |control| {
        Objective::new(&graph.0, resolution, control)?.modularity(&graph.0, &groups, control)
    })
}

/// Each vertex's community, their modularity, the bound, whether it converged, and how both moved.
#[pyfunction]
fn solve_modularity<'py>(
    py: Python<'py>,
    graph: &PyGraph,
    goal: &str,
    resolution: Ratio,
    seed: u64,
    time_limit: Option<f64>,
    control: &PyControl,
) -> PyResult<(Ids<'py>, Ratio, Bounds<'py>, bool, History)> {
    let goal = match goal {
        "packing" => Goal::Triangles,
        "auto" => Goal::Stars,
        "cases" => Goal::Cases,
        "stream" => Goal::Stream,
        _ => Goal::Communities,
    };
    let found = control
        .run_within(py, time_limit, |control| modularity::solve(&graph.0, resolution, goal, seed, control))?;
    Ok((
        found.communities.into_pyarray(py),
        found.modularity,
        bounds(py, found.bound),
        found.converged,
        found.history,
    ))
}

#[pyclass(name = "RowGeneration", module = "tightknit._core")]
struct PyRowGeneration(RowGeneration);

#[pymethods]
impl PyRowGeneration {
    #[new]
    fn new(py: Python<'_>, graph: &PyGraph, resolution: Ratio, control: &PyControl) -> PyResult<Self> {
        control.run(py, |control| RowGeneration::new(&graph.0, resolution, control)).map(Self)
    }

    /// The profits of the new columns, three columns for each new row, and whether the scan was complete.
    fn scan<'py>(
        &mut self,
        values: PyReadonlyArray1<'py, f64>,
        time_limit: Option<f64>,
        control: &PyControl,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, Ids<'py>, bool)> {
        let (py, values) = (values.py(), copy(&values));
        let found = control.run_within(py, time_limit, |control| self.0.scan(&values, control))?;
        Ok((found.profits.into_pyarray(py), found.rows.into_flattened().into_pyarray(py), found.complete))
    }

    fn offer(&mut self, multipliers: PyReadonlyArray1<'_, f64>, control: &PyControl) -> PyResult<f64> {
        let (py, multipliers) = (multipliers.py(), copy(&multipliers));
        control.run(py, |control| self.0.offer(&multipliers, control))
    }

    fn bound<'py>(&self, py: Python<'py>, control: &PyControl) -> PyResult<Bounds<'py>> {
        Ok(bounds(py, control.run(py, |control| self.0.bound(control))?))
    }
}

#[pyfunction]
fn check_modularity(
    graph: &PyGraph,
    resolution: Ratio,
    groups: PyReadonlyArray1<'_, u32>,
    claimed: Ratio,
    control: &PyControl,
) -> PyResult<()> {
    let (py, groups) = (groups.py(), partition(graph, &groups)?);
    control.run(py, |control| check::check_modularity(&graph.0, &resolution, &groups, &claimed, control))
}

#[pyfunction]
fn check_modularity_bound(
    py: Python<'_>,
    graph: &PyGraph,
    resolution: Ratio,
    arrays: ([PyReadonlyArray1<'_, u32>; 10], [PyReadonlyArray1<'_, u64>; 3]),
    claimed: Ratio,
    control: &PyControl,
) -> PyResult<()> {
    let [
        hosts,
        tree_sizes,
        path_parents,
        path_ends,
        star_sizes,
        star_members,
        pairs,
        sizes,
        case_star_sizes,
        case_star_members,
    ] = arrays.0.each_ref().map(copy);
    let [path_amounts, star_amounts, case_star_amounts] = arrays.1.each_ref().map(copy);
    let certificate = Certificate {
        hosts,
        tree_sizes,
        path_parents,
        path_ends,
        path_amounts,
        star_sizes,
        star_members,
        star_amounts,
        cases: Cases {
            pairs,
            sizes,
            star_sizes: case_star_sizes,
            star_members: case_star_members,
            star_amounts: case_star_amounts,
        },
    };
    control.run(py, |control| check::check_bound(&graph.0, &resolution, &certificate, &claimed, control))
}

#[pyfunction]
fn check_modularity_flows(
    py: Python<'_>,
    graph: &PyGraph,
    resolution: Ratio,
    fields: (PyReadonlyArray1<'_, u32>, [PyReadonlyArray1<'_, f32>; 3], f32, u32),
    claimed: Ratio,
    control: &PyControl,
) -> PyResult<()> {
    let [supplies, shares, conductances] = fields.1.each_ref().map(copy);
    let flows = Flows {
        senders: copy(&fields.0),
        supplies,
        shares,
        conductances,
        refusal: fields.2,
        reach: fields.3,
    };
    control.run(py, |control| {
        control.begin("verify", 0);
        let audit = Audit::new(&graph.0, &resolution, &flows.senders, control)?;
        audit.conclude(&modularity::replay(&graph.0, &flows, &audit, control)?, &claimed, control)
    })
}

/// The vertices group by group, largest first, and where each group ends.
#[pyfunction]
fn list_groups<'py>(groups: PyReadonlyArray1<'py, u32>) -> PyResult<(Ids<'py>, Ids<'py>)> {
    let (members, ends) = modularity::list_groups(ids(&groups, groups.as_array().len())?);
    Ok((members.into_pyarray(groups.py()), ends.into_pyarray(groups.py())))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyRowGeneration>()?;
    module.add_function(wrap_pyfunction!(modularity_of, module)?)?;
    module.add_function(wrap_pyfunction!(solve_modularity, module)?)?;
    module.add_function(wrap_pyfunction!(list_groups, module)?)?;
    module.add_function(wrap_pyfunction!(check_modularity, module)?)?;
    module.add_function(wrap_pyfunction!(check_modularity_flows, module)?)?;
    module.add_function(wrap_pyfunction!(check_modularity_bound, module)?)
}
