//! The pairs that have a length of their own, and the augmented Lagrangian that sets it.

use hashbrown::HashMap;

use crate::modularity::network::Network;

/// What a step reads and writes of a link.
#[derive(Clone, Copy)]
struct Spring {
    /// `centre + stiffness * (load - worth)`: the length, before it is clipped to [0, 1].
    stretch: f64,
    stiffness: f64,
}

/// The edges, and then the other pairs that a star has touched. A link's length is 0 for a pair in
/// one community and 1 for a pair in two. It grows while the link's load is above its worth.
pub struct Links {
    pub ends: Vec<[u32; 2]>,
    pub worth: Vec<f64>,
    springs: Vec<Spring>,
    /// The length at which the load would equal the worth: the multiplier of the last round.
    centre: Vec<f64>,
    /// The overload that stretches a link by `penalty`.
    scale: Vec<f64>,
    mean_scale: f64,
    penalty: f64,
    /// Filled when the first star needs it.
    index: HashMap<[u32; 2], u32>,
}

impl Links {
    pub fn new(network: &Network, penalty: f64, length: impl Fn([u32; 2]) -> f64) -> Self {
        let (ends, worth, springs, centre, scale) = Default::default();
        let mut links =
            Self { ends, worth, springs, centre, scale, mean_scale: 0.0, penalty, index: HashMap::new() };
        for (ends, weight, cost) in network.edges() {
            links.push(ends, weight - cost, weight.max(cost), length(ends));
        }
        links.mean_scale = links.scale.iter().sum::<f64>() / links.len() as f64;
        links
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn push(&mut self, ends: [u32; 2], worth: f64, scale: f64, centre: f64) {
        let stiffness = self.penalty / scale;
        self.ends.push(ends);
        self.worth.push(worth);
        self.scale.push(scale);
        self.centre.push(centre);
        self.springs.push(Spring { stretch: centre - stiffness * worth, stiffness });
    }

    /// The link between `u` and `v`, made at the given length if there is none. The caller then sets the loads.
    pub fn find_or_add(&mut self, network: &Network, u: u32, v: u32, length: f64) -> u32 {
        if self.index.is_empty() {
            self.index.extend(self.ends.iter().copied().zip(0..));
        }
        let (ends, next) = ([u.min(v), u.max(v)], self.len() as u32);
        let link = *self.index.entry(ends).or_insert(next);
        if link == next {
            let cost = network.mass[u as usize] * network.mass[v as usize];
            // Its cost alone would make it far stiffer than an edge, so its scale lies between the two.
            let scale = cost.max(1e-12 * self.mean_scale).sqrt() * self.mean_scale.sqrt();
            self.push(ends, -cost, scale, length);
        }
        link
    }

    pub fn length(&self, link: u32) -> f64 {
        clip(self.springs[link as usize].stretch)
    }

    /// Makes the present lengths the centres, under a new penalty.
    pub fn recentre(&mut self, penalty: f64) {
        self.penalty = penalty;
        for ((spring, centre), scale) in self.springs.iter_mut().zip(&mut self.centre).zip(&self.scale) {
            let overload = (spring.stretch - *centre) / spring.stiffness;
            *centre = clip(spring.stretch);
            spring.stiffness = penalty / scale;
            spring.stretch = *centre + spring.stiffness * overload;
        }
    }

    /// Makes each link keep its load `share` of its scale clear of its worth: below it if its ends are in one
    /// group, and above it if not.
    pub fn set_margins(&mut self, groups: &[u32], share: f64) {
        for ((spring, &[u, v]), scale) in self.springs.iter_mut().zip(&self.ends).zip(&self.scale) {
            let sign = if groups[u as usize] == groups[v as usize] { 1.0 } else { -1.0 };
            spring.stretch += sign * share * scale * spring.stiffness;
        }
    }

    pub fn set_loads(&mut self, loads: &[f64]) {
        for (link, spring) in self.springs.iter_mut().enumerate() {
            spring.stretch = self.centre[link] + spring.stiffness * (loads[link] - self.worth[link]);
        }
    }

    pub fn total_length(&self, links: &[u32]) -> f64 {
        links.iter().map(|&link| self.length(link)).sum()
    }

    /// Moves load from the links `off` to the links `on`, as long as `slope`, which falls by what
    /// that adds to their difference in length, stays positive. Returns the amount, at most `limit`.
    pub fn shift(&mut self, off: &[u32], on: &[u32], slope: f64, limit: f64) -> f64 {
        // A link resists only while its length is free to change. The first estimate counts those
        // that are free now, and the second all that can be within the first: so it never overshoots.
        let mut amount = limit;
        for reach in [false, true] {
            let within = if reach { amount } else { 0.0 };
            let mut resistance = 0.0;
            for &link in off {
                let Spring { stretch, stiffness } = self.springs[link as usize];
                resistance +=
                    if (stretch > 0.0) & (stretch - stiffness * within <= 1.0) { stiffness } else { 0.0 };
            }
            for &link in on {
                let Spring { stretch, stiffness } = self.springs[link as usize];
                resistance +=
                    if (stretch < 1.0) & (stretch + stiffness * within >= 0.0) { stiffness } else { 0.0 };
            }
            amount = amount.min(slope / resistance);
        }
        for (links, change) in [(off, -amount), (on, amount)] {
            for &link in links {
                let spring = &mut self.springs[link as usize];
                spring.stretch += spring.stiffness * change;
            }
        }
        amount
    }
}

fn clip(stretch: f64) -> f64 {
    stretch.clamp(0.0, 1.0)
}
