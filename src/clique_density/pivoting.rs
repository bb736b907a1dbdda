//! Counts the cliques of one size at each vertex of a bit matrix, by Jain and Seshadhri's pivoting.
//!
//! A clique either lies among a pivot and its neighbours, or holds a vertex that is not joined to the pivot.
//! The pivots on a path are joined to all that comes after them, so any of them may be taken or left, and a
//! binomial counts the ways. They are also alike, so a branch returns one count for them all, and no path
//! is walked twice.

use crate::control::Control;
use crate::exact::{BigInt, Int};
use crate::graph::bits::{self, Instructions};

/// `rows[n][r]` is n choose r, wherever that is at most the number of cliques.
pub struct Binomials<N>(Vec<Vec<N>>);

impl<N: Int> Binomials<N> {
    /// Entries above `bound` count no cliques of the graph, so they are never read, and are left as zero.
    pub fn new(most: usize, most_chosen: usize, bound: &BigInt) -> Self {
        let row = |n: usize| {
            let mut value = BigInt::from(1);
            let entry = |r: usize| {
                let entry = if value <= *bound { N::from_big(&value) } else { N::zero() };
                value = &value * n.saturating_sub(r) / (r + 1);
                entry
            };
            (0..=most_chosen).map(entry).collect()
        };
        Self((0..=most).map(row).collect())
    }
}

/// A set of columns. An array's length is known to the compiler, which then unrolls every loop over it.
trait Set: Clone + AsRef<[u64]> + AsMut<[u64]> {}

impl<S: Clone + AsRef<[u64]> + AsMut<[u64]>> Set for S {}

/// The cliques of a branch, and those of them that hold any one of the pivots above it.
#[derive(Default)]
struct Tally<N> {
    all: N,
    with_a_pivot: N,
}

pub struct Pivoting<'a, N> {
    /// Symmetric, with [`words_for`] words a row.
    pub rows: &'a [u64],
    /// Each column's cliques are added here.
    pub counts: &'a mut [N],
    pub binomials: &'a Binomials<N>,
    pub instructions: Instructions,
    pub control: &'a Control,
}

pub fn words_for(columns: usize) -> usize {
    match columns.div_ceil(64) {
        3 => 4,
        words => words,
    }
}

impl<N: Int> Pivoting<'_, N> {
    /// The number of cliques of `size` vertices, from 2 up. It is wrong once the control has been stopped.
    pub fn count(&mut self, size: usize) -> N {
        match words_for(self.counts.len()) {
            1 => self.start([0; 1], size),
            2 => self.start([0; 2], size),
            4 => self.start([0; 4], size),
            words => self.start(vec![0; words], size),
        }
    }

    fn start<S: Set>(&mut self, mut set: S, size: usize) -> N {
        (0..self.counts.len()).for_each(|column| bits::insert(set.as_mut(), column));
        if size == 2 { self.last_two(&set, 0).all } else { self.branch(set, 0, size).all }
    }

    /// The ways to take `wanted` vertices, three or more, from `pivots` pivots and a clique in `set`.
    #[inline(never)]
    fn branch<S: Set>(&mut self, set: S, pivots: usize, wanted: usize) -> Tally<N> {
        self.instructions.run(
            #[inline(always)]
            || self.split(set, pivots, wanted),
        )
    }

    #[inline(always)]
    fn split<S: Set>(&mut self, mut set: S, above: usize, wanted: usize) -> Tally<N> {
        let (size, rows, words) = (bits::count(set.as_ref()), self.rows, set.as_ref().len());
        if above + size < wanted || self.control.check().is_err() {
            return Tally::default();
        }
        let row = |column: usize| &rows[column * words..][..words];
        let (whole, mut universal, mut best) = (set.clone(), set.clone(), 0);
        universal.as_mut().fill(0);
        for column in bits::ones(whole.as_ref()) {
            let reach = bits::count_common(row(column), whole.as_ref()) + 1;
            if reach == size {
                bits::insert(universal.as_mut(), column);
                bits::remove(set.as_mut(), column);
            } else if above + reach < wanted {
                bits::remove(set.as_mut(), column);
            } else {
                best = best.max((reach as u64) << 32 | column as u64);
            }
        }
        let pivots = above + bits::count(universal.as_ref());
        let mut tally = Tally::default();
        if best > 0 {
            let pivot = best as u32 as usize;
            tally = self.branch(masked(&set, row(pivot), 0), pivots + 1, wanted);
            self.counts[pivot] += &tally.with_a_pivot;
            bits::remove(set.as_mut(), pivot);
            for held in bits::ones(masked(&set, row(pivot), u64::MAX).as_ref()) {
                bits::remove(set.as_mut(), held);
                let rest = masked(&set, row(held), 0);
                let more = if wanted == 3 {
                    self.last_two(&rest, pivots)
                } else {
                    self.branch(rest, pivots, wanted - 1)
                };
                self.counts[held] += &more.all;
                tally.all += more.all;
                tally.with_a_pivot += more.with_a_pivot;
            }
        } else if pivots >= wanted {
            tally.all = self.binomials.0[pivots][wanted].clone();
            tally.with_a_pivot = self.binomials.0[pivots - 1][wanted - 1].clone();
        }
        for column in bits::ones(universal.as_ref()) {
            self.counts[column] += &tally.with_a_pivot;
        }
        tally
    }

    /// [`Self::branch`] for two vertices, which degrees settle.
    #[inline(always)]
    fn last_two<S: Set>(&mut self, set: &S, pivots: usize) -> Tally<N> {
        let (set, number) = (set.as_ref(), |count: usize| N::from_wide(count as i128));
        let (mut size, mut ends) = (0, 0);
        for (word, &members) in set.iter().enumerate() {
            let mut members = members;
            while members != 0 {
                let column = word * 64 + members.trailing_zeros() as usize;
                members &= members - 1;
                let degree = bits::count_common(&self.rows[column * set.len()..][..set.len()], set);
                self.counts[column] += number(pivots + degree);
                (size, ends) = (size + 1, ends + degree);
            }
        }
        let partners = if pivots == 0 { 0 } else { pivots - 1 + size };
        Tally { all: number((pivots * (partners + size) + ends) / 2), with_a_pivot: number(partners) }
    }
}

/// The members of `set` that are in `row`, or with `flip` all ones, those that are not.
#[inline(always)]
fn masked<S: Set>(set: &S, row: &[u64], flip: u64) -> S {
    let mut kept = set.clone();
    kept.as_mut().iter_mut().zip(row).for_each(|(word, mask)| *word &= mask ^ flip);
    kept
}
