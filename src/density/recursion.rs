//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in two ways. Each side falls into its connected components, which are solved in parallel. And
//! most cuts are first guessed from floats, at all densities at once; exact numbers then find the wrong
//! guesses, and the plain recursion mends them. The layers are unique, so neither can change them.

use std::sync::{Mutex, PoisonError};

use super::block::{Block, Problem};
use super::cut::{Density, cut, read_shares};
use super::guess::Ranges;
use super::ledger::{Holders, Ledger, Pieces};
use super::split::{release, split};
use super::warm::Levels;
use super::{Layers, knob, repair};
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers};
use crate::flow::Network;
use crate::graph::Family;
use crate::with_width;

/// Blocks are handed to other threads in batches of at least this volume.
const BATCH_VOLUME: usize = 20_000;

/// The layers, and the shares that prove them as `check::density` describes.
pub fn decompose(family: Family<'_>, control: &Control) -> Result<(Layers, Integers)> {
    let problem = Problem::new(family, control);
    control.begin("decomposing", family.num_vertices() as u64);
    with_width!(super::width(family), narrow N => decompose_in::<N>(&problem))
}

fn decompose_in<N: Int>(problem: &Problem<'_>) -> Result<(Layers, Integers)> {
    let t0 = std::time::Instant::now();
    let mut ledger = Ledger::<N>::new(problem.family);
    let mut task = Task { block: Block::whole(problem)?, guesses: knob(9) as u32 };
    for round in 0.. {
        let shared = Shared { problem, holders: &ledger.holders, found: Mutex::default() };
        if !task.block.vertices.is_empty() {
            rayon::scope(|scope| shared.solve_batch(vec![task], scope));
        }
        problem.control.check()?;
        ledger.enter(shared.found.into_inner().unwrap_or_else(PoisonError::into_inner), problem)?;
        let faults = repair::faults(&ledger, problem)?;
        if faults.is_empty() {
            break;
        }
        let (ends, bands) = (repair::ends(&ledger, &faults), repair::bands(&ledger, &faults));
        let count = |chosen: &[bool]| chosen.iter().filter(|&&chosen| chosen).count();
        let finish = round >= knob(11) as usize || count(&bands) <= 2 * count(&ends) + ends.len() / 64;
        task = Task {
            block: repair::reopen(&ledger, if finish { &bands } else { &ends }, problem)?,
            guesses: 0,
        };
        if knob(12) > 0.0 {
            eprintln!(
                "  {:?} round {round} faults {} ends {} bands {} volume {}",
                t0.elapsed(),
                faults.len(),
                count(&ends),
                count(&bands),
                task.block.volume()
            );
        }
    }
    ledger.close(problem)
}

struct Task<T> {
    block: Block<T>,
    /// How many more times this block and its parts may be split by guessing.
    guesses: u32,
}

struct Shared<'a, N: Int> {
    problem: &'a Problem<'a>,
    holders: &'a Holders,
    found: Mutex<Vec<Pieces<N>>>,
}

impl<N: Int> Shared<'_, N> {
    fn solve_batch<'s>(&'s self, mut waiting: Vec<Task<N::Total>>, scope: &rayon::Scope<'s>) {
        let mut solver = Solver::default();
        while let Some(Task { block, guesses }) = waiting.pop() {
            let before = block.volume();
            let guess = guesses > 0 && before >= knob(13) as usize;
            let children = match guess {
                true => solver.guess(
                    block,
                    if guesses == knob(9) as u32 { knob(14) } else { knob(15) } as u32,
                    self.holders,
                    self.problem,
                ),
                false => solver.cut(block, self.holders, self.problem),
            };
            // The one way to fail is to be stopped, which the caller sees for itself.
            let Ok(children) = children else { return };
            let (mut first, mut volume) = (waiting.len(), 0);
            for block in children {
                volume += block.volume();
                let shrunk = (block.volume() as f64) < before as f64 * knob(10);
                waiting.push(Task { block, guesses: if shrunk { guesses.saturating_sub(1) } else { 0 } });
                if volume >= BATCH_VOLUME {
                    let batch = waiting.split_off(first);
                    scope.spawn(move |scope| self.solve_batch(batch, scope));
                    (first, volume) = (waiting.len(), 0);
                }
            }
        }
        self.problem.control.advance(solver.pieces.num_vertices() as u64);
        self.found.lock().unwrap_or_else(PoisonError::into_inner).push(solver.pieces);
    }
}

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
        turns: u32,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Blocks<N::Total> {
        let before = block.volume();
        self.ranges.thin(&mut block, turns, &mut self.levels, holders, problem)?;
        if knob(12) > 1.0 && before > 100000 {
            eprintln!("  guess {before} -> {}", block.volume());
        }
        self.split(block, problem)
    }

    /// Records the block if it has one density throughout, and otherwise returns its parts.
    fn cut(
        &mut self,
        mut block: Block<N::Total>,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Blocks<N::Total> {
        if knob(12) > 1.0 && block.volume() > 100000 {
            eprintln!("  cut {}", block.volume());
        }
        let density = Density::new(&block.mass(problem), &block.size(problem));
        self.levels.measure(&block, problem);
        self.levels.sweep(&mut block, knob(2) as usize, problem)?;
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
