//! The exact stage: decompose a region, take its locally densest subgraphs, and go on with the rest.
//!
//! A component of a layer that no set ties to a denser layer is a group whatever is removed before it, and
//! removing it early changes no other group. So a round takes all of these. The first layer is among them.

use std::rc::Rc;

use super::Ratio;
use super::harvest::Harvest;
use crate::check::{self, groups::Audit};
use crate::control::Control;
use crate::density::{Layers, decompose};
use crate::error::Result;
use crate::exact::{BigInt, Integers};
use crate::graph::{Family, Part, components};

/// Some vertices of a part, among which lies every group left that is denser than `floor`.
struct Region<'a> {
    part: Rc<Part<'a>>,
    vertices: Vec<u32>,
    floor: Ratio,
}

pub struct Rounds<'a, 'b> {
    pub harvest: Harvest<'a>,
    pub audit: Option<&'b mut Audit<'a>>,
    pub control: &'a Control,
}

impl Rounds<'_, '_> {
    /// Takes the groups above `floor`, which all lie among `vertices`, until there are enough.
    pub fn exhaust(&mut self, part: &Rc<Part<'_>>, vertices: Vec<u32>, floor: Ratio) -> Result<()> {
        let mut regions = vec![Region { part: Rc::clone(part), vertices, floor }];
        while let Some(mut region) = regions.pop() {
            region.vertices.retain(|&v| !self.harvest.is_taken(region.part.names()[v as usize]));
            if region.vertices.is_empty() {
                self.harvest.lower_ceiling(region.floor);
                self.audit.iter_mut().for_each(|audit| audit.widen());
            } else if self.harvest.is_enough() {
                break;
            } else {
                self.round(region, &mut regions)?;
            }
        }
        Ok(())
    }

    fn round<'p>(&mut self, region: Region<'p>, regions: &mut Vec<Region<'p>>) -> Result<()> {
        let Region { part: outer, vertices, floor } = region;
        let part = Rc::new(outer.within(&vertices, self.control)?);
        drop(outer);
        let (layers, shares) = decompose(part.family(), self.control)?;
        let above = layers_above(&layers, &floor);
        let pieces = separate_pieces(part.family(), &layers.layer_of, above, self.control)?;
        pieces.chunk_by(|a, b| a.0 == b.0).for_each(|piece| self.take(piece, &part, &layers));

        let layer_of = |v: u32| layers.layer_of[v as usize] as usize;
        let is_left = |&v: &u32| layer_of(v) < above && !self.harvest.is_taken(part.names()[v as usize]);
        let rest: Vec<u32> = (0..vertices.len() as u32).filter(is_left).collect();
        let mut ranked: Vec<usize> = rest.iter().map(|&v| layer_of(v)).collect();
        let highest = ranked.iter().copied().min();
        // A long chain of groups, each tied to the last, would cost the whole region a group. So if most of
        // the region is left, its denser part is exhausted first.
        let nested = (2 * rest.len() > vertices.len())
            .then(|| *ranked.select_nth_unstable(rest.len() / 3).1)
            .filter(|&layer| Some(layer) > highest);
        if let Some(audit) = &mut self.audit {
            audit.take(&claim(&layers), &shares, nested)?;
        }
        highest.into_iter().for_each(|layer| self.harvest.lower_ceiling(density(&layers, layer)));
        let inner = nested.map(|layer| Region {
            part: Rc::clone(&part),
            vertices: rest.iter().copied().filter(|&v| layer_of(v) < layer).collect(),
            floor: density(&layers, layer),
        });
        regions.push(Region { part, vertices: rest, floor });
        regions.extend(inner);
        Ok(())
    }

    fn take(&mut self, piece: &[(u32, u32)], part: &Part<'_>, layers: &Layers) {
        let size: BigInt = match part.family().costs() {
            Integers::Ones(_) => piece.len().into(),
            costs => piece.iter().map(|&(_, v)| costs.get::<BigInt>(v as usize)).sum(),
        };
        let layer = density(layers, layers.layer_of[piece[0].1 as usize] as usize);
        let vertices = piece.iter().map(|&(_, v)| part.names()[v as usize]);
        self.harvest.add(vertices, Ratio { mass: layer.mass * &size / layer.size, size });
    }
}

pub fn claim(layers: &Layers) -> check::density::Claim<'_> {
    check::density::Claim { layer_of: &layers.layer_of, masses: &layers.masses, sizes: &layers.sizes }
}

fn density(layers: &Layers, layer: usize) -> Ratio {
    Ratio { mass: layers.masses.get(layer), size: layers.sizes.get(layer) }
}

/// How many layers are denser than `floor`.
pub fn layers_above(layers: &Layers, floor: &Ratio) -> usize {
    let numbers: Vec<usize> = (0..layers.masses.len()).collect();
    numbers.partition_point(|&layer| density(layers, layer).compare(floor).is_gt())
}

/// The components of the first `above` layers that no set ties to a denser layer, as sorted pairs of a
/// component's number and one of its vertices. A set belongs to the sparsest layer that it touches.
pub fn separate_pieces(
    family: Family<'_>,
    layer_of: &[u32],
    above: usize,
    control: &Control,
) -> Result<Vec<(u32, u32)>> {
    let (mut links, mut tied) = (Vec::new(), vec![false; layer_of.len()]);
    family.for_each_set(0..family.num_sets(), control, |_, members| {
        let layer = |v: u32| layer_of[v as usize];
        let holder = members.iter().copied().max_by_key(|&v| layer(v)).unwrap_or(0);
        for &v in members.iter().filter(|&&v| v != holder && (layer(holder) as usize) < above) {
            if layer(v) == layer(holder) { links.push([v, holder]) } else { tied[holder as usize] = true }
        }
    })?;
    let piece_of = components(layer_of.len(), links.into_iter()).of_vertex;
    let mut is_tied = vec![false; layer_of.len()];
    piece_of.iter().zip(tied).for_each(|(&piece, tied)| is_tied[piece as usize] |= tied);
    let is_free =
        |&(piece, v): &(u32, u32)| !is_tied[piece as usize] && (layer_of[v as usize] as usize) < above;
    let mut pieces: Vec<(u32, u32)> = piece_of.iter().copied().zip(0..).filter(is_free).collect();
    pieces.sort_unstable();
    Ok(pieces)
}
