//! Whether there is a k-plex of one given size, and the choice of the search that answers it.

use super::grow::Grower;
use super::order::Core;
use super::pace::Pace;
use super::race::{Verdict, race};
use super::subproblem::{Built, Subproblem};
use super::{pieces, search};
use crate::graph::bits::Instructions;

/// What the search may use. Every choice gives the same size, which the tests check one at a time.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Peeling and swapping, for a large set before the search.
    pub first_solution: bool,
    /// Dropping vertices and edges that have too few common neighbours.
    pub common_neighbours: bool,
    /// Weighing what a root's neighbours lack against what other vertices can give them.
    pub screen: bool,
    /// Taking a vertex that can stand in for any other.
    pub free_vertices: bool,
    /// Leaving out, with a vertex, those that it could stand in for.
    pub dominance: bool,
    pub partition: bool,
    pub prices: bool,
    /// A search of its own for k = 1.
    pub colouring: bool,
    /// In that search, finding colours that cannot all be used.
    pub conflicts: bool,
    /// In that search, a node with so many branches gets a matrix of its own.
    pub branches_to_restart: usize,
    /// Bounds from colourings of the whole core, and an order by their classes.
    pub whole_colouring: bool,
    /// A subproblem with more vertices is searched on adjacency lists.
    pub most_rows: usize,
    pub work_before_aside: u64,
    pub instructions: Instructions,
}

impl Rules {
    pub fn tuned(k: usize) -> Self {
        Self {
            first_solution: true,
            common_neighbours: true,
            screen: true,
            free_vertices: true,
            dominance: true,
            partition: true,
            // With little slack to share out, prices cost more than the nodes that they save.
            prices: k > 7,
            colouring: true,
            conflicts: true,
            branches_to_restart: 6,
            whole_colouring: true,
            most_rows: search::MOST_ROWS,
            work_before_aside: if k == 1 { 1 << 23 } else { 1 << 26 },
            instructions: Instructions::detect(),
        }
    }
}

/// Is there a k-plex of `target` vertices or more? `target` is above k and the number of pinned vertices.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub core: &'a Core,
    pub k: usize,
    pub target: usize,
    /// Whether only a connected one counts.
    pub connected: bool,
    pub rules: Rules,
}

impl Question<'_> {
    /// The neighbours that each member needs in the set.
    pub fn least_degree(&self) -> usize {
        self.target - self.k
    }

    /// Answers for the sets whose first member is under `open_roots`.
    pub fn decide(&self, open_roots: u32, pace: &Pace<'_>) -> Verdict {
        // From 2k - 1 up, two members that miss each other have a common neighbour, so the set is connected.
        if self.target >= 2 * self.k - 1 {
            return self.on_matrices(open_roots, pace);
        }
        if self.suits_matrix() {
            let verdict = self.on_matrices(open_roots, pace);
            if !(self.connected && matches!(&verdict.found, Ok(Some(set)) if !self.core.connects(set))) {
                return verdict;
            }
        }
        let search = if self.connected { pieces::find_connected } else { pieces::find };
        Verdict { found: search(self, pace), open_roots }
    }

    fn on_matrices(&self, open_roots: u32, pace: &Pace<'_>) -> Verdict {
        let first = self.core.with_degree(self.least_degree()).start;
        let roots = first..open_roots.min(self.core.pinned().start).max(first);
        let scratch = || (Subproblem::new(self), None);
        race(roots, pace, scratch, |root, (subproblem, grower), runner| {
            match subproblem.build(root, &mut runner.meter)? {
                Built::Refuted => Ok(None),
                Built::Matrix => search::run(self, subproblem, runner),
                Built::TooLarge => {
                    let grower = grower.get_or_insert_with(|| Grower::new(self));
                    if self.core.pinned().is_empty() {
                        grower.piece(root, self.target, &mut runner.meter)
                    } else {
                        grower.anchor(Some(root), self.target, &mut runner.meter)
                    }
                }
            }
        })
    }

    /// Whether the core is dense enough, or near enough the target in size, to search as one bit matrix.
    fn suits_matrix(&self) -> bool {
        let vertices = self.core.with_degree(self.least_degree());
        let count = vertices.len();
        let edges = || vertices.clone().map(|v| self.core.later(v).len()).sum::<usize>();
        count <= self.rules.most_rows && (count <= 4 * self.target || count * count <= 64 * edges())
    }
}
