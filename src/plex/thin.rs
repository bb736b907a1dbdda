//! Discards the vertices of low degree before any ordering, which in a large network is most of the work.

use std::borrow::Cow;

use super::pace::{Halt, Meter};
use crate::graph::{Adjacency, bits};

/// The hubs are the vertices of highest degree that hold this fraction of all ends of edges.
const HUB_SHARE: usize = 8;

/// An induced subgraph of the caller's graph.
pub struct Part<'a> {
    pub graph: Cow<'a, Adjacency>,
    /// The caller's number for each vertex, unless this is the whole graph.
    original: Option<Vec<u32>>,
}

impl<'a> Part<'a> {
    pub fn whole(graph: &'a Adjacency) -> Self {
        Self { graph: Cow::Borrowed(graph), original: None }
    }

    pub fn original(&self, v: u32) -> u32 {
        self.original.as_ref().map_or(v, |original| original[v as usize])
    }

    /// The vertex that the caller numbers `original`, if it is in this part.
    pub fn find(&self, original: u32) -> Option<u32> {
        self.original
            .as_ref()
            .map_or(Some(original), |all| all.binary_search(&original).ok().map(|v| v as u32))
    }

    /// The subgraph on the hubs, which is where a large k-plex is most likely.
    pub fn hubs(&self, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let mut room = 2 * self.graph.num_edges() / HUB_SHARE;
        let too_common = degree_counts(&self.graph).iter().enumerate().rposition(|(degree, &count)| {
            room.checked_sub(degree * count as usize).map(|left| room = left).is_none()
        });
        self.with_degree(too_common.unwrap_or(0) + 1, meter)
    }

    /// A subgraph that holds every set in which all have `least_degree` neighbours.
    pub fn thinned(mut self, least_degree: usize, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        loop {
            meter.spend(self.graph.num_vertices())?;
            let degrees = self.graph.vertices().map(|v| self.graph.degree(v));
            // A round pays for itself if it discards a sixth of the ends.
            if 3 * degrees.filter(|&degree| degree < least_degree).sum::<usize>() <= self.graph.num_edges() {
                return Ok(self);
            }
            self = self.with_degree(least_degree, meter)?;
        }
    }

    fn with_degree(&self, least_degree: usize, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let graph = &*self.graph;
        self.induced(graph.vertices().filter(|&v| graph.degree(v) >= least_degree).collect(), meter)
    }

    /// The subgraph on `vertices`, which are ascending.
    pub fn induced(&self, vertices: Vec<u32>, meter: &mut Meter<'_>) -> Result<Self, Halt> {
        let graph = &*self.graph;
        // A bit for each vertex stays in the cache, where a number would not.
        let mut kept = vec![0; graph.num_vertices().div_ceil(64)];
        let mut kept_before = vec![0; kept.len()];
        for (name, &v) in vertices.iter().enumerate().rev() {
            bits::insert(&mut kept, v as usize);
            kept_before[v as usize / 64] = name as u32;
        }
        let (mut starts, mut targets) = (vec![0], Vec::new());
        for &v in &vertices {
            meter.spend(1 + graph.degree(v))?;
            let (start, mut end) = (targets.len(), targets.len());
            targets.resize(start + graph.degree(v), 0);
            for &u in graph.neighbours(v) {
                targets[end] = u;
                end += usize::from(bits::contains(&kept, u as usize));
            }
            targets.truncate(end);
            for u in &mut targets[start..] {
                let (word, bit) = (*u as usize / 64, *u % 64);
                *u = kept_before[word] + (kept[word] & ((1 << bit) - 1)).count_ones();
            }
            starts.push(end as u32);
        }
        let original = Some(vertices.into_iter().map(|v| self.original(v)).collect());
        Ok(Self { graph: Cow::Owned(Adjacency::from_rows(starts, targets)), original })
    }
}

/// The largest size s for which s vertices have the s - k neighbours that a member needs.
pub fn degree_bound(graph: &Adjacency, k: usize) -> usize {
    let (mut enough, mut bound) = (0, 0);
    for (degree, &count) in degree_counts(graph).iter().enumerate().rev() {
        enough += count as usize;
        bound = bound.max(enough.min(degree + k));
    }
    bound
}

/// How many vertices have each degree.
pub fn degree_counts(graph: &Adjacency) -> Vec<u32> {
    let mut counts = vec![0; graph.vertices().map(|v| graph.degree(v) + 1).max().unwrap_or(0)];
    graph.vertices().for_each(|v| counts[graph.degree(v)] += 1);
    counts
}
