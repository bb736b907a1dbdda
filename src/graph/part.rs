//! Some of a family's vertices with the sets wholly among them, as a family of its own.

use super::{Family, Graph, SetSystem};
use crate::control::Control;
use crate::error::Result;

const OUTSIDE: u32 = u32::MAX;

/// Vertices and sets keep their order, and weights and costs their units.
pub struct Part<'a> {
    /// The number that each vertex has in the whole family.
    names: Vec<u32>,
    data: Data<'a>,
}

enum Data<'a> {
    Whole(Family<'a>),
    Graph(Graph),
    Sets(SetSystem),
}

impl<'a> Part<'a> {
    pub fn whole(family: Family<'a>) -> Self {
        Self { names: (0..family.num_vertices() as u32).collect(), data: Data::Whole(family) }
    }

    pub fn names(&self) -> &[u32] {
        &self.names
    }

    pub fn family(&self) -> Family<'_> {
        match &self.data {
            Data::Whole(family) => *family,
            Data::Graph(graph) => Family::Graph(graph),
            Data::Sets(system) => Family::Sets(system),
        }
    }

    /// The part on `vertices`, which are this part's own numbers in strictly ascending order.
    pub fn within(&self, vertices: &[u32], control: &Control) -> Result<Self> {
        let mut place = vec![OUTSIDE; self.names.len()];
        vertices.iter().zip(0..).for_each(|(&v, new)| place[v as usize] = new);
        let indices = || vertices.iter().map(|&v| v as usize);
        let data = match self.family() {
            Family::Graph(graph) => Data::Graph(
                edges_within(graph, vertices, &place, control)?
                    .with_costs(graph.costs().select(indices()))?,
            ),
            Family::Sets(system) => Data::Sets(
                sets_within(system, vertices.len(), &place, control)?
                    .with_costs(system.costs().select(indices()))?,
            ),
        };
        Ok(Self { names: indices().map(|v| self.names[v]).collect(), data })
    }
}

/// Edges are sorted by their first end, so only the runs of `vertices` are read.
fn edges_within(graph: &Graph, vertices: &[u32], place: &[u32], control: &Control) -> Result<Graph> {
    let all = graph.edges();
    let (mut edges, mut chosen, mut at) = (Vec::new(), Vec::new(), 0);
    for (&u, new) in vertices.iter().zip(0..) {
        control.check()?;
        let mut reach = 1;
        while at + reach < all.len() && all[at + reach][0] < u {
            reach *= 2;
        }
        at += all[at..all.len().min(at + reach)].partition_point(|ends| ends[0] < u);
        while let Some(&[_, v]) = all.get(at).filter(|ends| ends[0] == u) {
            if place[v as usize] != OUTSIDE {
                edges.push([new, place[v as usize]]);
                chosen.push(at as u32);
            }
            at += 1;
        }
    }
    let weights = graph.weights().select(chosen.into_iter().map(|edge| edge as usize));
    Graph::from_sorted(vertices.len(), edges, weights, control)
}

fn sets_within(system: &SetSystem, count: usize, place: &[u32], control: &Control) -> Result<SetSystem> {
    let (mut starts, mut members, mut chosen) = (vec![0], Vec::new(), Vec::new());
    for (index, set) in system.sets().enumerate() {
        control.poll(index)?;
        if set.iter().all(|&v| place[v as usize] != OUTSIDE) {
            members.extend(set.iter().map(|&v| place[v as usize]));
            starts.push(members.len() as u32);
            chosen.push(index);
        }
    }
    Ok(SetSystem::build(count, &starts, members, system.weights().select(chosen.into_iter()), control)?.0)
}
