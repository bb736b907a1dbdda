//! The search for a clique, bounded by a greedy colouring: a clique takes one vertex of a colour at most.

use super::decide::Rules;
use super::search::{MOST_STEP_WORK, Step, Tree};
use crate::graph::bits::Bits;

pub struct CliqueTree<const WORDS: usize> {
    /// Vertex 0 is the root, and a neighbour of all others.
    neighbours: Vec<Bits<WORDS>>,
    target: usize,
    free_vertices: bool,
}

#[derive(Clone, Copy)]
pub struct Node<const WORDS: usize> {
    members: Bits<WORDS>,
    candidates: Bits<WORDS>,
    /// Every solution has one of these candidates. None until they have been coloured.
    branches: Option<Bits<WORDS>>,
}

impl<const WORDS: usize> CliqueTree<WORDS> {
    pub fn new(neighbours: Vec<Bits<WORDS>>, target: usize, rules: Rules) -> Self {
        Self { neighbours, target, free_vertices: rules.free_vertices }
    }

    /// Takes each candidate that misses one other at most, since it can replace that one in any solution.
    #[inline(always)]
    fn take_free_vertices(&self, node: &mut Node<WORDS>, work: &mut usize) {
        let mut before = Bits::EMPTY;
        while node.candidates != before && *work < MOST_STEP_WORK {
            before = node.candidates;
            *work += before.len() * WORDS;
            for v in before.iter() {
                if (node.candidates - self.neighbours[v]).len() <= 2 && node.candidates.contains(v) {
                    node.members.insert(v);
                    node.candidates &= self.neighbours[v];
                }
            }
        }
    }

    /// How many more members a solution needs.
    #[inline(always)]
    fn need(&self, node: &Node<WORDS>) -> usize {
        self.target.saturating_sub(node.members.len())
    }

    /// The candidates left over from a part that holds no clique of more than `colours` vertices.
    #[inline(always)]
    fn uncoloured(
        &self,
        mut rest: Bits<WORDS>,
        colours: usize,
        classes: &mut Vec<Bits<WORDS>>,
        work: &mut usize,
    ) -> Bits<WORDS> {
        *work += rest.len() * (WORDS + 2);
        classes.clear();
        while classes.len() < colours && !rest.is_empty() {
            let (mut open, mut class) = (rest, Bits::EMPTY);
            for position in 0..WORDS {
                while open.0[position] != 0 {
                    let word = open.0[position];
                    class.0[position] |= word & word.wrapping_neg();
                    open.0[position] = word & (word - 1);
                    open -= self.neighbours[position * 64 + word.trailing_zeros() as usize];
                }
            }
            rest -= class;
            classes.push(class);
        }
        for v in rest.iter() {
            if *work < MOST_STEP_WORK && self.absorb(v, classes, work) {
                rest.remove(v);
            }
        }
        rest
    }

    /// Finds two classes that, even with `v`, hold no triangle, and retires them.
    ///
    /// If `v` has one neighbour `u` in a class, a triangle needs a common neighbour of both in the other.
    #[inline(always)]
    fn absorb(&self, v: usize, classes: &mut Vec<Bits<WORDS>>, work: &mut usize) -> bool {
        let around = self.neighbours[v];
        *work += classes.len() * WORDS;
        for first in 0..classes.len() {
            let inside = classes[first] & around;
            if inside.len() != 1 {
                continue;
            }
            let common = around & self.neighbours[inside.first().unwrap_or(v)];
            *work += classes.len() * WORDS;
            for second in 0..classes.len() {
                if second != first && (classes[second] & common).is_empty() {
                    classes.swap_remove(first.max(second));
                    classes.swap_remove(first.min(second));
                    return true;
                }
            }
        }
        false
    }
}

impl<const WORDS: usize> Tree<WORDS> for CliqueTree<WORDS> {
    type Node = Node<WORDS>;
    type Scratch = Vec<Bits<WORDS>>;

    fn root(&self) -> Node<WORDS> {
        Node { members: Bits::below(1), candidates: self.neighbours[0], branches: None }
    }

    fn scratch(&self) -> Self::Scratch {
        Vec::with_capacity(self.target)
    }

    #[inline(always)]
    fn step(
        &self,
        node: &mut Node<WORDS>,
        classes: &mut Self::Scratch,
        work: &mut usize,
    ) -> Step<Node<WORDS>, WORDS> {
        // Free vertices are rare unless a solution takes much of what is left.
        if self.free_vertices && node.branches.is_none() && 3 * self.need(node) >= node.candidates.len() {
            self.take_free_vertices(node, work);
        }
        let mut branches = match node.branches {
            Some(branches) => branches,
            None => match self.need(node) {
                0 => return Step::Found(node.members),
                need => self.uncoloured(node.candidates, need - 1, classes, work),
            },
        };
        *work += WORDS;
        let Some(v) = branches.last() else { return Step::Refuted };
        branches.remove(v);
        node.branches = Some(branches);
        node.candidates.remove(v);
        let mut members = node.members;
        members.insert(v);
        Step::Child(Node { members, candidates: node.candidates & self.neighbours[v], branches: None })
    }
}
