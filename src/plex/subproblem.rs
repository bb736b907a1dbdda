//! The vertices that can join one root in a k-plex of the target size, as a bit matrix.
//!
//! The reductions all count common neighbours. Each member misses at most k members, itself included, so
//! j members have at least `target - j * k` common neighbours in the set. Two that miss each other are
//! both counted twice in that, which adds 2.

use super::decide::Question;
use super::pace::{Halt, Meter};
use crate::graph::bits::{self, BitMatrix};

pub enum Built {
    Refuted,
    Matrix,
    TooLarge,
}

pub struct Subproblem<'a> {
    question: Question<'a>,
    /// The vertex of each row. The root is the first.
    vertices: Vec<u32>,
    /// Adjacency among the rows in `kept`, less edges that no solution has.
    matrix: BitMatrix,
    kept: Vec<u64>,
    /// One entry a vertex of the core, and zero between uses.
    marks: Vec<u32>,
    reached: Vec<u32>,
}

impl<'a> Subproblem<'a> {
    pub fn new(question: &Question<'a>) -> Self {
        let marks = vec![0; question.core.len() as usize];
        let (vertices, kept, reached) = Default::default();
        Self { question: *question, vertices, matrix: BitMatrix::default(), kept, marks, reached }
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        bits::ones(&self.kept)
    }

    pub fn vertex(&self, row: usize) -> u32 {
        self.vertices[row]
    }

    pub fn matrix(&self) -> &BitMatrix {
        &self.matrix
    }

    pub fn build(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<Built, Halt> {
        self.question.rules.instructions.run(
            #[inline(always)]
            || self.gather_and_reduce(root, meter),
        )
    }

    #[inline(always)]
    fn gather_and_reduce(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<Built, Halt> {
        let Question { core, k, target, rules } = self.question;
        meter.spend(1)?;
        if core.later(root).len() < target - k {
            return Ok(Built::Refuted);
        }
        self.vertices.clear();
        self.vertices.push(root);
        self.vertices.extend_from_slice(core.later(root));
        if self.vertices.len() > rules.most_rows {
            return Ok(Built::TooLarge);
        }
        if k == 1 || (rules.common_neighbours && target > 2 * k) {
            // The root and its neighbours in the set are a k-plex too, at most k - 1 smaller.
            self.fill_matrix(meter)?;
            if !self.drop_vertices(target + 1 - k, meter)? {
                return Ok(Built::Refuted);
            }
            if k == 1 {
                return Ok(Built::Matrix);
            }
            let mut row = 0..;
            self.vertices.retain(|_| row.next().is_some_and(|row| bits::contains(&self.kept, row)));
        }
        self.gather_others(root, meter)?;
        if self.vertices.len() < target {
            return Ok(Built::Refuted);
        }
        if self.vertices.len() > rules.most_rows {
            return Ok(Built::TooLarge);
        }
        self.fill_matrix(meter)?;
        while self.drop_vertices(target, meter)? {
            if !(rules.common_neighbours && target > 2 * k && self.drop_edges(meter)?) {
                return Ok(Built::Matrix);
            }
        }
        Ok(Built::Refuted)
    }

    /// Adds the later vertices that miss the root and have enough neighbours in common with it.
    #[inline(always)]
    fn gather_others(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let Question { core, k, target, rules } = self.question;
        let needed = (target + 2).saturating_sub(2 * k) as u32;
        if needed == 0 || !rules.common_neighbours {
            let others = (root + 1..core.len()).filter(|v| core.later(root).binary_search(v).is_err());
            self.vertices.extend(others);
            return meter.spend(self.vertices.len()).map(drop);
        }
        // The root's neighbours start past the mark, so they never reach it.
        core.later(root).iter().for_each(|&v| self.marks[v as usize] = needed);
        self.reached.clear();
        self.reached.extend_from_slice(core.later(root));
        let mut work = 0;
        for row in 1..self.vertices.len() {
            let neighbours = core.neighbours_from(self.vertices[row], root + 1);
            work += neighbours.len();
            for &v in neighbours {
                let mark = &mut self.marks[v as usize];
                if *mark == 0 {
                    self.reached.push(v);
                }
                *mark += 1;
                if *mark == needed {
                    self.vertices.push(v);
                }
            }
        }
        self.reached.iter().for_each(|&v| self.marks[v as usize] = 0);
        meter.spend(work).map(drop)
    }

    #[inline(always)]
    fn fill_matrix(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let count = self.vertices.len();
        self.matrix.reset(count, count);
        self.kept.clear();
        self.kept.resize(self.matrix.words_per_row(), 0);
        for (row, &v) in self.vertices.iter().enumerate() {
            bits::insert(&mut self.kept, row);
            self.marks[v as usize] = row as u32 + 1;
        }
        let mut pace = Ok(false);
        for (row, &v) in self.vertices.iter().enumerate() {
            let later = self.question.core.later(v);
            pace = meter.spend(later.len() + self.kept.len());
            if pace.is_err() {
                break;
            }
            // Gathering first and without a jump is quicker: a hit is as likely as a miss.
            self.reached.resize(self.reached.len().max(later.len()), 0);
            let mut hits = 0;
            for &u in later {
                let mark = self.marks[u as usize];
                self.reached[hits] = mark;
                hits += usize::from(mark != 0);
            }
            for &mark in &self.reached[..hits] {
                self.matrix.insert(row, mark as usize - 1);
                self.matrix.insert(mark as usize - 1, row);
            }
        }
        self.vertices.iter().for_each(|&v| self.marks[v as usize] = 0);
        pace.map(drop)
    }

    /// Drops the rows that are in no k-plex of `size` with the root. False if there is no such set.
    #[inline(always)]
    fn drop_vertices(&mut self, size: usize, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        let Question { k, target, rules, .. } = self.question;
        let mut count = bits::count(&self.kept);
        loop {
            let before = count;
            meter.spend(self.vertices.len() * self.kept.len())?;
            for row in 1..self.vertices.len() {
                if !bits::contains(&self.kept, row) {
                    continue;
                }
                let (mut degree, mut common) = (0, 0);
                for ((own, roots), kept) in
                    self.matrix.row(row).iter().zip(self.matrix.row(0)).zip(&self.kept)
                {
                    degree += (own & kept).count_ones() as usize;
                    common += (own & roots & kept).count_ones() as usize;
                }
                let apart = usize::from(!self.matrix.contains(0, row));
                if degree + k < size || (rules.common_neighbours && common + 2 * k < target + 2 * apart) {
                    bits::remove(&mut self.kept, row);
                    count -= 1;
                }
            }
            if count < size || bits::count_common(self.matrix.row(0), &self.kept) + k < target {
                return Ok(false);
            }
            if count == before {
                return Ok(true);
            }
        }
    }

    /// Drops the edges whose ends are in no solution together. True if there were any.
    #[inline(always)]
    fn drop_edges(&mut self, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        let Question { k, target, .. } = self.question;
        let mut dropped = false;
        for u in bits::ones(&self.kept).skip(1) {
            for (own, kept) in self.matrix.row_mut(u).iter_mut().zip(&self.kept) {
                *own &= kept;
            }
            self.reached.clear();
            self.reached.extend(bits::ones(self.matrix.row(u)).skip_while(|&v| v < u).map(|v| v as u32));
            meter.spend((self.reached.len() + 1) * self.kept.len())?;
            for v in self.reached.iter().map(|&v| v as usize) {
                let (mut common, mut with_root) = (0, 0);
                let rows = self.matrix.row(u).iter().zip(self.matrix.row(v)).zip(self.matrix.row(0));
                for ((left, right), roots) in rows {
                    common += (left & right).count_ones() as usize;
                    with_root += (left & right & roots).count_ones() as usize;
                }
                let apart =
                    usize::from(!self.matrix.contains(0, u)) + usize::from(!self.matrix.contains(0, v));
                if common + 2 * k < target || with_root + 3 * k < target + 2 * apart {
                    self.matrix.remove(u, v);
                    self.matrix.remove(v, u);
                    dropped = true;
                }
            }
        }
        Ok(dropped)
    }
}
