//! The pairs of rows that are alike, without trying all pairs.
//!
//! A row is a set of weighted tokens: a closed neighbourhood, or the sets that hold an item. As in
//! the neighbourhood intersection of Uno, Nakahara, Maegawa and Hamuro, a row walks the holders of
//! each of its tokens and counts how often it meets each. That costs the square of a token's number
//! of holders, so a row leaves its commonest tokens out of the index while those alone could not
//! join it to anything, and they are looked up only for the pairs that still have a chance.

use std::cmp::Reverse;

use super::measure::{Size, Threshold};
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::Result;

/// A token is dear to a row if it has this many times more holders than the row has tokens.
const HUB_FACTOR: usize = 2;

/// Rows in an order that lets each one look only at earlier rows.
///
/// Among rows that share a token, an earlier row is never larger.
pub struct Family<'a, W> {
    /// Each row's tokens, the commonest last.
    pub rows: &'a Lists,
    /// Each token's rows, ascending.
    pub holders: &'a Lists,
    /// Each token's weight.
    pub weights: &'a [W],
    /// Each row's total weight.
    pub sizes: &'a [W],
}

/// The last tokens of a row, which are in no index.
#[derive(Clone)]
struct Tail<W> {
    /// The tokens from this one up.
    first: u32,
    weight: W,
}

/// A family made ready for probing.
pub struct Join<'a, W> {
    family: Family<'a, W>,
    threshold: &'a Threshold,
    tails: Vec<Tail<W>>,
    first_partner: Vec<u32>,
}

/// One thread's counters. Between probes, all are zero and no token is held.
pub struct Counters<W> {
    common: Vec<W>,
    met: Vec<u32>,
    held: Vec<bool>,
}

impl<'a, W: Size> Join<'a, W> {
    pub fn new(family: Family<'a, W>, threshold: &'a Threshold, control: &Control) -> Result<Self> {
        let mut tails = Vec::with_capacity(family.rows.len());
        let mut first_partner = Vec::with_capacity(family.rows.len());
        let mut first = 0;
        for (row, size) in family.sizes.iter().enumerate() {
            control.check()?;
            tails.push(family.tail(row as u32, threshold));
            // Where sizes start afresh, the rows before share no token with the rows after.
            if row > 0 && *size < family.sizes[row - 1] {
                first = row;
            }
            // A row that falls short even as a subset of this one falls short of all larger ones.
            let can_join = |small: &W| !small.is_zero() && W::joins(threshold, small, small, size);
            while first < row && !can_join(&family.sizes[first]) {
                first += 1;
            }
            first_partner.push(first as u32);
        }
        Ok(Self { family, threshold, tails, first_partner })
    }

    /// For each token, the `wanted` rows that hold it outside their tails.
    pub fn index(&self, control: &Control, wanted: impl Fn(u32) -> bool) -> Result<Lists> {
        let limit = |(tail, row): (&Tail<W>, u32)| if wanted(row) { tail.first } else { 0 };
        let limits: Vec<u32> = self.tails.iter().zip(0..).map(limit).collect();
        Lists::build(self.family.holders.len(), control, |token, list| {
            let (start, holders) = (list.len(), self.family.holders.get(token));
            list.extend_from_slice(holders);
            let mut end = start;
            for &row in holders {
                list[end] = row;
                end += usize::from(token < limits[row as usize]);
            }
            list.truncate(end);
        })
    }

    /// No row before this one is joined to `row`.
    pub fn first_partner(&self, row: u32) -> u32 {
        self.first_partner[row as usize]
    }

    pub fn counters(&self) -> Counters<W> {
        Counters {
            common: vec![W::zero(); self.family.rows.len()],
            met: vec![0; self.family.rows.len() + 1],
            held: vec![false; self.family.holders.len()],
        }
    }

    /// Appends the earlier rows of `index` that are joined to `row`, in no particular order.
    pub fn probe(&self, row: u32, index: &Lists, counters: &mut Counters<W>, joined: &mut Vec<u32>) {
        let num_met = self.count(row, index, counters);
        if num_met == 0 {
            return;
        }
        let Counters { common, met, held } = counters;
        let tokens = self.family.rows.get(row);
        tokens.iter().for_each(|&token| held[token as usize] = true);
        for &other in &met[..num_met] {
            let counted = std::mem::replace(&mut common[other as usize], W::zero());
            if self.joins(other, row, counted, held) {
                joined.push(other);
            }
        }
        tokens.iter().for_each(|&token| held[token as usize] = false);
    }

    /// Adds up what `row` shares with the indexed part of each earlier row, and lists those met.
    fn count(&self, row: u32, index: &Lists, counters: &mut Counters<W>) -> usize {
        let (common, met) = (&mut counters.common[..], &mut counters.met[..]);
        let first = self.first_partner[row as usize];
        index.touch(self.family.rows.get(row));
        let mut num_met = 0;
        for &token in self.family.rows.get(row) {
            let mut holders = index.get(token);
            if holders.first().is_some_and(|&other| other < first) {
                holders = &holders[holders.partition_point(|&other| other < first)..];
            }
            let weight = self.family.weights[token as usize].clone();
            for &other in holders {
                if other >= row {
                    break;
                }
                // Written always and kept only the first time, to spare a branch that has no pattern.
                met[num_met] = other;
                num_met += usize::from(common[other as usize].is_zero());
                common[other as usize] += &weight;
            }
        }
        num_met
    }

    /// Decides a pair, given what the indexed tokens of `small` share with the `held` of `large`.
    #[inline]
    fn joins(&self, small: u32, large: u32, mut common: W, held: &[bool]) -> bool {
        let sizes = self.family.sizes;
        let enough =
            |common: &W| W::joins(self.threshold, common, &sizes[small as usize], &sizes[large as usize]);
        let tail = &self.tails[small as usize];
        let mut at_most = common.clone();
        at_most += &tail.weight;
        if !enough(&at_most) {
            return false;
        }
        if enough(&common) {
            return true;
        }
        let tokens = self.family.rows.get(small).iter().rev();
        for &token in tokens.take_while(|&&token| token >= tail.first) {
            if held[token as usize] {
                common += &self.family.weights[token as usize];
            }
        }
        enough(&common)
    }
}

impl<W: Size> Family<'_, W> {
    fn tail(&self, row: u32, threshold: &Threshold) -> Tail<W> {
        let size = &self.sizes[row as usize];
        if size.is_zero() || !W::joins(threshold, size, size, size) {
            return Tail { first: 0, weight: size.clone() };
        }
        let tokens = self.rows.get(row);
        let mut tail = Tail { first: u32::MAX, weight: W::zero() };
        for &token in tokens.iter().rev() {
            let mut weight = tail.weight.clone();
            weight += &self.weights[token as usize];
            // A partner is at least as large, so if this much in common cannot join two rows of
            // this size, then every partner also shares a token outside the tail and is met there.
            if W::joins(threshold, &weight, size, size) {
                break;
            }
            // A short tail is a sharp filter, so only tokens that are dear to index go into it.
            if self.holders.get(token).len() < HUB_FACTOR * tokens.len() {
                break;
            }
            tail = Tail { first: token, weight };
        }
        tail
    }
}

/// The first token of an index through which the most rows meet, each counted `copies` times.
pub fn busiest(index: &Lists, copies: impl Fn(u32) -> u32) -> usize {
    let loads = index.iter().map(|rows| rows.iter().map(|&row| u64::from(copies(row))).sum::<u64>());
    loads.enumerate().min_by_key(|&(_, load)| Reverse(load)).map_or(0, |(token, _)| token)
}
