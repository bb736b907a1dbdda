//! The neighbours of every vertex of a simple graph, in one array.

use rayon::prelude::*;

use super::counts_to_starts;
use super::scatter::{scatter, tally};
use crate::control::Control;
use crate::error::Result;

const EDGES_FOR_THREADS: usize = 1 << 16;
const MOST_PARTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adjacency {
    /// The neighbours of `v` are `targets[starts[v]..starts[v + 1]]`, in ascending order.
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    /// From distinct edges `[u, v]` with `u <= v`, in ascending order. Loops are left out.
    pub fn from_sorted_edges(num_vertices: usize, edges: &[[u32; 2]], control: &Control) -> Result<Self> {
        // Each thread sees to one range of vertices, and so reads the edges again.
        let parts = if edges.len() < EDGES_FOR_THREADS { 1 } else { control.threads().min(MOST_PARTS) };
        let width = num_vertices.div_ceil(parts).max(1);
        let mut starts = vec![0; num_vertices + 1];
        each_part(starts[..num_vertices].chunks_mut(width).collect(), |part, degrees| {
            let (lower, higher) = arcs_from(edges, part * width, degrees.len());
            tally(lower.map(|(from, _)| from), degrees, control)?;
            tally(higher.map(|(from, _)| from), degrees, control)
        })?;
        counts_to_starts(&mut starts);
        let mut targets = vec![0; starts[num_vertices] as usize];
        let (mut rest, mut shares) = (&mut targets[..], Vec::new());
        for first in (0..num_vertices).step_by(width) {
            let starts = &starts[first..=num_vertices.min(first + width)];
            let (share, others) = rest.split_at_mut((starts[starts.len() - 1] - starts[0]) as usize);
            shares.push((&starts[..starts.len() - 1], share));
            rest = others;
        }
        each_part(shares, |part, (starts, targets)| {
            let mut next: Vec<u32> = starts.iter().map(|start| start - starts[0]).collect();
            let (lower, higher) = arcs_from(edges, part * width, next.len());
            scatter(lower, &mut next, targets, control)?;
            scatter(higher, &mut next, targets, control)
        })?;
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

/// The arcs to lower and to higher neighbours, with their tails counted from `first`. Among them are all
/// that leave the `count` vertices from `first` on; any other, and any loop, has a tail past those.
fn arcs_from(
    edges: &[[u32; 2]],
    first: usize,
    count: usize,
) -> (impl Iterator<Item = (u32, u32)>, impl Iterator<Item = (u32, u32)>) {
    let [start, end] =
        [first, first + count].map(|bound| edges.partition_point(|&[u, _]| (u as usize) < bound));
    let arc =
        move |from: u32, to: u32| (if from == to { u32::MAX } else { from.wrapping_sub(first as u32) }, to);
    (
        edges[..end].iter().map(move |&[u, v]| arc(v, u)),
        edges[start..end].iter().map(move |&[u, v]| arc(u, v)),
    )
}

/// A single part needs no pool of threads.
fn each_part<T: Send>(parts: Vec<T>, work: impl Fn(usize, T) -> Result<()> + Sync) -> Result<()> {
    if parts.len() <= 1 {
        parts.into_iter().try_for_each(|part| work(0, part))
    } else {
        parts.into_par_iter().enumerate().try_for_each(|(index, part)| work(index, part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_build_the_same_rows() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut edges: Vec<[u32; 2]> =
            (0..2 * EDGES_FOR_THREADS).map(|_| [random.u32(..5000), random.u32(..5000)]).collect();
        edges.iter_mut().for_each(|edge| edge.sort_unstable());
        edges.sort_unstable();
        edges.dedup();
        let mut rows = vec![Vec::new(); 5003];
        for &[u, v] in edges.iter().filter(|[u, v]| u != v) {
            rows[u as usize].push(v);
            rows[v as usize].push(u);
        }
        for threads in [1, 3] {
            let control = Control::default();
            let built =
                control.run(threads, || Adjacency::from_sorted_edges(5003, &edges, &control), || ()).unwrap();
            assert!(built.vertices().all(|v| built.neighbours(v) == rows[v as usize]));
        }
    }
}
