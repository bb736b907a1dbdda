//! Depth-first search of one subproblem, on sets of a fixed width and with an explicit stack.
//!
//! A node on the stack holds all that is left to do there, so the lowest can go to an idle thread.

use std::sync::Arc;

use super::branch::PlexTree;
use super::clique::CliqueTree;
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
}

/// What became of a node.
pub enum Step<Node, const WORDS: usize> {
    Refuted,
    Found(Bits<WORDS>),
    /// The node has changed but has no child yet. This keeps a step short.
    Again,
    /// A child, to search before what is left of the node.
    Child(Node),
}

pub trait Tree<const WORDS: usize>: Send + Sync + 'static {
    type Node: Copy + Send;
    /// Memory for a step. It carries nothing from one step to the next.
    type Scratch;

    fn root(&self) -> Self::Node;

    fn scratch(&self) -> Self::Scratch;

    /// Advances `node`, and adds the cost of that to `work`.
    fn step(
        &self,
        node: &mut Self::Node,
        scratch: &mut Self::Scratch,
        work: &mut usize,
    ) -> Step<Self::Node, WORDS>;
}

pub fn run(question: &Question<'_>, subproblem: &Subproblem<'_>, runner: &mut Runner<'_, '_>) -> Found {
    let rows: Vec<usize> = subproblem.rows().collect();
    let pinned = question.core.pinned();
    if rows.iter().filter(|&&row| pinned.contains(&subproblem.vertex(row))).count() < pinned.len() {
        return Ok(None);
    }
    let run = match rows.len().div_ceil(64) {
        ..=1 => run_at::<1>,
        2 => run_at::<2>,
        3 => run_at::<3>,
        4 => run_at::<4>,
        5..=8 => run_at::<8>,
        9..=16 => run_at::<16>,
        17..=64 => run_at::<64>,
        _ => run_at::<{ MOST_ROWS / 64 }>,
    };
    run(question, subproblem, rows, runner)
}

fn run_at<const WORDS: usize>(
    question: &Question<'_>,
    subproblem: &Subproblem<'_>,
    mut rows: Vec<usize>,
    runner: &mut Runner<'_, '_>,
) -> Found {
    let Question { core, k, target, rules, .. } = *question;
    let is_clique = k == 1 && rules.colouring;
    if is_clique {
        // Greedy colouring needs fewer colours when it starts from the dense end of the order.
        rows[1..].reverse();
    }
    let neighbours = compact::<WORDS>(subproblem, &rows, &mut runner.meter)?;
    let vertices: Vec<u32> = rows.iter().map(|&row| subproblem.vertex(row)).collect();
    let instructions = rules.instructions;
    if is_clique {
        Search { tree: CliqueTree::new(&neighbours, target, rules), vertices, instructions }.start(runner)
    } else {
        let mut members = Bits::below(1);
        vertices.iter().enumerate().for_each(|(row, v)| members.insert_if(row, core.pinned().contains(v)));
        Search { tree: PlexTree::new(&neighbours, members, k, target, rules), vertices, instructions }.start(runner)
    }
}

/// The neighbours of each of `rows` among them, numbered by place in `rows`.
pub fn compact<const WORDS: usize>(
    subproblem: &Subproblem<'_>,
    rows: &[usize],
    meter: &mut Meter<'_>,
) -> Result<Vec<Bits<WORDS>>, Halt> {
    let matrix = subproblem.matrix();
    let mut neighbours = vec![Bits::EMPTY; rows.len()];
    // The matrix is symmetric, so the columns of 64 rows are one word of every new row.
    let mut columns = vec![[0; 64]; matrix.words_per_row()];
    for (word, some_rows) in rows.chunks(64).enumerate() {
        meter.spend(256 * columns.len())?;
        for (position, block) in columns.iter_mut().enumerate() {
            *block = [0; 64];
            block.iter_mut().zip(some_rows).for_each(|(word, &row)| *word = matrix.row(row)[position]);
            bits::transpose(block);
        }
        for (neighbours, &row) in neighbours.iter_mut().zip(rows) {
            neighbours.0[word] = columns.as_flattened()[row];
        }
    }
    Ok(neighbours)
}

struct Search<T, const WORDS: usize> {
    tree: T,
    vertices: Vec<u32>,
    instructions: Instructions,
}

impl<T: Tree<WORDS>, const WORDS: usize> Search<T, WORDS> {
    fn start(self, runner: &mut Runner<'_, '_>) -> Found {
        let root = self.tree.root();
        Arc::new(self).explore(root, runner)
    }

    fn explore(self: &Arc<Self>, top: T::Node, runner: &mut Runner<'_, '_>) -> Found {
        let mut scratch = self.tree.scratch();
        // Each child has one more member, so the stack never has to grow.
        let mut stack = Vec::with_capacity(self.vertices.len());
        stack.push(top);
        self.instructions.run(
            #[inline(always)]
            || {
                while let Some(node) = stack.last_mut() {
                    let mut work = 0;
                    match self.tree.step(node, &mut scratch, &mut work) {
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
    fn hand_over(self: &Arc<Self>, node: T::Node, runner: &mut Runner<'_, '_>) {
        let search = Arc::clone(self);
        runner.hand_over(move |runner| search.explore(node, runner));
    }
}
