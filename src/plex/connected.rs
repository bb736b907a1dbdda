//! Whether a set is connected, and a first connected k-plex: any connected set of k + 1 vertices is one.

use super::include::overloaded;
use super::standing::{Standing, Wanted};
use crate::error::{Error, Result, Vertex};
use crate::graph::{Adjacency, components};

pub fn is_connected(graph: &Adjacency, vertices: &[u32]) -> bool {
    let mut place = vec![0u32; graph.num_vertices()];
    vertices.iter().zip(1..).for_each(|(&v, from_one)| place[v as usize] = from_one);
    let place = |v: u32| place[v as usize].checked_sub(1);
    let edges = vertices.iter().flat_map(|&u| {
        graph
            .neighbours(u)
            .iter()
            .take_while(move |&&v| v < u)
            .filter_map(move |&v| Some([place(u)?, place(v)?]))
    });
    components(vertices.len(), edges).count <= 1
}

/// Offers a connected set of k + 1 vertices or more, or a whole component if none is so large. It may
/// offer nothing if shortest paths between the vertices to include are too long.
pub fn offer_first(standing: &mut Standing<'_>) -> Result<()> {
    let (graph, Wanted { k, include, .. }) = (standing.graph, standing.wanted);
    let mut tree = Tree { graph, parents: vec![0; graph.num_vertices()], order: Vec::new(), visited: 0 };
    let Some(&first) = include.first() else {
        for v in graph.vertices() {
            standing.control.poll(v as usize)?;
            if standing.best.len() > k {
                return Ok(());
            } else if !tree.has(v) {
                tree.start(v);
                while tree.order.len() <= k && tree.grow() {}
                standing.offer(tree.order.iter().copied().take(k + 1).collect());
            }
        }
        if standing.best.len() <= k {
            standing.settle();
        }
        return Ok(());
    };
    tree.start(first);
    for &v in include {
        while !tree.has(v) {
            standing.control.poll(tree.visited)?;
            if !tree.grow() {
                let (first, v) = (Vertex(first), Vertex(v));
                return Err(Error::Input(format!(
                    "no connected set holds all the vertices to include: no path joins {first} and {v}"
                )));
            }
        }
    }
    while tree.order.len() <= k && tree.grow() {}
    let mut set = include.to_vec();
    if !is_connected(graph, include) {
        set.extend(include.iter().flat_map(|&v| tree.path_from(v)));
        set.sort_unstable();
        set.dedup();
    }
    // A vertex comes after its parent, so the set stays connected.
    let others = tree.order.iter().filter(|v| set.binary_search(v).is_err());
    let others: Vec<u32> = others.take((k + 1).saturating_sub(set.len())).copied().collect();
    set.extend(others);
    set.sort_unstable();
    if overloaded(graph, k, &set).is_none() {
        standing.offer(set);
    }
    if tree.order.len() <= k {
        standing.settle();
    }
    Ok(())
}

/// A breadth-first search that can be paused.
struct Tree<'a> {
    graph: &'a Adjacency,
    /// One more than the parent of each vertex that was reached. A start is its own parent.
    parents: Vec<u32>,
    order: Vec<u32>,
    visited: usize,
}

impl Tree<'_> {
    fn start(&mut self, v: u32) {
        (self.parents[v as usize], self.visited) = (v + 1, 0);
        self.order.clear();
        self.order.push(v);
    }

    fn has(&self, v: u32) -> bool {
        self.parents[v as usize] != 0
    }

    /// Reaches the neighbours of one more vertex. False if the component is exhausted.
    fn grow(&mut self) -> bool {
        let Some(&from) = self.order.get(self.visited) else { return false };
        self.visited += 1;
        for &v in self.graph.neighbours(from) {
            if !self.has(v) {
                self.parents[v as usize] = from + 1;
                self.order.push(v);
            }
        }
        true
    }

    fn path_from(&self, v: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(v), |&v| Some(self.parents[v as usize] - 1).filter(|&parent| parent != v))
    }
}
