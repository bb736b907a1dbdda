//! Exact numbers and id arrays across the boundary.

use std::sync::Arc;

use num_traits::Signed;
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::control::{FEW_ROWS, PyControl};
use crate::control::Control;
use crate::error::{Error, Result, Row};
use crate::exact::{self, BigInt, Decimals, Integers, Scaled};

/// Rationals as integers over one denominator.
#[pyclass(frozen, module = "tightknit._core")]
pub struct Numbers(pub Arc<Scaled>);

impl From<Scaled> for Numbers {
    fn from(scaled: Scaled) -> Self {
        Self(Arc::new(scaled))
    }
}

impl From<Integers> for Numbers {
    fn from(integers: Integers) -> Self {
        Scaled::from(integers).into()
    }
}

impl Numbers {
    /// A copy of the numbers, or `len` ones if there are none.
    pub fn or_ones(numbers: Option<&Self>, len: usize) -> Scaled {
        numbers.map_or_else(|| Scaled::ones(len), |numbers| Scaled::clone(&numbers.0))
    }
}

#[derive(FromPyObject)]
enum Numerators<'py> {
    Array(PyReadonlyArray1<'py, i64>),
    List(Vec<BigInt>),
}

#[derive(FromPyObject)]
enum Floats<'py> {
    Double(PyReadonlyArray1<'py, f64>),
    Single(PyReadonlyArray1<'py, f32>),
}

#[pymethods]
impl Numbers {
    #[new]
    fn new(numerators: Numerators<'_>, denominator: BigInt) -> Result<Self> {
        if !denominator.is_positive() {
            return Err(Error::Input("the denominator is not positive".into()));
        }
        let integers = match numerators {
            Numerators::Array(array) => Integers::new(copy(&array)),
            Numerators::List(list) => Integers::new(list),
        };
        Ok(Scaled { integers, denominator }.into())
    }

    /// Each float as the shortest decimal that prints as it. `what` names them in an error.
    #[staticmethod]
    fn from_floats(py: Python<'_>, floats: Floats<'_>, what: &str, control: &PyControl) -> PyResult<Self> {
        let scaled = match floats {
            Floats::Double(array) => {
                let floats = copy(&array);
                control
                    .run_unless(floats.len() <= FEW_ROWS, py, |control| scale_floats(&floats, what, control))
            }
            Floats::Single(array) => {
                let floats = copy(&array);
                control
                    .run_unless(floats.len() <= FEW_ROWS, py, |control| scale_floats(&floats, what, control))
            }
        };
        Ok(scaled?.into())
    }

    #[getter]
    fn denominator(&self) -> BigInt {
        self.0.denominator.clone()
    }

    /// An int64 array, or a list if that cannot hold them.
    fn numerators<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match &self.0.integers {
            narrow @ (Integers::Ones(_) | Integers::Small(_)) => {
                Ok(narrow.to_vec::<i64>().into_pyarray(py).into_any())
            }
            Integers::Wide(values) => values.into_bound_py_any(py),
            big @ Integers::Big(_) => big.to_vec::<BigInt>().into_bound_py_any(py),
        }
    }

    fn take(&self, indices: PyReadonlyArray1<'_, u32>) -> Result<Self> {
        let indices = ids(&indices, self.0.integers.len())?;
        Ok(self.0.select(indices.into_iter().map(|index| index as usize)).into())
    }

    fn __len__(&self) -> usize {
        self.0.integers.len()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (self.numerators(py)?, self.denominator())).into_pyobject(py)
    }
}

fn scale_floats<F: ryu::Float>(floats: &[F], what: &str, control: &Control) -> Result<Scaled> {
    let mut decimals = Decimals::default();
    for (row, &value) in floats.iter().enumerate() {
        control.poll(row)?;
        decimals
            .push_float(value)
            .map_err(|fault| Error::Input(format!("the {what} of {} {fault}", Row(row))))?;
    }
    decimals.finish()
}

/// A copy of an array, which other Python threads cannot change while the GIL is released.
pub fn copy<T: Element + Clone>(array: &PyReadonlyArray1<'_, T>) -> Vec<T> {
    array.as_array().to_vec()
}

/// A copy of an array of ids, each of which must be below `count`.
pub fn ids(array: &PyReadonlyArray1<'_, u32>, count: usize) -> Result<Vec<u32>> {
    let ids = copy(array);
    match ids.iter().max() {
        Some(&id) if id as usize >= count => Err(Error::Input(format!("id {id} is not below {count}"))),
        _ => Ok(ids),
    }
}

pub type Ids<'py> = Bound<'py, PyArray1<u32>>;

type Column<'py> = (PyRef<'py, Numbers>, BigInt);

/// The nearest float and the text of each quotient of two columns, each of which is integers over a denominator.
/// Without divisors, they are 1.
#[pyfunction]
pub fn quotients<'py>(
    dividends: Column<'py>,
    divisors: Option<Column<'py>>,
) -> Option<(Bound<'py, PyArray1<f64>>, Vec<String>)> {
    let (py, top) = (dividends.0.py(), &dividends.0.0.integers);
    let ones = Integers::Ones(top.len());
    let (bottom, unit) =
        divisors.as_ref().map_or((&ones, 1.into()), |(numbers, unit)| (&numbers.0.integers, unit.clone()));
    let (floats, texts) = exact::quotients([top, bottom], [&dividends.1, &unit])?;
    Some((floats.into_pyarray(py), texts))
}
