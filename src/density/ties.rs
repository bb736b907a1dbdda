//! Guessing in a block whose densities nearly tie, where a few sweeps tell its vertices no way apart.

use super::block::{Block, Pair, Problem};
use super::guess::{Guessing, NOISE, Ranges};
use super::ledger::Holders;
use super::multigrid::Multigrid;
use super::release::{Apart, Denser, release};
use super::tiles::Tiles;
use super::warm::Levels;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::components;

/// A block is tied if this share of its pairs have both ends in one window of levels, so wide for its height.
const TIED_SHARE: f32 = 0.45;
const WINDOW: f32 = 1.08;
const SAMPLES: usize = 1024;
/// A vertex that is in so many of the samples is a hub.
const HUB_SAMPLES: usize = 16;
const MOST_CYCLES: usize = 8;
/// A block is taken to be as wide as the root of its vertices, and to pass this part of a weight at each.
const SPREAD_A_WIDTH: f32 = 0.07;
/// Once a cycle moves the levels by less than this share of their spread, most pairs are clear.
const CLEAR_MOVE: f32 = 0.02;
/// A cycle goes further towards the end than a few sweeps do, so its move is a safer margin.
const CAUTION: f32 = 0.5;
/// What floats can tell apart, as a share of the mean density.
const RESOLUTION: f32 = 1e-6;

/// What the levels say of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    Varied,
    Tied,
    /// So little weight is out of place, or it has so short a way to go, that a flow moves it quickest.
    Even,
}

/// The weight out of place, in pairs of the mean weight, that is left to a flow. More fits across a wider block.
fn left_to_flow(num_vertices: usize) -> f32 {
    SPREAD_A_WIDTH * (num_vertices as f32).sqrt()
}

/// The outlook of a `block` with `count` pairs, which it or the `tiles` hold.
pub fn outlook<T>(levels: &Levels, block: &Block<T>, tiles: &Tiles<'_>, count: usize) -> Outlook {
    let step = count.div_ceil(SAMPLES);
    let sample: Vec<Pair> = tiles.sample(step).chain(block.pairs.iter().step_by(step).copied()).collect();
    let ends = sample.iter().map(|pair| pair.ends.map(|end| levels.of(end)));
    let near = ends.filter(|&[a, b]| a.max(b) < a.min(b) * WINDOW);
    let mut near: Vec<f32> = near.map(|[a, b]| a.midpoint(b)).collect();
    near.sort_unstable_by(f32::total_cmp);
    let within = |(at, &low): (usize, &f32)| near[at..].partition_point(|&level| level < low * WINDOW);
    let most = near.iter().enumerate().map(within).max().unwrap_or(0);
    let mean_weight = sample.iter().map(|pair| pair.weight).sum::<f32>() / sample.len() as f32;
    if (most as f32) < TIED_SHARE * sample.len() as f32 {
        Outlook::Varied
    } else if is_mostly_at_hubs(&sample) || levels.spread() < left_to_flow(levels.iter().len()) * mean_weight
    {
        Outlook::Even
    } else {
        Outlook::Tied
    }
}

/// Sweeps pass weight through a hub one pair at a time, where a flow crosses it at once.
fn is_mostly_at_hubs(sample: &[Pair]) -> bool {
    let mut ends = Vec::from_iter(sample.iter().flat_map(|pair| pair.ends));
    ends.sort_unstable();
    let at_hubs: usize =
        ends.chunk_by(|a, b| a == b).map(<[_]>::len).filter(|&count| count >= HUB_SAMPLES).sum();
    2 * at_hubs > sample.len()
}

/// Levels the block until it settles, and releases the pairs between the parts that show. It has no groups.
pub fn separate<T: Int>(
    block: &mut Block<T>,
    guessing: Guessing,
    holders: &Holders,
    problem: &Problem<'_>,
) -> Result<Outlook> {
    let mut multigrid = Multigrid::new(block, problem)?;
    let (enough, mut last) = (left_to_flow(block.vertices.len()), 0.0);
    let mut outlook = Outlook::Tied;
    for cycle in 0..MOST_CYCLES {
        multigrid.cycle(problem.control)?;
        let moved = multigrid.volume(|_, moved| moved);
        let spread = multigrid.volume(|level, _| level.abs());
        if spread < enough {
            multigrid.write(&mut block.pairs);
            return Ok(Outlook::Even);
        }
        // The moves shrink geometrically, which tells how far the levels have yet to go.
        let rate = moved / std::mem::replace(&mut last, moved);
        let likely = rate.clamp(0.3, 0.7);
        if moved * likely / (1.0 - likely) < enough || moved.is_nan() || (cycle > 1 && rate > 0.9) {
            break;
        }
        if moved < CLEAR_MOVE * spread && cycle > 0 {
            outlook = Outlook::Varied;
            break;
        }
    }
    let typical = multigrid.levels().map(|(_, moved)| moved).sum::<f32>() / block.vertices.len() as f32;
    let floor = 2.0 * typical + RESOLUTION * multigrid.mean_density + NOISE;
    let ranges = Ranges::around(
        multigrid.levels().map(|(level, moved)| (level, guessing.caution * CAUTION * (moved + floor))),
    );
    multigrid.write(&mut block.pairs);
    let joining = block.pairs.iter().filter(|pair| ranges.denser_ends(pair) == [false; 2]);
    let parts = components(block.vertices.len(), joining.map(|pair| pair.ends));
    release(block, &Apart { rule: &ranges, part_of: &parts.of_vertex }, holders, problem)?;
    Ok(outlook)
}
