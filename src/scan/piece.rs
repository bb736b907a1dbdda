//! Reads the plain rows that open a piece of text, a column at a time, without touching what was read before.
//!
//! A row is plain if it is one line, is as wide as the first, and is neither special nor at fault. Whatever is in
//! doubt ends the piece, and is left to the general path, which alone words errors.

use super::boundaries::field_starts;
use super::digits::{consecutive_integers, leading_digits};
use super::labels::{parse_id, plain_integer};
use super::names::Routed;
use super::{Column, Dialect, Labels, Layout, NumberColumn, Table};

/// The labels of one pool, row by row, in the form in which the pool holds them.
pub enum Pooled<'a> {
    Narrow(Vec<u32>),
    Wide(Vec<i64>),
    Text(Box<Routed<'a>>),
}

#[derive(Default)]
pub struct Piece<'a> {
    pub rows: usize,
    /// The bytes that the rows take up.
    pub length: usize,
    pub labels: Vec<Pooled<'a>>,
    /// With lines counted from 0.
    pub numbers: Vec<NumberColumn>,
}

/// What all pieces of one text share.
pub struct Reader<'a> {
    pub dialect: &'a Dialect,
    pub layout: &'a Layout,
    pub table: &'a Table,
    pub separators: [u8; 2],
    /// The bytes with which a row that is special may open.
    pub may_be_special: &'a [bool; 256],
}

/// Rows of equal width. The text may go on past them.
#[derive(Clone, Copy)]
struct Grid<'a, 's> {
    text: &'a [u8],
    /// Where each field begins, and where the next row would.
    starts: &'s [u32],
    width: usize,
    has_quotes: bool,
}

/// A value, or the first row that is not plain.
type Plain<T> = Result<T, usize>;

impl Reader<'_> {
    /// The plain rows that open `text[..length]`, up to `most_rows`. `starts` is scratch space.
    pub fn read<'a>(
        &self,
        text: &'a [u8],
        length: usize,
        most_rows: usize,
        starts: &mut Vec<u32>,
    ) -> Piece<'a> {
        let has_quotes = self.dialect.has_quotes();
        field_starts(&text[..length], self.separators, has_quotes, starts);
        let Some(last) = starts[1..].iter().position(|&start| text[start as usize - 1] == b'\n') else {
            return Piece::default();
        };
        let width = last + 1;
        let mut rows =
            if width < self.layout.columns.len() { 0 } else { most_rows.min((starts.len() - 1) / width) };
        while rows > 0 {
            match self.read_grid(Grid { text, starts: &starts[..=rows * width], width, has_quotes }) {
                Ok(piece) => return piece,
                Err(row) => rows = row,
            }
        }
        Piece::default()
    }

    fn read_grid<'a>(&self, grid: Grid<'a, '_>) -> Plain<Piece<'a>> {
        self.check_rows(grid)?;
        let columns = |wanted: Column| -> Vec<usize> {
            (0..self.layout.columns.len()).filter(|&at| self.layout.columns[at] == wanted).collect()
        };
        let labels = self.table.labels.iter().enumerate();
        let labels = labels.map(|(pool, labels)| grid.labels(&columns(Column::Label(pool)), labels));
        let numbers = self.table.numbers.iter().enumerate().map(|(slot, numbers)| {
            let mut numbers = numbers.continuation().ok_or(0usize)?;
            let push = |row, start, end| numbers.push(grid.field(start, end)?, row as u64).ok();
            grid.for_each(&columns(Column::Number(slot)), push)?;
            Ok(numbers)
        });
        Ok(Piece {
            rows: grid.rows(),
            length: grid.starts[grid.starts.len() - 1] as usize,
            labels: labels.collect::<Plain<_>>()?,
            numbers: numbers.collect::<Plain<_>>()?,
        })
    }

    fn check_rows(&self, grid: Grid<'_, '_>) -> Plain<()> {
        let Grid { text, starts, width, .. } = grid;
        let mut start = 0;
        for (row, ends) in starts[1..].chunks_exact(width).enumerate() {
            let is_line_end = |&next: &u32| text[next as usize - 1] == b'\n';
            let next = ends[width - 1] as usize;
            if ends.iter().position(is_line_end) != Some(width - 1)
                || self.may_be_special[usize::from(text[start])] && self.is_special(&text[start..next - 1])
            {
                return Err(row);
            }
            start = next;
        }
        // A row that is wider than any before it has to be recorded, but empty fields at its end do not count.
        let beyond: Vec<usize> = (self.table.widest.0..width).collect();
        grid.for_each(&beyond, |_, start, end| (start == end).then_some(()))?;
        if self.dialect.delimiter().is_empty() {
            // Between two blanks there is no field, and those after it move up.
            let skipped =
                (0..self.layout.columns.len()).filter(|&at| self.layout.columns[at] == Column::Skip);
            grid.for_each(&skipped.collect::<Vec<_>>(), |_, start, end| (start < end).then_some(()))?;
        }
        match &self.layout.tag {
            Some(tag) => {
                grid.for_each(&[0], |_, start, end| text[start..end].eq_ignore_ascii_case(tag).then_some(()))
            }
            None => Ok(()),
        }
    }

    fn is_special(&self, row: &[u8]) -> bool {
        self.dialect.has_prefix(row)
            || self.layout.until.is_some_and(|mark| row.starts_with(&[mark]))
            || self.layout.header.as_deref() == Some(row.strip_suffix(b"\r").unwrap_or(row))
    }
}

impl<'a> Grid<'a, '_> {
    fn rows(self) -> usize {
        (self.starts.len() - 1) / self.width
    }

    /// Shows `take` the row, the start and the end of each field in these `columns`, until it refuses one.
    #[inline]
    fn for_each(
        self,
        columns: &[usize],
        mut take: impl FnMut(usize, usize, usize) -> Option<()>,
    ) -> Plain<()> {
        if columns.is_empty() {
            return Ok(());
        }
        for (row, starts) in self.starts.windows(self.width + 1).step_by(self.width).enumerate() {
            for &column in columns {
                let (start, end) = (starts[column] as usize, starts[column + 1] as usize - 1);
                let has_return = self.text.get(end.wrapping_sub(1)) == Some(&b'\r');
                take(row, start, end - usize::from(has_return)).ok_or(row)?;
            }
        }
        Ok(())
    }

    /// A field's text without its quotes or blanks, unless that is empty.
    #[inline]
    fn field(self, start: usize, end: usize) -> Option<&'a [u8]> {
        let text = match &self.text[start..end] {
            [b'"', inner @ .., _] if self.has_quotes => inner,
            text @ [(b'!'..), .., (b'!'..)] => text,
            text => text.trim_ascii(),
        };
        (!text.is_empty()).then_some(text)
    }

    /// A plain integer of up to eight digits, as nearly all are.
    #[inline]
    fn short_integer(self, start: usize, end: usize) -> Option<u32> {
        let (&bytes, length) = (self.text[start..].first_chunk()?, end - start);
        if !(1..=8).contains(&length) || (bytes[0] == b'0' && length > 1) {
            return None;
        }
        leading_digits(bytes, length)
    }

    fn labels(self, columns: &[usize], pool: &Labels) -> Plain<Pooled<'a>> {
        if let Labels::Narrow(_) = pool
            && columns.len() == self.width
            && let Some(values) = consecutive_integers(self.text, self.starts)
        {
            return Ok(Pooled::Narrow(values));
        }
        Ok(match pool {
            &Labels::Numbered { count: most, .. } => {
                Pooled::Narrow(self.collect(columns, |start, end| {
                    let id = self.short_integer(start, end).or_else(|| parse_id(self.field(start, end)?))?;
                    (1..=most).contains(&id).then(|| id - 1)
                })?)
            }
            Labels::Narrow(_) => Pooled::Narrow(self.collect(columns, |start, end| {
                self.short_integer(start, end).or_else(|| self.integer(start, end)?.try_into().ok())
            })?),
            Labels::Wide(_) => Pooled::Wide(self.collect(columns, |start, end| self.integer(start, end))?),
            Labels::Text(_) => {
                let mut names = Box::new(Routed::with_capacity(self.rows() * columns.len()));
                self.for_each(columns, |_, start, end| self.field(start, end).map(|name| names.push(name)))?;
                Pooled::Text(names)
            }
        })
    }

    #[inline(never)]
    fn integer(self, start: usize, end: usize) -> Option<i64> {
        plain_integer(self.field(start, end)?)
    }

    #[inline]
    fn collect<T: Clone + Default>(
        self,
        columns: &[usize],
        parse: impl Fn(usize, usize) -> Option<T>,
    ) -> Plain<Vec<T>> {
        let mut values = vec![T::default(); self.rows() * columns.len()];
        for (place, &column) in columns.iter().enumerate() {
            self.for_each(&[column], |row, start, end| {
                parse(start, end).map(|value| values[row * columns.len() + place] = value)
            })?;
        }
        Ok(values)
    }
}
