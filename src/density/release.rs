//! Sets let go of their denser members, by a cut or by a guess.

use std::hint::select_unpredictable;

use super::block::{Block, Pair, Pin, Problem};
use super::ledger::Holders;
use crate::error::Result;
use crate::exact::Int;

/// Pairs are sorted into kept and released this many at a time, with no branch.
pub const CHUNK: usize = 128;

/// Says which members of a set are denser than those that hold it. It never names them all.
pub trait Denser {
    /// What is compared with each member of a group.
    type Mark: Copy + Default;

    fn mark(&self, _: &[Pin]) -> Self::Mark {
        Self::Mark::default()
    }

    /// Unless a rule says otherwise, groups stay whole.
    fn is_denser(&self, _: Pin, _: Self::Mark) -> bool {
        false
    }

    /// Whether each end is denser than the other. It is never both.
    fn denser_ends(&self, pair: &Pair) -> [bool; 2];
}

/// Whether each vertex is on the denser side of a cut.
impl Denser for [bool] {
    /// Whether the set has a member on the sparser side.
    type Mark = bool;

    #[inline]
    fn mark(&self, pins: &[Pin]) -> bool {
        pins.iter().fold(false, |found, pin| found | !self[pin.member as usize])
    }

    #[inline]
    fn is_denser(&self, pin: Pin, crosses: bool) -> bool {
        crosses & self[pin.member as usize]
    }

    #[inline]
    fn denser_ends(&self, pair: &Pair) -> [bool; 2] {
        let [first, second] = pair.ends.map(|end| self[end as usize]);
        [first & !second, second & !first]
    }
}

/// Of the two ends of a pair, the one with the higher rank is denser.
pub struct Ranks<'a>(pub &'a [i32]);

impl Denser for Ranks<'_> {
    type Mark = ();

    #[inline]
    fn denser_ends(&self, pair: &Pair) -> [bool; 2] {
        let [first, second] = pair.ends.map(|end| self.0[end as usize]);
        [first > second, second > first]
    }
}

/// A rule for the pairs between parts alone. Inside a part every pair is kept, since a cut may need it.
pub struct Apart<'a, R> {
    pub rule: &'a R,
    pub part_of: &'a [u32],
}

impl<R: Denser> Denser for Apart<'_, R> {
    type Mark = ();

    #[inline]
    fn denser_ends(&self, pair: &Pair) -> [bool; 2] {
        let is_between = self.part_of[pair.ends[0] as usize] != self.part_of[pair.ends[1] as usize];
        self.rule.denser_ends(pair).map(|is_denser| is_denser & is_between)
    }
}

/// Takes the denser members out of every set. A set that is left with one member is carried by it.
pub fn release<T: Int>(
    block: &mut Block<T>,
    rule: &(impl Denser + ?Sized),
    holders: &Holders,
    problem: &Problem<'_>,
) -> Result<()> {
    let Block { vertices, carried, pairs, groups, pins, .. } = block;
    let mut carry = |set: u32, member: u32| {
        carried[member as usize] += problem.weight::<T>(set);
        holders.give_whole(set, vertices[member as usize]);
    };
    let kept = release_pairs(pairs, rule, problem, &mut carry)?;
    pairs.truncate(kept);
    let (mut start, mut kept) = (0, 0);
    groups.retain_mut(|group| {
        let members = std::mem::replace(&mut start, group.end as usize)..group.end as usize;
        let mark = rule.mark(&pins[members.clone()]);
        let (first, mut freed) = (kept, 0.0);
        for position in members {
            let pin = pins[position];
            let denser = rule.is_denser(pin, mark);
            pins[kept] = pin;
            kept += usize::from(!denser);
            freed += pin.share * f32::from(u8::from(denser));
        }
        pins[first].share += freed;
        match pins[first..kept] {
            [pin] => carry(group.set, pin.member),
            [a, b] => pairs.push(Pair::new(group.set, group.weight, [a, b])),
            _ => {
                group.end = kept as u32;
                return true;
            }
        }
        kept = first;
        false
    });
    pins.truncate(kept);
    problem.control.check()
}

/// Takes out the pairs with a denser end, and gives `carry` each one's set and its other end. Returns the
/// number of the others, which come first.
fn release_pairs(
    all: &mut [Pair],
    rule: &(impl Denser + ?Sized),
    problem: &Problem<'_>,
    mut carry: impl FnMut(u32, u32),
) -> Result<usize> {
    let mut released = [(0, 0); CHUNK];
    let mut kept = 0;
    for start in (0..all.len()).step_by(CHUNK) {
        problem.control.check()?;
        let mut count = 0;
        for index in start..all.len().min(start + CHUNK) {
            let pair = all[index];
            let [first, second] = rule.denser_ends(&pair);
            all[kept] = pair;
            released[count % CHUNK] = (pair.set, select_unpredictable(first, pair.ends[1], pair.ends[0]));
            kept += usize::from(!(first | second));
            count += usize::from(first | second);
        }
        released[..count].iter().for_each(|&(set, member)| carry(set, member));
    }
    Ok(kept)
}
