//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in two ways. Each side falls into its connected components, which are solved in parallel. And
//! most cuts are first guessed from floats, at all densities at once; exact numbers then find the wrong
//! guesses, and the plain recursion mends them. The layers are unique, so neither can change them.

use std::sync::{Mutex, PoisonError};

use super::Layers;
use super::block::{Block, Problem};
use super::cut::{Cutter, Density};
use super::guess::{Guessing, Ranges, Schedule};
use super::knob;
use super::ledger::{Holders, Ledger, Pieces};
use super::repair::Repairs;
use super::split::{release, split};
use super::warm::Levels;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers};
use crate::graph::Family;
use crate::with_width;

/// Blocks are handed to other threads in batches of at least this volume.
const BATCH_VOLUME: usize = 20_000;
const SWEEPS_BEFORE_A_CUT: usize = 3;
/// How many times a block and its parts may be split by guessing.
const MOST_GUESSES: u32 = 5;

/// The layers, and the shares that prove them as `check::density` describes.
pub fn decompose(family: Family<'_>, control: &Control) -> Result<(Layers, Integers)> {
    let problem = Problem::new(family, control);
    control.begin("decomposing", family.num_vertices() as u64);
    with_width!(super::width(family), narrow N => decompose_in::<N>(&problem, Guessing::default()))
}

pub(super) fn decompose_in<N: Int>(problem: &Problem<'_>, guessing: Guessing) -> Result<(Layers, Integers)> {
    let (mut ledger, mut repairs) = (Ledger::<N>::new(problem.family), Repairs::default());
    let mut next = Some(Task { block: Block::whole(problem)?, step: Step::First });
    while let Some(task) = next.filter(|task| !task.block.vertices.is_empty()) {
        let (holders, is_repair) = (&ledger.holders, task.step == Step::Reopen);
        let shared = Shared { problem, guessing, holders, is_repair, may_guess: !repairs.is_sure, found: Mutex::default() };
        rayon::scope(|scope| shared.solve_batch(vec![task], scope));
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
    /// Guess by multigrid.
    Separate(u32),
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
    fn solve_batch<'s>(&'s self, mut waiting: Vec<Task<N::Total>>, scope: &rayon::Scope<'s>) {
        let mut solver = Solver::default();
        while let Some(Task { mut block, mut step }) = waiting.pop() {
            if block.magnify(self.problem) {
                step = if self.is_repair { Step::Cut } else { Step::First };
            }
            let before = block.volume();
            super::trace(block.pairs.len(), || format!("{step:?} n {}", block.vertices.len()));
            // The one way to fail is to be stopped, which the caller sees for itself.
            let Ok((children, step)) = solver.take(block, step, self) else { return };
            let (mut first, mut volume) = (waiting.len(), 0);
            for block in children {
                volume += block.volume();
                waiting.push(Task { step: self.next_step(step, before, &block), block });
                if volume >= BATCH_VOLUME {
                    let batch = waiting.split_off(first);
                    scope.spawn(move |scope| self.solve_batch(batch, scope));
                    (first, volume) = (waiting.len(), 0);
                }
            }
        }
        if !self.is_repair {
            self.problem.control.advance(solver.pieces.num_vertices() as u64);
        }
        self.found.lock().unwrap_or_else(PoisonError::into_inner).push(solver.pieces);
    }

    /// The step for a `block` that is a part of one of the volume `before`.
    fn next_step(&self, last: Step, before: usize, block: &Block<N::Total>) -> Step {
        let kept = block.volume() as f32 / before as f32;
        let may_tie = block.groups.is_empty() && block.pairs.len() >= self.guessing.least_tied && self.may_guess;
        match last {
            Step::Reopen if may_tie && block.pairs.len() as f32 > knob(27, 50000.0) => Step::Separate(0),
            Step::Finish | Step::Reopen => Step::Finish,
            Step::Separate(round) if may_tie && (round as f32) < knob(26, 2.0) => Step::Separate(round + 1),
            Step::Separate(_) => Step::Cut,
            Step::First | Step::Guess(_) if may_tie && kept > knob(21, 0.8) => Step::Separate(0),
            Step::Cut if may_tie && kept > knob(22, 0.5) => Step::Separate(0),
            // A block that guessing hardly shrinks is nearly all of one density.
            Step::First if kept < 0.95 => Step::Guess(MOST_GUESSES),
            Step::Guess(left @ 2..) if kept < knob(23, 0.95) => Step::Guess(left - 1),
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
    /// Returns the block's parts, and the step that they count as coming from.
    fn take(&mut self, mut block: Block<N::Total>, step: Step, shared: &Shared<'_, N>) -> Result<(Vec<Block<N::Total>>, Step)> {
        let Shared { problem, guessing, holders, .. } = *shared;
        let is_small = block.volume() < guessing.least_volume;
        Ok(match step {
            Step::Reopen => (self.split(block, problem)?, step),
            Step::Finish if !is_small => (self.cut(block, 0, shared)?, step),
            Step::First if !is_small => {
                let (before, is_whole) = (block.volume(), block.vertices.len() == problem.family.num_vertices() && block.groups.is_empty());
                let parts = self.guess(block, Schedule::FIRST, shared)?;
                if is_whole && before > 5000 && parts.iter().any(|part| part.volume() as f32 > knob(28, 0.6) * before as f32) {
                    self.pieces = Pieces::default();
                    return self.take(Block::whole(problem)?, Step::Separate(0), shared);
                }
                (parts, step)
            }
            Step::Guess(_) if !is_small => (self.guess(block, Schedule::LATER, shared)?, step),
            Step::Separate(round) => {
                let is_done = self.ranges.separate(&mut block, round, guessing, holders, problem)?;
                (self.split(block, problem)?, if is_done { Step::Finish } else { step })
            }
            _ => (self.cut(block, knob(24, SWEEPS_BEFORE_A_CUT as f32) as usize, shared)?, Step::Cut),
        })
    }

    fn guess(
        &mut self,
        mut block: Block<N::Total>,
        schedule: Schedule,
        shared: &Shared<'_, N>,
    ) -> Blocks<N::Total> {
        let Shared { problem, guessing, holders, .. } = *shared;
        self.levels.measure(&block, problem);
        self.ranges.thin(&mut block, schedule, guessing, &self.levels, holders, problem)?;
        self.split(block, problem)
    }

    /// Records the block if it has one density throughout, and otherwise returns its parts.
    fn cut(&mut self, mut block: Block<N::Total>, sweeps: usize, shared: &Shared<'_, N>) -> Blocks<N::Total> {
        let Shared { problem, holders, .. } = *shared;
        let density = Density::new(&block.mass(problem), &block.size(problem));
        // The forest of a tree finds its whole flow, from any start.
        let is_tree = block.groups.is_empty() && block.pairs.len() < block.vertices.len();
        if sweeps > 0 && !is_tree {
            self.levels.measure(&block, problem);
            self.levels.sweep(&mut block, sweeps, problem)?;
        }
        self.cutter.cut(&block, &density, sweeps == 0 || is_tree || (block.pairs.len() as f32) > knob(25, 0.0), problem)?;
        // Excesses and deficits add up to zero, so with no deficit left every load is the mean.
        let (uniform, is_large) = (self.cutter.denser.iter().all(|&denser| denser), block.volume() >= BATCH_VOLUME);
        if uniform {
            let shares = &mut self.pieces.shares;
            self.cutter.read_shares(&block, problem, |slot, share| shares.push((slot as u32, share)));
            block.sets().for_each(|set| holders.give_divided(set, block.vertices[0]));
            self.pieces.add(&block.vertices, density);
        } else {
            self.cutter.hand_down(&mut block, problem);
            release(&mut block, &self.cutter.denser[..], holders, problem)?;
        }
        if is_large {
            self.cutter = Cutter::default();
        }
        if uniform { Ok(Vec::new()) } else { self.split(block, problem) }
    }

    fn split(&mut self, block: Block<N::Total>, problem: &Problem<'_>) -> Blocks<N::Total> {
        split(block, problem, |v, mass| self.pieces.add(&[v], Density::new(&mass, &problem.cost(v))))
    }
}
