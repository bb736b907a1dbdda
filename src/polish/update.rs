//! Makes a round's changes, merges the twins that they leave, and finds where the next round must look.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::classes::{Classes, Tally, rank, tally};
use super::round::Changes;
use super::rows::{PAGE, Page};
use crate::clique::scratch::Spares;
use crate::control::Control;
use crate::error::Result;
use crate::graph::counts_to_starts;

/// The part of the graph that the next round can change.
#[derive(Clone)]
pub struct Frontier {
    /// Whether the last round changed the neighbourhood of a class's members.
    pub is_changed: Vec<bool>,
    /// Whether a class is in the neighbourhood of a changed one.
    pub is_near: Vec<bool>,
    /// The classes that are changed or share a neighbour with a changed class above them, ascending.
    pub active: Vec<u32>,
    /// About how many steps it takes to count what they share.
    pub steps: u64,
}

/// Turns `classes` into the next graph.
pub fn apply(classes: &mut Classes, changes: Vec<Changes>, control: &Control) -> Result<Frontier> {
    let count = classes.len();
    let dissolved: Vec<u32> = changes.iter().flat_map(|part| &part.dissolved).copied().collect();
    let flips = by_page(changes, classes.rows.pages.len(), control)?;
    let mut is_changed = vec![false; count];
    let Classes { rows, members, around, .. } = classes;
    let spares =
        Spares::new(|| Flipper { is_flipped: vec![false; count], others: Vec::new(), row: Vec::new() });
    let pages = (&mut rows.pages, flips, around.par_chunks_mut(PAGE), is_changed.par_chunks_mut(PAGE));
    pages.into_par_iter().filter(|(_, flips, ..)| !flips.is_empty()).try_for_each_init(
        || spares.take(),
        |flipper, (page, flips, around, is_changed)| {
            control.check()?;
            flipper.run(page, &flips, |slot, row| {
                (around[slot], is_changed[slot]) = (tally(members, row), true)
            });
            Ok(())
        },
    )?;
    dissolved.into_iter().for_each(|class| classes.dissolve(class));
    tidy(classes, is_changed, control)
}

/// Both ends of every flip, as `[slot, other end]` in the list of its page.
fn by_page(changes: Vec<Changes>, num_pages: usize, control: &Control) -> Result<Vec<Vec<[u32; 2]>>> {
    let mut counts = vec![0; num_pages];
    for part in &changes {
        control.check()?;
        part.flips.as_flattened().iter().for_each(|&end| counts[end as usize / PAGE] += 1);
    }
    let mut pages: Vec<Vec<[u32; 2]>> = counts.into_iter().map(Vec::with_capacity).collect();
    for part in changes {
        for (step, [u, v]) in part.flips.into_iter().enumerate() {
            control.poll(step)?;
            pages[u as usize / PAGE].push([u % PAGE as u32, v]);
            pages[v as usize / PAGE].push([v % PAGE as u32, u]);
        }
    }
    Ok(pages)
}

/// One thread's room for rewriting rows. Between rows, nothing is flipped.
struct Flipper {
    is_flipped: Vec<bool>,
    others: Vec<u32>,
    row: Vec<u32>,
}

impl Flipper {
    /// Adds to each row what it lacks of its flips and drops what it has, and shows the new rows to `seen`.
    fn run(&mut self, page: &mut Page, flips: &[[u32; 2]], mut seen: impl FnMut(usize, &[u32])) {
        let mut ends = [0; PAGE + 1];
        flips.iter().for_each(|&[slot, _]| ends[slot as usize] += 1);
        counts_to_starts(&mut ends);
        self.others.resize(flips.len(), 0);
        for &[slot, other] in flips {
            self.others[ends[slot as usize] as usize] = other;
            ends[slot as usize] += 1;
        }
        let (is_flipped, mut start) = (&mut self.is_flipped[..], 0);
        for (slot, &end) in ends[..PAGE].iter().enumerate() {
            let others = &self.others[std::mem::replace(&mut start, end as usize)..end as usize];
            if others.is_empty() {
                continue;
            }
            let old = page.get(slot);
            if self.row.len() < old.len() + others.len() {
                self.row.resize(2 * (old.len() + others.len()), 0);
            }
            let (row, mut length) = (&mut self.row[..], 0);
            others.iter().for_each(|&other| is_flipped[other as usize] = true);
            for &other in old {
                row[length] = other;
                length += usize::from(!std::mem::take(&mut is_flipped[other as usize]));
            }
            for &other in others {
                row[length] = other;
                length += usize::from(std::mem::take(&mut is_flipped[other as usize]));
            }
            seen(slot, &row[..length]);
            page.replace(slot, length).copy_from_slice(&row[..length]);
        }
    }
}

/// Merges the changed classes with their twins, and puts the rows around them back in order.
pub fn tidy(classes: &mut Classes, mut is_changed: Vec<bool>, control: &Control) -> Result<Frontier> {
    let is_near = Flags::new(classes.len());
    for [class, twin] in twins(classes, &is_changed, &is_near, control)? {
        classes.merge(class, twin);
        is_changed[twin as usize] = true;
    }
    let is_near = is_near.into_bools();
    let is_active = Flags::new(classes.len());
    let Classes { rows, around, .. } = classes;
    let pages = (&mut rows.pages, is_near.par_chunks(PAGE), around.par_chunks(PAGE)).into_par_iter();
    let steps = pages.map_init(Vec::new, |ranks, (page, is_near, own)| {
        let mut steps = 0;
        for slot in where_true(is_near) {
            control.check()?;
            let row = sort_row(page, slot, own[slot], around, ranks);
            let mut is_below_changed = false;
            for &class in row {
                is_below_changed |= is_changed[class as usize];
                if is_below_changed {
                    is_active.set(class);
                }
            }
            steps += (row.len() as u64).pow(2) / 2;
        }
        Ok(steps)
    });
    let steps = steps.sum::<Result<u64>>()?;
    let active = where_true(&is_active.into_bools()).map(|class| class as u32).collect();
    Ok(Frontier { is_changed, is_near, active, steps })
}

/// Each changed class that has a twin to go into, with that twin. Marks the neighbours of all changed classes.
fn twins(
    classes: &Classes,
    is_changed: &[bool],
    is_near: &Flags,
    control: &Control,
) -> Result<Vec<[u32; 2]>> {
    let spares = Spares::new(|| vec![false; classes.len()]);
    let pages = is_changed.par_chunks(PAGE).enumerate().map_init(
        || spares.take(),
        |is_marked, (page, is_changed_here)| {
            let mut found = Vec::new();
            for class in where_true(is_changed_here).map(|slot| (page * PAGE + slot) as u32) {
                control.check()?;
                let (row, own) = (classes.rows.get(class), classes.around[class as usize]);
                // Twins are neighbours. They all pick the same one: the unchanged one, or else the first.
                let mut best = u64::MAX;
                for &other in row {
                    is_near.set(other);
                    let key = u64::from(is_changed[other as usize]) << 32 | u64::from(other);
                    best = best.min(if classes.around[other as usize] == own { key } else { u64::MAX });
                }
                let twin = best as u32;
                if twin != class && is_same_set(row, classes.rows.get(twin), is_marked) {
                    found.push([class, twin]);
                }
            }
            Ok(found)
        },
    );
    Ok(pages.collect::<Result<Vec<_>>>()?.concat())
}

fn is_same_set(left: &[u32], right: &[u32], is_marked: &mut [bool]) -> bool {
    left.iter().for_each(|&class| is_marked[class as usize] = true);
    let is_subset = right.iter().all(|&class| is_marked[class as usize]);
    left.iter().for_each(|&class| is_marked[class as usize] = false);
    is_subset && left.len() == right.len()
}

/// Drops the classes that are gone from a row, and sorts the rest by falling rank.
fn sort_row<'a>(
    page: &'a mut Page,
    slot: usize,
    own: Tally,
    around: &[Tally],
    ranks: &mut Vec<u64>,
) -> &'a [u32] {
    if own.count() == 0 {
        return page.replace(slot, 0);
    }
    let old = page.get(slot);
    if ranks.len() < old.len() {
        ranks.resize(2 * old.len(), 0);
    }
    let mut length = 0;
    for &class in old {
        ranks[length] = rank(around, class);
        length += usize::from(around[class as usize].count() > 0);
    }
    let (ranks, row) = (&mut ranks[..length], page.replace(slot, length));
    if length <= 12 {
        for &rank in ranks.iter() {
            row[ranks.iter().filter(|&&other| other > rank).count()] = rank as u32;
        }
    } else {
        ranks.sort_unstable_by(|a, b| b.cmp(a));
        row.iter_mut().zip(ranks).for_each(|(class, rank)| *class = *rank as u32);
    }
    row
}

/// The positions of the true flags. Most runs of flags are all false in late rounds.
fn where_true(flags: &[bool]) -> impl Iterator<Item = usize> {
    flags.chunks(64).enumerate().flat_map(|(run, flags)| {
        let mut bits = 0_u64;
        if flags.iter().fold(false, |any, &flag| any | flag) {
            flags.iter().enumerate().for_each(|(bit, &flag)| bits |= u64::from(flag) << bit);
        }
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(run * 64 + bit)
        })
    })
}

/// Flags that any thread may raise.
struct Flags(Vec<AtomicBool>);

impl Flags {
    fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(AtomicBool::default).take(count).collect())
    }

    #[inline]
    fn set(&self, index: u32) {
        self.0[index as usize].store(true, Relaxed);
    }

    fn into_bools(self) -> Vec<bool> {
        self.0.into_iter().map(AtomicBool::into_inner).collect()
    }
}
