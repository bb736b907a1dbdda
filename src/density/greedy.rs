//! The approximate decomposition of Tatti and Gionis's "Density-friendly graph decomposition".
//!
//! Peel the vertex of least degree per cost, again and again, then pool the reversed order into runs of
//! falling density. If no set has more than r members, every vertex gets at least 1/r of its exact density d:
//! when the first vertex of exact density d or more is peeled, all that are left have a degree per cost of
//! d or more, and so any last part of them has an outer density of d/r or more.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Layers;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{Int, Integers, compare_ratios};
use crate::graph::{Family, Incidence};
use crate::with_width;

/// Takes linear time without weights and costs, and a logarithm more with them.
pub fn greedy(family: Family<'_>, control: &Control) -> Result<Layers> {
    control.begin("peeling", 0);
    if family.weights().are_ones() && family.costs().are_ones() {
        return Ok(pool(family, peel::<i64>(family, Buckets::default(), control)?));
    }
    with_width!(super::width(family), N => {
        Ok(pool(family, peel::<N>(family, Heap { costs: family.costs(), entries: BinaryHeap::new() }, control)?))
    })
}

/// A vertex is added again whenever its degree falls, and its older entries come out later.
trait Queue<N> {
    fn add(&mut self, v: u32, degree: &N);
    fn take_least(&mut self) -> Option<u32>;
}

/// The vertices in the order of their peeling, each with its degree at that time.
fn peel<N: Int>(family: Family<'_>, mut queue: impl Queue<N>, control: &Control) -> Result<Vec<(u32, N)>> {
    let incidence = Incidence::new(family, control)?;
    let weight = |set: u32| family.weights().get::<N>(set as usize);
    let mut degree = Vec::with_capacity(family.num_vertices());
    for v in 0..family.num_vertices() as u32 {
        control.check()?;
        degree.push(incidence.sets_of(v).iter().fold(N::zero(), |sum, &set| sum + weight(set)));
        queue.add(v, &degree[v as usize]);
    }
    let (mut peeled, mut broken) = (vec![false; degree.len()], vec![false; family.num_sets()]);
    let mut order = Vec::with_capacity(degree.len());
    while order.len() < degree.len()
        && let Some(v) = queue.take_least()
    {
        control.check()?;
        if std::mem::replace(&mut peeled[v as usize], true) {
            continue;
        }
        order.push((v, degree[v as usize].clone()));
        for &set in incidence.sets_of(v) {
            if !std::mem::replace(&mut broken[set as usize], true) {
                for &u in family.set(set as usize).iter().filter(|&&u| u != v) {
                    degree[u as usize] -= weight(set);
                    queue.add(u, &degree[u as usize]);
                }
            }
        }
    }
    Ok(order)
}

/// Pools adjacent runs of the reversed order until their densities fall strictly.
fn pool<N: Int>(family: Family<'_>, order: Vec<(u32, N)>) -> Layers {
    let mut runs: Vec<(N, N, usize)> = Vec::new();
    for (v, degree) in order.iter().rev() {
        let mut run = (degree.clone(), family.costs().get::<N>(*v as usize), 1);
        while let Some(last) =
            runs.pop_if(|last| compare_ratios((&last.0, &last.1), (&run.0, &run.1)).is_le())
        {
            run = (run.0 + last.0, run.1 + last.1, run.2 + last.2);
        }
        runs.push(run);
    }
    let mut layer_of = vec![0; order.len()];
    let layers = runs.iter().zip(0..).flat_map(|(run, layer)| std::iter::repeat_n(layer, run.2));
    order.iter().rev().zip(layers).for_each(|((v, _), layer)| layer_of[*v as usize] = layer);
    let (masses, sizes) = runs.into_iter().map(|(mass, size, _)| (mass, size)).unzip();
    Layers { layer_of, masses: Integers::new(masses), sizes: Integers::new(sizes) }
}

#[derive(Default)]
struct Buckets {
    of_degree: Vec<Vec<u32>>,
    /// No bucket below this one holds anything.
    lowest: usize,
}

impl Queue<i64> for Buckets {
    fn add(&mut self, v: u32, &degree: &i64) {
        let degree = degree as usize;
        if degree >= self.of_degree.len() {
            self.of_degree.resize(degree + 1, Vec::new());
        }
        self.of_degree[degree].push(v);
        self.lowest = self.lowest.min(degree);
    }

    fn take_least(&mut self) -> Option<u32> {
        while self.of_degree.get(self.lowest)?.is_empty() {
            self.lowest += 1;
        }
        self.of_degree[self.lowest].pop()
    }
}

struct Heap<'a, N> {
    costs: &'a Integers,
    entries: BinaryHeap<Entry<N>>,
}

#[derive(PartialEq, Eq)]
struct Entry<N> {
    degree: N,
    cost: N,
    vertex: u32,
}

impl<N: Int> Ord for Entry<N> {
    /// The least degree per cost is the greatest entry.
    fn cmp(&self, other: &Self) -> Ordering {
        compare_ratios((&other.degree, &other.cost), (&self.degree, &self.cost))
            .then(self.vertex.cmp(&other.vertex))
    }
}

impl<N: Int> PartialOrd for Entry<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N: Int> Queue<N> for Heap<'_, N> {
    fn add(&mut self, vertex: u32, degree: &N) {
        self.entries.push(Entry { degree: degree.clone(), cost: self.costs.get(vertex as usize), vertex });
    }

    fn take_least(&mut self) -> Option<u32> {
        self.entries.pop().map(|entry| entry.vertex)
    }
}
