//! The fast path, for the rows that fill nearly every large file: it cuts the text into pieces, reads them on
//! several threads, and keeps those that come before the first row that is not plain.
//!
//! Work on the later pieces is lost. So it looks only twice as far ahead as it last got, which keeps the time
//! linear, and it rests for longer and longer while it gets nowhere.

use rayon::ThreadPool;
use rayon::prelude::*;

use super::piece::{Piece, Pooled, Reader};
use super::{Column, Cursor, Dialect, Labels, Layout, Table};
use crate::control::pool;

const PIECE_BYTES: usize = 1 << 16;
const LEAST_REACH: usize = 1 << 9;
const MOST_REACH: usize = 1 << 22;
/// A run of fewer rows costs more than it saves.
const WORTHWHILE_ROWS: usize = 8;
const LONGEST_REST: usize = 1 << 10;

pub struct FastPath {
    pub threads: usize,
    separators: [u8; 2],
    may_be_special: [bool; 256],
    /// How many bytes the next run looks at.
    reach: usize,
    /// The rows that are left to the general path before the next run, and their number the last time.
    rest: (usize, usize),
    /// Started by the first run that is long enough.
    pool: Option<ThreadPool>,
}

impl FastPath {
    pub fn new(dialect: &Dialect, layout: &Layout) -> Option<Self> {
        let separators = match *dialect.delimiter() {
            [] => [b' ', b'\t'],
            [byte] if byte != b'"' && byte != 0 => [byte; 2],
            _ => return None,
        };
        let is_plain = layout.repeat.is_empty()
            && layout.columns.iter().any(|column| *column != Column::Skip)
            && !layout.columns.iter().any(|column| matches!(column, Column::Attribute(..)));
        let marks = [layout.until, layout.header.as_ref().and_then(|header| header.first().copied())];
        let may_be_special = std::array::from_fn(|byte| {
            dialect.may_open_prefix(byte as u8) || marks.contains(&Some(byte as u8))
        });
        // A small file is read sooner without it.
        let rest = (2 * WORTHWHILE_ROWS, 0);
        is_plain.then_some(Self {
            threads: 1,
            separators,
            may_be_special,
            reach: LEAST_REACH,
            rest,
            pool: None,
        })
    }

    /// Adds the plain rows from `cursor` on to `table`, and moves the cursor past them.
    pub fn scan(
        &mut self,
        dialect: &Dialect,
        layout: &Layout,
        table: &mut Table,
        data: &[u8],
        cursor: &mut Cursor,
    ) {
        if self.rest.0 > 0 {
            self.rest.0 -= 1;
            return;
        }
        let first = *cursor;
        while cursor.position < data.len() {
            let text = &data[cursor.position..];
            let cuts = cuts(text, self.reach);
            if self.threads > 1 && cuts.len() > 2 && self.pool.is_none() {
                // Without threads the reading is only slower.
                self.pool = pool(self.threads).inspect_err(|_| self.threads = 1).ok();
            }
            let (taken, cuts) = match &self.pool {
                Some(pool) if cuts.len() > 2 => {
                    (pool.install(|| self.run(dialect, layout, table, text, &cuts, cursor)), &cuts[..])
                }
                _ => (self.run(dialect, layout, table, text, &cuts[..2], cursor), &cuts[..2]),
            };
            if taken < cuts[cuts.len() - 1] {
                self.reach = (2 * (cursor.position - first.position)).clamp(LEAST_REACH, MOST_REACH);
                let is_worthwhile = (cursor.line - first.line) as usize >= WORTHWHILE_ROWS;
                let rest = if is_worthwhile { 0 } else { LONGEST_REST.min(2 * self.rest.1 + 1) };
                self.rest = (rest, rest);
                return;
            }
            self.reach = MOST_REACH.min(2 * self.reach);
        }
    }

    /// Takes the plain rows of the pieces between the `cuts`, and returns the bytes that they take up. More than one
    /// piece takes the threads of the current pool.
    fn run(
        &self,
        dialect: &Dialect,
        layout: &Layout,
        table: &mut Table,
        text: &[u8],
        cuts: &[usize],
        cursor: &mut Cursor,
    ) -> usize {
        let reader = Reader {
            dialect,
            layout,
            table,
            separators: self.separators,
            may_be_special: &self.may_be_special,
        };
        let mut room = layout.max_rows.map_or(usize::MAX, |most| most - table.rows);
        let read = |starts: &mut Vec<u32>, cut: &[usize]| {
            // A line of more than this is no row of an ordinary table, and positions must fit 32 bits.
            reader.read(&text[cut[0]..], (cut[1] - cut[0]).min(4 * PIECE_BYTES), room, starts)
        };
        let pieces: Vec<Piece<'_>> = match cuts {
            [_, _] => vec![read(&mut Vec::new(), cuts)],
            _ => cuts.par_windows(2).map_init(Vec::new, read).collect(),
        };
        let (mut length, mut names) = (0, Vec::from_iter(table.labels.iter().map(|_| Vec::new())));
        for (piece, &start) in pieces.into_iter().zip(cuts) {
            if length < start || piece.rows > room {
                break;
            }
            for ((pool, labels), names) in table.labels.iter_mut().zip(piece.labels).zip(&mut names) {
                match (pool, labels) {
                    (Labels::Numbered { ids, .. } | Labels::Narrow(ids), Pooled::Narrow(more)) => {
                        ids.extend(more)
                    }
                    (Labels::Wide(values), Pooled::Wide(more)) => values.extend(more),
                    (_, Pooled::Text(block)) => names.push(*block),
                    _ => unreachable!("a piece is read in the form that its pool has"),
                }
            }
            table
                .numbers
                .iter_mut()
                .zip(piece.numbers)
                .for_each(|(column, more)| column.append(more, cursor.line));
            (length, room) = (length + piece.length, room - piece.rows);
            table.rows += piece.rows;
            *cursor =
                Cursor { position: cursor.position + piece.length, line: cursor.line + piece.rows as u64 };
        }
        for (pool, blocks) in table.labels.iter_mut().zip(names) {
            if let Labels::Text(pool) = pool {
                pool.extend(&blocks);
            }
        }
        length
    }
}

/// Where the pieces of about the first `reach` bytes begin, and where the last ends. Each ends with a line.
fn cuts(text: &[u8], reach: usize) -> Vec<usize> {
    let (mut cuts, mut end) = (vec![0], 0);
    while end < reach.min(text.len()) {
        let least = text.len().min(end + reach.min(PIECE_BYTES)) - 1;
        end = memchr::memchr2(b'\n', b'\r', &text[least..]).map_or(text.len(), |at| least + at + 1);
        end += usize::from(text[end - 1..].starts_with(b"\r\n"));
        cuts.push(end);
    }
    cuts
}
