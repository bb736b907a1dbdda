//! One pass over all the batches of senders, shared among the threads.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::region::Region;
use super::sweeps::{Demand, Lanes, Sink, Sweeps};
use crate::check::modularity::{LANES, UNIT_BITS};
use crate::error::Result;
use crate::graph::Graph;
use crate::graph::bits::Instructions;
use crate::modularity::clock::Clock;
use crate::modularity::network::Incidence;

/// Each thread sweeps in memory of its own. No more threads work than fit in this much, or two.
const MOST_SCRATCH_BYTES: usize = 1 << 30;
const BYTES_PER_VERTEX: usize = 512;
const BYTES_PER_EDGE: usize = 32;
/// Five legs find more ways round a full edge. In a small world with more edges than this, time runs out before
/// that matters, and three leave room for more senders.
const MANY_EDGES: usize = 600_000;
/// A batch's largest supply is below 2 to this power in its unit, so that a flow has room in 31 bits.
const SUPPLY_BITS: i32 = 29;

/// All that it takes to work out the flows of a pass again. Nothing in it is trusted.
#[derive(Clone, Default)]
pub struct Flows {
    /// In batches of `LANES`. Those past the end of `supplies` send nothing.
    pub senders: Vec<u32>,
    /// One for each sender, one for each vertex and one for each edge of the graph. See [`Demand`].
    pub supplies: Vec<f32>,
    pub shares: Vec<f32>,
    pub conductances: Vec<f32>,
    pub refusal: f32,
    /// How far a batch's region extends, in degrees. With 0, all batches share all that the senders can reach.
    pub reach: u32,
}

/// What one thread adds flows up in. Flows are in units of `2^-shift`.
pub trait Account: Sink + Send {
    /// The batches that follow run in `region`.
    fn enter(&mut self, region: &Region) -> Result<()>;

    /// All flows of `batch` have been carried, and about `arrived` of them came to rest.
    fn settle(&mut self, region: &Region, batch: usize, shift: u32, arrived: f64) -> Result<()>;
}

/// The graph as passes see it.
pub struct Router {
    /// The graph without its loops.
    pub roads: Incidence,
    num_edges: usize,
}

impl Router {
    pub fn new(graph: &Graph) -> Self {
        let edges = graph.edges();
        let roads = Incidence::new(graph.num_vertices(), edges, |edge| edges[edge][0] != edges[edge][1]);
        Self { roads, num_edges: edges.len() }
    }

    /// Memory for as many threads as may work.
    pub fn scratch(&self) -> Vec<Sweeps> {
        let bytes = BYTES_PER_VERTEX * self.roads.len() + BYTES_PER_EDGE * self.num_edges;
        let threads = rayon::current_num_threads().min((MOST_SCRATCH_BYTES / bytes).max(2));
        (0..threads).map(|_| Sweeps::default()).collect()
    }

    /// Routes batches in order until none is left or `clock` is up. Returns the accounts, and the number of
    /// batches that they hold, which are the first ones. Fails if `limit` is up within a batch.
    pub fn pass<A: Account>(
        &self,
        flows: &Flows,
        scratch: &mut [Sweeps],
        open: impl Fn() -> A + Sync,
        clock: &Clock,
        limit: &Clock,
    ) -> Result<(Vec<A>, usize)> {
        let (batches, next) = (flows.supplies.len().div_ceil(LANES), AtomicUsize::new(0));
        let whole = (flows.reach == 0).then(|| {
            let mut region = Region::empty(&self.roads);
            region.surround(&self.roads, &flows.senders, usize::MAX);
            region
        });
        let shared = whole.as_ref().map(|region| gather(flows, region));
        let work = |sweeps: &mut Sweeps| {
            let mut account = open();
            let mut own = whole.is_none().then(|| Region::empty(&self.roads));
            whole.iter().try_for_each(|region| account.enter(region))?;
            while !clock.is_up() {
                let batch = next.fetch_add(1, Relaxed);
                let Some(senders) = flows.senders[..flows.supplies.len()].chunks(LANES).nth(batch) else {
                    break;
                };
                if let Some(region) = &mut own {
                    region.surround(&self.roads, senders, flows.reach as usize);
                    account.enter(region)?;
                }
                let Some(region) = own.as_ref().or(whole.as_ref()) else { break };
                let gathered =
                    shared.as_ref().map_or_else(|| Cow::Owned(gather(flows, region)), Cow::Borrowed);
                route(flows, batch, region, &gathered, sweeps, &mut account, limit)?;
            }
            Ok(account)
        };
        let threads = scratch.len().min(batches);
        let accounts = scratch[..threads].par_iter_mut().with_max_len(1).map(work).collect::<Result<_>>()?;
        clock.control.check()?;
        Ok((accounts, next.into_inner().min(batches)))
    }
}

/// The shares and the conductances of a region, in its order.
fn gather(flows: &Flows, region: &Region) -> [Vec<f32>; 2] {
    [(&region.vertices, &flows.shares), (&region.edges, &flows.conductances)]
        .map(|(items, values)| items.iter().map(|&item| values[item as usize]).collect())
}

fn route(
    flows: &Flows,
    batch: usize,
    region: &Region,
    [shares, conductances]: &[Vec<f32>; 2],
    sweeps: &mut Sweeps,
    account: &mut impl Account,
    clock: &Clock,
) -> Result<()> {
    let range = batch * LANES..flows.supplies.len().min((batch + 1) * LANES);
    let senders: Vec<u32> = flows.senders[range.clone()].iter().map(|&v| region.places[v as usize]).collect();
    let supplies = &flows.supplies[range];
    let largest = supplies.iter().fold(0.0, |largest: f32, &supply| largest.max(supply));
    let exponent = (largest.to_bits() >> 23 & 0xff) as i32 - 126;
    let shift = (SUPPLY_BITS - exponent).clamp(0, UNIT_BITS as i32) as u32;
    let unit = (1u64 << shift) as f32;
    let supplies = Lanes(std::array::from_fn(|lane| supplies.get(lane).map_or(0.0, |supply| supply * unit)));
    let legs = if flows.reach == 0 && flows.conductances.len() > MANY_EDGES { 3 } else { 5 };
    let demand = Demand { senders: &senders, supplies, shares, conductances, refusal: flows.refusal, legs };
    let arrived = Instructions::detect().run(
        #[inline(always)]
        || sweeps.run(region, &demand, account, clock),
    )?;
    account.settle(region, batch, shift, arrived)
}
