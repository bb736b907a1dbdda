//! The length of each edge, which grows while the edge is overloaded. It conducts `exp(-length)`.

use rayon::prelude::*;

use super::tune;
use crate::graph::Graph;
use crate::modularity::network::{Incidence, Network};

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
    pub fn new(graph: &Graph, roads: &Incidence, network: &Network, capacities: &[f64]) -> Self {
        let _ = roads;
        let strengths: Vec<f64> = (0..network.len()).map(|v| network.arcs(v).map(|arc| arc.1).sum::<f64>().ln()).collect();
        let (floor, rate, first) = (tune("FLOOR", 0.4), tune("RATE", 0.3), tune("FIRST", 1.0));
        let price = |(&[u, v], capacity): (&[u32; 2], &f64)| {
            let natural = (strengths[u as usize] + strengths[v as usize]) / 2.0 - capacity.ln();
            let natural = (natural as f32).max(0.0);
            Price { length: first * natural, floor: floor * natural.min(8.0), velocity: 0.0, excess: 0.0, rate }
        };
        Self(graph.edges().par_iter().zip(capacities).map(price).collect())
    }

    pub fn conductances(&self) -> Vec<f32> {
        self.0.par_iter().map(|price| (-price.length).exp()).collect()
    }

    /// Moves each length by the logarithm of its edge's load over its capacity, with momentum.
    pub fn adjust(&mut self, loads: &[f64], capacities: &[f64], longest: f32, stretch: f32) {
        let (momentum, up, down, most, least, clip) = (tune("MOM", 0.6), tune("UP", 1.15), tune("DOWN", 0.6), tune("MOST", 1.5), tune("LEAST", 0.03), tune("CLIP", 1.0));
        let keep = tune("KEEP", 1.0);
        let damp = tune("DAMP", 0.0);
        self.0.par_iter_mut().zip(loads).zip(capacities).for_each(|((price, load), capacity)| {
            let excess = ((load / capacity) as f32).ln().clamp(-clip, 3.0);
            if excess * price.excess < 0.0 {
                price.rate = (price.rate * down).max(least);
                price.velocity *= keep;
            } else if price.length > price.floor {
                price.rate = (price.rate * up).min(most);
            }
            let step = momentum * price.velocity + price.rate * (excess + damp * (excess - price.excess));
            let length = (price.length + step).min(longest).max(price.floor);
            (price.velocity, price.length, price.excess) = (length - price.length, price.floor + (length - price.floor) * stretch, excess);
        });
    }
}
