//! What is wanted, the best set so far, and a size that no such set exceeds.

use super::connected::is_connected;
use crate::control::Control;
use crate::graph::Adjacency;

/// The k-plexes that count.
#[derive(Clone, Copy, Debug)]
pub struct Wanted<'a> {
    /// At least 1.
    pub k: usize,
    pub connected: bool,
    /// Vertices that must be members, ascending.
    pub include: &'a [u32],
}

impl Wanted<'_> {
    pub fn any(k: usize) -> Self {
        Self { k, connected: false, include: &[] }
    }
}

pub struct Standing<'a> {
    pub graph: &'a Adjacency,
    pub wanted: Wanted<'a>,
    pub control: &'a Control,
    /// Ascending, and in the caller's numbering. Empty until a set is found that is as wanted.
    pub best: Vec<u32>,
    /// Only larger sets are sought, whatever the size of `best`.
    pub floor: usize,
    /// No set is larger, of those in the part of the graph that is being searched.
    bound: usize,
    /// No set is larger, of those that are not in that part.
    beyond: usize,
}

impl<'a> Standing<'a> {
    pub fn new(graph: &'a Adjacency, wanted: Wanted<'a>, control: &'a Control) -> Self {
        let floor = wanted.k.max(wanted.include.len());
        Self { graph, wanted, control, best: Vec::new(), floor, bound: graph.num_vertices(), beyond: 0 }
    }

    /// The size to beat, and the most that the search in hand can reach.
    pub fn gap(&self) -> (usize, usize) {
        let reached = self.best.len().max(self.floor);
        (reached, self.bound.max(reached))
    }

    pub fn is_open(&self) -> bool {
        self.gap().0 < self.bound
    }

    /// The neighbours that a member of a better set needs.
    pub fn least_degree(&self) -> usize {
        self.gap().0 + 1 - self.wanted.k
    }

    /// No set that is as wanted has more vertices, anywhere in the graph.
    pub fn upper_bound(&self) -> usize {
        self.bound.max(self.beyond).max(self.best.len())
    }

    /// Keeps a k-plex if it is as wanted and the largest so far, and says whether it did.
    pub fn offer(&mut self, mut plex: Vec<u32>) -> bool {
        let Wanted { k, connected, include } = self.wanted;
        if k == 1 {
            // A clique is sought only among the common neighbours of those.
            plex.extend(include);
        }
        plex.sort_unstable();
        plex.dedup();
        let is_better = plex.len() > self.best.len()
            && include.iter().all(|v| plex.binary_search(v).is_ok())
            && (!connected || plex.len() >= 2 * k - 1 || is_connected(self.graph, &plex));
        if is_better {
            self.best = plex;
            self.report();
        }
        is_better
    }

    /// Records that no set above the size to beat has more than `bound` vertices.
    pub fn limit(&mut self, bound: usize) {
        self.bound = self.bound.min(bound.max(self.gap().0));
        self.report();
    }

    /// Records that no set is larger than the best.
    pub fn settle(&mut self) {
        self.bound = self.best.len();
        self.report();
    }

    /// Runs `search` for the sets above `floor` in a part that holds all the sets of over `beyond` vertices.
    pub fn within<T>(&mut self, floor: usize, beyond: usize, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer_floor = self.floor;
        (self.floor, self.beyond) = (floor.max(outer_floor), beyond.min(self.bound));
        let outcome = search(self);
        (self.floor, self.bound, self.beyond) = (outer_floor, self.upper_bound(), 0);
        outcome
    }

    fn report(&self) {
        self.control.report_best(self.best.len() as f64);
        self.control.report_bound(self.upper_bound() as f64);
    }
}
