//! Bindings for maximum flows and mean cuts, and for their checks.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::control::PyControl;
use super::convert::{Ids, Numbers, copy, ids};
use crate::check::flow::{self as check, FlowClaim, MeanCutClaim, Ratio};
use crate::error::{Error, Result};
use crate::exact::BigInt;
use crate::flow::transport;
use crate::graph::{Arcs, Limits, check_count};

type IdArray<'py> = PyReadonlyArray1<'py, u32>;
/// The number of vertices, and each arc's tail and head in turn.
type PyArcs<'py> = (usize, IdArray<'py>);
type PyLimits<'py> = (PyRef<'py, Numbers>, PyReadonlyArray1<'py, bool>);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(max_flow, module)?)?;
    module.add_function(wrap_pyfunction!(check_max_flow, module)?)?;
    module.add_function(wrap_pyfunction!(max_mean_cut, module)?)?;
    module.add_function(wrap_pyfunction!(check_mean_cut, module)?)
}

/// The value's numerator, the flows, and the source's and the sink's sides.
#[pyfunction]
fn max_flow<'py>(
    py: Python<'py>,
    arcs: PyArcs<'py>,
    capacities: PyLimits<'py>,
    terminals: [u32; 2],
    control: &PyControl,
) -> PyResult<(BigInt, Numbers, Ids<'py>, Ids<'py>)> {
    let arcs = to_arcs(&arcs)?;
    let capacities = to_limits(&capacities, &arcs)?;
    let flow = control.run(py, |control| transport::max_flow(&arcs, &capacities, terminals, control))?;
    let [source_side, sink_side] = flow.sides.map(|side| side.into_pyarray(py));
    Ok((flow.value, flow.flows.into(), source_side, sink_side))
}

#[pyfunction]
fn check_max_flow<'py>(
    arcs: PyArcs<'py>,
    capacities: PyLimits<'py>,
    terminals: [u32; 2],
    value: Ratio,
    flows: &Numbers,
    sides: (IdArray<'py>, IdArray<'py>),
    control: &Bound<'py, PyControl>,
) -> PyResult<()> {
    let arcs = to_arcs(&arcs)?;
    let capacities = to_limits(&capacities, &arcs)?;
    let sides = [ids(&sides.0, arcs.num_vertices)?, ids(&sides.1, arcs.num_vertices)?];
    let claim = FlowClaim { terminals, value, flows: &flows.0, sides: [&sides[0], &sides[1]] };
    control.get().run(control.py(), |control| check::max_flow(&arcs, &capacities, &claim, control))
}

/// The cut's vertices, its mean, and the circulation that proves it the best.
#[pyfunction]
fn max_mean_cut<'py>(
    py: Python<'py>,
    arcs: PyArcs<'py>,
    bounds: (PyLimits<'py>, PyLimits<'py>),
    control: &PyControl,
) -> PyResult<(Ids<'py>, Ratio, Numbers)> {
    let arcs = to_arcs(&arcs)?;
    let (lower, upper) = (to_limits(&bounds.0, &arcs)?, to_limits(&bounds.1, &arcs)?);
    let cut = control.run(py, |control| transport::max_mean_cut(&arcs, [&lower, &upper], control))?;
    Ok((cut.vertices.into_pyarray(py), cut.mean, cut.circulation.into()))
}

#[pyfunction]
fn check_mean_cut<'py>(
    py: Python<'py>,
    arcs: PyArcs<'py>,
    bounds: (PyLimits<'py>, PyLimits<'py>),
    vertices: IdArray<'py>,
    mean: Ratio,
    circulation: &Numbers,
    control: &PyControl,
) -> PyResult<()> {
    let arcs = to_arcs(&arcs)?;
    let (lower, upper) = (to_limits(&bounds.0, &arcs)?, to_limits(&bounds.1, &arcs)?);
    let vertices = ids(&vertices, arcs.num_vertices)?;
    let claim = MeanCutClaim { vertices: &vertices, mean, circulation: &circulation.0 };
    control.run(py, |control| check::max_mean_cut(&arcs, [&lower, &upper], &claim, control))
}

fn to_arcs((num_vertices, ends): &PyArcs<'_>) -> Result<Arcs> {
    let ends = ids(ends, *num_vertices)?.as_chunks().0.to_vec();
    check_count(ends.len(), "arcs")?;
    Ok(Arcs { num_vertices: *num_vertices, ends })
}

fn to_limits((finite, is_infinite): &PyLimits<'_>, arcs: &Arcs) -> Result<Limits> {
    let limits = Limits { finite: finite.0.as_ref().clone(), is_infinite: copy(is_infinite) };
    if [limits.finite.integers.len(), limits.is_infinite.len()] != [arcs.ends.len(); 2] {
        return Err(Error::Input("there is not one bound an arc".into()));
    }
    Ok(limits)
}
