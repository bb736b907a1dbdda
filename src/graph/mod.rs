//! Immutable graphs and set systems on the vertices `0..n`, and the linear-time routines on them.

mod adjacency;
mod arcs;
pub mod bits;
mod buckets;
mod build;
mod components;
mod cores;
mod family;
mod ids;
pub mod page;
mod part;
mod sets;

pub use adjacency::Adjacency;
pub use arcs::{Arcs, Limits};
pub use build::{Cleaning, Duplicates, Rules};
pub use components::{Components, components};
pub use cores::{Cores, cores};
pub use family::{Family, Incidence};
pub use ids::number_ids;
pub use part::Part;
pub use sets::SetSystem;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::Scaled;

/// The most vertices, edges or set members. With it, both ends of every edge have a 32-bit position.
pub const MAX_ITEMS: usize = i32::MAX as usize;

/// An undirected graph with positive weights on its edges and positive costs on its vertices.
#[derive(Clone, Debug)]
pub struct Graph {
    edges: Vec<[u32; 2]>,
    weights: Scaled,
    costs: Scaled,
    adjacency: Adjacency,
}

impl Graph {
    /// A graph from edges that are already as [`Self::edges`] describes. [`Self::build`] takes any.
    pub fn from_sorted(
        num_vertices: usize,
        edges: Vec<[u32; 2]>,
        weights: Scaled,
        control: &Control,
    ) -> Result<Self> {
        debug_assert!(edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[u, v]| u <= v));
        check_count(num_vertices, "vertices")?;
        check_count(edges.len(), "edges")?;
        let adjacency = Adjacency::from_sorted_edges(num_vertices, &edges, control)?;
        Ok(Self { edges, weights, costs: Scaled::ones(num_vertices), adjacency })
    }

    /// An unweighted graph from pairs in any order, for tests and benchmarks.
    pub fn from_pairs(num_vertices: usize, pairs: Vec<[u32; 2]>) -> Result<Self> {
        let weights = Scaled::ones(pairs.len());
        Ok(Self::build(num_vertices, pairs, weights, Rules::default(), &Control::default())?.0)
    }

    pub fn with_costs(self, costs: Scaled) -> Result<Self> {
        check_costs(&costs, self.num_vertices())?;
        Ok(Self { costs, ..self })
    }

    /// A copy with other weights, one an edge.
    pub fn reweighted(&self, weights: Scaled) -> Self {
        debug_assert_eq!(weights.integers.len(), self.edges.len());
        Self {
            edges: self.edges.clone(),
            weights,
            costs: self.costs.clone(),
            adjacency: self.adjacency.clone(),
        }
    }

    pub fn num_vertices(&self) -> usize {
        self.adjacency.num_vertices()
    }

    /// Each edge once, as `[u, v]` with `u <= v`, in ascending order. Kept loops are among them.
    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges
    }

    pub fn has_loops(&self) -> bool {
        self.edges.len() > self.adjacency.num_edges()
    }

    /// One weight an edge, in the order of [`Self::edges`].
    pub fn weights(&self) -> &Scaled {
        &self.weights
    }

    pub fn costs(&self) -> &Scaled {
        &self.costs
    }

    /// The simple graph underneath: no weights and no loops.
    pub fn adjacency(&self) -> &Adjacency {
        &self.adjacency
    }

    /// The subgraph on the vertices that are `kept`, which keep their order.
    pub fn subgraph(&self, kept: &[bool], control: &Control) -> Result<Self> {
        let vertices: Vec<usize> = (0..self.num_vertices()).filter(|&v| kept[v]).collect();
        let mut renamed = vec![0; kept.len()];
        vertices.iter().zip(0..).for_each(|(&v, name)| renamed[v] = name);
        let inside =
            || (0..self.edges.len()).filter(|&edge| self.edges[edge].iter().all(|&v| kept[v as usize]));
        let edges = inside().map(|edge| self.edges[edge].map(|v| renamed[v as usize])).collect();
        Self::from_sorted(vertices.len(), edges, self.weights.select(inside()), control)?
            .with_costs(self.costs.select(vertices.into_iter()))
    }
}

pub fn check_count(count: usize, items: &str) -> Result<()> {
    if count > MAX_ITEMS {
        return Err(Error::Limit(format!("{count} {items} are more than the limit of {MAX_ITEMS}")));
    }
    Ok(())
}

fn check_costs(costs: &Scaled, num_vertices: usize) -> Result<()> {
    let costs = &costs.integers;
    if costs.len() != num_vertices {
        return Err(Error::Input(format!("there are {} costs for {num_vertices} vertices", costs.len())));
    }
    match (0..num_vertices).find(|&v| costs.sign(v) <= 0) {
        Some(v) => {
            Err(Error::Input(format!("the cost of {} is not positive", crate::error::Vertex(v as u32))))
        }
        None => Ok(()),
    }
}

/// Turns counts, whose last entry is a spare zero, into the positions at which their runs start.
pub fn counts_to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for count in counts {
        start += std::mem::replace(count, start);
    }
}

/// Asks for `items[at]` to be brought into the cache, if the processor can be asked.
#[inline(always)]
pub fn prefetch<T>(items: &[T], at: usize) {
    let address = items.as_ptr().wrapping_add(at);
    // SAFETY: every x86-64 processor has SSE, and a prefetch reads nothing and cannot fault at any address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
