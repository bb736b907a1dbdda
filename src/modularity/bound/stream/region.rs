//! The part of the graph that a batch of senders reaches, in the order in which it is swept.

use crate::modularity::network::{Incidence, NONE};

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
