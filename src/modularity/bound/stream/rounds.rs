//! Passes in floats, and what each would prove.

use std::time::{Duration, Instant};

use super::exact::prove;
use super::plan::{heaviest_first, in_neighbourhoods, is_small_world};
use super::prices::Prices;
use super::region::Region;
use super::routing::{Account, Flows, Router};
use super::schedule::Schedule;
use super::sweeps::{Lanes, SOURCE, Sink, Sweeps};
use crate::check::modularity::{LANES, UNIT_BITS};
use crate::error::Result;
use crate::graph::Graph;
use crate::modularity::bound::proof::Bound;
use crate::modularity::clock::Clock;
use crate::modularity::network::Network;
use crate::modularity::objective::{Objective, approximate};

const UNIT: f64 = (1u64 << UNIT_BITS) as f64;
const FIRST_REACH: usize = 256;
/// A short horizon spreads flow quickly, and a long one leaves less to the entropy term.
const FIRST_HORIZON: f32 = 12.0;
const FIRST_LOCAL_HORIZON: f32 = 30.0;
const HORIZON_GROWTH: f32 = 1.045;
const LAST_HORIZON: f32 = 60.0;
/// The exact pass at the end takes about as long as this many in floats.
const COST_OF_PROOF: f64 = 2.5;
/// All that a pass does for one edge of a region, in the units of the other searches.
const WORK_PER_EDGE: usize = 3;
/// Only a huge resolution asks for more, and no edge could carry it.
const MOST_SUPPLY: f64 = 8.0;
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
    is_small_world: bool,
    schedule: Schedule,
    /// The length of a walk that is as likely as not sending.
    horizon: f32,
    /// The bound without any flow, and the best pass with its bound.
    ceiling: f64,
    best: Option<Flows>,
    estimate: f64,
    longest_pass: Duration,
    pub work: usize,
}

impl<'a> Stream<'a> {
    pub fn new(
        graph: &'a Graph,
        objective: &'a Objective,
        network: &'a Network,
        clock: &Clock,
    ) -> Result<Self> {
        let started = Instant::now();
        let (router, capacities) = rayon::join(|| Router::new(graph), || objective.weights(graph));
        clock.check()?;
        let roads = &router.roads;
        let plan = || match is_small_world(roads) {
            true => (true, heaviest_first(roads, &network.mass)),
            false => (false, in_neighbourhoods(roads)),
        };
        let ((is_small_world, candidates), prices) =
            rayon::join(plan, || Prices::new(graph, network, &capacities));
        clock.check()?;
        // The exact pass has its own tables to set up.
        clock.reserve(started.elapsed() / 2);
        let (numerator, denominator) = objective.ceiling();
        let ceiling = approximate(&numerator, &denominator);
        let schedule = match is_small_world {
            true => Schedule::new(2 * LANES, candidates.len()),
            false => Schedule::new(FIRST_REACH, network.num_arcs()),
        };
        Ok(Self {
            graph,
            objective,
            network,
            scratch: router.scratch(),
            router,
            candidates,
            capacities,
            prices,
            is_small_world,
            schedule,
            horizon: if is_small_world { FIRST_HORIZON } else { FIRST_LOCAL_HORIZON },
            ceiling,
            best: None,
            estimate: ceiling,
            longest_pass: Duration::ZERO,
            work: 0,
        })
    }

    /// The least bound so far, in floats.
    pub fn estimate(&self) -> f64 {
        self.estimate
    }

    pub fn is_young(&self) -> bool {
        self.horizon < 1.5 * FIRST_HORIZON
    }

    pub fn is_done(&self) -> bool {
        self.schedule.is_done
    }

    pub fn converged(&self) -> bool {
        self.schedule.converged()
    }

    /// Makes a pass, and returns the least bound so far. Passes can expect `share` of the time on `clock`.
    pub fn take_turn(&mut self, share: f64, clock: &Clock) -> Result<f64> {
        let (started, mut flows) = (Instant::now(), self.flows());
        let open = || Loads { totals: vec![0; self.capacities.len()], ..Loads::default() };
        // No time has been reserved yet for the proof of the first pass.
        let allowed = clock.scaled(if self.best.is_some() { 1.0 } else { 1.0 / (1.0 + COST_OF_PROOF) });
        let routed = clock.in_time(self.router.pass(&flows, &mut self.scratch, open, &allowed, &allowed))?;
        let Some((accounts, _)) = routed.filter(|&(_, batches)| batches * LANES >= flows.senders.len())
        else {
            self.schedule.give_up();
            return Ok(self.estimate);
        };
        self.work += accounts.iter().map(|account| account.work).sum::<usize>() + 2 * self.capacities.len();
        let load =
            |edge: usize| accounts.iter().fold(0, |sum: u64, each| sum.saturating_add(each.totals[edge]));
        let loads: Vec<f64> = (0..self.capacities.len()).map(|edge| load(edge) as f64 / UNIT).collect();
        let sent = accounts.iter().map(|account| account.arrived).sum::<u128>() as f64 / UNIT;

        let (scale, estimate) = self.judge(&flows, &loads, sent);
        self.prices.charge(&self.router.roads, &flows.senders, &loads, &self.capacities);
        if estimate < self.estimate {
            flows.supplies.iter_mut().for_each(|supply| *supply *= scale as f32);
            (self.best, self.estimate) = (Some(flows), estimate);
        }
        let horizon = LAST_HORIZON.min(self.horizon * HORIZON_GROWTH);
        self.prices.adjust(&loads, &self.capacities, self.horizon + 10.0, horizon / self.horizon);
        self.horizon = horizon;

        let took = started.elapsed();
        clock.reserve(took.saturating_sub(self.longest_pass).mul_f64(COST_OF_PROOF));
        self.longest_pass = self.longest_pass.max(took);
        let waste = 1.0 - (self.ceiling - estimate) / (2.0 * sent);
        self.schedule.review(self.ceiling - self.estimate, waste, took, share, clock);
        Ok(self.estimate)
    }

    fn flows(&self) -> Flows {
        let (count, reach) = match self.is_small_world {
            true => (self.schedule.size, 0),
            false => (self.candidates.len(), u32::try_from(self.schedule.size).unwrap_or(u32::MAX)),
        };
        let senders = self.candidates[..count].to_vec();
        let mass = &self.network.mass;
        let total: f64 = mass.iter().sum();
        let mut shares: Vec<f32> = mass.iter().map(|mass| (mass / total) as f32).collect();
        // Two senders send half of their pair's cost each.
        senders.iter().for_each(|&v| shares[v as usize] /= 2.0);
        Flows {
            supplies: senders.iter().map(|&v| (mass[v as usize] * total).min(MOST_SUPPLY) as f32).collect(),
            senders,
            shares,
            conductances: self.prices.conductances(),
            refusal: SOURCE * (-self.horizon).exp(),
            reach,
        }
    }

    /// The best factor for all flows, and the bound that they then give.
    fn judge(&self, flows: &Flows, loads: &[f64], sent: f64) -> (f64, f64) {
        // A larger factor pays until the edges that it overloads carry as much as is sent.
        let mut overloaded = [0.0; SCALES];
        for (load, capacity) in loads.iter().zip(&self.capacities).filter(|(load, capacity)| load > capacity)
        {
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
        (scale, self.ceiling + 2.0 * (overload.sum::<f64>() - scale * sent))
    }

    /// The exact bound of the best pass, if there was one.
    pub fn finish(mut self, clock: &Clock) -> Result<Option<Bound>> {
        let Some(flows) = self.best.take() else { return Ok(None) };
        // Should the proof take far longer than was reserved for it, the last senders are left out.
        let allowed = clock.control.time_left().map(|left| left + self.longest_pass / 2);
        let clock = Clock::lasting(clock.control, allowed);
        prove(self.graph, self.objective, &self.router, flows, &mut self.scratch, &clock).map(Some)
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
