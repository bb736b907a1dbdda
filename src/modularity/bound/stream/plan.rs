//! Which packing suits a graph, and who sends in a streamed one.

use super::region::Region;
use crate::check::modularity::LANES;
use crate::control::Control;
use crate::error::Result;
use crate::modularity::network::{Incidence, NONE, Network};

/// A graph is a small world if a quarter of its arcs lie within this many steps of its largest hub.
const FEW_STEPS: usize = 16;
/// What a search for shortest paths spends on a vertex, beside its arcs.
const WORK_PER_VERTEX: f64 = 8.0;
/// How far, in degrees, a batch looks for its members.
const BATCH_REACH: usize = 1024;

/// What a stored packing would take.
pub struct Forecast {
    /// The most pairs that send flow in any one component, each of which needs a path, and the most edges.
    pub pairs: f64,
    pub edges: f64,
    /// The work of one round over all components.
    pub work: f64,
}

impl Forecast {
    /// The flow can be no more than what `groups` fall short of the trivial bound by. So in each component, that
    /// shortfall over the cost of all pairs is about the share of the pairs that send.
    pub fn new(network: &Network, groups: &[u32], control: &Control) -> Result<Self> {
        let (component, count) = network.pieces(|_, _| true, control)?;
        let masses = network.group_masses(groups);
        let mut sums = vec![[0.0; 4]; count];
        for (v, &mass) in network.mass.iter().enumerate() {
            let cut: f64 = network.arcs(v).filter(|&(u, _)| groups[u] != groups[v]).map(|arc| arc.1).sum();
            let degree = network.arcs(v).count() as f64;
            let [size, arcs, total, shortfall] = &mut sums[component[v] as usize];
            // Most leaves are contracted.
            *size += f64::from(degree > 1.0);
            *arcs += degree;
            *total += mass;
            *shortfall += cut + mass * masses[groups[v] as usize];
        }
        let mut forecast = Self { pairs: 0.0, edges: 0.0, work: 0.0 };
        for [size, arcs, total, shortfall] in sums {
            let reached = size / 2.0 * (shortfall / (total * total)).min(1.0);
            forecast.pairs = forecast.pairs.max(size * reached);
            forecast.edges = forecast.edges.max(arcs / 2.0);
            forecast.work += (arcs + WORK_PER_VERTEX * size) * reached;
        }
        Ok(forecast)
    }
}

/// In a small world a few hubs can fill much of the graph with flow. Elsewhere long paths would waste the
/// capacity, so every vertex sends, but only to those nearby.
pub fn is_small_world(roads: &Incidence) -> bool {
    let degree = |&v: &u32| roads.at(v).len();
    let vertices = || 0..roads.len() as u32;
    let mut seen = vec![false; roads.len()];
    let mut level: Vec<u32> = vertices().max_by_key(degree).into_iter().collect();
    level.iter().for_each(|&hub| seen[hub as usize] = true);
    let mut reached = 0;
    for _ in 0..=FEW_STEPS {
        reached += level.iter().map(degree).sum::<usize>();
        let heads = level.iter().flat_map(|&v| roads.at(v)).map(|&[u, _]| u);
        level = heads.filter(|&u| !std::mem::replace(&mut seen[u as usize], true)).collect();
    }
    4 * reached >= vertices().map(|v| degree(&v)).sum()
}

/// The vertices that have an edge, heaviest first.
pub fn heaviest_first(roads: &Incidence, mass: &[f64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..roads.len() as u32).filter(|&v| !roads.at(v).is_empty()).collect();
    order.sort_by(|&u, &v| mass[v as usize].total_cmp(&mass[u as usize]));
    order
}

/// The vertices that have an edge, so ordered that each batch lies close together.
pub fn in_neighbourhoods(roads: &Incidence) -> Vec<u32> {
    // Batches start along the front of a search, which leaves few vertices stranded between them.
    let mut front = Vec::with_capacity(roads.len());
    let mut parent = vec![NONE; roads.len()];
    for root in (0..roads.len() as u32).filter(|&v| !roads.at(v).is_empty()) {
        let mut next = front.len();
        if std::mem::replace(&mut parent[root as usize], root) == NONE {
            front.push(root);
        }
        while let Some(&v) = front.get(next) {
            let heads = roads.at(v).iter().map(|&[u, _]| u);
            front.extend(heads.filter(|&u| std::mem::replace(&mut parent[u as usize], v) == NONE));
            next += 1;
        }
    }
    let (mut order, mut taken) = (Vec::with_capacity(front.len()), vec![false; roads.len()]);
    let mut region = Region::empty(roads);
    for start in front {
        if !taken[start as usize] {
            region.surround(roads, &[start], BATCH_REACH);
            let free = region.vertices.iter().filter(|&&v| !std::mem::replace(&mut taken[v as usize], true));
            let room = LANES - order.len() % LANES;
            order.extend(free.take(room));
        }
    }
    order
}
