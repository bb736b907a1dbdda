//! A partition first, and then whichever bounds suit the graph, until nothing moves or time is up.

use std::time::{Duration, Instant};

use super::bound::{Bound, Stream, near_pairs};
use super::clock::Clock;
use super::log::{History, Log};
use super::network::{Network, singletons};
use super::objective::{Objective, Ratio, approximate};
use super::partition::Search;
use super::parts::Problem;
use super::task::{Goal, MOST_EDGES, MOST_NODES};
use super::tasks::Tasks;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Graph;

pub struct Solution {
    /// Each vertex's community, as a number below the number of vertices.
    pub communities: Vec<u32>,
    pub modularity: Ratio,
    pub bound: Bound,
    pub converged: bool,
    pub history: History,
}

/// Without the first pass of Leiden there is no partition, so it may run this much over the limit. On a
/// graph with no more edges than `FEW_EDGES` it takes a few milliseconds, and always runs to its end.
const GRACE: f64 = 1.1;
const FEW_EDGES: usize = 5_000;
/// The share of the time left that the exact reduction may take. With less to follow, it is of no use.
const SHARE_OF_SET_UP: f64 = 0.6;
/// With fewer near pairs than the first the stored packing runs alone, and with more than the second the
/// streamed one. Between them both run, and the one that is behind gets `SHARE_OF_TRAILER` of the work.
const FEW_PAIRS: f64 = 1e6;
const MANY_PAIRS: f64 = MOST_NODES as f64;
const SHARE_OF_TRAILER: f64 = 0.1;
/// The search's share of the work beside a streamed packing: while restarts still pay, and after that.
const SHARES_OF_SEARCH: [f64; 2] = [0.6, 0.1];

pub fn solve(graph: &Graph, resolution: Ratio, goal: Goal, seed: u64, control: &Control) -> Result<Solution> {
    let (started, clock) = (Instant::now(), Clock::new(control));
    control.begin(if goal == Goal::Communities { "communities" } else { "bound" }, 0);
    let objective = Objective::new(graph, resolution, control)?;
    // Scoring the partition at the end is about as much work as that was.
    clock.reserve(started.elapsed());
    let as_float = |(numerator, denominator): &Ratio| approximate(numerator, denominator);
    let (alone, ceiling) = (objective.approximate(&objective.alone), as_float(&objective.ceiling()));
    let log = Log::new(control, goal == Goal::Communities, started, alone, ceiling);

    let solver = Solver { graph, objective: &objective, goal, seed, alone, clock, log };
    let (communities, bound, converged) = solver.run()?;
    let modularity = objective.modularity(graph, &communities, control)?;
    let bound = bound.unwrap_or_else(|| Bound::without_rows(graph.num_vertices(), objective.ceiling()));
    let history = solver.log.close(as_float(&modularity), as_float(&bound.rounded));
    Ok(Solution { communities, modularity, bound, converged, history })
}

/// The communities, a bound if there was time for one, and whether that converged.
type Outcome = (Vec<u32>, Option<Bound>, bool);

struct Solver<'a> {
    graph: &'a Graph,
    objective: &'a Objective,
    goal: Goal,
    seed: u64,
    /// The modularity when every vertex is alone.
    alone: f64,
    clock: Clock<'a>,
    log: Log<'a>,
}

impl Solver<'_> {
    fn run(&self) -> Result<Outcome> {
        let clock = &self.clock;
        let is_small = self.graph.edges().len() <= FEW_EDGES;
        let first_clock = if is_small { Clock::lasting(clock.control, None) } else { clock.scaled(GRACE) };
        let started = Instant::now();
        let Some(network) = clock.in_time(self.objective.whole_network(self.graph, &first_clock))? else {
            return Ok((singletons(self.graph.num_vertices()), None, false));
        };
        // A pass that is cut short still has its communities split into connected pieces, and scored.
        [clock, &first_clock].iter().for_each(|clock| clock.reserve(started.elapsed()));

        let mut search = Search::new(&network, self.seed);
        let runs = search.begin(&network, &first_clock)?;
        self.note(&search);
        if self.goal == Goal::Communities && !clock.is_up() {
            search.combine(&network, runs, clock)?;
            self.note(&search);
        }
        if clock.is_up() {
            return Ok((search.best.groups, None, false));
        }

        let pairs = near_pairs(&network, &search.best.groups, clock.control)?;
        if std::env::var("TK_LOG").is_ok() { eprintln!("pairs {pairs:.3e}"); }
        let is_large = pairs > MANY_PAIRS || self.graph.edges().len() > MOST_EDGES;
        if self.goal == Goal::Stream || is_large {
            self.stream(&network, search)
        } else {
            self.pack((pairs > FEW_PAIRS).then_some(&network), search.best.groups)
        }
    }

    fn note(&self, search: &Search) {
        self.log.note(Some(self.alone + 2.0 * search.best.worth), None);
    }

    fn new_stream<'a>(&'a self, network: &'a Network) -> Result<Option<Stream<'a>>> {
        self.clock.in_time(Stream::new(self.graph, self.objective, network, &self.clock))
    }

    /// The search on the whole graph takes turns with the streamed packing.
    fn stream(&self, network: &Network, mut search: Search) -> Result<Outcome> {
        let clock = &self.clock;
        let mut stream = self.new_stream(network)?;
        while !clock.is_up() {
            let may_search = self.goal == Goal::Communities && !search.is_spent(network);
            let share = SHARES_OF_SEARCH[usize::from(!search.is_gaining())];
            let is_due = |work: usize| may_search && (search.work as f64) < share * (search.work + work) as f64;
            match stream.as_mut().filter(|stream| !stream.is_done() && !is_due(stream.work)) {
                Some(stream) => self.log.note(None, Some(stream.take_turn(clock)?)),
                None if may_search => search.restart(network, clock)?,
                None => break,
            }
            self.note(&search);
        }
        let converged = stream.as_ref().is_some_and(Stream::converged);
        let bound = stream.map_or(Ok(None), |stream| stream.finish(clock))?;
        Ok((search.best.groups, bound, converged))
    }

    /// Reduces the graph to parts and runs their tasks, against a streamed packing if there is a `network`.
    fn pack(&self, network: Option<&Network>, groups: Vec<u32>) -> Result<Outcome> {
        let (clock, started) = (&self.clock, Instant::now());
        let set_up = clock.scaled(SHARE_OF_SET_UP);
        let Some(problem) = clock.in_time(Problem::new(self.graph, self.objective, &set_up))? else {
            return Ok((groups, None, false));
        };
        let Some(mut tasks) = clock.in_time(Tasks::new(&problem, &groups, self.goal, self.seed, &set_up))? else {
            return Ok((groups, None, false));
        };
        // Joining the parts' proofs and freeing them takes less than making them did.
        clock.reserve(Duration::mul_f64(started.elapsed(), 0.4));
        self.log.note(None, Some(tasks.estimate()));

        let mut stream = network.map_or(Ok(None), |network| self.new_stream(network))?;
        while !tasks.converged() && !clock.is_up() {
            let Some(stream) = stream.as_mut().filter(|stream| !stream.is_done()) else { break };
            let leads = stream.estimate() < tasks.estimate();
            let share = if leads { 1.0 - SHARE_OF_TRAILER } else { SHARE_OF_TRAILER };
            if tasks.is_done() || (stream.work as f64) < share * (stream.work + tasks.work()) as f64 {
                self.log.note(None, Some(stream.take_turn(clock)?));
            } else {
                tasks.take_turn(&self.log, clock)?;
            }
        }
        while !tasks.is_done() && !clock.is_up() {
            tasks.take_turn(&self.log, clock)?;
        }
        clock.control.check()?;

        let stored = tasks.finish(clock)?;
        let rival = stream.filter(|stream| stream.estimate() < tasks.estimate());
        let streamed = rival.map_or(Ok(None), |stream| stream.finish(clock))?;
        let bound = streamed.filter(|bound| bound.is_below(&stored)).unwrap_or(stored);
        Ok((tasks.communities(), Some(bound), tasks.converged()))
    }
}
