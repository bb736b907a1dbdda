//! The exact decomposition: cut a block at its own mean density, and go on with both sides.
//!
//! This is Algorithm 1 of Matsushita's "A generalisation of locally-dense decomposition". It departs from
//! the paper in two ways. Each side falls into its connected components, which are solved in parallel. And
//! most cuts are first guessed from floats, at all densities at once; exact numbers then find the wrong
//! guesses, and the plain recursion mends them. The layers are unique, so neither can change them.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::Layers;
use super::block::{Block, Problem};
use super::cut::{Cutter, Density, Start};
use super::draft::Draft;
use super::guess::{Guessing, Ranges, Schedule};
use super::ledger::{Holders, Ledger, Piece, Pieces};
use super::parts::split;
use super::release::release;
use super::repair::{Repairs, pieces_of, reopen};
use super::shave::shave;
use super::ties::{Outlook, separate};
use super::warm::Levels;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers, Width};
use crate::graph::Family;
use crate::with_width;

/// Blocks are handed to other threads in batches of at least this volume.
const BATCH_VOLUME: usize = 20_000;
/// A solver lets go of the arrays for a block of this volume, and keeps smaller ones for the next.
const LARGE_VOLUME: usize = 100_000;
const SWEEPS_BEFORE_A_CUT: usize = 3;
/// How many times a block and its parts may be split by guessing.
const MOST_GUESSES: u32 = 5;
/// A block that keeps this share of its volume through a guess is nearly all of one density.
const STALLED: f32 = 0.8;
const MOST_SEPARATIONS: u32 = 3;
/// A draft pays if there are so many sets, and it alters at most one in so many.
const LEAST_DRAFTED: usize = 50_000;
const DRAFT_RARITY: usize = 256;

/// The layers, and the shares that prove them as `check::density` describes.
pub fn decompose(family: Family<'_>, control: &Control) -> Result<(Layers, Integers)> {
    control.begin("decomposing", family.num_vertices() as u64);
    let (problem, guessing) = (Problem::new(family, control), Guessing::default());
    let width = super::cut_width(&problem);
    if width == Width::Big
        && family.num_sets() >= LEAST_DRAFTED
        && let Some(draft) = Draft::new(&problem, DRAFT_RARITY)?
    {
        return decompose_by(draft, &problem, guessing);
    }
    with_width!(width, narrow N => decompose_in::<N>(&problem, guessing))
}

pub(super) fn decompose_in<N: Int>(problem: &Problem<'_>, guessing: Guessing) -> Result<(Layers, Integers)> {
    solve::<N>(problem, guessing)?.close(problem)
}

pub(super) fn decompose_by(
    draft: Draft,
    problem: &Problem<'_>,
    guessing: Guessing,
) -> Result<(Layers, Integers)> {
    let narrow = Problem::with_weights(problem.family, &draft.weights, problem.control);
    let ledger = with_width!(super::cut_width(&narrow), narrow N => {
        draft.widen(solve::<N>(&narrow, guessing)?, problem)?
    });
    let block = reopen(&ledger, &pieces_of(&ledger, &draft.doubted(&ledger)), problem)?;
    drop(draft);
    complete(ledger, Task { block, step: Step::Reopen }, problem, guessing)?.close(problem)
}

fn solve<N: Int>(problem: &Problem<'_>, guessing: Guessing) -> Result<Ledger<N>> {
    let task = match problem.edges() {
        Some(edges) if edges.len() >= guessing.least_packed => {
            Task { block: Block::bare(problem), step: Step::Edges }
        }
        _ => Task { block: Block::whole(problem)?, step: Step::First },
    };
    complete(Ledger::new(problem), task, problem, guessing)
}

/// Enters the pieces of the `first` task, and then those of each repair that is needed.
fn complete<N: Int>(
    mut ledger: Ledger<N>,
    first: Task<N::Total>,
    problem: &Problem<'_>,
    guessing: Guessing,
) -> Result<Ledger<N>> {
    let (mut next, mut repairs) = (Some(first), Repairs::default());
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
    Ok(ledger)
}

struct Task<T> {
    block: Block<T>,
    step: Step,
}

/// What to do with a block next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    /// As `First`, for a bare block whose pairs are the graph's edges. They go straight into tiles.
    Edges,
    /// Guess, from sets that are split evenly.
    First,
    /// Guess again, with this many of [`MOST_GUESSES`] left.
    Guess(u32),
    /// Level the near ties, with this many of [`MOST_SEPARATIONS`] left.
    Separate(u32),
    /// Shave it down to its largest layer.
    Shave,
    /// Cut, after a few sweeps. A crowd is level enough without them.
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
            if step != Step::Edges && block.magnify(self.problem) {
                step = if self.is_repair { Step::Cut } else { Step::First };
            }
            let before =
                block.volume() + if step == Step::Edges { self.problem.family.num_sets() } else { 0 };
            // The one way to fail is to be stopped, which the caller sees for itself.
            let Ok((mut children, outlook)) = solver.take(block, step, self) else { return };
            // The largest start first, so that no thread is left with one at the end.
            children.sort_by_key(|child| Reverse(child.volume()));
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
            self.problem.control.advance(pieces.members.len() as u64);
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
                (Step::Shave, Outlook::Tied) if kept > 0.5 => return Step::Finish,
                (Step::Separate(_) | Step::Shave | Step::Finish | Step::Reopen, _) => return Step::Shave,
                (_, Outlook::Tied) if may_tie => return Step::Separate(MOST_SEPARATIONS),
                (Step::Guess(left), _) if left < 2 || kept >= STALLED => return Step::Shave,
                (Step::Cut, _) if kept > 0.5 => return Step::Shave,
                _ => {}
            }
        }
        match last {
            Step::Separate(_) | Step::Shave | Step::Finish | Step::Reopen if !block.is_crowd() => {
                Step::Finish
            }
            Step::Edges | Step::First if kept < 0.95 => Step::Guess(MOST_GUESSES),
            Step::Guess(left @ 2..) if kept < STALLED => Step::Guess(left - 1),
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
        let mut thin =
            |block, schedule| self.ranges.thin(block, schedule, guessing, &mut self.levels, holders, problem);
        match step {
            Step::Edges => outlook = thin(&mut block, Schedule::EDGES)?,
            _ if block.sets().next().is_none() => self.record_alone(&mut block, problem),
            Step::Reopen => {}
            Step::First if !is_small => outlook = thin(&mut block, Schedule::FIRST)?,
            Step::Guess(_) if !is_small => outlook = thin(&mut block, Schedule::LATER)?,
            Step::Separate(_) => outlook = separate(&mut block, guessing, holders, problem)?,
            Step::Shave => outlook = shave(&mut block, holders, problem)?,
            _ => self.cut(&mut block, step == Step::Finish && !is_small, holders, problem)?,
        }
        if block.volume() >= LARGE_VOLUME {
            (self.levels, self.ranges) = Default::default();
        }
        Ok((split(block, guessing.least_alone, problem)?, outlook))
    }

    /// Records each vertex of a block that has no sets, and empties it.
    fn record_alone(&mut self, block: &mut Block<N::Total>, problem: &Problem<'_>) {
        let Block { vertices, carried, .. } = std::mem::take(block);
        self.pieces.members.reserve(vertices.len());
        for (v, mass) in vertices.into_iter().zip(carried) {
            let piece = self.pieces.open(v, Density::new(&mass, &problem.cost(v)));
            self.pieces.members.push((v, piece));
        }
    }

    /// Records and drops the components that have one density throughout, and cuts the others in two.
    fn cut(
        &mut self,
        block: &mut Block<N::Total>,
        is_level: bool,
        holders: &Holders,
        problem: &Problem<'_>,
    ) -> Result<()> {
        let (densities, is_large) = (block.densities(problem), block.volume() >= LARGE_VOLUME);
        if !is_level && !block.is_crowd() {
            self.levels.measure(block, problem);
            self.levels.sweep(block, SWEEPS_BEFORE_A_CUT, problem)?;
        }
        self.cutter.cut(block, &densities, if is_level { Start::Level } else { Start::Rough }, problem)?;
        // Excesses and deficits add up to zero, so with no deficit left every load is the mean.
        let mut is_uniform = vec![true; densities.len()];
        self.cutter.denser.iter().zip(0..).for_each(|(&denser, v)| is_uniform[block.component(v)] &= denser);
        let is_left =
            Vec::from_iter((0..block.vertices.len() as u32).map(|v| !is_uniform[block.component(v)]));
        let (has_pieces, has_rest) = (is_uniform.contains(&true), is_uniform.contains(&false));
        if has_rest {
            self.cutter.hand_down(block);
        }
        if has_pieces {
            self.record(block, densities, &is_left, holders, problem);
        }
        if has_rest {
            release(block, &self.cutter.denser[..], holders, problem)?;
            if has_pieces {
                block.keep(&is_left);
            }
        } else {
            *block = Block::default();
        }
        if is_large {
            self.cutter = Cutter::default();
        }
        Ok(())
    }

    /// Records as pieces, with the shares of the last cut, the components whose vertices are not left.
    fn record(
        &mut self,
        block: &Block<N::Total>,
        mut densities: Vec<Density<N::Total>>,
        is_left: &[bool],
        holders: &Holders,
        problem: &Problem<'_>,
    ) {
        let (pieces, mut opened) = (&mut self.pieces, vec![None::<Piece>; densities.len()]);
        for (&v, place) in block.vertices.iter().zip(0..).filter(|&(_, place)| !is_left[place as usize]) {
            let component = block.component(place);
            let piece = opened[component]
                .get_or_insert_with(|| pieces.open(v, std::mem::take(&mut densities[component])));
            pieces.members.push((v, *piece));
        }
        pieces.shares.reserve(block.pairs.len() + block.pins.len());
        self.cutter.read_shares(block, problem, |member, slot, share| {
            if !is_left[member as usize] {
                pieces.shares.push((slot as u32, share));
            }
        });
        let divided = block.sets().filter(|&(_, member)| !is_left[member as usize]);
        divided.for_each(|(set, member)| holders.give_divided(set, block.vertices[member as usize]));
    }
}
