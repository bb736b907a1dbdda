//! The tasks of all the parts, run side by side.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::bound::Bound;
use super::clock::Clock;
use super::log::Log;
use super::parts::Problem;
use super::task::{Goal, Task};
use crate::error::Result;

/// The work that each part may do before the others get their turn: at first, and at most.
const FIRST_SLICE: usize = 1 << 18;
const LONGEST_SLICE: usize = 1 << 24;

pub struct Tasks<'a> {
    problem: &'a Problem,
    tasks: Vec<Task<'a>>,
    /// The places of the tasks that are not done.
    open: Vec<usize>,
    allowance: usize,
    /// The modularity and the bound of the whole graph, in floats.
    totals: Mutex<(f64, f64)>,
}

impl<'a> Tasks<'a> {
    /// Each part starts from its share of `groups`, a partition of the whole graph.
    pub fn new(problem: &'a Problem, groups: &[u32], goal: Goal, seed: u64, clock: &Clock) -> Result<Self> {
        let num_edges: usize = problem.parts.iter().map(|part| part.edges.len()).sum();
        let start = |place: usize| {
            clock.check()?;
            let part = &problem.parts[place];
            Task::new(problem, part, groups, goal, seed, part.edges.len() as f64 / num_edges as f64, clock)
        };
        let tasks = (0..problem.parts.len()).into_par_iter().map(start).collect::<Result<Vec<_>>>()?;
        let total = |of: fn(&Task) -> f64| {
            problem.approximate(&problem.base) + 2.0 * tasks.iter().map(of).sum::<f64>()
        };
        let totals = Mutex::new((total(|task| task.search.best.worth), total(|task| task.least_estimate())));
        let open = (0..tasks.len()).filter(|&place| !tasks[place].is_done()).collect();
        Ok(Self { problem, tasks, open, allowance: FIRST_SLICE, totals })
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    pub fn converged(&self) -> bool {
        self.tasks.iter().all(Task::converged)
    }

    pub fn work(&self) -> usize {
        self.tasks.iter().map(Task::work).sum()
    }

    /// The bound in floats. It is summed in order, so that it does not depend on the threads.
    pub fn estimate(&self) -> f64 {
        let parts: f64 = self.tasks.iter().map(Task::least_estimate).sum();
        self.problem.approximate(&self.problem.base) + 2.0 * parts
    }

    /// Gives every open task a slice of work.
    pub fn take_turn(&mut self, log: &Log, clock: &Clock) -> Result<()> {
        let Self { tasks, open, allowance, .. } = self;
        let first = open.first().copied().unwrap_or(tasks.len());
        tasks[first..].par_iter_mut().try_for_each(|task| {
            while task.work() < *allowance && !task.is_done() && !clock.is_up() {
                let (worth, estimate) = (task.search.best.worth, task.least_estimate());
                task.take_turn(clock)?;
                let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
                totals.0 += 2.0 * (task.search.best.worth - worth);
                totals.1 += 2.0 * (task.least_estimate() - estimate);
                log.note(Some(totals.0), Some(totals.1));
            }
            clock.control.check()
        })?;
        open.retain(|&place| !tasks[place].is_done());
        *allowance += LONGEST_SLICE.min(*allowance);
        Ok(())
    }

    /// Each vertex's community, named by one of its vertices.
    pub fn communities(&self) -> Vec<u32> {
        let mut of_host = self.problem.hosts.clone();
        for (part, task) in self.problem.parts.iter().zip(&self.tasks) {
            for (&v, &group) in part.vertices.iter().zip(&task.search.best.groups) {
                of_host[v as usize] = part.vertices[group as usize];
            }
        }
        self.problem.hosts.iter().map(|&host| of_host[host as usize]).collect()
    }

    pub fn finish(&mut self, clock: &Clock) -> Result<Bound> {
        let bounds = self.tasks.par_iter_mut().map(|task| task.finish(clock)).collect::<Result<Vec<_>>>()?;
        Bound::join(self.problem, self.tasks.iter().map(|task| &task.proof).zip(&bounds), clock.control)
    }
}
