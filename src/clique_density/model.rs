//! The model of an order, a blend of several, and the plain list of the cliques.

use super::counter::{Counted, Counter};
use super::job::Job;
use super::ranked::Ranked;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Adjacency, Duplicates, Graph, Rules, SetSystem};
use crate::with_width;

/// A vertex, and the cliques that it roots, counted for each of its later neighbours.
#[derive(Clone)]
pub struct Root<N> {
    pub vertex: u32,
    pub rest: Counted<N>,
}

/// An order of the vertices that are left, and its weight in a blend.
pub struct Model<N> {
    pub weight: u32,
    pub roots: Vec<Root<N>>,
}

impl<N: Int> Model<N> {
    /// Each edge from its root, with the number of the root's cliques that hold it.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], &N)> {
        self.roots.iter().flat_map(|root| root.rest.rays().map(|(v, count)| ([root.vertex, v], count)))
    }

    /// Whether a set's mass in the model is just k - 1 times its cliques.
    pub fn is_exact_on(&self, inside: &[bool]) -> bool {
        self.edges().all(|([root, v], _)| !inside[root as usize] || inside[v as usize])
    }

    pub fn mass(&self, inside: &[bool]) -> N {
        let within = self.edges().filter(|(ends, _)| ends.iter().all(|&v| inside[v as usize]));
        within.fold(N::zero(), |sum, (_, count)| sum + count)
    }
}

/// Counts the cliques again at each root whose later neighbours have changed.
pub fn recount<N: Int>(
    roots: &[&Root<N>],
    ranked: &Ranked,
    adjacency: &Adjacency,
    job: &Job<'_, N>,
) -> Result<Vec<Root<N>>> {
    job.control.begin("recounting cliques", roots.len() as u64);
    // A vertex that has been dropped is at 0, before all others.
    let mut position = vec![0; adjacency.num_vertices()];
    roots.iter().zip(1..).for_each(|(root, place)| position[root.vertex as usize] = place);
    job.each(roots, |counter, &Root { vertex, rest }| {
        let is_later = |&u: &u32| position[u as usize] > position[*vertex as usize];
        let later: Vec<u32> = adjacency.neighbours(*vertex).iter().copied().filter(is_later).collect();
        let rest =
            if later == rest.members { rest.clone() } else { counter.count(ranked, later, job.k - 1)? };
        Ok(Root { vertex: *vertex, rest })
    })
}

/// The sum of the models by their weights, on the places of `vertices`, which ascend.
pub fn blend<N: Int>(models: &[Model<N>], vertices: &[u32], job: &Job<'_, N>) -> Result<Graph> {
    let place_of = places(vertices);
    let edges =
        || models.iter().flat_map(|model| model.edges().map(|(ends, count)| (ends, count, model.weight)));
    let most = edges().map(|(_, count, _)| count).max().map_or_else(BigInt::default, N::to_big);
    let heaviest = models.iter().map(|model| model.weight).max().unwrap_or(1);
    let weights = with_width!(Width::holding(&(most * heaviest)), M => {
        Integers::new(edges().map(|(_, count, weight)| count.cast::<M>() * M::from_wide(weight.into())).collect())
    });
    let pairs = edges().map(|(ends, ..)| ends.map(|v| place_of[v as usize])).collect();
    let rules = Rules { duplicates: Duplicates::Sum, keep_loops: false };
    let (graph, _) = Graph::build(vertices.len(), pairs, weights.into(), rules, job.control)?;
    graph.with_costs(job.costs.select(vertices.iter().map(|&v| v as usize)))
}

/// Every clique of the roots, on the places of `vertices`.
pub fn list<N: Int>(
    roots: &[Root<N>],
    vertices: &[u32],
    ranked: &Ranked,
    job: &Job<'_, N>,
) -> Result<SetSystem> {
    job.control.begin("listing cliques", roots.len() as u64);
    let lists = job.each(roots, |counter, root| {
        let mut members = Vec::new();
        extend(&mut vec![root.vertex], &root.rest, job.k, (ranked, counter), &mut members)?;
        Ok(members)
    })?;
    let place_of = places(vertices);
    let members: Vec<u32> = lists.into_iter().flatten().map(|v| place_of[v as usize]).collect();
    let starts: Vec<u32> = (0..=members.len() as u32).step_by(job.k).collect();
    let weights = Integers::Ones(starts.len() - 1).into();
    let (system, _) = SetSystem::build(vertices.len(), &starts, members, weights, job.control)?;
    system.with_costs(job.costs.select(vertices.iter().map(|&v| v as usize)))
}

/// Adds to `members` each clique of `prefix` and `rest`. The counts keep it from branches that hold none.
fn extend<N: Int>(
    prefix: &mut Vec<u32>,
    rest: &Counted<N>,
    k: usize,
    (ranked, counter): (&Ranked, &mut Counter<'_, N>),
    members: &mut Vec<u32>,
) -> Result<()> {
    let rays: Vec<u32> = rest.rays().map(|(v, _)| v).collect();
    for &v in &rays {
        prefix.push(v);
        let lower = ranked.lower(v).iter().copied().filter(|u| rays.binary_search(u).is_ok());
        match k - prefix.len() {
            0 => members.extend_from_slice(prefix),
            1 => lower.for_each(|u| members.extend(prefix.iter().chain([&u]))),
            wanted => {
                let rest = counter.count(ranked, lower.collect(), wanted)?;
                extend(prefix, &rest, k, (ranked, counter), members)?;
            }
        }
        prefix.pop();
    }
    Ok(())
}

fn places(vertices: &[u32]) -> Vec<u32> {
    let mut place_of = vec![0; vertices.last().map_or(0, |&last| last as usize + 1)];
    vertices.iter().zip(0..).for_each(|(&v, place)| place_of[v as usize] = place);
    place_of
}
