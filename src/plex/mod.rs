//! The largest k-plex: a set in which every member misses at most k members, itself included.
//!
//! A subset of a k-plex is a k-plex, so it is enough to ask, for a rising `target`, whether there is one
//! of that size. Following Sato, the vertices are taken in an order of least degree, and each is in turn
//! the root: the first member. With degeneracy d a root has at most d later neighbours, and at most k - 1
//! other members, so it heads at most 2^d n^(k-1) sets. Everything else here only cuts that search.
//!
//! | Step | Module |
//! |---|---|
//! | The order, a first set and a first bound | `thin`, `order` |
//! | Better sets, by swapping vertices | `improve` |
//! | One target: roots shared among threads | `decide`, `race`, `pace` |
//! | One root, at a glance | `screen` |
//! | One root, on a bit matrix | `subproblem`, `search`, `branch`, `colour` |
//! | Under 2k - 1 vertices in a sparse graph | `pieces`, `grow` |

mod branch;
mod colour;
mod decide;
mod grow;
mod improve;
mod order;
mod pace;
mod pieces;
mod race;
mod screen;
mod search;
mod subproblem;
#[cfg(test)]
mod tests;
mod thin;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::decide::{Question, Rules};
use self::improve::Improver;
use self::order::{Core, Peeling};
use self::pace::{Halt, Pace};
use self::thin::Part;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, components};

/// The work that swapping may do without a gain, for each edge of the core, and the most in all.
const SWAP_WORK_PER_EDGE: u64 = 30;
const MOST_SWAP_WORK: u64 = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plex {
    /// In ascending order.
    pub vertices: Vec<u32>,
    /// No k-plex is larger. It is the size of `vertices` unless time ran out.
    pub upper_bound: usize,
    pub connected: bool,
}

/// A largest k-plex, or the best found within the time limit of `control`. `k` is at least 1.
pub fn max_kplex(graph: &Adjacency, k: usize, control: &Control) -> Result<Plex> {
    solve(graph, k, Rules::tuned(k), control)
}

fn solve(graph: &Adjacency, k: usize, rules: Rules, control: &Control) -> Result<Plex> {
    // Any k vertices are a k-plex.
    let k = k.min(graph.num_vertices());
    let mut standing = Standing { best: (0..k as u32).collect(), bound: thin::degree_bound(graph, k) };
    control.begin("ordering", 0);
    standing.report(control);
    // A halt leaves a true standing behind, so it is an error only if it came from Ctrl-C.
    let _: Result<(), Halt> = close_gap(graph, k, rules, control, &mut standing);
    control.check()?;
    standing.report(control);
    let Standing { best: mut vertices, bound: upper_bound } = standing;
    vertices.sort_unstable();
    Ok(Plex { connected: is_connected(graph, &vertices), vertices, upper_bound })
}

/// The best set so far, in the caller's numbering, and a size that no k-plex exceeds.
#[derive(Clone)]
struct Standing {
    best: Vec<u32>,
    bound: usize,
}

impl Standing {
    fn is_open(&self) -> bool {
        self.best.len() < self.bound
    }

    fn offer(&mut self, plex: Vec<u32>) {
        if plex.len() > self.best.len() {
            self.best = plex;
        }
    }

    fn report(&self, control: &Control) {
        control.report_best(self.best.len() as f64);
        control.report_bound(self.bound as f64);
    }
}

fn close_gap(
    graph: &Adjacency,
    k: usize,
    rules: Rules,
    control: &Control,
    standing: &mut Standing,
) -> Result<(), Halt> {
    let pace = Pace::alone(control, u64::MAX);
    let meter = &mut pace.meter();
    let whole = Part::whole(graph);
    if rules.first_solution {
        standing.offer(Peeling::new(whole.hubs(meter)?, meter)?.last_plex(k));
    }
    // A member of a larger set needs as many neighbours as this.
    let least_degree = |standing: &Standing| standing.best.len() + 1 - k;
    let peeling = Peeling::new(whole.thinned(least_degree(standing), meter)?, meter)?;
    standing.bound = peeling.bound(k).max(standing.best.len());
    if rules.first_solution {
        standing.offer(peeling.last_plex(k));
    }
    if !standing.is_open() {
        return Ok(());
    }
    standing.report(control);
    let core = peeling.into_core(least_degree(standing), meter)?;
    let improver = Mutex::new(Improver::new(&core, k));
    let solver = Solver { core: &core, k, rules, control, standing: Mutex::new(standing), improver };
    solver.run()
}

struct Solver<'a> {
    core: &'a Core,
    k: usize,
    rules: Rules,
    control: &'a Control,
    standing: Mutex<&'a mut Standing>,
    improver: Mutex<Improver<'a>>,
}

impl Solver<'_> {
    fn run(&self) -> Result<(), Halt> {
        // The roots from `open_roots` on head no k-plex as large as the target, nor as any later target.
        let mut open_roots = self.core.len();
        loop {
            let edges = self.core.num_edges() as u64;
            self.improve((SWAP_WORK_PER_EDGE * edges).min(MOST_SWAP_WORK));
            let (best, bound) = self.gap();
            if best == bound {
                return Ok(());
            }
            // From 2k - 1 up the search is far quicker, and its answer may make the smaller sizes moot.
            let target = if bound >= 2 * self.k - 1 { (best + 1).max(2 * self.k - 1) } else { best + 1 };
            let aside = |work| self.work_aside(target, work);
            let pace = Pace::shared(self.control, self.rules.work_before_aside, &aside);
            let verdict = self.question(target).decide(open_roots, &pace);
            open_roots = verdict.open_roots;
            match verdict.found {
                Ok(Some(members)) => self.offer(&members),
                Ok(None) => self.refute(target),
                Err(Halt) => Pace::alone(self.control, u64::MAX).check()?,
            }
            if self.gap().1 < target {
                open_roots = self.core.len();
            }
        }
    }

    /// Narrows the gap from both ends while a long search goes on. True if that answers its question.
    fn work_aside(&self, target: usize, work: u64) -> bool {
        self.improve(work);
        let pace = Pace::alone(self.control, work);
        let mut stride = 1;
        loop {
            let (best, bound) = self.gap();
            let probe = (bound + 1).saturating_sub(stride).max(target + 1);
            if best >= target || probe > bound {
                return best >= target;
            }
            match self.question(probe).decide(self.core.len(), &pace).found {
                Ok(Some(members)) => self.offer(&members),
                Ok(None) => self.refute(probe),
                Err(Halt) => return false,
            }
            stride = (2 * stride).min((bound - target).div_ceil(4));
        }
    }

    /// Swaps vertices until `work` has been spent without a gain.
    fn improve(&self, work: u64) {
        let mut improver = lock(&self.improver);
        while self.rules.first_solution && lock(&self.standing).is_open() {
            match improver.reach(self.gap().0 + 1, &mut Pace::alone(self.control, work).meter()) {
                Ok(members) => self.record(members),
                Err(Halt) => break,
            }
        }
    }

    fn question(&self, target: usize) -> Question<'_> {
        Question { core: self.core, k: self.k, target, rules: self.rules }
    }

    fn gap(&self) -> (usize, usize) {
        let standing = lock(&self.standing);
        (standing.best.len(), standing.bound)
    }

    /// Takes a set from the exact search, and lets swapping go on from it.
    fn offer(&self, members: &[u32]) {
        self.record(members);
        lock(&self.improver).start_from(members);
    }

    fn record(&self, members: &[u32]) {
        let mut standing = lock(&self.standing);
        standing.offer(members.iter().map(|&v| self.core.original(v)).collect());
        standing.report(self.control);
    }

    fn refute(&self, target: usize) {
        let mut standing = lock(&self.standing);
        standing.bound = standing.bound.min(target - 1);
        standing.report(self.control);
    }
}

fn is_connected(graph: &Adjacency, vertices: &[u32]) -> bool {
    let mut place = vec![0u32; graph.num_vertices()];
    vertices.iter().zip(1..).for_each(|(&v, from_one)| place[v as usize] = from_one);
    let place = |v: u32| place[v as usize].checked_sub(1);
    let edges = vertices.iter().flat_map(|&u| {
        graph
            .neighbours(u)
            .iter()
            .take_while(move |&&v| v < u)
            .filter_map(move |&v| Some([place(u)?, place(v)?]))
    });
    components(vertices.len(), edges).count <= 1
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
