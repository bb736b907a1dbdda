//! A block: some vertices, and all that decides their layers once the denser vertices are known.

use num_traits::Zero;
use rayon::prelude::*;

use super::cut::Density;
use super::unit::Unit;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Width};
use crate::graph::Family;

/// What all blocks share.
pub struct Problem<'a> {
    pub family: Family<'a>,
    pub control: &'a Control,
    /// With one, nothing may call rayon, since there may be no pool.
    pub threads: usize,
    /// Floats measure weights and costs against the largest of each.
    pub weight_unit: Unit,
    cost_unit: Unit,
}

impl<'a> Problem<'a> {
    pub fn new(family: Family<'a>, control: &'a Control) -> Self {
        let [weight_unit, cost_unit] =
            [family.weights(), family.costs()].map(|all| Unit::new(&all.largest()));
        let threads = if super::is_small(family) { 1 } else { control.threads() };
        Self { family, control, threads, weight_unit, cost_unit }
    }

    /// `work` on each item, on all threads.
    pub fn each<I: Send, R: Send>(
        &self,
        items: Vec<I>,
        work: impl Fn(I) -> Result<R> + Sync + Send,
    ) -> Result<Vec<R>> {
        match self.threads.min(items.len()) {
            0 | 1 => items.into_iter().map(work).collect(),
            _ => items.into_par_iter().map(work).collect(),
        }
    }

    /// `item` of each number below `count`, on all threads.
    pub fn tabulate<R: Send>(&self, count: usize, item: impl Fn(usize) -> R + Sync + Send) -> Vec<R> {
        const RUN: usize = 1 << 14;
        match self.threads > 1 && count > RUN {
            true => (0..count).into_par_iter().with_min_len(RUN).map(item).collect(),
            false => (0..count).map(item).collect(),
        }
    }

    #[inline]
    pub fn weight<N: Int>(&self, set: u32) -> N {
        self.family.weights().get(set as usize)
    }

    #[inline]
    pub fn cost<N: Int>(&self, vertex: u32) -> N {
        self.family.costs().get(vertex as usize)
    }

    /// The density in the floats' units, to within a few roundings, or else NaN.
    pub fn approximate<T: Int>(&self, density: &Density<T>) -> f64 {
        let (mass, size) = (self.weight_unit.fine(&density.p), self.cost_unit.fine(&density.q));
        let is_precise = |float: f64| (1e-100..1e100).contains(&float);
        if is_precise(mass) && is_precise(size) { mass / size } else { f64::NAN }
    }

    /// One over each vertex's cost, or nothing if all costs are 1.
    pub fn gains<N: Int>(&self, vertices: &[u32]) -> Vec<f32> {
        let gain = |&v: &u32| self.cost_unit.float(&self.cost::<N>(v)).recip();
        if self.family.costs().are_ones() { Vec::new() } else { vertices.iter().map(gain).collect() }
    }
}

/// A set with two members in the block. The floats only steer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    pub ends: [u32; 2],
    pub set: u32,
    pub weight: f32,
    /// The part of `weight` that the first end is given.
    pub share: f32,
}

impl Pair {
    #[inline]
    pub fn new(set: u32, weight: f32, [first, second]: [Pin; 2]) -> Self {
        Self { ends: [first.member, second.member], set, weight, share: first.share }
    }
}

/// A set with three or more members in the block: the pins from the group before it up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub set: u32,
    pub weight: f32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Pin {
    pub member: u32,
    pub share: f32,
}

/// Pairs and pins name a vertex by its place in `vertices`. Members of their sets that are not in the block
/// are denser than all of it.
#[derive(Clone, Debug, Default)]
pub struct Block<T> {
    pub vertices: Vec<u32>,
    /// The weight of the sets whose one member in the block is this vertex. It is carried, never recounted.
    pub carried: Vec<T>,
    pub pairs: Vec<Pair>,
    pub groups: Vec<Group>,
    pub pins: Vec<Pin>,
    /// Of the floats in its pairs, groups and pins.
    pub unit: Unit,
    /// Whether neighbours have near places, and the pairs are sorted by the lower place of their ends.
    pub is_ordered: bool,
}

impl<T: Int> Block<T> {
    /// All the vertices, with every set split evenly.
    pub fn whole(problem: &Problem<'_>) -> Result<Self> {
        let count = problem.family.num_vertices();
        match problem.family {
            Family::Graph(graph) if !graph.has_loops() => {
                let pair = |set: usize| {
                    let weight = problem.weight_unit.float(&problem.weight::<T>(set as u32));
                    Pair { ends: graph.edges()[set], set: set as u32, weight, share: weight / 2.0 }
                };
                let pairs = problem.tabulate(graph.edges().len(), pair);
                let (vertices, carried) = ((0..count as u32).collect(), vec![T::zero(); count]);
                Ok(Self { vertices, carried, pairs, unit: problem.weight_unit, ..Self::default() })
            }
            _ => Self::induced(problem, &vec![true; count]),
        }
    }

    /// The vertices that are `kept`, with the sets wholly among them split evenly.
    pub fn induced(problem: &Problem<'_>, kept: &[bool]) -> Result<Self> {
        let inside = |_, members: &[u32]| members.iter().fold(true, |all, &v| all & kept[v as usize]);
        Self::gather(problem, kept, inside, |_, members, _| 1.0 / members.len() as f32)
    }

    /// The vertices that are `kept` and the sets that are `wanted`, each of which has a member among them.
    /// `fraction` gives the part of a set that the member at some place in it starts with.
    pub fn gather(
        problem: &Problem<'_>,
        kept: &[bool],
        wanted: impl Fn(usize, &[u32]) -> bool + Sync,
        fraction: impl Fn(usize, &[u32], usize) -> f32,
    ) -> Result<Self> {
        let family = problem.family;
        let mut block = Self { unit: problem.weight_unit, ..Self::default() };
        let mut place = Vec::with_capacity(kept.len());
        for (&kept, v) in kept.iter().zip(0..) {
            place.push(block.vertices.len() as u32);
            if kept {
                block.vertices.push(v);
            }
        }
        block.carried = vec![T::zero(); block.vertices.len()];
        let found = problem.each(family.runs().collect(), |sets| {
            let (mut found, mut count) = (vec![0; sets.len()], 0);
            family.for_each_set(
                sets,
                problem.control,
                #[inline(always)]
                |index, members| {
                    found[count] = index as u32;
                    count += usize::from(wanted(index, members));
                },
            )?;
            Ok(found[..count].to_vec())
        })?;
        for (step, &set) in found.iter().flatten().enumerate() {
            problem.control.poll(step)?;
            let (members, exact) = (family.set(set as usize), problem.weight::<T>(set));
            let weight = problem.weight_unit.float(&exact);
            let pin = |at: usize| Pin {
                member: place[members[at] as usize],
                share: weight * fraction(set as usize, members, at),
            };
            if members.len() == 2 && members.iter().all(|&v| kept[v as usize]) {
                block.pairs.push(Pair::new(set, weight, [pin(0), pin(1)]));
                continue;
            }
            let first = block.pins.len();
            block.pins.extend((0..members.len()).filter(|&at| kept[members[at] as usize]).map(pin));
            match block.pins[first..] {
                [pin] => block.carried[pin.member as usize] += exact,
                [a, b] => block.pairs.push(Pair::new(set, weight, [a, b])),
                _ => {
                    block.groups.push(Group { set, weight, end: block.pins.len() as u32 });
                    continue;
                }
            }
            block.pins.truncate(first);
        }
        Ok(block)
    }

    /// Drops the vertices that are not `kept`, and every set that holds one.
    pub fn keep(&mut self, kept: &[bool]) {
        let mut place = Vec::with_capacity(kept.len());
        let mut count = 0;
        for (v, &kept) in kept.iter().enumerate() {
            place.push(if kept { count as u32 } else { u32::MAX });
            self.vertices[count] = self.vertices[v];
            self.carried.swap(count, v);
            count += usize::from(kept);
        }
        self.vertices.truncate(count);
        self.carried.truncate(count);
        // Writing every pair and counting only those that stay avoids a branch that cannot be predicted.
        let mut count = 0;
        for index in 0..self.pairs.len() {
            let ends = self.pairs[index].ends.map(|end| place[end as usize]);
            self.pairs[count] = Pair { ends, ..self.pairs[index] };
            count += usize::from(ends[0].max(ends[1]) != u32::MAX);
        }
        self.pairs.truncate(count);
        let (pins, mut start, mut count) = (&mut self.pins, 0, 0);
        self.groups.retain_mut(|group| {
            let members = std::mem::replace(&mut start, group.end as usize)..group.end as usize;
            let stays = pins[members.clone()].iter().all(|pin| kept[pin.member as usize]);
            for position in members.filter(|_| stays) {
                pins[count] = Pin { member: place[pins[position].member as usize], ..pins[position] };
                count += 1;
            }
            group.end = count as u32;
            stays
        });
        pins.truncate(count);
    }

    /// Takes a smaller unit if all the floats have become tiny, as under p-values. Says whether it did.
    pub fn magnify(&mut self, problem: &Problem<'_>) -> bool {
        const TINY: f32 = 1e-12;
        let weights =
            self.pairs.iter().map(|pair| pair.weight).chain(self.groups.iter().map(|group| group.weight));
        let mut floats = weights.chain(self.carried.iter().map(|weight| self.unit.float(weight)));
        if T::WIDTH <= Width::I64 || floats.any(|float| float > TINY) {
            return false;
        }
        let exact = self.sets().map(|set| problem.weight::<T>(set)).chain(self.carried.iter().cloned());
        self.unit = Unit::new(&exact.max().unwrap_or_default().max(T::one()));
        for pair in &mut self.pairs {
            pair.weight = self.unit.float(&problem.weight::<T>(pair.set));
            pair.share = pair.weight / 2.0;
        }
        let mut start = 0;
        for group in &mut self.groups {
            group.weight = self.unit.float(&problem.weight::<T>(group.set));
            let pins = &mut self.pins[std::mem::replace(&mut start, group.end as usize)..group.end as usize];
            let even = group.weight / pins.len() as f32;
            pins.iter_mut().for_each(|pin| pin.share = even);
        }
        true
    }

    /// Whether it has all the vertices, each in its own place.
    pub fn is_whole(&self, problem: &Problem<'_>) -> bool {
        self.vertices.len() == problem.family.num_vertices() && self.vertices.is_sorted()
    }

    /// Whether it has no groups, and `least` pairs or more.
    pub fn has_only_pairs(&self, least: usize) -> bool {
        self.groups.is_empty() && self.pairs.len() >= least
    }

    /// A measure of the work in one pass over the block.
    pub fn volume(&self) -> usize {
        self.vertices.len() + self.pairs.len() + self.pins.len()
    }

    pub fn groups(&self) -> impl Iterator<Item = (&Group, &[Pin])> + Clone {
        let starts = std::iter::once(0).chain(self.groups.iter().map(|group| group.end as usize));
        self.groups.iter().zip(starts).map(|(group, start)| (group, &self.pins[start..group.end as usize]))
    }

    /// The sets with two or more members in the block.
    pub fn sets(&self) -> impl Iterator<Item = u32> {
        self.pairs.iter().map(|pair| pair.set).chain(self.groups.iter().map(|group| group.set))
    }

    pub fn mass(&self, problem: &Problem<'_>) -> T {
        let carried = self.carried.iter().fold(T::zero(), |sum, weight| sum + weight);
        if problem.family.weights().are_ones() {
            return carried + T::from_wide((self.pairs.len() + self.groups.len()) as i128);
        }
        self.sets().fold(carried, |sum, set| sum + problem.weight::<T>(set))
    }

    pub fn size(&self, problem: &Problem<'_>) -> T {
        self.vertices.iter().fold(Zero::zero(), |sum: T, &v| sum + problem.cost::<T>(v))
    }
}
