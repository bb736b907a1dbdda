//! A depth-first search of one bit matrix for its maximal k-plexes, which can be paused and divided.

use std::sync::Arc;

use super::super::branch::maximal::Frame;
use super::super::branch::{Counts, Node, PlexTree, Step};
use super::super::decide::Question;
use super::super::pace::{Halt, Meter};
use super::super::search::{MOST_ROWS, compact};
use super::super::subproblem::Subproblem;
use crate::clique::lists::Lists;
use crate::graph::bits::{BitMatrix, Bits, Instructions};

/// Where the sets go. They are counted, and also listed if there is a list.
#[derive(Default)]
pub struct Sink<'a> {
    pub count: u64,
    pub lists: Option<&'a mut Lists>,
}

/// A search of any width.
pub trait Walk: Send + Sync {
    /// Goes on for about `fuel` work. Returns the work done, which is none once the search has finished.
    fn resume(&mut self, fuel: usize, sink: &mut Sink<'_>) -> usize;

    /// Gives up the last part of what is left, if there is more than one.
    fn divide(&mut self) -> Option<Box<dyn Walk>>;
}

/// A subproblem that has been reduced to `rows`, of which the first `members` are in every set.
pub struct Start<'a> {
    pub question: &'a Question<'a>,
    pub subproblem: &'a Subproblem<'a>,
    pub rows: &'a [usize],
    pub members: usize,
    /// For each blocker, its neighbours by their places in `rows`.
    pub blockers: &'a BitMatrix,
}

impl Start<'_> {
    pub fn walk(&self, meter: &mut Meter<'_>) -> Result<Box<dyn Walk>, Halt> {
        match self.rows.len().div_ceil(64) {
            ..=1 => self.walk_at::<1>(meter),
            2 => self.walk_at::<2>(meter),
            3..=4 => self.walk_at::<4>(meter),
            5..=16 => self.walk_at::<16>(meter),
            17..=64 => self.walk_at::<64>(meter),
            _ => self.walk_at::<{ MOST_ROWS / 64 }>(meter),
        }
    }

    fn walk_at<const WORDS: usize>(&self, meter: &mut Meter<'_>) -> Result<Box<dyn Walk>, Halt> {
        let Question { core, k, target, rules, .. } = *self.question;
        let neighbours =
            compact::<WORDS>(&|row| self.subproblem.matrix().row(row), self.rows, rules.instructions, meter)?;
        let tree = PlexTree::new(&neighbours, Bits::below(self.members), k, target, rules);
        let missed = |neighbours: &[u64]| {
            let mut misses = Bits::below(self.rows.len());
            misses.0.iter_mut().zip(neighbours).for_each(|(misses, neighbours)| *misses &= !neighbours);
            misses
        };
        let store: Vec<_> = self.blockers.rows().map(missed).collect();
        let vertices = self.rows.iter().map(|&row| core.original(self.subproblem.vertex(row))).collect();
        let top = tree.root();
        Ok(Path::start(Arc::new(Matrix { tree, vertices, instructions: rules.instructions }), top, store))
    }
}

struct Matrix<const WORDS: usize> {
    tree: PlexTree<WORDS>,
    /// The vertex of each row, in the caller's numbering.
    vertices: Vec<u32>,
    instructions: Instructions,
}

struct Path<const WORDS: usize> {
    matrix: Arc<Matrix<WORDS>>,
    stack: Vec<Frame<WORDS>>,
    store: Vec<Bits<WORDS>>,
    counts: Counts<WORDS>,
}

impl<const WORDS: usize> Path<WORDS> {
    fn start(matrix: Arc<Matrix<WORDS>>, node: Node<WORDS>, store: Vec<Bits<WORDS>>) -> Box<dyn Walk> {
        let stack = vec![Frame { node, start: 0, end: store.len(), own: 0 }];
        Box::new(Self { counts: matrix.tree.counts(), matrix, stack, store })
    }
}

impl<const WORDS: usize> Walk for Path<WORDS> {
    fn resume(&mut self, fuel: usize, sink: &mut Sink<'_>) -> usize {
        let Self { matrix, stack, store, counts } = self;
        let Matrix { tree, vertices, instructions } = &**matrix;
        instructions.run(
            #[inline(always)]
            || {
                let mut spent = 0;
                while spent < fuel
                    && let Some(frame) = stack.last_mut()
                {
                    let mut work = 0;
                    match tree.step_to_maximal(frame, store, counts, &mut work) {
                        Step::Refuted => stack.truncate(stack.len() - 1),
                        Step::Found(set) => {
                            sink.count += 1;
                            if let Some(lists) = &mut sink.lists {
                                lists.push_sorted(set.iter().map(|row| vertices[row]));
                            }
                            stack.truncate(stack.len() - 1);
                        }
                        Step::Again => {}
                        Step::Child(child) => stack.push(child),
                    }
                    spent += work;
                }
                spent
            },
        )
    }

    fn divide(&mut self) -> Option<Box<dyn Walk>> {
        let Frame { node, start, end, .. } = (self.stack.len() > 1).then(|| self.stack.remove(0))?;
        Some(Self::start(Arc::clone(&self.matrix), node, self.store[start..end].to_vec()))
    }
}
