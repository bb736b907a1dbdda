//! Depth-first search of one subproblem, on sets of a fixed width and with an explicit stack.
//!
//! A node on the stack holds all that is left to do there, so the lowest can go to an idle thread.

use std::sync::Arc;

use super::branch::{Node, PlexTree, Step};
use super::clique;
use super::decide::Question;
use super::pace::{Halt, Meter};
use super::race::{Found, Runner};
use super::subproblem::Subproblem;
use crate::graph::bits::{self, Bits, Instructions};

pub const MOST_ROWS: usize = 256 * 64;
/// A step cuts its bounds short after this much work, since Ctrl-C is seen only between steps.
pub const MOST_STEP_WORK: usize = 1 << 24;

/// A set for each vertex of a subproblem. The fixed length saves checking indices.
pub struct Rows<const WORDS: usize>(Box<[[Bits<WORDS>; 64]; WORDS]>);

impl<const WORDS: usize> Rows<WORDS> {
    pub fn new(rows: impl Iterator<Item = Bits<WORDS>>) -> Self {
        let blocks = vec![[Bits::EMPTY; 64]; WORDS].try_into();
        let mut blocks: Box<[_; WORDS]> = blocks.expect("there is a block for each word");
        blocks.as_flattened_mut().iter_mut().zip(rows).for_each(|(slot, row)| *slot = row);
        Self(blocks)
    }

    #[inline(always)]
    pub fn get(&self, v: usize) -> Bits<WORDS> {
        self.0.as_flattened()[v]
    }

    pub fn words(&self, v: usize) -> &[u64] {
        &self.0.as_flattened()[v].0
    }
}

/// The instance of a function that is generic in its width, for so many rows.
macro_rules! at_width {
    ($rows:expr, $function:ident) => {
        match $rows.div_ceil(64) {
            ..=1 => $function::<1>,
            2 => $function::<2>,
            3 => $function::<3>,
            4 => $function::<4>,
            5..=8 => $function::<8>,
            9..=16 => $function::<16>,
            17..=64 => $function::<64>,
            _ => $function::<{ $crate::plex::search::MOST_ROWS / 64 }>,
        }
    };
}
pub(super) use at_width;

pub fn run(question: &Question<'_>, subproblem: &Subproblem<'_>, runner: &mut Runner<'_, '_>) -> Found {
    let Question { core, k, target, rules, .. } = *question;
    let mut rows: Vec<usize> = subproblem.rows().collect();
    if k == 1 && rules.colouring {
        let members = vec![subproblem.vertex(rows.remove(0))];
        rows.reverse();
        let vertices = rows.iter().map(|&row| subproblem.vertex(row)).collect();
        let (matrix, need, restart_at) = (&|row| subproblem.matrix().row(row), target - 1, rows.len());
        let task = clique::Task { matrix, rows: &rows, vertices, members, need, restart_at, rules };
        return task.search(runner, &mut |_| false);
    }
    let pinned = core.pinned();
    if rows.iter().filter(|&&row| pinned.contains(&subproblem.vertex(row))).count() < pinned.len() {
        return Ok(None);
    }
    at_width!(rows.len(), run_at)(question, subproblem, &rows, runner)
}

fn run_at<const WORDS: usize>(
    question: &Question<'_>,
    subproblem: &Subproblem<'_>,
    rows: &[usize],
    runner: &mut Runner<'_, '_>,
) -> Found {
    let Question { core, k, target, rules, .. } = *question;
    let (matrix, instructions) = (&|row| subproblem.matrix().row(row), rules.instructions);
    let neighbours = compact::<WORDS>(matrix, rows, instructions, &mut runner.meter)?;
    let vertices: Vec<u32> = rows.iter().map(|&row| subproblem.vertex(row)).collect();
    let mut members = Bits::below(1);
    vertices.iter().enumerate().for_each(|(row, v)| members.insert_if(row, core.pinned().contains(v)));
    let tree = PlexTree::new(&neighbours, members, k, target, rules);
    let root = tree.root();
    Arc::new(Search { tree, vertices, instructions }).explore(root, runner)
}

/// The neighbours of each of `rows` of a symmetric matrix among them, numbered by place in `rows`.
pub fn compact<'a, const WORDS: usize>(
    matrix: &dyn Fn(usize) -> &'a [u64],
    rows: &[usize],
    instructions: Instructions,
    meter: &mut Meter<'_>,
) -> Result<Vec<Bits<WORDS>>, Halt> {
    let mut neighbours = vec![Bits::EMPTY; rows.len()];
    // The columns of 64 rows are one word of every new row.
    let mut columns = vec![[0; 64]; rows.iter().max().map_or(0, |last| last / 64 + 1)];
    for (word, some_rows) in rows.chunks(64).enumerate() {
        meter.spend(256 * columns.len())?;
        transpose_rows(matrix, some_rows, instructions, &mut columns);
        for (neighbours, &row) in neighbours.iter_mut().zip(rows) {
            neighbours.0[word] = columns.as_flattened()[row];
        }
    }
    Ok(neighbours)
}

fn transpose_rows<'a>(
    matrix: &dyn Fn(usize) -> &'a [u64],
    rows: &[usize],
    instructions: Instructions,
    columns: &mut [[u64; 64]],
) {
    columns.iter_mut().for_each(|block| block[rows.len()..].fill(0));
    for (place, &row) in rows.iter().enumerate() {
        columns.iter_mut().zip(matrix(row)).for_each(|(block, &word)| block[place] = word);
    }
    instructions.run(
        #[inline(always)]
        || {
            for block in columns {
                bits::transpose(block);
            }
        },
    );
}

struct Search<const WORDS: usize> {
    tree: PlexTree<WORDS>,
    vertices: Vec<u32>,
    instructions: Instructions,
}

impl<const WORDS: usize> Search<WORDS> {
    fn explore(self: &Arc<Self>, top: Node<WORDS>, runner: &mut Runner<'_, '_>) -> Found {
        let mut counts = self.tree.counts();
        // Each child has one more member, so the stack never has to grow.
        let mut stack = Vec::with_capacity(self.vertices.len());
        stack.push(top);
        self.instructions.run(
            #[inline(always)]
            || {
                while let Some(node) = stack.last_mut() {
                    let mut work = 0;
                    match self.tree.step(node, &mut counts, &mut work) {
                        Step::Refuted => stack.truncate(stack.len() - 1),
                        Step::Found(set) => return Ok(Some(set.iter().map(|v| self.vertices[v]).collect())),
                        Step::Again => {}
                        Step::Child(child) => stack.push(child),
                    }
                    if runner.meter.spend(work)? && stack.len() > 1 && runner.sees_idle_thread() {
                        self.hand_over(stack.remove(0), runner);
                    }
                }
                Ok(None)
            },
        )
    }

    #[cold]
    fn hand_over(self: &Arc<Self>, node: Node<WORDS>, runner: &mut Runner<'_, '_>) {
        let search = Arc::clone(self);
        runner.hand_over(move |runner| search.explore(node, runner));
    }
}
