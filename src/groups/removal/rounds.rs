//! The exact stage: decompose a region, take its locally densest subgraphs, and go on with the rest.
//!
//! A component of a layer that no set ties to a denser layer is a group whatever is removed before it, and
//! removing it early changes no other group. So a round takes all of these. The first layer is among them.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::{Groups, Listener, NO_GROUP, Ratio};
use crate::control::Control;
use crate::density::{Layers, decompose};
use crate::error::Result;
use crate::exact::{BigInt, Integers};
use crate::graph::{Family, Part, components};

/// Ordered so that the group that comes first is the greatest.
struct Group {
    density: Ratio,
    first: u32,
}

impl Ord for Group {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = || self.density.size.cmp(&other.density.size);
        self.density.compare(&other.density).then_with(by_size).then(other.first.cmp(&self.first))
    }
}

impl PartialOrd for Group {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.first == other.first
    }
}

impl Eq for Group {}

/// Some vertices of a part, among which lies every group left that is denser than `floor`.
struct Region<'a> {
    part: Rc<Part<'a>>,
    vertices: Vec<u32>,
    floor: Ratio,
}

/// The groups taken so far.
pub struct Harvest<'c, 'w> {
    pub witness: Listener<'w>,
    top: usize,
    /// The first vertex of each vertex's group.
    first_of: Vec<u32>,
    /// No group that is left is denser.
    ceiling: Option<Ratio>,
    /// The groups above the ceiling, in their order, and those whose places are not yet known.
    placed: Vec<Group>,
    waiting: BinaryHeap<Group>,
    progress: &'c Control,
    control: &'c Control,
}

impl<'c, 'w> Harvest<'c, 'w> {
    pub fn new(
        family: Family<'_>,
        top: usize,
        witness: Listener<'w>,
        progress: &'c Control,
        control: &'c Control,
    ) -> Self {
        let (first_of, waiting) = (vec![NO_GROUP; family.num_vertices()], BinaryHeap::new());
        Self { witness, top, first_of, ceiling: None, placed: Vec::new(), waiting, progress, control }
    }

    pub fn is_enough(&self) -> bool {
        self.placed.len() >= self.top
    }

    #[inline]
    pub fn is_taken(&self, vertex: u32) -> bool {
        self.first_of[vertex as usize] != NO_GROUP
    }

    pub fn ceiling(&self) -> Option<&Ratio> {
        self.ceiling.as_ref()
    }

    /// Takes the groups above `floor`, which all lie among `vertices`, until there are enough.
    pub fn exhaust(&mut self, part: &Rc<Part<'_>>, vertices: Vec<u32>, floor: Ratio) -> Result<()> {
        if vertices.is_empty() {
            self.lower_ceiling(floor);
            return Ok(());
        }
        let mut regions = vec![Region { part: Rc::clone(part), vertices, floor }];
        while let Some(region) = regions.pop().filter(|_| !self.is_enough()) {
            self.round(region, &mut regions)?;
        }
        Ok(())
    }

    fn round<'a>(&mut self, region: Region<'a>, regions: &mut Vec<Region<'a>>) -> Result<()> {
        let Region { part: outer, mut vertices, floor } = region;
        let t = std::time::Instant::now(); //T
        vertices.retain(|&v| !self.is_taken(outer.names()[v as usize]));
        let part = Rc::new(outer.within(&vertices, self.control)?);
        drop(outer);
        super::clock(3, t, 0); //T
        let t = std::time::Instant::now(); //T
        let (layers, shares) = decompose(part.family(), self.control)?;
        super::clock(4, t, part.family().num_sets()); //T
        let t = std::time::Instant::now(); //T
        let above = layers_above(&layers, &floor);
        for piece in separate_pieces(part.family(), &layers.layer_of, above, self.control)?.chunk_by(|a, b| a.0 == b.0) {
            self.take(piece, &part, &layers);
        }

        let layer_of = |v: u32| layers.layer_of[v as usize] as usize;
        let is_left = |&v: &u32| layer_of(v) < above && !self.is_taken(part.names()[v as usize]);
        let rest: Vec<u32> = (0..vertices.len() as u32).filter(is_left).collect();
        let mut ranked: Vec<usize> = rest.iter().map(|&v| layer_of(v)).collect();
        let highest = ranked.iter().copied().min();
        // A long chain of groups, each tied to the last, would cost the whole region a group. So if most of
        // the region is left, its denser part is exhausted first.
        let nested = if rest.len() as f64 > vertices.len() as f64 * super::knob("NEST", 0.5) {
            Some(*ranked.select_nth_unstable(rest.len() / 3).1).filter(|&layer| Some(layer) > highest)
        } else {
            None
        };
        if let Some(witness) = &mut self.witness {
            witness.take(&layers, &shares, nested.unwrap_or(0))?;
        }
        self.lower_ceiling(highest.map_or_else(|| floor.clone(), |layer| density(&layers, layer)));
        let inner = nested.map(|layer| Region {
            part: Rc::clone(&part),
            vertices: rest.iter().copied().filter(|&v| layer_of(v) < layer).collect(),
            floor: density(&layers, layer),
        });
        regions.extend((!rest.is_empty()).then_some(Region { part, vertices: rest, floor }));
        regions.extend(inner);
        super::clock(5, t, 0); //T
        Ok(())
    }

    fn take(&mut self, piece: &[(u32, u32)], part: &Part<'_>, layers: &Layers) {
        let (first, costs) = (part.names()[piece[0].1 as usize], part.family().costs());
        piece.iter().for_each(|&(_, v)| self.first_of[part.names()[v as usize] as usize] = first);
        let size: BigInt = match costs {
            Integers::Ones(_) => piece.len().into(),
            _ => piece.iter().map(|&(_, v)| costs.get::<BigInt>(v as usize)).sum(),
        };
        let layer = density(layers, layers.layer_of[piece[0].1 as usize] as usize);
        self.waiting.push(Group { density: Ratio { mass: layer.mass * &size / layer.size, size }, first });
    }

    fn lower_ceiling(&mut self, ceiling: Ratio) {
        let before = self.placed.len();
        while !self.is_enough() && self.waiting.peek().is_some_and(|next| next.density.compare(&ceiling).is_gt()) {
            self.placed.extend(self.waiting.pop());
        }
        self.progress.advance((self.placed.len() - before) as u64);
        self.ceiling = Some(ceiling);
    }

    /// Call it when there are enough groups, or no mass is left.
    pub fn into_groups(mut self) -> Groups {
        self.lower_ceiling(Ratio { mass: 0.into(), size: 1.into() });
        let mut place_of = vec![NO_GROUP; self.first_of.len()];
        self.placed.iter().zip(0..).for_each(|(group, place)| place_of[group.first as usize] = place);
        let place = |&first: &u32| place_of.get(first as usize).copied().unwrap_or(NO_GROUP);
        let (masses, sizes) = self.placed.into_iter().map(|group| (group.density.mass, group.density.size)).unzip();
        Groups {
            group_of: self.first_of.iter().map(place).collect(),
            masses: Integers::new::<BigInt>(masses),
            sizes: Integers::new::<BigInt>(sizes),
        }
    }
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
    let is_free = |&(piece, v): &(u32, u32)| !is_tied[piece as usize] && (layer_of[v as usize] as usize) < above;
    let mut pieces: Vec<(u32, u32)> = piece_of.iter().copied().zip(0..).filter(is_free).collect();
    pieces.sort_unstable();
    Ok(pieces)
}
