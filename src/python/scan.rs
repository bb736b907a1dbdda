//! The scanners: bytes go down, and arrays of ids and exact numbers come back.

use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use super::control::PyControl;
use super::convert::{Ids, Numbers};
use crate::error::{Error, Result};
use crate::exact::{NumberFault, Scaled};
use crate::scan::xml::Flavour;
use crate::scan::{
    Column, Cursor, Dialect, Distinct, Fault, FaultKind, Labels, Layout, MAX_FIELDS, Marks, Missing,
    NumberColumn, NumberRules, Scanner, Table, Wanted, dot, gdf, gml, xml,
};

pyo3::import_exception!(tightknit._files.faults, ScanError);

impl From<Fault> for PyErr {
    fn from(Fault { kind, line, field, text }: Fault) -> Self {
        let (kind, detail) = match kind {
            FaultKind::Interrupted => return Error::Interrupted.into(),
            FaultKind::MissingField => ("missing", String::new()),
            FaultKind::ExtraField => ("extra", String::new()),
            FaultKind::TooManyFields => ("fields", MAX_FIELDS.to_string()),
            FaultKind::OpenQuote => ("quote", String::new()),
            FaultKind::NotAnId => ("id", String::new()),
            FaultKind::Syntax => ("syntax", String::new()),
            FaultKind::Limit => ("limit", String::new()),
            FaultKind::Negative => ("number", "is negative".into()),
            FaultKind::Number(fault @ (NumberFault::NotANumber | NumberFault::Infinite)) => {
                ("number", fault.to_string())
            }
            FaultKind::Number(fault) => ("size", fault.to_string()),
        };
        ScanError::new_err((kind, line, field, text, detail))
    }
}

#[derive(FromPyObject)]
struct PyDialect {
    delimiter: Vec<u8>,
    quotes: bool,
    comments: Vec<Vec<u8>>,
}

impl From<PyDialect> for Dialect {
    fn from(PyDialect { delimiter, quotes, comments }: PyDialect) -> Self {
        Self::new(delimiter, quotes, comments)
    }
}

#[derive(FromPyObject)]
struct PyNumberRules {
    negative: bool,
    infinite: bool,
    missing: String,
    decimal: Option<char>,
    words: bool,
}

impl From<PyNumberRules> for NumberColumn {
    fn from(PyNumberRules { negative, infinite, missing, decimal, words }: PyNumberRules) -> Self {
        let missing = match missing.as_str() {
            "zero" => Missing::Zero,
            "one" => Missing::One,
            "all or none" => Missing::AllOrNone,
            _ => Missing::Refused,
        };
        Self::new(NumberRules { negative, infinite, missing, point: decimal.map(|mark| mark as u8), words })
    }
}

#[derive(FromPyObject)]
struct PyStops {
    max_fields: Option<usize>,
    blank_rows: bool,
    max_rows: Option<usize>,
    tag: Option<Vec<u8>>,
    until: Option<u8>,
    header: Option<Vec<u8>>,
}

/// The index of a column of labels, the index of a column of numbers, and the key of an attribute.
type PyColumn = (Option<usize>, Option<usize>, Option<Vec<u8>>);

#[pyclass(name = "Scanner", module = "tightknit._core")]
struct PyScanner(Scanner);

#[pymethods]
impl PyScanner {
    #[new]
    #[pyo3(signature = (dialect, columns, repeat, counts, numbers, stops, threads=1))]
    fn new(
        dialect: PyDialect,
        columns: Vec<PyColumn>,
        repeat: Vec<PyColumn>,
        counts: Vec<Option<u32>>,
        numbers: Vec<PyNumberRules>,
        stops: PyStops,
        threads: usize,
    ) -> PyResult<Self> {
        let column = |column| match column {
            (None, None, _) => Ok(Column::Skip),
            (Some(pool), None, _) if pool < counts.len() => Ok(Column::Label(pool)),
            (None, Some(slot), None) if slot < numbers.len() => Ok(Column::Number(slot)),
            (None, Some(slot), Some(key)) if slot < numbers.len() => Ok(Column::Attribute(slot, key)),
            _ => Err(PyValueError::new_err("a field refers to no column")),
        };
        let PyStops { max_fields, blank_rows, max_rows, tag, until, header } = stops;
        let columns = columns.into_iter().map(column).collect::<PyResult<_>>()?;
        let repeat = repeat.into_iter().map(column).collect::<PyResult<_>>()?;
        let layout = Layout { columns, repeat, max_fields, blank_rows, max_rows, tag, until, header };
        let labels = counts.into_iter().map(Labels::new).collect();
        let numbers = numbers.into_iter().map(Into::into).collect();
        Ok(Self(Scanner::new(dialect.into(), layout, labels, numbers).with_threads(threads)))
    }

    /// Returns the new position and line, and whether the layout called for a stop.
    fn feed(
        &mut self,
        py: Python<'_>,
        data: &[u8],
        position: usize,
        line: u64,
        is_last: bool,
    ) -> PyResult<(usize, u64, bool)> {
        let mut cursor = Cursor { position, line };
        let has_stopped = py.detach(|| self.0.feed(data, &mut cursor, is_last))?;
        Ok((cursor.position, cursor.line, has_stopped))
    }

    /// What was scanned, under the names of the fields of `Table`. The scanner is spent.
    fn finish<'py>(&mut self, py: Python<'py>, control: &PyControl) -> PyResult<Bound<'py, PyDict>> {
        let Table {
            labels,
            mut numbers,
            rows,
            turns,
            line_breaks,
            widest,
            first_long_row,
            repeated_headers,
            blank_rows,
            doubtful_comments,
        } = self.0.take_table();
        let gaps: Vec<_> = numbers.iter_mut().map(|column| std::mem::take(&mut column.gaps)).collect();
        let (labels, numbers) = control.run(py, |control| {
            let labels: Result<Vec<_>> = labels.into_iter().map(|labels| labels.finish(control)).collect();
            Ok((labels?, numbers.into_iter().map(finish_numbers).collect::<Result<Vec<_>>>()?))
        })?;
        let labels = labels.into_iter().map(|(distinct, ids)| {
            let distinct = match distinct {
                Distinct::Numbered => py.None(),
                Distinct::Integers(values) => values.into_pyarray(py).into_py_any(py)?,
                Distinct::Text { joined, integers } => (joined, integers).into_py_any(py)?,
            };
            Ok((distinct, ids.into_pyarray(py)))
        });
        let (break_rows, break_lines): (Vec<usize>, Vec<u64>) = line_breaks.into_iter().unzip();
        let table = PyDict::new(py);
        table.set_item("labels", labels.collect::<PyResult<Vec<_>>>()?)?;
        table.set_item("numbers", numbers)?;
        table.set_item("gaps", gaps)?;
        table.set_item("rows", rows)?;
        table.set_item("turns", turns.into_pyarray(py))?;
        table.set_item("line_breaks", (break_rows.into_pyarray(py), break_lines.into_pyarray(py)))?;
        table.set_item("widest", widest)?;
        table.set_item("first_long_row", first_long_row)?;
        table.set_item("repeated_headers", repeated_headers)?;
        table.set_item("blank_rows", blank_rows)?;
        table.set_item("doubtful_comments", doubtful_comments)?;
        Ok(table)
    }
}

/// The numbers, the infinite ones among them, the fields of [`Marks`] in order, and the first line without one.
type FinishedNumbers = (Option<Numbers>, Vec<(usize, bool)>, [Option<u64>; 4], Option<u64>);

fn finish_numbers(mut column: NumberColumn) -> Result<FinishedNumbers> {
    let first_missing_line = column.first_missing_line;
    let Marks { point, comma, doubtful_point, doubtful_comma } = column.marks;
    let infinities = std::mem::take(&mut column.infinities);
    let numbers: Option<Scaled> = column.finish()?;
    Ok((
        numbers.map(Numbers::from),
        infinities,
        [point, comma, doubtful_point, doubtful_comma],
        first_missing_line,
    ))
}

/// The first `count` rows that are not blank or comments: the line of each, from 0, and its fields.
#[pyfunction]
fn split_rows<'py>(
    py: Python<'py>,
    data: &[u8],
    dialect: PyDialect,
    count: usize,
) -> Vec<(u64, Vec<Bound<'py, PyBytes>>)> {
    let dialect = Dialect::from(dialect);
    let (mut rows, mut fields, mut position, mut line) = (Vec::new(), Vec::new(), 0, 0);
    while position < data.len()
        && rows.len() < count
        && let Ok(row) = dialect.split(data, position, &mut fields)
    {
        if !fields.is_empty() {
            rows.push((line, fields.iter().map(|field| PyBytes::new(py, &field.text(data))).collect()));
        }
        (position, line) = (row.next, line + row.lines);
    }
    rows
}

/// Reads "gml", "graphml", "gexf", "dot" or "gdf", and returns it under the names of the fields of `Document`.
#[pyfunction]
fn read_document<'py>(
    py: Python<'py>,
    data: &[u8],
    format: &str,
    weight: Vec<Vec<u8>>,
    cost: Option<Vec<u8>>,
    allows_negative_weights: bool,
    control: &PyControl,
) -> PyResult<Bound<'py, PyDict>> {
    let wanted = Wanted { weight, cost, allows_negative_weights };
    let read = control.run(py, |control| {
        let flavour = match format {
            "graphml" => Flavour::GraphMl,
            "gexf" => Flavour::Gexf,
            "dot" => return Ok(dot::read(data, wanted, control)),
            "gdf" => return Ok(gdf::read(data, wanted, control)),
            _ => return Ok(gml::read(data, wanted, control)),
        };
        Ok(xml::read(&String::from_utf8_lossy(data), flavour, wanted, control))
    })??;
    let document = PyDict::new(py);
    document.set_item("ids", read.ids)?;
    document.set_item("names", read.names)?;
    document.set_item("declared", read.declared.into_pyarray(py))?;
    document.set_item("ends", read.ends.into_pyarray(py))?;
    document.set_item("edge_lines", read.edge_lines.into_pyarray(py))?;
    let direction = |own: &Option<bool>| own.or(read.is_directed).map_or(-1, i8::from);
    document
        .set_item("directions", Vec::from_iter(read.directions.iter().map(direction)).into_pyarray(py))?;
    document.set_item("edge_attributes", Vec::from_iter(read.edge_attributes))?;
    document.set_item("costs", py.detach(|| finish_numbers(read.costs))?)?;
    document.set_item("weights", py.detach(|| finish_numbers(read.weights))?)?;
    Ok(document)
}

/// Numbers `rows` texts in each column, which has a zero byte between them, row by row: each text's id, and the
/// distinct ones, each followed by a zero byte. None if a text is empty or holds a zero byte.
#[pyfunction]
fn number_texts<'py>(
    py: Python<'py>,
    columns: Vec<Bound<'py, PyBytes>>,
    rows: usize,
    control: &PyControl,
) -> PyResult<Option<(Ids<'py>, Vec<u8>)>> {
    let columns: Vec<&[u8]> = columns.iter().map(|column| column.as_bytes()).collect();
    let numbered = control.run(py, |control| crate::scan::number_texts(&columns, rows, control))?;
    Ok(numbered.map(|(ids, joined)| (ids.into_pyarray(py), joined)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyScanner>()?;
    module.add_function(wrap_pyfunction!(number_texts, module)?)?;
    module.add_function(wrap_pyfunction!(split_rows, module)?)?;
    module.add_function(wrap_pyfunction!(read_document, module)?)
}
