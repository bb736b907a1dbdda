//! The floating-point graph that the searches run on.

use super::clock::Clock;
use crate::control::Control;
use crate::error::Result;
use crate::graph::components;

/// Marks a missing vertex, group, link or node.
pub const NONE: u32 = u32::MAX;

/// A weighted graph without loops, scaled so that putting `u` and `v` in one community is worth
/// `weight(u, v) - mass[u] * mass[v]`, which is half of what it adds to modularity.
#[derive(Clone)]
pub struct Network {
    /// The arcs of `v` are `starts[v]..starts[v + 1]`. Every edge is two arcs.
    starts: Vec<usize>,
    heads: Vec<u32>,
    weights: Vec<f64>,
    pub mass: Vec<f64>,
}

impl Network {
    /// Loops are left out.
    pub fn new(
        mass: Vec<f64>,
        edges: &[[u32; 2]],
        weight: impl Fn(usize) -> f64,
        clock: &Clock,
    ) -> Result<Self> {
        let mut starts = vec![0; mass.len() + 1];
        for (edge, &[u, v]) in edges.iter().enumerate() {
            clock.poll(edge)?;
            [u, v].into_iter().for_each(|end| starts[end as usize] += usize::from(u != v));
        }
        accumulate(&mut starts);
        let mut heads = vec![0; starts[mass.len()]];
        let mut weights = vec![0.0; heads.len()];
        for (edge, &[u, v]) in edges.iter().enumerate().rev().filter(|(_, [u, v])| u != v) {
            clock.poll(edge)?;
            let weight = weight(edge);
            for (tail, head) in [(u, v), (v, u)] {
                starts[tail as usize] -= 1;
                heads[starts[tail as usize]] = head;
                weights[starts[tail as usize]] = weight;
            }
        }
        Ok(Self { starts, heads, weights, mass })
    }

    /// Each edge's ends, weight and product of masses: in ascending order, if [`Self::new`] got them so.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], f64, f64)> + '_ {
        (0..self.len()).flat_map(move |u| {
            let later = self.arcs(u).filter(move |&(v, _)| u < v);
            later.map(move |(v, weight)| ([u as u32, v as u32], weight, self.mass[u] * self.mass[v]))
        })
    }

    pub fn len(&self) -> usize {
        self.mass.len()
    }

    pub fn num_arcs(&self) -> usize {
        self.heads.len()
    }

    pub fn arcs(&self, v: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.starts[v]..self.starts[v + 1];
        let heads = self.heads[range.clone()].iter().map(|&head| head as usize);
        heads.zip(self.weights[range].iter().copied())
    }

    /// The mass of each group. Groups are numbered below `len()`.
    pub fn group_masses(&self, groups: &[u32]) -> Vec<f64> {
        let mut masses = vec![0.0; self.len()];
        for (&group, mass) in groups.iter().zip(&self.mass) {
            masses[group as usize] += mass;
        }
        masses
    }

    /// The worth of all the pairs that share a group.
    pub fn worth(&self, groups: &[u32], control: &Control) -> Result<f64> {
        let masses = self.group_masses(groups);
        let of_vertex = |v: usize| {
            control.check()?;
            let inside = self.arcs(v).map(|(u, weight)| if groups[u] == groups[v] { weight } else { 0.0 });
            Ok(inside.sum::<f64>() - self.mass[v] * (masses[groups[v] as usize] - self.mass[v]))
        };
        Ok((0..self.len()).map(of_vertex).sum::<Result<f64>>()? / 2.0)
    }

    /// The network with one vertex for each of the groups `0..count`.
    pub fn contract(&self, groups: &[u32], count: usize, stop: impl Fn() -> bool) -> Option<Self> {
        let mut first = vec![0; count + 1];
        for &group in groups {
            first[group as usize] += 1;
        }
        accumulate(&mut first);
        let mut members = vec![0; self.len()];
        for (v, &group) in groups.iter().enumerate() {
            first[group as usize] -= 1;
            members[first[group as usize]] = v as u32;
        }

        let mut result =
            Self { starts: vec![0], heads: Vec::new(), weights: Vec::new(), mass: vec![0.0; count] };
        let mut tally = Tally::new(count);
        for group in 0..count {
            for (place, &v) in (first[group]..).zip(&members[first[group]..first[group + 1]]) {
                if place % POLL_EVERY == POLL_EVERY - 1 && stop() {
                    return None;
                }
                let v = v as usize;
                result.mass[group] += self.mass[v];
                self.arcs(v).for_each(|(u, weight)| tally.add(groups[u], weight));
            }
            tally.drain(|other, weight| {
                if other as usize != group {
                    result.heads.push(other);
                    result.weights.push(weight);
                }
            });
            result.starts.push(result.heads.len());
        }
        Some(result)
    }

    /// The components of the edges whose ends are `together`, and their number.
    pub fn pieces(
        &self,
        together: impl Fn(usize, usize) -> bool,
        control: &Control,
    ) -> Result<(Vec<u32>, usize)> {
        let joined = (0..self.len()).take_while(|_| control.check().is_ok()).flat_map(|u| {
            let together = &together;
            self.arcs(u)
                .filter(move |&(v, _)| v < u && together(u, v))
                .map(move |(v, _)| [u as u32, v as u32])
        });
        let found = components(self.len(), joined);
        control.check()?;
        Ok((found.of_vertex, found.count))
    }
}

/// A partition of a network, with groups numbered below its vertices, and what it is worth there.
#[derive(Clone)]
pub struct Partition {
    pub groups: Vec<u32>,
    pub worth: f64,
}

pub fn singletons(len: usize) -> Vec<u32> {
    (0..len as u32).collect()
}

/// How many vertices a loop handles between two looks at the clock.
pub const POLL_EVERY: usize = 1024;

/// Turns counts into the ends of consecutive ranges.
pub fn accumulate(counts: &mut [usize]) {
    let mut sum = 0;
    for count in counts {
        sum += *count;
        *count = sum;
    }
}

/// Renumbers groups from zero in order of appearance, and counts them.
pub fn renumber(groups: &mut [u32]) -> usize {
    let mut numbers = vec![NONE; groups.len()];
    let mut count = 0;
    for group in groups {
        let number = &mut numbers[*group as usize];
        if *number == NONE {
            *number = count;
            count += 1;
        }
        *group = *number;
    }
    count as usize
}

/// The vertices group by group, and where each group ends. Larger groups come first; ties, and the members of a
/// group, follow the order of the vertices.
pub fn list_groups(mut groups: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let mut next = vec![0u32; renumber(&mut groups)];
    groups.iter().for_each(|&group| next[group as usize] += 1);
    let mut ends = singletons(next.len());
    ends.sort_by_key(|&group| std::cmp::Reverse(next[group as usize]));
    let mut filled = 0;
    for entry in &mut ends {
        filled += std::mem::replace(&mut next[*entry as usize], filled);
        *entry = filled;
    }
    let mut members = vec![0; groups.len()];
    for (v, group) in (0..).zip(groups) {
        members[next[group as usize] as usize] = v;
        next[group as usize] += 1;
    }
    (members, ends)
}

/// Sums positive weights by group, and is emptied in the time that it took to fill.
pub struct Tally {
    sums: Vec<f64>,
    /// The first `len` are the groups with a sum. One spare slot lets `add` write without a branch.
    groups: Vec<u32>,
    len: usize,
}

impl Tally {
    pub fn new(count: usize) -> Self {
        Self { sums: vec![0.0; count], groups: vec![0; count + 1], len: 0 }
    }

    pub fn add(&mut self, group: u32, weight: f64) {
        let sum = &mut self.sums[group as usize];
        self.groups[self.len] = group;
        self.len += usize::from(sum.to_bits() == 0);
        *sum += weight;
    }

    pub fn get(&self, group: u32) -> f64 {
        self.sums[group as usize]
    }

    pub fn drain(&mut self, mut visit: impl FnMut(u32, f64)) {
        for &group in &self.groups[..self.len] {
            visit(group, std::mem::take(&mut self.sums[group as usize]));
        }
        self.len = 0;
    }
}

/// Some of a list of pairs, listed at each of their ends as (other end, place in the list).
#[derive(Default)]
pub struct Incidence {
    starts: Vec<usize>,
    arcs: Vec<[u32; 2]>,
}

impl Incidence {
    pub fn new(vertices: usize, ends: &[[u32; 2]], keep: impl Fn(usize) -> bool) -> Self {
        let kept = || ends.iter().enumerate().filter(|&(link, _)| keep(link));
        let mut starts = vec![0; vertices + 1];
        kept().flat_map(|(_, pair)| pair).for_each(|&end| starts[end as usize] += 1);
        accumulate(&mut starts);
        let mut arcs = vec![[0; 2]; starts[vertices]];
        for (link, &[u, v]) in kept() {
            for (tail, head) in [(u, v), (v, u)] {
                starts[tail as usize] -= 1;
                arcs[starts[tail as usize]] = [head, link as u32];
            }
        }
        Self { starts, arcs }
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn at(&self, v: u32) -> &[[u32; 2]] {
        &self.arcs[self.starts[v as usize]..self.starts[v as usize + 1]]
    }
}
