//! Checks polishing by redoing its rounds, and clusters by listing the maximal cliques again.

mod cliques;
mod rounds;

pub use cliques::clusters;
pub use rounds::{Claim, Definition, polishing};

use hashbrown::HashMap;

use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;

/// A graph as its distinct closed neighbourhoods. A clique of thousands is then stored, and worked on, once.
///
/// Neighbourhoods are ascending and are numbered by their first vertices, so equal graphs are equal here.
#[derive(PartialEq, Eq)]
struct Neighbourhoods {
    distinct: Vec<Vec<u32>>,
    of_vertex: Vec<u32>,
}

impl Neighbourhoods {
    fn of_graph(graph: &Adjacency, control: &Control) -> Result<Self> {
        Self::gather(graph.num_vertices(), control, |vertex| closed(graph.neighbours(vertex), vertex))
    }

    fn gather(count: usize, control: &Control, closed: impl Fn(u32) -> Vec<u32>) -> Result<Self> {
        let mut numbers: HashMap<Vec<u32>, u32> = HashMap::new();
        let mut of_vertex = Vec::with_capacity(count);
        for vertex in 0..count as u32 {
            control.check()?;
            let next = numbers.len() as u32;
            of_vertex.push(*numbers.entry(closed(vertex)).or_insert(next));
        }
        let mut distinct = vec![Vec::new(); numbers.len()];
        numbers.into_iter().for_each(|(neighbourhood, number)| distinct[number as usize] = neighbourhood);
        Ok(Self { distinct, of_vertex })
    }

    fn of(&self, vertex: u32) -> &[u32] {
        &self.distinct[self.of_vertex[vertex as usize] as usize]
    }
}

/// An ascending list with `vertex` put in, if it is not there.
fn closed(list: &[u32], vertex: u32) -> Vec<u32> {
    match list.binary_search(&vertex) {
        Ok(_) => list.to_vec(),
        Err(place) => [&list[..place], &[vertex], &list[place..]].concat(),
    }
}
