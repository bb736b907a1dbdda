//! Sets of small integers as bits, and the run-time choice of the instructions that count them.
//!
//! A wheel is built for the baseline CPU, which on x86-64 has neither `popcnt` nor AVX2. A hot loop
//! therefore runs inside [`Instructions::run`], which compiles it twice. Everything here is
//! `#[inline(always)]` so that it is compiled into both copies.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub, SubAssign};

/// The instructions that a loop may use. A value that allows AVX2 exists only on a CPU that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions {
    wide: bool,
}

impl Instructions {
    /// What every CPU of this architecture has.
    pub const PORTABLE: Self = Self { wide: false };

    /// The best that this CPU has.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        let wide = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt");
        #[cfg(not(target_arch = "x86_64"))]
        let wide = false;
        Self { wide }
    }

    /// Runs `work`, compiled for these instructions.
    ///
    /// Only inlined code gains, so mark the closure and the functions it calls `#[inline(always)]`,
    /// and keep an explicit stack rather than recursing.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.wide {
            // SAFETY: only `detect` sets `wide`, once it has seen every feature that `run_wide` enables.
            return unsafe { run_wide(work) };
        }
        work()
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt,bmi1,bmi2,lzcnt")]
fn run_wide<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Whether `index` is in the set.
#[inline(always)]
pub fn contains(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 != 0
}

/// Puts `index` in the set.
#[inline(always)]
pub fn insert(words: &mut [u64], index: usize) {
    words[index / 64] |= 1 << (index % 64);
}

/// Takes `index` out of the set.
#[inline(always)]
pub fn remove(words: &mut [u64], index: usize) {
    words[index / 64] &= !(1 << (index % 64));
}

/// The set of the integers under `end`.
pub fn below(end: usize) -> Vec<u64> {
    (0..end.div_ceil(64)).map(|position| u64::MAX >> (64 * (position + 1)).saturating_sub(end)).collect()
}

/// The size of the set.
#[inline(always)]
pub fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The size of the intersection of two sets.
#[inline(always)]
pub fn count_common(left: &[u64], right: &[u64]) -> usize {
    let mut common = 0;
    for (left, right) in left.iter().zip(right) {
        common += (left & right).count_ones() as usize;
    }
    common
}

/// One bit for each byte, which must be 0 or 1.
#[inline(always)]
pub fn pack(flags: &[u8; 64]) -> u64 {
    /// Multiplying by it moves the low bits of eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut word = 0;
    for (place, &eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        word |= (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) << (8 * place);
    }
    word
}

/// The members of the set, rising.
#[inline(always)]
pub fn ones(words: &[u64]) -> Ones<&[u64]> {
    Ones::new(words)
}

/// An iterator over the members of a set, rising.
pub struct Ones<Words> {
    words: Words,
    position: usize,
    /// The members in `words[position]` that are still to come.
    rest: u64,
}

impl<Words: AsRef<[u64]>> Ones<Words> {
    #[inline(always)]
    fn new(words: Words) -> Self {
        let rest = words.as_ref().first().copied().unwrap_or(0);
        Self { words, position: 0, rest }
    }
}

impl<Words: AsRef<[u64]>> Iterator for Ones<Words> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            self.position += 1;
            self.rest = *self.words.as_ref().get(self.position)?;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(self.position * 64 + bit)
    }
}

/// A set of integers under `64 * WORDS`, small enough to pass by value. `-` is set difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    /// The integers under `end`.
    #[inline(always)]
    pub fn below(end: usize) -> Self {
        let mut set = Self::EMPTY;
        for (position, word) in set.0.iter_mut().enumerate() {
            let filled = end.saturating_sub(position * 64).min(64);
            *word = ((1u128 << filled) - 1) as u64;
        }
        set
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        contains(&self.0, index)
    }

    #[inline(always)]
    pub fn insert(&mut self, index: usize) {
        self.insert_if(index, true);
    }

    /// Puts `index` in the set if `condition` holds, without a jump for the CPU to mispredict.
    #[inline(always)]
    pub fn insert_if(&mut self, index: usize, condition: bool) {
        *self |= Self::from_word(index / 64, u64::from(condition) << (index % 64));
    }

    #[inline(always)]
    pub fn remove(&mut self, index: usize) {
        *self -= Self::from_word(index / 64, 1 << (index % 64));
    }

    /// Never indexing by a variable lets a narrow set stay in registers.
    #[inline(always)]
    fn from_word(position: usize, word: u64) -> Self {
        let mut set = Self::EMPTY;
        for (other, slot) in set.0.iter_mut().enumerate() {
            *slot = if other == position { word } else { 0 };
        }
        set
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        count(&self.0)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// The least member.
    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    /// The greatest member.
    #[inline(always)]
    pub fn last(&self) -> Option<usize> {
        let position = self.0.iter().rposition(|&word| word != 0)?;
        Some(position * 64 + self.0[position].ilog2() as usize)
    }

    /// The members that pass `test`, which is called on each in rising order. No jump depends on its result.
    #[inline(always)]
    pub fn filter(&self, mut test: impl FnMut(usize) -> bool) -> Self {
        let mut passed = Self::EMPTY;
        for position in 0..WORDS {
            let (mut rest, mut word) = (self.0[position], 0);
            while rest != 0 {
                let bit = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                word |= u64::from(test(position * 64 + bit)) << bit;
            }
            passed.0[position] = word;
        }
        passed
    }

    /// The members, rising, as they are now: the set may change while the iterator runs.
    #[inline(always)]
    pub fn iter(&self) -> Ones<[u64; WORDS]> {
        Ones::new(self.0)
    }
}

macro_rules! set_operator {
    ($Operator:ident, $method:ident, $Assign:ident, $assign:ident, |$left:ident, $right:ident| $word:expr) => {
        impl<const WORDS: usize> $Assign for Bits<WORDS> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                for position in 0..WORDS {
                    let ($left, $right) = (self.0[position], other.0[position]);
                    self.0[position] = $word;
                }
            }
        }

        impl<const WORDS: usize> $Operator for Bits<WORDS> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}

set_operator!(BitAnd, bitand, BitAndAssign, bitand_assign, |left, right| left & right);
set_operator!(BitOr, bitor, BitOrAssign, bitor_assign, |left, right| left | right);
set_operator!(Sub, sub, SubAssign, sub_assign, |left, right| left & !right);

/// Rows of bits whose width is chosen at run time. `reset` reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct BitMatrix {
    words: Vec<u64>,
    words_per_row: usize,
}

impl BitMatrix {
    /// Makes this an empty matrix of the given shape.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.words_per_row = columns.div_ceil(64);
        self.words.clear();
        self.words.resize(rows * self.words_per_row, 0);
    }

    /// Keeps only the first `rows` rows.
    pub fn truncate(&mut self, rows: usize) {
        self.words.truncate(rows * self.words_per_row);
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.words_per_row.max(1))
    }

    #[inline(always)]
    pub fn words_per_row(&self) -> usize {
        self.words_per_row
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.words_per_row..][..self.words_per_row]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.words_per_row..][..self.words_per_row]
    }

    #[inline(always)]
    pub fn contains(&self, row: usize, column: usize) -> bool {
        contains(self.row(row), column)
    }

    #[inline(always)]
    pub fn insert(&mut self, row: usize, column: usize) {
        insert(self.row_mut(row), column);
    }

    #[inline(always)]
    pub fn remove(&mut self, row: usize, column: usize) {
        remove(self.row_mut(row), column);
    }

    /// Adds the transpose of a square matrix to it.
    #[inline(always)]
    pub fn symmetrise(&mut self) {
        for low in 0..self.words_per_row {
            for high in low..self.words_per_row {
                self.add_transposed(low, high);
                if low != high {
                    self.add_transposed(high, low);
                }
            }
        }
    }

    /// Adds the transpose of one block of 64 by 64 to the block across the diagonal.
    #[inline(always)]
    fn add_transposed(&mut self, down: usize, across: usize) {
        let width = self.words_per_row;
        let mut block = [0; 64];
        for (word, row) in block.iter_mut().zip(self.words[64 * down * width..].chunks_exact(width)) {
            *word = row[across];
        }
        transpose(&mut block);
        for (word, row) in block.iter().zip(self.words[64 * across * width..].chunks_exact_mut(width)) {
            row[down] |= word;
        }
    }
}

/// Bit j of word i changes places with bit i of word j.
#[inline(always)]
pub fn transpose(block: &mut [u64; 64]) {
    if block.iter().fold(0, |any, word| any | word) != 0 {
        swap_corners::<32>(block);
        swap_corners::<16>(block);
        swap_corners::<8>(block);
        swap_corners::<4>(block);
        swap_corners::<2>(block);
        swap_corners::<1>(block);
    }
}

/// In every square of side `2 * HALF`, swaps the two quarters that lie off its diagonal.
#[inline(always)]
fn swap_corners<const HALF: usize>(block: &mut [u64; 64]) {
    let low_halves = u64::MAX / ((1 << HALF) + 1);
    for square in block.chunks_exact_mut(2 * HALF) {
        for row in 0..HALF {
            let differing = (square[row] >> HALF ^ square[row + HALF]) & low_halves;
            square[row] ^= differing << HALF;
            square[row + HALF] ^= differing;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn random_set(random: &mut fastrand::Rng) -> (Bits<3>, BTreeSet<usize>) {
        let plain: BTreeSet<usize> = (0..random.usize(..100)).map(|_| random.usize(..192)).collect();
        let mut bits = Bits::EMPTY;
        plain.iter().for_each(|&index| bits.insert(index));
        (bits, plain)
    }

    #[test]
    fn bits_behave_as_sets() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut left, mut plain_left) = random_set(&mut random);
            let (right, plain_right) = random_set(&mut random);
            let gone = random.usize(..192);
            left.remove(gone);
            plain_left.remove(&gone);
            assert!((left & right).iter().eq(&plain_left & &plain_right));
            assert!((left | right).iter().eq(&plain_left | &plain_right));
            assert!((left - right).iter().eq(&plain_left - &plain_right));
            assert_eq!(left.filter(|index| right.contains(index)), left & right);
            assert_eq!(left.first(), plain_left.first().copied());
            assert_eq!(left.last(), plain_left.last().copied());
            assert_eq!(left.is_empty(), plain_left.is_empty());
            for instructions in [Instructions::PORTABLE, Instructions::detect()] {
                let common = instructions.run(|| count_common(&left.0, &right.0));
                assert_eq!(common, plain_left.intersection(&plain_right).count());
            }
        }
    }

    #[test]
    fn below_stops_at_every_word_boundary() {
        for end in 0..=192 {
            assert!(Bits::<3>::below(end).iter().eq(0..end));
        }
    }

    #[test]
    fn symmetrise_adds_the_transpose() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut matrix = BitMatrix::default();
        for size in [1, 63, 64, 65, 130] {
            matrix.reset(size, size);
            (0..4 * size).for_each(|_| matrix.insert(random.usize(..size), random.usize(..size)));
            let before = matrix.clone();
            matrix.symmetrise();
            for u in 0..size {
                let either = (0..size).filter(|&v| before.contains(u, v) || before.contains(v, u));
                assert!(ones(matrix.row(u)).eq(either));
            }
        }
    }

    #[test]
    fn a_reset_matrix_is_empty() {
        let mut matrix = BitMatrix::default();
        matrix.reset(2, 65);
        matrix.insert(1, 64);
        assert!(ones(matrix.row(1)).eq([64]) && count(matrix.row(0)) == 0);
        matrix.reset(4, 64);
        assert!((0..4).all(|row| count(matrix.row(row)) == 0));
    }
}
