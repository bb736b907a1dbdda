//! The reduction of a graph to independent parts, with their leaves contracted. It keeps the optimum.

use super::clock::Clock;
use super::network::{NONE, Network, singletons};
use super::objective::Objective;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Graph, components};
use crate::with_width;

pub struct Problem {
    pub objective: Objective,
    /// The vertex that each vertex is contracted into, which is itself unless it is a leaf.
    pub hosts: Vec<u32>,
    /// Smallest first. Those with one vertex are left out.
    pub parts: Vec<Part>,
    /// The score when every host is alone with its leaves. A partition of the parts adds twice its worth.
    pub base: BigInt,
    /// Every worth is a multiple of this.
    pub grid: BigInt,
}

/// A component of the pairs of positive worth. Splitting communities along those loses only negative pairs.
pub struct Part {
    /// The graph's number for each vertex here.
    pub vertices: Vec<u32>,
    /// In ascending order.
    pub edges: Vec<[u32; 2]>,
    pub weights: Integers,
    /// A host's degree includes those of its leaves.
    pub degrees: Integers,
    pub network: Network,
}

impl Problem {
    /// Fails if `clock` runs out.
    pub fn new(graph: &Graph, objective: &Objective, clock: &Clock) -> Result<Self> {
        let (hosts, mut parts) = with_width!(Width::holding(&objective.largest), N => {
            Reduction::<N>::new(graph, objective, clock)?.split()?
        });
        parts.sort_by_key(|part| part.edges.len());
        let (base, _) = objective.modularity(graph, &hosts, clock.control)?;
        let grid = objective.grid(graph);
        Ok(Self { objective: objective.clone(), hosts, parts, base, grid })
    }

    /// A worth on the scale of a [`Network`].
    pub fn approximate(&self, worth: &BigInt) -> f64 {
        self.objective.approximate(worth)
    }

    /// The worth of the pairs of `part` that share a group.
    pub fn worth(&self, part: &Part, groups: &[u32], control: &Control) -> Result<BigInt> {
        let alone = singletons(groups.len());
        let apart = self.objective.score(&[], &part.weights, &part.degrees, &alone, control)?;
        Ok((self.objective.score(&part.edges, &part.weights, &part.degrees, groups, control)? - apart) / 2u8)
    }
}

struct Reduction<'a, N> {
    graph: &'a Graph,
    objective: &'a Objective,
    clock: &'a Clock<'a>,
    degrees: Vec<N>,
    part_of: Vec<u32>,
    num_parts: usize,
}

impl<'a, N: Int> Reduction<'a, N> {
    fn new(graph: &'a Graph, objective: &'a Objective, clock: &'a Clock) -> Result<Self> {
        let (degrees, factors) = (objective.degrees.to_vec::<N>(), objective.factors::<N>());
        let edges = graph.edges().iter().enumerate().take_while(|&(edge, _)| clock.poll(edge).is_ok());
        let positive = edges.filter(|&(edge, &[u, v])| {
            let weight = graph.weights().integers.get(edge);
            factors.worth(weight, &degrees[u as usize], &degrees[v as usize]).is_positive()
        });
        let found = components(graph.num_vertices(), positive.map(|(_, &ends)| ends));
        clock.check()?;
        Ok(Self { graph, objective, clock, degrees, part_of: found.of_vertex, num_parts: found.count })
    }

    /// Visits the edges that join two vertices of one part.
    fn for_inner_edges(&self, mut visit: impl FnMut(usize, usize, usize)) -> Result<()> {
        for (edge, ends) in self.graph.edges().iter().enumerate() {
            self.clock.poll(edge)?;
            let [u, v] = ends.map(|end| end as usize);
            if u != v && self.part_of[u] == self.part_of[v] {
                visit(edge, u, v);
            }
        }
        Ok(())
    }

    fn hosts(&self) -> Result<Vec<u32>> {
        let mut neighbours = vec![0u32; self.degrees.len()];
        self.for_inner_edges(|_, u, v| [u, v].into_iter().for_each(|end| neighbours[end] += 1))?;
        let mut part_degrees = vec![N::zero(); self.num_parts];
        self.part_of
            .iter()
            .zip(&self.degrees)
            .for_each(|(&part, degree)| part_degrees[part as usize] += degree);

        let factors = self.objective.factors::<N>();
        let mut hosts = singletons(self.degrees.len());
        self.for_inner_edges(|edge, u, v| {
            // A leaf that joins its neighbour gains its edge, and loses at most its cost with the whole part.
            let joins = |leaf: usize| {
                neighbours[leaf] == 1 && {
                    let rest = part_degrees[self.part_of[leaf] as usize].clone() - &self.degrees[leaf];
                    let weight = self.graph.weights().integers.get(edge);
                    !factors.worth(weight, &self.degrees[leaf], &rest).is_negative()
                }
            };
            if joins(v) {
                hosts[v] = u as u32;
            } else if joins(u) {
                hosts[u] = v as u32;
            }
        })?;
        Ok(hosts)
    }

    fn split(mut self) -> Result<(Vec<u32>, Vec<Part>)> {
        let hosts = self.hosts()?;
        let mut members = vec![Vec::new(); self.num_parts];
        let mut place = vec![NONE; hosts.len()];
        for (v, &host) in hosts.iter().enumerate() {
            self.clock.poll(v)?;
            if host as usize == v {
                let members = &mut members[self.part_of[v] as usize];
                place[v] = members.len() as u32;
                members.push(v as u32);
            } else {
                let degree = std::mem::take(&mut self.degrees[v]);
                self.degrees[host as usize] += degree;
            }
        }
        let mut inner = vec![Vec::new(); self.num_parts];
        self.for_inner_edges(|edge, u, v| {
            if place[u] != NONE && place[v] != NONE {
                inner[self.part_of[u] as usize].push(edge as u32);
            }
        })?;
        let kept = members.into_iter().zip(inner).filter(|(vertices, _)| vertices.len() > 1);
        let parts =
            kept.map(|(vertices, edges)| self.part(vertices, &edges, &place)).collect::<Result<_>>()?;
        Ok((hosts, parts))
    }

    fn part(&self, vertices: Vec<u32>, inner: &[u32], place: &[u32]) -> Result<Part> {
        let indices = || inner.iter().map(|&edge| edge as usize);
        let edges: Vec<_> =
            indices().map(|edge| self.graph.edges()[edge].map(|v| place[v as usize])).collect();
        self.clock.check()?;
        let weights = self.graph.weights().integers.select(indices());
        let degrees = Integers::new(vertices.iter().map(|&v| self.degrees[v as usize].clone()).collect());
        let network = self.objective.network(&edges, &weights, &degrees, self.clock)?;
        Ok(Part { vertices, edges, weights, degrees, network })
    }
}
