//! A graph in which twins, vertices with the same closed neighbourhood, are one weighted node.
//!
//! Twins are equally alike to every other vertex, so they stay twins (or all lose every edge), and
//! a round need only be worked out for their classes. Polishing turns dense parts into cliques of
//! twins, so this graph shrinks as the real one grows. A class keeps the number of one of its vertices.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::join::Family;
use super::quotient::Quotient;
use super::rows::Rows;
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;

/// The parent of a class whose members have lost every edge, even those between them.
const DISSOLVED: u32 = u32::MAX;

/// A set of vertices as its size, in the low half, and the sum of its members' hashes, so that both add at once.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally(u64);

impl Tally {
    fn of_vertex(vertex: u32) -> Self {
        Self(FixedState::default().hash_one(vertex) << 32 | 1)
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn hash(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

/// Classes and the edges between them. The number of a class that is gone has empty tallies.
#[derive(Clone)]
pub struct Classes {
    /// Each class's closed neighbourhood. Between rounds, it is in falling order of rank.
    pub rows: Rows,
    /// The vertices of each class.
    pub members: Vec<Tally>,
    /// The vertices of each class's closed neighbourhood.
    pub around: Vec<Tally>,
    /// The class itself, the class that took it in, or `DISSOLVED`.
    parents: Vec<u32>,
    /// Each vertex's number here. Breadth-first numbers keep a neighbourhood close together in memory.
    number_of: Vec<u32>,
}

impl Classes {
    /// Every vertex as a class of its own. The rows are in no order yet.
    pub fn of_vertices(graph: &Adjacency, control: &Control) -> Result<Self> {
        let order = breadth_first(graph, control)?;
        let mut number_of = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, number)| number_of[vertex as usize] = number);
        let length = |class: usize| {
            let neighbours = graph.neighbours(order[class]);
            // A page asks for all its lengths first, so the cache misses of these loads overlap.
            std::hint::black_box(neighbours.first().copied());
            neighbours.len() + 1
        };
        let rows = Rows::build(order.len(), control, length, |class, row| {
            row.push(class as u32);
            row.extend(graph.neighbours(order[class]).iter().map(|&vertex| number_of[vertex as usize]));
        })?;
        let parents: Vec<u32> = graph.vertices().collect();
        let members: Vec<Tally> = graph.vertices().map(Tally::of_vertex).collect();
        let around = rows.map(order.len(), |row| tally(&members, row));
        Ok(Self { rows, members, around, parents, number_of })
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// The vertex whose number `class` has.
    pub fn leader(&self, class: u32) -> u32 {
        self.number_of.iter().position(|&number| number == class).unwrap_or(0) as u32
    }

    pub fn merge(&mut self, class: u32, twin: u32) {
        self.members[twin as usize] = self.members[twin as usize].plus(self.members[class as usize]);
        self.retire(class, twin);
    }

    pub fn dissolve(&mut self, class: u32) {
        self.retire(class, DISSOLVED);
    }

    fn retire(&mut self, class: u32, parent: u32) {
        self.parents[class as usize] = parent;
        self.members[class as usize] = Tally::default();
        self.around[class as usize] = Tally::default();
    }

    /// The same graph with its classes numbered afresh, and each vertex of a dissolved class on its own.
    pub fn quotient(&self, control: &Control) -> Result<Quotient> {
        let mut renamed = vec![DISSOLVED; self.len()];
        let alive = (0..self.len() as u32).filter(|&class| self.parents[class as usize] == class);
        let alive: Vec<u32> = alive.collect();
        alive.iter().zip(0..).for_each(|(&class, name)| renamed[class as usize] = name);
        let between = Lists::build(alive.len(), control, |name, row| {
            let (class, start) = (alive[name as usize], row.len());
            let others = self.rows.get(class).iter().filter(|&&other| other != class);
            row.extend(others.map(|&other| renamed[other as usize]));
            row[start..].sort_unstable();
        })?;
        let (starts, targets) = between.into_parts();
        let mut starts: Vec<u32> = starts.into_iter().map(|start| start as u32).collect();
        for class in 0..self.len() {
            control.poll(class)?;
            // A class that takes others in has changed, so chains are no longer than there were rounds.
            let mut root = class;
            while self.parents[root] != DISSOLVED && self.parents[root] as usize != root {
                root = self.parents[root] as usize;
            }
            renamed[class] = if self.parents[root] == DISSOLVED {
                starts.push(targets.len() as u32);
                starts.len() as u32 - 2
            } else {
                renamed[root]
            };
        }
        let class_of = self.number_of.iter().map(|&number| renamed[number as usize]).collect();
        Quotient::new(class_of, Adjacency::from_rows(starts, targets), control)
    }
}

impl Family for Classes {
    type Size = u32;

    #[inline(always)]
    fn tokens(&self, row: u32) -> &[u32] {
        self.rows.get(row)
    }

    #[inline(always)]
    fn holders(&self, token: u32) -> &[u32] {
        self.rows.get(token)
    }

    #[inline(always)]
    fn rank(&self, token: u32) -> u64 {
        rank(&self.around, token)
    }

    #[inline(always)]
    fn weight(&self, token: u32) -> u32 {
        self.members[token as usize].count()
    }

    #[inline(always)]
    fn size(&self, row: u32) -> u32 {
        self.around[row as usize].count()
    }
}

/// The size of a class's neighbourhood in the high half, and its number in the low half.
#[inline(always)]
pub fn rank(around: &[Tally], class: u32) -> u64 {
    u64::from(around[class as usize].count()) << 32 | u64::from(class)
}

#[inline]
pub fn tally(members: &[Tally], classes: &[u32]) -> Tally {
    classes.iter().fold(Tally::default(), |sum, &class| sum.plus(members[class as usize]))
}

fn breadth_first(graph: &Adjacency, control: &Control) -> Result<Vec<u32>> {
    /// Vertices whose rows are fetched together, so that their cache misses overlap.
    const BATCH: usize = 32;
    let mut order = vec![0; graph.num_vertices() + 1];
    let mut is_seen = vec![false; graph.num_vertices()];
    let (mut head, mut end) = (0, 0);
    for root in graph.vertices() {
        order[end] = root;
        end += usize::from(!std::mem::replace(&mut is_seen[root as usize], true));
        while head < end {
            control.check()?;
            let batch = head..end.min(head + BATCH);
            head = batch.end;
            for &vertex in &order[batch.clone()] {
                std::hint::black_box(graph.neighbours(vertex).first().copied());
            }
            for place in batch {
                for &other in graph.neighbours(order[place]) {
                    order[end] = other;
                    end += usize::from(!std::mem::replace(&mut is_seen[other as usize], true));
                }
            }
        }
    }
    order.pop();
    Ok(order)
}
