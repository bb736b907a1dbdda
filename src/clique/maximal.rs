//! The maximal cliques, as a count or as a stream. A vertex with no edge is a maximal clique of one.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::lists::Lists;
use super::oriented::Oriented;
use super::pivoting::Search;
use super::scratch::map_with_scratch;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;

/// Steps of a search between two looks at the stop flag. They report at most as many vertices.
const FUEL: isize = 1 << 17;
/// A batch is ready once it has this many vertices, or has any and is this old.
const BATCH_MEMBERS: usize = 1 << 16;
const BATCH_AGE: Duration = Duration::from_millis(20);
const STAGE: &str = "maximal cliques";

pub fn count_maximal_cliques(graph: &Adjacency, min_size: usize, control: &Control) -> Result<u64> {
    let order = Oriented::new(graph, control)?;
    control.begin(STAGE, graph.num_vertices() as u64);
    let search = || Search::new(graph.num_vertices(), min_size);
    let counts = map_with_scratch(order.tasks.len(), search, |search, task| {
        let mut count = 0;
        search.roots = order.tasks[task].clone();
        while !search.is_finished() {
            control.check()?;
            search.run(&order, FUEL, |_| count += 1);
        }
        control.advance(order.tasks[task].len() as u64);
        Ok(count)
    })?;
    Ok(counts.into_iter().sum::<u64>())
}

/// A paused listing, in an order that does not depend on the number of threads.
///
/// Threads work only during [`Self::next_batch`], on a window of consecutive tasks. A task that runs ahead
/// of the first one pauses when its buffer is full, so memory does not grow with the number of cliques.
pub struct MaximalCliques {
    order: Oriented,
    min_size: usize,
    window: VecDeque<Task>,
    /// Searches whose task is finished, kept for their memory.
    idle: Vec<Search>,
    num_started: usize,
}

struct Task {
    search: Search,
    found: Lists,
}

impl MaximalCliques {
    pub fn new(graph: &Adjacency, min_size: usize, control: &Control) -> Result<Self> {
        let order = Oriented::new(graph, control)?;
        Ok(Self { order, min_size, window: VecDeque::new(), idle: Vec::new(), num_started: 0 })
    }

    /// Some more cliques, each ascending, or none at the end.
    pub fn next_batch(&mut self, control: &Control) -> Result<Option<Lists>> {
        control.begin(STAGE, self.order.tasks.len() as u64);
        control.advance((self.num_started - self.window.len()) as u64);
        let (mut batch, started) = (Lists::default(), Instant::now());
        while batch.is_empty() || (batch.num_items() < BATCH_MEMBERS && started.elapsed() < BATCH_AGE) {
            control.check()?;
            self.fill_window(4 * control.threads());
            if self.window.is_empty() {
                break;
            }
            self.window.par_iter_mut().with_max_len(1).for_each(|Task { search, found }| {
                if found.num_items() < BATCH_MEMBERS {
                    search.run(&self.order, FUEL, |clique| found.push_sorted(clique.iter().copied()));
                }
            });
            while let Some(first) = self.window.front_mut() {
                batch.append(&std::mem::take(&mut first.found));
                if !first.search.is_finished() {
                    break;
                }
                self.idle.extend(self.window.pop_front().map(|task| task.search));
                control.advance(1);
            }
        }
        Ok((!batch.is_empty()).then_some(batch))
    }

    fn fill_window(&mut self, size: usize) {
        for roots in self.order.tasks[self.num_started..].iter().take(size.saturating_sub(self.window.len()))
        {
            let mut search =
                self.idle.pop().unwrap_or_else(|| Search::new(self.order.num_vertices(), self.min_size));
            search.roots = roots.clone();
            self.window.push_back(Task { search, found: Lists::default() });
            self.num_started += 1;
        }
    }
}
