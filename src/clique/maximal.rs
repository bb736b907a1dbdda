//! The maximal cliques, as a count or as a stream. A vertex with no edge is a maximal clique of one.

use super::lists::Lists;
use super::oriented::Oriented;
use super::pivoting::Search;
use super::scratch::map_with_scratch;
use super::window::Window;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;

/// Steps of a search between two looks at the stop flag. They report at most as many vertices.
const FUEL: isize = 1 << 17;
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
pub struct MaximalCliques {
    order: Oriented,
    min_size: usize,
    window: Window<Search>,
}

impl MaximalCliques {
    pub fn new(graph: &Adjacency, min_size: usize, control: &Control) -> Result<Self> {
        let order = Oriented::new(graph, control)?;
        Ok(Self { window: Window::new(STAGE, order.tasks.len()), order, min_size })
    }

    /// Some more cliques, each ascending, or none at the end.
    pub fn next_batch(&mut self, control: &Control) -> Result<Option<Lists>> {
        let Self { ref order, min_size, .. } = *self;
        let start = |task: usize, idle: Option<Search>| {
            let mut search = idle.unwrap_or_else(|| Search::new(order.num_vertices(), min_size));
            search.roots = order.tasks[task].clone();
            search
        };
        self.window.next_batch(control, start, |search, found| {
            search.run(order, FUEL, |clique| found.push_sorted(clique.iter().copied()));
            Ok(search.is_finished())
        })
    }
}
