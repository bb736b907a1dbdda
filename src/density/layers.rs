//! The result of a decomposition, and the joining of solved pieces into it.

use hashbrown::HashMap;
use num_traits::Zero;

use super::block::Problem;
use super::cut::Density;
use crate::error::Result;
use crate::exact::{Int, Integers, compare_ratios};

/// Masses and sizes are in the units of the family's integer weights and costs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layers {
    /// Layers are numbered from the densest.
    pub layer_of: Vec<u32>,
    pub masses: Integers,
    pub sizes: Integers,
}

/// Connected pieces of layers, as one thread finds them.
#[derive(Default)]
pub struct Pieces<N: Int> {
    /// The mass and the size of each piece, and where its run in `vertices` ends.
    pieces: Vec<(N::Total, N::Total, usize)>,
    vertices: Vec<u32>,
    /// Slots of the certificate and their values.
    pub shares: Vec<(u32, N)>,
}

impl<N: Int> Pieces<N> {
    pub fn add(&mut self, vertices: &[u32], mass: N::Total, size: N::Total) {
        self.vertices.extend_from_slice(vertices);
        self.pieces.push((mass, size, self.vertices.len()));
    }

    pub fn num_vertices(&self) -> usize {
        self.vertices.len()
    }
}

/// Joins the pieces of equal density. Also returns the certificate.
pub fn join<N: Int>(found: Vec<Pieces<N>>, problem: &Problem<'_>) -> Result<(Layers, Integers)> {
    let family = problem.family;
    let mut layer_of = vec![0; family.num_vertices()];
    let mut shares = vec![N::zero(); family.first_slot(family.num_sets())];
    let mut layer_with = HashMap::new();
    let mut layers: Vec<(N::Total, N::Total, u32)> = Vec::new();
    for batch in found {
        let mut start = 0;
        for (mass, size, end) in batch.pieces {
            problem.control.check()?;
            let layer = *layer_with.entry(Density::new(&mass, &size)).or_insert(layers.len());
            if layer == layers.len() {
                layers.push((Zero::zero(), Zero::zero(), layer as u32));
            }
            layers[layer].0 += mass;
            layers[layer].1 += size;
            batch.vertices[start..end].iter().for_each(|&v| layer_of[v as usize] = layer as u32);
            start = end;
        }
        batch.shares.into_iter().for_each(|(slot, share)| shares[slot as usize] = share);
    }
    layers.sort_unstable_by(|a, b| compare_ratios((&b.0, &b.1), (&a.0, &a.1)));
    let mut rank = vec![0; layers.len()];
    layers.iter().zip(0..).for_each(|(layer, place)| rank[layer.2 as usize] = place);
    layer_of.iter_mut().for_each(|layer| *layer = rank[*layer as usize]);
    let (masses, sizes) = layers.into_iter().map(|(mass, size, _)| (mass, size)).unzip();
    Ok((
        Layers { layer_of, masses: Integers::new(masses), sizes: Integers::new(sizes) },
        Integers::new(shares),
    ))
}
