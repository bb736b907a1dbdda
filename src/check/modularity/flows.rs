//! Checks a bound that rests on flows, which are too many to store and are shown a batch at a time.
//!
//! Let `apart` be 1 for a pair in two communities and 0 otherwise, `w` an edge's weight over `T`, and
//! `cost(u, v) = (p/q) d(u) d(v) / T^2`. Modularity is a constant plus twice the sum of `(w - cost)(1 - apart)`.
//!
//! 1. Take any flow for a sender `s`, and let `r(v)` be what enters `v` less what leaves it. Since `apart` obeys
//!    the triangle inequality, the sum of `r(v) apart(s, v)` is at most the sum of `flow(edge) apart(edge)`.
//! 2. For `c` a part of the pair's cost, `-c (1 - apart) <= r apart - min(r, c)`.
//! 3. So modularity is at most `1 - sum of cost(v, v) + 2 (overload - sum of min(r, c))`, where the overload
//!    is the sum over edges of `max(0, load - w)`. If neither end of an edge sends, its pair's cost is unused,
//!    and `-cost` takes the place of that 0.
//!
//! Flow that is not conserved makes some `r` negative, and flow beyond a demand does not count. So whoever shows
//! the flows can only weaken the bound. Rounding `w` and `cost` down does the same.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::matrix::{Fraction, Matrix, UNIT_BITS, require};
use crate::control::Control;
use crate::error::{Result, Vertex};
use crate::exact::BigInt;
use crate::graph::Graph;

/// The senders in a batch.
pub const LANES: usize = 16;
const NOWHERE: u32 = u32::MAX;

pub struct Audit<'a> {
    matrix: Matrix<'a>,
    total: BigInt,
    senders: &'a [u32],
    is_sender: Vec<bool>,
    /// `d / T` and `(p/q) d / T` for each vertex, in units of `2^-UNIT_BITS`, or less.
    fractions: Vec<[u64; 2]>,
    is_closed: Vec<AtomicBool>,
}

impl<'a> Audit<'a> {
    /// Each `LANES` of `senders` in turn are a batch.
    pub fn new(
        graph: &'a Graph,
        resolution: &Fraction,
        senders: &'a [u32],
        control: &Control,
    ) -> Result<Self> {
        let matrix = Matrix::new(graph, resolution, control)?;
        let mut is_sender = vec![false; graph.num_vertices()];
        for &sender in senders {
            let known = (sender as usize) < is_sender.len();
            require(known, || "the certificate names a vertex that the graph does not have".into())?;
            let repeated = std::mem::replace(&mut is_sender[sender as usize], true);
            require(!repeated, || format!("{} sends twice", Vertex(sender)))?;
        }
        let total: BigInt = matrix.degrees.iter().sum();
        let of_vertex = |degree: &BigInt| {
            control.check()?;
            Ok([in_units(degree, &total), in_units(&(degree * &matrix.loss), &matrix.gain)])
        };
        let fractions = matrix.degrees.par_iter().map(of_vertex).collect::<Result<_>>()?;
        let is_closed = senders.chunks(LANES).map(|_| AtomicBool::new(false)).collect();
        Ok(Self { matrix, total, senders, is_sender, fractions, is_closed })
    }

    /// Somewhere for one thread to show its batches.
    pub fn page(&self) -> Page<'_> {
        let graph = self.matrix.graph;
        Page {
            audit: self,
            vertices: Vec::new(),
            position: vec![NOWHERE; graph.num_vertices()],
            lines: Vec::new(),
            net: Vec::new(),
            loads: vec![0; graph.edges().len()],
            delivered: 0,
        }
    }

    /// Checks that the flows on `pages` leave no partition a modularity above `claimed`.
    pub fn conclude(&self, pages: &[Page], claimed: &Fraction, control: &Control) -> Result<()> {
        let Matrix { graph, degrees, loss, denominator, .. } = &self.matrix;
        let of_edge = |(edge, &[u, v]): (usize, &[u32; 2])| {
            control.check()?;
            let (u, v) = (u as usize, v as usize);
            let mut floor = 0;
            if u != v && !self.is_sender[u] && !self.is_sender[v] {
                floor -= ((u128::from(self.fractions[u][1]) * u128::from(self.fractions[v][0])) >> UNIT_BITS)
                    as i128;
            }
            let load: i128 = pages.iter().map(|page| page.loads[edge]).sum();
            let capacity = in_units(&graph.weights().integers.get(edge), &self.total);
            Ok(floor.max(load - i128::from(capacity)))
        };
        let overload = graph.edges().par_iter().enumerate().map(of_edge).sum::<Result<i128>>()?;
        let delivered: i128 = pages.iter().map(|page| page.delivered).sum();
        let squares: BigInt = degrees.iter().map(|degree| degree * degree).sum();
        let bound = ((denominator - loss * squares) << UNIT_BITS) + denominator * (overload - delivered) * 2;
        require(bound * &claimed.1 <= (&claimed.0 * denominator) << UNIT_BITS, || {
            "the certificate does not prove the upper bound stated".into()
        })
    }
}

/// A quotient in units of `2^-UNIT_BITS`, rounded down to 64 bits.
fn in_units(numerator: &BigInt, denominator: &BigInt) -> u64 {
    let quotient = match (numerator.to_u64(), denominator.to_u128()) {
        (Some(numerator), Some(denominator)) => ((u128::from(numerator) << UNIT_BITS) / denominator).to_u64(),
        _ => ((numerator << UNIT_BITS) / denominator).to_u64(),
    };
    quotient.unwrap_or(u64::MAX)
}

/// An edge in play, with the positions of its ends in order, and what the open batch has put on it.
struct Line {
    edge: u32,
    ends: [u32; 2],
    load: u64,
}

/// An amount is below 2^32 and an edge is shown a few times a batch, so 64 bits hold a batch's sums.
pub struct Page<'a> {
    audit: &'a Audit<'a>,
    vertices: Vec<u32>,
    position: Vec<u32>,
    lines: Vec<Line>,
    /// `r` for the open batch, by position.
    net: Vec<[i64; LANES]>,
    /// The totals of the closed batches.
    loads: Vec<i128>,
    delivered: i128,
}

impl Page<'_> {
    /// Names the vertices and edges that the next batches use, and drops what an open batch has shown.
    pub fn lay_out(&mut self, vertices: &[u32], edges: &[u32]) -> Result<()> {
        self.vertices.iter().for_each(|&v| self.position[v as usize] = NOWHERE);
        vertices.clone_into(&mut self.vertices);
        (0..).zip(vertices).for_each(|(position, &v)| self.position[v as usize] = position);
        self.net.clear();
        self.net.resize(vertices.len(), [0; LANES]);
        self.lines.clear();
        for &edge in edges {
            let [u, v] =
                self.audit.matrix.graph.edges()[edge as usize].map(|end| self.position[end as usize]);
            require(u.max(v) != NOWHERE, || "a flow leaves the vertices named for it".into())?;
            self.lines.push(Line { edge, ends: [u.min(v), u.max(v)], load: 0 });
        }
        Ok(())
    }

    /// Each sender of the open batch moves an amount along the `line`-th edge named, `forwards` being from the
    /// end that was named first.
    #[inline(always)]
    pub fn record(&mut self, line: usize, forwards: bool, amounts: &[u32; LANES]) {
        let line = &mut self.lines[line];
        line.load += amounts.iter().map(|&amount| u64::from(amount)).sum::<u64>();
        let [from, to] = if forwards { line.ends } else { [line.ends[1], line.ends[0]] };
        self.net[from as usize].iter_mut().zip(amounts).for_each(|(net, &amount)| *net -= i64::from(amount));
        self.net[to as usize].iter_mut().zip(amounts).for_each(|(net, &amount)| *net += i64::from(amount));
    }

    /// What was recorded belongs to `batch`, in units of `2^-bits`.
    pub fn close_batch(&mut self, batch: usize, bits: u32) -> Result<()> {
        let Audit { senders, is_sender, fractions, is_closed, .. } = self.audit;
        let is_new = is_closed.get(batch).is_some_and(|closed| !closed.swap(true, Relaxed));
        require(is_new && bits <= UNIT_BITS, || format!("batch {batch} of the flows is not due"))?;
        let coarser = UNIT_BITS - bits;
        let senders = senders[batch * LANES..].iter().take(LANES);
        let senders: Vec<_> =
            senders.map(|&s| (s, (fractions[s as usize][1] >> coarser).min(u32::MAX.into()))).collect();
        for (&v, net) in self.vertices.iter().zip(&mut self.net) {
            let fraction = (fractions[v as usize][0] >> (UNIT_BITS - 32)).min(u32::MAX.into());
            // Two senders have half of their pair's cost each.
            let halving = u32::from(is_sender[v as usize]);
            let mut delivered = 0;
            for (&(sender, factor), net) in senders.iter().zip(std::mem::take(net)) {
                if sender != v {
                    delivered += net.min(((factor * fraction) >> (32 + halving)) as i64);
                }
            }
            self.delivered += i128::from(delivered) << coarser;
        }
        for line in &mut self.lines {
            self.loads[line.edge as usize] += i128::from(std::mem::take(&mut line.load)) << coarser;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On the path 0-1-2 the best modularity is 0. In sixteenths, vertex 0 may send 2 to vertex 1 and 1 to vertex 2.
    fn proves(flows: [u32; 2], repeats: usize, sixteenths: i32) -> bool {
        let (graph, control) = (Graph::from_pairs(3, vec![[0, 1], [1, 2]]).unwrap(), Control::default());
        let audit = Audit::new(&graph, &(1.into(), 1.into()), &[0], &control).unwrap();
        let mut page = audit.page();
        page.lay_out(&[0, 1, 2], &[0, 1]).unwrap();
        let shown = (0..repeats).try_for_each(|_| {
            for (line, flow) in flows.into_iter().enumerate() {
                page.record(line, true, &std::array::from_fn(|lane| if lane == 0 { flow } else { 0 }));
            }
            page.close_batch(0, 4)
        });
        shown.and_then(|()| audit.conclude(&[page], &(sixteenths.into(), 16.into()), &control)).is_ok()
    }

    #[test]
    fn the_whole_demand_proves_the_optimum() {
        assert!(proves([3, 1], 1, 0));
    }

    #[test]
    fn flow_that_is_not_conserved_proves_nothing() {
        assert!(proves([0, 0], 1, 6) && !proves([0, 1], 1, 5));
    }

    #[test]
    fn flow_beyond_a_demand_does_not_count() {
        assert!(!proves([4, 1], 1, -1) && !proves([4, 2], 1, -1));
    }

    #[test]
    fn a_batch_counts_once() {
        assert!(proves([2, 0], 1, 2) && !proves([2, 0], 2, 2));
    }
}
