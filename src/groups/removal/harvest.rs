//! The groups taken so far, which come out of order, and how many of them are sure of their places.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Groups, NO_GROUP, Ratio};
use crate::control::Control;
use crate::exact::{BigInt, Integers};
use crate::graph::Family;

/// Ordered so that the group that comes first is the greatest.
struct Group {
    density: Ratio,
    first: u32,
}

impl Ord for Group {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = || self.density.size.cmp(&other.density.size);
        self.density.compare(&other.density).then_with(by_size).then(other.first.cmp(&self.first))
    }
}

impl PartialOrd for Group {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.first == other.first
    }
}

impl Eq for Group {}

pub struct Harvest<'a> {
    top: usize,
    /// The first vertex of each vertex's group.
    first_of: Vec<u32>,
    /// No group that is left is denser.
    ceiling: Option<Ratio>,
    /// The groups above the ceiling, in their order, and those whose places are not yet known.
    placed: Vec<Group>,
    waiting: BinaryHeap<Group>,
    progress: &'a Control,
}

impl<'a> Harvest<'a> {
    pub fn new(family: Family<'_>, top: usize, progress: &'a Control) -> Self {
        let (first_of, waiting) = (vec![NO_GROUP; family.num_vertices()], BinaryHeap::new());
        Self { top, first_of, ceiling: None, placed: Vec::new(), waiting, progress }
    }

    pub fn is_enough(&self) -> bool {
        self.placed.len() >= self.top
    }

    #[inline]
    pub fn is_taken(&self, vertex: u32) -> bool {
        self.first_of[vertex as usize] != NO_GROUP
    }

    pub fn ceiling(&self) -> Option<&Ratio> {
        self.ceiling.as_ref()
    }

    /// `vertices` are in ascending order, and `density` is their mass over their size.
    pub fn add(&mut self, vertices: impl Iterator<Item = u32>, density: Ratio) {
        let mut first = NO_GROUP;
        for v in vertices {
            first = first.min(v);
            self.first_of[v as usize] = first;
        }
        self.waiting.push(Group { density, first });
    }

    pub fn lower_ceiling(&mut self, ceiling: Ratio) {
        let before = self.placed.len();
        while !self.is_enough()
            && self.waiting.peek().is_some_and(|next| next.density.compare(&ceiling).is_gt())
        {
            self.placed.extend(self.waiting.pop());
        }
        self.progress.advance((self.placed.len() - before) as u64);
        self.ceiling = Some(ceiling);
    }

    /// Call it when there are enough groups, or no mass is left.
    pub fn into_groups(mut self) -> Groups {
        self.lower_ceiling(Ratio { mass: 0.into(), size: 1.into() });
        let mut place_of = vec![NO_GROUP; self.first_of.len()];
        self.placed.iter().zip(0..).for_each(|(group, place)| place_of[group.first as usize] = place);
        let place = |&first: &u32| place_of.get(first as usize).copied().unwrap_or(NO_GROUP);
        let (masses, sizes) =
            self.placed.into_iter().map(|group| (group.density.mass, group.density.size)).unzip();
        Groups {
            group_of: self.first_of.iter().map(place).collect(),
            masses: Integers::new::<BigInt>(masses),
            sizes: Integers::new::<BigInt>(sizes),
        }
    }
}
