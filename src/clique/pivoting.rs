//! Bron and Kerbosch's search with Tomita's pivot, on one root's neighbourhood at a time.
//!
//! A node of the search has a clique, the *candidates* that are joined to all of it, and the *excluded*
//! vertices that are too but whose cliques are listed elsewhere. Candidates are a set of columns. Excluded
//! vertices are a list of rows, since a hub has far more earlier neighbours than later ones. The stack is
//! explicit, so the search can pause anywhere.

use std::ops::Range;

use super::neighbourhood::Neighbourhood;
use super::oriented::Oriented;
use crate::graph::bits::{self, Instructions};

/// The width of rows that is not known when compiling.
const ANY_WIDTH: usize = 0;

/// A node that still has branches to take.
#[derive(Clone, Copy)]
struct Frame {
    clique_size: usize,
    /// Where its excluded rows start. They end where the next frame's start.
    excluded_start: usize,
}

/// A search of a run of roots for the maximal cliques that start at them.
pub struct Search {
    pub roots: Range<u32>,
    min_size: usize,
    instructions: Instructions,
    matrix: Neighbourhood,
    clique: Vec<u32>,
    frames: Vec<Frame>,
    /// Two sets for each frame, and two spare: the candidates, then the branches still to take.
    sets: Vec<u64>,
    /// A stack of `num_excluded` rows. The rest is room to write in.
    excluded: Vec<u32>,
    num_excluded: usize,
    /// Steps left before the next pause. Reading an edge or a row, or reporting a vertex, is one.
    fuel: isize,
}

impl Search {
    pub fn new(num_vertices: usize, min_size: usize) -> Self {
        Self {
            roots: 0..0,
            min_size,
            instructions: Instructions::detect(),
            matrix: Neighbourhood::new(num_vertices),
            clique: Vec::new(),
            frames: Vec::new(),
            sets: Vec::new(),
            excluded: Vec::new(),
            num_excluded: 0,
            fuel: 0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.frames.is_empty() && self.roots.is_empty()
    }

    /// Reports cliques, with their vertices in no particular order, for about `fuel` steps.
    pub fn run(&mut self, order: &Oriented, fuel: isize, mut report: impl FnMut(&[u32])) {
        self.fuel = fuel;
        self.instructions.run(
            #[inline(always)]
            || {
                while self.fuel > 0 && !self.is_finished() {
                    let is_new = self.frames.is_empty();
                    if is_new && !self.load_next_root(order, &mut report) {
                        continue;
                    }
                    match self.matrix.words {
                        1 => self.explore::<1>(is_new, &mut report),
                        2 => self.explore::<2>(is_new, &mut report),
                        3 => self.explore::<3>(is_new, &mut report),
                        _ => self.explore::<ANY_WIDTH>(is_new, &mut report),
                    }
                }
            },
        );
    }

    /// Sets up the first node of the next root, and says whether it needs a search.
    #[inline(always)]
    fn load_next_root(&mut self, order: &Oriented, report: &mut impl FnMut(&[u32])) -> bool {
        let Some(root) = self.roots.next() else { return false };
        let (later, earlier) = (order.later(root), order.earlier(root));
        self.fuel -= (1 + later.len() + earlier.len()) as isize;
        if later.len() + 1 < self.min_size {
            return false;
        }
        if later.is_empty() {
            if earlier.is_empty() {
                report(&[root]);
            }
            return false;
        }
        let matrix = &mut self.matrix;
        matrix.reset(later);
        order.touch(earlier);
        for &other in earlier {
            let theirs = order.later(other);
            self.fuel -= theirs.len() as isize;
            match matrix.push_row(theirs) {
                // It is joined to every candidate, so it extends every clique from this root.
                count if count == later.len() => return false,
                // It is joined to no candidate, and every clique from this root has one.
                0 => matrix.pop_row(),
                _ => (),
            }
        }
        let num_earlier = matrix.rows.len() / matrix.words;
        self.fuel -= matrix.push_columns(order) as isize;
        matrix.mirror_columns(num_earlier);
        // Row `i` is to be that of column `i`.
        matrix.rows.rotate_left(num_earlier * matrix.words);

        self.excluded.clear();
        self.excluded.extend(later.len() as u32..(later.len() + num_earlier) as u32);
        self.num_excluded = self.excluded.len();
        self.sets.resize(self.sets.len().max(2 * matrix.words * (later.len() + 2)), 0);
        matrix.fill(&mut self.sets[..matrix.words]);
        self.clique.clear();
        self.clique.push(root);
        true
    }

    /// Takes branches until the root is done or the fuel runs out.
    #[inline(always)]
    fn explore<const WIDTH: usize>(&mut self, is_new: bool, report: &mut impl FnMut(&[u32])) {
        let words = if WIDTH == ANY_WIDTH { self.matrix.words } else { WIDTH };
        let mut excluded_start = is_new.then_some(0);
        loop {
            if let Some(start) = excluded_start {
                self.open(words, start, report);
            }
            if self.frames.is_empty() || self.fuel <= 0 {
                return;
            }
            excluded_start = self.branch(words);
        }
    }

    /// Sets up the top frame's next child and returns where its excluded rows start, or pops the frame.
    #[inline(always)]
    fn branch(&mut self, words: usize) -> Option<usize> {
        let depth = self.frames.len() - 1;
        let frame = self.frames[depth];
        let (candidates, rest) = self.sets[2 * words * depth..][..3 * words].split_at_mut(words);
        let (branches, child) = rest.split_at_mut(words);
        let Some(column) = bits::ones(branches).next() else {
            self.num_excluded = frame.excluded_start;
            self.frames.pop();
            return None;
        };
        bits::remove(branches, column);
        bits::remove(candidates, column);
        let rows = &self.matrix.rows[..];
        let row = &rows[column * words..][..words];
        for word in 0..words {
            child[word] = candidates[word] & row[word];
        }
        self.clique.truncate(frame.clique_size);
        self.clique.push(self.matrix.columns[column]);

        let (end, count) = (self.num_excluded, self.num_excluded - frame.excluded_start);
        if self.excluded.len() < end + count + 2 {
            self.excluded.resize(2 * (end + count + 2), 0);
        }
        self.excluded[end] = column as u32;
        let (old, new) = self.excluded.split_at_mut(end + 1);
        let mut kept = 0;
        for &other in &old[frame.excluded_start..end] {
            new[kept] = other;
            kept += usize::from(bits::contains(&rows[other as usize * words..][..words], column));
        }
        self.fuel -= count as isize;
        self.num_excluded = end + 1 + kept;
        Some(end + 1)
    }

    /// Looks at the node above the top frame: reports its clique, drops it, or makes it a frame.
    #[inline(always)]
    fn open(&mut self, words: usize, start: usize, report: &mut impl FnMut(&[u32])) {
        let rows = &self.matrix.rows[..];
        let row = |index: usize| &rows[index * words..][..words];
        let sets = &mut self.sets[2 * words * self.frames.len()..][..2 * words];
        let (candidates, branches) = sets.split_at_mut(words);
        let size = bits::count(candidates);
        let excluded = &mut self.excluded[start..self.num_excluded];
        self.num_excluded = start;
        self.fuel -= ((1 + size + excluded.len()) * words) as isize;
        if self.clique.len() + size < self.min_size {
            return;
        }

        // Rows rank by their number of candidates, as the most leave the fewest branches. Zero is no row.
        let score = |common: usize, index: usize| (common as u64 + 1) << 32 | index as u64;
        let (mut best_excluded, mut kept) = (0, 0);
        for place in 0..excluded.len() {
            let other = excluded[place];
            let common = bits::count_common(row(other as usize), candidates);
            // It extends every clique of this node.
            if common == size {
                return;
            }
            best_excluded = best_excluded.max(score(common, other as usize));
            // Every clique of this node takes some candidate, which a row with none cannot extend.
            excluded[kept] = other;
            kept += usize::from(common > 0);
        }

        // A candidate joined to all the others is in every maximal clique of this node.
        let forced = &mut *branches;
        let (mut best, mut num_forced) = (0, 0);
        for word in 0..words {
            let mut found = 0;
            for bit in bits::ones(&[candidates[word]]) {
                let common = bits::count_common(row(word * 64 + bit), candidates);
                let is_forced = common + 1 == size;
                found |= u64::from(is_forced) << bit;
                best = best.max(if is_forced { 0 } else { score(common, word * 64 + bit) });
            }
            forced[word] = found;
            num_forced += found.count_ones() as usize;
        }
        for column in bits::ones(forced) {
            self.clique.push(self.matrix.columns[column]);
        }
        if num_forced == size {
            self.fuel -= self.clique.len() as isize;
            return report(&self.clique);
        }
        if num_forced > 0 {
            let count = std::mem::take(&mut kept);
            best_excluded = 0;
            for place in 0..count {
                let other = excluded[place] as usize;
                let stays = bits::count_common(row(other), forced) == num_forced;
                let common = bits::count_common(row(other), candidates);
                best_excluded = best_excluded.max(if stays { score(common, other) } else { 0 });
                excluded[kept] = other as u32;
                kept += usize::from(stays);
            }
            for word in 0..words {
                candidates[word] &= !forced[word];
            }
        }

        // A clique among the pivot's neighbours alone is extended by the pivot, so it is not maximal.
        let pivot = row(best_excluded.max(best) as u32 as usize);
        for word in 0..words {
            branches[word] = candidates[word] & !pivot[word];
        }
        self.num_excluded = start + kept;
        self.frames.push(Frame { clique_size: self.clique.len(), excluded_start: start });
    }
}
