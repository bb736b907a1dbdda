//! The bit matrix of one root's subproblem. Its rows grow as they are found, since few of a hub's matter.

use super::oriented::Oriented;
use crate::graph::bits;

/// Rows of bits whose columns are one root's later neighbours.
pub struct Neighbourhood {
    /// The vertex of each column.
    pub columns: Vec<u32>,
    /// Words in a row.
    pub words: usize,
    pub rows: Vec<u64>,
    /// For each vertex, twice its column plus one, or zero if it has none.
    codes: Vec<u32>,
    /// The same in place of `codes` while rows have one word. A quarter the size, it stays in the cache.
    short_codes: Vec<u8>,
}

impl Neighbourhood {
    pub fn new(num_vertices: usize) -> Self {
        Self {
            columns: Vec::new(),
            words: 0,
            rows: Vec::new(),
            codes: vec![0; num_vertices],
            short_codes: vec![0; num_vertices],
        }
    }

    /// Takes these columns, of which there must be some, and drops all rows.
    #[inline(always)]
    pub fn reset(&mut self, columns: &[u32]) {
        self.write_codes(false);
        self.columns.clear();
        self.columns.extend_from_slice(columns);
        self.words = columns.len().div_ceil(64);
        self.write_codes(true);
        self.rows.clear();
    }

    #[inline(always)]
    fn write_codes(&mut self, present: bool) {
        for column in 0..self.columns.len() {
            let (vertex, code) = (self.columns[column] as usize, if present { 2 * column + 1 } else { 0 });
            if self.words == 1 {
                self.short_codes[vertex] = code as u8;
            } else {
                self.codes[vertex] = code as u32;
            }
        }
    }

    /// Adds a row with those of `vertices` that are columns, and returns how many they are.
    #[inline(always)]
    pub fn push_row(&mut self, vertices: &[u32]) -> usize {
        // A vertex with no column adds a zero bit, which spares a branch that has no pattern.
        let bit = |code: u32| u64::from(code & 1) << (code / 2 % 64);
        let start = self.rows.len();
        if self.words == 1 {
            let mut row = 0;
            for &vertex in vertices {
                row |= bit(self.short_codes[vertex as usize].into());
            }
            self.rows.push(row);
        } else {
            self.rows.resize(start + self.words, 0);
            let row = &mut self.rows[start..];
            for &vertex in vertices {
                let code = self.codes[vertex as usize];
                row[code as usize / 128] |= bit(code);
            }
        }
        bits::count(&self.rows[start..])
    }

    #[inline(always)]
    pub fn pop_row(&mut self) {
        self.rows.truncate(self.rows.len() - self.words);
    }

    /// Adds a row for each column, with its later neighbours. Returns the number of edges read.
    #[inline(always)]
    pub fn push_columns(&mut self, order: &Oriented) -> usize {
        order.touch(&self.columns);
        let mut read = 0;
        for column in 0..self.columns.len() {
            let vertices = order.later(self.columns[column]);
            self.push_row(vertices);
            read += vertices.len();
        }
        read
    }

    /// Makes the rows of the columns symmetric, given the row at which they start.
    #[inline(always)]
    pub fn mirror_columns(&mut self, first_row: usize) {
        let (words, rows) = (self.words, &mut self.rows[first_row * self.words..]);
        for column in 0..self.columns.len() {
            for word in 0..words {
                for bit in bits::ones(&[rows[column * words + word]]) {
                    bits::insert(&mut rows[(word * 64 + bit) * words..], column);
                }
            }
        }
    }

    /// Sets `set` to all the columns.
    pub fn fill(&self, set: &mut [u64]) {
        set.fill(u64::MAX);
        set[self.words - 1] >>= self.words * 64 - self.columns.len();
    }
}
