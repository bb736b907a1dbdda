//! A graph in which twins, vertices with the same closed neighbourhood, are one weighted node.
//!
//! Twins are equally alike to every other vertex, so they stay twins (or all lose every edge), and
//! a round need only be worked out for their classes. Polishing turns dense parts into cliques of
//! twins, so this graph shrinks as the real one grows.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use rayon::prelude::*;

use super::quotient::Quotient;
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, components};

const NONE: u32 = u32::MAX;

/// A class of twins.
#[derive(Clone, Copy)]
pub struct Node {
    /// The member that names the class.
    pub leader: u32,
    /// The sum of the members' hashes.
    key: u64,
    /// Whether the last round changed a member's neighbourhood.
    pub changed: bool,
}

impl Node {
    pub fn marked(self, changed: bool) -> Self {
        Self { changed, ..self }
    }
}

/// Classes and the edges between them.
#[derive(Clone, Default)]
pub struct Classes {
    pub nodes: Vec<Node>,
    /// Each class's number of members.
    pub weights: Vec<u32>,
    /// Each class's closed neighbourhood, ascending. Empty if its members have lost every edge.
    pub rows: Lists,
    /// The number of vertices in each closed neighbourhood.
    pub sizes: Vec<u32>,
    /// The sum of the keys in each closed neighbourhood.
    hashes: Vec<u64>,
    /// Once compacted, the classes of each component.
    pub components: Vec<Range<u32>>,
}

/// What the graph has beside its active classes.
#[derive(Clone)]
pub struct Settled {
    /// A vertex itself if it leads a class, or else a vertex nearer to its leader.
    towards_leader: Vec<u32>,
    /// Leaders whose members have lost every edge, even those between them.
    dissolved: Vec<u32>,
    /// The edges between the leaders of components that no longer change.
    pairs: Vec<[u32; 2]>,
    pub digest: Digest,
}

/// Sums over vertices that do not depend on how they are gathered into classes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Digest {
    pub degrees: u64,
    hash: u64,
}

impl Digest {
    pub fn add(&mut self, other: Self) {
        self.degrees += other.degrees;
        self.hash = self.hash.wrapping_add(other.hash);
    }
}

impl Classes {
    /// Every vertex as a class of its own.
    pub fn of_vertices(graph: &Adjacency, control: &Control) -> Result<Self> {
        let count = graph.num_vertices();
        let rows = Lists::build(count, control, |vertex, row| {
            let neighbours = graph.neighbours(vertex);
            let (before, after) = neighbours.split_at(neighbours.partition_point(|&v| v < vertex));
            row.extend_from_slice(before);
            row.push(vertex);
            row.extend_from_slice(after);
        })?;
        let node = |leader| Node { leader, key: mix(u64::from(leader)), changed: true };
        Ok(Self::new((0..count as u32).map(node).collect(), vec![1; count], rows))
    }

    pub fn new(nodes: Vec<Node>, weights: Vec<u32>, rows: Lists) -> Self {
        let sums = |class| {
            rows.get(class).iter().fold((0, 0_u64), |(size, hash), &other| {
                (size + weights[other as usize], hash.wrapping_add(nodes[other as usize].key))
            })
        };
        let (sizes, hashes) = (0..nodes.len() as u32).into_par_iter().map(sums).unzip();
        Self { nodes, weights, rows, sizes, hashes, components: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn digest(&self) -> Digest {
        let mut digest = Digest::default();
        (0..self.len()).for_each(|class| digest.add(self.digest_of(class)));
        digest
    }

    fn digest_of(&self, class: usize) -> Digest {
        if self.sizes[class] <= 1 {
            return Digest::default();
        }
        Digest {
            degrees: u64::from(self.weights[class]) * u64::from(self.sizes[class] - 1),
            hash: self.nodes[class].key.wrapping_mul(mix(self.hashes[class])),
        }
    }

    /// Merges twins, moves what can no longer change to `settled`, and renumbers the rest by
    /// component and then by size, which is the order that a join needs.
    pub fn compact(mut self, settled: &mut Settled, control: &Control) -> Result<Self> {
        let twins: Vec<u32> =
            (0..self.len() as u32).into_par_iter().map(|class| self.first_twin(class)).collect();
        let mut kept = Vec::new();
        for (class, &twin) in twins.iter().enumerate() {
            let node = self.nodes[class];
            if twin == NONE {
                settled.dissolved.push(node.leader);
            } else if twin as usize == class {
                kept.push(twin);
            } else {
                self.weights[twin as usize] += self.weights[class];
                let first = &mut self.nodes[twin as usize];
                first.key = first.key.wrapping_add(node.key);
                first.changed |= node.changed;
                settled.towards_leader[node.leader as usize] = first.leader;
            }
        }
        let is_kept = |class: u32| twins[class as usize] == class;
        let components = self.component_of(&kept, is_kept, control)?;

        // Joined vertices have a common neighbour, so components never merge, and one that a round
        // left as it was stays so for good.
        let mut is_moving = vec![false; self.len()];
        for &class in &kept {
            is_moving[components[class as usize] as usize] |= self.nodes[class as usize].changed;
        }
        kept.retain(|&class| {
            let moving = is_moving[components[class as usize] as usize];
            if !moving {
                settled.digest.add(self.digest_of(class as usize));
                self.list_pairs(class, is_kept, &mut settled.pairs);
            }
            moving
        });
        let order = sorted_by(&sorted_by(&kept, &self.sizes, control)?, &components, control)?;
        self.renumbered(&order, &components, control)
    }

    /// The first class with the same row. Twins are neighbours, so it is in that row.
    fn first_twin(&self, class: u32) -> u32 {
        let row = self.rows.get(class);
        let is_twin = |&other: &u32| {
            other == class
                || self.hashes[other as usize] == self.hashes[class as usize] && self.rows.get(other) == row
        };
        row.iter().copied().find(is_twin).unwrap_or(NONE)
    }

    /// The component of each kept class.
    fn component_of(
        &self,
        kept: &[u32],
        is_kept: impl Fn(u32) -> bool + Copy,
        control: &Control,
    ) -> Result<Vec<u32>> {
        let classes = kept.iter().take_while(|_| control.check().is_ok());
        let edges = classes
            .flat_map(|&class| self.earlier(class).filter(move |&v| is_kept(v)).map(move |v| [v, class]));
        let found = components(self.len(), edges);
        control.check()?;
        Ok(found.of_vertex)
    }

    /// The neighbours of `class` that come before it.
    pub fn earlier(&self, class: u32) -> impl Iterator<Item = u32> {
        self.rows.get(class).iter().copied().take_while(move |&other| other < class)
    }

    fn list_pairs(&self, class: u32, wanted: impl Fn(u32) -> bool, pairs: &mut Vec<[u32; 2]>) {
        let leader = |class: u32| self.nodes[class as usize].leader;
        pairs.extend(self.earlier(class).filter(|&v| wanted(v)).map(|v| [leader(v), leader(class)]));
    }

    fn renumbered(&self, order: &[u32], component_of: &[u32], control: &Control) -> Result<Self> {
        let mut places = vec![NONE; self.len()];
        for (&class, place) in order.iter().zip(0..) {
            places[class as usize] = place;
        }
        let rows = Lists::build(order.len(), control, |place, row| {
            let start = row.len();
            let old = self.rows.get(order[place as usize]).iter();
            row.extend(old.map(|&other| places[other as usize]).filter(|&other| other != NONE));
            row[start..].sort_unstable();
        })?;
        let runs = order.chunk_by(|&a, &b| component_of[a as usize] == component_of[b as usize]);
        Ok(Self {
            components: runs.map(|run| places[run[0] as usize]..places[run[run.len() - 1] as usize] + 1).collect(),
            nodes: gather(&self.nodes, order),
            weights: gather(&self.weights, order),
            rows,
            sizes: gather(&self.sizes, order),
            hashes: gather(&self.hashes, order),
        })
    }
}

impl Settled {
    pub fn new(num_vertices: usize) -> Self {
        Self {
            towards_leader: (0..num_vertices as u32).collect(),
            dissolved: Vec::new(),
            pairs: Vec::new(),
            digest: Digest::default(),
        }
    }

    /// The whole graph: these settled parts and the `active` classes.
    pub fn with(&self, active: &Classes, control: &Control) -> Result<Quotient> {
        let mut pairs = self.pairs.clone();
        for class in 0..active.len() as u32 {
            control.check()?;
            active.list_pairs(class, |_| true, &mut pairs);
        }
        let mut parents = self.towards_leader.clone();
        let mut is_dissolved = vec![false; parents.len()];
        self.dissolved.iter().for_each(|&leader| is_dissolved[leader as usize] = true);
        let leader = |vertex| match root(&mut parents, vertex) {
            leader if is_dissolved[leader as usize] => vertex,
            leader => leader,
        };
        let leaders: Vec<u32> = (0..is_dissolved.len() as u32).map(leader).collect();
        Quotient::new(&leaders, &pairs, control)
    }
}

fn mix(value: u64) -> u64 {
    FixedState::default().hash_one(value)
}

/// The root of a tree of parents, halving the path on the way.
fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}

fn gather<T: Copy>(values: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&index| values[index as usize]).collect()
}

/// A stable counting sort of `items` by `keys[item]`.
fn sorted_by(items: &[u32], keys: &[u32], control: &Control) -> Result<Vec<u32>> {
    let entries = || items.iter().map(|&item| (keys[item as usize], item));
    let count = entries().map(|(key, _)| key as usize + 1).max().unwrap_or(0);
    Ok(Lists::group(count, control, entries)?.into_parts().1)
}
