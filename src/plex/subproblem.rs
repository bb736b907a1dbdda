//! The vertices that can join one root in a k-plex of the target size, as a bit matrix.
//!
//! The reductions all count common neighbours. Each member misses at most k members, itself included, so
//! j members have at least `target - j * k` common neighbours in the set. Two that miss each other are
//! both counted twice in that, which adds 2.

use super::decide::Question;
use super::pace::{Halt, Meter};
use super::screen::Screen;
use crate::graph::bits::{self, BitMatrix, Bits};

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
    /// The row of each vertex of the core, from 1. Zero between uses.
    marks: Vec<u16>,
    /// The row being filled, with a byte for a bit. Byte 0 takes the neighbours that have no row.
    flags: Box<[u8; 1 << 16]>,
    screen: Screen<'a>,
}

impl<'a> Subproblem<'a> {
    pub fn new(question: &Question<'a>) -> Self {
        let marks = vec![0; question.core.len() as usize];
        let (vertices, matrix, kept) = Default::default();
        let (flags, screen) = (Box::new([0; 1 << 16]), Screen::new(question));
        Self { question: *question, vertices, matrix, kept, marks, flags, screen }
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        bits::ones(&self.kept)
    }

    pub fn vertex(&self, row: usize) -> u32 {
        self.vertices[row]
    }

    /// The root, its neighbours and the outsiders, in that order.
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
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
        let Question { core, k, target, rules, .. } = self.question;
        meter.spend(1)?;
        if core.later(root).len() < target - k {
            return Ok(Built::Refuted);
        }
        let neighbours = if rules.common_neighbours && target > 2 * k {
            self.viable_neighbours(root, meter)?
        } else {
            core.later(root)
        };
        if neighbours.len() < target - k {
            return Ok(Built::Refuted);
        }
        self.vertices.clear();
        self.vertices.push(root);
        self.vertices.extend_from_slice(neighbours);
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
        if !self.gather_outsiders(root, meter)? || self.vertices.len() < target {
            return Ok(Built::Refuted);
        }
        if self.vertices.len() > rules.most_rows {
            return Ok(Built::TooLarge);
        }
        self.reduce(meter)
    }

    /// Builds the subproblem of just these vertices, of which the first is the root.
    pub fn build_on(&mut self, vertices: Vec<u32>, meter: &mut Meter<'_>) -> Result<Built, Halt> {
        self.vertices = vertices;
        self.reduce(meter)
    }

    fn reduce(&mut self, meter: &mut Meter<'_>) -> Result<Built, Halt> {
        self.question.rules.instructions.run(
            #[inline(always)]
            || self.fill_and_drop(meter),
        )
    }

    #[inline(always)]
    fn fill_and_drop(&mut self, meter: &mut Meter<'_>) -> Result<Built, Halt> {
        let Question { k, target, rules, .. } = self.question;
        self.fill_matrix(meter)?;
        let mut try_edges = rules.common_neighbours && target > 2 * k;
        while self.drop_vertices(target, meter)? {
            if !try_edges {
                return Ok(Built::Matrix);
            }
            try_edges = self.drop_edges(meter)?;
        }
        Ok(Built::Refuted)
    }

    /// The root's later neighbours, from the first that can be its first neighbour in the set.
    ///
    /// That one has `target - 2k` neighbours in common with the root, and they all come after it.
    fn viable_neighbours(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<&'a [u32], Halt> {
        let Question { core, k, target, .. } = self.question;
        let (later, marks) = (core.later(root), &mut self.marks[..]);
        later.iter().for_each(|&v| marks[v as usize] = 1);
        let (mut viable, mut pace) = (later, Ok(false));
        while viable.len() >= target - k && pace.is_ok() {
            let around = core.later(viable[0]);
            pace = meter.spend(8 + around.len());
            let (fours, rest) = around.as_chunks::<4>();
            let mark = |v: &u32| usize::from(marks[*v as usize]);
            let common = fours.iter().map(|four| four.iter().map(mark).sum::<usize>()).sum::<usize>();
            if common + rest.iter().map(mark).sum::<usize>() + 2 * k >= target {
                break;
            }
            viable = &viable[1..];
        }
        later.iter().for_each(|&v| marks[v as usize] = 0);
        pace.map(|_| viable)
    }

    /// Adds the later vertices that miss the root and may join it. False if that shows that no set can.
    fn gather_outsiders(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        let Question { core, k, target, rules, .. } = self.question;
        if rules.screen {
            if !self.screen.admits(root, self.vertices.drain(1..), target, meter)? {
                return Ok(false);
            }
            self.vertices.extend(&self.screen.neighbours);
            // From 2k - 1 up, every outsider has a neighbour in common with the root.
            if target >= 2 * k - 1 {
                self.vertices.extend(&self.screen.outsiders);
                return Ok(true);
            }
        }
        self.vertices.extend((root + 1..core.len()).filter(|v| core.later(root).binary_search(v).is_err()));
        meter.spend(4 * self.vertices.len()).map(|_| true)
    }

    #[inline(always)]
    fn fill_matrix(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let count = self.vertices.len();
        self.matrix.reset(count, count);
        self.kept.clear();
        self.kept.resize(self.matrix.words_per_row(), 0);
        for (row, &v) in self.vertices.iter().enumerate() {
            bits::insert(&mut self.kept, row);
            self.marks[v as usize] = row as u16 + 1;
        }
        let mut pace = Ok(false);
        for (row, &v) in self.vertices.iter().enumerate() {
            let later = self.question.core.later(v);
            pace = meter.spend(later.len() + self.kept.len());
            if pace.is_err() {
                break;
            }
            // Storing bytes needs no jump, and no store waits for another.
            let (marks, flags) = (&self.marks[..], &mut *self.flags);
            for &u in later {
                flags[usize::from(marks[u as usize])] = 1;
            }
            for (word, flags) in self.matrix.row_mut(row).iter_mut().zip(flags[1..].as_chunks_mut().0) {
                *word = bits::pack(flags);
                *flags = [0; 64];
            }
        }
        self.matrix.symmetrise();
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

    /// Drops the edges whose ends are in no solution together. True if so many fell that more are likely to.
    #[inline(always)]
    fn drop_edges(&mut self, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        let Question { k, target, .. } = self.question;
        let (mut tried, mut dropped) = (0, 0);
        for u in bits::ones(&self.kept).skip(1) {
            for (own, kept) in self.matrix.row_mut(u).iter_mut().zip(&self.kept) {
                *own &= kept;
            }
            let tried_before = tried;
            for position in u / 64..self.kept.len() {
                let after_u = if position == u / 64 { u64::MAX << (u % 64) } else { u64::MAX };
                let word = self.matrix.row(u)[position] & after_u;
                let doomed = Bits([word]).filter(
                    #[inline(always)]
                    |bit| {
                        let (common, with_root, apart) = self.shared_by(u, position * 64 + bit);
                        (common + 2 * k < target) | (with_root + 3 * k < target + 2 * apart)
                    },
                );
                self.matrix.row_mut(u)[position] &= !doomed.0[0];
                doomed.iter().for_each(|bit| self.matrix.remove(position * 64 + bit, u));
                (tried, dropped) = (tried + word.count_ones() as usize, dropped + doomed.len());
            }
            meter.spend((1 + tried - tried_before) * (4 + self.kept.len()))?;
        }
        Ok(dropped * 8 > tried)
    }

    /// The common neighbours of two rows, those that the root has too, and how many of the two miss the root.
    #[inline(always)]
    fn shared_by(&self, u: usize, v: usize) -> (usize, usize, usize) {
        let roots = self.matrix.row(0);
        let (mut common, mut with_root) = (0, 0);
        for ((left, right), roots) in self.matrix.row(u).iter().zip(self.matrix.row(v)).zip(roots) {
            common += (left & right).count_ones() as usize;
            with_root += (left & right & roots).count_ones() as usize;
        }
        (common, with_root, usize::from(!bits::contains(roots, u)) + usize::from(!bits::contains(roots, v)))
    }
}
