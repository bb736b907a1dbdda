//! Runs the parts side by side until each is done or time is up.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::bound::Bound;
use super::clock::Clock;
use super::objective::{Objective, Ratio};
use super::parts::Problem;
use super::task::{Goal, Task};
use crate::control::Control;
use crate::error::Result;
use crate::exact::BigInt;
use crate::graph::Graph;

pub struct Solution {
    /// Each vertex's community, named by one of its vertices.
    pub communities: Vec<u32>,
    pub modularity: Ratio,
    pub bound: Bound,
    pub converged: bool,
    /// Seconds, the best modularity and the least bound, as they improved.
    pub history: Vec<(f64, f64, f64)>,
}

/// The first pass of Leiden gets this long even when time is up, since without it there is no partition.
const GRACE: Duration = Duration::from_millis(400);
/// The time that it takes to score the partition and the bound at the end.
const CLOSING_NANOSECONDS_PER_EDGE: usize = 50;
/// The work that each part may do before the others get their turn: at first, and at most.
const FIRST_SLICE: usize = 1 << 18;
const LONGEST_SLICE: usize = 1 << 24;

pub fn solve(graph: &Graph, resolution: Ratio, goal: Goal, seed: u64, control: &Control) -> Result<Solution> {
    let started = Instant::now();
    let (clock, first_clock) = (Clock::new(control, Duration::ZERO), Clock::new(control, GRACE));
    for each in [&clock, &first_clock] {
        each.reserve(CLOSING_NANOSECONDS_PER_EDGE * graph.edges().len());
    }
    control.begin(if goal == Goal::Communities { "communities" } else { "bound" }, 0);
    let problem = Problem::new(graph, Objective::new(graph, resolution, control)?, control)?;
    let num_edges: usize = problem.parts.iter().map(|part| part.edges.len()).sum();
    let start =
        |part| Task::new(&problem, part, goal, seed, part.edges.len() as f64 / num_edges as f64, &clock);
    let mut tasks = problem.parts.par_iter().map(start).collect::<Result<Vec<_>>>()?;

    let base = problem.approximate(&problem.base);
    let trivial = base + 2.0 * tasks.iter().map(|task| task.estimate).sum::<f64>();
    let log = Log { control, goal, started, history: Mutex::new(vec![(0.0, base, trivial); 2]) };
    tasks.par_iter_mut().try_for_each(|task| {
        if first_clock.is_up() { Ok(()) } else { log.follow(task, |task| task.begin(&first_clock)) }
    })?;

    let mut open: Vec<&mut Task> = tasks.iter_mut().filter(|task| !task.is_done()).collect();
    let mut allowance = FIRST_SLICE;
    while !open.is_empty() && !clock.is_up() {
        open.par_iter_mut().try_for_each(|task| {
            while task.work() < allowance && !task.is_done() && !clock.is_up() {
                log.follow(task, |task| task.take_turn(&clock))?;
            }
            control.check()
        })?;
        open.retain(|task| !task.is_done());
        allowance += allowance.min(LONGEST_SLICE);
    }
    control.check()?;

    let bounds = tasks.par_iter_mut().map(|task| task.finish(&clock)).collect::<Result<Vec<_>>>()?;
    let worth: BigInt = tasks.iter().map(|task| &task.worth).sum();
    Ok(Solution {
        communities: communities(&problem, &tasks),
        modularity: (&problem.base + worth * 2u8, problem.objective.denominator.clone()),
        bound: Bound::join(&problem, tasks.iter().map(|task| &task.proof).zip(&bounds), control)?,
        converged: tasks.iter().all(Task::converged),
        history: log.history.into_inner().unwrap_or_else(PoisonError::into_inner),
    })
}

fn communities(problem: &Problem, tasks: &[Task]) -> Vec<u32> {
    let mut of_host = problem.hosts.clone();
    for (part, task) in problem.parts.iter().zip(tasks) {
        for (&v, &group) in part.vertices.iter().zip(&task.search.best.groups) {
            of_host[v as usize] = part.vertices[group as usize];
        }
    }
    problem.hosts.iter().map(|&host| of_host[host as usize]).collect()
}

/// The totals over all parts, for the progress bar and the picture.
struct Log<'a> {
    control: &'a Control,
    goal: Goal,
    started: Instant,
    /// Never shorter than two. The last entry is the present.
    history: Mutex<Vec<(f64, f64, f64)>>,
}

impl Log<'_> {
    fn follow(&self, task: &mut Task, turn: impl FnOnce(&mut Task) -> Result<()>) -> Result<()> {
        let (worth, estimate) = (task.search.best.worth, task.estimate);
        turn(task)?;
        self.control.advance(1);
        if task.search.best.worth == worth && task.estimate == estimate {
            return Ok(());
        }
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        let [.., (earlier, ..), (latest, best, bound)] = history[..] else { return Ok(()) };
        let (best, bound) =
            (best + 2.0 * (task.search.best.worth - worth), bound + 2.0 * (task.estimate - estimate));
        // Entries stay 2% apart in time, which keeps their number in the hundreds.
        if latest <= 1.02 * earlier {
            history.pop();
        }
        history.push((self.started.elapsed().as_secs_f64(), best, bound));
        self.control.report_bound(bound);
        if self.goal == Goal::Communities {
            self.control.report_best(best);
        }
        Ok(())
    }
}
