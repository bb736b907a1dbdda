//! The model of an order: each root's cliques, spread over small sets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_integer::Integer;

use super::counter::{Counted, Counter};
use super::ranked::Ranked;
use super::search::Job;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Adjacency, SetSystem};
use crate::with_width;

/// The cliques that start with `prefix`, counted for each vertex that may follow it.
pub struct Star<N> {
    pub prefix: Vec<u32>,
    pub rest: Counted<N>,
}

/// A vertex with the cliques that it roots, in stars whose prefixes have `depth` vertices.
pub struct Root<N> {
    pub vertex: u32,
    pub depth: usize,
    pub total: N,
    pub stars: Vec<Star<N>>,
}

impl<N: Int> Root<N> {
    pub fn shallow(vertex: u32, rest: Counted<N>) -> Self {
        Self { vertex, depth: 1, total: rest.total.clone(), stars: vec![Star { prefix: vec![vertex], rest }] }
    }

    /// Whether the root's sets inside a set of vertices weigh only what its cliques inside it do.
    pub fn is_exact_on(&self, k: usize, inside: impl Fn(u32) -> bool) -> bool {
        let whole_or_nothing =
            |star: &Star<N>| !star.prefix.iter().all(|&v| inside(v)) || star.rays().all(|(v, _)| inside(v));
        self.depth == k - 1 || self.stars.iter().all(whole_or_nothing)
    }
}

impl<N: Int> Star<N> {
    fn rays(&self) -> impl Iterator<Item = (u32, &N)> {
        self.rest.members.iter().copied().zip(&self.rest.counts).filter(|(_, count)| count.is_positive())
    }
}

/// Counts the roots' cliques again for their present order and depths. Returns false, and leaves the stars
/// unusable, if those deeper than 1 would have more than `room` members in all their sets.
pub fn recount<N: Int>(
    roots: &mut [Root<N>],
    (ranked, adjacency): (&Ranked, &Adjacency),
    room: usize,
    job: &Job<'_, N>,
) -> Result<bool> {
    job.control.begin("recounting cliques", roots.len() as u64);
    // A vertex that has been dropped is at 0, before all others.
    let mut position = vec![0; adjacency.num_vertices()];
    roots.iter().zip(1..).for_each(|(root, place)| position[root.vertex as usize] = place);
    roots.iter_mut().filter(|root| root.depth > 1).for_each(|root| root.stars.clear());
    let used = AtomicUsize::new(0);
    let follows = |u: u32, v: u32| position[u as usize] > position[v as usize];
    let count_root = |counter: &mut Counter<'_, N>, root: &Root<N>| {
        let (vertex, depth) = (root.vertex, root.depth);
        let later: Vec<u32> = adjacency.neighbours(vertex).iter().copied().filter(|&u| follows(u, vertex)).collect();
        if root.stars.first().is_some_and(|star| star.prefix.len() == 1 && star.rest.members == later) {
            return Ok(None);
        }
        let mut fresh = Root { vertex, depth, total: N::zero(), stars: Vec::new() };
        let mut waiting = vec![(vec![vertex], later)];
        while let Some((prefix, members)) = waiting.pop().filter(|_| used.load(Relaxed) <= room) {
            let star = Star { rest: counter.count(ranked, members, job.k - prefix.len())?, prefix };
            if star.prefix.len() < depth {
                let rays: Vec<u32> = star.rays().map(|(v, _)| v).collect();
                for &v in &rays {
                    let members = common(&rays, adjacency.neighbours(v), |u| follows(u, v));
                    if members.len() + star.prefix.len() + 1 >= job.k {
                        waiting.push(([&star.prefix[..], &[v]].concat(), members));
                    }
                }
            } else if depth == 1 || star.rest.total.is_positive() {
                used.fetch_add(if depth > 1 { star.rest.members.len() * (depth + 1) } else { 0 }, Relaxed);
                fresh.total += &star.rest.total;
                fresh.stars.push(star);
            }
        }
        Ok(Some(fresh))
    };
    let fresh = job.each(roots, count_root)?;
    for (root, fresh) in roots.iter_mut().zip(fresh) {
        if let Some(fresh) = fresh {
            *root = fresh;
        }
    }
    Ok(used.into_inner() <= room)
}

/// What two ascending lists share, and passes `test`.
fn common(left: &[u32], right: &[u32], test: impl Fn(u32) -> bool) -> Vec<u32> {
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    short.iter().copied().filter(|&v| test(v) && long.binary_search(&v).is_ok()).collect()
}

/// The model, whose vertices are the roots' places, and the weight that it gives to one clique.
pub fn assemble<N: Int>(roots: &[Root<N>], num_vertices: usize, job: &Job<'_, N>) -> Result<(SetSystem, BigInt)> {
    let mut place_of = vec![0; num_vertices];
    roots.iter().zip(0..).for_each(|(root, place)| place_of[root.vertex as usize] = place);
    let mut depths: Vec<usize> = roots.iter().map(|root| root.depth).collect();
    depths.sort_unstable();
    depths.dedup();
    let unit = depths.iter().fold(BigInt::from(1), |unit, depth| unit.lcm(&(job.k - depth).into()));
    let most = roots.iter().map(|root| &root.total).max().map_or_else(BigInt::default, N::to_big);
    let (mut starts, mut members) = (vec![0], Vec::new());
    let weights = with_width!(Width::holding(&((most + 1) * &unit)), M => {
        let (unit, mut weights) = (M::from_big(&unit), Vec::<M>::new());
        for root in roots {
            job.control.check()?;
            let share = &unit / M::from_wide((job.k - root.depth) as i128);
            for star in &root.stars {
                for (v, count) in star.rays() {
                    members.extend(star.prefix.iter().chain([&v]).map(|&v| place_of[v as usize]));
                    starts.push(members.len() as u32);
                    weights.push(count.cast::<M>() * &share);
                }
            }
        }
        Integers::new(weights)
    });
    let costs = Integers::new(roots.iter().map(|root| job.cost(root.vertex)).collect());
    let (system, _) = SetSystem::build(roots.len(), &starts, members, weights.into(), job.control)?;
    Ok((system.with_costs(costs.into())?, unit))
}
