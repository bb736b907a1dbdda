//! One step of the search for a clique, bounded by a greedy colouring: a clique takes one vertex of a colour at most.
//!
//! A node that needs r more members colours r - 1 classes, and every solution has a vertex from the rest.
//! `conflicts` makes that rest smaller, and the node branches on what remains of it.

use super::super::decide::Rules;
use super::super::search::{MOST_STEP_WORK, Rows};
use super::conflicts::Classes;
use crate::graph::bits::Bits;

pub struct CliqueTree<const WORDS: usize> {
    neighbours: Rows<WORDS>,
    target: usize,
    restart_at: usize,
    rules: Rules,
}

#[derive(Clone, Copy)]
pub struct Node<const WORDS: usize> {
    pub members: Bits<WORDS>,
    pub candidates: Bits<WORDS>,
    /// Every solution has one of these candidates. None until they have been coloured.
    branches: Option<Bits<WORDS>>,
}

impl<const WORDS: usize> Node<WORDS> {
    pub fn top(rows: usize) -> Self {
        Self { members: Bits::EMPTY, candidates: Bits::below(rows), branches: None }
    }
}

/// What became of a node.
pub enum Step<const WORDS: usize> {
    Refuted,
    Found,
    /// It is worth a matrix of its own.
    Restart,
    /// A child, to search before what is left of the node.
    Child(Node<WORDS>),
}

impl<const WORDS: usize> CliqueTree<WORDS> {
    pub fn new(neighbours: &[Bits<WORDS>], target: usize, restart_at: usize, rules: Rules) -> Self {
        Self { neighbours: Rows::new(neighbours.iter().copied()), target, restart_at, rules }
    }

    pub fn row(&self, v: usize) -> &[u64] {
        self.neighbours.words(v)
    }

    /// Advances `node`, and adds the cost of that to `work`.
    #[inline(always)]
    pub fn step(
        &self,
        node: &mut Node<WORDS>,
        classes: &mut Classes<WORDS>,
        work: &mut usize,
    ) -> Step<WORDS> {
        let mut branches = match node.branches {
            Some(branches) => branches,
            None => {
                // Free vertices are rare unless a solution takes much of what is left.
                if self.rules.free_vertices && 3 * self.need(node) >= node.candidates.len() {
                    self.take_free_vertices(node, work);
                }
                let need @ 1.. = self.need(node) else { return Step::Found };
                let branches = self.branches(node.candidates, need, classes, work);
                if branches.len() >= self.rules.branches_to_restart
                    && node.candidates.len() <= self.restart_at
                {
                    return Step::Restart;
                }
                branches
            }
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

    /// The rows of `set`, so that each misses the most of those up to it. If most pairs are missing,
    /// a new order costs more than it saves, and they stay as they are.
    #[inline(always)]
    pub fn order(&self, mut set: Bits<WORDS>, work: &mut usize) -> Vec<usize> {
        let mut rows: Vec<usize> = set.iter().collect();
        // A key is how many of the set a row misses, itself included, and then the row.
        let mut keys = vec![0u32; rows.last().map_or(0, |last| last + 1)];
        let mut missed = 0;
        for &v in &rows {
            keys[v] = ((set - self.neighbours.get(v)).len() << 16 | v) as u32;
            missed += keys[v] as usize >> 16;
        }
        if 2 * missed > rows.len().pow(2) {
            return rows;
        }
        *work += rows.len() * (WORDS + keys.len() / 8);
        for row in rows.iter_mut().rev() {
            *row = keys.iter().fold(0, |most, &key| key.max(most)) as usize & 0xffff;
            (set - self.neighbours.get(*row)).iter().for_each(|v| keys[v] -= 1 << 16);
            set.remove(*row);
            keys[*row] = 0;
        }
        rows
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
    pub fn need(&self, node: &Node<WORDS>) -> usize {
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
        if self.rules.conflicts { classes.absorb(rest, &self.neighbours, work) } else { rest }
    }
}
