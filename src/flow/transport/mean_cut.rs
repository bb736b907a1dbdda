//! The maximum mean cut: the set with the most lower bound out, less upper bound in, for each crossing arc.
//!
//! Ease every bound by x, and start from any flow within the bounds. A vertex's excess is what it sends
//! beyond what it receives, and a residual arc hands that on by changing a flow. A set from which no excess
//! can leave has every arc out at its eased lower bound and every arc in at its eased upper one, so its
//! excess is its gain less x for each crossing arc. With no excess left, the flow is a circulation.

use num_integer::Integer;
use num_traits::{One, Zero};

use super::search::{Cut, Interval, Parametric, approximate_search};
use super::{UNREACHED, explore, nodes, stranded_excesses};
use crate::control::Control;
use crate::error::{Error, Result, Row};
use crate::exact::{BigInt, Int, Integers, Scaled, Width};
use crate::flow::Network;
use crate::graph::{Arcs, Limits};
use crate::with_width;

pub struct MeanCut {
    /// Empty if no cut has a positive mean.
    pub vertices: Vec<u32>,
    /// A numerator and a denominator; zero with no vertices.
    pub mean: (BigInt, BigInt),
    /// It misses no bound by more than the mean, which proves that no cut is better.
    pub circulation: Scaled,
}

/// `bounds` are the lower and the upper ones.
pub fn max_mean_cut(arcs: &Arcs, bounds: [&Limits; 2], control: &Control) -> Result<MeanCut> {
    control.begin("searching for the best cut", 0);
    let denominator = bounds[0].finite.denominator.lcm(&bounds[1].finite.denominator);
    let factors = bounds.map(|limits| &denominator / &limits.finite.denominator);
    // A cut that meets a bound this loose has no positive mean, so it stands in for an infinite one.
    let loosest: BigInt =
        (0..2).map(|side| (bounds[side].finite.integers.total() + 1) * &factors[side]).sum();
    let grid = Interval::grid_for(&arcs.ends.len().into());
    // No mean exceeds `loosest`, so a link's residuals add up to at most 4 * loosest. The excesses, too.
    with_width!(Width::holding(&(&loosest * &grid * 4)), N => {
        let problem = Circulation::<N>::new(arcs, bounds, &factors, &loosest, control)?;
        problem.solve(grid, denominator)
    })
}

struct Circulation<'a, N> {
    arcs: &'a Arcs,
    /// Lower and upper, over one denominator.
    bounds: Vec<[N; 2]>,
    control: &'a Control,
}

impl<'a, N: Int<Total = N>> Circulation<'a, N> {
    fn new(
        arcs: &'a Arcs,
        limits: [&Limits; 2],
        factors: &[BigInt; 2],
        loosest: &BigInt,
        control: &'a Control,
    ) -> Result<Self> {
        let factors = factors.each_ref().map(N::from_big);
        let stand_ins = [-N::from_big(loosest), N::from_big(loosest)];
        let mut bounds = Vec::with_capacity(arcs.ends.len());
        for row in 0..arcs.ends.len() {
            control.poll(row)?;
            let [lower, upper] = [0, 1].map(|side| match limits[side].is_infinite[row] {
                true => stand_ins[side].clone(),
                false => limits[side].finite.integers.get::<N>(row) * &factors[side],
            });
            if lower > upper {
                return Err(Error::Input(format!(
                    "the lower bound of {} is above its upper bound",
                    Row(row)
                )));
            }
            bounds.push([lower, upper]);
        }
        Ok(Self { arcs, bounds, control })
    }

    fn solve(&self, grid: BigInt, denominator: BigInt) -> Result<MeanCut> {
        // No arc gives a cut more than the distance of its bounds from zero.
        let ceiling =
            self.bounds.iter().map(|bounds| nearest_to_zero(bounds).abs()).max().unwrap_or_default();
        let nothing = Cut { vertices: Vec::new(), gain: BigInt::zero(), size: BigInt::one() };
        let mut interval = Interval::new(nothing, &ceiling.to_big(), grid);
        let network = self.network(&interval.low.cast(), &interval.grid.cast())?;
        approximate_search(self, network, &mut interval, self.control)?;
        let Cut { vertices, gain, size } = interval.best;
        let integers = self.circulate(&gain.cast(), &size.cast())?;
        let denominator = denominator * size;
        Ok(MeanCut {
            vertices,
            mean: (gain, denominator.clone()),
            circulation: Scaled { integers, denominator },
        })
    }

    /// The network with every bound eased by `ease / unit`, in steps of `1 / unit`.
    fn network(&self, ease: &N, unit: &N) -> Result<Network<N>> {
        let mut network = Network::<N>::default();
        network.prepare(self.arcs.num_vertices, self.arcs.ends.iter().copied().filter(|[u, v]| u != v));
        for (row, (&[tail, head], bounds)) in self.arcs.ends.iter().zip(&self.bounds).enumerate() {
            self.control.poll(row)?;
            if tail != head {
                let flow = nearest_to_zero(bounds) * unit;
                let [lower, upper] = bounds.clone().map(|bound| bound * unit);
                network.link(tail, head, flow.clone() - lower + ease, upper - &flow + ease);
                network.excess[tail as usize] += &flow;
                network.excess[head as usize] -= flow;
            }
        }
        Ok(network)
    }

    /// A circulation within `ease / unit` of the bounds, in steps of `1 / unit`.
    fn circulate(&self, ease: &N, unit: &N) -> Result<Integers> {
        let mut network = self.network(ease, unit)?;
        network.push_relabel(self.control)?;
        network.rewind();
        let flows = self.arcs.ends.iter().zip(&self.bounds).map(|(&[tail, head], bounds)| {
            if tail == head {
                return nearest_to_zero(bounds) * unit;
            }
            let [arc, _] = network.next_link(tail, head);
            bounds[0].clone() * unit - ease + &network.arcs[arc].residual
        });
        Ok(Integers::new(flows.collect()))
    }
}

impl<N: Int<Total = N>> Parametric<N> for Circulation<'_, N> {
    fn raise(&self, network: &mut Network<N>, steps: &N) {
        network.arcs.iter_mut().for_each(|arc| arc.residual += steps);
    }

    /// Only what the stranded excess reaches, so that the set holds no vertex without need.
    fn cut(&self, network: &Network<N>) -> Result<Cut> {
        let before = explore(network, stranded_excesses(network), self.control)?;
        let is_inside = |v: u32| before[v as usize] != UNREACHED;
        let (mut gain, mut size) = (N::zero(), 0_usize);
        for (&[tail, head], [lower, upper]) in self.arcs.ends.iter().zip(&self.bounds) {
            match (is_inside(tail), is_inside(head)) {
                (true, false) => gain += lower,
                (false, true) => gain -= upper,
                _ => continue,
            }
            size += 1;
        }
        let vertices = nodes(network).filter(|&v| is_inside(v)).collect();
        Ok(Cut { vertices, gain: gain.into(), size: size.into() })
    }

    fn least_size(&self) -> BigInt {
        BigInt::one()
    }
}

fn nearest_to_zero<N: Int>([lower, upper]: &[N; 2]) -> N {
    N::zero().clamp(lower.clone(), upper.clone())
}
