//! Blends the models of more and more orders, until the blend's densest set is the graph's.
//!
//! The ends of an order that are as dense as the best set known divide it into *tiers*. All the orders in a
//! blend keep the same tiers, so it is exact on those ends. The next order sorts each tier by the blend's
//! layers. Then either an end shows a denser set or a new tier, and the blend starts afresh from that order, or
//! its model puts the set that misled the blend below the best density, since both measures are supermodular.

use std::cmp::Reverse;

use num_traits::Signed;

use super::counter::Counter;
use super::job::{Job, Ratio};
use super::model::{self, Model, Root};
use super::pivoting::Binomials;
use super::ranked::Ranked;
use super::{Plan, peeling};
use crate::clique::scratch::Spares;
use crate::control::Control;
use crate::density::{self, Densest};
use crate::error::Result;
use crate::exact::{BigInt, Int};
use crate::graph::{Family, Graph};

/// A list with this many members for each edge of the models so far costs about as much as they have.
const MEMBERS_AN_EDGE: usize = if cfg!(test) { 0 } else { 4 };
const MOST_ROUNDS: usize = 200;
/// The most members in a list, or ends of edges in a blend.
const MOST_MEMBERS: usize = 100_000_000;
/// What the weights of a blend add up to, but for rounding.
const WHOLE: f64 = 65536.0;

pub fn search<N: Int>(
    graph: &Graph,
    mut ranked: Ranked,
    k: usize,
    bound: &BigInt,
    control: &Control,
) -> Result<(Densest, Plan)> {
    let binomials = Binomials::<N>::new(ranked.degeneracy + 1, k - 1, bound);
    let make = || Counter::new(graph.num_vertices(), &binomials, control);
    let costs = graph.costs().select(ranked.vertices.iter().map(|&v| v as usize));
    let job = Job { k, control, costs, counters: Spares::new(&make) };
    let (degrees, reached) = peeling::count_inwards(graph, &mut ranked, &job)?;
    if reached.mass.is_zero() {
        return Ok((Densest::default(), ranked.plan_for_none()));
    }
    let adjacency = ranked.adjacency(control)?;
    let roots = peeling::peel(&ranked, &adjacency, degrees, &reached, &job)?;
    let mut search =
        Search { reached, dropped: Vec::new(), vertices: Vec::new(), models: Vec::new(), job: &job };
    search.restart(roots);
    let mut spent = 0;
    for round in 0.. {
        let edges: usize = search.models.iter().map(|model| model.edges().count()).sum();
        spent += edges;
        let members = search.newest().iter().map(|root| root.rest.total.to_big()).sum::<BigInt>() * k;
        let is_last = round == MOST_ROUNDS || 2 * edges > MOST_MEMBERS;
        if members <= (if is_last { MOST_MEMBERS } else { MOST_MEMBERS.min(MEMBERS_AN_EDGE * spent) }).into()
        {
            let system = model::list(search.newest(), &search.vertices, &ranked, &job)?;
            search.models.clear();
            return Ok(search.finish(density::densest(Family::Sets(&system), control)?, &ranked));
        }
        let blend = model::blend(&search.models, &search.vertices, &job)?;
        let Densest { vertices, mass, size } = density::densest(Family::Graph(&blend), control)?;
        let mut inside = vec![false; ranked.taken()];
        vertices.iter().for_each(|&place| inside[search.vertices[place as usize] as usize] = true);
        let unit = search.models.iter().map(|model| BigInt::from(model.weight)).sum::<BigInt>() * (k - 1);
        if search.models.iter().all(|model| model.is_exact_on(&inside)) {
            return Ok(search.finish(Densest { vertices, mass: mass / unit, size }, &ranked));
        }
        if is_last {
            let reason =
                format!("{} cliques are too many to list, and counting does not settle them", members / k);
            return Err(job.refusal(&reason, &search.reached, &Ratio { mass, size: size * unit }));
        }
        let (layers, _) = density::decompose(Family::Graph(&blend), control)?;
        let roots = model::recount(&search.next_order(&layers.layer_of), &ranked, &adjacency, &job)?;
        search.take(roots, &inside);
    }
    unreachable!("the last round returns")
}

struct Search<'a, 'b, N> {
    /// The density of the densest end of the orders.
    reached: Ratio<N>,
    /// In their order. Each roots too few cliques to be the first vertex of a densest set.
    dropped: Vec<u32>,
    /// The others, ascending.
    vertices: Vec<u32>,
    models: Vec<Model<N>>,
    job: &'a Job<'b, N>,
}

impl<N: Int> Search<'_, '_, N> {
    fn newest(&self) -> &[Root<N>] {
        &self.models[self.models.len() - 1].roots
    }

    /// The densities of the ends of an order, shortest first.
    fn ends(&self, roots: &[Root<N>]) -> impl Iterator<Item = Ratio<N>> {
        roots.iter().rev().scan(Ratio::<N>::default(), |end, root| {
            end.mass += &root.rest.total;
            end.size += self.job.cost(root.vertex);
            Some(end.clone())
        })
    }

    fn restart(&mut self, mut roots: Vec<Root<N>>) {
        let best = |roots: &[Root<N>]| self.ends(roots).max_by(Ratio::compare).unwrap_or_default();
        let known = std::cmp::max_by(best(&roots), self.reached.clone(), Ratio::compare);
        let is_too_few = |root: &&Root<N>| self.job.rate(&root.rest.total, root.vertex).is_below(&known);
        let count = roots.iter().take_while(is_too_few).count();
        self.reached = best(&roots[count..]);
        self.job.report(&known);
        self.dropped.extend(roots.drain(..count).map(|root| root.vertex));
        self.vertices = roots.iter().map(|root| root.vertex).collect();
        self.vertices.sort_unstable();
        self.models = vec![Model { weight: 1, roots }];
    }

    fn next_order(&self, layer_of: &[u32]) -> Vec<&Root<N>> {
        let (mut tier, mut keyed) = (0, Vec::new());
        for (root, end) in self.newest().iter().rev().zip(self.ends(self.newest())) {
            let place = self.vertices.partition_point(|&v| v < root.vertex);
            keyed.push((Reverse((tier, layer_of[place])), root));
            tier += usize::from(end.compare(&self.reached).is_eq());
        }
        keyed.reverse();
        keyed.sort_by_key(|&(key, _)| key);
        keyed.into_iter().map(|(_, root)| root).collect()
    }

    /// Takes in the order that was made to correct the blend on the set `inside`.
    fn take(&mut self, roots: Vec<Root<N>>, inside: &[bool]) {
        let tiers = |roots| self.ends(roots).filter(|end| !end.is_below(&self.reached)).count();
        let known = tiers(self.newest());
        if tiers(&roots) > known || self.ends(&roots).any(|end| self.reached.is_below(&end)) {
            return self.restart(roots);
        }
        let size = self
            .vertices
            .iter()
            .filter(|&&v| inside[v as usize])
            .fold(N::zero(), |sum, &v| sum + self.job.cost(v));
        let allowed = self.reached.mass.to_big() * size.to_big() * (self.job.k - 1);
        let excess = |model: &Model<N>| model.mass(inside).to_big() * self.reached.size.to_big() - &allowed;
        let total: u32 = self.models.iter().map(|model| model.weight).sum();
        let over: BigInt = self.models.iter().map(|model| excess(model) * model.weight).sum();
        let newest = Model { weight: 0, roots };
        let under = -excess(&newest) * total;
        debug_assert!(under.is_positive() && !over.is_negative());
        // This share of the new model would bring the set down to the best density, and more leaves room.
        let least = ((&over << 32u8) / (over + under)).approximate() / 2f64.powi(32);
        let share = (2.0 * least).max(0.1 / self.models.len() as f64).min((1.0 + least) / 2.0);
        for model in &mut self.models {
            model.weight = (f64::from(model.weight) / f64::from(total) * (1.0 - share) * WHOLE) as u32;
        }
        self.models.retain(|model| model.weight > 0);
        self.models.push(Model { weight: (share * WHOLE).ceil() as u32, ..newest });
    }

    /// Turns places in `vertices` into the graph's own vertices.
    fn finish(self, mut densest: Densest, ranked: &Ranked) -> (Densest, Plan) {
        densest.vertices.iter_mut().for_each(|v| *v = ranked.vertices[self.vertices[*v as usize] as usize]);
        densest.vertices.sort_unstable();
        let order = |model: &Model<N>| (model.weight, model.roots.iter().map(|root| root.vertex).collect());
        (densest, ranked.plan(&self.dropped, self.models.iter().map(order).collect()))
    }
}
