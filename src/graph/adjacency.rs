//! The neighbours of every vertex of a simple graph, in one array.

use super::counts_to_starts;
use super::scatter::scatter;
use crate::control::Control;
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adjacency {
    /// The neighbours of `v` are `targets[starts[v]..starts[v + 1]]`, in ascending order.
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    /// From distinct edges `[u, v]` with `u <= v`, in ascending order. Loops are left out.
    pub fn from_sorted_edges(num_vertices: usize, edges: &[[u32; 2]], control: &Control) -> Result<Self> {
        let proper = || edges.iter().filter(|[u, v]| u != v).enumerate();
        let mut starts = vec![0; num_vertices + 1];
        for (step, &[u, v]) in proper() {
            control.poll(step)?;
            starts[u as usize] += 1;
            starts[v as usize] += 1;
        }
        counts_to_starts(&mut starts);
        let mut next = starts.clone();
        let mut targets = vec![0; starts[num_vertices] as usize];
        // A vertex's lower neighbours come before its higher ones.
        scatter(proper().map(|(_, &[u, v])| (v, u)), &mut next, &mut targets, control)?;
        scatter(proper().map(|(_, &[u, v])| (u, v)), &mut next, &mut targets, control)?;
        Ok(Self { starts, targets })
    }

    /// From rows that are already symmetric, ascending and free of loops.
    pub fn from_rows(starts: Vec<u32>, targets: Vec<u32>) -> Self {
        debug_assert_eq!(starts.last().map(|&end| end as usize), Some(targets.len()));
        Self { starts, targets }
    }

    #[inline]
    pub fn num_vertices(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn num_edges(&self) -> usize {
        self.targets.len() / 2
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.num_vertices() as u32
    }

    #[inline]
    pub fn neighbours(&self, v: u32) -> &[u32] {
        &self.targets[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    #[inline]
    pub fn degree(&self, v: u32) -> usize {
        (self.starts[v as usize + 1] - self.starts[v as usize]) as usize
    }

    pub fn has_edge(&self, u: u32, v: u32) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// Each edge once, as `[u, v]` with `u < v`, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.vertices().flat_map(|u| self.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| [u, v]))
    }
}
