//! The part of the graph that a batch of senders reaches, in the order in which it is swept.

use crate::graph::Graph;
use crate::modularity::network::{Incidence, NONE};

/// The graph without its loops.
pub fn roads(graph: &Graph) -> Incidence {
    let edges = graph.edges();
    Incidence::new(graph.num_vertices(), edges, |edge| edges[edge][0] != edges[edge][1])
}

/// The vertices that have an edge, those with most first.
pub fn hubs_first(roads: &Incidence) -> Vec<u32> {
    let mut order: Vec<u32> = (0..roads.len() as u32).filter(|&v| !roads.at(v).is_empty()).collect();
    order.sort_by_key(|&v| std::cmp::Reverse(roads.at(v).len()));
    order
}

pub struct Region {
    pub vertices: Vec<u32>,
    /// For each vertex of the graph, its place in `vertices`, or `NONE`.
    pub places: Vec<u32>,
    /// The places of each edge's earlier and later end, ordered by the later one.
    pub ends: Vec<[u32; 2]>,
    /// The graph's number for each edge.
    pub edges: Vec<u32>,
}

impl Region {
    pub fn empty(roads: &Incidence) -> Self {
        Self { vertices: Vec::new(), places: vec![NONE; roads.len()], ends: Vec::new(), edges: Vec::new() }
    }

    /// The whole graph. A sweep then runs from the hubs out to the fringe, or back.
    pub fn whole(roads: &Incidence) -> Self {
        let mut region = Self::empty(roads);
        let order = hubs_first(roads);
        let seeds = super::tune("SEEDS", 1e9) as usize;
        order.iter().take(seeds).for_each(|&v| region.admit(v));
        if seeds < order.len() { region.grow(roads, usize::MAX); region.ends.clear(); region.edges.clear(); }
        order.iter().for_each(|&v| region.admit(v));
        region.grow(roads, 0);
        region
    }

    /// Becomes the vertices nearest to `senders` whose degrees add up to about `reach`, nearest first.
    pub fn surround(&mut self, roads: &Incidence, senders: &[u32], reach: usize) {
        self.vertices.drain(..).for_each(|v| self.places[v as usize] = NONE);
        self.ends.clear();
        self.edges.clear();
        senders.iter().for_each(|&v| self.admit(v));
        self.grow(roads, reach);
    }

    fn admit(&mut self, v: u32) {
        if self.places[v as usize] == NONE {
            self.places[v as usize] = self.vertices.len() as u32;
            self.vertices.push(v);
        }
    }

    /// Lists the edges, and admits the neighbours that it meets until their degrees add up to `room`.
    fn grow(&mut self, roads: &Incidence, mut room: usize) {
        let mut later = 0;
        while let Some(&v) = self.vertices.get(later as usize) {
            for &[u, edge] in roads.at(v) {
                let place = self.places[u as usize];
                if place < later {
                    self.ends.push([place, later]);
                    self.edges.push(edge);
                } else if place == NONE && room > 0 && roads.at(u).len() <= room {
                    room -= roads.at(u).len();
                    self.admit(u);
                }
            }
            later += 1;
        }
    }
}
