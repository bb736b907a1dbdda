//! One grid of the hierarchy: vertices with levels, cut into parts that threads can sweep together.

use std::ops::Range;

use rayon::prelude::*;

use super::links::{Links, Stride};
use crate::control::Control;
use crate::error::Result;

/// With fewer links, waiting for other threads costs more than sharing saves.
pub const LINKS_FOR_THREADS: usize = 40_000;

/// A run of vertices and the links among them, whose ends count from the start of the run.
#[derive(Default)]
pub struct Part {
    pub vertices: Range<usize>,
    pub links: Links,
}

#[derive(Default)]
pub struct Grid {
    pub parts: Vec<Part>,
    /// The links from one part to another.
    pub between: Links,
    /// Measured from the block's mean density, where floats are finest.
    pub level: Vec<f32>,
    /// One over each cost; empty if all costs are 1.
    pub gain: Vec<f32>,
}

/// `work` on each item, on several threads if the grid has enough `links`.
pub fn each<T: Send, R: Send>(links: usize, items: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    match links < LINKS_FOR_THREADS || items.len() < 2 {
        true => items.into_iter().map(work).collect(),
        false => items.into_par_iter().map(work).collect(),
    }
}

/// The stretch of `values` for each part.
pub fn stretches<'a, T>(parts: &[Part], mut values: &'a mut [T]) -> Vec<&'a mut [T]> {
    parts.iter().map(|part| values.split_off_mut(..part.vertices.len()).unwrap_or_default()).collect()
}

/// The gains of some vertices, or none if all are 1.
pub fn gains<'a>(gain: &'a [f32], vertices: &Range<usize>) -> &'a [f32] {
    gain.get(vertices.clone()).unwrap_or_default()
}

#[inline(always)]
pub fn gain_of(gain: &[f32], v: usize) -> f32 {
    gain.get(v).copied().unwrap_or(1.0)
}

impl Grid {
    /// The parts' links, and last those between them.
    pub fn runs(&self) -> impl Iterator<Item = &Links> {
        self.parts.iter().map(|part| &part.links).chain([&self.between])
    }

    pub fn num_links(&self) -> usize {
        self.runs().map(Links::len).sum()
    }

    /// Sweeps with Nesterov's momentum, which starts afresh whenever the levels grow less even.
    pub fn smooth(&mut self, sweeps: usize, control: &Control) -> Result<()> {
        let (mut before, mut run, links) = (self.level.clone(), 0.0, self.num_links());
        for _ in 0..sweeps {
            control.check()?;
            let stride = Stride { momentum: run / (run + 3.0), overshoot: 1.0 };
            let levels =
                stretches(&self.parts, &mut self.level).into_iter().zip(stretches(&self.parts, &mut before));
            let growths =
                each(links, self.parts.iter_mut().zip(levels).collect(), |(part, (level, before))| {
                    let gain = gains(&self.gain, &part.vertices);
                    let growth = coast(level, before, gain, stride.momentum);
                    part.links.sweep(level, gain, stride);
                    growth
                });
            self.between.sweep(&mut self.level, &self.gain, stride);
            run = if growths.iter().sum::<f32>() > 0.0 { 0.0 } else { (run + 1.0).max(2.0) };
        }
        Ok(())
    }
}

/// Moves the levels on by `momentum` times their last move. Returns what that move added to their squares.
fn coast(level: &mut [f32], before: &mut [f32], gain: &[f32], momentum: f32) -> f32 {
    // Floats do not associate, so the sum is vectorised only if its lanes are spelled out.
    let mut sums = [0.0; 8];
    let chunks = level.as_chunks::<8>().0.iter().zip(before.as_chunks::<8>().0);
    let mut gains = gain.as_chunks::<8>().0.iter();
    for (level, before) in chunks {
        let gain = gains.next().unwrap_or(&[1.0; 8]);
        (0..8).for_each(|at| sums[at] += (level[at] - before[at]) * (level[at] + before[at]) / gain[at]);
    }
    let rest = (level.len() / 8 * 8..level.len())
        .map(|v| (level[v] - before[v]) * (level[v] + before[v]) / gain_of(gain, v));
    let growth = rest.chain(sums).sum();
    for (level, before) in level.iter_mut().zip(before) {
        (*level, *before) = (*level + momentum * (*level - *before), *level);
    }
    growth
}
