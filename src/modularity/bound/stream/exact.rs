//! The flows of a pass rounded to integers: added up for the bound, or handed to the checker.
//!
//! Any flow gives a bound, so rounding costs only tightness. What arrives at a vertex is whatever enters it
//! less whatever leaves, and counts up to the pair's cost. Costs and capacities are rounded down.

use num_integer::Integer;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::region::Region;
use super::routing::{Account, Flows, Router};
use super::sweeps::{Lanes, Sink, Sweeps, filled};
use crate::check::modularity::{Audit, LANES, Page, UNIT_BITS};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Integers};
use crate::graph::Graph;
use crate::graph::bits::Instructions;
use crate::modularity::bound::proof::{Bound, Evidence};
use crate::modularity::clock::Clock;
use crate::modularity::objective::{Objective, Ratio};

/// The bound is rounded up to a multiple of one over this.
const DENOMINATOR: u64 = 1_000_000_000;
const RESOLUTION_BITS: u32 = 40;

pub fn prove(
    graph: &Graph,
    objective: &Objective,
    router: &Router,
    mut flows: Flows,
    scratch: &mut [Sweeps],
    clock: &Clock,
) -> Result<Bound> {
    let terms = Terms::new(objective, &flows.senders);
    let open = || Ledger {
        terms: &terms,
        balances: Vec::new(),
        of_batch: Vec::new(),
        loads: vec![0; graph.edges().len()],
        arrived: 0,
    };
    let (ledgers, batches) =
        router.pass(&flows, scratch, open, clock, &Clock::lasting(clock.control, None))?;
    let bound = add_up(graph, objective, &terms, &ledgers);
    flows.supplies.truncate(batches * LANES);
    Ok(Bound { relaxed: bound.clone(), rounded: bound, evidence: Evidence::Flows(flows) })
}

/// The bound when nothing is sent: the worth of all positive pairs, rounded up. It takes one look at each edge.
pub fn trivial_bound(graph: &Graph, objective: &Objective) -> Ratio {
    add_up(graph, objective, &Terms::new(objective, &[]), &[])
}

fn add_up(graph: &Graph, objective: &Objective, terms: &Terms, ledgers: &[Ledger]) -> Ratio {
    let Terms { sends, shares, supplies, .. } = terms;
    let capacities = shares_of(&graph.weights().integers, &objective.total_degree);
    let overload = |(edge, ends): (usize, &[u32; 2])| {
        let [u, v] = ends.map(|end| end as usize);
        // Between two vertices that do not send, the pair's own cost is still to be had.
        let is_idle = u != v && !sends[u] && !sends[v];
        let cost = if is_idle { (u128::from(supplies[u]) * u128::from(shares[v])) >> UNIT_BITS } else { 0 };
        let load: i128 = ledgers.iter().map(|ledger| ledger.loads[edge]).sum();
        (load - i128::from(capacities[edge])).max(-(cost as i128))
    };
    let change = graph.edges().par_iter().enumerate().map(overload).sum::<i128>()
        - ledgers.iter().map(|ledger| ledger.arrived).sum::<i128>();
    let (ceiling, denominator) = objective.ceiling();
    let numerator = (ceiling << UNIT_BITS) + &denominator * change * 2u8;
    ((numerator * DENOMINATOR).div_ceil(&(denominator << UNIT_BITS)), BigInt::from(DENOMINATOR))
}

/// For each value up to `total`, a number no larger than `value / total` in whole units.
fn shares_of(values: &Integers, total: &BigInt) -> Vec<u64> {
    let excess = total.bits().saturating_sub(62);
    let divisor = (total >> excess).to_u128().unwrap_or(u128::MAX) + u128::from(excess > 0);
    let reciprocal = (1 << (UNIT_BITS + 64)) / divisor;
    let leading = |index: usize| match values {
        Integers::Big(_) => (values.get::<BigInt>(index) >> excess).to_u128().unwrap_or(0),
        _ => (values.get::<i128>(index) as u128).checked_shr(excess as u32).unwrap_or(0),
    };
    (0..values.len()).into_par_iter().map(|index| ((leading(index) * reciprocal) >> 64) as u64).collect()
}

/// Whole flows below 2^31. What is no number becomes 0.
#[inline(always)]
fn rounded(flows: Lanes) -> [u32; LANES] {
    // Adding 2^52 leaves a double's nearest integer in its low bits, and unlike a cast it vectorises.
    filled(
        #[inline(always)]
        |lane| {
            let flow = if flows.0[lane] > 0.0 { flows.0[lane] } else { 0.0 };
            let flow = if flow < 2e9 { flow } else { 2e9 };
            (f64::from(flow) + (1u64 << 52) as f64).to_bits() as u32
        },
    )
}

/// A pair's cost is the sender's supply times the other's share, and half of that if both send.
struct Terms<'a> {
    senders: &'a [u32],
    sends: Vec<bool>,
    shares: Vec<u64>,
    supplies: Vec<u64>,
}

impl<'a> Terms<'a> {
    fn new(objective: &Objective, senders: &'a [u32]) -> Self {
        let Objective { degrees, total_degree, pair_factor, edge_factor, .. } = objective;
        let shares = shares_of(degrees, total_degree);
        let resolution = ((pair_factor * total_degree) << RESOLUTION_BITS) / edge_factor;
        let resolution = u128::from(resolution.to_u64().unwrap_or(u64::MAX));
        let supply = |&share: &u64| {
            u64::try_from((u128::from(share) * resolution) >> RESOLUTION_BITS).unwrap_or(u64::MAX)
        };
        let mut sends = vec![false; shares.len()];
        senders.iter().for_each(|&v| sends[v as usize] = true);
        Self { senders, sends, supplies: shares.iter().map(supply).collect(), shares }
    }
}

struct Ledger<'a> {
    terms: &'a Terms<'a>,
    /// For each place in the region, what has entered less what has left.
    balances: Vec<[i64; LANES]>,
    of_batch: Vec<i64>,
    loads: Vec<i128>,
    arrived: i128,
}

impl Sink for Ledger<'_> {
    #[inline(always)]
    fn carry(&mut self, edge: usize, [earlier, later]: [u32; 2], outwards: bool, flows: Lanes) {
        let whole = rounded(flows);
        let flows: [i64; LANES] = filled(
            #[inline(always)]
            |lane| whole[lane].into(),
        );
        let (tail, head) = if outwards { (earlier, later) } else { (later, earlier) };
        self.of_batch[edge] += flows.iter().sum::<i64>();
        let balance = &mut self.balances[tail as usize];
        *balance = filled(
            #[inline(always)]
            |lane| balance[lane] - flows[lane],
        );
        let balance = &mut self.balances[head as usize];
        *balance = filled(
            #[inline(always)]
            |lane| balance[lane] + flows[lane],
        );
    }
}

impl Account for Ledger<'_> {
    fn enter(&mut self, region: &Region) -> Result<()> {
        self.balances.resize(region.vertices.len(), [0; LANES]);
        self.of_batch.resize(region.edges.len(), 0);
        Ok(())
    }

    fn settle(&mut self, region: &Region, batch: usize, shift: u32, _: f64) -> Result<()> {
        let Terms { senders, sends, shares, supplies } = self.terms;
        let narrow = |value: u64| u32::try_from(value).unwrap_or(u32::MAX);
        let mut offered = [0; LANES];
        for (lane, &sender) in senders[batch * LANES..].iter().take(LANES).enumerate() {
            offered[lane] = narrow(supplies[sender as usize] >> (UNIT_BITS - shift));
            self.balances[region.places[sender as usize] as usize][lane] = 0;
        }
        let mut arrived = 0;
        Instructions::detect().run(
            #[inline(always)]
            || {
                for (balance, &v) in self.balances.iter_mut().zip(&region.vertices) {
                    let share = u64::from(narrow(shares[v as usize] >> (UNIT_BITS - 32)));
                    let bits = 32 + u32::from(sends[v as usize]);
                    let costs = filled::<_, LANES>(
                        #[inline(always)]
                        |lane| ((u64::from(offered[lane]) * share) >> bits) as i64,
                    );
                    arrived += i128::from((0..LANES).map(|lane| balance[lane].min(costs[lane])).sum::<i64>());
                    *balance = [0; LANES];
                }
            },
        );
        self.arrived += arrived << (UNIT_BITS - shift);
        for (load, &edge) in self.of_batch.iter_mut().zip(&region.edges) {
            self.loads[edge as usize] += i128::from(std::mem::take(load)) << (UNIT_BITS - shift);
        }
        Ok(())
    }
}

/// Works the flows out again and writes them on the pages of `audit`, which trusts none of this.
pub fn replay<'a>(
    graph: &Graph,
    flows: &Flows,
    audit: &'a Audit,
    control: &Control,
) -> Result<Vec<Page<'a>>> {
    let router = Router::new(graph);
    let fits = flows.supplies.len() <= flows.senders.len()
        && (flows.shares.len(), flows.conductances.len()) == (graph.num_vertices(), graph.edges().len())
        && flows.senders.iter().all(|&v| (v as usize) < graph.num_vertices());
    if !fits {
        return Err(Error::Verification(
            "the arrays of the certificate do not fit each other and the graph".into(),
        ));
    }
    let clock = Clock::lasting(control, None);
    Ok(router.pass(flows, &mut router.scratch(), || audit.page(), &clock, &clock)?.0)
}

impl Sink for Page<'_> {
    #[inline(always)]
    fn carry(&mut self, edge: usize, _: [u32; 2], outwards: bool, flows: Lanes) {
        self.record(edge, outwards, &rounded(flows));
    }
}

impl Account for Page<'_> {
    fn enter(&mut self, region: &Region) -> Result<()> {
        self.lay_out(&region.vertices, &region.edges)
    }

    fn settle(&mut self, _: &Region, batch: usize, shift: u32, _: f64) -> Result<()> {
        self.close_batch(batch, shift)
    }
}
