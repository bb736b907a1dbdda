//! A tabu search for a large clique in a dense core. It proves nothing.
//!
//! The set is always a clique. A step adds a vertex that misses no member, or else swaps in one that misses
//! one, or else forces another in. How many members each vertex misses is kept in binary, with a bit set for
//! each digit, so a step takes a few operations for every 64 vertices.

use super::super::order::Core;
use super::super::pace::{Halt, Meter};
use crate::graph::bits::{self, BitMatrix, Instructions};

/// The least number of steps for which a vertex that left may not come back.
const TENURE: usize = 7;
/// The longest that one can wait.
const CALENDAR: usize = 64;
/// One step in so many forces a vertex in, though it has a better move.
const SHAKE: u32 = 200;

pub struct Plateau {
    misses: BitMatrix,
    count: usize,
    members: Vec<u64>,
    size: usize,
    /// Row d holds the vertices for which digit d of the number of members missed is 1.
    digits: BitMatrix,
    /// The vertices that are neither members nor waiting.
    allowed: Vec<u64>,
    /// The vertices that may come back at each step, modulo the length.
    calendar: Vec<Vec<usize>>,
    clock: usize,
    scratch: Vec<u64>,
    random: fastrand::Rng,
}

impl Plateau {
    pub fn new(core: &Core, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let (misses, count, mut digits) = (core.misses(meter)?, core.len() as usize, BitMatrix::default());
        digits.reset(count.max(4).ilog2() as usize + 1, count);
        let none = vec![0; misses.words_per_row()];
        let (members, allowed, scratch) = (none.clone(), bits::below(count), none);
        let (calendar, random) = (vec![Vec::new(); CALENDAR], fastrand::Rng::with_seed(0));
        Ok(Self { misses, count, members, size: 0, digits, allowed, calendar, clock: 0, scratch, random })
    }

    /// Goes on from the last clique until it has one of `target` vertices.
    pub fn reach(
        &mut self,
        target: usize,
        instructions: Instructions,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<u32>, Halt> {
        instructions.run(
            #[inline(always)]
            || {
                while self.size < target {
                    let moves = self.step();
                    meter.spend(moves * (16 + 4 * self.members.len()))?;
                }
                Ok(bits::ones(&self.members).map(|v| v as u32).collect())
            },
        )
    }

    /// Returns how many vertices moved, and one more.
    #[inline(always)]
    fn step(&mut self) -> usize {
        self.clock += 1;
        self.calendar[self.clock % CALENDAR].drain(..).for_each(|v| bits::insert(&mut self.allowed, v));
        let (v, choices) = self.choose();
        if bits::contains(&self.members, v) {
            return 1;
        }
        let before = self.size;
        for position in 0..self.members.len() {
            for bit in bits::Bits([self.members[position] & self.misses.row(v)[position]]).iter() {
                self.shift(position * 64 + bit, false);
                let wait = (TENURE + self.random.usize(..=choices)).min(CALENDAR - 1);
                self.calendar[(self.clock + wait) % CALENDAR].push(position * 64 + bit);
            }
        }
        let left = before - self.size;
        self.shift(v, true);
        bits::remove(&mut self.allowed, v);
        left + 2
    }

    /// A vertex that misses the fewest members, and how many there were to choose from.
    #[inline(always)]
    fn choose(&mut self) -> (usize, usize) {
        if self.random.u32(..SHAKE) > 0 {
            let few = &mut self.scratch[..];
            few.iter_mut()
                .zip(&self.allowed)
                .zip(&self.members)
                .for_each(|((few, allowed), members)| *few = allowed & !members);
            for digit in 2..=self.size.max(1).ilog2() as usize {
                few.iter_mut().zip(self.digits.row(digit)).for_each(|(few, high)| *few &= !high);
            }
            for missed in 0..3u64 {
                let (flip_ones, flip_twos) = ((missed & 1).wrapping_sub(1), (missed >> 1).wrapping_sub(1));
                let words = few.iter().zip(self.digits.row(0)).zip(self.digits.row(1));
                let words = words.map(|((few, ones), twos)| few & (ones ^ flip_ones) & (twos ^ flip_twos));
                let choices: usize = words.clone().map(|word| word.count_ones() as usize).sum();
                if choices > 0 {
                    return (nth_one(words, self.random.usize(..choices)), choices);
                }
            }
        }
        (self.random.usize(..self.count), 0)
    }

    /// Moves `v` in or out, which adds or subtracts one for each vertex that it misses.
    #[inline(always)]
    fn shift(&mut self, v: usize, inwards: bool) {
        self.members[v / 64] ^= 1 << (v % 64);
        let most = self.size + usize::from(inwards);
        self.size = most - usize::from(!inwards);
        let (carry, flip) = (&mut self.scratch[..], u64::from(inwards).wrapping_sub(1));
        carry.copy_from_slice(self.misses.row(v));
        for digit in 0..=most.ilog2() as usize {
            for (word, carry) in self.digits.row_mut(digit).iter_mut().zip(&mut *carry) {
                (*word, *carry) = (*word ^ *carry, (*word ^ flip) & *carry);
            }
        }
    }
}

/// The member of a set that has `rank` others before it.
#[inline(always)]
fn nth_one(words: impl Iterator<Item = u64>, mut rank: usize) -> usize {
    for (position, word) in words.enumerate() {
        match rank.checked_sub(word.count_ones() as usize) {
            Some(rest) => rank = rest,
            None => return position * 64 + bits::Bits([word]).iter().nth(rank).unwrap_or(0),
        }
    }
    0
}
