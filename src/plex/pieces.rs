//! A k-plex of under 2k - 1 vertices in a sparse graph, as a union of connected pieces.
//!
//! The set needs a least degree and an exact size, and nothing else ties its components together. So first
//! learn which sizes of piece exist, from the smallest up, and try only the *plans*: lists of such sizes
//! that add up to the target. Small pieces are the cheapest to find, and one piece of the whole size is last.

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
    let mut unfinished = Vec::new();
    for size in smallest..=target.saturating_sub(smallest) {
        // Over half of the target, the other pieces are smaller, and their sizes are all known.
        if (2 * size <= target || packer.fewest_kinds[target - size] != usize::MAX)
            && packer.survey(size, roots.clone())?
        {
            match packer.pack(packer.kinds.len() - 1, FIRST_PATIENCE)? {
                Packed::Yes => return Ok(Some(packer.grower.members().to_vec())),
                Packed::No => {}
                Packed::Unfinished => unfinished.push(packer.kinds.len() - 1),
            }
        }
    }
    let whole = race(
        roots,
        pace,
        || Grower::new(question),
        |root, grower, runner| grower.piece(root, target, &mut runner.meter),
    );
    if whole.found != Ok(None) {
        return whole.found;
    }
    for largest in unfinished {
        if packer.pack(largest, u64::MAX)? == Packed::Yes {
            return Ok(Some(packer.grower.members().to_vec()));
        }
    }
    Ok(None)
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

    /// Tries every plan whose largest piece is of the kind `largest`.
    fn pack(&mut self, largest: usize, patience: u64) -> Result<Packed, Halt> {
        self.patience = patience;
        // The plan lists kinds in falling order. The next may be any under `limit`.
        let (mut plan, mut left, mut limit) =
            (vec![largest], self.target - self.kinds[largest].size, largest + 1);
        let mut used = vec![0; largest + 1];
        used[largest] = 1;
        while self.patience > 0 {
            self.meter.spend(1 + limit)?;
            if left == 0 && self.place(plan.clone())? {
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

    /// Looks for disjoint pieces of the kinds in `plan`, and leaves them in the grower.
    fn place(&mut self, mut plan: Vec<usize>) -> Result<bool, Halt> {
        // Scarce kinds go first, so that a clash among them is not met again for every choice of the others.
        plan.sort_by_key(|&kind| (self.kinds[kind].num_roots(), kind));
        self.meter.spend(plan.len())?;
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
        if placed.len() < plan.len() {
            self.grower.clear();
        }
        Ok(placed.len() == plan.len())
    }
}
