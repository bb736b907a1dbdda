//! A k-plex of under 2k - 1 vertices in a sparse graph, as a union of connected pieces.
//!
//! The set needs a least degree and an exact size, and nothing else ties its components together. So first
//! learn which sizes of piece exist, from the smallest up, and try only the *plans*: lists of such sizes
//! that add up to the target. Small pieces are the cheapest to find, and one piece of the whole size is last.
//!
//! The components that hold pinned vertices count as one piece, the *anchor*, which every plan then has.

use std::ops::Range;

use super::decide::Question;
use super::grow::{Grower, Piece};
use super::pace::{Halt, Meter, Pace};
use super::race::{Found, race};

/// Dead ends allowed for each size in the first pass, since a later size may give an easy plan.
const FIRST_PATIENCE: u64 = 1000;
/// Roots sought for a size, beyond the most pieces that a plan can hold, before it counts as plentiful.
const SPARE_ROOTS: usize = 32;

pub fn find(question: &Question<'_>, pace: &Pace<'_>) -> Found {
    let (target, smallest) = (question.target, question.least_degree() + 1);
    let roots = question.core.with_degree(question.least_degree());
    if roots.len() < target {
        return Ok(None);
    }
    if pace.is_shared() {
        pace.control.begin("joining pieces", 0);
    }
    let mut packer = Packer::new(question, pace.meter());
    let is_pinned = !question.core.pinned().is_empty();
    // The sizes that an anchor can have, rising.
    let mut anchors = if is_pinned { Vec::new() } else { vec![0] };
    let (mut unsurveyed, mut unfinished) = (smallest, Vec::new());
    for size in smallest..=target.saturating_sub(smallest) {
        // Each is the size of an anchor, and the largest kind to go with it.
        let mut fresh = Vec::new();
        if is_pinned && packer.grower.anchor(None, size, &mut packer.meter)?.is_some() {
            anchors.push(size);
            fresh.extend((0..packer.kinds.len()).map(|kind| (size, kind)));
        }
        while anchors.first().is_some_and(|anchor| unsurveyed <= size.min(target - anchor)) {
            // Over half of the target, the other pieces are smaller, and their sizes are all known.
            let adds_up = |anchor: &usize| {
                (target - unsurveyed)
                    .checked_sub(*anchor)
                    .is_some_and(|rest| packer.fewest_kinds[rest] != usize::MAX)
            };
            if (2 * unsurveyed <= target || anchors.iter().any(adds_up))
                && packer.survey(unsurveyed, roots.clone())?
            {
                fresh.extend(anchors.iter().map(|&anchor| (anchor, packer.kinds.len() - 1)));
            }
            unsurveyed += 1;
        }
        for (anchor, largest) in fresh {
            match packer.pack(anchor, largest, FIRST_PATIENCE)? {
                Packed::Yes => return Ok(Some(packer.grower.members().to_vec())),
                Packed::No => {}
                Packed::Unfinished => unfinished.push((anchor, largest)),
            }
        }
    }
    if let Some(whole) = one_piece(question, pace)? {
        return Ok(Some(whole));
    }
    for (anchor, largest) in unfinished {
        if packer.pack(anchor, largest, u64::MAX)? == Packed::Yes {
            return Ok(Some(packer.grower.members().to_vec()));
        }
    }
    Ok(None)
}

/// A connected set with the target size or more, given that there is none of 2k - 1.
///
/// A connected set has two vertices that it stays connected without, so one size answers for all above it.
/// But both may be pinned, if two are, and then each size is asked for.
pub fn find_connected(question: &Question<'_>, pace: &Pace<'_>) -> Found {
    let largest = if question.core.pinned().len() < 2 { question.target } else { 2 * question.k - 2 };
    let mut sizes =
        (question.target..=largest).map(|target| one_piece(&Question { target, ..*question }, pace));
    sizes.find(|found| *found != Ok(None)).unwrap_or(Ok(None))
}

fn one_piece(question: &Question<'_>, pace: &Pace<'_>) -> Found {
    let (target, roots) = (question.target, question.core.with_degree(question.least_degree()));
    if roots.len() < target {
        return Ok(None);
    }
    if !question.core.pinned().is_empty() {
        return Grower::new(question).anchor(None, target, &mut pace.meter());
    }
    let grower = || Grower::new(question);
    race(roots, pace, grower, |root, grower, runner| grower.piece(root, target, &mut runner.meter)).found
}

/// The pieces of one size.
struct Kind {
    size: usize,
    /// Roots that are known to have such a piece, and those that have not been tried.
    known: Vec<u32>,
    untried: Range<u32>,
}

impl Kind {
    fn num_roots(&self) -> usize {
        self.known.len() + self.untried.len()
    }

    fn root(&self, place: usize) -> Option<u32> {
        self.known.get(place).copied().or_else(|| self.untried.clone().nth_back(place - self.known.len()))
    }
}

#[derive(PartialEq)]
enum Packed {
    Yes,
    No,
    Unfinished,
}

struct Packer<'a> {
    grower: Grower<'a>,
    meter: Meter<'a>,
    target: usize,
    /// By rising size.
    kinds: Vec<Kind>,
    /// For each total, how many of the first kinds it takes to add up to it; `usize::MAX` if all do not.
    fewest_kinds: Vec<usize>,
    patience: u64,
}

impl<'a> Packer<'a> {
    fn new(question: &Question<'a>, meter: Meter<'a>) -> Self {
        let target = question.target;
        let mut fewest_kinds = vec![usize::MAX; target + 1];
        fewest_kinds[0] = 0;
        Self { grower: Grower::new(question), meter, target, kinds: Vec::new(), fewest_kinds, patience: 0 }
    }

    /// Looks for pieces of `size`, and adds their kind if there are any.
    fn survey(&mut self, size: usize, mut untried: Range<u32>) -> Result<bool, Halt> {
        let mut known = Vec::new();
        while known.len() < self.target / size + SPARE_ROOTS
            && let Some(root) = untried.next_back()
        {
            if self.grower.piece(root, size, &mut self.meter)?.is_some() {
                known.push(root);
            }
        }
        if known.is_empty() {
            return Ok(false);
        }
        self.kinds.push(Kind { size, known, untried });
        for total in size..=self.target {
            if self.fewest_kinds[total - size] != usize::MAX {
                self.fewest_kinds[total] = self.fewest_kinds[total].min(self.kinds.len());
            }
        }
        self.meter.spend(self.target).map(|_| true)
    }

    /// Tries every plan whose largest piece, beside an anchor of this size, is of the kind `largest`.
    fn pack(&mut self, anchor: usize, largest: usize, patience: u64) -> Result<Packed, Halt> {
        self.patience = patience;
        let Some(mut left) = (self.target - anchor).checked_sub(self.kinds[largest].size) else {
            return Ok(Packed::No);
        };
        // The plan lists kinds in falling order. The next may be any under `limit`.
        let (mut plan, mut limit) = (vec![largest], largest + 1);
        let mut used = vec![0; largest + 1];
        used[largest] = 1;
        while self.patience > 0 {
            self.meter.spend(1 + limit)?;
            if left == 0 && self.place(anchor, plan.clone())? {
                return Ok(Packed::Yes);
            }
            let fits = |&kind: &usize| {
                let rest = left.checked_sub(self.kinds[kind].size);
                used[kind] < self.kinds[kind].num_roots()
                    && rest.is_some_and(|rest| self.fewest_kinds[rest] <= kind + 1)
            };
            if let Some(kind) = (0..limit).rev().find(fits) {
                plan.push(kind);
                used[kind] += 1;
                (left, limit) = (left - self.kinds[kind].size, kind + 1);
            } else if let [_, .., kind] = plan[..] {
                plan.pop();
                used[kind] -= 1;
                (left, limit) = (left + self.kinds[kind].size, kind);
                self.patience = self.patience.saturating_sub(1);
            } else if self.patience > 0 {
                return Ok(Packed::No);
            }
        }
        Ok(Packed::Unfinished)
    }

    /// Looks for an anchor and disjoint pieces of the kinds in `plan`, and leaves them in the grower.
    fn place(&mut self, anchor: usize, mut plan: Vec<usize>) -> Result<bool, Halt> {
        // Scarce kinds go first, so that a clash among them is not met again for every choice of the others.
        plan.sort_by_key(|&kind| (self.kinds[kind].num_roots(), kind));
        self.meter.spend(plan.len())?;
        let mut is_placed = anchor == 0 && self.place_pieces(&plan)?;
        if anchor > 0
            && let Some(piece) = self.grower.first_anchor(None, anchor, &mut self.meter)?
        {
            loop {
                is_placed = self.place_pieces(&plan)?;
                if is_placed || self.patience == 0 || !self.grower.next(piece, &mut self.meter)? {
                    break;
                }
                self.patience -= 1;
            }
        }
        if !is_placed {
            self.grower.clear();
        }
        Ok(is_placed)
    }

    fn place_pieces(&mut self, plan: &[usize]) -> Result<bool, Halt> {
        let mut placed: Vec<(Piece, usize)> = Vec::new();
        let mut place = 0;
        while placed.len() < plan.len() && self.patience > 0 {
            let kind = &self.kinds[plan[placed.len()]];
            let piece = if let Some(root) = kind.root(place) {
                self.grower.first(root, kind.size, &mut self.meter)?
            } else if let Some((piece, its_place)) = placed.pop() {
                self.patience -= 1;
                place = its_place;
                self.grower.next(piece, &mut self.meter)?.then_some(piece)
            } else {
                return Ok(false);
            };
            placed.extend(piece.map(|piece| (piece, place)));
            // Pieces of one kind take their roots in turn, so each choice of them is tried once.
            let starts_kind = piece.is_some() && plan.get(placed.len()) != Some(&plan[placed.len() - 1]);
            place = if starts_kind { 0 } else { place + 1 };
        }
        Ok(placed.len() == plan.len())
    }
}
