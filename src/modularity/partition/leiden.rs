//! One pass of the Leiden method: move vertices, refine the communities, contract, and repeat.
//!
//! A pass never lowers the worth of the partition that it starts from, even when it is cut short.

use std::borrow::Cow;
use std::collections::VecDeque;

use fastrand::Rng;

use crate::modularity::clock::Clock;
use crate::modularity::network::{Network, POLL_EVERY, Tally, renumber, singletons};

/// A move must gain this share of what is at stake, so that rounding cannot make moves cycle.
const LEAST_GAIN: f64 = 1e-12;

/// Visits to a vertex, on average, after which moving stops whatever rounding has done.
const MOST_VISITS: usize = 256;

/// Improves `groups`, whose numbers are below the number of vertices.
pub fn pass(network: &Network, groups: &mut [u32], rng: &mut Rng, clock: &Clock) {
    if clock.is_up() {
        return;
    }
    let mut level = Cow::Borrowed(network);
    let mut communities = groups.to_vec();
    // The vertex of `level` that holds each vertex of `network`.
    let mut holder = singletons(network.len());
    loop {
        let order = shuffled(level.len(), rng);
        move_vertices(&level, &mut communities, &order, clock);
        if renumber(&mut communities) == level.len() || clock.is_up() {
            break;
        }
        let mut refined = refine(&level, &communities, &order, clock);
        let count = renumber(&mut refined);
        if count == level.len() {
            break;
        }
        let Some(next) = level.contract(&refined, count, || clock.is_up()) else { break };
        communities = project(&communities, &refined, count);
        holder.iter_mut().for_each(|v| *v = refined[*v as usize]);
        level = Cow::Owned(next);
    }
    for (group, v) in groups.iter_mut().zip(holder) {
        *group = communities[v as usize];
    }
}

/// The group of each of the blocks `0..count`, where no block straddles two groups.
pub fn project(groups: &[u32], blocks: &[u32], count: usize) -> Vec<u32> {
    let mut dense = groups.to_vec();
    renumber(&mut dense);
    let mut projected = vec![0; count];
    for (&block, group) in blocks.iter().zip(dense) {
        projected[block as usize] = group;
    }
    projected
}

/// A random order. On a large network it keeps short runs together, which saves cache misses.
fn shuffled(len: usize, rng: &mut Rng) -> Vec<u32> {
    let run = (len / 4096).clamp(1, 64);
    let mut starts: Vec<usize> = (0..len).step_by(run).collect();
    rng.shuffle(&mut starts);
    let mut order = Vec::with_capacity(len);
    for start in starts {
        let filled = order.len();
        order.extend(start as u32..len.min(start + run) as u32);
        rng.shuffle(&mut order[filled..]);
    }
    order
}

/// Moves each vertex to its best community, and looks again at the neighbours that it left behind.
fn move_vertices(network: &Network, communities: &mut [u32], order: &[u32], clock: &Clock) {
    let mut masses = network.group_masses(communities);
    let mut sizes = vec![0u32; network.len()];
    communities.iter().for_each(|&community| sizes[community as usize] += 1);
    let mut vacant: Vec<u32> = (0..network.len() as u32).filter(|&c| sizes[c as usize] == 0).collect();
    let mut queue: VecDeque<u32> = order.iter().copied().collect();
    let mut queued = vec![true; network.len()];
    let mut tally = Tally::new(network.len());
    for visit in 1.. {
        let Some(v) = queue.pop_front().map(|v| v as usize) else { break };
        if visit % POLL_EVERY == 0 && clock.is_up() || visit > MOST_VISITS * network.len() {
            break;
        }
        queued[v] = false;
        let (home, mass) = (communities[v], network.mass[v]);
        network.arcs(v).for_each(|(u, weight)| tally.add(communities[u], weight));
        let (pull, push) = (tally.get(home), mass * (masses[home as usize] - mass));
        let (mut best, mut best_gain) = (home, pull - push + LEAST_GAIN * (pull + push));
        if let Some(&empty) = vacant.last().filter(|_| best_gain < 0.0 && sizes[home as usize] > 1) {
            (best, best_gain) = (empty, 0.0);
        }
        tally.drain(|community, weight| {
            let gain = weight - mass * masses[community as usize];
            if gain > best_gain {
                (best, best_gain) = (community, gain);
            }
        });
        if best == home {
            continue;
        }
        if sizes[best as usize] == 0 {
            vacant.pop();
        }
        communities[v] = best;
        masses[best as usize] += mass;
        sizes[best as usize] += 1;
        masses[home as usize] -= mass;
        sizes[home as usize] -= 1;
        if sizes[home as usize] == 0 {
            masses[home as usize] = 0.0;
            vacant.push(home);
        }
        for (u, _) in network.arcs(v) {
            if !queued[u] && communities[u] != best {
                queued[u] = true;
                queue.push_back(u as u32);
            }
        }
    }
}

/// Splits each community into connected blocks: a vertex that is still alone joins the block of its
/// own community that gains most. Blocks can then change community at the next level.
fn refine(network: &Network, communities: &[u32], order: &[u32], clock: &Clock) -> Vec<u32> {
    let mut blocks = singletons(network.len());
    let mut masses = network.mass.clone();
    let mut alone = vec![true; network.len()];
    let mut tally = Tally::new(network.len());
    for chunk in order.chunks(POLL_EVERY) {
        if chunk.len() == POLL_EVERY && clock.is_up() {
            break;
        }
        for v in chunk.iter().map(|&v| v as usize) {
            if !alone[v] {
                continue;
            }
            for (u, weight) in network.arcs(v).filter(|&(u, _)| communities[u] == communities[v]) {
                tally.add(blocks[u], weight);
            }
            let (mut best, mut best_gain) = (v, 0.0);
            tally.drain(|block, weight| {
                let gain = weight - network.mass[v] * masses[block as usize];
                if gain > best_gain {
                    (best, best_gain) = (block as usize, gain);
                }
            });
            if best != v {
                blocks[v] = best as u32;
                masses[best] += network.mass[v];
                alone[best] = false;
            }
        }
    }
    blocks
}
