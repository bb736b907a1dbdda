//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in two ways. Each side falls into its connected components, which are solved in parallel. And
//! most cuts are first guessed from floats, at all densities at once; exact numbers then find the wrong
//! guesses, and the plain recursion mends them. The layers are unique, so neither can change them.

use std::sync::{Mutex, PoisonError};

use super::Layers;
use super::block::{Block, Problem};
use super::cut::{Density, cut, read_shares};
use super::guess::{Guessing, Ranges, Schedule};
use super::ledger::{Holders, Ledger, Pieces};
use super::repair::Repairs;
use super::split::{release, split};
use super::warm::Levels;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers};
use crate::flow::Network;
use crate::graph::Family;
use crate::with_width;

/// Blocks are handed to other threads in batches of at least this volume.
const BATCH_VOLUME: usize = 20_000;
const SWEEPS_BEFORE_A_CUT: usize = 3;
/// How many times a block and its parts may be split by guessing.
const MOST_GUESSES: u32 = 6;

/// The layers, and the shares that prove them as `check::density` describes.
pub fn decompose(family: Family<'_>, control: &Control) -> Result<(Layers, Integers)> {
    let problem = Problem::new(family, control);
    control.begin("decomposing", family.num_vertices() as u64);
    with_width!(super::width(family), narrow N => decompose_in::<N>(&problem, Guessing::default()))
}

pub(super) fn decompose_in<N: Int>(problem: &Problem<'_>, guessing: Guessing) -> Result<(Layers, Integers)> {
    let (mut ledger, mut repairs) = (Ledger::<N>::new(problem.family), Repairs::default());
    let mut next = Some(Task { block: Block::whole(problem)?, guesses: MOST_GUESSES });
    while let Some(task) = next.filter(|task| !task.block.vertices.is_empty()) {
        let (holders, is_repair) = (&ledger.holders, task.guesses == 0);
        let shared = Shared { problem, guessing, holders, is_repair, found: Mutex::default() };
        rayon::scope(|scope| shared.solve_batch(vec![task], scope));
        problem.control.check()?;
        ledger.enter(shared.found.into_inner().unwrap_or_else(PoisonError::into_inner), problem)?;
        next = repairs.next_block(&ledger, problem)?.map(|block| Task { block, guesses: 0 });
    }
    ledger.close(problem)
}

struct Task<T> {
    block: Block<T>,
    /// How many of [`MOST_GUESSES`] are left.
    guesses: u32,
}

struct Shared<'a, N: Int> {
    problem: &'a Problem<'a>,
    guessing: Guessing,
    holders: &'a Holders,
    /// A repair's vertices have been counted as progress already.
    is_repair: bool,
    found: Mutex<Vec<Pieces<N>>>,
}

impl<N: Int> Shared<'_, N> {
    fn solve_batch<'s>(&'s self, mut waiting: Vec<Task<N::Total>>, scope: &rayon::Scope<'s>) {
        let mut solver = Solver::default();
        while let Some(Task { block, guesses }) = waiting.pop() {
            let before = block.volume();
            let children = match guesses {
                _ if guesses == 0 || before < self.guessing.least_volume => solver.cut(block, self),
                MOST_GUESSES => solver.guess(block, Schedule::FIRST, self),
                _ => solver.guess(block, Schedule::LATER, self),
            };
            // The one way to fail is to be stopped, which the caller sees for itself.
            let Ok(children) = children else { return };
            let (mut first, mut volume) = (waiting.len(), 0);
            for block in children {
                volume += block.volume();
                // A block that guessing hardly shrinks is nearly all of one density.
                let shrunk = block.volume() < before - before / 20;
                waiting.push(Task { block, guesses: if shrunk { guesses.saturating_sub(1) } else { 0 } });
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
}

/// One thread's arrays, and the pieces that it has solved.
#[derive(Default)]
struct Solver<N: Int> {
    network: Network<N>,
    levels: Levels,
    ranges: Ranges,
    denser: Vec<bool>,
    pieces: Pieces<N>,
}

type Blocks<T> = Result<Vec<Block<T>>>;

impl<N: Int> Solver<N> {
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
    fn cut(&mut self, mut block: Block<N::Total>, shared: &Shared<'_, N>) -> Blocks<N::Total> {
        let Shared { problem, holders, .. } = *shared;
        let density = Density::new(&block.mass(problem), &block.size(problem));
        self.levels.measure(&block, problem);
        self.levels.sweep(&mut block, SWEEPS_BEFORE_A_CUT, problem)?;
        cut(&mut self.network, &block, &density, problem)?;
        self.denser.clear();
        self.denser.extend((0..block.vertices.len() as u32).map(|v| !self.network.reaches_deficit(v)));
        // Excesses and deficits add up to zero, so with no deficit left every load is the mean.
        let uniform = self.denser.iter().all(|&denser| denser);
        if uniform {
            let shares = &mut self.pieces.shares;
            read_shares(&mut self.network, &block, problem, |slot, share| shares.push((slot as u32, share)));
            block.sets().for_each(|set| holders.give_divided(set, block.vertices[0]));
        }
        if block.volume() >= BATCH_VOLUME {
            self.network = Network::default();
        }
        if uniform {
            self.pieces.add(&block.vertices, density);
            return Ok(Vec::new());
        }
        release(&mut block, &self.denser[..], holders, problem)?;
        self.split(block, problem)
    }

    fn split(&mut self, block: Block<N::Total>, problem: &Problem<'_>) -> Blocks<N::Total> {
        split(block, problem, |v, mass| self.pieces.add(&[v], Density::new(&mass, &problem.cost(v))))
    }
}
