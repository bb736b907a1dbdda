//! The search for a clique in a bit matrix.
//!
//! Deep in a search most rows are gone, and the order of the rest no longer fits their degrees. So a node
//! with many branches starts afresh, on a narrower matrix of its own candidates in a new order.

mod conflicts;
pub mod plateau;
mod tree;

use std::sync::Arc;

use self::conflicts::Classes;
use self::tree::{CliqueTree, Node, Step};
use super::decide::Rules;
use super::race::{Found, Runner};
use super::search::{at_width, compact};
use crate::graph::bits::Bits;

/// Is there a clique of `need` among `rows` of a symmetric matrix?
pub struct Task<'a> {
    pub matrix: &'a dyn Fn(usize) -> &'a [u64],
    /// Greedy colouring needs fewer colours when these start from the dense end of the order.
    pub rows: &'a [usize],
    /// The vertex of each of `rows`.
    pub vertices: Vec<u32>,
    /// The vertices that such a clique is added to.
    pub members: Vec<u32>,
    pub need: usize,
    /// A node may start afresh if it has no more candidates than this.
    pub restart_at: usize,
    pub rules: Rules,
}

/// Hands over the last work of the searches that this one is inside. False if they have none left.
type Outer<'a> = &'a mut dyn FnMut(&mut Runner<'_, '_>) -> bool;

impl Task<'_> {
    pub fn search(self, runner: &mut Runner<'_, '_>, outer: Outer<'_>) -> Found {
        at_width!(self.rows.len(), search_at)(self, runner, outer)
    }
}

fn search_at<const WORDS: usize>(task: Task<'_>, runner: &mut Runner<'_, '_>, outer: Outer<'_>) -> Found {
    let Task { matrix, rows, vertices, members, need, restart_at, rules } = task;
    let neighbours = compact::<WORDS>(matrix, rows, rules.instructions, &mut runner.meter)?;
    let tree = CliqueTree::new(&neighbours, need, restart_at, rules);
    Arc::new(Search { tree, vertices, members, rules }).explore(Node::top(rows.len()), runner, outer)
}

struct Search<const WORDS: usize> {
    tree: CliqueTree<WORDS>,
    vertices: Vec<u32>,
    members: Vec<u32>,
    rules: Rules,
}

impl<const WORDS: usize> Search<WORDS> {
    fn explore(self: &Arc<Self>, top: Node<WORDS>, runner: &mut Runner<'_, '_>, outer: Outer<'_>) -> Found {
        let (mut classes, mut stack) = (Classes::new(self.tree.need(&top)), Vec::with_capacity(16));
        stack.push(top);
        self.rules.instructions.run(
            #[inline(always)]
            || {
                while let Some(node) = stack.last_mut() {
                    let mut work = 0;
                    match self.tree.step(node, &mut classes, &mut work) {
                        Step::Refuted => stack.truncate(stack.len() - 1),
                        Step::Found => return Ok(Some(self.with_members(node.members))),
                        Step::Child(child) => stack.push(child),
                        Step::Restart => {
                            let (node, rows) = (*node, self.tree.order(node.candidates, &mut work));
                            stack.truncate(stack.len() - 1);
                            let outer = &mut |runner: &mut Runner<'_, '_>| {
                                outer(runner) || self.hand_over(&mut stack, 0, runner)
                            };
                            if let Some(found) = self.restart(&node, &rows, runner, outer)? {
                                return Ok(Some(found));
                            }
                        }
                    }
                    if runner.meter.spend(work)? && runner.sees_idle_thread() && !outer(runner) {
                        self.hand_over(&mut stack, 1, runner);
                    }
                }
                Ok(None)
            },
        )
    }

    #[inline(never)]
    fn restart(
        &self,
        node: &Node<WORDS>,
        rows: &[usize],
        runner: &mut Runner<'_, '_>,
        outer: Outer<'_>,
    ) -> Found {
        let task = Task {
            matrix: &|row| self.tree.row(row),
            rows,
            vertices: rows.iter().map(|&row| self.vertices[row]).collect(),
            members: self.with_members(node.members),
            need: self.tree.need(node),
            // Each restart is on fewer rows by a fixed factor, so few are ever inside one another.
            restart_at: rows.len() * 9 / 10,
            rules: self.rules,
        };
        task.search(runner, outer)
    }

    fn with_members(&self, rows: Bits<WORDS>) -> Vec<u32> {
        self.members.iter().copied().chain(rows.iter().map(|row| self.vertices[row])).collect()
    }

    /// Gives the lowest node to another thread, if there are more than `kept`.
    #[cold]
    fn hand_over(
        self: &Arc<Self>,
        stack: &mut Vec<Node<WORDS>>,
        kept: usize,
        runner: &mut Runner<'_, '_>,
    ) -> bool {
        let has_spare = stack.len() > kept;
        if has_spare {
            let (search, node) = (Arc::clone(self), stack.remove(0));
            runner.hand_over(move |runner| search.explore(node, runner, &mut |_| false));
        }
        has_spare
    }
}
