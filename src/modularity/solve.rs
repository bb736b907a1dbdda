//! A partition first, and then whichever bounds suit the graph, until nothing moves or time is up.

use std::time::{Duration, Instant};

use super::bound::{Bound, Forecast, Stream, trivial_bound};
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

/// Without the first pass of Leiden there is no partition, so it may run over the limit by a share and a little more.
const GRACE: (f64, Duration) = (1.1, Duration::from_millis(10));
/// On a graph with no more edges, that pass and the exact reduction take a few milliseconds and always run.
const FEW_EDGES: usize = 5_000;
/// The share of the time left that the exact reduction may take. With less to follow, it is of no use.
const SHARE_OF_SET_UP: f64 = 0.6;
/// A first streamed bound takes about this many times as long as building the network. With less
/// time left, the search has better use for it.
const COST_OF_FIRST_STREAM: u32 = 30;
/// The stored packing ends tighter, and the streamed one gets near sooner. By the work of one round, the stored
/// one runs alone, or soon overtakes, or may never. While the streamed one leads, it gets these shares of the work.
const LIGHT_ROUND: f64 = 1e7;
const HEAVY_ROUND: f64 = 1e8;
const SHARES_OF_STREAM: [f64; 2] = [0.12, 0.85];
const SHARE_OF_TRAILING_STREAM: f64 = 0.02;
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
    let bound = bound.unwrap_or_else(|| {
        let value = if control.expired() { objective.ceiling() } else { trivial_bound(graph, &objective) };
        Bound::without_rows(graph.num_vertices(), value)
    });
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
        let first_clock = self.unless_small(clock.scaled(GRACE.0).extended(GRACE.1));
        let started = Instant::now();
        let Some(network) = clock.in_time(self.objective.whole_network(self.graph, &first_clock))? else {
            return Ok((singletons(self.graph.num_vertices()), None, false));
        };
        // A pass that is cut short still has its communities split into connected pieces, and scored.
        let building = started.elapsed();
        [clock, &first_clock].iter().for_each(|clock| clock.reserve(building));

        let mut search = Search::new(&network, self.seed);
        let runs = search.begin(&network, &first_clock)?;
        self.note(&search);
        if self.goal == Goal::Communities && !clock.is_up() {
            search.combine(&network, runs, clock)?;
            self.note(&search);
        }
        if self.unless_small(clock.scaled(1.0)).is_up() {
            return Ok((search.best.groups, None, false));
        }

        let forecast = Forecast::new(&network, &search.best.groups, clock.control)?;
        let streams = || match self.goal != Goal::Communities || clock.has(COST_OF_FIRST_STREAM * building) {
            true => clock.in_time(Stream::new(self.graph, self.objective, &network, clock)),
            false => Ok(None),
        };
        if self.goal == Goal::Stream
            || forecast.pairs > MOST_NODES as f64
            || forecast.edges > MOST_EDGES as f64
        {
            return self.stream(&network, search, streams()?);
        }
        let share = SHARES_OF_STREAM[usize::from(forecast.work > HEAVY_ROUND)];
        // The search runs within the tasks, and must keep its share.
        let share = if self.goal == Goal::Communities { share.min(1.0 - SHARES_OF_SEARCH[0]) } else { share };
        self.pack(
            search.best.groups,
            || if forecast.work > LIGHT_ROUND { streams() } else { Ok(None) },
            share,
        )
    }

    fn unless_small<'a>(&self, clock: Clock<'a>) -> Clock<'a> {
        if self.graph.edges().len() <= FEW_EDGES { Clock::lasting(clock.control, None) } else { clock }
    }

    fn note(&self, search: &Search) {
        self.log.note(Some(self.alone + 2.0 * search.best.worth), None);
    }

    /// The search on the whole graph takes turns with the streamed packing.
    fn stream(&self, network: &Network, mut search: Search, mut stream: Option<Stream>) -> Result<Outcome> {
        let clock = &self.clock;
        while !clock.is_up() {
            let may_search = self.goal == Goal::Communities && !search.is_spent(network);
            let share = SHARES_OF_SEARCH[usize::from(!search.is_gaining())];
            let is_due =
                |work: usize| may_search && (search.work as f64) < share * (search.work + work) as f64;
            match stream.as_mut().filter(|stream| !stream.is_done() && !is_due(stream.work)) {
                Some(stream) => {
                    let share = if may_search { 1.0 - share } else { 1.0 };
                    self.log.note(None, Some(stream.take_turn(share, clock)?));
                }
                None if may_search => search.restart(network, clock)?,
                None => break,
            }
            self.note(&search);
        }
        // It stops short of the LP's value, even when it can do no more.
        let converged = self.goal != Goal::Triangles && stream.as_ref().is_some_and(Stream::converged);
        let bound = stream.map_or(Ok(None), |stream| stream.finish(clock))?;
        Ok((search.best.groups, bound, converged))
    }

    /// Reduces the graph to parts and runs their tasks, against a streamed packing if `rival` gives one.
    fn pack<'a>(
        &self,
        groups: Vec<u32>,
        rival: impl FnOnce() -> Result<Option<Stream<'a>>>,
        share: f64,
    ) -> Result<Outcome> {
        let (clock, started) = (&self.clock, Instant::now());
        let set_up = self.unless_small(clock.scaled(SHARE_OF_SET_UP));
        let Some(problem) = clock.in_time(Problem::new(self.graph, self.objective, &set_up))? else {
            return Ok((groups, None, false));
        };
        let Some(mut tasks) = clock.in_time(Tasks::new(&problem, &groups, self.goal, self.seed, &set_up))?
        else {
            return Ok((groups, None, false));
        };
        // Joining the parts' proofs and freeing them takes less than making them did.
        clock.reserve(started.elapsed().mul_f64(0.4));
        self.log.note(None, Some(tasks.estimate()));

        let mut stream = if tasks.converged() { None } else { rival()? };
        while !tasks.converged() && !clock.is_up() {
            let Some(stream) = stream.as_mut().filter(|stream| !stream.is_done()) else { break };
            // Until it has settled a little, it may only seem to be behind.
            let leads = stream.estimate() < tasks.estimate() || stream.is_young();
            let share = if leads { share } else { SHARE_OF_TRAILING_STREAM };
            if tasks.is_done() || (stream.work as f64) < share * (stream.work + tasks.work()) as f64 {
                self.log.note(None, Some(stream.take_turn(share, clock)?));
            } else {
                tasks.take_turn(&self.log, clock)?;
            }
        }
        while !tasks.is_done() && !clock.is_up() {
            tasks.take_turn(&self.log, clock)?;
        }
        clock.control.check()?;

        let stored = tasks.finish(clock)?;
        let leader = stream.filter(|stream| stream.estimate() < tasks.estimate());
        let streamed = leader.map_or(Ok(None), |stream| stream.finish(clock))?;
        let bound = streamed.filter(|bound| bound.is_below(&stored)).unwrap_or(stored);
        Ok((tasks.communities(), Some(bound), tasks.converged()))
    }
}
