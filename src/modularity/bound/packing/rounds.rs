//! The state of a packing, and a round of pricing and levelling.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;
use rayon::prelude::*;

use super::links::Links;
use super::pricing::{Field, Pricer};
use super::stage::Stage;
use super::stars::Star;
use super::tree::{Tree, Walks};
use crate::modularity::clock::Clock;
use crate::modularity::network::{Incidence, Network};
use crate::modularity::parts::Part;

/// Lengths that differ by less are equal to pricing.
pub const PATH_TOLERANCE: f64 = 1e-10;
/// While lengths still move, a path that is only a little shorter is not worth its node. So pricing
/// starts with this much more tolerance, which shrinks by a factor each round.
const FIRST_SLACK: f64 = 0.05;
const SLACK_DECAY: f64 = 0.75;
/// The length at which an edge between two communities starts.
const FIRST_LENGTH: f64 = 0.4;
/// A soft penalty spreads flow quickly, and a stiff one makes it fit.
const FIRST_PENALTY: f64 = 0.2;
const PENALTY_GROWTH: f64 = 1.25;
const LAST_PENALTY: f64 = 10.0;
/// A pair whose one path is this much shorter than its others rests until it is priced again. Lengths move
/// most during pricing, so a lead must be wider then than in a sweep.
const LEAD_IN_PRICING: f64 = 0.1;
const LEAD_IN_SWEEP: f64 = 0.02;
const MOST_SWEEPS: usize = 20;

pub struct Packing<'a> {
    pub(super) network: &'a Network,
    pub(super) num_edges: usize,
    pub(super) links: Links,
    /// The links that paths may use, and all links.
    pub(super) roads: Incidence,
    pub(super) incidence: Incidence,
    /// The vertices, heaviest first, and the place of each in that order.
    pub(super) order: Vec<u32>,
    pub(super) rank: Vec<u32>,
    pub(super) trees: Vec<Tree>,
    pub(super) stars: Vec<Star>,
    pub(super) stage: Stage,
    penalty: f64,
    slack: f64,
    /// The order of this round's sources, of which `priced` have had their turn.
    sources: Vec<u32>,
    priced: usize,
    pub(super) pricers: Pricers,
    pub(super) rng: Rng,
    /// The best bound after each round.
    pub(super) bounds: Vec<f64>,
    pub(super) nodes: usize,
    node_budget: usize,
    work_before_round: usize,
    pub peak_nodes: usize,
    pub rounds: usize,
    pub work: usize,
}

impl<'a> Packing<'a> {
    /// The edges between `groups` start long, which keeps the first trees small.
    pub fn new(part: &'a Part, groups: &[u32], stars: bool, node_budget: usize) -> Self {
        let network = &part.network;
        let size = network.len();
        let length =
            |[u, v]: [u32; 2]| if groups[u as usize] == groups[v as usize] { 0.0 } else { FIRST_LENGTH };
        let links = Links::new(network, FIRST_PENALTY, length);
        let mut order: Vec<u32> = (0..size as u32).collect();
        order.sort_by(|&u, &v| network.mass[v as usize].total_cmp(&network.mass[u as usize]));
        let mut rank = vec![0; size];
        (0..).zip(&order).for_each(|(place, &v)| rank[v as usize] = place);
        Self {
            network,
            num_edges: links.len(),
            roads: Incidence::new(size, &links.ends, |link| links.worth[link] > 0.0),
            incidence: Incidence::new(size, &links.ends, |_| true),
            links,
            sources: order.clone(),
            order,
            rank,
            trees: (0..size).map(|_| Tree::default()).collect(),
            stars: Vec::new(),
            stage: Stage::Paths { then_stars: stars },
            penalty: FIRST_PENALTY,
            slack: FIRST_SLACK,
            priced: 0,
            pricers: Pricers::default(),
            rng: Rng::with_seed(0),
            bounds: Vec::new(),
            nodes: 0,
            node_budget,
            work_before_round: 0,
            peak_nodes: 0,
            rounds: 0,
            work: 0,
        }
    }

    /// Does a little more of the present round, and says whether that ended it.
    pub fn advance(&mut self, clock: &Clock) -> bool {
        if self.priced == 0 && self.rounds > 0 {
            self.penalty = LAST_PENALTY.min(self.penalty * PENALTY_GROWTH);
            self.slack *= SLACK_DECAY;
            self.links.recentre(self.penalty);
            self.rng.shuffle(&mut self.sources);
            self.work_before_round = self.work;
        }
        self.price_batch(clock);
        if self.priced < self.sources.len() {
            return false;
        }
        self.sweep(clock);
        self.priced = 0;
        self.rounds += 1;
        true
    }

    pub fn is_mid_round(&self) -> bool {
        self.priced > 0
    }

    /// The edges that the lengths put inside a community.
    pub fn short_edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        (0..self.num_edges)
            .filter(|&link| self.links.length(link as u32) < 0.25)
            .map(|link| self.links.ends[link])
    }

    /// Whether a source without a tree is refused one. The rest of the budget is for trees to grow.
    pub(super) fn is_full(&self) -> bool {
        self.nodes > self.node_budget / 4 * 3
    }

    pub(super) fn field(&self) -> Field<'_> {
        Field {
            mass: &self.network.mass,
            rank: &self.rank,
            links: &self.links,
            roads: &self.roads,
            senders: &self.incidence,
            // Over budget, no new path is short enough.
            tolerance: if self.nodes > self.node_budget { 2.0 } else { PATH_TOLERANCE + self.slack },
            margins: self.stage.margins(),
        }
    }

    /// Prices the next few sources side by side, and then lets each move its flow. The batch does not
    /// depend on the number of threads, so neither does the result.
    fn price_batch(&mut self, clock: &Clock) {
        let size = self.network.len();
        let length = (size / 64).min(self.node_budget / 16 / size).clamp(1, 32);
        let mut batch = Vec::with_capacity(length);
        while batch.len() < length && self.priced < size {
            let source = self.sources[self.priced];
            self.priced += 1;
            if !(self.is_full() && self.trees[source as usize].nodes.is_empty()) {
                batch.push((source, std::mem::take(&mut self.trees[source as usize])));
            }
        }
        let before: usize = batch.iter().map(|(_, tree)| tree.nodes.len()).sum();
        let field = self.field();
        let price = |(source, tree): &mut (u32, Tree)| {
            if clock.is_up() {
                return 0;
            }
            self.pricers.with(size, |pricer| {
                let work = pricer.search(&field, *source, tree);
                pricer.update(&field, *source, tree);
                work
            })
        };
        let work: usize = if length < 4 {
            batch.iter_mut().map(price).sum()
        } else {
            batch.par_iter_mut().map(price).sum()
        };
        self.work += work + 100;
        let mut walks = Walks::default();
        for (source, mut tree) in batch {
            if !clock.is_up() {
                self.work += tree.level(&mut self.links, &mut walks, LEAD_IN_PRICING);
            }
            self.nodes += tree.nodes.len();
            self.trees[source as usize] = tree;
        }
        self.nodes -= before;
        self.peak_nodes = self.peak_nodes.max(self.nodes);
    }

    /// Levels the stars and the listed pairs, again and again, for about as long as pricing took.
    /// Stars settle more slowly, so with them it goes on longer and also moves the multipliers.
    fn sweep(&mut self, clock: &Clock) {
        let has_stars = !self.stars.is_empty();
        let allowance = self.work + if has_stars { 4 } else { 1 } * (self.work - self.work_before_round);
        let mut walks = Walks::default();
        let mut sources: Vec<u32> =
            self.sources.iter().copied().filter(|&v| !self.trees[v as usize].pairs.is_empty()).collect();
        for sweep in 0..MOST_SWEEPS {
            let cost: usize = sources.iter().map(|&v| self.trees[v as usize].work()).sum();
            if self.work + cost > allowance {
                break;
            }
            if has_stars && sweep > 0 && sweep.is_multiple_of(2) {
                self.links.recentre(self.penalty);
            }
            self.rng.shuffle(&mut self.stars);
            for star in &mut self.stars {
                star.level(&mut self.links);
                self.work += star.links.len();
            }
            self.rng.shuffle(&mut sources);
            for &source in &sources {
                if clock.is_up() {
                    return;
                }
                self.work += self.trees[source as usize].level(&mut self.links, &mut walks, LEAD_IN_SWEEP);
            }
        }
    }
}

/// Scratch space for as many searches as run at once.
#[derive(Default)]
pub struct Pricers(Mutex<Vec<Pricer>>);

impl Pricers {
    pub fn with<T>(&self, vertices: usize, search: impl FnOnce(&mut Pricer) -> T) -> T {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut pricer = taken.unwrap_or_else(|| Pricer::new(vertices));
        let result = search(&mut pricer);
        idle().push(pricer);
        result
    }
}
