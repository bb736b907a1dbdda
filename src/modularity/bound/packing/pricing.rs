//! Shortest paths from one source, cut off at length 1, and the pairs that they would serve better.
//!
//! The search starts from the lengths of the paths that the source's tree already holds. So ties keep
//! their old paths, and only the vertices that have come nearer pass through the heap.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::links::Links;
use super::stage::MARGIN;
use super::tree::{Node, Pair, Tree};
use crate::modularity::network::{Incidence, NONE};

/// What pricing reads. It stays still while a batch of sources is priced.
pub struct Field<'a> {
    pub mass: &'a [f64],
    /// A pair belongs to the tree of its end of lower rank.
    pub rank: &'a [u32],
    pub links: &'a Links,
    /// The links that paths may use, and the links that may send flow.
    pub roads: &'a Incidence,
    pub senders: &'a Incidence,
    /// A path must be this much shorter to replace another.
    pub tolerance: f64,
    /// Pairs in one of these groups send a share `MARGIN` more than their cost.
    pub margins: Option<&'a [u32]>,
}

#[derive(Clone, Copy)]
struct Label {
    /// The node of the shortest path; until that is made, its parent and its last link.
    node: u32,
    via: u32,
    /// The first of the nodes that bring flow here, chained by `Visit::next`.
    carriers: u32,
    own_link: u32,
}

const UNSEEN: Label = Label { node: NONE, via: NONE, carriers: NONE, own_link: NONE };

#[derive(Clone, Copy)]
struct Visit {
    length: f64,
    vertex: u32,
    next: u32,
}

/// Scratch space for one search at a time.
pub struct Pricer {
    distance: Vec<f64>,
    labels: Vec<Label>,
    seen: Vec<u32>,
    nodes: Vec<Node>,
    visits: Vec<Visit>,
    numbers: Vec<u32>,
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    /// Vertices reached over links of length 0 need no heap, and most links have length 0.
    level: VecDeque<u32>,
}

impl Pricer {
    pub fn new(vertices: usize) -> Self {
        let (seen, nodes, visits, numbers, heap, level) = Default::default();
        Self {
            distance: vec![1.0; vertices],
            labels: vec![UNSEEN; vertices],
            seen,
            nodes,
            visits,
            numbers,
            heap,
            level,
        }
    }

    /// Finds the distances from `source`, and returns the work done.
    pub fn search(&mut self, field: &Field, source: u32, tree: &Tree) -> usize {
        for v in self.seen.drain(..) {
            (self.distance[v as usize], self.labels[v as usize]) = (1.0, UNSEEN);
        }
        self.measure(field, source, tree);
        for place in 0..self.seen.len() {
            let v = self.seen[place];
            if self.labels[v as usize].via == NONE && self.distance[v as usize] < 1.0 {
                self.scan::<false>(field, v);
            }
        }
        while let Some(v) = self.level.pop_front().or_else(|| self.heap.pop().map(|Reverse((_, v))| v)) {
            let label = &mut self.labels[v as usize];
            if label.via != NONE {
                self.nodes.push(Node { parent: label.node, link: label.via, flow: 0.0 });
                (label.node, label.via) = (self.nodes.len() as u32 - 1, NONE);
                self.scan::<true>(field, v);
            }
        }
        self.seen.iter().map(|&v| field.roads.at(v).len()).sum::<usize>() + 8 * self.nodes.len()
    }

    /// One minus the distance, or 0 if that is negative.
    pub fn nearness(&self, v: usize) -> f64 {
        1.0 - self.distance[v]
    }

    /// Some vertices with their nearness. That of all others is 0.
    pub fn near(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.seen.iter().map(|&v| (v as usize, self.nearness(v as usize)))
    }

    /// Labels each vertex with the shortest path to it that the tree holds.
    fn measure(&mut self, field: &Field, source: u32, tree: &Tree) {
        self.nodes.clear();
        self.nodes.push(Node { parent: 0, link: NONE, flow: 0.0 });
        self.nodes.extend(tree.nodes.iter().skip(1));
        self.visits.clear();
        self.visits.push(Visit { length: 0.0, vertex: source, next: NONE });
        self.seen.push(source);
        (self.distance[source as usize], self.labels[source as usize].node) = (0.0, 0);
        for (number, node) in (0..).zip(&self.nodes).skip(1) {
            let parent = self.visits[node.parent as usize];
            let [u, v] = field.links.ends[node.link as usize];
            let (vertex, length) = (u ^ v ^ parent.vertex, parent.length + field.links.length(node.link));
            let (label, distance) = (&mut self.labels[vertex as usize], &mut self.distance[vertex as usize]);
            if label.node == NONE {
                self.seen.push(vertex);
                label.node = number;
            }
            if length < *distance {
                (*distance, label.node) = (length, number);
            }
            self.visits.push(Visit { length, vertex, next: label.carriers });
            if node.flow > 0.0 {
                label.carriers = number;
            }
        }
    }

    fn scan<const IN_ORDER: bool>(&mut self, field: &Field, v: u32) {
        let (here, node) = (self.distance[v as usize], self.labels[v as usize].node);
        for &[u, link] in field.roads.at(v) {
            let step = field.links.length(link);
            let there = here + step;
            if there + field.tolerance < self.distance[u as usize] {
                self.distance[u as usize] = there;
                let label = &mut self.labels[u as usize];
                if label.node == NONE {
                    self.seen.push(u);
                }
                (label.node, label.via) = (node, link);
                if IN_ORDER && step == 0.0 {
                    self.level.push_back(u);
                } else {
                    self.heap.push(Reverse((there.to_bits(), u)));
                }
            }
        }
    }

    /// After `search`, lists the pairs that are not at rest, each with its shortest path, and drops unused nodes.
    pub fn update(&mut self, field: &Field, source: u32, tree: &mut Tree) {
        let senders = field.senders.at(source);
        senders.iter().for_each(|&[v, link]| self.labels[v as usize].own_link = link);
        tree.pairs.clear();
        tree.options.clear();
        for &v in self.seen.iter().filter(|&&v| field.rank[v as usize] > field.rank[source as usize]) {
            let (label, distance) = (self.labels[v as usize], self.distance[v as usize]);
            let start = tree.options.len();
            let (mut sent, mut shortest, mut carrier) = (0.0, f64::INFINITY, label.carriers);
            while carrier != NONE {
                tree.options.push(carrier);
                sent += self.nodes[carrier as usize].flow;
                shortest = shortest.min(self.visits[carrier as usize].length);
                carrier = self.visits[carrier as usize].next;
            }
            let direct = if label.own_link == NONE { 1.0 } else { field.links.length(label.own_link) };
            if distance + field.tolerance < shortest.min(direct) {
                tree.options.push(label.node);
            }
            let inside = field.margins.is_some_and(|groups| groups[source as usize] == groups[v as usize]);
            let cost = field.mass[source as usize]
                * field.mass[v as usize]
                * if inside { 1.0 + MARGIN } else { 1.0 };
            let unsent = if sent < cost * (1.0 - 1e-13) { cost - sent } else { 0.0 };
            let options = tree.options.len() - start;
            if options == 0 || (options == 1 && label.own_link == NONE && unsent == 0.0 && shortest < 1.0) {
                tree.options.truncate(start);
            } else {
                tree.pairs.push(Pair { end: tree.options.len() as u32, link: label.own_link, unsent });
            }
        }
        senders.iter().for_each(|&[v, _]| self.labels[v as usize].own_link = NONE);
        self.compact(tree);
    }

    /// Copies to the tree the nodes that carry flow or are options, and their ancestors.
    fn compact(&mut self, tree: &mut Tree) {
        let numbers = &mut self.numbers;
        numbers.clear();
        numbers.extend(self.nodes.iter().map(|node| u32::from(node.flow > 0.0)));
        tree.options.iter().for_each(|&option| numbers[option as usize] = 1);
        let mut kept = 0;
        for (number, node) in self.nodes.iter().enumerate().rev() {
            kept += numbers[number];
            numbers[node.parent as usize] |= numbers[number];
        }
        tree.nodes = Vec::with_capacity(kept as usize);
        for (number, node) in self.nodes.iter().enumerate() {
            if numbers[number] == 1 {
                numbers[number] = tree.nodes.len() as u32;
                tree.nodes.push(Node { parent: numbers[node.parent as usize], ..*node });
            }
        }
        tree.options.iter_mut().for_each(|option| *option = numbers[*option as usize]);
        tree.pairs.shrink_to_fit();
        tree.options.shrink_to_fit();
    }
}
