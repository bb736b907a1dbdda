//! The network that tells whether some set is denser than p/q.
//!
//! Each set starts with its weight split evenly. In units of 1/q, a vertex's excess is its load less p times
//! its cost, and a residual arc is weight that it could hand on: straight to the other member of a pair, or
//! through the node that a larger set has. The vertices that reach no deficit after a maximum flow are the
//! largest set that maximises mass - size * p/q.

use std::marker::PhantomData;

use num_integer::Integer;

use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Width};
use crate::flow::Network;
use crate::flow::transport::search::{Cut, Parametric};
use crate::graph::Family;
use crate::with_width;

pub struct Loads<'a, N> {
    family: Family<'a>,
    pub control: &'a Control,
    width: PhantomData<N>,
}

impl<'a, N: Int<Total = N>> Loads<'a, N> {
    pub fn new(family: Family<'a>, control: &'a Control) -> Self {
        Self { family, control, width: PhantomData }
    }

    /// One round: the maximum flow at `density`, from the even split.
    pub fn minimum_cut(
        &self,
        network: &mut Network<N>,
        density: [&BigInt; 2],
        is_kept: impl Fn(u32) -> bool + Copy,
    ) -> Result<()> {
        self.control.advance(1);
        self.fill(network, density, is_kept)?;
        network.push_relabel(self.control)
    }

    /// Makes the network of the sets among the vertices kept. The others have no load.
    pub fn fill(
        &self,
        network: &mut Network<N>,
        density: [&BigInt; 2],
        is_kept: impl Fn(u32) -> bool + Copy,
    ) -> Result<()> {
        let [p, q] = density.map(N::from_big);
        let num_vertices = self.family.num_vertices();
        let sets = self.sets_within(is_kept)?;
        let members = sets.iter().map(|&index| self.family.set(index as usize));
        let large = members.clone().filter(|set| set.len() > 2);
        let spokes = large
            .clone()
            .zip(num_vertices as u32..)
            .flat_map(|(set, hub)| set.iter().map(move |&v| [v, hub]));
        let pairs = members.filter_map(|set| set.try_into().ok());
        network.prepare(num_vertices + large.count(), pairs.chain(spokes));
        self.raise(network, &p);
        let mut hub = num_vertices as u32;
        for index in sets {
            self.control.check()?;
            let set = self.family.set(index as usize);
            let whole = self.family.weights().get::<N>(index as usize) * &q;
            let (even, rest) = whole.div_rem(&N::from_wide(set.len() as i128));
            let share = |place: usize| if place == 0 { even.clone() + &rest } else { even.clone() };
            for (place, &v) in set.iter().enumerate() {
                network.excess[v as usize] += share(place);
                if set.len() > 2 {
                    network.link(v, hub, share(place), whole.clone() - share(place));
                }
            }
            if let [u, v] = *set {
                network.link(u, v, share(0), share(1));
            }
            hub += u32::from(set.len() > 2);
        }
        Ok(())
    }

    /// The vertices that are inside, with their mass and size.
    pub fn measure(&self, is_inside: impl Fn(u32) -> bool + Copy) -> Result<Cut> {
        let vertices: Vec<u32> = (0..self.family.num_vertices() as u32).filter(|&v| is_inside(v)).collect();
        let weights = self
            .sets_within(is_inside)?
            .into_iter()
            .map(|index| self.family.weights().get::<N>(index as usize));
        let mass = weights.fold(N::zero(), |sum, weight| sum + weight);
        let size = vertices.iter().fold(N::zero(), |sum, &v| sum + self.family.costs().get::<N>(v as usize));
        Ok(Cut { vertices, gain: mass.into(), size: size.into() })
    }

    fn sets_within(&self, is_inside: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
        let mut within = Vec::new();
        for (set, index) in self.family.sets().zip(0..) {
            self.control.poll(index as usize)?;
            if set.iter().all(|&v| is_inside(v)) {
                within.push(index);
            }
        }
        Ok(within)
    }
}

impl<N: Int<Total = N>> Parametric<N> for Loads<'_, N> {
    fn raise(&self, network: &mut Network<N>, steps: &N) {
        let costs = self.family.costs();
        for (v, excess) in network.excess[..costs.len()].iter_mut().enumerate() {
            *excess -= costs.get::<N>(v) * steps;
        }
    }

    fn cut(&self, network: &Network<N>) -> Result<Cut> {
        self.measure(|v| !network.reaches_deficit(v))
    }

    fn least_size(&self) -> BigInt {
        let costs = self.family.costs();
        (0..costs.len()).map(|v| costs.get::<N>(v)).min().unwrap_or_else(N::one).into()
    }
}

/// A whole number that no density exceeds: a set's mass is at most the sum of its vertices' degrees.
pub fn ceiling(family: Family<'_>, control: &Control) -> Result<BigInt> {
    with_width!(Width::holding(&(family.weights().total() + family.costs().largest())), N => {
        let mut degrees = vec![N::default(); family.num_vertices()];
        for (index, set) in family.sets().enumerate() {
            control.poll(index)?;
            let weight: N = family.weights().get(index);
            set.iter().for_each(|&v| degrees[v as usize] += &weight);
        }
        let ratios = degrees.iter().enumerate().map(|(v, degree)| Integer::div_ceil(degree, &family.costs().get(v)));
        Ok(ratios.max().unwrap_or_default().to_big())
    })
}
