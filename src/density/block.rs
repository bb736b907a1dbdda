//! A block: some vertices, and all that decides their layers once the denser vertices are known.

use std::ops::Range;

use num_traits::Zero;
use rayon::prelude::*;

use super::cut::Density;
use super::unit::Unit;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Family, bits};

/// What all blocks share.
pub struct Problem<'a> {
    pub family: Family<'a>,
    /// The family's own, or a draft's.
    pub weights: &'a Integers,
    /// The largest of them.
    pub heaviest: BigInt,
    pub control: &'a Control,
    /// With one, nothing may call rayon, since there may be no pool.
    pub threads: usize,
    /// Floats measure weights and costs against the largest of each.
    pub weight_unit: Unit,
    cost_unit: Unit,
}

impl<'a> Problem<'a> {
    pub fn new(family: Family<'a>, control: &'a Control) -> Self {
        Self::with_weights(family, family.weights(), control)
    }

    pub fn with_weights(family: Family<'a>, weights: &'a Integers, control: &'a Control) -> Self {
        let heaviest = weights.largest();
        let [weight_unit, cost_unit] = [&heaviest, &family.costs().largest()].map(Unit::new);
        let threads = if super::is_small(family) { 1 } else { control.threads() };
        Self { family, weights, heaviest, control, threads, weight_unit, cost_unit }
    }

    /// `work` on each item, on all threads.
    pub fn each<I: Send, R: Send>(
        &self,
        items: Vec<I>,
        work: impl Fn(I) -> Result<R> + Sync + Send,
    ) -> Result<Vec<R>> {
        self.each_if(true, items, work)
    }

    /// [`Self::each`] if the work `is_long`, and otherwise on this thread.
    pub fn each_if<I: Send, R: Send>(
        &self,
        is_long: bool,
        items: Vec<I>,
        work: impl Fn(I) -> Result<R> + Sync + Send,
    ) -> Result<Vec<R>> {
        match is_long && self.threads.min(items.len()) > 1 {
            true => items.into_par_iter().map(work).collect(),
            false => items.into_iter().map(work).collect(),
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

    /// Calls `visit` with each of `indices`, and looks at the stop flag now and then.
    #[inline(always)]
    pub fn for_each(&self, indices: Range<usize>, mut visit: impl FnMut(usize)) -> Result<()> {
        const RUN: usize = 1 << 14;
        for start in indices.clone().step_by(RUN) {
            self.control.check()?;
            for index in start..indices.end.min(start + RUN) {
                visit(index);
            }
        }
        Ok(())
    }

    /// One of the graph's `edges`, split evenly.
    #[inline(always)]
    pub fn even_pair<T: Int>(&self, edges: &[[u32; 2]], set: usize) -> Pair {
        Pair::even(edges[set], set, self.weight_unit.float(&self.weight::<T>(set as u32)))
    }

    /// The family's sets, if they are all pairs.
    pub fn edges(&self) -> Option<&'a [[u32; 2]]> {
        match self.family {
            Family::Graph(graph) if !graph.has_loops() => Some(graph.edges()),
            _ => None,
        }
    }

    #[inline]
    pub fn weight<N: Int>(&self, set: u32) -> N {
        self.weights.get(set as usize)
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
    pub fn even(ends: [u32; 2], set: usize, weight: f32) -> Self {
        Self { ends, set: set as u32, weight, share: weight / 2.0 }
    }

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
    /// In a crowd, each vertex's component. Otherwise empty.
    pub component_of: Vec<u32>,
    /// Of the floats in its pairs, groups and pins.
    pub unit: Unit,
    /// Whether neighbours have near places, and the pairs are sorted by the lower place of their ends.
    pub is_ordered: bool,
}

impl<T: Int> Block<T> {
    /// All the vertices, with every set split evenly.
    pub fn whole(problem: &Problem<'_>) -> Result<Self> {
        let Some(edges) = problem.edges() else {
            return Self::induced(problem, &vec![true; problem.family.num_vertices()]);
        };
        let pairs = problem.tabulate(edges.len(), |set| problem.even_pair::<T>(edges, set));
        Ok(Self { pairs, ..Self::bare(problem) })
    }

    /// All the vertices, and no set.
    pub fn bare(problem: &Problem<'_>) -> Self {
        let count = problem.family.num_vertices();
        let (vertices, carried) = ((0..count as u32).collect(), vec![T::zero(); count]);
        Self { vertices, carried, unit: problem.weight_unit, ..Self::default() }
    }

    /// The vertices that are `kept`, with the sets wholly among them split evenly.
    pub fn induced(problem: &Problem<'_>, kept: &[bool]) -> Result<Self> {
        let inside = |sets: Range<usize>, wanted: &mut [u8]| {
            let start = sets.start;
            problem.family.for_each_set(
                sets,
                problem.control,
                #[inline(always)]
                |set, members| {
                    wanted[set - start] = members.iter().fold(true, |all, &v| all & kept[v as usize]).into()
                },
            )
        };
        Self::gather(problem, kept, inside, |_, members, _| 1.0 / members.len() as f32)
    }

    /// The vertices that are `kept` and the sets of each run that `want` marks with 1, each of which has a member among them.
    /// `fraction` gives the part of a set that the member at some place in it starts with.
    pub fn gather(
        problem: &Problem<'_>,
        kept: &[bool],
        want: impl Fn(Range<usize>, &mut [u8]) -> Result<()> + Sync,
        fraction: impl Fn(usize, &[u32], usize) -> f32 + Sync,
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
        // Each run of sets gives its pairs, and lists its other sets.
        let found = problem.each(family.runs().collect(), |sets| {
            let mut wanted = vec![0; sets.len().next_multiple_of(64)];
            want(sets.clone(), &mut wanted[..sets.len()])?;
            let (mut pairs, mut others) = (Vec::new(), Vec::new());
            for (flags, start) in wanted.as_chunks::<64>().0.iter().zip(sets.step_by(64)) {
                for set in bits::ones(&[bits::pack(flags)]).map(|at| start + at) {
                    match *family.set(set) {
                        ref members @ [u, v] if kept[u as usize] && kept[v as usize] => {
                            let weight = problem.weight_unit.float(&problem.weight::<T>(set as u32));
                            let (ends, share) =
                                ([u, v].map(|end| place[end as usize]), weight * fraction(set, members, 0));
                            pairs.push(Pair { ends, set: set as u32, weight, share });
                        }
                        _ => others.push(set as u32),
                    }
                }
            }
            Ok((pairs, others))
        })?;
        block.pairs.reserve(found.iter().map(|(pairs, _)| pairs.len()).sum());
        for (pairs, others) in found {
            problem.control.check()?;
            block.pairs.extend(pairs);
            for set in others {
                let (members, exact) = (family.set(set as usize), problem.weight::<T>(set));
                let weight = problem.weight_unit.float(&exact);
                let pin = |at: usize| Pin {
                    member: place[members[at] as usize],
                    share: weight * fraction(set as usize, members, at),
                };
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
        self.component_of.clear();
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
        let exact = self.sets().map(|(set, _)| problem.weight::<T>(set)).chain(self.carried.iter().cloned());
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

    /// Whether it is no crowd, and has no groups and `least` pairs or more.
    pub fn has_only_pairs(&self, least: usize) -> bool {
        !self.is_crowd() && self.groups.is_empty() && self.pairs.len() >= least
    }

    pub fn is_crowd(&self) -> bool {
        !self.component_of.is_empty()
    }

    #[inline]
    pub fn component(&self, v: u32) -> usize {
        self.component_of.get(v as usize).map_or(0, |&component| component as usize)
    }

    /// The density of each component of a crowd, or else of the whole block.
    pub fn densities(&self, problem: &Problem<'_>) -> Vec<Density<T>> {
        let Some(&last) = self.component_of.iter().max() else {
            return vec![Density::new(&self.mass(problem), &self.size(problem))];
        };
        let mut sums = vec![Density::<T>::default(); last as usize + 1];
        for ((&component, carried), &v) in self.component_of.iter().zip(&self.carried).zip(&self.vertices) {
            sums[component as usize].p += carried;
            sums[component as usize].q += problem.cost::<T>(v);
        }
        self.sets().for_each(|(set, member)| sums[self.component(member)].p += problem.weight::<T>(set));
        sums.iter_mut().for_each(|sum| *sum = Density::new(&sum.p, &sum.q));
        sums
    }

    /// A measure of the work in one pass over the block.
    pub fn volume(&self) -> usize {
        self.vertices.len() + self.pairs.len() + self.pins.len()
    }

    pub fn groups(&self) -> impl Iterator<Item = (&Group, &[Pin])> + Clone {
        let starts = std::iter::once(0).chain(self.groups.iter().map(|group| group.end as usize));
        self.groups.iter().zip(starts).map(|(group, start)| (group, &self.pins[start..group.end as usize]))
    }

    /// The sets with two or more members in the block, and one member of each.
    pub fn sets(&self) -> impl Iterator<Item = (u32, u32)> {
        let groups = self.groups().map(|(group, pins)| (group.set, pins[0].member));
        self.pairs.iter().map(|pair| (pair.set, pair.ends[0])).chain(groups)
    }

    pub fn mass(&self, problem: &Problem<'_>) -> T {
        let carried = self.carried.iter().fold(T::zero(), |sum, weight| sum + weight);
        if problem.weights.are_ones() {
            return carried + T::from_wide((self.pairs.len() + self.groups.len()) as i128);
        }
        self.sets().fold(carried, |sum, (set, _)| sum + problem.weight::<T>(set))
    }

    pub fn size(&self, problem: &Problem<'_>) -> T {
        self.vertices.iter().fold(Zero::zero(), |sum: T, &v| sum + problem.cost::<T>(v))
    }
}
