//! Every clique of exactly `k` vertices, as a set system.
//!
//! Edges point from earlier to later in degeneracy order, so a clique is reached once: by taking its
//! vertices in that order, each among the later neighbours of all before it.

use super::budget::Budget;
use super::neighbourhood::Neighbourhood;
use super::oriented::Oriented;
use super::scratch::map_with_scratch;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::Scaled;
use crate::graph::bits::{self, Instructions};
use crate::graph::{Graph, MAX_ITEMS, SetSystem};

/// Cliques are charged to the budget once they have this many vertices in all.
const CHARGE_MEMBERS: usize = 1 << 14;

/// The graph's vertices, with their costs, and its `k`-cliques as sets of weight 1. `k` must be positive.
pub fn clique_system(graph: &Graph, k: usize, max_cliques: u64, control: &Control) -> Result<SetSystem> {
    let order = Oriented::new(graph.adjacency(), control)?;
    let budget = Budget::new(max_cliques.min((MAX_ITEMS / k) as u64));
    control.begin("listing cliques", graph.num_vertices() as u64);
    let lister = || Lister::new(graph.num_vertices(), k, &budget);
    let parts = map_with_scratch(order.tasks.len(), lister, |lister, task| {
        Instructions::detect().run(
            #[inline(always)]
            || {
                for root in order.tasks[task].clone() {
                    lister.list(root, &order, control)?;
                }
                lister.charge()
            },
        )?;
        control.advance(order.tasks[task].len() as u64);
        Ok(lister.take())
    })?;
    let mut members = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for part in parts {
        control.check()?;
        members.extend(part);
    }
    let starts: Vec<u32> = (0..=members.len()).step_by(k).map(|start| start as u32).collect();
    let weights = Scaled::ones(starts.len() - 1);
    let (system, _) = SetSystem::build(graph.num_vertices(), &starts, members, weights, control)?;
    system.with_costs(graph.costs().clone())
}

struct Lister<'a> {
    k: usize,
    budget: &'a Budget,
    matrix: Neighbourhood,
    clique: Vec<u32>,
    /// Two sets for each vertex of `clique`: the columns joined to all so far, then those yet to be tried.
    sets: Vec<u64>,
    found: Vec<u32>,
    /// How much of `found` the budget knows of.
    charged: usize,
}

impl<'a> Lister<'a> {
    fn new(num_vertices: usize, k: usize, budget: &'a Budget) -> Self {
        let matrix = Neighbourhood::new(num_vertices);
        Self { k, budget, matrix, clique: Vec::new(), sets: Vec::new(), found: Vec::new(), charged: 0 }
    }

    /// Lists the cliques whose first vertex is `root`.
    #[inline(always)]
    fn list(&mut self, root: u32, order: &Oriented, control: &Control) -> Result<()> {
        let later = order.later(root);
        match self.k {
            1 => self.found.push(root),
            2 => self.found.extend(later.iter().flat_map(|&other| [root, other])),
            k if later.len() + 1 >= k => {
                self.matrix.reset(later);
                self.matrix.push_columns(order);
                self.clique.push(root);
                return self.extend(control);
            }
            _ => (),
        }
        Ok(())
    }

    #[inline(always)]
    fn extend(&mut self, control: &Control) -> Result<()> {
        let words = self.matrix.words;
        self.sets.resize(self.sets.len().max(2 * words * self.k), 0);
        self.matrix.fill(&mut self.sets[..words]);
        self.sets.copy_within(..words, words);
        while let Some(depth) = self.clique.len().checked_sub(1) {
            control.check()?;
            let (joined, rest) = self.sets[2 * words * depth..][..4 * words].split_at_mut(words);
            let (untried, rest) = rest.split_at_mut(words);
            let (next_joined, next_untried) = rest.split_at_mut(words);
            let Some(column) = bits::ones(untried).next() else {
                self.clique.pop();
                continue;
            };
            bits::remove(untried, column);
            let row = &self.matrix.rows[column * words..][..words];
            for word in 0..words {
                next_joined[word] = joined[word] & row[word];
            }
            let missing = self.k - self.clique.len() - 1;
            if missing == 1 {
                for last in bits::ones(next_joined) {
                    self.found.extend_from_slice(&self.clique);
                    self.found.extend([self.matrix.columns[column], self.matrix.columns[last]]);
                }
                if self.found.len() - self.charged >= CHARGE_MEMBERS {
                    self.charge()?;
                }
            } else if bits::count(next_joined) >= missing {
                next_untried.copy_from_slice(next_joined);
                self.clique.push(self.matrix.columns[column]);
            }
        }
        Ok(())
    }

    fn charge(&mut self) -> Result<()> {
        self.budget.spend(((self.found.len() - self.charged) / self.k) as u64);
        self.charged = self.found.len();
        if !self.budget.is_overdrawn() {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "the graph has more than {} cliques of {} vertices; list smaller cliques, take a subgraph, or \
             raise max_cliques= if there is memory for it",
            self.budget.limit(),
            self.k
        )))
    }

    fn take(&mut self) -> Vec<u32> {
        self.charged = 0;
        std::mem::take(&mut self.found)
    }
}
