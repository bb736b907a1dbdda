//! Scans rows of labels and numbers, a chunk of text at a time.
//!
//! One scanner serves edge lists, tables, Matrix Market, METIS, DIMACS, Pajek and lists of sets: a
//! [`Layout`] says what each field of a row is, and at which row to hand back to the caller.

use super::fields::{Dialect, Field, Row, whole_lines};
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
    pub repeated_headers: usize,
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
    /// If rows are just two labels of one column, as in most large files, the byte between them.
    pair_separator: Option<u8>,
}

const MAX_DOUBTFUL_COMMENTS: usize = 20;

impl Scanner {
    /// Panics later if `layout` refers to a column that `labels` or `numbers` lacks.
    pub fn new(dialect: Dialect, layout: Layout, labels: Vec<Labels>, numbers: Vec<NumberColumn>) -> Self {
        let is_pairs = layout.columns == [Column::Label(0), Column::Label(0)]
            && layout.repeat.is_empty()
            && (layout.max_rows, &layout.tag, layout.until) == (None, &None, None);
        let pair_separator = match dialect.delimiter[..] {
            [] if is_pairs => Some(b' '),
            [byte] if is_pairs && !byte.is_ascii_digit() => Some(byte),
            _ => None,
        };
        let table = Table { labels, numbers, ..Table::default() };
        Self { dialect, layout, table, fields: Vec::new(), expected_line: 0, pair_separator }
    }

    /// Scans the whole rows from `cursor` on, and moves it past them. Returns whether the layout
    /// called for a stop; otherwise more text is needed, unless this `is_last`.
    pub fn feed(&mut self, data: &[u8], cursor: &mut Cursor, is_last: bool) -> Result<bool, Fault> {
        let data = if is_last { data } else { whole_lines(data) };
        while self.layout.max_rows != Some(self.table.rows) {
            self.scan_pairs(data, cursor);
            if cursor.position >= data.len() {
                return Ok(false);
            }
            let Some(row) = self.dialect.split(data, cursor.position, &mut self.fields) else {
                return if is_last {
                    Err(Fault::new(FaultKind::OpenQuote, cursor.line, 0, b""))
                } else {
                    Ok(false)
                };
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
            }
            *cursor = Cursor { position: row.next, line: cursor.line + row.lines };
        }
        Ok(true)
    }

    /// What has been scanned. The scanner takes no more rows afterwards.
    pub fn take_table(&mut self) -> Table {
        self.layout.max_rows = Some(0);
        std::mem::take(&mut self.table)
    }

    /// The fast path: takes rows for as long as each is two short plain integers and nothing else.
    fn scan_pairs(&mut self, data: &[u8], cursor: &mut Cursor) {
        // The first row of a run goes the long way, which keeps the record of lines and widths.
        let Some(separator) = self.pair_separator.filter(|_| cursor.line == self.expected_line) else {
            return;
        };
        let also = if self.dialect.delimiter.is_empty() { b'\t' } else { separator };
        let (labels, mut position, mut rows) = (&mut self.table.labels[0], cursor.position, 0);
        while let Some(window) = data.get(position..).and_then(<[u8]>::first_chunk)
            && let Some((pair, length)) = integer_pair(window, [separator, also])
            && labels.try_push_pair(pair)
        {
            position += length;
            rows += 1;
        }
        *cursor = Cursor { position, line: cursor.line + rows as u64 };
        self.table.rows += rows;
        self.expected_line = cursor.line;
    }

    fn note_comment(&mut self, text: &[u8], line: u64) {
        let is_word = text.get(1).is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        if is_word && self.table.doubtful_comments.len() < MAX_DOUBTFUL_COMMENTS {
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
        if self.dialect.delimiter.is_empty() {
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
        outcome.map_err(|kind| {
            let line = match column {
                Column::Attribute(slot, _) | Column::Number(slot) if kind == FaultKind::MissingField => {
                    self.numbers[*slot].first_missing_line.unwrap_or(line)
                }
                _ => line,
            };
            Fault::new(kind, line, index, text)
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

/// Two plain integers of up to eight digits with a separator between them and a line end after them,
/// and the length of it all.
#[inline]
fn integer_pair(window: &[u8; 32], separators: [u8; 2]) -> Option<([u32; 2], usize)> {
    let (first, middle) = short_integer(window.first_chunk()?)?;
    let (second, length) = short_integer(window[middle + 1..].first_chunk()?)?;
    let end = middle + 1 + length;
    let line_end = if window[end] == b'\r' { end + 1 } else { end };
    (separators.contains(&window[middle]) && window[line_end] == b'\n')
        .then_some(([first, second], line_end + 1))
}

/// The value and the number of the leading digits, all eight bytes handled at once.
#[inline]
fn short_integer(bytes: &[u8; 8]) -> Option<(u32, usize)> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * EACH_BYTE);
    // A byte above 9 gets its top bit set. A carry only spoils bytes after the first of those.
    let others = (digits.wrapping_add(0x76 * EACH_BYTE) | digits) & (0x80 * EACH_BYTE);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 || (length > 1 && bytes[0] == b'0') {
        return None;
    }
    let ones = digits << (64 - 8 * length);
    let hundreds = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let myriads = (hundreds * 100 + (hundreds >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((myriads.wrapping_mul(10_000).wrapping_add(myriads >> 32) as u32, length))
}
