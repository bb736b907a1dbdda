//! Scans rows of labels and numbers, a chunk of text at a time.
//!
//! One scanner serves edge lists, tables, Matrix Market, METIS, DIMACS, Pajek and lists of sets: a
//! [`Layout`] says what each field of a row is, and at which row to hand back to the caller.

use super::fields::{Dialect, Field, Row, whole_lines};
use super::plain::FastPath;
use super::{Fault, FaultKind, Labels, NumberColumn, attributes};

/// What a field is. The indices are into [`Table::labels`] and [`Table::numbers`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    Skip,
    Label(usize),
    Number(usize),
    /// The rest of the row is a printed Python dictionary, with the number under this key.
    Attribute(usize, Vec<u8>),
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The first fields of every row.
    pub columns: Vec<Column>,
    /// The fields after those, over and over. Without any, further fields are ignored.
    pub repeat: Vec<Column>,
    pub max_fields: Option<usize>,
    /// Whether a blank line is a row, as a vertex without neighbours is in METIS.
    pub blank_rows: bool,
    /// Stop after this many rows.
    pub max_rows: Option<usize>,
    /// Stop before a row whose first field is not this.
    pub tag: Option<Vec<u8>>,
    /// Stop before a row that begins with this byte.
    pub until: Option<u8>,
    /// A row with exactly this text is a repeat of the header, and is skipped.
    pub header: Option<Vec<u8>>,
}

/// What has been scanned.
#[derive(Default)]
pub struct Table {
    pub labels: Vec<Labels>,
    pub numbers: Vec<NumberColumn>,
    pub rows: usize,
    /// For each row, how many turns of [`Layout::repeat`] there are up to its end.
    pub turns: Vec<u64>,
    /// The row and the line wherever a row is not on the line after the previous row's.
    pub line_breaks: Vec<(usize, u64)>,
    /// The most fields in a row, and the first line with that many.
    pub widest: (usize, u64),
    /// The first line of the first row that runs over several.
    pub first_long_row: Option<u64>,
    pub repeated_headers: usize,
    /// The rows that were skipped for having no field: empty, or nothing but delimiters.
    pub blank_rows: usize,
    /// The first comments that may be rows, such as `#python #rust`, with their lines.
    pub doubtful_comments: Vec<(u64, Vec<u8>)>,
}

/// A place in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub position: usize,
    pub line: u64,
}

pub struct Scanner {
    dialect: Dialect,
    layout: Layout,
    table: Table,
    fields: Vec<Field>,
    /// The line on which a row needs no entry in [`Table::line_breaks`].
    expected_line: u64,
    /// If the layout allows one.
    fast_path: Option<FastPath>,
}

const MAX_DOUBTFUL_COMMENTS: usize = 100;

impl Scanner {
    /// Panics later if `layout` refers to a column that `labels` or `numbers` lacks.
    pub fn new(dialect: Dialect, layout: Layout, labels: Vec<Labels>, numbers: Vec<NumberColumn>) -> Self {
        let fast_path = FastPath::new(&dialect, &layout);
        let table = Table { labels, numbers, ..Table::default() };
        Self { dialect, layout, table, fields: Vec::new(), expected_line: 0, fast_path }
    }

    /// Lets long runs of plain rows be shared among this many threads. What is read stays the same.
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.fast_path.iter_mut().for_each(|path| path.threads = threads);
        self
    }

    /// Reads every row by the general path, which the fast one is tested against.
    pub fn without_fast_path(self) -> Self {
        Self { fast_path: None, ..self }
    }

    /// Scans the whole rows from `cursor` on, and moves it past them. Returns whether the layout
    /// called for a stop; otherwise more text is needed, unless this `is_last`.
    pub fn feed(&mut self, data: &[u8], cursor: &mut Cursor, is_last: bool) -> Result<bool, Fault> {
        let data = if is_last { data } else { whole_lines(data) };
        loop {
            self.scan_plain_rows(data, cursor);
            if self.layout.max_rows.is_some_and(|most| self.table.rows >= most) {
                break;
            }
            if cursor.position >= data.len() {
                return Ok(false);
            }
            let row = match self.dialect.split(data, cursor.position, &mut self.fields) {
                Err(FaultKind::OpenQuote) if !is_last => return Ok(false),
                row => row.map_err(|kind| Fault::new(kind, cursor.line, 0, b""))?,
            };
            let text = &data[row.start..row.end];
            if row.is_comment {
                self.note_comment(text, cursor.line);
            } else if self.stops_before(data, text) {
                break;
            } else if self.layout.header.as_deref() == Some(text) {
                self.table.repeated_headers += 1;
            } else if !self.fields.is_empty() || self.layout.blank_rows {
                self.take_row(data, row, cursor.line)?;
            } else {
                self.table.blank_rows += 1;
            }
            *cursor = Cursor { position: row.next, line: cursor.line + row.lines };
        }
        Ok(true)
    }

    /// What has been scanned. The scanner takes no more rows afterwards.
    pub fn take_table(&mut self) -> Table {
        (self.layout.max_rows, self.fast_path) = (Some(0), None);
        std::mem::take(&mut self.table)
    }

    /// The fast path: takes rows for as long as they are plain, and the general path would do no more.
    #[inline]
    fn scan_plain_rows(&mut self, data: &[u8], cursor: &mut Cursor) {
        // The first row of a run goes the long way, which keeps the record of lines and widths.
        if let Some(path) = self.fast_path.as_mut().filter(|_| cursor.line == self.expected_line) {
            path.scan(&self.dialect, &self.layout, &mut self.table, data, cursor);
            self.expected_line = cursor.line;
        }
    }

    fn note_comment(&mut self, text: &[u8], line: u64) {
        let is_word = text.get(1).is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        let has_fields = self.dialect.delimiter().first().is_some_and(|delimiter| text.contains(delimiter));
        if (is_word || has_fields) && self.table.doubtful_comments.len() < MAX_DOUBTFUL_COMMENTS {
            self.table.doubtful_comments.push((line, text.to_vec()));
        }
    }

    fn stops_before(&self, data: &[u8], text: &[u8]) -> bool {
        self.fields.first().is_some_and(|first| {
            self.layout.tag.as_ref().is_some_and(|tag| !first.text(data).eq_ignore_ascii_case(tag))
                || self.layout.until.is_some_and(|mark| text.starts_with(&[mark]))
        })
    }

    fn take_row(&mut self, data: &[u8], row: Row, line: u64) -> Result<(), Fault> {
        let Self { layout, table, fields, .. } = self;
        if self.dialect.delimiter().is_empty() {
            drop_trailing_comment(data, fields, layout.columns.len(), &self.dialect);
        }
        if layout.max_fields.is_some_and(|most| fields.len() > most) {
            return Err(Fault::new(FaultKind::ExtraField, line, fields.len(), &data[row.start..row.end]));
        }
        for (index, column) in layout.columns.iter().enumerate() {
            table.take_field(column, data, fields.get(index), row, (line, index))?;
        }
        if !layout.repeat.is_empty() {
            let mut turns = table.turns.last().copied().unwrap_or(0);
            for first in (layout.columns.len()..fields.len()).step_by(layout.repeat.len()) {
                // A gap in a list of members, as a spreadsheet leaves one, is no member.
                if matches!(layout.repeat[..], [Column::Label(_)]) && fields[first].is_empty() {
                    continue;
                }
                for (column, index) in layout.repeat.iter().zip(first..) {
                    table.take_field(column, data, fields.get(index), row, (line, index))?;
                }
                turns += 1;
            }
            table.turns.push(turns);
        }
        if fields.len() > table.widest.0 {
            table.widest = (fields.len(), line);
        }
        if row.lines > 1 {
            table.first_long_row.get_or_insert(line);
        }
        if line != self.expected_line {
            table.line_breaks.push((table.rows, line));
        }
        self.expected_line = line + 1;
        table.rows += 1;
        Ok(())
    }
}

impl Table {
    #[inline]
    fn take_field(
        &mut self,
        column: &Column,
        data: &[u8],
        field: Option<&Field>,
        row: Row,
        (line, index): (u64, usize),
    ) -> Result<(), Fault> {
        let whole = field.map(|field| field.text(data)).unwrap_or_default();
        let mut text = &whole[..];
        let outcome = match column {
            Column::Skip => Ok(()),
            Column::Label(_) if text.is_empty() => Err(FaultKind::MissingField),
            Column::Label(pool) => self.labels[*pool].push(text),
            Column::Number(slot) => self.numbers[*slot].push(text, line),
            Column::Attribute(slot, key) => {
                if let Some(field) = field.filter(|field| field.escape.is_none()) {
                    text = &data[field.start..row.end];
                }
                attributes::find(text, key).and_then(|value| {
                    text = value;
                    self.numbers[*slot].push(value, line)
                })
            }
        };
        outcome.map_err(|kind| match column {
            Column::Attribute(slot, _) | Column::Number(slot) => {
                self.numbers[*slot].fault(kind, line, index, text)
            }
            _ => Fault::new(kind, line, index, text),
        })
    }
}

/// A comment may follow the fields that a row must have.
#[inline]
fn drop_trailing_comment(data: &[u8], fields: &mut Vec<Field>, required: usize, dialect: &Dialect) {
    let opens_comment = |field: &Field| field.escape.is_none() && dialect.is_comment(&data[field.start..]);
    if required > 0
        && let Some(extra) = fields.get(required..).and_then(|rest| rest.iter().position(opens_comment))
    {
        fields.truncate(required + extra);
    }
}
