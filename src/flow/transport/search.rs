//! Zhang, Takahashi and Shigeno's approximate binary search, for the set with the best gain per size.
//!
//! At a parameter x, a network's minimum cut is the set that maximises gain - x * size, and that maximum
//! is the excess which no flow can move. Raising x only adds capacity, so a flow stays valid. A round
//! tries the middle of an interval around the best ratio. It starts from the flow kept for the lower end,
//! and stops at a cut within mu of the minimum, where mu is a quarter of the interval.
//!
//! Three things differ from the paper. The ends are rounded outwards to a grid, or their denominators would
//! grow with every round. They move as far as the cut's own ratio and the excess left allow, which is never
//! less than the paper's quarter. And the flow is push-relabel, not Goldberg and Rao's.

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int};
use crate::flow::Network;

/// A set of vertices, with the two integers whose ratio is maximised.
#[derive(Clone, Debug)]
pub struct Cut {
    pub vertices: Vec<u32>,
    pub gain: BigInt,
    /// Positive.
    pub size: BigInt,
}

/// What a search has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// The cuts made, whether minimum or approximate.
    pub rounds: u64,
    pub arcs_scanned: u64,
}

/// A family of networks. The parameter, and so every capacity, counts steps of the grid.
pub trait Parametric<N: Int> {
    /// Raises the parameter by `steps`, and keeps the flow.
    fn raise(&self, network: &mut Network<N>, steps: &N::Total);

    /// A set whose ratio is above the parameter, given that some excess is stranded.
    fn cut(&self, network: &Network<N>) -> Result<Cut>;

    /// The least that a set's size can be.
    fn least_size(&self) -> BigInt;
}

/// The best set so far, and where the ratio of a better one can lie, in steps of 1 / `grid`.
pub struct Interval {
    pub best: Cut,
    pub grid: BigInt,
    /// The first step above the best set's ratio.
    pub low: BigInt,
    /// No ratio is above this step.
    pub high: BigInt,
}

impl Interval {
    /// Steps in a unit. Two different ratios of sizes up to S are at least 1 / S^2 apart: more than a step.
    pub fn grid_for(total_size: &BigInt) -> BigInt {
        total_size * total_size + 1
    }

    /// `ceiling` is a whole number that no ratio exceeds.
    pub fn new(start: Cut, ceiling: &BigInt, grid: BigInt) -> Self {
        Self { low: step_above(&start, &grid), high: ceiling * &grid, best: start, grid }
    }

    /// Once it is closed, no ratio is more than a step above the best set's, which is then the best of all.
    pub fn is_open(&self) -> bool {
        self.low < self.high
    }

    pub fn middle(&self) -> BigInt {
        (&self.low + &self.high) >> 1
    }

    /// `cut` must be better than the best so far.
    pub fn improve(&mut self, cut: Cut) {
        self.low = step_above(&cut, &self.grid);
        self.best = cut;
    }
}

fn step_above(cut: &Cut, grid: &BigInt) -> BigInt {
    (&cut.gain * grid).div_floor(&cut.size) + 1
}

/// Closes `interval`. `network` is the problem's at the lower end, with any flow.
///
/// `N` must hold the network's numbers at the upper end.
pub fn approximate_search<N: Int>(
    problem: &impl Parametric<N>,
    network: Network<N>,
    interval: &mut Interval,
    control: &Control,
) -> Result<Work> {
    let mut search = Search { problem, least_size: problem.least_size(), work: Work::default(), control };
    let mut kept = Flow { network, parameter: interval.low.clone() };
    let mut trial = Flow { network: Network::default(), parameter: BigInt::zero() };
    while interval.is_open() {
        search.probe(&mut kept, interval.low.clone(), interval)?;
        if interval.is_open() {
            trial.network.clone_from(&kept.network);
            trial.parameter.clone_from(&kept.parameter);
            if search.probe(&mut trial, interval.middle(), interval)? {
                std::mem::swap(&mut kept, &mut trial);
            }
        }
    }
    Ok(search.work)
}

struct Flow<N: Int> {
    network: Network<N>,
    parameter: BigInt,
}

struct Search<'a, P> {
    problem: &'a P,
    least_size: BigInt,
    work: Work,
    control: &'a Control,
}

impl<P> Search<'_, P> {
    /// Finds a cut within mu of the minimum at `parameter`, and says whether it raised the lower end.
    ///
    /// The stranded nodes are that cut: no set gains more than all the excess, and they gain their own.
    fn probe<N: Int>(
        &mut self,
        flow: &mut Flow<N>,
        parameter: BigInt,
        interval: &mut Interval,
    ) -> Result<bool>
    where
        P: Parametric<N>,
    {
        let network = &mut flow.network;
        self.problem.raise(network, &(&parameter - &flow.parameter).cast());
        let mu: BigInt = ((&interval.high - &interval.low) >> 2) * &self.least_size;
        network.arcs_scanned = 0;
        network.push_relabel_within(&mu.cast(), self.control)?;
        self.control.advance(1);
        self.work.rounds += 1;
        self.work.arcs_scanned += network.arcs_scanned;

        // gain - parameter * size <= left for every set, so no ratio is above parameter + left / size.
        let excesses = network.excess.iter().filter(|excess| excess.is_positive());
        let left = excesses.fold(N::Total::zero(), |sum, excess| sum + excess).to_big();
        interval.high = interval.high.clone().min(&parameter + left.div_ceil(&self.least_size));
        flow.parameter = parameter;
        let is_better = super::stranded_excesses(network).next().is_some();
        if is_better {
            interval.improve(self.problem.cut(network)?);
        }
        Ok(is_better)
    }
}
