//! The price bound, a Lagrangian relaxation of the members' slacks.
//!
//! Put any price on each member's slack. A candidate is worth one, costs the prices of the members that it
//! misses, and has the difference, if that is positive, as its profit. A solution cannot spend more slack
//! than there is, so it has at most (the value of all slack) + (the sum of all profits) candidates.
//!
//! Prices of 0 and 1 give the partition bound, and equal prices give one budget of slack for all. Here they
//! follow a few subgradient steps from the parent's. Floats steer those steps; the bound is in integers.

use super::{Counts, Node, PlexTree, Refuted};
use crate::graph::bits::{self, Bits};

/// One byte a vertex, which the compiler turns into vector arithmetic.
pub type Lanes<const WORDS: usize> = [[u8; 64]; WORDS];

/// A wider matrix would take over 16 MB as lanes.
pub const MOST_WORDS: usize = 64;
/// The worth of a candidate. A cost that saturates a byte leaves no profit.
const ONE: i32 = u8::MAX as i32;
const ROUNDS: usize = 14;
const FIRST_STEP: f32 = 0.5;
const STEP_DECAY: f32 = 0.9;
/// The steps in which profits are rounded down, to count them with bits.
const LEVELS: usize = 4;

/// A crowded member. No other member's slack can run out.
pub struct Row {
    member: usize,
    slack: i32,
    price: f32,
    direction: f32,
}

impl<const WORDS: usize> PlexTree<WORDS> {
    #[inline(always)]
    pub(super) fn price(
        &self,
        node: &mut Node<WORDS>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Result<(), Refuted> {
        counts.rows.clear();
        for member in (node.members & counts.crowded).iter() {
            let price = f32::from(node.prices.as_flattened()[member]);
            counts.rows.push(Row { member, slack: counts.slack(member), price, direction: 0.0 });
        }
        counts.bought = [[0; 64]; WORDS];
        let worth = spread(&node.candidates);
        let (mut least_margin, mut best_prices, mut best_profits) = (i32::MAX, node.prices, worth);
        let mut step = FIRST_STEP;
        for _ in 0..ROUNDS {
            *work += (2 * counts.rows.len() + 16) * WORDS;
            let (bound, profits) = self.evaluate(worth, &counts.rows, &mut node.prices);
            let margin = bound - self.need(node) * ONE;
            if margin < 0 {
                return Err(Refuted);
            }
            if margin < least_margin {
                (least_margin, best_prices, best_profits) = (margin, node.prices, profits);
            }
            for (bought, &profit) in counts.bought.as_flattened_mut().iter_mut().zip(profits.as_flattened()) {
                *bought += u8::from(profit > 0);
            }
            if !self.adjust(&mut counts.rows, above(&profits, 0), step * (margin + ONE) as f32) {
                break;
            }
            step *= STEP_DECAY;
        }
        *work += (LEVELS + 2) * node.candidates.len() * WORDS;
        self.settle(node, counts, least_margin, &best_prices, &best_profits)
    }

    /// Rounds the prices into `prices`, and returns the bound and the profits that they give.
    #[inline(always)]
    fn evaluate(&self, worth: Lanes<WORDS>, rows: &[Row], prices: &mut Lanes<WORDS>) -> (i32, Lanes<WORDS>) {
        let (mut bound, mut profits) = (0, worth);
        for row in rows {
            let price = (row.price + 0.5) as u8;
            prices.as_flattened_mut()[row.member] = price;
            bound += i32::from(price) * row.slack;
            let missed = self.miss_lanes[row.member].as_flattened();
            for (profit, missed) in profits.as_flattened_mut().iter_mut().zip(missed) {
                *profit = profit.saturating_sub(missed & price);
            }
        }
        (bound + profits.as_flattened().iter().map(|&profit| i32::from(profit)).sum::<i32>(), profits)
    }

    /// Raises the price of slack that the `bought` candidates overspend, and lowers the others, so as to take
    /// about `fall` off the bound. False if no price would move.
    #[inline(always)]
    fn adjust(&self, rows: &mut [Row], bought: Bits<WORDS>, fall: f32) -> bool {
        let mut norm = 0.0;
        for row in rows.iter_mut() {
            let direction = 0.5 * (row.direction + (self.missed(row.member, bought) - row.slack) as f32);
            row.direction = if (row.price <= 0.0) & (direction < 0.0) { 0.0 } else { direction };
            norm += row.direction * row.direction;
        }
        if norm == 0.0 {
            return false;
        }
        let length = fall / norm;
        for row in rows {
            row.price = (row.price + length * row.direction).clamp(0.0, ONE as f32);
        }
        true
    }

    /// Takes or drops each candidate for which the other choice would cost the bound more than its `margin`.
    #[inline(always)]
    fn settle(
        &self,
        node: &mut Node<WORDS>,
        counts: &Counts<WORDS>,
        margin: i32,
        prices: &Lanes<WORDS>,
        profits: &Lanes<WORDS>,
    ) -> Result<(), Refuted> {
        let mut costs = [[0u16; 64]; WORDS];
        for row in &counts.rows {
            let price = prices.as_flattened()[row.member];
            let missed = self.miss_lanes[row.member].as_flattened();
            for (cost, missed) in costs.as_flattened_mut().iter_mut().zip(missed) {
                *cost = cost.saturating_add(u16::from(missed & price));
            }
        }
        let highest = profits.as_flattened().iter().fold(0, |highest, &profit| profit.max(highest));
        let height = (highest / (LEVELS as u8 + 1)).max(1);
        let mut levels = [Bits::EMPTY; LEVELS];
        for (level, count) in levels.iter_mut().zip(1..) {
            *level = above(profits, height * count - 1);
        }
        let kept = node.candidates.filter(
            #[inline(always)]
            |v| {
                // Taking v pays its cost in full, and loses the profit of what it misses beyond its slack.
                let mut loss = (i32::from(costs.as_flattened()[v]) - ONE).max(0);
                for level in levels {
                    loss += i32::from(height) * (self.missed(v, level) - counts.slack(v)).max(0);
                }
                loss <= margin
            },
        );
        // Leaving a candidate out loses its profit.
        let needed = above(profits, margin.min(ONE) as u8);
        if !(needed - kept).is_empty() {
            return Err(Refuted);
        }
        node.candidates = kept;
        node.take(needed);
        Ok(())
    }
}

/// A full byte for each member of the set.
#[inline(always)]
pub fn spread<const WORDS: usize>(set: &Bits<WORDS>) -> Lanes<WORDS> {
    const BYTES: [u64; 256] = {
        let (mut table, mut bits) = ([0; 256], 1);
        while bits < 256 {
            table[bits] = table[bits / 2] << 8 | if bits % 2 == 1 { 0xff } else { 0 };
            bits += 1;
        }
        table
    };
    let mut lanes = [[0; 64]; WORDS];
    for (lanes, word) in lanes.iter_mut().zip(set.0) {
        for (eight, bits) in lanes.as_chunks_mut::<8>().0.iter_mut().zip(word.to_le_bytes()) {
            *eight = BYTES[usize::from(bits)].to_le_bytes();
        }
    }
    lanes
}

/// The vertices whose byte is above `floor`.
#[inline(always)]
fn above<const WORDS: usize>(lanes: &Lanes<WORDS>, floor: u8) -> Bits<WORDS> {
    let mut set = Bits::EMPTY;
    for (word, lanes) in set.0.iter_mut().zip(lanes) {
        let mut flags = [0; 64];
        for (flag, &lane) in flags.iter_mut().zip(lanes) {
            *flag = u8::from(lane > floor);
        }
        *word = bits::pack(&flags);
    }
    set
}
