//! A polished graph as classes of twins, from which its edges and its maximal cliques are read.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::clique::MaximalCliques;
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Adjacency;

/// A graph in which each class is a clique, and two classes have all edges between them or none.
pub struct Quotient {
    class_of: Vec<u32>,
    /// Each class's vertices, ascending.
    members: Lists,
    between: Adjacency,
}

impl Quotient {
    pub(super) fn new(class_of: Vec<u32>, between: Adjacency, control: &Control) -> Result<Self> {
        let members = Lists::group(between.num_vertices(), control, || class_of.iter().copied().zip(0..))?;
        Ok(Self { class_of, members, between })
    }

    /// Each edge once, as `[u, v]` with `u < v`, in ascending order.
    pub fn edges(&self, control: &Control) -> Result<Vec<[u32; 2]>> {
        let closed = Lists::build(self.members.len(), control, |class, row| {
            let start = row.len();
            row.extend_from_slice(self.members.get(class));
            row.extend(self.vertices_of(self.between.neighbours(class)));
            row[start..].sort_unstable();
        })?;
        let degrees: usize = self.class_of.iter().map(|&class| closed.get(class).len() - 1).sum();
        let mut edges = Vec::with_capacity(degrees / 2);
        for (&class, u) in self.class_of.iter().zip(0..) {
            control.check()?;
            let row = closed.get(class);
            edges.extend(row[row.partition_point(|&v| v <= u)..].iter().map(|&v| [u, v]));
        }
        Ok(edges)
    }

    /// The maximal cliques of `min_size` or more: each ascending, the largest first, then by their vertices.
    ///
    /// A maximal clique holds all of a class or none, so these are the maximal cliques of the classes.
    pub fn clusters(&self, min_size: usize, max_members: usize, control: &Control) -> Result<Lists> {
        let largest = self.members.iter().map(<[u32]>::len).max().unwrap_or(1);
        let mut cliques = MaximalCliques::new(&self.between, min_size.div_ceil(largest), control)?;
        let mut found = Lists::default();
        while let Some(batch) = cliques.next_batch(control)? {
            for classes in batch.iter() {
                control.check()?;
                if classes.iter().map(|&class| self.members.get(class).len()).sum::<usize>() >= min_size {
                    found.push_sorted(self.vertices_of(classes));
                }
                if found.num_items() > max_members {
                    return Err(Error::Limit(format!(
                        "the clusters have more than {max_members} members in all; raise min_size=, \
                         threshold= or max_rounds=, or stream the maximal cliques of the polished graph"
                    )));
                }
            }
        }
        // The size and the first vertex settle most comparisons without a look at the lists.
        let keys = found.iter().zip(0..).map(|(list, index)| (Reverse(list.len() as u32), list[0], index));
        let mut order: Vec<(Reverse<u32>, u32, u32)> = keys.collect();
        // Once stopped, every comparison is a tie, which ends the sort in linear time.
        order.par_sort_unstable_by(|a, b| match control.check() {
            Ok(()) => (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| found.get(a.2).cmp(found.get(b.2))),
            Err(_) => std::cmp::Ordering::Equal,
        });
        Lists::build(order.len(), control, |place, cluster| {
            cluster.extend_from_slice(found.get(order[place as usize].2));
        })
    }

    fn vertices_of(&self, classes: &[u32]) -> impl Iterator<Item = u32> {
        classes.iter().flat_map(|&class| self.members.get(class)).copied()
    }
}
