//! The length of each edge, which grows while the edge is overloaded. It conducts `exp(-length)`.

use rayon::prelude::*;

use crate::graph::Graph;
use crate::modularity::network::{Incidence, Network};

const LONGEST_AT_FIRST: f64 = 30.0;
const FLOOR_SHARE: f32 = 0.7;
const HIGHEST_FLOOR: f32 = 4.0;
const FIRST_RATE: f32 = 0.3;
const LEAST_RATE: f32 = 0.03;
const MOST_RATE: f32 = 1.5;
const RATE_GROWTH: f32 = 1.15;
const RATE_DECAY: f32 = 0.6;
const TOLL_RATE: f32 = 8.0;
/// The shares of the last step, and of the last change in the excess, that are expected again.
const MOMENTUM: f32 = 0.5;
const FORESIGHT: f32 = 0.5;
/// Fewer edges than this are not worth another thread.
const STRIDE: usize = 1 << 13;

#[derive(Clone, Copy)]
struct Price {
    length: f32,
    /// Without a floor, the weight of the walks round a clique would swamp all others.
    floor: f32,
    /// The last change of the length, and the last logarithm of load over capacity.
    velocity: f32,
    excess: f32,
    rate: f32,
}

pub struct Prices(Vec<Price>);

impl Prices {
    /// At first the conductances are those of a random walk, made symmetric.
    pub fn new(graph: &Graph, network: &Network, capacities: &[f64]) -> Self {
        let strength = |v| network.arcs(v).map(|(_, weight)| weight).sum::<f64>().ln();
        let strengths: Vec<f64> = (0..network.len()).map(strength).collect();
        let price = |(&[u, v], capacity): (&[u32; 2], &f64)| {
            let natural = (strengths[u as usize] + strengths[v as usize]) / 2.0 - capacity.ln();
            let length = natural.clamp(0.0, LONGEST_AT_FIRST) as f32;
            Price {
                length,
                floor: (length * FLOOR_SHARE).min(HIGHEST_FLOOR),
                velocity: 0.0,
                excess: 0.0,
                rate: FIRST_RATE,
            }
        };
        Self(graph.edges().iter().zip(capacities).map(price).collect())
    }

    pub fn conductances(&self) -> Vec<f32> {
        self.0.par_iter().with_min_len(STRIDE).map(|price| (-price.length).exp()).collect()
    }

    /// A sender can ask for more than all its edges carry, and then sends no less until they are far longer. So
    /// overload that they have in common lengthens them much faster than a difference between them may.
    pub fn charge(&mut self, roads: &Incidence, senders: &[u32], loads: &[f64], capacities: &[f64]) {
        for edges in senders.iter().map(|&sender| roads.at(sender)) {
            let total = |values: &[f64]| edges.iter().map(|&[_, edge]| values[edge as usize]).sum::<f64>();
            let toll = (TOLL_RATE * (total(loads) / total(capacities)).ln() as f32).clamp(0.0, 1.0);
            edges.iter().for_each(|&[_, edge]| self.0[edge as usize].length += toll);
        }
    }

    /// Moves each length by the logarithm of its edge's load over its capacity, at a rate of its own that grows
    /// until the sign turns. Then multiplies what is above the floor by `stretch`.
    pub fn adjust(&mut self, loads: &[f64], capacities: &[f64], longest: f32, stretch: f32) {
        let edges = self.0.par_iter_mut().zip(loads).zip(capacities).with_min_len(STRIDE);
        edges.for_each(|((price, load), capacity)| {
            let excess = ((load / capacity) as f32).ln().clamp(-1.0, 3.0);
            if excess * price.excess < 0.0 {
                price.rate = (price.rate * RATE_DECAY).max(LEAST_RATE);
                price.velocity /= 2.0;
            } else if price.length > price.floor {
                price.rate = (price.rate * RATE_GROWTH).min(MOST_RATE);
            }
            let step =
                MOMENTUM * price.velocity + price.rate * (excess + FORESIGHT * (excess - price.excess));
            let length = (price.length + step).min(longest).max(price.floor);
            (price.velocity, price.excess) = (length - price.length, excess);
            price.length = price.floor + (length - price.floor) * stretch;
        });
    }
}
