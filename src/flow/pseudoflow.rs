//! Hochbaum's pseudoflow algorithm, highest label first.
//!
//! Nodes hang in trees, and only a root has an excess or a deficit. A tree with an excess hooks on to a node
//! one label lower, and sends its excess to the new root, splitting where an arc fills. The trees remember
//! paths that push-relabel finds again and again, which makes this several times as fast on a cold start.
//!
//! Labels never fall from a root to its leaves, and no residual arc drops by more than one. Unlike the paper,
//! this starts from true distances, and measures them again whenever relabelling has cost several times that.

use num_traits::Signed;

use super::network::{Network, STRANDED};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

const NONE: u32 = u32::MAX;
/// What relabelling a node costs beyond scanning its arcs, in arcs.
const NODE_WORK: u64 = 12;
/// Measuring distances undoes the trees, so it waits until relabelling has cost this many times as much.
const PATIENCE: u64 = 8;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The position of the arc to the parent.
    up: u32,
    first_child: u32,
    /// The next sibling. A root has none, and this is the next root in its queue.
    next: u32,
    previous: u32,
}

const ALONE: Node = Node { parent: NONE, up: 0, first_child: NONE, next: NONE, previous: NONE };

/// The nodes of one label: how many there are, and a queue of the roots that have an excess.
#[derive(Clone, Copy)]
struct Level {
    count: u32,
    first: u32,
    last: u32,
}

const EMPTY: Level = Level { count: 0, first: NONE, last: NONE };

struct Forest<'a, N: Int> {
    network: &'a mut Network<N>,
    nodes: Vec<Node>,
    levels: Vec<Level>,
    /// No queue above this one holds a root.
    top: usize,
    work: u64,
}

impl<N: Int> Network<N> {
    /// Moves as much excess to deficits as can go. What is left stays wherever it was stranded.
    pub fn pseudoflow(&mut self, control: &Control) -> Result<()> {
        self.open_all();
        let mut forest = Forest { network: self, nodes: Vec::new(), levels: Vec::new(), top: 0, work: 0 };
        // Only true distances end the loop, so a tree that was set aside at a gap gets a last look.
        while let Some(allowance) = forest.plant(control)? {
            while forest.work <= allowance
                && let Some(root) = forest.next_root()
            {
                control.check()?;
                forest.grow(root);
            }
        }
        Ok(())
    }
}

impl<N: Int> Forest<'_, N> {
    /// Makes each node a tree at its true distance. Gives the work allowed, unless no excess can move.
    fn plant(&mut self, control: &Control) -> Result<Option<u64>> {
        self.network.measure_distances(control)?;
        let Network { open, excess, arcs, .. } = &*self.network;
        if !open.iter().any(|&v| excess[v as usize].is_positive()) {
            return Ok(None);
        }
        let allowance = PATIENCE * open.len() as u64 * (NODE_WORK + (arcs.len() / excess.len()) as u64);
        self.nodes.clear();
        self.nodes.resize(excess.len(), ALONE);
        self.levels.clear();
        (self.top, self.work) = (0, 0);
        for place in 0..open.len() {
            let v = self.network.open[place];
            self.count_in(self.label(v));
            if self.network.excess[v as usize].is_positive() {
                self.enqueue(v);
            }
        }
        Ok(Some(allowance))
    }

    /// Searches the part of the tree that has the root's label for an arc that leads down, and sends the excess
    /// along it. Nodes that have none go up by one, children first.
    fn grow(&mut self, root: u32) {
        let label = self.label(root);
        if label > 1 && self.levels[label as usize - 1].count == 0 {
            return self.set_aside(root);
        }
        let mut v = root;
        loop {
            if let Some(arc) = self.network.next_downhill(v) {
                self.hook(v, arc as u32);
                return self.drain(root);
            }
            let mut next = self.first_at(label, self.nodes[v as usize].first_child);
            while next == NONE {
                self.lift(v);
                if v == root {
                    return self.enqueue(root);
                }
                let node = self.nodes[v as usize];
                (v, next) = (node.parent, self.first_at(label, node.next));
            }
            v = next;
        }
    }

    /// The first of `v` and its later siblings that has `label`.
    #[inline]
    fn first_at(&self, label: u32, mut v: u32) -> u32 {
        while v != NONE && self.label(v) != label {
            v = self.nodes[v as usize].next;
        }
        v
    }

    #[inline]
    fn lift(&mut self, v: u32) {
        let (label, arcs) = (self.label(v), self.network.arcs_from(v));
        // The deficits are not counted, so nor is anything else at label 0.
        self.levels[label as usize].count -= u32::from(label > 0);
        self.count_in(label + 1);
        self.network.label[v as usize] += 1;
        self.network.current[v as usize] = arcs.start as u32;
        self.work += NODE_WORK + arcs.len() as u64;
    }

    /// No node has the label below the root's, so no path leads down from its tree.
    fn set_aside(&mut self, root: u32) {
        let mut v = root;
        loop {
            let Node { first_child, parent, .. } = self.nodes[v as usize];
            if first_child != NONE {
                self.nodes[v as usize].first_child = self.nodes[first_child as usize].next;
                v = first_child;
                continue;
            }
            let label = std::mem::replace(&mut self.network.label[v as usize], STRANDED);
            self.levels[label as usize].count -= 1;
            if v == root {
                return;
            }
            v = parent;
        }
    }

    /// Makes `v` the root of its tree, and hangs it from the head of `arc`.
    fn hook(&mut self, mut v: u32, mut arc: u32) {
        let mut parent = self.network.arcs[arc as usize].head;
        loop {
            let old = self.nodes[v as usize];
            if old.parent != NONE {
                self.detach(v);
            }
            let next = std::mem::replace(&mut self.nodes[parent as usize].first_child, v);
            if next != NONE {
                self.nodes[next as usize].previous = v;
            }
            self.nodes[v as usize] = Node { parent, up: arc, next, previous: NONE, ..old };
            if old.parent == NONE {
                return;
            }
            (parent, v, arc) = (v, old.parent, self.network.arcs[old.up as usize].twin);
        }
    }

    #[inline]
    fn detach(&mut self, v: u32) {
        let Node { parent, next, previous, .. } = self.nodes[v as usize];
        match previous {
            NONE => self.nodes[parent as usize].first_child = next,
            _ => self.nodes[previous as usize].next = next,
        }
        if next != NONE {
            self.nodes[next as usize].previous = previous;
        }
        self.nodes[v as usize].parent = NONE;
    }

    /// Sends the excess of `v` up to its root. A node whose arc cannot take it all becomes a root.
    fn drain(&mut self, mut v: u32) {
        let mut was_queued = false;
        while self.network.excess[v as usize].is_positive() {
            let Node { parent, up, .. } = self.nodes[v as usize];
            if parent == NONE {
                if !was_queued {
                    self.enqueue(v);
                }
                return;
            }
            let network = &mut *self.network;
            let room = network.arcs[up as usize].residual.cast::<N::Total>();
            let moved = room.min(network.excess[v as usize].clone());
            was_queued = network.excess[parent as usize].is_positive();
            network.send(up as usize, &moved.cast());
            network.receive(parent, &moved);
            network.excess[v as usize] -= moved;
            if network.excess[v as usize].is_positive() {
                self.detach(v);
                self.enqueue(v);
            }
            self.work += 1;
            v = parent;
        }
    }

    #[inline]
    fn enqueue(&mut self, root: u32) {
        let label = self.label(root) as usize;
        let level = &mut self.levels[label];
        self.nodes[root as usize].next = NONE;
        match level.first {
            NONE => level.first = root,
            _ => self.nodes[level.last as usize].next = root,
        }
        level.last = root;
        self.top = self.top.max(label);
    }

    fn next_root(&mut self) -> Option<u32> {
        while self.levels[self.top].first == NONE {
            self.top = self.top.checked_sub(1)?;
        }
        let root = self.levels[self.top].first;
        self.levels[self.top].first = self.nodes[root as usize].next;
        Some(root)
    }

    #[inline]
    fn count_in(&mut self, label: u32) {
        if self.levels.len() <= label as usize {
            self.levels.resize(label as usize + 1, EMPTY);
        }
        self.levels[label as usize].count += 1;
    }

    #[inline]
    fn label(&self, v: u32) -> u32 {
        self.network.label[v as usize]
    }
}
