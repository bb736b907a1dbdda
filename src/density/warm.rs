//! Warm starts: floating-point sweeps that level each set's members, so that little is left for the flow.
//!
//! Any split is a valid start, so rounding, overflow and NaN here can cost time and never the answer.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::block::{Block, Pair, Pin, Problem};
use crate::error::Result;
use crate::exact::Int;

/// Pairs are sorted by their first end, so neighbours in the list wait on one another's arithmetic.
/// Walking this many stretches of the list in step keeps the processor busy.
pub const LANES: usize = 8;
/// A pair moves this multiple of what would level its ends, which spreads weight faster.
const OVERSHOOT: f32 = 1.6;
/// A group that pours at most this multiple of its weight is near enough, and is scaled down.
const SPILL: f32 = 1.3;
const PAIRS_A_CHECK: usize = 1 << 22;
/// Any 16-bit number is a place among so many levels, and needs no check.
pub const WINDOW: usize = 1 << 16;

/// A vertex's load over its cost. Threads may hold the array together, each with levels of its own.
#[derive(Default)]
pub struct Level(AtomicU32);

impl Level {
    #[inline(always)]
    fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    #[inline(always)]
    fn set(&self, level: f32) {
        self.0.store(level.to_bits(), Relaxed);
    }

    #[inline(always)]
    fn add(&self, rise: f32) {
        self.set(self.get() + rise);
    }
}

#[derive(Default)]
pub struct Levels {
    /// One for each of `count` vertices, and perhaps spare ones.
    level: Vec<Level>,
    count: usize,
    /// One over each cost; empty if all costs are 1.
    gain: Vec<f32>,
}

impl Levels {
    /// Computes the levels of the block's present split.
    pub fn measure<T: Int>(&mut self, block: &Block<T>, problem: &Problem<'_>) {
        self.gain = problem.gains::<T>(&block.vertices);
        self.level.clear();
        self.count = block.vertices.len();
        let carried = block.carried.iter().map(|weight| block.unit.float(weight));
        self.level.extend(carried.map(|load| Level(load.to_bits().into())));
        let level = &self.level[..];
        block.pins.iter().for_each(|pin| level[pin.member as usize].add(pin.share));
        level.iter().zip(&self.gain).for_each(|(level, gain)| level.set(level.get() * gain));
        for pair in &block.pairs {
            self.add(pair.ends[0] as usize, pair.share);
            self.add(pair.ends[1] as usize, pair.weight - pair.share);
        }
    }

    #[inline(always)]
    pub fn add(&self, v: usize, share: f32) {
        self.level[v].add(share * self.gain.get(v).unwrap_or(&1.0));
    }

    /// Adds spare levels, so that a [`Self::window`] can start at any vertex.
    pub fn allow_windows(&mut self) {
        self.level.resize_with(self.count + WINDOW, Level::default);
    }

    pub fn window(&self, start: usize) -> &[Level; WINDOW] {
        self.level[start..].first_chunk().expect("windows were allowed")
    }

    /// Brings some levels into this core's cache.
    #[inline]
    pub fn touch(&self, vertices: Range<usize>) {
        self.level[vertices].iter().step_by(16).for_each(|level| level.set(level.get()));
    }

    /// Empty if all costs are 1.
    pub fn gains_from(&self, start: usize) -> &[f32] {
        self.gain.get(start..).unwrap_or_default()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = f32> {
        self.from(0)
    }

    pub fn from(&self, start: usize) -> impl ExactSizeIterator<Item = f32> {
        self.level[start..self.count].iter().map(Level::get)
    }

    pub fn of(&self, v: u32) -> f32 {
        self.level[v as usize].get()
    }

    /// The weight by which the loads are off the mean level, in all.
    pub fn spread(&self) -> f32 {
        let cost = |v: usize| self.gain.get(v).map_or(1.0, |&gain| f64::from(gain).recip());
        let each = || self.iter().enumerate().map(|(v, level)| (f64::from(level), cost(v)));
        let (load, size) = each().fold((0.0, 0.0), |sum, (level, cost)| (sum.0 + level * cost, sum.1 + cost));
        each().map(|(level, cost)| (level - load / size).abs() * cost).sum::<f64>() as f32
    }

    /// Improves the split that [`Self::measure`] saw.
    pub fn sweep<T>(&self, block: &mut Block<T>, sweeps: usize, problem: &Problem<'_>) -> Result<()> {
        let (level, gains) = (&self.level[..], &self.gain[..]);
        for _ in 0..sweeps {
            problem.control.check()?;
            for pairs in block.pairs.chunks_mut(PAIRS_A_CHECK) {
                problem.control.check()?;
                self.sweep_pairs(pairs);
            }
            match gains {
                [] => level_groups(block, level, |_| 1.0),
                _ => level_groups(block, level, |v| gains[v]),
            }
        }
        Ok(())
    }

    fn sweep_pairs(&self, pairs: &mut [Pair]) {
        match &self.gain[..] {
            [] => level_pairs(pairs, &self.level, |_| 1.0),
            gains => level_pairs(pairs, &self.level, |v| gains[v]),
        }
    }
}

fn level_pairs(pairs: &mut [Pair], level: &[Level], gain: impl Fn(usize) -> f32 + Copy) {
    let stretch = pairs.len() / LANES;
    for step in 0..stretch {
        for lane in 0..LANES {
            level_pair(&mut pairs[lane * stretch + step], level, gain);
        }
    }
    pairs[LANES * stretch..].iter_mut().for_each(|pair| level_pair(pair, level, gain));
}

#[inline(always)]
fn level_pair(pair: &mut Pair, level: &[Level], gain: impl Fn(usize) -> f32) {
    let [u, v] = pair.ends.map(|end| end as usize);
    level_ends([&level[u], &level[v]], [gain(u), gain(v)], &mut pair.share, pair.weight);
}

/// Moves a pair's `share` of its `weight` towards levelling its ends.
#[inline(always)]
pub fn level_ends(ends: [&Level; 2], gains: [f32; 2], share: &mut f32, weight: f32) {
    let (first, second) = (ends[0].get(), ends[1].get());
    let wanted = *share + (second - first) * (OVERSHOOT / (gains[0] + gains[1]));
    let next = lesser(positive_part(wanted), weight);
    let moved = next - std::mem::replace(share, next);
    ends[0].set(first + moved * gains[0]);
    ends[1].set(second - moved * gains[1]);
}

fn level_groups<T>(block: &mut Block<T>, level: &[Level], gain: impl Fn(usize) -> f32 + Copy) {
    let mut start = 0;
    for group in &block.groups {
        match &mut block.pins[start..group.end as usize] {
            [a, b, c] => level_triple([a, b, c], group.weight, level, gain),
            pins => level_group(pins, group.weight, level, gain),
        }
        start = group.end as usize;
    }
}

/// Takes the set's weight back and pours it over the lowest members, like water.
#[inline]
fn level_group(pins: &mut [Pin], weight: f32, level: &[Level], gain: impl Fn(usize) -> f32) {
    // The surface is the lowest that any subset of the members would reach. Those that hold the weight now,
    // and each member alone, give a good first guess.
    let (mut alone, mut water, mut area) = (f32::INFINITY, weight, 0.0);
    for pin in pins.iter() {
        let v = pin.member as usize;
        let ground = level[v].get() - pin.share * gain(v);
        level[v].set(ground);
        alone = lesser(ground + weight * gain(v), alone);
        let width = f32::from(u8::from(pin.share > 0.0)) / gain(v);
        (water, area) = (water + ground * width, area + width);
    }
    let mut surface = lesser(water / area, alone);
    let mut poured = 0.0;
    for _ in 0..pins.len() {
        (poured, area) = (0.0, 0.0);
        for pin in pins.iter_mut() {
            let v = pin.member as usize;
            pin.share = positive_part(surface - level[v].get()) / gain(v);
            poured += pin.share;
            area += f32::from(u8::from(pin.share > 0.0)) / gain(v);
        }
        if poured <= weight * SPILL || poured.is_nan() {
            break;
        }
        surface -= (poured - weight) / area;
    }
    let scale = if poured > 0.0 { weight / poured } else { 0.0 };
    for pin in pins {
        pin.share *= scale;
        level[pin.member as usize].add(pin.share * gain(pin.member as usize));
    }
}

/// [`level_group`] with no branch: all seven subsets are tried.
#[inline(always)]
fn level_triple(pins: [&mut Pin; 3], weight: f32, level: &[Level], gain: impl Fn(usize) -> f32) {
    let members = [0, 1, 2].map(|place| pins[place].member as usize);
    let [x, y, z] = members.map(|v| gain(v).recip());
    let ground = [0, 1, 2].map(|at| level[members[at]].get() - pins[at].share * gain(members[at]));
    let [a, b, c] = [ground[0] * x, ground[1] * y, ground[2] * z];
    let over = |mass: f32, area: f32| (weight + mass) * area.recip();
    let alone = lesser(over(a, x), lesser(over(b, y), over(c, z)));
    let two = lesser(over(a + b, x + y), lesser(over(a + c, x + z), over(b + c, y + z)));
    let surface = lesser(alone, lesser(two, over(a + b + c, x + y + z)));
    for ((pin, v), ground) in pins.into_iter().zip(members).zip(ground) {
        let depth = positive_part(surface - ground);
        pin.share = depth / gain(v);
        level[v].set(ground + depth);
    }
}

// Unlike `min` and `max`, these two are one instruction each.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn positive_part(a: f32) -> f32 {
    if a > 0.0 { a } else { 0.0 }
}
