//! The loops over the pairs of one tile. They are inlined, to be compiled for the processor's own instructions.

use std::cell::Cell;
use std::ops::Range;

use crate::density::block::Pair;
use crate::density::guess::Ranges;
use crate::density::ledger::Holders;
use crate::density::warm::{LANES, Levels, WINDOW, level_ends};
use crate::exact::{Int, Integers};
use crate::graph::bits::{ones, pack};

const WORD: usize = 64;
/// A piece with a link for so many of a part's vertices reads nearly all of their levels.
const VERTICES_A_LINK: usize = 32;

/// A pair whose ends count from the starts of their parts.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub ends: [u16; 2],
    pub share: f32,
}

pub struct Part {
    pub index: usize,
    pub vertices: Range<usize>,
    pub colour: usize,
}

/// The first colour of the pair that `colour` is in, in a round.
pub fn leader(colour: usize, round: usize) -> usize {
    colour.min(colour ^ round)
}

/// Some pairs of one tile.
pub struct Piece<'a> {
    pub parts: [&'a Part; 2],
    pub links: &'a mut [Link],
    pub sets: &'a mut [u32],
    pub weights: &'a mut [f32],
}

impl Piece<'_> {
    /// Its round, and the leader of its colours. A tile of one colour goes in the first round.
    pub fn task(&self) -> [usize; 2] {
        let round = (self.parts[0].colour ^ self.parts[1].colour).max(1);
        [round, leader(self.parts[0].colour, round)]
    }

    #[inline(always)]
    pub fn starts(&self) -> [usize; 2] {
        self.parts.map(|part| part.vertices.start)
    }

    #[inline(always)]
    pub fn pair(&self, at: usize) -> Pair {
        let Link { ends, share } = self.links[at];
        let ends = [0, 1].map(|end| self.starts()[end] as u32 + u32::from(ends[end]));
        Pair { ends, set: self.sets[at], weight: self.weights.get(at).copied().unwrap_or(1.0), share }
    }

    /// Calls `visit` with each link and its weight, in the order of [`LANES`].
    #[inline(always)]
    fn for_each_link(&mut self, mut visit: impl FnMut(&mut Link, f32)) {
        #[inline(always)]
        fn walk(links: &mut [Link], weight: impl Fn(usize) -> f32, visit: &mut impl FnMut(&mut Link, f32)) {
            let stretch = links.len() / LANES;
            let (mut lanes, rest) = links.split_at_mut(LANES * stretch);
            let mut lanes: [_; LANES] =
                std::array::from_fn(|_| lanes.split_off_mut(..stretch).unwrap_or_default());
            for step in 0..stretch {
                for (lane, links) in lanes.iter_mut().enumerate() {
                    visit(&mut links[step], weight(lane * stretch + step));
                }
            }
            rest.iter_mut().zip(LANES * stretch..).for_each(|(link, at)| visit(link, weight(at)));
        }
        match &*self.weights {
            [] => walk(self.links, |_| 1.0, &mut visit),
            weights => walk(self.links, |at| weights[at], &mut visit),
        }
    }

    pub fn measure(&mut self, levels: &Levels) {
        let [first, second] = self.starts();
        self.for_each_link(|link, weight| {
            levels.add(first + usize::from(link.ends[0]), link.share);
            levels.add(second + usize::from(link.ends[1]), weight - link.share);
        });
    }

    #[inline(always)]
    pub fn sweep(&mut self, levels: &Levels) {
        let [first, second] = self.starts().map(|start| levels.window(start));
        // Levels come from another core's cache far sooner in order than as the links ask for them.
        if self.links.len() * VERTICES_A_LINK >= self.parts[1].vertices.len() {
            self.parts.iter().for_each(|part| levels.touch(part.vertices.clone()));
        }
        let ends = |link: &Link| [&first[usize::from(link.ends[0])], &second[usize::from(link.ends[1])]];
        match self.starts().map(|start| levels.gains_from(start)) {
            [[], _] => self.for_each_link(
                #[inline(always)]
                |link, weight| level_ends(ends(link), [1.0; 2], &mut link.share, weight),
            ),
            gains => self.for_each_link(
                #[inline(always)]
                |link, weight| {
                    let gains = [0, 1].map(|end| gains[end][usize::from(link.ends[end])]);
                    level_ends(ends(link), gains, &mut link.share, weight);
                },
            ),
        }
    }

    /// Takes out the pairs with a denser end, and gives each to the `Side` of its other end.
    #[inline(always)]
    pub fn release<T: Int>(&mut self, ranges: &Ranges, sides: [Side<'_, T>; 2]) {
        let windows = self.starts().map(|start| ranges.window(start));
        let (sets, links, weights) =
            (&mut self.sets[..self.links.len()], &mut *self.links, &mut *self.weights);
        let (mut seen, mut kept) = (Seen::default(), 0);
        for start in (0..links.len()).step_by(WORD) {
            let word = start..links.len().min(start + WORD);
            let denser = seen.denser_ends(&links[word.clone()], weights.get(word.clone()), windows);
            for (end, side) in sides.iter().enumerate() {
                side.carry(
                    ones(&[denser[1 - end]]).map(|at| (sets[start + at], links[start + at].ends[end])),
                );
            }
            for at in ones(&[!(denser[0] | denser[1]) & (u64::MAX >> (WORD - word.len()))]) {
                (links[kept], sets[kept]) = (links[start + at], sets[start + at]);
                if let Some(&weight) = weights.get(start + at) {
                    weights[kept] = weight;
                }
                kept += 1;
            }
        }
        self.links = &mut std::mem::take(&mut self.links)[..kept];
    }
}

/// A word's worth of links, in columns, so that they are compared in vector lanes.
struct Seen {
    ranges: [[[f32; 2]; WORD]; 2],
    shares: [f32; WORD],
    weights: [f32; WORD],
}

impl Default for Seen {
    fn default() -> Self {
        Self { ranges: [[[0.0; 2]; WORD]; 2], shares: [0.0; WORD], weights: [1.0; WORD] }
    }
}

impl Seen {
    /// For each end, a bit for each link in which it is the denser.
    #[inline(always)]
    fn denser_ends(
        &mut self,
        links: &[Link],
        weights: Option<&[f32]>,
        windows: [&[[f32; 2]; WINDOW]; 2],
    ) -> [u64; 2] {
        for (link, at) in links.iter().zip(0..WORD) {
            self.ranges[0][at] = windows[0][usize::from(link.ends[0])];
            self.ranges[1][at] = windows[1][usize::from(link.ends[1])];
            self.shares[at] = link.share;
        }
        if let Some(weights) = weights {
            self.weights[..weights.len()].copy_from_slice(weights);
        }
        let (mut first, mut second) = ([0; WORD], [0; WORD]);
        for at in 0..WORD {
            [first[at], second[at]] = Ranges::denser_of(
                [self.ranges[0][at], self.ranges[1][at]],
                self.shares[at],
                self.weights[at],
            )
            .map(u8::from);
        }
        [&first, &second].map(|flags| pack(flags) & (u64::MAX >> (WORD - links.len())))
    }
}

/// The part that one end of some links lies in.
pub struct Side<'a, T> {
    pub carried: &'a [Cell<T>],
    /// Its vertices and the holders, unless these name it already.
    pub holders: Option<(&'a [u32], &'a Holders)>,
    pub weights: &'a Integers,
}

impl<T: Int> Side<'_, T> {
    #[inline(always)]
    fn carry(&self, given: impl Iterator<Item = (u32, u16)>) {
        let Self { carried, holders, weights } = *self;
        let are_ones = weights.are_ones();
        for (set, place) in given {
            let carried = &carried[usize::from(place)];
            carried.set(carried.take() + if are_ones { T::one() } else { weights.get(set as usize) });
            if let Some((vertices, holders)) = holders {
                holders.give_whole(set, vertices[usize::from(place)]);
            }
        }
    }
}
