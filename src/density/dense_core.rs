//! Where the densest set of a plain graph must lie: in the core whose degrees reach a density that is known.

use super::block::Problem;
use super::cut::Density;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Scaled};
use crate::graph::{Graph, cores};

/// Peeling is done by one thread. A graph with more edges is first thinned by all of them.
const LEAST_THINNED: usize = 100_000;
const RUN: usize = 1 << 11;

/// A density that some set reaches, and whether each vertex is in the core whose degrees are all that or more.
pub fn dense_core<T: Int>(graph: &Graph, problem: &Problem<'_>) -> Result<(Vec<bool>, Density<T>)> {
    let mut reached = Density::new(&T::zero(), &T::one());
    if graph.edges().len() >= LEAST_THINNED {
        let mut rest = Rest::all(graph);
        // A set's vertices with more than its mean degree are fewer, and often denser.
        while !rest.vertices.is_empty() {
            reached.raise(rest.density());
            let before = rest.vertices.len();
            rest.keep(rest.arcs / before + 1, graph, problem)?;
            if 4 * rest.vertices.len() > 3 * before {
                break;
            }
        }
        // No vertex of the densest set has fewer neighbours in it than a density that is reached.
        rest = Rest::all(graph);
        let least = least_degree(&reached) as usize;
        while 8 * rest.arcs_of_those_under(least) > rest.arcs {
            rest.keep(least, graph, problem)?;
        }
        if rest.arcs < graph.edges().len() {
            let within = peel(&rest.subgraph(graph, problem)?, &mut reached, problem.control)?;
            rest.vertices.iter().zip(within).for_each(|(&v, within)| rest.is_in[v as usize] = within);
            return Ok((rest.is_in, reached));
        }
    }
    Ok((peel(graph, &mut reached, problem.control)?, reached))
}

fn least_degree<T: Int>(reached: &Density<T>) -> i64 {
    reached.p.div_ceil(&reached.q).cast()
}

/// Raises `reached` to the density of the densest core, and returns the core that it calls for.
fn peel<T: Int>(graph: &Graph, reached: &mut Density<T>, control: &Control) -> Result<Vec<bool>> {
    let cores = cores(graph.adjacency(), control)?;
    for (core, &edges) in cores.edges_within.iter().enumerate() {
        let outside = cores.order.partition_point(|&v| (cores.number[v as usize] as usize) < core);
        reached.raise(counted(edges, cores.order.len() - outside));
    }
    let least = least_degree(reached);
    Ok(cores.number.iter().map(|&core| i64::from(core) >= least).collect())
}

fn counted<T: Int>(edges: usize, vertices: usize) -> Density<T> {
    Density::new(&T::from_wide(edges as i128), &T::from_wide(vertices as i128))
}

/// Some vertices, with their degrees among themselves.
struct Rest {
    vertices: Vec<u32>,
    degrees: Vec<u32>,
    is_in: Vec<bool>,
    /// The sum of the degrees.
    arcs: usize,
}

impl Rest {
    fn all(graph: &Graph) -> Self {
        let adjacency = graph.adjacency();
        let degrees = adjacency.vertices().map(|v| adjacency.degree(v) as u32).collect();
        let is_in = vec![true; graph.num_vertices()];
        Self { vertices: adjacency.vertices().collect(), degrees, is_in, arcs: 2 * adjacency.num_edges() }
    }

    fn density<T: Int>(&self) -> Density<T> {
        counted(self.arcs / 2, self.vertices.len())
    }

    fn arcs_of_those_under(&self, least: usize) -> usize {
        self.degrees.iter().map(|&degree| if (degree as usize) < least { degree as usize } else { 0 }).sum()
    }

    /// Keeps the vertices whose degree is `least` or more, and counts their degrees afresh.
    fn keep(&mut self, least: usize, graph: &Graph, problem: &Problem<'_>) -> Result<()> {
        let mut count = 0;
        for at in 0..self.vertices.len() {
            let (v, stays) = (self.vertices[at], self.degrees[at] as usize >= least);
            (self.vertices[count], self.is_in[v as usize]) = (v, stays);
            count += usize::from(stays);
        }
        self.vertices.truncate(count);
        self.degrees.truncate(count);
        let runs = self.vertices.chunks(RUN).zip(self.degrees.chunks_mut(RUN));
        let sums = problem.each(runs.collect(), |(vertices, degrees)| {
            problem.control.check()?;
            for (&v, degree) in vertices.iter().zip(&mut *degrees) {
                *degree =
                    graph.adjacency().neighbours(v).iter().map(|&u| u32::from(self.is_in[u as usize])).sum();
            }
            Ok(degrees.iter().map(|&degree| degree as usize).sum::<usize>())
        })?;
        self.arcs = sums.into_iter().sum();
        Ok(())
    }

    fn subgraph(&self, graph: &Graph, problem: &Problem<'_>) -> Result<Graph> {
        let mut place = vec![0; self.is_in.len()];
        self.vertices.iter().zip(0..).for_each(|(&v, at)| place[v as usize] = at);
        let runs = problem.each(self.vertices.chunks(RUN).collect(), |vertices| {
            let mut edges = Vec::new();
            for &v in vertices {
                let later = graph.adjacency().neighbours(v).iter().rev().take_while(|&&u| u > v);
                let first = edges.len();
                edges.extend(
                    later
                        .filter(|&&u| self.is_in[u as usize])
                        .map(|&u| [v, u].map(|end| place[end as usize])),
                );
                edges[first..].reverse();
            }
            problem.control.check().map(|()| edges)
        })?;
        Graph::from_sorted(self.vertices.len(), runs.concat(), Scaled::ones(self.arcs / 2), problem.control)
    }
}
