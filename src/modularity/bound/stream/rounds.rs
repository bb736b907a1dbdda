//! Passes in floats: more senders or a longer reach while time allows, and then lengths that settle.

use std::time::{Duration, Instant};

use super::exact::prove;
use super::plan::{heaviest_first, in_neighbourhoods, is_small_world};
use super::prices::Prices;
use super::region::{Region, roads};
use super::routing::{Account, Flows, Router};
use super::sweeps::{Lanes, SOURCE, Sink, Sweeps};
use super::tune;
use crate::check::modularity::{LANES, UNIT_BITS};
use crate::error::Result;
use crate::graph::Graph;
use crate::modularity::bound::proof::Bound;
use crate::modularity::clock::Clock;
use crate::modularity::network::Network;
use crate::modularity::objective::{Objective, approximate};

const UNIT: f64 = (1u64 << UNIT_BITS) as f64;
/// The exact pass at the end takes about as long as this many in floats.
const COST_OF_PROOF: f64 = 2.5;
/// All that a pass does for one edge of a region, in the units of the other searches.
const WORK_PER_EDGE: usize = 8;
/// The factors, from 0 to 1, among which the best for all flows is chosen.
const SCALES: usize = 1024;

pub struct Stream<'a> {
    graph: &'a Graph,
    objective: &'a Objective,
    network: &'a Network,
    router: Router,
    scratch: Vec<Sweeps>,
    /// All who may send, in the order in which they join.
    candidates: Vec<u32>,
    capacities: Vec<f64>,
    prices: Prices,
    /// The number of senders in a small world, and otherwise the reach.
    size: f64,
    largest_size: f64,
    /// The length of a walk that is as likely as not sending.
    horizon: f32,
    /// The best pass, and the least bound after each pass.
    best: Option<Flows>,
    estimates: Vec<f64>,
    /// The passes made when the size last grew.
    grown: usize,
    is_short_of_time: bool,
    is_done: bool,
    longest_pass: Duration,
    pub work: usize,
}

impl<'a> Stream<'a> {
    pub fn new(graph: &'a Graph, objective: &'a Objective, network: &'a Network, clock: &Clock) -> Result<Self> {
        let started = Instant::now();
        let (roads, capacities) = rayon::join(|| roads(graph), || objective.weights(graph));
        clock.check()?;
        let is_whole = is_small_world(&roads);
        clock.check()?;
        let (candidates, prices) = rayon::join(
            || if is_whole { heaviest_first(&roads, &network.mass) } else { in_neighbourhoods(&roads) },
            || Prices::new(graph, &roads, network, &capacities),
        );
        clock.check()?;
        let router = Router::new(roads, graph.edges().len(), is_whole);
        // The exact pass has its own tables to set up.
        clock.reserve(started.elapsed() / 2);
        let (numerator, denominator) = objective.ceiling();
        let (size, largest_size) =
            if is_whole { (2 * LANES, candidates.len()) } else { (8 * LANES, network.num_arcs()) };
        Ok(Self {
            graph,
            objective,
            network,
            scratch: router.scratch(),
            router,
            candidates,
            capacities,
            prices,
            size: tune("SIZE", size as f32) as f64,
            largest_size: tune("LARGEST", largest_size as f32) as f64,
            horizon: tune("H0", 20.0),
            best: None,
            estimates: vec![approximate(&numerator, &denominator)],
            grown: 0,
            is_short_of_time: false,
            is_done: false,
            longest_pass: Duration::ZERO,
            work: 0,
        })
    }

    pub fn estimate(&self) -> f64 {
        self.estimates[self.estimates.len() - 1]
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    pub fn converged(&self) -> bool {
        false
    }

    /// Makes a pass, and returns the least bound so far.
    pub fn take_turn(&mut self, clock: &Clock) -> Result<f64> {
        let (started, mut flows) = (Instant::now(), self.flows());
        let open = || Loads { totals: vec![0; self.capacities.len()], ..Loads::default() };
        let (accounts, batches) = self.router.pass(&flows, &mut self.scratch, open, clock)?;
        if batches * LANES < flows.senders.len() {
            self.is_done = true;
            return Ok(self.estimate());
        }
        self.work += accounts.iter().map(|account| account.work).sum::<usize>() + 4 * self.capacities.len();
        let load = |edge: usize| accounts.iter().fold(0, |sum: u64, each| sum.saturating_add(each.totals[edge]));
        let loads: Vec<f64> = (0..self.capacities.len()).map(|edge| load(edge) as f64 / UNIT).collect();
        let sent = accounts.iter().map(|account| account.arrived).sum::<u128>() as f64 / UNIT;

        let (scale, estimate) = self.judge(&flows, &loads, sent);
        if std::env::var("TK_LOG").is_ok() && self.estimates.len() % tune("EVERY", 10.0) as usize == 0 { eprintln!("pass {} size {:.0} h {:.1} sent {:.4} scale {scale:.3} est {estimate:.5} used {:.3} {:?}", self.estimates.len(), self.size, self.horizon, 2.0 * sent, 2.0 * loads.iter().sum::<f64>(), started.elapsed()); }
        if estimate < self.estimate() {
            flows.supplies.iter_mut().for_each(|supply| *supply *= scale as f32);
            self.best = Some(flows);
        }
        self.estimates.push(estimate.min(self.estimate()));
        let horizon = (self.horizon * tune("HG", 1.02)).min(tune("H1", 50.0));
        self.prices.adjust(&loads, &self.capacities, self.horizon + 10.0, (horizon / self.horizon).powf(tune("STRETCH", 1.0)));
        self.horizon = horizon;
        self.schedule(started.elapsed(), clock);
        Ok(self.estimate())
    }

    /// Decides on the next pass, after one that `took` so long.
    fn schedule(&mut self, took: Duration, clock: &Clock) {
        clock.reserve(took.saturating_sub(self.longest_pass).mul_f64(COST_OF_PROOF));
        self.longest_pass = self.longest_pass.max(took);
        let passes = self.estimates.len();
        self.is_short_of_time |= !clock.has(took.mul_f32(tune("SETTLE", 15.0)));
        if self.size < self.largest_size && !self.is_short_of_time {
            self.size = (self.size * tune("GROW", 1.1) as f64).min(self.largest_size);
            self.grown = passes;
        }
        self.is_done = !clock.has(took) || passes > tune("PASSES", 300.0) as usize;
    }

    fn flows(&self) -> Flows {
        let is_whole = self.router.whole.is_some();
        let count = if is_whole { (self.size as usize).next_multiple_of(2 * LANES) } else { usize::MAX };
        let senders = self.candidates[..count.min(self.candidates.len())].to_vec();
        let mass = &self.network.mass;
        let total: f64 = mass.iter().sum();
        let mut shares: Vec<f32> = mass.iter().map(|mass| (mass / total) as f32).collect();
        // Two senders send half of their pair's cost each.
        senders.iter().for_each(|&v| shares[v as usize] /= 2.0);
        Flows {
            supplies: senders.iter().map(|&v| (mass[v as usize] * total).min(8.0) as f32).collect(),
            senders,
            shares,
            conductances: self.prices.conductances(),
            refusal: SOURCE * (-self.horizon).exp(),
            reach: if is_whole { 0 } else { self.size as u32 },
        }
    }

    /// The best factor for all flows, and the bound that they then give.
    fn judge(&self, flows: &Flows, loads: &[f64], sent: f64) -> (f64, f64) {
        // A larger factor pays until the edges that it overloads carry as much as is sent.
        let mut overloaded = [0.0; SCALES];
        for (load, capacity) in loads.iter().zip(&self.capacities).filter(|(load, capacity)| load > capacity) {
            overloaded[((capacity / load * SCALES as f64) as usize).min(SCALES - 1)] += load;
        }
        let carried = overloaded.iter().scan(0.0, |sum, load| {
            *sum += load;
            Some(*sum)
        });
        let scale = carried.take_while(|&load| load <= sent).count() as f64 / SCALES as f64;

        let mut idle_mass = self.network.mass.clone();
        flows.senders.iter().for_each(|&v| idle_mass[v as usize] = 0.0);
        let edges = self.graph.edges().iter().zip(loads).zip(&self.capacities);
        let overload = edges.filter(|(([u, v], _), _)| u != v).map(|((&[u, v], load), capacity)| {
            (scale * load - capacity).max(-idle_mass[u as usize] * idle_mass[v as usize])
        });
        (scale, self.estimates[0] + 2.0 * (overload.sum::<f64>() - scale * sent))
    }

    /// The exact bound of the best pass, if there was one.
    pub fn finish(mut self, clock: &Clock) -> Result<Option<Bound>> {
        let Some(flows) = self.best.take() else { return Ok(None) };
        // Should the proof take far longer than was reserved for it, the last senders are left out.
        let allowed = clock.control.time_left().map(|left| left + self.longest_pass.mul_f64(COST_OF_PROOF));
        let clock = Clock::lasting(clock.control, allowed);
        let started = Instant::now();
        let found = prove(self.graph, self.objective, &self.router, flows, &mut self.scratch, &clock).map(Some);
        if std::env::var("TK_LOG").is_ok() { eprintln!("proof {:?} est {:.5} passes {} size {}", started.elapsed(), self.estimate(), self.estimates.len(), self.size); }
        found
    }
}

/// Loads in floats for a batch, and in whole units over all batches, so that their order does not matter.
#[derive(Default)]
struct Loads {
    of_batch: Vec<f32>,
    totals: Vec<u64>,
    arrived: u128,
    work: usize,
}

impl Sink for Loads {
    #[inline(always)]
    fn carry(&mut self, edge: usize, _: [u32; 2], _: bool, flows: Lanes) {
        self.of_batch[edge] += flows.sum();
    }
}

impl Account for Loads {
    fn enter(&mut self, region: &Region) -> Result<()> {
        self.of_batch.resize(region.edges.len(), 0.0);
        Ok(())
    }

    fn settle(&mut self, region: &Region, _: usize, shift: u32, arrived: f64) -> Result<()> {
        let unit = (1u64 << (UNIT_BITS - shift)) as f32;
        for (load, &edge) in self.of_batch.iter_mut().zip(&region.edges) {
            // A load that overflowed to no number at all counts as the largest.
            let units = (std::mem::take(load) * unit).min(UNIT as f32) as i64;
            self.totals[edge as usize] = self.totals[edge as usize].saturating_add(units as u64);
        }
        self.arrived += (arrived * f64::from(unit)) as u64 as u128;
        self.work += WORK_PER_EDGE * (region.edges.len() + region.vertices.len());
        Ok(())
    }
}
