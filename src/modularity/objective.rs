//! Modularity in integers.

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::clock::Clock;
use super::network::Network;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::Graph;
use crate::with_width;

/// Float weights are raised to this, so that they stay positive and their reciprocals finite.
const LEAST_WEIGHT: f64 = 1e-200;

/// A numerator and a positive denominator.
pub type Ratio = (BigInt, BigInt);

/// The modularity of one graph at one resolution.
#[derive(Clone)]
pub struct Objective {
    /// A loop counts twice.
    pub(super) degrees: Integers,
    pub(super) total_degree: BigInt,
    /// A pair is worth `edge_factor * weight - pair_factor * degree * degree`.
    pub(super) edge_factor: BigInt,
    pub(super) pair_factor: BigInt,
    /// Modularity times this is an integer.
    pub(super) denominator: BigInt,
    /// No sum of worths is further from zero.
    pub(super) largest: BigInt,
    /// `pair_factor` times the sum of the squared degrees, and the score when every vertex is alone.
    own_costs: BigInt,
    pub(super) alone: BigInt,
}

impl Objective {
    pub fn new(graph: &Graph, resolution: Ratio, control: &Control) -> Result<Self> {
        let (pair_factor, divisor) = resolution;
        if !pair_factor.is_positive() || !divisor.is_positive() {
            return Err(Error::Input("resolution must be positive".into()));
        }
        if graph.edges().is_empty() {
            return Err(Error::Input("the graph has no edge, so its modularity is undefined".into()));
        }
        let total_degree = graph.weights().integers.total() * 2u8;
        let degrees = with_width!(Width::holding(&total_degree), N => degrees::<N>(graph, control)?);
        let largest = (&pair_factor + &divisor) * &total_degree * &total_degree;
        let edge_factor = divisor * &total_degree;
        let denominator = &edge_factor * &total_degree;
        let own_costs = &pair_factor * sum_of_squares(&degrees, &total_degree);
        let loops = graph.edges().iter().enumerate().filter(|(_, [u, v])| u == v);
        let loops: BigInt = loops.map(|(edge, _)| graph.weights().integers.get::<BigInt>(edge)).sum();
        let alone = &edge_factor * loops * 2u8 - &own_costs;
        Ok(Self { degrees, total_degree, edge_factor, pair_factor, denominator, largest, own_costs, alone })
    }

    /// The modularity if every edge lay inside a community and no two vertices cost anything: a bound for free.
    pub(super) fn ceiling(&self) -> Ratio {
        (&self.denominator - &self.own_costs, self.denominator.clone())
    }

    /// A worth on the scale of a [`Network`], or a score as modularity.
    pub(super) fn approximate(&self, worth: &BigInt) -> f64 {
        approximate(worth, &self.denominator)
    }

    pub(super) fn whole_network(&self, graph: &Graph, clock: &Clock) -> Result<Network> {
        clock.check()?;
        self.network(graph.edges(), &graph.weights().integers, &self.degrees, clock)
    }

    /// The graph, or a part of it, in floats.
    pub(super) fn network(
        &self,
        edges: &[[u32; 2]],
        weights: &Integers,
        degrees: &Integers,
        clock: &Clock,
    ) -> Result<Network> {
        let root = approximate(&(&self.pair_factor * &self.total_degree), &self.edge_factor).sqrt();
        let (degree, weight) = (self.shares(degrees), self.shares(weights));
        let mass = (0..degrees.len()).map(|v| root * degree(v)).collect();
        Network::new(mass, edges, |edge| weight(edge).max(LEAST_WEIGHT), clock)
    }

    /// The weight of each edge on the scale of a [`Network`].
    pub(super) fn weights(&self, graph: &Graph) -> Vec<f64> {
        (0..graph.edges().len())
            .map(self.shares(&graph.weights().integers))
            .map(|weight| weight.max(LEAST_WEIGHT))
            .collect()
    }

    /// Looks up a value as a share of the total degree.
    fn shares<'a>(&'a self, values: &'a Integers) -> impl Fn(usize) -> f64 + 'a {
        let (total, fits) = (self.total_degree.approximate(), self.total_degree.bits() < 1000);
        move |index| match values {
            _ if !fits => approximate(&values.get(index), &self.total_degree),
            Integers::Ones(_) => 1.0 / total,
            Integers::Small(values) => values[index].approximate() / total,
            Integers::Wide(values) => values[index].approximate() / total,
            Integers::Big(values) => values[index].approximate() / total,
        }
    }

    /// The modularity of a partition. `groups` gives each vertex a number below the number of vertices.
    pub fn modularity(&self, graph: &Graph, groups: &[u32], control: &Control) -> Result<Ratio> {
        let numerator =
            self.score(graph.edges(), &graph.weights().integers, &self.degrees, groups, control)?;
        Ok((numerator, self.denominator.clone()))
    }

    /// `denominator` times what the groups add to modularity, on the graph or on a part of it.
    pub(super) fn score(
        &self,
        edges: &[[u32; 2]],
        weights: &Integers,
        degrees: &Integers,
        groups: &[u32],
        control: &Control,
    ) -> Result<BigInt> {
        with_width!(Width::holding(&self.total_degree), N => {
            let mut inside = N::zero();
            for (edge, &[u, v]) in edges.iter().enumerate() {
                control.poll(edge)?;
                if groups[u as usize] == groups[v as usize] {
                    inside += weights.get::<N>(edge);
                }
            }
            let mut sums = vec![N::zero(); groups.len()];
            groups.iter().enumerate().for_each(|(v, &group)| sums[group as usize] += degrees.get::<N>(v));
            sums.retain(|sum| !sum.is_zero());
            let squares = sum_of_squares(&Integers::new(sums), &self.total_degree);
            Ok(&self.edge_factor * inside.to_big() * 2u8 - &self.pair_factor * squares)
        })
    }

    /// A number that divides the worth of every pair, and so of every partition.
    pub(super) fn grid(&self, graph: &Graph) -> BigInt {
        let degree = common_divisor(&self.degrees);
        let edge_part = &self.edge_factor * common_divisor(&graph.weights().integers);
        edge_part.gcd(&(&self.pair_factor * &degree * &degree))
    }

    pub(super) fn factors<N: Int>(&self) -> Factors<N> {
        Factors { edge: N::from_big(&self.edge_factor), pair: N::from_big(&self.pair_factor) }
    }
}

/// The two factors of a worth, at a width that holds [`Objective::largest`].
pub(super) struct Factors<N> {
    pub edge: N,
    pub pair: N,
}

impl<N: Int> Factors<N> {
    pub fn worth(&self, weight: N, degree: &N, other_degree: &N) -> N {
        weight * &self.edge - self.pair.clone() * degree * other_degree
    }
}

fn degrees<N: Int>(graph: &Graph, control: &Control) -> Result<Integers> {
    let mut degrees = vec![N::zero(); graph.num_vertices()];
    for (edge, &[u, v]) in graph.edges().iter().enumerate() {
        control.poll(edge)?;
        let weight = graph.weights().integers.get::<N>(edge);
        degrees[u as usize] += &weight;
        degrees[v as usize] += weight;
    }
    Ok(Integers::new(degrees))
}

/// For values that add up to no more than `total`.
fn sum_of_squares(values: &Integers, total: &BigInt) -> BigInt {
    if let Integers::Wide(values) = values {
        // Float weights come here. Three digits of 43 bits spare them a big integer each.
        let mut columns = [0u128; 5];
        for &value in values {
            let digits = [0, 43, 86].map(|shift| (value >> shift) as u64 % (1 << 43));
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                columns[i + j] += u128::from(digits[i]) * u128::from(digits[j]);
            }
        }
        return columns.iter().rev().fold(BigInt::zero(), |sum, &column| (sum << 43) + column);
    }
    with_width!(Width::holding(&(total * total)), N => {
        (0..values.len()).map(|index| num_traits::pow(values.get::<N>(index), 2)).sum::<N>().to_big()
    })
}

fn common_divisor(values: &Integers) -> BigInt {
    with_width!(Width::holding(&values.largest()), N => {
        let mut divisor = N::zero();
        for index in 0..values.len() {
            let value = values.get::<N>(index);
            if divisor.is_one() {
                break;
            } else if divisor.is_zero() || !Integer::is_multiple_of(&value, &divisor) {
                divisor = divisor.gcd(&value);
            }
        }
        divisor.to_big()
    })
}

/// A quotient as a float, however long its two terms are.
pub(super) fn approximate(numerator: &BigInt, denominator: &BigInt) -> f64 {
    let excess = numerator.bits().max(denominator.bits()).saturating_sub(1000);
    let shortened = |value: &BigInt| if excess == 0 { value.to_f64() } else { (value >> excess).to_f64() };
    (shortened(numerator).unwrap_or(0.0) / shortened(denominator).unwrap_or(1.0)).clamp(-1e300, 1e300)
}
