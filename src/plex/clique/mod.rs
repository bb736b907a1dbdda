//! The search for a clique, bounded by a greedy colouring: a clique takes one vertex of a colour at most.
//!
//! A node that needs r more members colours r - 1 classes, and every solution has a vertex from the rest.
//! `conflicts` makes that rest smaller, and the node branches on what remains of it.

mod conflicts;

use self::conflicts::Classes;
use super::decide::Rules;
use super::search::{MOST_STEP_WORK, Rows, Step, Tree};
use crate::graph::bits::Bits;

pub struct CliqueTree<const WORDS: usize> {
    /// Vertex 0 is the root, and a neighbour of all others.
    neighbours: Rows<WORDS>,
    target: usize,
    rules: Rules,
}

#[derive(Clone, Copy)]
pub struct Node<const WORDS: usize> {
    members: Bits<WORDS>,
    candidates: Bits<WORDS>,
    /// Every solution has one of these candidates. None until they have been coloured.
    branches: Option<Bits<WORDS>>,
}

impl<const WORDS: usize> CliqueTree<WORDS> {
    pub fn new(neighbours: &[Bits<WORDS>], target: usize, rules: Rules) -> Self {
        Self { neighbours: Rows::new(neighbours.iter().copied()), target, rules }
    }

    /// Takes each candidate that misses one other at most, or two that miss each other. A solution has one
    /// of those at most, and the candidate can replace it.
    #[inline(always)]
    fn take_free_vertices(&self, node: &mut Node<WORDS>, work: &mut usize) {
        let mut unseen = node.candidates;
        while !unseen.is_empty() && *work < MOST_STEP_WORK {
            *work += unseen.len() * WORDS;
            let candidates = node.candidates;
            let lonely = unseen.filter(
                #[inline(always)]
                |v| (candidates - self.neighbours.get(v)).len() <= 3,
            );
            unseen = Bits::EMPTY;
            for v in lonely.iter() {
                let missed = node.candidates - self.neighbours.get(v);
                let is_free = || missed.iter().all(|u| (missed & self.neighbours.get(u)).is_empty());
                if node.candidates.contains(v) && is_free() {
                    node.members.insert(v);
                    node.candidates -= missed;
                    missed.iter().for_each(|u| unseen |= node.candidates - self.neighbours.get(u));
                }
            }
            unseen &= node.candidates;
        }
    }

    /// How many more members a solution needs.
    #[inline(always)]
    fn need(&self, node: &Node<WORDS>) -> usize {
        self.target.saturating_sub(node.members.len())
    }

    /// The first vertex of `open`, the first that misses that one, the first that misses both, and so on.
    #[inline(always)]
    fn first_class(&self, mut open: Bits<WORDS>) -> Bits<WORDS> {
        let mut class = Bits::EMPTY;
        for position in 0..WORDS {
            while open.0[position] != 0 {
                let word = open.0[position];
                class.0[position] |= word & word.wrapping_neg();
                open.0[position] = word & (word - 1);
                open -= self.neighbours.get(position * 64 + word.trailing_zeros() as usize);
            }
        }
        class
    }

    /// Candidates of which every clique of `need` vertices has one.
    #[inline(always)]
    fn branches(
        &self,
        mut rest: Bits<WORDS>,
        need: usize,
        classes: &mut Classes<WORDS>,
        work: &mut usize,
    ) -> Bits<WORDS> {
        *work += rest.len() * (WORDS + 2);
        classes.clear();
        for _ in 1..need {
            let class = self.first_class(rest);
            rest -= class;
            if rest.is_empty() {
                return rest;
            }
            classes.push(class);
        }
        if !self.rules.conflicts {
            return rest;
        }
        // With no colour to spare, a solution has a vertex of every class, so the smallest will do.
        let smallest = if tune(0) == 0 && self.first_class(rest) == rest { classes.smallest() } else { None };
        let left = classes.absorb(rest, &self.neighbours, work);
        smallest.filter(|class| class.len() < left.len()).unwrap_or(left)
    }
}

pub static mut TUNE: [usize; 16] = [0; 16];
#[inline(always)]
pub fn tune(i: usize) -> usize { unsafe { TUNE[i] } }

impl<const WORDS: usize> Tree<WORDS> for CliqueTree<WORDS> {
    type Node = Node<WORDS>;
    type Scratch = Classes<WORDS>;

    fn root(&self) -> Node<WORDS> {
        Node { members: Bits::below(1), candidates: self.neighbours.get(0), branches: None }
    }

    fn scratch(&self) -> Self::Scratch {
        Classes::new(self.target)
    }

    #[inline(always)]
    fn step(
        &self,
        node: &mut Node<WORDS>,
        classes: &mut Self::Scratch,
        work: &mut usize,
    ) -> Step<Node<WORDS>, WORDS> {
        // Free vertices are rare unless a solution takes much of what is left.
        if self.rules.free_vertices && node.branches.is_none() && (12 + tune(1)) * self.need(node) >= 4 * node.candidates.len() {
            self.take_free_vertices(node, work);
        }
        let mut branches = match node.branches {
            Some(branches) => branches,
            None => match self.need(node) {
                0 => return Step::Found(node.members),
                need => self.branches(node.candidates, need, classes, work),
            },
        };
        *work += WORDS;
        let Some(v) = branches.last() else { return Step::Refuted };
        branches.remove(v);
        node.branches = Some(branches);
        node.candidates.remove(v);
        let mut members = node.members;
        members.insert(v);
        Step::Child(Node { members, candidates: node.candidates & self.neighbours.get(v), branches: None })
    }
}
