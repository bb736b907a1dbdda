//! Warm starts: floating-point sweeps that level each set's members, so that little is left for the flow.
//!
//! Any split is a valid start, so rounding, overflow and NaN here can cost time and never the answer.

use super::block::{Block, Pair, Pin, Problem};
use crate::error::Result;
use crate::exact::Int;

/// Pairs are sorted by their first end, so neighbours in the list wait on one another's arithmetic.
/// Walking this many stretches of the list in step keeps the processor busy.
const LANES: usize = 8;

#[derive(Default)]
pub struct Levels {
    /// Each vertex's load over its cost.
    pub level: Vec<f32>,
    /// One over each cost; empty if all costs are 1.
    gain: Vec<f32>,
}

impl Levels {
    /// Computes the levels of the block's present split.
    pub fn measure<T: Int>(&mut self, block: &Block<T>, problem: &Problem<'_>) {
        let level = &mut self.level;
        level.clear();
        level.extend(block.carried.iter().map(|weight| problem.float_weight(weight)));
        for pair in &block.pairs {
            level[pair.ends[0] as usize] += pair.share;
            level[pair.ends[1] as usize] += pair.weight - pair.share;
        }
        for pin in &block.pins {
            level[pin.member as usize] += pin.share;
        }
        self.gain.clear();
        if !problem.family.costs().are_ones() {
            self.gain.extend(block.vertices.iter().map(|&v| problem.float_cost::<T>(v).recip()));
            level.iter_mut().zip(&self.gain).for_each(|(level, gain)| *level *= gain);
        }
    }

    /// Improves the split that [`Self::measure`] saw.
    pub fn sweep<T: Int>(
        &mut self,
        block: &mut Block<T>,
        sweeps: usize,
        problem: &Problem<'_>,
    ) -> Result<()> {
        let (level, gains) = (&mut self.level[..], &self.gain[..]);
        for _ in 0..sweeps {
            problem.control.check()?;
            if gains.is_empty() {
                sweep_once(block, level, |_| 1.0);
            } else {
                sweep_once(block, level, |v| gains[v]);
            }
        }
        Ok(())
    }
}

fn sweep_once<T>(block: &mut Block<T>, level: &mut [f32], gain: impl Fn(usize) -> f32 + Copy) {
    let omega = super::knob(3) as f32;
    let stretch = block.pairs.len() / LANES;
    for step in 0..stretch {
        for lane in 0..LANES {
            level_pair(&mut block.pairs[lane * stretch + step], level, gain, omega);
        }
    }
    for pair in &mut block.pairs[LANES * stretch..] {
        level_pair(pair, level, gain, omega);
    }
    let mut start = 0;
    for group in &block.groups {
        match &mut block.pins[start..group.end as usize] {
            [a, b, c] => level_triple([a, b, c], group.weight, level, gain),
            pins => level_group(pins, group.weight, level, gain),
        }
        start = group.end as usize;
    }
}

#[inline(always)]
fn level_pair(pair: &mut Pair, level: &mut [f32], gain: impl Fn(usize) -> f32, omega: f32) {
    let [u, v] = pair.ends.map(|end| end as usize);
    let wanted = pair.share + (level[v] - level[u]) * (omega / (gain(u) + gain(v)));
    let share = lesser(positive_part(wanted), pair.weight);
    let moved = share - pair.share;
    pair.share = share;
    level[u] += moved * gain(u);
    level[v] -= moved * gain(v);
}

/// [`level_group`] with no branch: the surface is the lowest that any subset of the members would reach.
#[inline(always)]
fn level_triple(pins: [&mut Pin; 3], weight: f32, level: &mut [f32], gain: impl Fn(usize) -> f32) {
    let members = [0, 1, 2].map(|place| pins[place].member as usize);
    let [x, y, z] = members.map(|v| gain(v).recip());
    let ground = [0, 1, 2].map(|place| level[members[place]] - pins[place].share * gain(members[place]));
    let [a, b, c] = [ground[0] * x, ground[1] * y, ground[2] * z];
    let over = |mass: f32, area: f32| (weight + mass) * area.recip();
    let alone = lesser(over(a, x), lesser(over(b, y), over(c, z)));
    let two = lesser(over(a + b, x + y), lesser(over(a + c, x + z), over(b + c, y + z)));
    let surface = lesser(alone, lesser(two, over(a + b + c, x + y + z)));
    for ((pin, v), ground) in pins.into_iter().zip(members).zip(ground) {
        let depth = positive_part(surface - ground);
        pin.share = depth / gain(v);
        level[v] = ground + depth;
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

/// Takes the set's weight back and pours it over the lowest members, like water.
#[inline]
fn level_group(pins: &mut [Pin], weight: f32, level: &mut [f32], gain: impl Fn(usize) -> f32) {
    let mut surface = f32::INFINITY;
    for pin in pins.iter() {
        let v = pin.member as usize;
        level[v] -= pin.share * gain(v);
        surface = lesser(level[v] + weight * gain(v), surface);
    }
    // The surface over the members under water can only fall, and is final once it leaves none of them dry.
    let floor = surface;
    let mut wet = usize::MAX;
    loop {
        let (mut water, mut area, mut count) = (weight, 0.0, 0);
        for pin in pins.iter() {
            let v = pin.member as usize;
            let under = f32::from(u8::from(level[v] <= surface));
            water += under * (level[v] - floor) / gain(v);
            area += under / gain(v);
            count += usize::from(level[v] <= surface);
        }
        if count >= wet || count == 0 {
            break;
        }
        (surface, wet) = (floor + water / area, count);
        if count == 1 {
            break;
        }
    }
    for pin in pins {
        let v = pin.member as usize;
        let depth = positive_part(surface - level[v]);
        pin.share = depth / gain(v);
        level[v] += depth;
    }
}
