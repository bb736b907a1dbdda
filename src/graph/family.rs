//! A graph or a set system, seen as weighted sets: an edge is a set of two, and a loop a set of one.

use std::ops::Range;

use super::{Graph, SetSystem, counts_to_starts};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Integers;

#[derive(Clone, Copy, Debug)]
pub enum Family<'a> {
    Graph(&'a Graph),
    Sets(&'a SetSystem),
}

impl<'a> Family<'a> {
    pub fn num_vertices(self) -> usize {
        self.costs().len()
    }

    pub fn num_sets(self) -> usize {
        self.weights().len()
    }

    /// The members of a set, in strictly ascending order.
    #[inline]
    pub fn set(self, index: usize) -> &'a [u32] {
        match self {
            Self::Graph(graph) => {
                let ends = &graph.edges()[index];
                &ends[..if ends[0] == ends[1] { 1 } else { 2 }]
            }
            Self::Sets(system) => system.set(index),
        }
    }

    pub fn sets(self) -> impl Iterator<Item = &'a [u32]> + Clone {
        (0..self.num_sets()).map(move |index| self.set(index))
    }

    /// The sets in runs that are each worth a task.
    pub fn runs(self) -> impl Iterator<Item = Range<usize>> {
        const LENGTH: usize = 1 << 15;
        (0..self.num_sets()).step_by(LENGTH).map(move |start| start..self.num_sets().min(start + LENGTH))
    }

    /// Calls `visit` with the index and the members of each set in `range`. It is quicker than [`Self::sets`],
    /// since `visit` is compiled apart for edges, whose length is then known.
    #[inline]
    pub fn for_each_set(
        self,
        range: Range<usize>,
        control: &Control,
        mut visit: impl FnMut(usize, &[u32]),
    ) -> Result<()> {
        const STRETCH: usize = 4096;
        for start in range.clone().step_by(STRETCH) {
            control.check()?;
            let stretch = start..range.end.min(start + STRETCH);
            match self {
                Self::Graph(graph) => {
                    for (&[u, v], index) in graph.edges()[stretch].iter().zip(start..) {
                        if u == v { visit(index, &[u]) } else { visit(index, &[u, v]) }
                    }
                }
                Self::Sets(system) => stretch.for_each(|index| visit(index, system.set(index))),
            }
        }
        Ok(())
    }

    /// The weights' numerators. A common denominator changes no layer.
    pub fn weights(self) -> &'a Integers {
        match self {
            Self::Graph(graph) => &graph.weights().integers,
            Self::Sets(system) => &system.weights().integers,
        }
    }

    pub fn costs(self) -> &'a Integers {
        match self {
            Self::Graph(graph) => &graph.costs().integers,
            Self::Sets(system) => &system.costs().integers,
        }
    }

    /// Where a set's run starts in an array with a slot for all but one member of every set.
    /// The index one past the last set gives that array's length.
    #[inline]
    pub fn first_slot(self, index: usize) -> usize {
        match self {
            Self::Graph(_) => index,
            Self::Sets(system) => system.starts()[index] as usize - index,
        }
    }

    /// The slots of some consecutive sets.
    #[inline]
    pub fn slots(self, sets: Range<usize>) -> Range<usize> {
        self.first_slot(sets.start)..self.first_slot(sets.end)
    }

    /// Each of [`Self::runs`], with its stretch of an array of `slots`.
    pub fn runs_with<T>(self, mut slots: &mut [T]) -> Vec<(Range<usize>, &mut [T])> {
        let mut stretch = |sets| slots.split_off_mut(..self.slots(sets).len()).unwrap_or_default();
        self.runs().map(|sets| (sets.clone(), stretch(sets))).collect()
    }
}

/// The sets that hold each vertex, in ascending order.
pub struct Incidence {
    starts: Vec<u32>,
    sets: Vec<u32>,
}

impl Incidence {
    pub fn new(family: Family<'_>, control: &Control) -> Result<Self> {
        let mut starts = vec![0; family.num_vertices() + 1];
        for (index, set) in family.sets().enumerate() {
            control.poll(index)?;
            set.iter().for_each(|&v| starts[v as usize] += 1);
        }
        counts_to_starts(&mut starts);
        let mut next = starts.clone();
        let mut sets = vec![0; starts[family.num_vertices()] as usize];
        for (index, set) in family.sets().enumerate() {
            control.poll(index)?;
            for &v in set {
                sets[next[v as usize] as usize] = index as u32;
                next[v as usize] += 1;
            }
        }
        Ok(Self { starts, sets })
    }

    #[inline]
    pub fn sets_of(&self, v: u32) -> &[u32] {
        &self.sets[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }
}
