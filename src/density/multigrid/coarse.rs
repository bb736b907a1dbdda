//! The coarse correction: vertices join into clusters, the clusters are levelled, and the links between
//! them carry what that moved.
//!
//! Clusters grow only along links that could move weight either way. Those join vertices of one layer once
//! the split is right, so the correction then moves nothing.

use std::hint::select_unpredictable;

use super::grid::{Grid, Part, each, gain_of, gains, stretches};
use super::links::{Links, Stride};
use crate::control::Control;
use crate::error::Result;

/// A link joins clusters only if it could move this part of its weight in both directions.
const LEAST_SLACK: f32 = 0.1;
const CLUSTER_SIZE: u32 = 6;
/// Weight must also cross the clusters, which the coarse grid takes to be free. Promised all the room of
/// the links between them, it overloads the narrow places and the cycles stall.
const TRUSTED_ROOM: f32 = 0.7;
const INNER_SWEEPS: usize = 4;
const COARSE_SWEEPS: usize = 16;
/// Parallel links are found by a table with this many places a cluster. One that is missed does no harm.
const PLACES: usize = 8;
/// Further down, links that were far apart in the list have come together.
const SPREAD_DEPTH: usize = 1;
const LEAST_VERTICES: usize = 16;
/// The share of the links that a coarse grid may have, for the first one and for the others.
const MOST_KEPT: [f32; 2] = [0.6, 0.85];

/// Where a run's links went.
#[derive(Default)]
struct Merged {
    /// For each link, twice its coarse link's place, and one more if their ends are the other way round.
    /// The first coarse link is a blank, for the links inside a cluster.
    target: Vec<u32>,
    inner: Vec<u32>,
    /// The coarse links' shares at first.
    start: Vec<f32>,
}

/// Corrects the grid, unless clusters would leave it nearly as large. Says whether it did.
pub fn correct(grid: &mut Grid, depth: usize, control: &Control) -> Result<bool> {
    let links = grid.num_links();
    if grid.level.len() < LEAST_VERTICES {
        return Ok(false);
    }
    let (mut coarse, merged) = coarsen(grid, depth);
    if coarse.num_links() as f32 > links as f32 * MOST_KEPT[depth.min(1)] {
        return Ok(false);
    }
    correct(&mut coarse, depth + 1, control)?;
    coarse.smooth(COARSE_SWEEPS, control)?;
    let Grid { parts, between, level, gain } = grid;
    hand_down(between, level, gain, &coarse.between, &merged[parts.len()]);
    let levels = stretches(parts, level);
    let runs = parts.iter_mut().zip(levels).zip(coarse.parts.iter().zip(&merged));
    each(links, runs.collect(), |((part, level), (coarse, merged))| {
        let gain = gains(gain, &part.vertices);
        hand_down(&mut part.links, level, gain, &coarse.links, merged);
        level_clusters(&mut part.links, level, gain, &merged.inner);
    });
    Ok(true)
}

fn coarsen(grid: &Grid, depth: usize) -> (Grid, Vec<Merged>) {
    let found = each(grid.num_links(), grid.parts.iter().collect(), |part| {
        let (cluster_of, count) = clusters(part, gains(&grid.gain, &part.vertices));
        let (links, merged) = merge(&part.links, &cluster_of, count);
        let (mut load, mut cost) = (vec![0.0; count], vec![0.0; count]);
        for (&cluster, v) in cluster_of.iter().zip(part.vertices.clone()) {
            let own = gain_of(&grid.gain, v).recip();
            load[cluster as usize] += grid.level[v] * own;
            cost[cluster as usize] += own;
        }
        (cluster_of, links, merged, load, cost)
    });
    let (mut coarse, mut all, mut cluster_of) =
        (Grid::default(), Vec::new(), Vec::with_capacity(grid.level.len()));
    for (own, mut links, merged, load, cost) in found {
        let first = coarse.level.len();
        cluster_of.extend(own.iter().map(|cluster| cluster + first as u32));
        coarse.level.extend(load.iter().zip(&cost).map(|(load, cost)| load / cost));
        coarse.gain.extend(cost.iter().map(|cost| cost.recip()));
        links.is_spread &= depth < SPREAD_DEPTH;
        coarse.parts.push(Part { vertices: first..coarse.level.len(), links });
        all.push(merged);
    }
    let (between, merged) = merge(&grid.between, &cluster_of, coarse.level.len());
    coarse.between = Links { is_spread: false, ..between };
    all.push(merged);
    (coarse, all)
}

/// Each vertex joins the neighbour with which it has most slack, if they are not both in clusters too large.
fn clusters(part: &Part, gain: &[f32]) -> (Vec<u32>, usize) {
    let Links { ends, weight, share, .. } = &part.links;
    // The score above the neighbour, so that one maximum finds both. With no score a vertex names itself.
    let mut best: Vec<u64> = (0..part.vertices.len() as u64).map(|v| 1 << 32 | v).collect();
    for ((&[u, v], &weight), &share) in ends.iter().zip(weight).zip(share) {
        let slack = if share < weight - share { share } else { weight - share };
        let score = slack * (gain_of(gain, u as usize) + gain_of(gain, v as usize));
        let score = u64::from(select_unpredictable(slack > LEAST_SLACK * weight, score.to_bits(), 0)) << 32;
        best[u as usize] = best[u as usize].max(score | u64::from(v));
        best[v as usize] = best[v as usize].max(score | u64::from(u));
    }
    const NONE: u32 = u32::MAX;
    let (mut cluster_of, mut sizes) = (vec![NONE; best.len()], Vec::new());
    for (v, &best) in best.iter().enumerate() {
        let other = best as u32 as usize;
        if cluster_of[v] == NONE {
            if cluster_of[other] == NONE {
                cluster_of[other] = sizes.len() as u32;
                sizes.push(1);
            }
            cluster_of[v] = cluster_of[other];
            sizes[cluster_of[v] as usize] += 1;
        } else if cluster_of[other] == NONE && sizes[cluster_of[v] as usize] < CLUSTER_SIZE {
            cluster_of[other] = cluster_of[v];
            sizes[cluster_of[v] as usize] += 1;
        }
    }
    (cluster_of, sizes.len())
}

/// The links between clusters, with parallel ones made one.
fn merge(links: &Links, cluster_of: &[u32], count: usize) -> (Links, Merged) {
    const BATCH: usize = 256;
    let mut table = vec![[0_u32; 2]; count * PLACES];
    let (mut inner, mut target) = (Vec::with_capacity(links.len() / 2), Vec::with_capacity(links.len()));
    let mut coarse = Links::with_capacity(links.len() / 2);
    coarse.push([0; 2], 0.0, 0.0);
    // Each step takes a whole batch and has no branch, so that no link waits for the one before it.
    let (mut joined, mut fresh, mut inside) = ([[0; 2]; BATCH], [[0; 2]; BATCH], [0; BATCH]);
    for (ends, first) in links.ends.chunks(BATCH).zip((0..).step_by(BATCH)) {
        let joined = &mut joined[..ends.len()];
        joined
            .iter_mut()
            .zip(ends)
            .for_each(|(joined, ends)| *joined = ends.map(|end| cluster_of[end as usize]));
        let known = coarse.len() as u32;
        let mut next = known;
        target.extend(joined.iter().map(|&[a, b]| {
            let (low, high) = (a.min(b), a.max(b));
            let [other, at] = &mut table[low as usize * PLACES + high as usize % PLACES];
            let is_new = (*other != high) & (a != b);
            (*other, *at) = select_unpredictable(is_new, (high, next), (*other, *at));
            next += u32::from(is_new);
            select_unpredictable(a == b, 0, 2 * *at + u32::from(a > b))
        }));
        let (mut num_fresh, mut num_inside) = (0, 0);
        for ((&[a, b], &target), index) in joined.iter().zip(&target[first..]).zip(first as u32..) {
            (fresh[num_fresh % BATCH], inside[num_inside % BATCH]) = ([a.min(b), a.max(b)], index);
            num_fresh += usize::from(target / 2 == known + num_fresh as u32);
            num_inside += usize::from(a == b);
        }
        coarse.ends.extend_from_slice(&fresh[..num_fresh]);
        inner.extend_from_slice(&inside[..num_inside]);
    }
    // What each coarse link gives its first end, and its second.
    let mut given = vec![0.0; 2 * coarse.len()];
    for ((&target, &weight), &share) in target.iter().zip(&links.weight).zip(&links.share) {
        given[target as usize] += share;
        given[target as usize ^ 1] += weight - share;
    }
    given[..2].fill(0.0);
    let (given, room) = (given.as_chunks::<2>().0, TRUSTED_ROOM);
    coarse.weight = given.iter().map(|[first, second]| (first + second) * room).collect();
    coarse.share = given.iter().map(|[first, _]| first * room).collect();
    coarse.is_spread = links.is_spread;
    let start = coarse.share.clone();
    (coarse, Merged { target, inner, start })
}

/// Divides each coarse link's move among its links, in proportion to the room that they have for it.
fn hand_down(links: &mut Links, level: &mut [f32], gain: &[f32], coarse: &Links, merged: &Merged) {
    let trusted = TRUSTED_ROOM;
    let moves = coarse.share.iter().zip(&coarse.weight).zip(&merged.start);
    let used = moves.map(|((&share, &weight), &start)| {
        let room = if share > start { weight - start } else { start };
        let used = trusted * (share - start) / room.max(f32::MIN_POSITIVE);
        [used, -used]
    });
    let used = used.collect::<Vec<_>>().into_flattened();
    for (((ends, &weight), share), &target) in
        links.ends.iter().zip(&links.weight).zip(&mut links.share).zip(&merged.target)
    {
        let used = used[target as usize];
        let moved = used * select_unpredictable(used > 0.0, weight - *share, *share);
        let [u, v] = ends.map(|end| end as usize);
        *share += moved;
        level[u] += moved * gain_of(gain, u);
        level[v] -= moved * gain_of(gain, v);
    }
}

/// Passes on inside each cluster what came in at its border. A sweep of all the links would send half back.
fn level_clusters(links: &mut Links, level: &mut [f32], gain: &[f32], inner: &[u32]) {
    let column = |values: &[f32]| inner.iter().map(|&index| values[index as usize]).collect();
    let mut inside = Links {
        ends: inner.iter().map(|&index| links.ends[index as usize]).collect(),
        weight: column(&links.weight),
        share: column(&links.share),
        before: Vec::new(),
        is_spread: links.is_spread,
    };
    for _ in 0..INNER_SWEEPS {
        inside.sweep(level, gain, Stride { momentum: 0.0, overshoot: 1.3 });
    }
    inner.iter().zip(inside.share).for_each(|(&index, share)| links.share[index as usize] = share);
}
