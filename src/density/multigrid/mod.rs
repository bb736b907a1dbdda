//! Levelling a block whose densities nearly tie, by multigrid.
//!
//! A sweep moves weight one edge, so sweeps alone need the square of a block's width. Here each *cycle* also
//! levels clusters of vertices, clusters of those, and so on, and takes a like share off the error at any
//! width. As in `warm`, the floats can cost time and never the answer.

mod coarse;
mod grid;
mod links;
mod order;

use self::grid::{Grid, LINKS_FOR_THREADS, Part, each, gain_of, stretches};
use self::links::Links;
use super::block::{Block, Pair, Problem};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

const SWEEPS_A_CYCLE: usize = 16;
/// The sweeps of a cycle that has no coarse correction.
const SWEEPS_ALONE: usize = 32;
/// Sweeps alone are quicker on a block that is fewer edges across.
const LEAST_WIDTH: f32 = 50.0;
/// The part of its last move with which a cycle starts.
const MOMENTUM: f32 = 0.4;
/// Links are dealt from this many stretches of the pairs in turn, so that those in a vector are far apart.
const STRETCHES: usize = 32;
const MOST_PARTS: usize = 16;

pub struct Multigrid {
    grid: Grid,
    /// For each run of links, their places among the block's pairs, and their shares a cycle ago.
    history: Vec<(Vec<u32>, Vec<f32>)>,
    /// What each vertex carries, less its cost times the mean density.
    base: Vec<f64>,
    /// The levels a cycle ago.
    before: Vec<f32>,
    /// It stops being tried on a block whose clusters have nearly as many links as it has.
    coarsens: bool,
    pub mean_density: f32,
    mean_weight: f32,
}

impl Multigrid {
    /// The block has no groups. Its vertices and pairs may be put in another order.
    pub fn new<T: Int>(block: &mut Block<T>, problem: &Problem<'_>) -> Result<Self> {
        if !block.is_ordered {
            order::renumber(block, problem)?;
        }
        let carried = block.carried.iter().map(|weight| block.unit.fine(weight)).collect();
        let gain = problem.gains::<T>(&block.vertices);
        Ok(Self::of_floats(&block.pairs, carried, gain, problem.threads))
    }

    fn of_floats(pairs: &[Pair], mut base: Vec<f64>, gain: Vec<f32>, threads: usize) -> Self {
        let cost = |v: usize| f64::from(gain_of(&gain, v)).recip();
        let weight: f64 = pairs.iter().map(|pair| f64::from(pair.weight)).sum();
        let mean = (weight + base.iter().sum::<f64>()) / (0..base.len()).map(cost).sum::<f64>();
        base.iter_mut().enumerate().for_each(|(v, base)| *base -= mean * cost(v));

        let count = threads.min(2 * pairs.len() / LINKS_FOR_THREADS).clamp(1, MOST_PARTS);
        let lower = |pair: &Pair| pair.ends[0].min(pair.ends[1]) as usize;
        let bound = |part: usize| match part {
            0 => 0,
            _ => pairs.get(pairs.len() * part / count).map_or(base.len(), lower),
        };
        let runs = (0..count).map(|part| bound(part)..bound(part + 1)).filter(|run| !run.is_empty());
        let dealt = each(pairs.len(), runs.collect(), |vertices| {
            let [start, end] =
                [vertices.start, vertices.end].map(|v| pairs.partition_point(|pair| lower(pair) < v));
            let is_inner = |&at: &u32| pairs[at as usize].ends.iter().all(|&v| (v as usize) < vertices.end);
            let (inner, leaving): (Vec<u32>, Vec<u32>) = (start as u32..end as u32).partition(is_inner);
            let (links, places) = deal(pairs, &inner, vertices.start as u32);
            (Part { vertices, links }, places, leaving)
        });
        let (mut grid, mut history, mut between) = (Grid { gain, ..Grid::default() }, Vec::new(), Vec::new());
        for (part, places, leaving) in dealt {
            history.push((places, part.links.share.clone()));
            grid.parts.push(part);
            between.extend(leaving);
        }
        let (links, places) = deal(pairs, &between, 0);
        history.push((places, links.share.clone()));
        grid.between = links;
        // In breadth-first order, a pair's ends are about one level of the search apart.
        let level = pairs.iter().map(|pair| u64::from(pair.ends[0].abs_diff(pair.ends[1]))).sum::<u64>()
            as f32
            / pairs.len() as f32;
        let coarsens = base.len() as f32 > LEAST_WIDTH * level;
        let (mean_density, mean_weight) = (mean as f32, (weight / pairs.len() as f64) as f32);
        let mut all = Self { grid, history, base, before: Vec::new(), coarsens, mean_density, mean_weight };
        all.measure(0.0);
        all
    }

    pub fn cycle(&mut self, control: &Control) -> Result<()> {
        self.before.clone_from(&self.grid.level);
        self.measure(MOMENTUM);
        self.coarsens = self.coarsens && coarse::correct(&mut self.grid, 0, control)?;
        self.grid.smooth(if self.coarsens { SWEEPS_A_CYCLE } else { SWEEPS_ALONE }, control)
    }

    /// Each vertex's level above the mean density, and how far the last cycle moved it.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = (f32, f32)> + Clone {
        self.grid.level.iter().zip(&self.before).map(|(&level, before)| (level, (level - before).abs()))
    }

    /// The sum over the vertices of cost times `height(level, move)`, in pairs of the mean weight.
    pub fn volume(&self, height: impl Fn(f32, f32) -> f32) -> f32 {
        let each = self
            .levels()
            .enumerate()
            .map(|(v, (level, moved))| height(level, moved) / gain_of(&self.grid.gain, v));
        each.map(f64::from).sum::<f64>() as f32 / self.mean_weight
    }

    /// Gives the block's pairs their present shares.
    pub fn write(&self, pairs: &mut [Pair]) {
        for (links, (places, _)) in self.grid.runs().zip(&self.history) {
            places.iter().zip(&links.share).for_each(|(&at, &share)| pairs[at as usize].share = share);
        }
    }

    /// Moves the shares on by `momentum` times their move since the last call. Then adds up the levels afresh,
    /// since rounding makes them drift from the shares.
    fn measure(&mut self, momentum: f32) {
        let advance = |links: &mut Links, earlier: &mut [f32], load: &mut [f64]| {
            for ((share, earlier), &weight) in links.share.iter_mut().zip(earlier).zip(&links.weight) {
                (*share, *earlier) = ((*share + momentum * (*share - *earlier)).max(0.0).min(weight), *share);
            }
            for ((&[u, v], &weight), &share) in links.ends.iter().zip(&links.weight).zip(&links.share) {
                load[u as usize] += f64::from(share);
                load[v as usize] += f64::from(weight) - f64::from(share);
            }
        };
        let (mut load, links) = (self.base.clone(), self.grid.num_links());
        let Grid { parts, between, level, gain } = &mut self.grid;
        advance(between, &mut self.history[parts.len()].1, &mut load);
        let loads = stretches(parts, &mut load);
        each(
            links,
            parts.iter_mut().zip(&mut self.history).zip(loads).collect(),
            |((part, history), load)| {
                advance(&mut part.links, &mut history.1, load);
            },
        );
        level.clear();
        level.extend(load.iter().enumerate().map(|(v, &load)| load as f32 * gain_of(gain, v)));
    }
}

/// The pairs at some `places` as links whose ends count from `first`, and the places in the links' order.
fn deal(pairs: &[Pair], places: &[u32], first: u32) -> (Links, Vec<u32>) {
    // An odd length keeps the stretches out of one another's lines of the cache.
    let length = places.len().div_ceil(STRETCHES) | 1;
    let mut dealt = Vec::with_capacity(places.len());
    (0..length.min(places.len())).for_each(|step| dealt.extend(places[step..].iter().step_by(length)));
    let mut links = Links::with_capacity(places.len());
    for pair in dealt.iter().map(|&at: &u32| &pairs[at as usize]) {
        links.push(pair.ends.map(|end| end - first), pair.weight, pair.share);
    }
    (Links { is_spread: links.lanes_are_apart(), ..links }, dealt)
}
