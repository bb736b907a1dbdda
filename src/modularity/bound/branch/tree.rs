//! The tree of cases, grown at its highest bounds.

use std::collections::BinaryHeap;
use std::ops::Range;

use rayon::prelude::*;

use super::case::{Decisions, Rows};
use super::relaxation::{Relaxation, Relaxed};
use crate::check::modularity::{Cases, UNIT_BITS};
use crate::exact::BigInt;
use crate::modularity::bound::proof::round_down;
use crate::modularity::clock::Clock;
use crate::modularity::network::Partition;
use crate::modularity::parts::{Part, Problem};

/// A vertex fits in a byte, and a pair in two.
pub const MOST_VERTICES: usize = 256;
/// The cases split in one turn, at most. It does not depend on the number of threads, so neither does the tree.
const WIDEST_TURN: usize = 8;
/// The first case starts from nothing and all others from it, so it gets turns of this many rounds for as
/// long as one takes `LEAST_GAIN` off the gap.
const ROUNDS_AT_ROOT: Range<usize> = 15..15;
const ROUNDS_OF_CHILD: Range<usize> = 0..500;
/// A gap below this is rounding. Deciding every pair closes it, with a few nodes for each vertex.
const ROUNDING: f64 = 1e-7;
const NODES_PER_VERTEX: usize = 16;
/// The tree has stalled if doubling it, at this size or more, took less than this share off the gap.
const LEAST_NODES: usize = 256;
const LEAST_GAIN: f64 = 0.02;

enum Node {
    Case(Rows),
    /// The case with the pair together is the node `first`, and the one with it apart is the next.
    Split {
        pair: [u8; 2],
        first: usize,
    },
}

/// What it takes to split a case.
struct Bud {
    decisions: Decisions,
    nearness: Vec<f32>,
    pair: [u8; 2],
}

pub struct Branching<'a> {
    problem: &'a Problem,
    part: &'a Part,
    nodes: Vec<Node>,
    /// One for each node, if that may yet be split.
    buds: Vec<Option<Bud>>,
    /// The exact bound of each case that is not split, and its node.
    cases: BinaryHeap<(BigInt, usize)>,
    /// The number of nodes and the gap, when that number last doubled.
    milestone: (usize, f64),
    /// Whether the first case is ready to be split.
    has_root: bool,
    has_stalled: bool,
    pub bytes: usize,
    most_bytes: usize,
    pub work: usize,
}

impl<'a> Branching<'a> {
    pub fn new(problem: &'a Problem, part: &'a Part, most_bytes: usize) -> Self {
        let (nodes, buds, cases) = Default::default();
        Self {
            problem,
            part,
            nodes,
            buds,
            cases,
            milestone: (LEAST_NODES / 4, f64::INFINITY),
            has_root: false,
            has_stalled: false,
            bytes: 0,
            most_bytes,
            work: 0,
        }
    }

    /// A bound on the worth of the part's partitions, times `2^UNIT_BITS`, once there is a case.
    pub fn bound(&self) -> Option<&BigInt> {
        self.cases.peek().map(|(bound, _)| bound)
    }

    /// Whether the highest case cannot be split, so that the bound is the best partition's worth.
    pub fn has_converged(&self) -> bool {
        self.cases.peek().is_some_and(|&(_, node)| self.buds[node].is_none())
    }

    pub fn has_stalled(&self) -> bool {
        self.has_stalled || self.bytes > self.most_bytes
    }

    /// Splits the highest cases that are above the `best` partition, whose exact worth is `worth`. Returns a better
    /// partition if it comes across one.
    pub fn take_turn(&mut self, best: &Partition, worth: &BigInt, clock: &Clock) -> Option<Vec<u32>> {
        let (problem, part) = (self.problem, self.part);
        let target = best.worth + 0.999 * problem.approximate(&problem.grid);
        let solve = |decisions: Decisions, rows: &Rows, nearness: &[f32], rounds: Range<usize>| {
            let relaxed =
                Relaxation::new(&part.network, &decisions, rows, nearness).solve(target, rounds, clock);
            (relaxed.rows.evaluate(&decisions, problem, part), decisions, relaxed)
        };
        if !self.has_root {
            let decisions = Decisions::none(best.groups.len());
            let root = match self.open_case(0) {
                Some((rows, bud)) => solve(decisions, rows, &bud.nearness, ROUNDS_AT_ROOT),
                None => {
                    let together =
                        best.groups.iter().flat_map(|a| best.groups.iter().map(move |b| f32::from(a == b)));
                    solve(decisions, &Rows::default(), &together.collect::<Vec<_>>(), ROUNDS_AT_ROOT)
                }
            };
            if let Some(before) = self.bound() {
                let [before_gap, gap] = [before, &root.0].map(|bound| self.gap(bound, worth));
                let is_worse = root.0 >= *before;
                self.has_root = gap >= (1.0 - LEAST_GAIN) * before_gap;
                if is_worse {
                    return None;
                }
            }
            (self.nodes, self.buds, self.cases, self.bytes) = Default::default();
            return self.add(vec![root], best, worth);
        }

        let parents = self.highest(worth);
        let child = |number: usize| {
            let (rows, bud) = self.open_case(parents[number / 2].1)?;
            Some(solve(
                bud.decisions.and(bud.pair, number.is_multiple_of(2)),
                rows,
                &bud.nearness,
                ROUNDS_OF_CHILD,
            ))
        };
        let solved = (0..2 * parents.len()).into_par_iter().with_max_len(1).filter_map(child).collect();
        if clock.is_up() {
            // Children that were cut short may be looser than their parents.
            self.cases.extend(parents);
            return None;
        }
        for (place, (_, node)) in parents.into_iter().enumerate() {
            let bud = self.buds[node].take()?;
            let split = Node::Split { pair: bud.pair, first: self.nodes.len() + 2 * place };
            if let Node::Case(rows) = std::mem::replace(&mut self.nodes[node], split) {
                self.bytes -= rows.bytes() + size_of_val(&bud.nearness[..]);
            }
        }
        self.add(solved, best, worth)
    }

    fn open_case(&self, node: usize) -> Option<(&Rows, &Bud)> {
        let Node::Case(rows) = self.nodes.get(node)? else { return None };
        Some((rows, self.buds[node].as_ref()?))
    }

    fn gap(&self, bound: &BigInt, worth: &BigInt) -> f64 {
        self.problem.approximate(&((bound >> UNIT_BITS) - worth))
    }

    /// Gives each case the next node, and returns the best of their partitions if it beats `best`.
    fn add(
        &mut self,
        solved: Vec<(BigInt, Decisions, Relaxed)>,
        best: &Partition,
        worth: &BigInt,
    ) -> Option<Vec<u32>> {
        let mut found = Partition { groups: Vec::new(), worth: best.worth * (1.0 + 1e-12) };
        for (bound, decisions, Relaxed { rows, nearness, pair, partition, work }) in solved {
            let is_open = round_down(self.problem, &bound) > *worth;
            let bud = pair.filter(|_| is_open).map(|pair| Bud { decisions, nearness, pair });
            self.bytes += rows.bytes() + bud.as_ref().map_or(0, |bud| size_of_val(&bud.nearness[..]));
            self.work += work;
            self.cases.push((bound, self.nodes.len()));
            self.nodes.push(Node::Case(rows));
            self.buds.push(bud);
            if partition.worth > found.worth {
                found = partition;
            }
        }
        self.review(worth);
        Some(found.groups).filter(|groups| !groups.is_empty())
    }

    /// Takes out the cases to split next. A young tree has few that are worth it.
    fn highest(&mut self, worth: &BigInt) -> Vec<(BigInt, usize)> {
        let mut taken = Vec::new();
        while taken.len() < (self.cases.len() / 4).clamp(1, WIDEST_TURN) {
            let Some((bound, node)) = self.cases.peek() else { break };
            if self.buds[*node].is_none() || round_down(self.problem, bound) <= *worth {
                break;
            }
            taken.extend(self.cases.pop());
        }
        taken
    }

    fn review(&mut self, worth: &BigInt) {
        let Some(bound) = self.bound().filter(|_| self.nodes.len() >= 2 * self.milestone.0) else { return };
        let gap = self.gap(bound, worth);
        let is_closing = gap < ROUNDING && self.nodes.len() < NODES_PER_VERTEX * self.part.vertices.len();
        self.has_stalled = !is_closing && gap >= (1.0 - LEAST_GAIN) * self.milestone.1;
        self.milestone = (self.nodes.len(), gap);
    }

    /// The tree as the checker reads it, in the graph's own vertex numbers.
    pub fn export(&self) -> Cases {
        let vertex = |&v: &u8| self.part.vertices[usize::from(v)];
        let (mut cases, mut stack) = (Cases::default(), vec![0]);
        while let Some(node) = stack.pop() {
            match &self.nodes[node] {
                Node::Split { pair, first } => {
                    cases.pairs.extend(pair.iter().map(vertex));
                    stack.extend([first + 1, *first]);
                }
                Node::Case(rows) => {
                    cases.pairs.extend([vertex(&0); 2]);
                    cases.sizes.push(rows.sizes.len() as u32);
                    cases.star_sizes.extend(rows.sizes.iter().map(|&size| u32::from(size)));
                    cases.star_members.extend(rows.members.iter().map(vertex));
                    cases.star_amounts.extend(&rows.amounts);
                }
            }
        }
        cases
    }
}
