//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in that each side falls into its connected components, which are solved in parallel and whose
//! layers are joined at the end. The layers are unique, so the order of the work cannot change them.

use std::sync::{Mutex, PoisonError};

use super::block::{Block, Problem};
use super::cut::{Density, cut, read_shares};
use super::layers::{Layers, Pieces, join};
use super::split::split;
use super::warm::Levels;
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
    if problem.family.num_vertices() == 0 {
        return join::<N>(Vec::new(), problem);
    }
    let mut whole = Block::induced(problem, |_| true)?;
    let mut levels = Levels::default();
    levels.measure(&whole, problem);
    levels.sweep(&mut whole, super::knob(1) as usize, problem)?;
    let found = Mutex::new(Vec::new());
    rayon::scope(|scope| solve_batch::<N>(vec![whole], problem, &found, scope));
    problem.control.check()?;
    join(found.into_inner().unwrap_or_else(PoisonError::into_inner), problem)
}

fn solve_batch<'s, N: Int>(
    mut waiting: Vec<Block<N::Total>>,
    problem: &'s Problem<'_>,
    found: &'s Mutex<Vec<Pieces<N>>>,
    scope: &rayon::Scope<'s>,
) {
    let mut solver = Solver::default();
    while let Some(block) = waiting.pop() {
        // The one way to fail is to be stopped, which the caller sees for itself.
        let Ok(children) = solver.step(block, problem) else { return };
        let (mut first, mut volume) = (waiting.len(), 0);
        for child in children {
            volume += child.volume();
            waiting.push(child);
            if volume >= BATCH_VOLUME {
                let batch = waiting.split_off(first);
                scope.spawn(move |scope| solve_batch(batch, problem, found, scope));
                (first, volume) = (waiting.len(), 0);
            }
        }
    }
    problem.control.advance(solver.pieces.num_vertices() as u64);
    found.lock().unwrap_or_else(PoisonError::into_inner).push(solver.pieces);
}

#[derive(Default)]
struct Solver<N: Int> {
    network: Network<N>,
    levels: Levels,
    denser: Vec<bool>,
    pieces: Pieces<N>,
}

impl<N: Int> Solver<N> {
    /// Records the block if it has one density throughout, and otherwise returns its parts.
    fn step(&mut self, mut block: Block<N::Total>, problem: &Problem<'_>) -> Result<Vec<Block<N::Total>>> {
        let (mass, size) = (block.mass(problem), block.size(problem));
        self.levels.measure(&block, problem);
        self.levels.sweep(&mut block, super::knob(2) as usize, problem)?;
        cut(&mut self.network, &block, &Density::new(&mass, &size), problem)?;
        self.denser.clear();
        self.denser.extend((0..block.vertices.len() as u32).map(|v| !self.network.reaches_deficit(v)));
        // Excesses and deficits add up to zero, so with no deficit left every load is the mean.
        let uniform = self.denser.iter().all(|&denser| denser);
        if uniform {
            let shares = &mut self.pieces.shares;
            read_shares(&mut self.network, &block, problem, |slot, share| shares.push((slot as u32, share)));
        }
        if block.volume() >= BATCH_VOLUME {
            self.network = Network::default();
        }
        if uniform {
            self.pieces.add(&block.vertices, mass, size);
            return Ok(Vec::new());
        }
        split(block, &self.denser, problem, |v, mass| self.pieces.add(&[v], mass, problem.cost(v)))
    }
}
