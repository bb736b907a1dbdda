//! The worths of the pairs, from the graph alone, and the check of a partition's modularity.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::BigInt;
use crate::graph::{Graph, components};

/// An amount of 1 stands for `q T^2 / 2^UNIT_BITS`.
pub const UNIT_BITS: u32 = 60;

/// A numerator and a positive denominator.
pub type Fraction = (BigInt, BigInt);

/// Checks that the partition with these community numbers has the modularity `claimed`.
pub fn check_modularity(
    graph: &Graph,
    resolution: &Fraction,
    communities: &[u32],
    claimed: &Fraction,
    control: &Control,
) -> Result<()> {
    let matrix = Matrix::new(graph, resolution, control)?;
    require(communities.len() == graph.num_vertices(), || "the partition does not hold every vertex".into())?;
    let (numerator, _) = matrix.numerator(communities, control)?;
    require(numerator * &claimed.1 == &claimed.0 * &matrix.denominator, || {
        "the partition does not have the modularity stated".into()
    })
}

pub fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(message())) }
}

/// The numbers that `W` is made of.
pub struct Matrix<'a> {
    pub graph: &'a Graph,
    pub degrees: Vec<BigInt>,
    /// `q T`, `p` and `q T^2`.
    pub gain: BigInt,
    pub loss: BigInt,
    pub denominator: BigInt,
}

impl<'a> Matrix<'a> {
    pub fn new(graph: &'a Graph, (p, q): &Fraction, control: &Control) -> Result<Self> {
        require(p.is_positive() && q.is_positive(), || "the resolution is not positive".into())?;
        require(!graph.edges().is_empty(), || "the graph has no edge".into())?;
        let mut degrees = vec![BigInt::zero(); graph.num_vertices()];
        for_edges(graph, control, |ends, weight| ends.iter().for_each(|&v| degrees[v] += &weight))?;
        let total: BigInt = degrees.iter().sum();
        Ok(Self { graph, degrees, gain: q * &total, loss: p.clone(), denominator: q * &total * &total })
    }

    pub fn entry(&self, weight: &BigInt, degree: &BigInt, other: &BigInt) -> BigInt {
        &self.gain * weight - &self.loss * degree * other
    }

    /// `q T^2` times the modularity of a partition, and the degree of each community.
    pub fn numerator(&self, communities: &[u32], control: &Control) -> Result<(BigInt, Vec<BigInt>)> {
        let mut totals = vec![BigInt::zero(); communities.iter().max().map_or(0, |&last| last as usize + 1)];
        communities
            .iter()
            .zip(&self.degrees)
            .for_each(|(&community, degree)| totals[community as usize] += degree);
        let mut inside = BigInt::zero();
        for_edges(self.graph, control, |[u, v], weight| {
            if communities[u] == communities[v] {
                inside += weight * 2;
            }
        })?;
        let squares: BigInt = totals.iter().map(|total| total * total).sum();
        Ok((&self.gain * inside - &self.loss * squares, totals))
    }

    pub fn positive_components(&self, control: &Control) -> Result<Vec<u32>> {
        let mut positive = Vec::new();
        for_edges(self.graph, control, |[u, v], weight| {
            if self.entry(&weight, &self.degrees[u], &self.degrees[v]).is_positive() {
                positive.push([u as u32, v as u32]);
            }
        })?;
        Ok(components(self.degrees.len(), positive.into_iter()).of_vertex)
    }

    pub fn check_leaves(&self, hosts: &[u32], component: &[u32], control: &Control) -> Result<()> {
        let (_, totals) = self.numerator(component, control)?;
        let mut allowed = vec![None; hosts.len()];
        for_edges(self.graph, control, |[u, v], weight| {
            for (leaf, host) in [(u, v), (v, u)] {
                if leaf != host && component[leaf] == component[host] && hosts[leaf] as usize != leaf {
                    let rest = &totals[component[leaf] as usize] - &self.degrees[leaf];
                    // A second neighbour is not the host, so it refuses the leaf whichever comes first.
                    let fits = hosts[leaf] as usize == host
                        && hosts[host] as usize == host
                        && !self.entry(&weight, &self.degrees[leaf], &rest).is_negative();
                    allowed[leaf] = Some(fits && allowed[leaf].is_none());
                }
            }
        })?;
        (0..).zip(hosts).try_for_each(|(v, &host)| {
            require(host == v || allowed[v as usize] == Some(true), || {
                format!("{} may not be contracted into {}", Vertex(v), Vertex(host))
            })
        })
    }

    pub fn common_divisor(&self, control: &Control) -> Result<BigInt> {
        let include = |divisor: &mut BigInt, value: &BigInt| {
            if !divisor.is_one() {
                *divisor = divisor.gcd(value);
            }
        };
        let (mut of_weights, mut of_degrees) = (BigInt::zero(), BigInt::zero());
        for_edges(self.graph, control, |[u, v], weight| {
            include(&mut of_weights, &weight);
            include(&mut of_degrees, &self.degrees[u]);
            include(&mut of_degrees, &self.degrees[v]);
        })?;
        Ok((&self.gain * of_weights).gcd(&(&self.loss * &of_degrees * &of_degrees)))
    }
}

pub fn for_edges(graph: &Graph, control: &Control, mut visit: impl FnMut([usize; 2], BigInt)) -> Result<()> {
    for (edge, ends) in graph.edges().iter().enumerate() {
        control.check()?;
        visit(ends.map(|v| v as usize), graph.weights().integers.get(edge));
    }
    Ok(())
}
