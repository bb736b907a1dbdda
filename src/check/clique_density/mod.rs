//! Proves that a set has the most k-cliques for its size, and that it holds every other such set.
//!
//! In an order of the vertices, the first vertex of a clique is its *root*. A densest set would gain by losing
//! a vertex in fewer cliques than its cost times the density. So it cannot start at a vertex that roots fewer,
//! and such vertices at the head of an order are dropped. The cliques of the rest are either listed, or spread
//! evenly over the k - 1 edges at their roots, in one order or several. That *model* gives no set less than
//! its cliques. So a set that is the model's largest densest, and has no more than its cliques, is the answer.
//!
//! Every number here is counted afresh from the graph. The plan only says where to count.

mod tally;

use num_traits::{Signed, Zero};
use rayon::prelude::*;

use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Adjacency, Duplicates, Family, Graph, Rules, SetSystem};
use crate::with_width;
use tally::{Oriented, Tally, binomial};

/// The most members of all cliques together, in a plan that lists them.
const MOST_LISTED: usize = 1 << 30;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The head of every order.
    pub dropped: Vec<u32>,
    /// Orders of the other vertices, each with its weight in the model. With none, their cliques are listed.
    pub orders: Vec<(u32, Vec<u32>)>,
}

/// Offers a certificate for [`super::density::densest`], given the model, the set and its mass there.
pub type Witness<'a> = &'a (dyn Fn(Family<'_>, &[u32], &BigInt) -> Result<Integers> + Sync);

/// `k` is 2 or more. The set is empty, with no mass or size, exactly if there is no clique.
pub fn densest(
    graph: &Graph,
    k: usize,
    vertices: &[u32],
    (mass, size): (&BigInt, &BigInt),
    plan: &Plan,
    witness: Witness<'_>,
    control: &Control,
) -> Result<()> {
    control.begin("verifying", 0);
    let (adjacency, costs) = (graph.adjacency(), &graph.costs().integers);
    let mut is_kept = vec![true; graph.num_vertices()];
    for &v in &plan.dropped {
        *is_kept.get_mut(v as usize).ok_or_else(other_data)? = false;
    }
    let kept: Vec<u32> = adjacency.vertices().filter(|&v| is_kept[v as usize]).collect();
    let position = positions(&plan.dropped, &kept, is_kept.len())?;
    require(vertices.iter().all(|v| kept.binary_search(v).is_ok()), || {
        "the set holds a vertex that is dropped".into()
    })?;
    let is_empty = vertices.is_empty() && kept.is_empty() && mass.is_zero() && size.is_zero();
    require(is_empty || (mass.is_positive() && size.is_positive()), || "the set holds no clique".into())?;
    let is_too_few = |cliques: &BigInt, v: u32| {
        cliques.is_zero() || cliques * size < mass * costs.get::<BigInt>(v as usize)
    };

    // Most vertices have too few later neighbours to need counting.
    let cheapest = plan.dropped.iter().copied().min_by(|&u, &v| match costs {
        Integers::Big(costs) => costs[u as usize].cmp(&costs[v as usize]),
        _ => costs.get::<i128>(u as usize).cmp(&costs.get(v as usize)),
    });
    let degrees: Vec<usize> =
        (0..=adjacency.vertices().map(|v| adjacency.degree(v)).max().unwrap_or(0)).collect();
    let enough =
        degrees.partition_point(|&count| cheapest.is_some_and(|v| is_too_few(&binomial(count, k - 1), v)));
    let may_matter =
        |&v: &u32| adjacency.degree(v) >= enough && later(adjacency, &position, v).count() >= enough;
    let doubtful: Vec<u32> = plan.dropped.par_iter().copied().filter(may_matter).collect();
    let first = doubtful.first().map_or(plan.dropped.len() as u32, |&v| position[v as usize]);
    let oriented = Oriented::new(adjacency, |v| position[v as usize] >= first, control)?;

    let mut inside = vec![false; is_kept.len()];
    vertices.iter().for_each(|&v| inside[v as usize] = true);
    let bound = oriented.most_cliques(k);
    let model = with_width!(Width::holding(&(&bound * 2 + 1)), N => {
        let recount = Recount { adjacency, tally: Tally::<N>::new(&oriented, k, &bound, control), k, control };
        recount.dropped(&doubtful, &position, &is_too_few)?;
        match plan.orders.is_empty() {
            true => recount.list(&kept, &position),
            false => recount.spread(plan, &inside),
        }
    })?;
    if is_empty {
        return Ok(());
    }
    let place = |v: &u32| position[*v as usize] - plan.dropped.len() as u32;
    let costs = graph.costs().select(kept.iter().map(|&v| v as usize));
    let conclude = |family: Family<'_>, mass: &BigInt| {
        let places: Vec<u32> = vertices.iter().map(place).collect();
        let shares = witness(family, &places, mass)?;
        super::density::densest(family, &places, (mass, size), &shares, control)
            .map_err(|error| renamed(error, &kept))
    };
    match model {
        Model::Cliques(members) => {
            let starts: Vec<u32> = (0..=members.len() as u32).step_by(k).collect();
            let (members, ones) = (members.iter().map(place).collect(), Integers::Ones(starts.len() - 1));
            let (system, _) = SetSystem::build(kept.len(), &starts, members, ones.into(), control)?;
            conclude(Family::Sets(&system.with_costs(costs)?), mass)
        }
        Model::Edges(edges, weights) => {
            let edges = edges.iter().map(|ends| ends.each_ref().map(place)).collect();
            let rules = Rules { duplicates: Duplicates::Sum, keep_loops: false };
            let (model, _) = Graph::build(kept.len(), edges, weights.into(), rules, control)?;
            let unit = plan.orders.iter().map(|&(weight, _)| BigInt::from(weight)).sum::<BigInt>() * (k - 1);
            require(unit.is_positive(), || "the orders have no weight".into())?;
            conclude(Family::Graph(&model.with_costs(costs)?), &(mass * unit))
        }
    }
}

enum Model {
    /// Each clique's members in turn.
    Cliques(Vec<u32>),
    Edges(Vec<[u32; 2]>, Integers),
}

struct Recount<'a, N> {
    adjacency: &'a Adjacency,
    tally: Tally<'a, N>,
    k: usize,
    control: &'a Control,
}

impl<N: Int> Recount<'_, N> {
    /// The later neighbours of `root`, how many of its cliques hold each, and how many it has.
    fn rooted(&self, root: u32, position: &[u32]) -> Result<(Vec<u32>, Vec<N>, N)> {
        let members: Vec<u32> = later(self.adjacency, position, root).collect();
        let (counts, total) = self.tally.among(&members, self.k - 1)?;
        Ok((members, counts, total))
    }

    fn dropped(
        &self,
        doubtful: &[u32],
        position: &[u32],
        is_too_few: &(dyn Fn(&BigInt, u32) -> bool + Sync),
    ) -> Result<()> {
        self.control.begin("verifying", doubtful.len() as u64);
        doubtful.par_chunks(1 + doubtful.len() / 512).with_max_len(1).try_for_each(|run| {
            for &v in run {
                let cliques = self.rooted(v, position)?.2.into();
                require(is_too_few(&cliques, v), || {
                    format!("{} is dropped, but is in enough cliques to matter", Vertex(v))
                })?;
            }
            self.control.advance(run.len() as u64);
            Ok(())
        })
    }

    fn list(&self, kept: &[u32], position: &[u32]) -> Result<Model> {
        let mut listed = Vec::new();
        for &root in kept {
            let members: Vec<u32> = later(self.adjacency, position, root).collect();
            self.tally.list(&mut vec![root], &members, self.k - 1, &mut |clique| {
                listed.extend_from_slice(clique);
                require(listed.len() <= MOST_LISTED, || {
                    "the cliques are too many for the plan to list".into()
                })
            })?;
        }
        Ok(Model::Cliques(listed))
    }

    fn spread(&self, plan: &Plan, inside: &[bool]) -> Result<Model> {
        let (mut edges, mut weights) = (Vec::new(), Vec::<BigInt>::new());
        for (weight, order) in &plan.orders {
            let position = positions(&plan.dropped, order, inside.len())?;
            let stars = order
                .par_iter()
                .with_max_len(1 + order.len() / 512)
                .map(|&root| self.rooted(root, &position));
            for (&root, (members, counts, _)) in order.iter().zip(stars.collect::<Result<Vec<_>>>()?) {
                for (v, count) in members.into_iter().zip(counts).filter(|(_, count)| count.is_positive()) {
                    // So a clique that gives the set any weight lies wholly in it, and gives it all.
                    require(!inside[root as usize] || inside[v as usize], || {
                        format!(
                            "the set is credited with a clique that holds {}, which is not in it",
                            Vertex(v)
                        )
                    })?;
                    edges.push([root, v]);
                    weights.push(count.into() * weight);
                }
            }
        }
        Ok(Model::Edges(edges, Integers::new(weights)))
    }
}

/// Each vertex's place in an order, which must hold each just once.
fn positions(head: &[u32], rest: &[u32], count: usize) -> Result<Vec<u32>> {
    let mut position = vec![u32::MAX; count];
    for (&v, place) in head.iter().chain(rest).zip(0..) {
        *position.get_mut(v as usize).filter(|place| **place == u32::MAX).ok_or_else(other_data)? = place;
    }
    if head.len() + rest.len() == count { Ok(position) } else { Err(other_data()) }
}

fn later(adjacency: &Adjacency, position: &[u32], v: u32) -> impl Iterator<Item = u32> {
    adjacency.neighbours(v).iter().copied().filter(move |&u| position[u as usize] > position[v as usize])
}

/// Puts the graph's own vertex into a message that names one of the model's.
fn renamed(error: Error, kept: &[u32]) -> Error {
    let Error::Verification(message) = &error else { return error };
    let named = |(&v, place): (&u32, u32)| {
        let name = Vertex(place).to_string();
        message.contains(&name).then(|| Error::Verification(message.replace(&name, &Vertex(v).to_string())))
    };
    kept.iter().zip(0..).find_map(named).unwrap_or(error)
}

fn other_data() -> Error {
    Error::Verification("the certificate is for other data".into())
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(otherwise())) }
}
