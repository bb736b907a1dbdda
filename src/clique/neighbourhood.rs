//! One subproblem a vertex, in degeneracy order.
//!
//! Every clique has a first vertex, its root, and lies among the root's later neighbours. In degeneracy
//! order those are fewer than `sqrt(2m)`, so sets of them are short rows of bits.

use std::ops::Range;

use super::lists::Lists;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, bits, cores};

/// Roots join a task until their squared numbers of later neighbours add up to this.
const TASK_COST: usize = 1 << 14;

/// A graph's edges, each pointing from its earlier end to its later one.
pub struct Oriented {
    pub position: Vec<u32>,
    pub later: Lists,
    /// Runs of roots, small enough to share out among threads.
    pub tasks: Vec<Range<u32>>,
}

impl Oriented {
    pub fn new(graph: &Adjacency, control: &Control) -> Result<Self> {
        let position = cores(graph, control)?.position;
        let later = Lists::build(graph.num_vertices(), control, |vertex, list| {
            let own = position[vertex as usize];
            list.extend(graph.neighbours(vertex).iter().filter(|&&other| position[other as usize] > own));
        })?;
        let (mut tasks, mut start, mut cost) = (Vec::new(), 0, 0);
        for root in graph.vertices() {
            cost += (later.get(root).len() + 1).pow(2);
            if cost >= TASK_COST || root as usize + 1 == graph.num_vertices() {
                tasks.push(start..root + 1);
                (start, cost) = (root + 1, 0);
            }
        }
        Ok(Self { position, later, tasks })
    }
}

/// Rows of bits whose columns are one root's later neighbours.
pub struct Neighbourhood {
    /// The vertex of each column.
    pub columns: Vec<u32>,
    /// Words in a row.
    pub words: usize,
    pub rows: Vec<u64>,
    /// For each vertex, twice its column plus one, or zero if it has none.
    codes: Vec<u32>,
}

impl Neighbourhood {
    pub fn new(num_vertices: usize) -> Self {
        Self { columns: Vec::new(), words: 0, rows: Vec::new(), codes: vec![0; num_vertices] }
    }

    /// Takes these columns, of which there must be some, and drops all rows.
    #[inline(always)]
    pub fn reset(&mut self, columns: &[u32]) {
        self.columns.drain(..).for_each(|vertex| self.codes[vertex as usize] = 0);
        self.columns.extend_from_slice(columns);
        columns.iter().zip(0..).for_each(|(&vertex, column)| self.codes[vertex as usize] = 2 * column + 1);
        self.words = columns.len().div_ceil(64);
        self.rows.clear();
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
                row |= bit(self.codes[vertex as usize]);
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
    pub fn push_columns(&mut self, later: &Lists) -> usize {
        let mut read = 0;
        for column in 0..self.columns.len() {
            let vertices = later.get(self.columns[column]);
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
