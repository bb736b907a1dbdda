//! Shaving a large block down to its largest layer, by cuts in fixed point.
//!
//! Where densities nearly tie, cut after cut takes a few vertices off one large layer. Each exact cut counts
//! in a unit of its own, and building its network costs several times its flow. Rounded to one unit, all the
//! cuts share a network and a flow. The rounding makes them guesses, but ones that are hardly ever wrong.

use super::block::{Block, Pair, Problem};
use super::ledger::Holders;
use super::release::{Ranks, release};
use super::ties::Outlook;
use crate::error::Result;
use crate::exact::Int;
use crate::flow::Network;

/// What the heaviest pair weighs. Twice this fits a residual.
const FULL: f64 = (1 << 29) as f64;
/// Two sides are told apart only if their levels differ by this share of what pairs add to a level.
const RESOLUTION: f64 = 1e-6;
/// Once the larger side has less than this share of the block, it gains more from threads than from the network.
const MOST: f64 = 0.8;

/// Cuts the block, and then its larger side, while that holds most of it. The outlook is tied if that side
/// has one level. The block has no groups.
pub fn shave<T: Int>(block: &mut Block<T>, holders: &Holders, problem: &Problem<'_>) -> Result<Outlook> {
    let mut rounded = Rounded::new(block, problem)?;
    let mut rest: Vec<u32> = (0..block.vertices.len() as u32).collect();
    // The vertices that are left keep rank 0. Those that leave first get the ranks furthest from it.
    let (mut rank, mut far) = (vec![0; rest.len()], i32::MAX);
    let outlook = loop {
        let Some([denser, sparser]) = rounded.cut(&rest, problem)? else { break Outlook::Tied };
        let keeps_denser = rounded.arcs(&denser) > rounded.arcs(&sparser);
        let (kept, shed) = if keeps_denser { (denser, sparser) } else { (sparser, denser) };
        shed.iter().for_each(|&v| rank[v as usize] = if keeps_denser { -far } else { far });
        rounded.cut_off(&shed, &rank);
        (rest, far) = (kept, far - 1);
        if (rounded.arcs(&rest) as f64) < MOST * 2.0 * block.pairs.len() as f64 {
            break Outlook::Varied;
        }
    };
    rounded.write(&mut block.pairs);
    release(block, &Ranks(&rank), holders, problem).map(|()| outlook)
}

struct Rounded {
    network: Network<i32>,
    cost: Vec<f64>,
    /// The least difference in level that is not put down to rounding.
    resolution: f64,
}

impl Rounded {
    fn new<T: Int>(block: &Block<T>, problem: &Problem<'_>) -> Result<Self> {
        let count = block.vertices.len();
        let gain = problem.gains::<T>(&block.vertices);
        let cost: Vec<f64> =
            (0..count).map(|v| gain.get(v).map_or(1.0, |&gain| f64::from(gain).recip())).collect();
        let size: f64 = cost.iter().sum();
        let scale =
            FULL / f64::from(block.pairs.iter().fold(f32::MIN_POSITIVE, |most, pair| most.max(pair.weight)));
        let mut network = Network::default();
        network.prepare(count, block.pairs.iter().map(|pair| pair.ends));
        let carried: Vec<f64> = block.carried.iter().map(|weight| block.unit.fine(weight) * scale).collect();
        // The pairs add less than 2^60 in all, so with this bound no sum of excesses overflows.
        let (mean, bound) = (carried.iter().sum::<f64>() / size, (1 << 60) / count as i64);
        for ((excess, carried), cost) in network.excess.iter_mut().zip(carried).zip(&cost) {
            *excess = ((carried - mean * cost) as i64).clamp(-bound, bound);
        }
        let mut total = 0.0;
        for (step, &Pair { ends: [u, v], weight, share, .. }) in block.pairs.iter().enumerate() {
            problem.control.poll(step)?;
            let whole = (f64::from(weight) * scale + 0.5) as i32;
            let first = ((f64::from(share) * scale + 0.5) as i32).clamp(0, whole);
            network.link(u, v, first, whole - first);
            network.excess[u as usize] += i64::from(first);
            network.excess[v as usize] += i64::from(whole - first);
            total += f64::from(whole);
        }
        Ok(Self { network, cost, resolution: (RESOLUTION * total + block.volume() as f64) / size })
    }

    fn arcs(&self, vertices: &[u32]) -> usize {
        vertices.iter().map(|&v| self.network.arcs_from(v).len()).sum()
    }

    /// The total excess and the total cost.
    fn totals(&self, vertices: &[u32]) -> (i64, f64) {
        let each = vertices.iter().map(|&v| (self.network.excess[v as usize], self.cost[v as usize]));
        each.fold((0, 0.0), |sum, (excess, cost)| (sum.0 + excess, sum.1 + cost))
    }

    /// The denser and the sparser side of `vertices` at their mean level, unless they have but one level.
    fn cut(&mut self, vertices: &[u32], problem: &Problem<'_>) -> Result<Option<[Vec<u32>; 2]>> {
        // Rounding the running total, and not each part, takes off all of the excess.
        let (excess, size) = self.totals(vertices);
        let (mut passed, mut taken) = (0.0, 0);
        for &v in vertices {
            passed += self.cost[v as usize];
            let due = (excess as f64 * (passed / size)) as i64;
            self.network.excess[v as usize] -= due - std::mem::replace(&mut taken, due);
        }
        self.network.settle(vertices, problem.control)?;
        let sides: (Vec<u32>, Vec<u32>) = vertices.iter().partition(|&&v| !self.network.reaches_deficit(v));
        let [high, low] =
            [&sides.0, &sides.1].map(|side| self.totals(side)).map(|(excess, size)| excess as f64 / size);
        // An empty side has no level, and fails the comparison.
        Ok((high - low > self.resolution).then_some(sides.into()))
    }

    /// Closes the links between the vertices just `shed` and those that are left.
    fn cut_off(&mut self, shed: &[u32], rank: &[i32]) {
        for &v in shed {
            for arc in self.network.arcs_from(v) {
                if rank[self.network.arcs[arc].head as usize] == 0 {
                    let twin = self.network.arcs[arc].twin as usize;
                    (self.network.arcs[arc].residual, self.network.arcs[twin].residual) = (0, 0);
                }
            }
        }
    }

    fn write(mut self, pairs: &mut [Pair]) {
        self.network.rewind();
        for pair in pairs {
            let arcs = self.network.next_link(pair.ends[0], pair.ends[1]);
            let [first, second] = arcs.map(|arc| self.network.arcs[arc].residual);
            if first + second > 0 {
                pair.share = pair.weight * (first as f32 / (first + second) as f32);
            }
        }
    }
}
