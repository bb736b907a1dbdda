//! Checks decompositions and densest sets against their certificates, in linear time.
//!
//! A certificate splits each set's weight among its members, in units of 1/q for a density p/q in lowest
//! terms. All members but the last have their shares in the set's slots ([`Family::first_slot`]), in order,
//! and the last has the rest. A vertex's *load* is the sum of its shares.
//! A set inside X gives all its weight to X, so no X has more mass than load.

use num_integer::Integer;

use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Family, Incidence};
use crate::with_width;

/// Layers as claimed, densest first, in the units of the family's integer weights and costs.
pub struct Claim<'a> {
    pub layer_of: &'a [u32],
    pub masses: &'a Integers,
    pub sizes: &'a Integers,
}

/// Checks that the masses and sizes are right and that the densities fall strictly.
///
/// With `shares` it also proves that these are the locally-dense layers. A set may give weight only to
/// the sparsest layer that it touches, and every load must be the vertex's cost times its layer's density.
/// Then mass - alpha * size is at most the sum of cost * (density - alpha) over any set of vertices, and
/// the layers denser than alpha reach that bound at its largest.
pub fn layers(
    family: Family<'_>,
    claim: &Claim<'_>,
    shares: Option<&Integers>,
    control: &Control,
) -> Result<()> {
    control.begin("verifying", 0);
    with_width!(width(family), N => {
        let layer_of_set = sparsest_layers(family, claim, control)?;
        let densities = recount::<N>(family, claim, &layer_of_set, control)?;
        let layers = [claim.layer_of, &layer_of_set];
        shares.map_or(Ok(()), |shares| check_loads(family, layers, &densities, shares, control))
    })
}

/// Proves that `vertices` are the largest densest set, and that they have this mass and size.
///
/// No load may exceed the cost times the density, so no set is
/// denser. In a set that is as dense, every load is at that limit and no vertex could pass weight to one
/// outside it. So each vertex left out must be able to pass weight on to one that is under its limit.
pub fn densest(
    family: Family<'_>,
    vertices: &[u32],
    (mass, size): (&BigInt, &BigInt),
    shares: &Integers,
    control: &Control,
) -> Result<()> {
    control.begin("verifying", 0);
    let mut inside = vec![false; family.num_vertices()];
    for &v in vertices {
        let fresh = inside.get_mut(v as usize).is_some_and(|inside| !std::mem::replace(inside, true));
        require(fresh, || format!("{} is listed twice, or is no vertex", Vertex(v)))?;
    }
    require(!vertices.is_empty() || inside.is_empty(), || "the set is empty".into())?;
    with_width!(width(family), N => check_densest::<N>(family, &inside, (mass, size), shares, control))
}

/// Loads are at most the total weight times the total cost, since shares are checked before they are added.
fn width(family: Family<'_>) -> Width {
    Width::holding(&((family.weights().total() + 1) * (family.costs().total() + 1)))
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(otherwise())) }
}

fn lowest_terms<N: Int>(mass: N, size: N) -> (N, N) {
    // One division spares the binary algorithm a step for each bit that the mass has more than the size.
    let common = if size.is_zero() { N::one() } else { Integer::gcd(&(mass.clone() % &size), &size) };
    (mass / &common, size / common)
}

/// Whether `claimed`, whose numbers may have any width, has `value` at `index`.
fn is_at<N: Int>(value: &N, claimed: &Integers, index: usize) -> bool {
    match claimed {
        Integers::Big(_) => value.to_big() == claimed.get(index),
        _ => value.to_i128() == Some(claimed.get(index)),
    }
}

/// The sparsest layer that each set touches.
fn sparsest_layers(family: Family<'_>, claim: &Claim<'_>, control: &Control) -> Result<Vec<u32>> {
    let count = claim.masses.len();
    let shaped = claim.layer_of.len() == family.num_vertices() && claim.sizes.len() == count;
    require(shaped && claim.layer_of.iter().all(|&layer| (layer as usize) < count), || {
        "the layers are not a partition of the vertices".into()
    })?;
    let mut layers = Vec::with_capacity(family.num_sets());
    family.for_each_set(0..family.num_sets(), control, |_, members| {
        layers.push(members.iter().fold(0, |last, &v| last.max(claim.layer_of[v as usize])));
    })?;
    Ok(layers)
}

/// Counts each layer's mass and size afresh, and returns the densities in lowest terms.
fn recount<N: Int>(
    family: Family<'_>,
    claim: &Claim<'_>,
    layer_of_set: &[u32],
    control: &Control,
) -> Result<Vec<(N, N)>> {
    let count = claim.masses.len();
    let (mut masses, mut sizes) = (vec![N::zero(); count], vec![N::zero(); count]);
    for (v, &layer) in claim.layer_of.iter().enumerate() {
        sizes[layer as usize] += family.costs().get::<N>(v);
    }
    for (index, &layer) in layer_of_set.iter().enumerate() {
        control.poll(index)?;
        masses[layer as usize] += family.weights().get::<N>(index);
    }
    for layer in 0..count {
        control.poll(layer)?;
        require(sizes[layer].is_positive(), || format!("layer {layer} is empty"))?;
        require(is_at(&sizes[layer], claim.sizes, layer), || format!("layer {layer} has another size"))?;
        require(is_at(&masses[layer], claim.masses, layer), || format!("layer {layer} has another mass"))?;
        let falls = layer == 0
            || masses[layer].clone() * &sizes[layer - 1] < masses[layer - 1].clone() * &sizes[layer];
        require(falls, || format!("layer {layer} is not sparser than the one before it"))?;
    }
    Ok(masses.into_iter().zip(sizes).map(|(mass, size)| lowest_terms(mass, size)).collect())
}

fn check_shape<N: Int>(family: Family<'_>, shares: &Integers) -> Result<()> {
    let fits = Width::holding(&shares.largest()) <= N::WIDTH;
    require(fits && shares.len() == family.first_slot(family.num_sets()), || {
        "the certificate is for other data".into()
    })
}

/// Calls `give` with each member of set `index` and its share of `q` times the set's weight.
fn deal<N: Int>(
    family: Family<'_>,
    index: usize,
    q: &N,
    shares: &Integers,
    mut give: impl FnMut(u32, N),
) -> Result<()> {
    let mut left = family.weights().get::<N>(index) * q;
    let members = family.set(index);
    for (place, &v) in members.iter().enumerate() {
        let last = place + 1 == members.len();
        let share = if last { left.clone() } else { shares.get(family.first_slot(index) + place) };
        require(!share.is_negative() && share <= left, || {
            format!("{} is given less than nothing, or more than there is", Vertex(v))
        })?;
        left -= &share;
        give(v, share);
    }
    Ok(())
}

fn check_loads<N: Int>(
    family: Family<'_>,
    [layer_of, layer_of_set]: [&[u32]; 2],
    densities: &[(N, N)],
    shares: &Integers,
    control: &Control,
) -> Result<()> {
    check_shape::<N>(family, shares)?;
    let mut load = vec![N::zero(); layer_of.len()];
    // Short loops over a batch wait for memory many times at once.
    const BATCH: usize = 256;
    let (mut units, mut given) = (Vec::new(), Vec::new());
    for (layers, first) in layer_of_set.chunks(BATCH).zip((0..).step_by(BATCH)) {
        control.check()?;
        units.extend(layers.iter().map(|&layer| densities[layer as usize].1.clone()));
        for ((&layer, q), index) in layers.iter().zip(units.drain(..)).zip(first..) {
            deal(family, index, &q, shares, |v, share| given.push((v, layer, share)))?;
        }
        for (v, layer, share) in given.drain(..) {
            require(share.is_zero() | (layer_of[v as usize] == layer), || {
                format!("an edge or set at {} gives weight to a denser layer", Vertex(v))
            })?;
            load[v as usize] += share;
        }
    }
    for (v, &layer) in layer_of.iter().enumerate() {
        require(load[v] == family.costs().get::<N>(v) * &densities[layer as usize].0, || {
            format!("the load of {} is not its cost times the density of layer {layer}", Vertex(v as u32))
        })?;
    }
    Ok(())
}

fn check_densest<N: Int>(
    family: Family<'_>,
    inside: &[bool],
    claimed: (&BigInt, &BigInt),
    shares: &Integers,
    control: &Control,
) -> Result<()> {
    let wholly_inside = |&index: &usize| family.set(index).iter().all(|&v| inside[v as usize]);
    let mass = (0..family.num_sets())
        .filter(wholly_inside)
        .fold(N::zero(), |sum, at| sum + family.weights().get::<N>(at));
    let size =
        (0..inside.len()).filter(|&v| inside[v]).fold(N::zero(), |sum, v| sum + family.costs().get::<N>(v));
    require((&mass.to_big(), &size.to_big()) == claimed, || "the set has another mass or size".into())?;
    check_shape::<N>(family, shares)?;
    let (p, q) = lowest_terms(mass, size);

    let mut room: Vec<N> = (0..inside.len()).map(|v| family.costs().get::<N>(v) * &p).collect();
    for index in 0..family.num_sets() {
        control.poll(index)?;
        deal(family, index, &q, shares, |v, share| room[v as usize] -= share)?;
    }
    if let Some(v) = room.iter().position(N::is_negative) {
        return Err(Error::Verification(format!(
            "the load of {} is too high, so a denser set may exist",
            Vertex(v as u32)
        )));
    }

    let incidence = Incidence::new(family, control)?;
    let mut relieved: Vec<bool> = room.iter().map(N::is_positive).collect();
    let mut waiting: Vec<u32> = (0..inside.len() as u32).filter(|&v| relieved[v as usize]).collect();
    let mut seen = vec![false; family.num_sets()];
    while let Some(v) = waiting.pop() {
        control.check()?;
        for &index in incidence.sets_of(v) {
            if !std::mem::replace(&mut seen[index as usize], true) {
                deal(family, index as usize, &q, shares, |u, share| {
                    if share.is_positive() && !std::mem::replace(&mut relieved[u as usize], true) {
                        waiting.push(u);
                    }
                })?;
            }
        }
    }
    match (0..inside.len()).find(|&v| !inside[v] && !relieved[v]) {
        Some(v) => {
            Err(Error::Verification(format!("{} is left out, but is in a set as dense", Vertex(v as u32))))
        }
        None => Ok(()),
    }
}
