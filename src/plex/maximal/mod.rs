//! All maximal k-plexes of a least size, as a count or as a stream. k is at least 2, and that size at least
//! 2k - 1, so that a set lies within two steps of its root.
//!
//! A set above the least size has a subset of just that size with its root and any two members. So what the
//! search for the largest drops around a root, when it asks for that size, is in none of these sets either.

mod blockers;
mod roots;
mod walk;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use self::roots::{Builder, Splits};
use self::walk::{Sink, Walk};
use super::decide::{Question, Rules};
use super::order::{Core, Peeling};
use super::pace::{Halt, Meter, Pace};
use super::race::{Found, Runner, race};
use super::search::MOST_ROWS;
use super::thin::Part;
use crate::clique::lists::Lists;
use crate::clique::scratch::Spares;
use crate::clique::window::Window;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Adjacency;

/// The work between two looks at other threads, and that of one turn of a task in a stream.
const FUEL: usize = 1 << 14;
const TURN: u64 = 1 << 19;
/// A root with more rows is split, where that rules out outsiders.
const WIDE: usize = 256;
const MOST_ROOTS_A_TASK: u32 = 256;

pub fn count_maximal_kplexes(graph: &Adjacency, k: usize, min_size: usize, control: &Control) -> Result<u64> {
    Listing::new(graph, k, min_size, Rules::tuned(k), control)?.count(control)
}

pub(super) struct Listing {
    core: Core,
    k: usize,
    min_size: usize,
    rules: Rules,
}

impl Listing {
    pub fn new(
        graph: &Adjacency,
        k: usize,
        min_size: usize,
        mut rules: Rules,
        control: &Control,
    ) -> Result<Self> {
        assert!(k >= 2 && min_size >= 2 * k - 1, "smaller sets need not be near their root");
        control.begin("ordering", 0);
        let degree = if min_size > graph.num_vertices() { graph.num_vertices() } else { min_size - k };
        let pace = Pace::alone(control, u64::MAX);
        let meter = &mut pace.meter();
        let peeling = Part::whole(graph).thinned(degree, meter).and_then(|part| Peeling::new(part, meter));
        let core = peeling.and_then(|peeling| peeling.into_core(degree, meter)).map_err(interrupted)?;
        // A split leaves the root's neighbours together.
        let narrowest = core.degeneracy() + k;
        if core.len() > 0 && narrowest > MOST_ROWS {
            return Err(Error::Limit(format!(
                "k-plexes can be listed only if k and the graph's degeneracy add up to {MOST_ROWS} at most"
            )));
        }
        if min_size + 6 > 3 * k {
            rules.most_rows = rules.most_rows.min(WIDE.max(4 * narrowest));
        }
        rules.most_rows = rules.most_rows.max(narrowest);
        Ok(Self { core, k, min_size, rules })
    }

    fn question(&self) -> Question<'_> {
        Question { core: &self.core, k: self.k, target: self.min_size, connected: false, rules: self.rules }
    }

    pub fn count(&self, control: &Control) -> Result<u64> {
        let (question, total) = (self.question(), Arc::new(AtomicU64::new(0)));
        let pace = Pace::shared(control, u64::MAX, u64::MAX, &|_| false);
        let search = |root, builder: &mut Builder<'_>, runner: &mut Runner<'_, '_>| {
            let mut splits = Splits::default();
            let mut next = builder.open(root, &mut splits, &mut runner.meter)?;
            loop {
                if let Some(walk) = next {
                    count_walk(walk, &total, runner)?;
                }
                if splits.is_empty() {
                    return Ok(None);
                }
                next = builder.open_part(&mut splits, &mut runner.meter)?;
            }
        };
        race(0..self.core.len(), &pace, || Builder::new(&question), search).found.map_err(interrupted)?;
        Ok(total.load(Relaxed))
    }

    pub fn into_stream(self) -> MaximalPlexes {
        // The dense end comes first, and soon gives results. Its roots are hard, so its tasks have few.
        let (mut tasks, mut end) = (Vec::new(), self.core.len());
        while end > 0 {
            let start = end.saturating_sub((1 + (self.core.len() - end) / 64).min(MOST_ROOTS_A_TASK));
            tasks.push(start..std::mem::replace(&mut end, start));
        }
        MaximalPlexes { listing: self, window: Window::new("maximal k-plexes", tasks.len()), tasks }
    }
}

fn count_walk(mut walk: Box<dyn Walk>, total: &Arc<AtomicU64>, runner: &mut Runner<'_, '_>) -> Found {
    let mut sink = Sink::default();
    while let work @ 1.. = walk.resume(FUEL, &mut sink) {
        if runner.meter.spend(work)?
            && runner.sees_idle_thread()
            && let Some(part) = walk.divide()
        {
            let total = Arc::clone(total);
            runner.hand_over(move |runner| count_walk(part, &total, runner));
        }
    }
    total.fetch_add(sink.count, Relaxed);
    Ok(None)
}

/// A paused listing, in an order that does not depend on the number of threads.
pub struct MaximalPlexes {
    listing: Listing,
    tasks: Vec<Range<u32>>,
    window: Window<Task>,
}

impl MaximalPlexes {
    pub fn new(graph: &Adjacency, k: usize, min_size: usize, control: &Control) -> Result<Self> {
        Ok(Listing::new(graph, k, min_size, Rules::tuned(k), control)?.into_stream())
    }

    /// Some more k-plexes, each ascending, or none at the end.
    pub fn next_batch(&mut self, control: &Control) -> Result<Option<Lists>> {
        let question = self.listing.question();
        let builders = Spares::new(|| Builder::new(&question));
        let start =
            |task: usize, _| Task { roots: self.tasks[task].clone(), splits: Splits::default(), walk: None };
        self.window.next_batch(control, start, |task, found| {
            let pace = Pace::alone(control, u64::MAX);
            let (mut builder, mut meter) = (builders.take(), pace.meter());
            let mut sink = Sink { count: 0, lists: Some(found) };
            while pace.spent() < TURN {
                if !task.advance(&mut builder, &mut sink, &mut meter).map_err(interrupted)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }
}

struct Task {
    roots: Range<u32>,
    splits: Splits,
    walk: Option<Box<dyn Walk>>,
}

impl Task {
    /// Does a little work. False if none was left.
    fn advance(
        &mut self,
        builder: &mut Builder<'_>,
        sink: &mut Sink<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Halt> {
        if let Some(walk) = &mut self.walk {
            match walk.resume(FUEL, sink) {
                0 => self.walk = None,
                work => drop(meter.spend(work)?),
            }
        } else if !self.splits.is_empty() {
            self.walk = builder.open_part(&mut self.splits, meter)?;
        } else if let Some(root) = self.roots.next_back() {
            self.walk = builder.open(root, &mut self.splits, meter)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

/// With no deadline and no budget, only Ctrl-C halts the work.
fn interrupted(_: Halt) -> Error {
    Error::Interrupted
}
