//! Data polishing: Uno, Nakahara, Maegawa and Hamuro, "Clustering by Clique Enumeration and Data
//! Cleaning like Method".
//!
//! A round replaces the graph by the one that joins two vertices when their closed neighbourhoods
//! are alike enough. Rounds go on until one changes nothing, a graph comes back, or they run out.
//! Memory is linear in the largest graph met, however many rounds there are.

mod classes;
mod dense;
mod join;
mod measure;
mod quotient;
mod round;
mod similarity;

pub use measure::{Measure, Threshold};
pub use quotient::Quotient;
pub use similarity::similarity_graph;

use self::classes::{Classes, Digest, Settled};
use crate::clique::Budget;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;

/// What to polish by, and for how long.
pub struct Settings {
    pub threshold: Threshold,
    pub max_rounds: usize,
    pub max_edges: u64,
}

/// Why polishing ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The last round changed nothing.
    FixedPoint,
    /// The last round gave the graph of this many rounds before, which is at least 2.
    Cycle(usize),
    MaxRounds,
}

/// The graph after the last round run.
pub struct Polished {
    pub graph: Quotient,
    /// The number of edges after each round run.
    pub edge_counts: Vec<u64>,
    pub outcome: Outcome,
}

/// Polishes `graph`, or fails with a limit error once a round gives more than `max_edges` edges.
pub fn polish(graph: &Adjacency, settings: &Settings, control: &Control) -> Result<Polished> {
    let mut state = State::new(graph, control)?;
    let mut digests = vec![state.digest()];
    let mut outcome = Outcome::MaxRounds;
    control.begin("polishing rounds", 0);
    for _ in 0..settings.max_rounds {
        let changed = state.advance(settings, control)?;
        control.advance(1);
        let digest = state.digest();
        let rounds_ago = digests.iter().rev().position(|&earlier| earlier == digest);
        digests.push(digest);
        if !changed {
            outcome = Outcome::FixedPoint;
            break;
        }
        if let Some(skipped) = rounds_ago
            && state.has_period(skipped + 1, settings, control)?
        {
            outcome = Outcome::Cycle(skipped + 1);
            break;
        }
    }
    let edge_counts = digests[1..].iter().map(|digest| digest.degrees / 2).collect();
    Ok(Polished { graph: state.graph(control)?, edge_counts, outcome })
}

/// The graph between two rounds.
#[derive(Clone)]
struct State {
    active: Classes,
    settled: Settled,
    rounds: usize,
}

impl State {
    fn new(graph: &Adjacency, control: &Control) -> Result<Self> {
        let mut settled = Settled::new(graph.num_vertices());
        let active = Classes::of_vertices(graph, control)?.compact(&mut settled, control)?;
        Ok(Self { active, settled, rounds: 0 })
    }

    /// Runs a round and says whether it changed the graph.
    fn advance(&mut self, settings: &Settings, control: &Control) -> Result<bool> {
        let budget = Budget::new(self.settled.digest.degrees / 2, settings.max_edges);
        self.rounds += 1;
        let active = std::mem::take(&mut self.active);
        let next = round::next_round(active, self.rounds, &settings.threshold, &budget, control)?;
        let changed = next.nodes.iter().any(|node| node.changed);
        self.active = next.compact(&mut self.settled, control)?;
        Ok(changed)
    }

    fn digest(&self) -> Digest {
        let mut digest = self.active.digest();
        digest.add(self.settled.digest);
        digest
    }

    fn graph(&self, control: &Control) -> Result<Quotient> {
        self.settled.with(&self.active, control)
    }

    /// Whether this graph first comes back after `period` rounds.
    ///
    /// Equal digests only suggest a cycle. Going round it once more and comparing the graphs
    /// proves it, and needs no earlier graph to have been kept.
    fn has_period(&self, period: usize, settings: &Settings, control: &Control) -> Result<bool> {
        let edges = self.graph(control)?.edges(control)?;
        let mut ahead = self.clone();
        for rounds in 1..=period {
            ahead.advance(settings, control)?;
            if ahead.digest() == self.digest() && ahead.graph(control)?.edges(control)? == edges {
                return Ok(rounds == period);
            }
        }
        Ok(false)
    }
}
