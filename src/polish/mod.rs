//! Data polishing: Uno, Nakahara, Maegawa and Hamuro, "Clustering by Clique Enumeration and Data
//! Cleaning like Method".
//!
//! A round replaces the graph by the one that joins two vertices when their closed neighbourhoods
//! are alike enough. Rounds go on until one changes nothing, a graph comes back, or they run out.
//! Memory is linear in the largest graph met, however many rounds there are.

mod classes;
mod join;
mod measure;
mod packed;
mod quotient;
mod round;
mod rows;
mod similarity;
mod update;

pub use measure::{Measure, Threshold};
pub use quotient::Quotient;
pub use similarity::similarity_graph;

use self::classes::Classes;
use self::round::Digest;
use self::update::Frontier;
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
    let mut digests = vec![state.digest];
    let mut outcome = Outcome::MaxRounds;
    control.begin("polishing rounds", 0);
    for _ in 0..settings.max_rounds {
        let changed = state.advance(settings, control)?;
        control.advance(1);
        let digest = state.digest;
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
    let edge_counts = digests[1..].iter().map(|digest| digest.edges).collect();
    Ok(Polished { graph: state.classes.quotient(control)?, edge_counts, outcome })
}

/// The graph between two rounds.
#[derive(Clone)]
struct State {
    classes: Classes,
    frontier: Frontier,
    digest: Digest,
    rounds: usize,
}

impl State {
    fn new(graph: &Adjacency, control: &Control) -> Result<Self> {
        let mut classes = Classes::of_vertices(graph, control)?;
        let frontier = update::tidy(&mut classes, vec![true; graph.num_vertices()], control)?;
        Ok(Self { classes, frontier, digest: Digest::of_input(graph.num_edges() as u64), rounds: 0 })
    }

    /// Runs a round and says whether it changed the graph.
    fn advance(&mut self, settings: &Settings, control: &Control) -> Result<bool> {
        self.rounds += 1;
        let Some(changes) =
            round::changes(&self.classes, &self.frontier, &mut self.digest, settings, control)?
        else {
            return Err(round::explosion(&self.classes, self.rounds, settings));
        };
        if changes.iter().all(round::Changes::is_empty) {
            return Ok(false);
        }
        self.frontier = update::apply(&mut self.classes, changes, control)?;
        Ok(true)
    }

    fn edges(&self, control: &Control) -> Result<Vec<[u32; 2]>> {
        self.classes.quotient(control)?.edges(control)
    }

    /// Whether this graph first comes back after `period` rounds.
    ///
    /// Equal digests only suggest a cycle. Going round it once more and comparing the graphs
    /// proves it, and needs no earlier graph to have been kept.
    fn has_period(&self, period: usize, settings: &Settings, control: &Control) -> Result<bool> {
        let edges = self.edges(control)?;
        let mut ahead = self.clone();
        for rounds in 1..=period {
            ahead.advance(settings, control)?;
            if ahead.digest == self.digest && ahead.edges(control)? == edges {
                return Ok(rounds == period);
            }
        }
        Ok(false)
    }
}
