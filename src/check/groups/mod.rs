//! Checks dense groups, by following a solver's steps and testing the reason given for each.
//!
//! A group is *compact*: no part of it is denser. The audit keeps a stack of *scopes*, each a set of vertices
//! and a floor, such that every compact set that is left and is denser than the floor lies in the scope.
//! That stays true when vertices are removed. The first scope is everything, with a floor of zero.
//!
//! So a scope's layers above its floor are those of all that is left. Take a component of such a layer that
//! no set ties to a denser layer. Denser groups lie in the denser layers, and take nothing from it. Its other
//! neighbours are sparser. So when its density's turn comes it is a component of the largest densest set, and
//! until then it is in no group's way. The audit removes such components, and no others.

mod claim;
mod narrow;

use num_traits::Zero;

pub use self::claim::Claim;
use super::density;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Integers};
use crate::graph::{Family, Graph, SetSystem};

const NONE: u32 = u32::MAX;

/// A mass and a positive size.
type Density = (BigInt, BigInt);

struct Scope {
    /// Both in ascending order. They may still hold what has been removed since.
    vertices: Vec<u32>,
    sets: Vec<u32>,
    floor: Density,
}

pub struct Audit<'a> {
    family: Family<'a>,
    control: &'a Control,
    scopes: Vec<Scope>,
    /// The density and the first vertex of each group removed, and that vertex for each of its members.
    removed: Vec<(Density, u32)>,
    first_of: Vec<u32>,
    /// No set that is left is denser.
    ceiling: Option<Density>,
    /// How many decompositions have been read.
    rounds: usize,
    /// Each vertex's place in the scope at hand, and its load there.
    place: Vec<u32>,
    load: Vec<u64>,
}

impl<'a> Audit<'a> {
    pub fn new(family: Family<'a>, control: &'a Control) -> Self {
        let count = family.num_vertices();
        let (vertices, sets) = ((0..count as u32).collect(), (0..family.num_sets() as u32).collect());
        Self {
            family,
            control,
            scopes: vec![Scope { vertices, sets, floor: (0.into(), 1.into()) }],
            removed: Vec::new(),
            first_of: vec![NONE; count],
            ceiling: None,
            rounds: 0,
            place: vec![0; count],
            load: vec![0; count],
        }
    }

    /// Goes back to the scope before. If nothing is left in this one, nothing is denser than its floor.
    pub fn widen(&mut self) {
        if self.scopes.len() > 1 {
            let scope = self.scopes.pop().filter(|scope| scope.vertices.iter().all(|&v| !self.is_left(v)));
            self.ceiling = scope.map(|scope| scope.floor).or(self.ceiling.take());
        }
    }

    /// Reads the layers of what is left of the scope, and removes the groups that they show. The scope shrinks
    /// to its layers above the floor. With `nested`, the layers before that one are a new scope.
    pub fn take(
        &mut self,
        layers: &density::Claim<'_>,
        shares: &Integers,
        nested: Option<usize>,
    ) -> Result<()> {
        let mut scope = self.pop_scope()?;
        scope.vertices.iter().zip(0..).for_each(|(&v, place)| self.place[v as usize] = place);
        let family = self.family;
        scope.sets.retain(|&set| family.set(set as usize).iter().all(|&v| self.is_left(v)));
        self.check_layers(&scope, layers, shares)?;
        let count = layers.masses.len();
        let density = |layer: usize| (layers.masses.get(layer), layers.sizes.get(layer));
        let above = (0..count).take_while(|&layer| is_denser(&density(layer), &scope.floor)).count();
        self.remove_untied(&scope, layers.layer_of, above)?;
        self.rounds += 1;

        let layer_of = |v: u32| layers.layer_of[self.place[v as usize] as usize] as usize;
        let before = |end: usize, floor: Density| {
            let stays = |&v: &u32| self.is_left(v) && layer_of(v) < end;
            let sets = scope.sets.iter().filter(|&&set| family.set(set as usize).iter().all(stays));
            Scope {
                vertices: scope.vertices.iter().copied().filter(stays).collect(),
                sets: sets.copied().collect(),
                floor,
            }
        };
        let rest = before(above, scope.floor.clone());
        let inner = nested.filter(|&layer| layer < above).map(|layer| before(layer, density(layer)));
        // A removal raises no vertex's layer.
        self.ceiling = Some(rest.vertices.iter().map(|&v| layer_of(v)).min().map_or(scope.floor, density));
        self.scopes.push(rest);
        self.scopes.extend(inner);
        Ok(())
    }

    #[inline]
    fn is_left(&self, v: u32) -> bool {
        self.first_of[v as usize] == NONE
    }

    fn pop_scope(&mut self) -> Result<Scope> {
        let mut scope = self.scopes.pop().ok_or_else(|| Error::Verification("a step has failed".into()))?;
        scope.vertices.retain(|&v| self.is_left(v));
        Ok(scope)
    }

    fn check_layers(&self, scope: &Scope, layers: &density::Claim<'_>, shares: &Integers) -> Result<()> {
        let (count, place) = (scope.vertices.len(), |v: u32| self.place[v as usize]);
        let sets = || scope.sets.iter().map(|&set| set as usize);
        let weights = self.family.weights().select(sets()).into();
        let costs = self.family.costs().select(scope.vertices.iter().map(|&v| v as usize)).into();
        let checked = match self.family {
            Family::Graph(graph) => {
                let edges = sets().map(|edge| graph.edges()[edge].map(place)).collect();
                let part = Graph::from_sorted(count, edges, weights, self.control)?.with_costs(costs)?;
                density::layers(Family::Graph(&part), layers, Some(shares), self.control)
            }
            Family::Sets(system) => {
                let (mut starts, mut members) = (vec![0], Vec::new());
                for set in sets() {
                    members.extend(system.set(set).iter().map(|&v| place(v)));
                    starts.push(members.len() as u32);
                }
                let part =
                    SetSystem::build(count, &starts, members, weights, self.control)?.0.with_costs(costs)?;
                density::layers(Family::Sets(&part), layers, Some(shares), self.control)
            }
        };
        // That check's messages number the vertices within the part.
        checked.map_err(|error| match error {
            Error::Verification(_) => Error::Verification("the layers of a region fail their check".into()),
            other => other,
        })
    }

    /// Removes the components of the first `above` layers that no set ties to a denser layer.
    fn remove_untied(&mut self, scope: &Scope, layer_of: &[u32], above: usize) -> Result<()> {
        let mut root: Vec<usize> = (0..scope.vertices.len()).collect();
        let (mut tied, mut mass) = (vec![false; root.len()], vec![BigInt::zero(); root.len()]);
        let mut small = vec![0i128; root.len()];
        for (step, &set) in scope.sets.iter().enumerate() {
            self.control.poll(step)?;
            let members = self.family.set(set as usize).iter().map(|&v| self.place[v as usize] as usize);
            let Some(sparsest) = members.clone().max_by_key(|&v| layer_of[v]) else { continue };
            match self.family.weights() {
                weights @ (Integers::Ones(_) | Integers::Small(_)) => {
                    small[sparsest] += weights.get::<i128>(set as usize)
                }
                weights => mass[sparsest] += weights.get::<BigInt>(set as usize),
            }
            for v in members {
                if layer_of[v] == layer_of[sparsest] {
                    let (a, b) = (find(&mut root, v), find(&mut root, sparsest));
                    root[a.max(b)] = a.min(b);
                } else {
                    tied[sparsest] = true;
                }
            }
        }
        for v in 0..root.len() {
            root[v] = root[root[v]];
            tied[root[v]] |= tied[v] || layer_of[v] as usize >= above;
        }
        let mut group_at = vec![0; root.len()];
        for (v, &name) in scope.vertices.iter().enumerate().filter(|&(v, _)| !tied[root[v]]) {
            if root[v] == v {
                group_at[v] = self.removed.len();
                self.removed.push((Density::default(), name));
            }
            let (density, first) = &mut self.removed[group_at[root[v]]];
            density.0 += std::mem::take(&mut mass[v]) + small[v];
            density.1 += self.family.costs().get::<BigInt>(name as usize);
            self.first_of[name as usize] = *first;
        }
        Ok(())
    }
}

/// The least vertex of a component. No vertex points to a greater one.
fn find(root: &mut [usize], mut v: usize) -> usize {
    while root[v] != v {
        root[v] = root[root[v]];
        v = root[v];
    }
    v
}

fn is_denser(left: &Density, right: &Density) -> bool {
    crate::exact::compare_ratios((&left.0, &left.1), (&right.0, &right.1)).is_gt()
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(otherwise())) }
}
