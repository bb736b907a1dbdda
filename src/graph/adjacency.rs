//! The neighbours of every vertex of a simple graph, in one array.

use super::buckets::{Buckets, on_each, split};
use super::counts_to_starts;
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
        let buckets = Buckets::new(num_vertices, edges.len());
        let dealt;
        let (mut by_higher, sizes) = if buckets.count() > 1 {
            dealt = buckets.deal(edges, |_, edge| edge, |[_, v]| v, control)?;
            (&dealt.0[..], &dealt.1[..])
        } else {
            (edges, &[edges.len()][..])
        };
        let mut by_lower = edges;
        let mut next_bucket = |(bucket, &size): (usize, &usize)| {
            let first = bucket * buckets.width();
            let count = by_lower.partition_point(|&[u, _]| (u as usize) < first + buckets.width());
            let (down, up) = (by_higher.split_off(..size), by_lower.split_off(..count));
            Bucket { first: first as u32, down: down.unwrap_or_default(), up: up.unwrap_or_default() }
        };
        let parts: Vec<Bucket<'_>> = sizes.iter().enumerate().map(&mut next_bucket).collect();
        let mut starts = vec![0; num_vertices + 1];
        let degrees = starts[..num_vertices].chunks_mut(buckets.width());
        let sizes = on_each(parts.iter().zip(degrees).collect(), |(bucket, degrees)| {
            control.check()?;
            bucket.for_each_arc(|from, _| degrees[from] += 1);
            Ok(degrees.iter().sum::<u32>() as usize)
        })?;
        counts_to_starts(&mut starts);
        let mut targets = vec![0; starts[num_vertices] as usize];
        let rows = starts[..num_vertices].chunks(buckets.width()).zip(split(&mut targets, sizes));
        on_each(parts.iter().zip(rows).collect(), |(bucket, (starts, targets))| {
            control.check()?;
            let mut next: Vec<u32> = starts.iter().map(|start| start - starts[0]).collect();
            bucket.for_each_arc(|from, to| {
                targets[next[from] as usize] = to;
                next[from] += 1;
            });
            Ok(())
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

/// The edges at a run of vertices, from `first` on.
struct Bucket<'a> {
    first: u32,
    /// Those whose higher end is in the run, and those whose lower end is.
    down: &'a [[u32; 2]],
    up: &'a [[u32; 2]],
}

impl Bucket<'_> {
    /// Visits each arc's tail, counted from `first`, and its head. A tail's heads come in ascending order.
    #[inline]
    fn for_each_arc(&self, mut visit: impl FnMut(usize, u32)) {
        let is_no_loop = |[u, v]: &&[u32; 2]| u != v;
        self.down.iter().filter(is_no_loop).for_each(|&[u, v]| visit((v - self.first) as usize, u));
        self.up.iter().filter(is_no_loop).for_each(|&[u, v]| visit((u - self.first) as usize, v));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_build_the_same_rows() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut edges: Vec<[u32; 2]> =
            (0..1 << 17).map(|_| [random.u32(..5000), random.u32(..5000)]).collect();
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
