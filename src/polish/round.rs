//! What one round of polishing changes, found on classes of twins.
//!
//! Two neighbourhoods that the last round left alone are as alike as they were, so their pair stays
//! as it is. Only pairs with a changed class are looked at, and late rounds cost next to nothing.

use super::Settings;
use super::classes::Classes;
use super::join::{Counters, Family, Probe, busiest};
use super::measure::{Size, Threshold};
use super::packed::Packed;
use super::update::Frontier;
use crate::clique::Budget;
use crate::clique::scratch::map_with_scratch;
use crate::control::Control;
use crate::error::{Error, Result, Vertex};

/// Tasks for each thread, so that a few heavy ones still share out evenly.
const TASKS_PER_THREAD: usize = 64;
/// New edges are charged to the budget once there are this many.
const CHARGE_EDGES: u64 = 1 << 12;

/// Sums over the edges, which are equal for equal graphs of one run.
///
/// The hash leaves out the edges inside a class that dissolves: its vertices never get an edge again,
/// so no graph from before comes back.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Digest {
    pub edges: u64,
    hash: u32,
}

impl Digest {
    pub fn of_input(edges: u64) -> Self {
        Self { edges, hash: 0 }
    }
}

/// One task's part of a round.
#[derive(Default)]
pub struct Changes {
    /// Pairs of classes that are joined and were not, or the other way round.
    pub flips: Vec<[u32; 2]>,
    /// Classes whose twins are not joined. They are as alike as can be, so they are joined to nothing.
    pub dissolved: Vec<u32>,
    gained: Digest,
    lost: Digest,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.flips.is_empty() && self.dissolved.is_empty()
    }
}

/// The next round's changes, with `digest` brought up to date, or none if it gives too many edges.
pub fn changes(
    classes: &Classes,
    frontier: &Frontier,
    digest: &mut Digest,
    settings: &Settings,
    control: &Control,
) -> Result<Option<Vec<Changes>>> {
    let packed = Packed::new(classes, frontier.steps, control)?;
    let budget = Budget::new(settings.max_edges);
    let round = Round { classes, frontier, threshold: &settings.threshold, packed, budget };
    let per_task = frontier.active.len().div_ceil(TASKS_PER_THREAD * control.threads()).max(1);
    let tasks: Vec<&[u32]> = frontier.active.chunks(per_task).collect();
    let all = map_with_scratch(
        tasks.len(),
        || round.scratch(),
        |scratch, task| round.run(tasks[task], scratch, control),
    )?;
    for Changes { gained, lost, .. } in &all {
        digest.edges = digest.edges + gained.edges - lost.edges;
        digest.hash = digest.hash.wrapping_add(gained.hash).wrapping_sub(lost.hash);
    }
    Ok((!round.budget.is_overdrawn() && digest.edges <= settings.max_edges).then_some(all))
}

/// The error for the round with this `number`, which would take `classes` past the limit.
pub fn explosion(classes: &Classes, number: usize, settings: &Settings) -> Error {
    let Settings { threshold, max_edges, .. } = settings;
    let hub = busiest(classes, threshold, [classes.len(); 2], |class| classes.weight(class));
    Error::Limit(format!(
        "round {number} of polishing by {threshold} gives more than {max_edges} edges; the hub that brings the \
         most pairs together is {}, with {} neighbours. {}, drop such hubs, or raise max_edges=",
        Vertex(classes.leader(hub)),
        classes.size(hub).saturating_sub(1),
        threshold.advice(),
    ))
}

struct Round<'a> {
    classes: &'a Classes,
    frontier: &'a Frontier,
    threshold: &'a Threshold,
    packed: Packed,
    /// Charged with the edges gained, which are all in the next graph.
    budget: Budget,
}

struct Scratch {
    counters: Counters<u32>,
    packed_counters: Vec<u32>,
    joined: Vec<u32>,
    /// All false between two classes.
    was_joined: Vec<bool>,
}

impl Round<'_> {
    fn scratch(&self) -> Scratch {
        let count = self.classes.len();
        Scratch {
            counters: Counters::new(count, count),
            packed_counters: vec![0; self.packed.len()],
            joined: Vec::new(),
            was_joined: vec![false; count],
        }
    }

    fn run(&self, task: &[u32], scratch: &mut Scratch, control: &Control) -> Result<Changes> {
        let (mut changes, mut charged) = (Changes::default(), 0);
        let Frontier { is_changed, is_near, .. } = self.frontier;
        for &class in task.iter().take_while(|_| !self.budget.is_overdrawn()) {
            control.check()?;
            if is_changed[class as usize] {
                self.compare(class, |_| true, |_| true, scratch, &mut changes);
            } else {
                let (useful, wanted) = (|token| is_near[token as usize], |other| is_changed[other as usize]);
                self.compare(class, useful, wanted, scratch, &mut changes);
            }
            if changes.gained.edges - charged >= CHARGE_EDGES {
                self.budget
                    .spend(changes.gained.edges - std::mem::replace(&mut charged, changes.gained.edges));
            }
        }
        self.budget.spend(changes.gained.edges - charged);
        Ok(changes)
    }

    /// Decides the pairs of `class` and the `wanted` classes above it, all of whose tokens are `useful`.
    fn compare(
        &self,
        class: u32,
        useful: impl Fn(u32) -> bool + Copy,
        wanted: impl Fn(u32) -> bool + Copy,
        scratch: &mut Scratch,
        changes: &mut Changes,
    ) {
        let Self { classes, threshold, .. } = *self;
        let Scratch { counters, packed_counters, joined, was_joined } = scratch;
        let (own, size) = (classes.members[class as usize], classes.size(class));
        joined.clear();
        if own.count() > 1 && !u32::joins(threshold, &size, &size, &size) {
            changes.dissolved.push(class);
            changes.lost.edges += u64::from(own.count()) * u64::from(own.count() - 1) / 2;
        } else if let Some(probe) = Probe::new(classes, threshold, class) {
            let lists = || probe.walked.iter().filter(|&&token| useful(token));
            let steps = || lists().map(|&token| classes.holders(token).len() / 2).sum();
            match self.packed.probe(class, size, threshold).filter(|packed| packed.steps() < steps()) {
                Some(packed) => packed.run(wanted, packed_counters, joined),
                None => probe.run(useful, wanted, counters, joined),
            }
        }

        let row = classes.tokens(class);
        let above = &row[..row.iter().take_while(|&&other| other != class).count()];
        above.iter().for_each(|&other| was_joined[other as usize] = wanted(other));
        let mut flip = |other: u32, digest: &mut Digest| {
            let theirs = classes.members[other as usize];
            digest.edges += u64::from(own.count()) * u64::from(theirs.count());
            digest.hash = digest.hash.wrapping_add(own.hash().wrapping_mul(theirs.hash()));
            changes.flips.push([class, other]);
        };
        for &other in joined.iter() {
            if !std::mem::take(&mut was_joined[other as usize]) {
                flip(other, &mut changes.gained);
            }
        }
        for &other in above {
            if std::mem::take(&mut was_joined[other as usize]) {
                flip(other, &mut changes.lost);
            }
        }
    }
}
