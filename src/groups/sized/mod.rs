//! The most mass on a given number of vertices. It is NP-hard, so a good set and a true bound close in on
//! each other until they meet or the time is up.

mod heap;
mod problem;
mod race;
mod relaxation;
mod search;
mod starts;
mod walk;

use std::sync::Arc;

use self::problem::Problem;
use self::race::Race;
use self::search::Search;
use self::starts::Starts;
use self::walk::Walk;
use super::aside::aside;
use crate::check::sized::{self, Audit};
use crate::control::Control;
use crate::density::decompose;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Int};
use crate::graph::{Family, Graph};
use crate::with_width;

/// The least work in a turn, in edges scanned.
const TURN: usize = 200_000;

#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub size: usize,
    pub connected: bool,
}

/// Masses are in the units of the graph's integer weights.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// In ascending order.
    pub vertices: Vec<u32>,
    pub mass: BigInt,
    pub upper_bound: BigInt,
    pub is_connected: bool,
    pub log: Log,
}

/// How the bound was reached. A search depends on nothing else, so it can be run again before an audit.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub has_layers: bool,
    /// Each smaller size that was solved, and the threshold from which its search set out.
    pub rungs: Vec<(usize, BigInt)>,
    /// For the last search at full size that ended: how many rungs it knew, and its threshold.
    pub last: Option<(usize, BigInt)>,
}

/// The size must be from 1 to the number of vertices. Costs are ignored.
pub fn densest_of_size(graph: &Graph, question: Question, control: &Control) -> Result<Answer> {
    control.begin("searching", 0);
    let mut walk = Walk::new(question, Starts::new(graph, question, control)?);
    let mut answer = with_width!(sized::width(graph, question.size), N => solve::<N>(graph, question, &mut walk, control))?;
    answer.vertices.sort_unstable();
    answer.is_connected = walk::is_connected(graph, &answer.vertices);
    Ok(answer)
}

/// Proves the answer's mass, whether it is connected, and its bound.
pub fn verify(graph: &Graph, question: Question, answer: &Answer, control: &Control) -> Result<()> {
    control.begin("verifying", 0);
    let Question { size, connected } = question;
    sized::members(graph, &answer.vertices, size, &answer.mass, answer.is_connected, connected)?;
    with_width!(sized::width(graph, size), N => replay::<N>(graph, question, answer, control))
}

fn replay<N: Int>(graph: &Graph, question: Question, answer: &Answer, control: &Control) -> Result<()> {
    let mut problem = Problem::<N>::new(graph, question, control)?;
    let mut audit = Audit::<N>::new(graph, question.size, question.connected, control)?;
    if answer.log.has_layers {
        let (layers, shares) = aside(control, |inner| decompose(Family::Graph(graph), inner))?;
        audit.read_layers(&super::removal::claim(&layers), &shares)?;
        problem.read_layers(&layers);
    }
    let mut known = vec![Arc::new(problem.first_caps())];
    let mut run = |size: usize, threshold: &BigInt, caps: &Arc<Vec<N>>| -> Result<N> {
        audit.begin(size, threshold)?;
        let mut search = Search::new(&problem, size, N::from_big(threshold), Arc::clone(caps));
        while !search.run(TURN, Some(&mut audit), control)? {}
        Ok(search.threshold)
    };
    for (size, threshold) in &answer.log.rungs {
        let caps = &known[known.len() - 1];
        known.push(Arc::new(problem::with_cap(caps, *size, run(*size, threshold, caps)?)));
    }
    if let Some((rungs, threshold)) = &answer.log.last {
        run(question.size, threshold, &known[(*rungs).min(known.len() - 1)])?;
    }
    audit.confirm(&answer.mass, &answer.upper_bound)
}

fn solve<N: Int>(graph: &Graph, question: Question, walk: &mut Walk, control: &Control) -> Result<Answer> {
    let mut problem = Problem::<N>::new(graph, question, control)?;
    walk.run(TURN, control)?;
    let (mut caps, mut log) = (problem.first_caps(), Log::default());
    let vertices = walk.take_best().unwrap_or_default();
    let mass = problem.mass_of(&vertices);
    if mass < caps[question.size] && !control.expired() {
        match aside(control, |inner| decompose(Family::Graph(graph), inner)) {
            Ok((layers, _)) => {
                walk.follow_layers(&layers.layer_of, control);
                problem.read_layers(&layers);
                (caps, log.has_layers) = (problem.first_caps(), true);
            }
            Err(Error::Interrupted) => control.check()?,
            Err(other) => return Err(other),
        }
    }
    let bound = caps[question.size].clone();
    let mut race = Race { problem: &problem, vertices, mass, bound, caps: Arc::new(caps), log };
    race.run(walk, control)?;
    let Race { vertices, mass, bound, log, .. } = race;
    Ok(Answer { vertices, mass: mass.into(), upper_bound: bound.into(), is_connected: false, log })
}
