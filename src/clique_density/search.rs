//! Improves the order and the depths until the model's densest set is the graph's.

use std::cmp::{Ordering, Reverse};

use rayon::prelude::*;

use super::counter::Counter;
use super::model::{self, Root};
use super::pivoting::Binomials;
use super::ranked::Ranked;
use super::{Plan, peeling};
use crate::clique::scratch::Spares;
use crate::control::Control;
use crate::density::{self, Densest};
use crate::error::{Error, Result};
use crate::exact::{BigInt, Int, Integers, compare_ratios};
use crate::graph::{Family, Graph};

const ROOM: usize = 20_000_000;

#[derive(Clone, Default)]
pub struct Ratio<N> {
    pub mass: N,
    pub size: N,
}

impl<N: Int> Ratio<N> {
    pub fn zero() -> Self {
        Self { mass: N::zero(), size: N::one() }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        if self.size == other.size {
            return self.mass.cmp(&other.mass);
        }
        compare_ratios((&self.mass, &self.size), (&other.mass, &other.size))
    }

    pub fn is_below(&self, other: &Self) -> bool {
        self.compare(other).is_lt()
    }
}

type MakeCounter<'a, N> = &'a (dyn Fn() -> Counter<'a, N> + Sync);

pub struct Job<'a, N> {
    pub k: usize,
    pub control: &'a Control,
    costs: Integers,
    counters: Spares<Counter<'a, N>, MakeCounter<'a, N>>,
}

impl<'a, N: Int> Job<'a, N> {
    pub fn cost(&self, rank: u32) -> N {
        self.costs.get(rank as usize)
    }

    pub fn raise(&self, reached: &mut Ratio<N>, other: &Ratio<N>) {
        if reached.is_below(other) {
            reached.clone_from(other);
        }
    }

    pub fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&mut Counter<'a, N>, &I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let run = |items: &[I]| {
            let mut counter = self.counters.take();
            let done: Result<Vec<T>> = items.iter().map(|item| work(&mut counter, item)).collect();
            self.control.advance(items.len() as u64);
            done
        };
        let runs = items.par_chunks(1 + items.len() / 512).with_max_len(1).map(run);
        Ok(runs.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

pub fn search<N: Int>(graph: &Graph, mut ranked: Ranked, k: usize, bound: &BigInt, control: &Control) -> Result<(Densest, Plan)> {
    let t0 = std::time::Instant::now();
    let binomials = Binomials::<N>::new(ranked.degeneracy + 1, k - 1, bound);
    let make = || Counter::new(graph.num_vertices(), &binomials, control);
    let costs = graph.costs().integers.select(ranked.vertices.iter().map(|&v| v as usize));
    let job = Job { k, control, costs, counters: Spares::new(&make) };
    let (degrees, mut reached) = peeling::count_inwards(graph, &mut ranked, &job)?;
    eprint!("  taken {} {:?};", degrees.len(), t0.elapsed());
    let mut dropped: Vec<u32> = (ranked.taken() as u32..graph.num_vertices() as u32).rev().collect();
    if reached.mass.is_zero() {
        return Ok((Densest::default(), Plan { order: ranked.vertices.into_iter().rev().collect(), depths: vec![] }));
    }
    let adjacency = ranked.adjacency(control)?;
    let peeled = peeling::peel(&ranked, &adjacency, degrees, &reached, &job)?;
    let mut roots: Vec<Root<N>> = peeled.into_iter().map(|(v, star)| Root::shallow(v, star)).collect();
    eprintln!(" peeled {:?}", t0.elapsed());
    let shallow: usize = std::env::var("SH").map_or(8, |s| s.parse().unwrap());
    for round in 0.. {
        let mut whole = Ratio::<N>::default();
        for root in roots.iter().rev() {
            whole.mass += &root.total;
            whole.size += job.cost(root.vertex);
            job.raise(&mut reached, &whole);
        }
        let few = roots.iter().take_while(|root| Ratio { mass: root.total.clone(), size: job.cost(root.vertex) }.is_below(&reached)).count();
        dropped.extend(roots.drain(..few).map(|root| root.vertex));
        let (system, unit) = model::assemble(&roots, ranked.taken(), &job)?;
        let (layers, _) = density::decompose(Family::Sets(&system), control)?;
        let mut layer_of = vec![u32::MAX; ranked.taken()];
        roots.iter().zip(&layers.layer_of).for_each(|(root, &layer)| layer_of[root.vertex as usize] = layer);
        let (mass, size): (BigInt, BigInt) = (layers.masses.get(0), layers.sizes.get(0));
        let high = (0..layers.masses.len()).take_while(|&l| layers.masses.get::<BigInt>(l) * reached.size.to_big() >= layers.sizes.get::<BigInt>(l) * &unit * reached.mass.to_big()).count() as u32;
        eprintln!("   round {round} roots {} sets {} reached {:.6e} ({}) gap {:.2e} top {size} high {high} {:?}", roots.len(), system.num_sets(), reached.mass.approximate() / reached.size.approximate(), reached.size, mass.approximate() / size.approximate() / unit.approximate() / (reached.mass.approximate() / reached.size.approximate()) - 1.0, t0.elapsed());
        if roots.iter().all(|root| root.is_exact_on(k, |v| layer_of[v as usize] == 0)) {
            let own = |v: u32| ranked.vertices[v as usize];
            let mut vertices: Vec<u32> = roots.iter().filter(|root| layer_of[root.vertex as usize] == 0).map(|root| own(root.vertex)).collect();
            vertices.sort_unstable();
            let order = dropped.into_iter().chain(roots.iter().map(|root| root.vertex)).map(own).collect();
            return Ok((Densest { vertices, mass: mass / unit, size }, Plan { order, depths: roots.iter().map(|root| root.depth as u32).collect() }));
        }
        roots.sort_by_key(|root| Reverse(layer_of[root.vertex as usize]));
        if round >= shallow {
            roots.iter_mut().filter(|root| layer_of[root.vertex as usize] < high).for_each(|root| root.depth = (root.depth + 1).min(k - 1));
        }
        if !model::recount(&mut roots, (&ranked, &adjacency), ROOM, &job)? {
            break;
        }
    }
    Err(Error::Limit("large".into()))
}
