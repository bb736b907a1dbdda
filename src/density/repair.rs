//! Finding the wrong guesses, and the block that mends them.
//!
//! Every piece is solved exactly for the sets that it was given. So the pieces are right, and the ledger is
//! a certificate, unless some set has a *fault*: a member sparser than its holder.

use rayon::prelude::*;

use super::block::{Block, Problem};
use super::ledger::Ledger;
use crate::error::Result;
use crate::exact::Int;

const SETS_A_TASK: usize = 1 << 15;

/// Each fault, as the holder and the sparser member.
pub fn faults<N: Int>(ledger: &Ledger<N>, problem: &Problem<'_>) -> Result<Vec<[u32; 2]>> {
    let (family, rank_of) = (problem.family, &ledger.rank_of[..]);
    let search = |start: usize| {
        let mut found = Vec::new();
        let sets = start..family.num_sets().min(start + SETS_A_TASK);
        family.for_each_set(sets, problem.control, |set, members| {
            let holder = ledger.holders.of(set);
            let sparser = |&&v: &&u32| rank_of[v as usize] > rank_of[holder];
            members.iter().filter(sparser).for_each(|&v| found.push([holder as u32, v]));
        })?;
        Ok(found)
    };
    let starts = (0..family.num_sets()).into_par_iter().step_by(SETS_A_TASK);
    Ok(starts.map(search).collect::<Result<Vec<_>>>()?.concat())
}

/// Whether each vertex is in a piece at either end of a fault.
///
/// Solving these together mends the faults, and may make new ones with the pieces around them.
pub fn ends<N: Int>(ledger: &Ledger<N>, faults: &[[u32; 2]]) -> Vec<bool> {
    let mut touched = vec![false; ledger.piece_of.len()];
    faults.as_flattened().iter().for_each(|&v| touched[ledger.piece_of[v as usize] as usize] = true);
    ledger.piece_of.iter().map(|&piece| touched[piece as usize]).collect()
}

/// Whether each vertex's density lies between those at the two ends of a fault.
///
/// Solving these together leaves no fault. At a density that no fault spans, every set across the cut is
/// held below it, so that cut is the true one and no vertex can cross it.
pub fn bands<N: Int>(ledger: &Ledger<N>, faults: &[[u32; 2]]) -> Vec<bool> {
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
        let whole = ledger.whole(set, problem);
        let slots = &ledger.shares[problem.family.first_slot(set)..][..members.len() - 1];
        let rest = || slots.iter().fold(whole.clone(), |rest, share| rest - share);
        (slots.get(place).cloned().unwrap_or_else(rest).approximate() / whole.approximate()) as f32
    };
    Block::gather(problem, chosen, |set, _| chosen[ledger.holders.of(set)], fraction)
}
