//! Peels off a vertex of least degree again and again, which gives the order, a first set and a bound.
//!
//! `graph::cores` stops counting a degree at its core number. That leaves the innermost core unordered,
//! and on a dense graph the innermost core is everything.

use super::pace::{Halt, Meter};
use crate::graph::{Adjacency, counts_to_starts};

/// The largest size s for which s vertices have the s - k neighbours that a member needs.
pub fn degree_bound(graph: &Adjacency, k: usize) -> usize {
    let mut with_degree = vec![0u32; graph.num_vertices()];
    graph.vertices().for_each(|v| with_degree[graph.degree(v)] += 1);
    let (mut enough, mut bound) = (0, 0);
    for (degree, &count) in with_degree.iter().enumerate().rev() {
        enough += count as usize;
        bound = bound.max(enough.min(degree + k));
    }
    bound
}

pub struct Peeling {
    order: Vec<u32>,
    vertices: Vec<Peeled>,
}

/// Side by side because they are read together, at random.
#[derive(Clone, Copy)]
struct Peeled {
    place: u32,
    /// Among the vertices not yet peeled; in the end, among those later in the order.
    degree: u32,
}

impl Peeling {
    pub fn new(graph: &Adjacency, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        // The vertices left with degree d stand in `order` from `bucket[d]` on.
        let mut bucket = vec![0; graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0) + 2];
        graph.vertices().for_each(|v| bucket[graph.degree(v)] += 1);
        counts_to_starts(&mut bucket);
        let mut next = bucket.clone();
        let mut order = vec![0; graph.num_vertices()];
        let mut vertices = Vec::with_capacity(order.len());
        for v in graph.vertices() {
            meter.spend(1)?;
            let degree = graph.degree(v);
            vertices.push(Peeled { place: next[degree], degree: degree as u32 });
            order[next[degree] as usize] = v;
            next[degree] += 1;
        }
        for place in 0..order.len() as u32 {
            let neighbours = graph.neighbours(order[place as usize]);
            meter.spend(1 + neighbours.len())?;
            for &u in neighbours {
                let Peeled { place: from, degree } = vertices[u as usize];
                if from > place {
                    // Swap u to the front of its bucket, which then begins one place later.
                    let to = bucket[degree as usize].max(place + 1);
                    let front = std::mem::replace(&mut order[to as usize], u);
                    order[from as usize] = front;
                    vertices[front as usize].place = from;
                    vertices[u as usize] = Peeled { place: to, degree: degree - 1 };
                    bucket[degree as usize] = to + 1;
                }
            }
        }
        Ok(Self { order, vertices })
    }

    /// The least degree in each tail of the order, and the size of that tail.
    fn tails(&self) -> impl Iterator<Item = (usize, usize)> {
        let degrees = self.order.iter().map(|&v| self.vertices[v as usize].degree as usize);
        degrees.zip((1..=self.order.len()).rev())
    }

    /// A k-plex lies in the tail from its first member, which misses at most k of it.
    pub fn bound(&self, k: usize) -> usize {
        self.tails().map(|(degree, size)| size.min(degree + k)).max().unwrap_or(0)
    }

    /// The longest tail of the order that is a k-plex.
    pub fn last_plex(&self, k: usize) -> &[u32] {
        &self.order[self.tails().position(|(degree, size)| degree + k >= size).unwrap_or(0)..]
    }

    /// The largest subgraph in which every vertex has `least_degree` neighbours. It is a tail.
    pub fn into_core(
        self,
        graph: &Adjacency,
        least_degree: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Core, Halt> {
        let first = self.tails().position(|(degree, _)| degree >= least_degree).unwrap_or(self.order.len());
        let original = self.order[first..].to_vec();
        let renamed = |u: &u32| self.vertices[*u as usize].place.checked_sub(first as u32);
        let (mut starts, mut splits, mut targets, mut tails) = (vec![0], Vec::new(), Vec::new(), Vec::new());
        for (&v, name) in original.iter().zip(0..) {
            meter.spend(1 + 4 * graph.degree(v))?;
            let start = targets.len();
            targets.extend(graph.neighbours(v).iter().filter_map(renamed));
            targets[start..].sort_unstable();
            let later = self.vertices[v as usize].degree;
            starts.push(targets.len() as u32);
            splits.push(targets.len() as u32 - later);
            tails.resize(tails.len().max(later as usize + 1), name);
        }
        Ok(Core { original, starts, splits, targets, tails })
    }
}

/// A core of the graph, whose vertices are numbered in the order of peeling.
pub struct Core {
    original: Vec<u32>,
    /// The neighbours of v are `targets[starts[v]..starts[v + 1]]`, ascending, and above v from `splits[v]`.
    starts: Vec<u32>,
    splits: Vec<u32>,
    targets: Vec<u32>,
    /// The first vertex with at least so many later neighbours.
    tails: Vec<u32>,
}

impl Core {
    pub fn len(&self) -> u32 {
        self.original.len() as u32
    }

    pub fn num_edges(&self) -> usize {
        self.targets.len() / 2
    }

    pub fn original(&self, v: u32) -> u32 {
        self.original[v as usize]
    }

    /// The vertices that a subgraph of this least degree can hold.
    pub fn with_degree(&self, least_degree: usize) -> std::ops::Range<u32> {
        self.tails.get(least_degree).copied().unwrap_or(self.len())..self.len()
    }

    #[inline(always)]
    pub fn neighbours(&self, v: u32) -> &[u32] {
        &self.targets[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    #[inline(always)]
    pub fn later(&self, v: u32) -> &[u32] {
        &self.targets[self.splits[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    /// The neighbours of `v` from `first` on.
    #[inline(always)]
    pub fn neighbours_from(&self, v: u32, first: u32) -> &[u32] {
        let neighbours = self.neighbours(v);
        &neighbours[neighbours.partition_point(|&u| u < first)..]
    }
}
