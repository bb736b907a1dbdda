//! The work on one part: the search for partitions and the search for rows take turns until they meet.

use std::time::Duration;

use super::bound::{Branching, MOST_VERTICES, Packing, Proof, Verdict, round_down};
use super::clock::Clock;
use super::partition::Search;
use super::parts::{Part, Problem};
use crate::check::modularity::UNIT_BITS;
use crate::error::Result;
use crate::exact::BigInt;
use crate::graph::components;

/// The most tree nodes in all parts together. One takes about 50 bytes, with its copy in a proof.
pub const MOST_NODES: usize = 12_000_000;
/// On a larger graph, the nodes allowed would not reach along the edges once.
pub const MOST_EDGES: usize = 4_000_000;
/// A tree of cases may take this much for each node that the packing was allowed. Its export takes twice that.
const BYTES_PER_NODE: usize = 12;
/// The packing suits sparse parts, and proves most of those quickly. On a part that is small enough, branching
/// takes over after this much work for each pair, or the least work.
const WORK_PER_PAIR: usize = 1_000;
const LEAST_WORK: usize = 4_000_000;
/// The search counts as stalled after twice the restarts that it took to find its best, and this many more.
const EAGER_RESTARTS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The value of the triangle LP.
    Triangles,
    /// The least bound that star rows add to that.
    Stars,
    /// The best partition, and beside it the least bound.
    Communities,
    /// The bound of the streamed packing, whatever the size of the graph.
    Stream,
    /// The bound of branching alone, on every part that is small enough.
    Cases,
}

pub struct Task<'a> {
    problem: &'a Problem,
    part: &'a Part,
    goal: Goal,
    pub search: Search,
    /// The exact worth of the search's best partition.
    pub worth: BigInt,
    packing: Option<Box<Packing<'a>>>,
    /// Takes over from a packing that ends above the best partition.
    branching: Option<Box<Branching<'a>>>,
    /// The best rows so far, their bound in floats, and their exact bound unless that is out of date.
    pub proof: Proof,
    pub estimate: f64,
    bound: Option<BigInt>,
    /// Why the search for rows ended.
    verdict: Option<Verdict>,
    node_budget: usize,
    packing_work: usize,
    pub optimal: bool,
}

impl<'a> Task<'a> {
    /// `groups` is a partition of the whole graph, and `share` is the part's share of all edges.
    pub fn new(
        problem: &'a Problem,
        part: &'a Part,
        groups: &[u32],
        goal: Goal,
        seed: u64,
        share: f64,
        clock: &Clock,
    ) -> Result<Self> {
        let proof = Proof::default();
        let bound = proof.evaluate(problem, part, clock.control)?;
        let group = |v: usize| groups[part.vertices[v] as usize];
        let mut task = Self {
            problem,
            part,
            goal,
            search: Search::resume(&part.network, group, seed, clock.control)?,
            worth: BigInt::ZERO,
            packing: None,
            branching: None,
            proof,
            estimate: problem.approximate(&bound) / (1u64 << UNIT_BITS) as f64,
            bound: Some(bound),
            verdict: None,
            node_budget: ((MOST_NODES as f64 * share) as usize).max(32 * part.edges.len().min(512)),
            packing_work: 0,
            optimal: false,
        };
        task.score(clock)?;
        if goal == Goal::Cases {
            task.begin_branching();
        }
        Ok(task)
    }

    /// A rough count of the arcs visited so far. Turns are taken by it and not by time, so they are repeatable.
    pub fn work(&self) -> usize {
        self.search.work + self.packing_work + self.branching.as_ref().map_or(0, |branching| branching.work)
    }

    pub fn converged(&self) -> bool {
        self.verdict == Some(Verdict::Converged)
    }

    pub fn is_done(&self) -> bool {
        self.verdict.is_some()
            && (self.optimal || self.goal != Goal::Communities || self.search.is_spent(&self.part.network))
    }

    /// The least bound so far, in floats.
    pub fn least_estimate(&self) -> f64 {
        let by_cases = self.branching.as_ref().and_then(|branching| branching.bound());
        by_cases
            .map_or(self.estimate, |bound| self.estimate.min(self.problem.approximate(&(bound >> UNIT_BITS))))
    }

    pub fn take_turn(&mut self, clock: &Clock) -> Result<()> {
        let eager = !self.search.has_stalled(EAGER_RESTARTS);
        let share_of_search = match self.goal {
            Goal::Triangles | Goal::Stream => 0.0,
            Goal::Communities if eager => 0.85,
            Goal::Communities => 0.1,
            Goal::Stars | Goal::Cases if eager => 0.1,
            Goal::Stars | Goal::Cases => 0.01,
        };
        let searching = !self.optimal && (self.search.work as f64) < share_of_search * self.work() as f64;
        if searching || self.verdict.is_some() {
            let before = self.search.best.worth;
            self.search.restart(&self.part.network, clock)?;
            if self.search.best.worth > before { self.score(clock) } else { Ok(()) }
        } else if self.branching.is_some() {
            self.branch(clock)
        } else {
            self.pack(clock)
        }
    }

    fn may_branch(&self) -> bool {
        self.goal != Goal::Triangles && !self.optimal && self.part.vertices.len() <= MOST_VERTICES
    }

    fn begin_branching(&mut self) {
        if self.may_branch() {
            let branching = Branching::new(self.problem, self.part, BYTES_PER_NODE * self.node_budget);
            (self.branching, self.verdict) = (Some(Box::new(branching)), None);
        }
    }

    fn branch(&mut self, clock: &Clock) -> Result<()> {
        let Some(branching) = &mut self.branching else { return Ok(()) };
        let bytes = branching.bytes;
        let found = branching.take_turn(&self.search.best, &self.worth, clock);
        // Time to export the new cases.
        clock.reserve(Duration::from_nanos(4 * branching.bytes.saturating_sub(bytes) as u64));
        let stalled = branching.has_stalled().then_some(Verdict::Stalled);
        self.verdict = branching.has_converged().then_some(Verdict::Converged).or(stalled);
        match found {
            Some(groups) => {
                self.search.offer(&self.part.network, groups, clock)?;
                self.score(clock)
            }
            None => self.try_to_close(clock),
        }
    }

    fn pack(&mut self, clock: &Clock) -> Result<()> {
        let mut packing = self.packing.take().unwrap_or_else(|| {
            let stars = self.goal != Goal::Triangles;
            Box::new(Packing::new(self.part, &self.search.best.groups, stars, self.node_budget))
        });
        let nodes = packing.peak_nodes;
        let round_is_over = packing.advance(clock);
        // Time to turn the new nodes into a proof, evaluate it and export it.
        let is_wide = self.problem.objective.largest.bits() + u64::from(UNIT_BITS) > 127;
        clock.reserve(Duration::from_nanos(
            (packing.peak_nodes - nodes) as u64 * if is_wide { 400 } else { 120 },
        ));
        if round_is_over {
            self.harvest(&packing, clock)?;
            self.round_off(&packing, clock)?;
            if self.verdict.is_none() && !clock.is_up() {
                let allowance =
                    LEAST_WORK.max(WORK_PER_PAIR * self.part.vertices.len().min(MOST_VERTICES).pow(2));
                self.verdict = match self.may_branch() && packing.work > allowance {
                    true => Some(Verdict::Stalled),
                    false => packing.review(self.estimate, &self.search.best, self.grid_to_close(), clock),
                };
            }
        }
        self.packing_work = packing.work;
        self.packing = self.verdict.is_none().then_some(packing);
        if self.verdict.is_some() {
            self.begin_branching();
        }
        Ok(())
    }

    /// The step between possible worths, if the goal is to come within it of the best partition.
    fn grid_to_close(&self) -> Option<f64> {
        (self.goal != Goal::Triangles).then(|| self.problem.approximate(&self.problem.grid))
    }

    /// Keeps the packing's rows if they are the best so far.
    fn harvest(&mut self, packing: &Packing, clock: &Clock) -> Result<()> {
        if packing.has_margins() {
            // Margins are too small for floats to judge.
            let mut proof = Proof::default();
            packing.write(None, &mut proof, clock.control)?;
            let bound = proof.evaluate(self.problem, self.part, clock.control)?;
            if bound < *self.evaluate(clock)? {
                (self.proof, self.bound) = (proof, Some(bound));
            }
        } else {
            let (estimate, scaling) = packing.estimate(clock.control)?;
            if estimate < self.estimate {
                packing.write(Some(&scaling), &mut self.proof, clock.control)?;
                (self.estimate, self.bound) = (estimate, None);
            }
        }
        self.try_to_close(clock)
    }

    /// Now and then, offers the search the partition that the lengths suggest. It is the best one if they are whole.
    fn round_off(&mut self, packing: &Packing, clock: &Clock) -> Result<()> {
        if self.goal == Goal::Triangles || self.optimal || !packing.rounds.is_multiple_of(8) || clock.is_up()
        {
            return Ok(());
        }
        let groups = components(self.part.vertices.len(), packing.short_edges()).of_vertex;
        self.search.offer(&self.part.network, groups, clock)?;
        self.score(clock)
    }

    fn score(&mut self, clock: &Clock) -> Result<()> {
        self.worth = self.problem.worth(self.part, &self.search.best.groups, clock.control)?;
        self.try_to_close(clock)
    }

    fn try_to_close(&mut self, clock: &Clock) -> Result<()> {
        let Some(grid) = self.grid_to_close() else { return Ok(()) };
        if self.estimate <= (self.search.best.worth + grid) * (1.0 + 1e-6) {
            self.optimal = round_down(self.problem, self.evaluate(clock)?) == self.worth;
        }
        let by_cases = self.branching.as_ref().and_then(|branching| branching.bound());
        self.optimal |= by_cases.is_some_and(|bound| round_down(self.problem, bound) == self.worth);
        if self.optimal {
            (self.verdict, self.packing) = (Some(Verdict::Converged), None);
        }
        Ok(())
    }

    fn evaluate(&mut self, clock: &Clock) -> Result<&BigInt> {
        let bound = match self.bound.take() {
            Some(bound) => bound,
            None => self.proof.evaluate(self.problem, self.part, clock.control)?,
        };
        Ok(self.bound.insert(bound))
    }

    /// The exact bound of `proof`, once the round that was under way has been taken into account.
    pub fn finish(&mut self, clock: &Clock) -> Result<BigInt> {
        if let Some(packing) = self.packing.take().filter(|packing| packing.is_mid_round()) {
            self.harvest(&packing, clock)?;
        }
        let by_rows = self.evaluate(clock)?.clone();
        let Some(branching) = &self.branching else { return Ok(by_rows) };
        let Some(by_cases) = branching.bound().filter(|&bound| *bound < by_rows) else { return Ok(by_rows) };
        self.proof = Proof { cases: Some(Box::new(branching.export())), ..Proof::default() };
        Ok(by_cases.clone())
    }
}
