//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in two ways. Each side falls into its connected components, which are solved in parallel. And
//! most cuts are first guessed from floats, at all densities at once; exact numbers then find the wrong
//! guesses, and the plain recursion mends them. The layers are unique, so neither can change them.

use std::sync::{Mutex, PoisonError};

use super::Layers;
use super::batches::batches;
use super::block::{Block, Problem};
use super::cut::{Cutter, Density};
use super::guess::{Guessing, Ranges, Schedule};
use super::ledger::{Holders, Ledger, Pieces};
use super::repair::Repairs;
use super::shave::shave;
use super::split::{release, split};
use super::ties::{Outlook, separate};
use super::warm::Levels;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers};
use crate::graph::Family;
use crate::with_width;

/// Blocks are handed to other threads in batches of at least this volume.
const BATCH_VOLUME: usize = 20_000;
/// A block of this volume is split by all the threads.
const SHARED_SPLIT: usize = 100_000;
const SWEEPS_BEFORE_A_CUT: usize = 3;
/// How many times a block and its parts may be split by guessing.
const MOST_GUESSES: u32 = 5;
const MOST_SEPARATIONS: u32 = 3;

/// The layers, and the shares that prove them as `check::density` describes.
pub fn decompose(family: Family<'_>, control: &Control) -> Result<(Layers, Integers)> {
    let problem = Problem::new(family, control);
    control.begin("decomposing", family.num_vertices() as u64);
    with_width!(super::cut_width(family), narrow N => decompose_in::<N>(&problem, Guessing::default()))
}

pub(super) fn decompose_in<N: Int>(problem: &Problem<'_>, guessing: Guessing) -> Result<(Layers, Integers)> {
    let (mut ledger, mut repairs) = (Ledger::<N>::new(problem), Repairs::default());
    let mut next = Some(Task { block: Block::whole(problem)?, step: Step::First });
    while let Some(task) = next.filter(|task| !task.block.vertices.is_empty()) {
        let (holders, is_repair) = (&ledger.holders, task.step == Step::Reopen);
        let shared = Shared {
            problem,
            guessing,
            holders,
            is_repair,
            may_guess: !repairs.is_sure,
            found: Mutex::default(),
        };
        match super::is_small(problem.family) {
            true => shared.solve_batch(vec![task], None),
            false => rayon::scope(|scope| shared.solve_batch(vec![task], Some(scope))),
        }
        problem.control.check()?;
        ledger.enter(shared.found.into_inner().unwrap_or_else(PoisonError::into_inner), problem)?;
        next = repairs.next_block(&ledger, problem)?.map(|block| Task { block, step: Step::Reopen });
    }
    ledger.close(problem)
}

struct Task<T> {
    block: Block<T>,
    step: Step,
}

/// What to do with a block next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    /// Guess, from sets that are split evenly.
    First,
    /// Guess again, with this many of [`MOST_GUESSES`] left.
    Guess(u32),
    /// Level the near ties, with this many of [`MOST_SEPARATIONS`] left.
    Separate(u32),
    /// Shave it down to its largest layer.
    Shave,
    /// Sweep a little, and cut.
    Cut,
    /// Cut from a split that is as good as floats can make it.
    Finish,
    /// Take apart the block of a repair, in which nothing may be guessed.
    Reopen,
}

struct Shared<'a, N: Int> {
    problem: &'a Problem<'a>,
    guessing: Guessing,
    holders: &'a Holders,
    /// A repair's vertices have been counted as progress already.
    is_repair: bool,
    may_guess: bool,
    found: Mutex<Vec<Pieces<N>>>,
}

impl<N: Int> Shared<'_, N> {
    fn solve_batch<'s>(&'s self, mut waiting: Vec<Task<N::Total>>, scope: Option<&rayon::Scope<'s>>) {
        let mut solver = Solver::default();
        while let Some(Task { mut block, mut step }) = waiting.pop() {
            if block.magnify(self.problem) {
                step = if self.is_repair { Step::Cut } else { Step::First };
            }
            let before = block.volume();
            // The one way to fail is to be stopped, which the caller sees for itself.
            let Ok((children, outlook)) = solver.take(block, step, self) else { return };
            let (mut first, mut volume) = (waiting.len(), 0);
            for block in children {
                volume += block.volume();
                waiting.push(Task { step: self.next_step(step, outlook, before, &block), block });
                if let Some(scope) = scope.filter(|_| volume >= BATCH_VOLUME) {
                    let batch = waiting.split_off(first);
                    scope.spawn(move |scope| self.solve_batch(batch, Some(scope)));
                    (first, volume) = (waiting.len(), 0);
                }
            }
        }
        self.hand_in(solver.pieces);
    }

    fn hand_in(&self, pieces: Pieces<N>) {
        if !self.is_repair {
            self.problem.control.advance(pieces.num_vertices() as u64);
        }
        self.found.lock().unwrap_or_else(PoisonError::into_inner).push(pieces);
    }

    /// The step for a `block` that is a part of one of the volume `before`.
    fn next_step(&self, last: Step, outlook: Outlook, before: usize, block: &Block<N::Total>) -> Step {
        let kept = block.volume() as f32 / before as f32;
        if self.may_guess && block.has_only_pairs(self.guessing.least_shaved) {
            let may_tie = block.vertices.len() >= self.guessing.least_tied;
            match (last, outlook) {
                (_, Outlook::Even) => return Step::Finish,
                (Step::Separate(left @ 2..), Outlook::Varied) if may_tie => return Step::Separate(left - 1),
                (Step::Shave, _) if kept > 0.5 => return Step::Finish,
                (Step::Separate(_) | Step::Shave | Step::Finish | Step::Reopen, _) => return Step::Shave,
                (_, Outlook::Tied) if may_tie => return Step::Separate(MOST_SEPARATIONS),
                (Step::Cut, _) if kept > 0.5 => return Step::Shave,
                _ => {}
            }
        }
        match last {
            Step::Separate(_) | Step::Shave | Step::Finish | Step::Reopen => Step::Finish,
            // A block that guessing hardly shrinks is nearly all of one density.
            Step::First if kept < 0.95 => Step::Guess(MOST_GUESSES),
            Step::Guess(left @ 2..) if kept < 0.95 => Step::Guess(left - 1),
            _ => Step::Cut,
        }
    }
}

/// One thread's arrays, and the pieces that it has solved.
#[derive(Default)]
struct Solver<N: Int> {
    cutter: Cutter<N>,
    levels: Levels,
    ranges: Ranges,
    pieces: Pieces<N>,
}

type Blocks<T> = Result<Vec<Block<T>>>;

impl<N: Int> Solver<N> {
    /// Returns the block's parts, and what its levels said of it.
    fn take(
        &mut self,
        mut block: Block<N::Total>,
        step: Step,
        shared: &Shared<'_, N>,
    ) -> Result<(Vec<Block<N::Total>>, Outlook)> {
        let Shared { problem, guessing, holders, .. } = *shared;
        let is_small = block.volume() < guessing.least_volume;
        let mut outlook = Outlook::Varied;
        match step {
            Step::Reopen => {}
            Step::First | Step::Guess(_) if !is_small => {
                let schedule = if step == Step::First { Schedule::FIRST } else { Schedule::LATER };
                outlook =
                    self.ranges.thin(&mut block, schedule, guessing, &mut self.levels, holders, problem)?;
            }
            Step::Separate(_) => outlook = separate(&mut block, guessing, holders, problem)?,
            Step::Shave => shave(&mut block, holders, problem)?,
            _ => return Ok((self.cut(block, step == Step::Finish && !is_small, shared)?, outlook)),
        }
        Ok((self.split(block, shared)?, outlook))
    }

    /// Records the block if it has one density throughout, and otherwise returns its parts.
    fn cut(
        &mut self,
        mut block: Block<N::Total>,
        is_level: bool,
        shared: &Shared<'_, N>,
    ) -> Blocks<N::Total> {
        let Shared { problem, holders, .. } = *shared;
        let density = Density::new(&block.mass(problem), &block.size(problem));
        if !is_level {
            self.levels.measure(&block, problem);
            self.levels.sweep(&mut block, SWEEPS_BEFORE_A_CUT, problem)?;
        }
        self.cutter.cut(&block, &density, is_level, problem)?;
        // Excesses and deficits add up to zero, so with no deficit left every load is the mean.
        let (uniform, is_large) =
            (self.cutter.denser.iter().all(|&denser| denser), block.volume() >= BATCH_VOLUME);
        if uniform {
            let shares = &mut self.pieces.shares;
            self.cutter.read_shares(&block, problem, |slot, share| shares.push((slot as u32, share)));
            block.sets().for_each(|set| holders.give_divided(set, block.vertices[0]));
            self.pieces.add(&block.vertices, density);
        } else {
            self.cutter.hand_down(&mut block);
            release(&mut block, &self.cutter.denser[..], holders, problem)?;
        }
        if is_large {
            self.cutter = Cutter::default();
        }
        if uniform { Ok(Vec::new()) } else { self.split(block, shared) }
    }

    fn split(&mut self, block: Block<N::Total>, shared: &Shared<'_, N>) -> Blocks<N::Total> {
        let problem = shared.problem;
        if problem.threads == 1 || !block.groups.is_empty() || block.volume() < SHARED_SPLIT {
            return self.split_alone(block, problem);
        }
        (self.levels, self.ranges) = Default::default();
        let parts = problem.each(batches(block, problem)?, |batch| {
            let mut solver = Self::default();
            let parts = solver.split_alone(batch, problem)?;
            shared.hand_in(solver.pieces);
            Ok(parts)
        })?;
        Ok(parts.into_iter().flatten().collect())
    }

    fn split_alone(&mut self, block: Block<N::Total>, problem: &Problem<'_>) -> Blocks<N::Total> {
        split(block, problem, |v, mass| self.pieces.add(&[v], Density::new(&mass, &problem.cost(v))))
    }
}
