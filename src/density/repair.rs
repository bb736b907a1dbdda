//! Finding the wrong guesses, and the block that mends them.
//!
//! Every piece is solved exactly for the sets that it was given. So the pieces are right, and the ledger is
//! a certificate, unless some set has a *fault*: a member sparser than its holder.

use std::ops::Range;

use super::block::{Block, Problem};
use super::cut;
use super::ledger::Ledger;
use crate::error::Result;
use crate::exact::Int;

/// Looking for faults costs about as much as solving one vertex in this many.
const SEARCH_SHARE: usize = 16;

#[derive(Default)]
pub struct Repairs {
    /// What they have cost so far, in vertices solved.
    spent: usize,
    /// Whether the last block was that of the sure repair, in which nothing may be guessed.
    pub is_sure: bool,
}

impl Repairs {
    /// The block to solve next, or none if there is no fault.
    ///
    /// Mending the faults' ends is cheap and nearly always enough. It gives way to the sure repair once it
    /// has cost twice as much, which takes at most twice [`SEARCH_SHARE`] rounds.
    pub fn next_block<N: Int>(
        &mut self,
        ledger: &Ledger<N>,
        problem: &Problem<'_>,
    ) -> Result<Option<Block<N::Total>>> {
        let faults = faults(ledger, problem)?;
        if faults.is_empty() {
            return Ok(None);
        }
        // Solving the ends together mends the faults, and may make new ones with the pieces around them.
        let (ends, bands) = (pieces_of(ledger, faults.as_flattened()), bands(ledger, &faults));
        let count = |chosen: &[bool]| chosen.iter().filter(|&&chosen| chosen).count();
        self.spent += count(&ends) + ends.len().div_ceil(SEARCH_SHARE);
        self.is_sure = count(&bands) * 2 <= self.spent;
        reopen(ledger, if self.is_sure { &bands } else { &ends }, problem).map(Some)
    }
}

/// Each fault, as the holder and the sparser member.
fn faults<N: Int>(ledger: &Ledger<N>, problem: &Problem<'_>) -> Result<Vec<[u32; 2]>> {
    let (family, rank_of) = (problem.family, &ledger.rank_of[..]);
    let list = |holder: usize, members: &[u32], found: &mut Vec<[u32; 2]>| {
        let sparser = members.iter().filter(|&&v| rank_of[v as usize] > rank_of[holder]);
        sparser.for_each(|&v| found.push([holder as u32, v]));
    };
    let search = |sets: Range<usize>| {
        let mut found = Vec::new();
        let holders = ledger.holders.of_each(sets.clone());
        match problem.edges() {
            Some(edges) => {
                for (ends, holder) in edges[sets].iter().zip(holders) {
                    if rank_of[ends[0] as usize].max(rank_of[ends[1] as usize]) > rank_of[holder] {
                        list(holder, ends, &mut found);
                    }
                }
            }
            None => sets.zip(holders).for_each(|(set, holder)| list(holder, family.set(set), &mut found)),
        }
        problem.control.check().map(|()| found)
    };
    Ok(problem.each(family.runs().collect(), search)?.concat())
}

/// Whether each vertex is in a piece with one of some `vertices`.
pub fn pieces_of<N: Int>(ledger: &Ledger<N>, vertices: &[u32]) -> Vec<bool> {
    let mut touched = vec![false; ledger.piece_of.len()];
    vertices.iter().for_each(|&v| touched[ledger.piece_of[v as usize] as usize] = true);
    ledger.piece_of.iter().map(|&piece| touched[piece as usize]).collect()
}

/// Whether each vertex's density lies between those at the two ends of a fault.
///
/// Solving these together leaves no fault. At a density that no fault spans, every set across the cut is
/// held below it, so that cut is the true one and no vertex can cross it.
fn bands<N: Int>(ledger: &Ledger<N>, faults: &[[u32; 2]]) -> Vec<bool> {
    let mut end_from = vec![0; ledger.densities.len()];
    for fault in faults {
        let [first, last] = fault.map(|v| ledger.rank_of[v as usize] as usize);
        end_from[first] = end_from[first].max(last + 1);
    }
    let mut end = 0;
    let spanned = end_from.into_iter().enumerate().map(|(rank, further)| {
        end = end.max(further);
        rank < end
    });
    let spanned: Vec<bool> = spanned.collect();
    ledger.rank_of.iter().map(|&rank| spanned[rank as usize]).collect()
}

/// The block of whole pieces that are `chosen`, with the sets that they hold, split as the ledger has them.
pub fn reopen<N: Int>(ledger: &Ledger<N>, chosen: &[bool], problem: &Problem<'_>) -> Result<Block<N::Total>> {
    let fraction = |set: usize, members: &[u32], place: usize| {
        if ledger.holders.is_whole(set) {
            return f32::from(u8::from(members[place] as usize == ledger.holders.of(set)));
        }
        let whole = ledger.whole(set, ledger.holders.of(set), problem);
        let slots = &ledger.shares[problem.family.first_slot(set)..][..members.len() - 1];
        let rest = || slots.iter().fold(whole.clone(), |rest, share| rest - share);
        cut::fraction(&slots.get(place).cloned().unwrap_or_else(rest), &whole)
    };
    let want = |sets, wanted: &mut [u8]| {
        wanted
            .iter_mut()
            .zip(ledger.holders.of_each(sets))
            .for_each(|(wanted, holder)| *wanted = chosen[holder].into());
        problem.control.check()
    };
    Block::gather(problem, chosen, want, fraction)
}
