//! Splitting a block: sets let go of their denser members, and what is left falls into components.

use std::hint::select_unpredictable;

use super::block::{Block, Group, Pair, Pin, Problem};
use super::ledger::Holders;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::{components, counts_to_starts};

/// The child of a vertex that is a component by itself. Most are, and they need no block.
const ALONE: u32 = u32::MAX;
/// Pairs are sorted into kept and released this many at a time, with no branch.
const CHUNK: usize = 128;

/// Says which members of a set are denser than those that hold it. It never names them all.
pub trait Denser {
    /// What is compared with each member.
    type Mark: Copy;

    fn mark(&self, pins: &[Pin]) -> Self::Mark;

    fn is_denser(&self, pin: Pin, mark: Self::Mark) -> bool;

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

/// Of the two ends of a pair, the one with the higher rank is denser. Groups stay whole.
pub struct Ranks<'a>(pub &'a [i32]);

impl Denser for Ranks<'_> {
    type Mark = ();

    fn mark(&self, _: &[Pin]) {}

    fn is_denser(&self, _: Pin, (): ()) -> bool {
        false
    }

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

    fn mark(&self, _: &[Pin]) {}

    fn is_denser(&self, _: Pin, (): ()) -> bool {
        false
    }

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
pub fn release_pairs(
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

/// Sorts each `stretch` of the pairs by a `key` below `keys`, and returns each one's pairs by key. It is stable.
pub fn deal<'a>(
    pairs: &'a mut [Pair],
    stretch: usize,
    keys: usize,
    key: impl Fn(&Pair) -> usize + Sync,
    problem: &Problem<'_>,
) -> Result<Vec<Vec<&'a mut [Pair]>>> {
    problem.each(pairs.chunks_mut(stretch).collect(), |mut pairs: &'a mut [Pair]| {
        problem.control.check()?;
        if keys == 1 {
            return Ok(vec![pairs]);
        }
        let found: Vec<u16> = pairs.iter().map(|pair| key(pair) as u16).collect();
        let mut next = vec![0; keys + 1];
        found.iter().for_each(|&key| next[usize::from(key)] += 1);
        let counts = next[..keys].to_vec();
        counts_to_starts(&mut next);
        let unsorted = pairs.to_vec();
        for (pair, key) in unsorted.into_iter().zip(found) {
            pairs[next[usize::from(key)] as usize] = pair;
            next[usize::from(key)] += 1;
        }
        Ok(counts
            .into_iter()
            .map(|count| pairs.split_off_mut(..count as usize).unwrap_or_default())
            .collect())
    })
}

#[derive(Clone, Copy, Default)]
struct Counts {
    vertices: u32,
    pairs: u32,
}

/// Returns the components of two or more vertices, and gives `alone` each other vertex with its mass.
pub fn split<T: Int>(
    mut block: Block<T>,
    problem: &Problem<'_>,
    mut alone: impl FnMut(u32, T),
) -> Result<Vec<Block<T>>> {
    let chains =
        block.groups().flat_map(|(_, pins)| pins.windows(2).map(|two| [two[0].member, two[1].member]));
    let found = components(block.vertices.len(), block.pairs.iter().map(|pair| pair.ends).chain(chains));
    problem.control.check()?;
    if found.count == 1 && block.vertices.len() > 1 {
        return Ok(vec![block]);
    }

    let mut counts = vec![Counts::default(); found.count];
    found.of_vertex.iter().for_each(|&component| counts[component as usize].vertices += 1);
    block.pairs.iter().for_each(|pair| counts[found.of_vertex[pair.ends[0] as usize] as usize].pairs += 1);
    let mut children: Vec<Block<T>> = Vec::new();
    let mut child_of_component = vec![ALONE; found.count];
    for (counts, child) in
        counts.iter().zip(&mut child_of_component).filter(|(counts, _)| counts.vertices > 1)
    {
        *child = children.len() as u32;
        children.push(Block {
            vertices: Vec::with_capacity(counts.vertices as usize),
            carried: Vec::with_capacity(counts.vertices as usize),
            pairs: Vec::with_capacity(counts.pairs as usize),
            unit: block.unit,
            is_ordered: block.is_ordered,
            ..Block::default()
        });
    }

    let mut child_of = found.of_vertex;
    let mut place = vec![0; child_of.len()];
    for (v, carried) in std::mem::take(&mut block.carried).into_iter().enumerate() {
        child_of[v] = child_of_component[child_of[v] as usize];
        match children.get_mut(child_of[v] as usize) {
            None => alone(block.vertices[v], carried),
            Some(child) => {
                place[v] = child.vertices.len() as u32;
                child.vertices.push(block.vertices[v]);
                child.carried.push(carried);
            }
        }
    }
    for (step, pair) in block.pairs.iter().enumerate() {
        problem.control.poll(step)?;
        let child = &mut children[child_of[pair.ends[0] as usize] as usize];
        child.pairs.push(Pair { ends: pair.ends.map(|end| place[end as usize]), ..*pair });
    }
    for (group, pins) in block.groups() {
        let child = &mut children[child_of[pins[0].member as usize] as usize];
        child.pins.extend(pins.iter().map(|pin| Pin { member: place[pin.member as usize], ..*pin }));
        child.groups.push(Group { end: child.pins.len() as u32, ..*group });
    }
    Ok(children)
}
