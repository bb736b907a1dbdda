//! Restarts of Leiden that learn from each other.
//!
//! Vertices that several runs all keep together are contracted, and the runs are repeated on the
//! smaller network until they agree. That is cheaper than running Leiden to a standstill, and finds more.

use fastrand::Rng;
use rayon::prelude::*;

use super::leiden::{pass, project};
use crate::control::Control;
use crate::error::Result;
use crate::modularity::clock::Clock;
use crate::modularity::network::{Network, Partition, singletons};

/// A pass of Leiden visits each arc about this many times, over all its levels.
const WORK_PER_ARC: usize = 12;
/// On a smaller network a run is too short to hand to another thread.
const LEAST_PARALLEL_ARCS: usize = 10_000;
/// Gains in worth, which is half of modularity: one that keeps the search going, and one that keeps it eager.
const LEAST_GAIN: f64 = 5e-7;
const LARGE_GAIN: f64 = 5e-5;
/// The search is spent after twice the restarts that it took to find its best, and as many more as cover
/// this many arcs, within limits.
const PATIENCE_IN_ARCS: usize = 1_000_000;
const LEAST_PATIENCE: usize = 8;
const MOST_PATIENCE: usize = 200;

/// The best partition of one network so far. Its communities are connected.
pub struct Search {
    pub best: Partition,
    pub work: usize,
    /// The restarts made, and their number when the partition last improved, and last improved much.
    restarts: usize,
    last_gain: usize,
    last_large_gain: usize,
    rng: Rng,
}

impl Search {
    pub fn new(network: &Network, seed: u64) -> Self {
        let (groups, rng) = (singletons(network.len()), Rng::with_seed(seed));
        Self {
            best: Partition { groups, worth: 0.0 },
            work: 0,
            restarts: 0,
            last_gain: 0,
            last_large_gain: 0,
            rng,
        }
    }

    pub fn has_stalled(&self, patience: usize) -> bool {
        self.restarts >= 2 * self.last_gain + patience
    }

    /// A search that starts from `groups`, which may have any numbers.
    pub fn resume(
        network: &Network,
        groups: impl Fn(usize) -> u32,
        seed: u64,
        control: &Control,
    ) -> Result<Self> {
        let mut search = Self::new(network, seed);
        search.keep(connected(network, groups, control)?);
        search.count_work(network, 1);
        Ok(search)
    }

    /// Whether the last restart added enough to show in the fourth decimal of modularity.
    pub fn is_gaining(&self) -> bool {
        self.restarts <= self.last_large_gain + 1
    }

    /// Whether more restarts are unlikely to pay. The larger the network, the less patience it gets, since
    /// its restarts differ less.
    pub fn is_spent(&self, network: &Network) -> bool {
        self.has_stalled((PATIENCE_IN_ARCS / (network.num_arcs() + 1)).clamp(LEAST_PATIENCE, MOST_PATIENCE))
    }

    /// Two passes of Leiden side by side. Keeps the better, and returns both for [`Self::combine`].
    pub fn begin(&mut self, network: &Network, clock: &Clock) -> Result<Vec<Vec<u32>>> {
        let run = |mut rng: Rng| {
            let mut groups = singletons(network.len());
            if clock.is_up() {
                return Ok(Partition { groups, worth: 0.0 });
            }
            pass(network, &mut groups, &mut rng, clock);
            connected(network, |v| groups[v], clock.control)
        };
        let rngs = (self.rng.fork(), self.rng.fork());
        let (first, second) = rayon::join(|| run(rngs.0), || run(rngs.1));
        self.count_work(network, 2);
        self.keep(first?);
        let other = self.keep(second?);
        Ok(vec![self.best.groups.clone(), other])
    }

    /// Improves on what `runs` agree on. The best of them is first.
    pub fn combine(&mut self, network: &Network, runs: Vec<Vec<u32>>, clock: &Clock) -> Result<()> {
        let crossed = self.descend(network, runs, 1, clock)?;
        self.polish(network, crossed, 1, clock).map(drop)
    }

    /// Runs Leiden afresh, the more often the longer the search has lasted, and offers what that leads to.
    pub fn restart(&mut self, network: &Network, clock: &Clock) -> Result<()> {
        let width = (2 + self.restarts / 2).min(8);
        let start = (self.restarts == 0).then(|| self.best.groups.clone());
        let runs = self.run(network, start, width - usize::from(self.restarts == 0), 1, clock)?;
        let found = self.descend(network, runs, width, clock)?;
        self.restarts += 1;
        self.offer(network, found, clock)
    }

    /// Polishes `groups`, crosses them with the best partition so far, and keeps the best of the three.
    pub fn offer(&mut self, network: &Network, groups: Vec<u32>, clock: &Clock) -> Result<()> {
        let rival = self.polish(network, groups, 2, clock)?;
        if !clock.is_up() {
            let crossed = self.descend(network, vec![self.best.groups.clone(), rival], 2, clock)?;
            self.polish(network, crossed, 1, clock)?;
        }
        Ok(())
    }

    /// Runs Leiden from `groups`. Keeps the better of that and the best partition so far, and returns the other.
    fn polish(
        &mut self,
        network: &Network,
        mut groups: Vec<u32>,
        passes: usize,
        clock: &Clock,
    ) -> Result<Vec<u32>> {
        (0..passes).for_each(|_| pass(network, &mut groups, &mut self.rng, clock));
        self.count_work(network, passes);
        Ok(self.keep(connected(network, |v| groups[v], clock.control)?))
    }

    /// Keeps the better of `found` and the best partition so far, and returns the other.
    fn keep(&mut self, found: Partition) -> Vec<u32> {
        if found.worth <= self.best.worth * (1.0 + 1e-14) {
            return found.groups;
        }
        if found.worth > self.best.worth + LARGE_GAIN {
            self.last_large_gain = self.restarts;
        }
        if found.worth > self.best.worth + LEAST_GAIN {
            self.last_gain = self.restarts;
        }
        std::mem::replace(&mut self.best, found).groups
    }

    /// Contracts what all `runs` agree on and runs Leiden again, until nothing contracts. The best run is first.
    fn descend(
        &mut self,
        network: &Network,
        mut runs: Vec<Vec<u32>>,
        width: usize,
        clock: &Clock,
    ) -> Result<Vec<u32>> {
        let mut holder = singletons(network.len());
        let mut contracted = None;
        while !clock.is_up() {
            let level = contracted.as_ref().unwrap_or(network);
            let (blocks, count) =
                level.pieces(|u, v| runs.iter().all(|run| run[u] == run[v]), clock.control)?;
            if count == level.len() {
                break;
            }
            let Some(next) = level.contract(&blocks, count, || clock.is_up()) else { break };
            holder.iter_mut().for_each(|v| *v = blocks[*v as usize]);
            runs = self.run(&next, Some(project(&runs[0], &blocks, count)), width, 2, clock)?;
            contracted = Some(next);
        }
        Ok(holder.iter().map(|&v| runs[0][v as usize]).collect())
    }

    /// One run from `start` and `width` from scratch, best first.
    fn run(
        &mut self,
        network: &Network,
        start: Option<Vec<u32>>,
        width: usize,
        passes: usize,
        clock: &Clock,
    ) -> Result<Vec<Vec<u32>>> {
        let starts = start.into_iter().chain((0..width).map(|_| singletons(network.len())));
        let jobs: Vec<_> = starts.enumerate().map(|job| (job, self.rng.fork())).collect();
        self.count_work(network, passes * jobs.len());
        let run = |((number, mut groups), mut rng): ((usize, Vec<u32>), Rng)| {
            if number > 0 && clock.is_up() {
                return Ok((f64::NEG_INFINITY, groups));
            }
            (0..passes).for_each(|_| pass(network, &mut groups, &mut rng, clock));
            Ok((network.worth(&groups, clock.control)?, groups))
        };
        let least = if network.num_arcs() < LEAST_PARALLEL_ARCS { jobs.len() } else { 1 };
        let mut runs = jobs.into_par_iter().with_min_len(least).map(run).collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(runs.into_iter().map(|(_, groups)| groups).collect())
    }

    fn count_work(&mut self, network: &Network, passes: usize) {
        self.work += WORK_PER_ARC * passes * (network.num_arcs() + network.len() + 50);
    }
}

/// The groups split into connected pieces, which loses nothing.
fn connected(network: &Network, group: impl Fn(usize) -> u32, control: &Control) -> Result<Partition> {
    let (groups, _) = network.pieces(|u, v| group(u) == group(v), control)?;
    Ok(Partition { worth: network.worth(&groups, control)?, groups })
}
