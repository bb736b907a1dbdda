//! The pairs of a large block, packed so that threads can sweep them together, and within the cache.
//!
//! The vertices are cut into runs, the *parts*, and a *tile* holds the pairs between two parts. Each part has a
//! *colour*. In each round the colours are paired off anew, and a thread takes the tiles of one such pair, so no
//! two threads touch one level.

mod packed;
mod piece;

use std::cell::Cell;

pub use self::packed::Packed;
use self::piece::{Part, Piece, Side, leader};
use super::block::{Block, Pair, Problem};
use super::guess::Ranges;
use super::ledger::Holders;
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::bits::Instructions;

#[derive(Default)]
pub struct Tiles<'a> {
    parts: &'a [Part],
    /// In order of their tasks.
    pieces: Vec<Piece<'a>>,
}

impl<'a> Tiles<'a> {
    /// Every `step`-th pair.
    pub fn sample(&self, step: usize) -> impl Iterator<Item = Pair> {
        let mut passed = 0_usize;
        self.pieces.iter().flat_map(move |piece| {
            let first = passed.next_multiple_of(step) - passed;
            passed += piece.links.len();
            (first..piece.links.len()).step_by(step).map(|at| piece.pair(at))
        })
    }

    /// Adds the pairs' shares to the levels of the rest of their block.
    pub fn measure(&mut self, levels: &mut Levels, problem: &Problem<'_>) -> Result<()> {
        if !self.pieces.is_empty() {
            levels.allow_windows();
        }
        self.for_each_piece(problem, &|piece| piece.measure(levels))
    }

    pub fn sweep(&mut self, levels: &Levels, problem: &Problem<'_>) -> Result<()> {
        self.for_each_piece(problem, &|piece| {
            Instructions::detect().run(
                #[inline(always)]
                || piece.sweep(levels),
            )
        })
    }

    fn rounds(&mut self) -> impl Iterator<Item = Vec<&mut [Piece<'a>]>> {
        let rounds = self.pieces.chunk_by_mut(|a, b| a.task()[0] == b.task()[0]);
        rounds.map(|round| round.chunk_by_mut(|a, b| a.task() == b.task()).collect())
    }

    fn for_each_piece(
        &mut self,
        problem: &Problem<'_>,
        work: &(dyn Fn(&mut Piece<'_>) + Sync),
    ) -> Result<()> {
        let tile = |pieces: &mut [Piece<'_>]| {
            pieces.iter_mut().try_for_each(|piece| problem.control.check().map(|()| work(piece)))
        };
        self.rounds().try_for_each(|round| problem.each(round, tile).map(drop))
    }

    /// As [`super::release::release`] does. Holders that are fresh name each first end.
    pub fn release<T: Int>(
        &mut self,
        block: &mut Block<T>,
        ranges: &Ranges,
        holders: &Holders,
        is_fresh: bool,
        problem: &Problem<'_>,
    ) -> Result<()> {
        let (parts, vertices) = (self.parts, &block.vertices);
        for round in self.rounds() {
            let mut rest = &mut block.carried[..];
            let mut carried =
                Vec::from_iter(parts.iter().map(|part| rest.split_off_mut(..part.vertices.len())));
            // Each task gets what the parts of its colours carry, and nothing in place of the others.
            let tasks = round.into_iter().map(|pieces| {
                let [round, own] = pieces[0].task();
                let own = |part: &Part| carried[part.index].take_if(|_| leader(part.colour, round) == own);
                (pieces, Vec::from_iter(parts.iter().map(own).map(Option::unwrap_or_default)))
            });
            problem.each(tasks.collect(), |(pieces, carried)| {
                let carried =
                    Vec::from_iter(carried.into_iter().map(|part| Cell::from_mut(part).as_slice_of_cells()));
                for piece in pieces {
                    problem.control.check()?;
                    let side = |end: usize| Side {
                        carried: carried[piece.parts[end].index],
                        holders: (end == 1 || !is_fresh).then(|| (&vertices[piece.starts()[end]..], holders)),
                        weights: problem.weights,
                    };
                    let sides = [side(0), side(1)];
                    Instructions::detect().run(
                        #[inline(always)]
                        || piece.release(ranges, sides),
                    );
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The pairs that are left.
    pub fn unpack(&self, problem: &Problem<'_>) -> Result<Vec<Pair>> {
        let mut pairs =
            problem.tabulate(self.pieces.iter().map(|piece| piece.links.len()).sum(), |_| Pair::default());
        let mut pieces = Vec::from_iter(&self.pieces);
        pieces.sort_by_key(|piece| piece.parts.map(|part| part.index));
        let mut rest = &mut pairs[..];
        let runs = pieces
            .into_iter()
            .map(|piece| (piece, rest.split_off_mut(..piece.links.len()).unwrap_or_default()));
        problem.each(runs.collect(), |(piece, pairs)| {
            pairs.iter_mut().enumerate().for_each(|(at, pair)| *pair = piece.pair(at));
            problem.control.check()
        })?;
        Ok(pairs)
    }
}
