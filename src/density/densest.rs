//! The largest densest set, without the other layers.
//!
//! Two things shrink a block around it, given a density that some set reaches. A vertex whose degree per
//! cost is under that density is not in it. Nor is one on the sparser side of the cut at that density.
//!
//! Where densities nearly tie, such cuts are slow. They then give way to the decomposition, which levels first.

use std::cmp::Ordering;

use num_traits::{One, Zero};

use super::block::{Block, Problem};
use super::cut::{Cutter, Density, Start};
use super::dense_core::dense_core;
use super::guess::Guessing;
use super::recursion::decompose_in;
use super::warm::Levels;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, compare_ratios};
use crate::graph::{Family, Graph, Part};
use crate::with_width;

const SWEEPS_A_ROUND: usize = 2;
const SWEEPS_BEFORE_A_PROBE: usize = 8;
const SWEEPS_BEFORE_A_WITNESS: usize = 4;
/// A block with fewer vertices is cut at once.
const LEAST_PROBED: usize = 4096;

/// The cuts of a block may scan its arcs so many times.
const MOST_SCANS: u64 = 4;
/// Cuts that scan fewer arcs than this are not worth giving up.
const FEW_ARCS: u64 = 1 << 20;

/// The mass and the size are in the units of the family's integer weights and costs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Densest {
    pub vertices: Vec<u32>,
    pub mass: BigInt,
    pub size: BigInt,
}

pub fn densest(family: Family<'_>, control: &Control) -> Result<Densest> {
    control.begin("finding the densest set", 0);
    if family.num_vertices() == 0 {
        return Ok(Densest::default());
    }
    let problem = Problem::new(family, control);
    with_width!(super::cut_width(&problem), narrow N => densest_in::<N>(&problem))
}

/// Shares that prove `densest` to be the largest densest set, if it is, as `check::density` describes.
pub fn witness(family: Family<'_>, densest: &Densest, control: &Control) -> Result<Integers> {
    let problem = Problem::new(family, control);
    with_width!(super::cut_width(&problem), narrow N => witness_in::<N>(densest, &problem))
}

fn witness_in<N: Int>(densest: &Densest, problem: &Problem<'_>) -> Result<Integers> {
    let family = problem.family;
    let mut shares = vec![N::zero(); family.first_slot(family.num_sets())];
    let possible = |value: &BigInt, least: i32, all: &Integers| (least.into()..=all.total()).contains(value);
    if possible(&densest.mass, 0, family.weights()) && possible(&densest.size, 1, family.costs()) {
        let mut block = Block::whole(problem)?;
        let (mut levels, mut cutter) = (Levels::default(), Cutter::<N>::default());
        levels.measure(&block, problem);
        levels.sweep(&mut block, SWEEPS_BEFORE_A_WITNESS, problem)?;
        let density = [Density::new(&densest.mass.cast(), &densest.size.cast())];
        if !cutter.cut(&block, &density, Start::Trial(allowance(&block)), problem)? {
            cutter = Cutter::default();
            cutter.cut(
                &block,
                &density,
                Start::Exact(&level_shares::<N>(&density[0].q, problem)?),
                problem,
            )?;
        }
        cutter.read_shares(&block, problem, |_, slot, share| shares[slot] = share);
    }
    Ok(Integers::new(shares))
}

fn allowance<T: Int>(block: &Block<T>) -> u64 {
    FEW_ARCS + MOST_SCANS * 2 * block.volume() as u64
}

/// The decomposition's certificate, rounded down to units of `1 / q`. That leaves the top layer's as it is.
fn level_shares<N: Int>(q: &N::Total, problem: &Problem<'_>) -> Result<Vec<N>> {
    let (family, q) = (problem.family, q.to_big());
    let (layers, shares) = decompose_in::<N>(problem, Guessing::default())?;
    let unit = |layer| Density::<BigInt>::new(&layers.masses.get(layer), &layers.sizes.get(layer)).q;
    let units = problem.tabulate(layers.masses.len(), unit);
    let runs = problem.each(family.runs().collect(), |sets| {
        let mut rounded = Vec::new();
        family.for_each_set(sets, problem.control, |set, members| {
            let unit =
                &units[members.iter().map(|&v| layers.layer_of[v as usize]).max().unwrap_or(0) as usize];
            rounded.extend(family.slots(set..set + 1).map(|slot| match *unit == q {
                true => shares.get(slot),
                false => N::from_big(&(shares.get::<BigInt>(slot) * &q / unit)),
            }));
        })?;
        Ok(rounded)
    })?;
    Ok(runs.concat())
}

fn densest_in<N: Int>(problem: &Problem<'_>) -> Result<Densest> {
    let (block, mut reached) = match problem.family {
        Family::Graph(graph) if is_plain(graph) => {
            let (kept, reached) = dense_core(graph, problem)?;
            (Block::induced(problem, &kept)?, reached)
        }
        _ => (Block::whole(problem)?, Density::new(&Zero::zero(), &One::one())),
    };
    let block = shrink::<N>(block, &mut reached, problem)?;
    let (mass, size) = (block.mass(problem).into(), block.size(problem).into());
    Ok(Densest { vertices: block.vertices, mass, size })
}

/// Whether density is the plain count of edges over vertices.
fn is_plain(graph: &Graph) -> bool {
    graph.weights().integers.are_ones() && graph.costs().integers.are_ones() && !graph.has_loops()
}

/// The block's largest densest set, whose density `reached` becomes. If none is that dense, it is any set.
fn shrink<N: Int>(
    mut block: Block<N::Total>,
    reached: &mut Density<N::Total>,
    problem: &Problem<'_>,
) -> Result<Block<N::Total>> {
    let (mut levels, mut cutter) = (Levels::default(), Cutter::<N>::default());
    let (mut probed, mut most_arcs) = (false, None);
    while !block.vertices.is_empty() {
        levels.measure(&block, problem);
        levels.sweep(&mut block, SWEEPS_A_ROUND, problem)?;
        reached.raise(best_prefix(&block, &levels, problem));
        let before = block.volume();
        drop_low_degrees(&mut block, reached, problem)?;
        if block.volume() * 4 < before * 3 {
            continue;
        }
        if block.vertices.len() >= LEAST_PROBED && !std::mem::replace(&mut probed, true) {
            // A cut is slow at a density that much of the block nearly has, so first get close to the best.
            levels.measure(&block, problem);
            levels.sweep(&mut block, SWEEPS_BEFORE_A_PROBE, problem)?;
            let mut top = block.clone();
            top.keep(&highest(&levels));
            shrink::<N>(top, reached, problem)?;
            drop_low_degrees(&mut block, reached, problem)?;
        }
        let trial = Start::Trial(*most_arcs.get_or_insert_with(|| allowance(&block)));
        if !cutter.cut(&block, std::slice::from_ref(reached), trial, problem)? {
            drop((levels, cutter));
            block.keep(&top_layer::<N>(&block.vertices, problem)?);
            raise_to(reached, &block, problem);
            break;
        }
        block.keep(&cutter.denser);
        problem.control.advance(1);
        // No set beats `reached` exactly when the one that gains most over it only equals it.
        if !raise_to(reached, &block, problem) {
            break;
        }
    }
    Ok(block)
}

/// Whether each of some `vertices` is in the top layer of what lies among them.
fn top_layer<N: Int>(vertices: &[u32], problem: &Problem<'_>) -> Result<Vec<bool>> {
    let mut part = Part::whole(problem.family);
    if vertices.len() < part.names().len() {
        part = part.within(vertices, problem.control)?;
    }
    let (layers, _) = decompose_in::<N>(&Problem::new(part.family(), problem.control), Guessing::default())?;
    Ok(layers.layer_of.into_iter().map(|layer| layer == 0).collect())
}

/// Whether each level is among the highest eighth.
fn highest(levels: &Levels) -> Vec<bool> {
    let mut sorted: Vec<f32> = levels.iter().collect();
    let (_, floor, _) = sorted.select_nth_unstable_by(levels.iter().len() / 8, |a, b| b.total_cmp(a));
    levels.iter().map(|level| level.total_cmp(floor).is_gt()).collect()
}

fn raise_to<T: Int>(reached: &mut Density<T>, block: &Block<T>, problem: &Problem<'_>) -> bool {
    !block.vertices.is_empty() && reached.raise(Density::new(&block.mass(problem), &block.size(problem)))
}

/// The best exact density among the sets of all vertices from some level up.
fn best_prefix<T: Int>(block: &Block<T>, levels: &Levels, problem: &Problem<'_>) -> Density<T> {
    let steps = levels.iter().len().min(4096);
    let top = levels.iter().fold(0.0, f32::max);
    let step_of: Vec<u16> =
        levels.iter().map(|level| ((level / top * steps as f32) as u16).min(steps as u16 - 1)).collect();
    let (mut masses, mut sizes) = (vec![T::zero(); steps], vec![T::zero(); steps]);
    for ((&step, carried), &v) in step_of.iter().zip(&block.carried).zip(&block.vertices) {
        masses[step as usize] += carried;
        sizes[step as usize] += problem.cost::<T>(v);
    }
    for pair in &block.pairs {
        masses[step_of[pair.ends[0] as usize].min(step_of[pair.ends[1] as usize]) as usize] +=
            problem.weight::<T>(pair.set);
    }
    for (group, pins) in block.groups() {
        let lowest = pins.iter().map(|pin| step_of[pin.member as usize]).min().unwrap_or(0);
        masses[lowest as usize] += problem.weight::<T>(group.set);
    }
    let (mut mass, mut size) = (T::zero(), T::zero());
    let mut best = (T::zero(), T::one());
    for (more_mass, more_size) in masses.into_iter().zip(sizes).rev() {
        mass += more_mass;
        size += more_size;
        if size.is_positive() && compare_ratios((&mass, &size), (&best.0, &best.1)) == Ordering::Greater {
            best = (mass.clone(), size.clone());
        }
    }
    Density::new(&best.0, &best.1)
}

/// Drops vertices whose degree per cost is under `reached`, in rounds, while a round drops many.
/// Taking such a vertex out of a set at least that dense would make the set denser.
fn drop_low_degrees<T: Int>(
    block: &mut Block<T>,
    reached: &mut Density<T>,
    problem: &Problem<'_>,
) -> Result<()> {
    loop {
        problem.control.check()?;
        let mut degree = block.carried.clone();
        for pair in &block.pairs {
            let weight: T = problem.weight(pair.set);
            pair.ends.iter().for_each(|&end| degree[end as usize] += &weight);
        }
        for (group, pins) in block.groups() {
            let weight: T = problem.weight(group.set);
            pins.iter().for_each(|pin| degree[pin.member as usize] += &weight);
        }
        let enough = |(degree, &v): (T, &u32)| degree * &reached.q >= problem.cost::<T>(v) * &reached.p;
        let kept: Vec<bool> = degree.into_iter().zip(&block.vertices).map(enough).collect();
        let before = block.volume();
        block.keep(&kept);
        raise_to(reached, block, problem);
        if block.volume() * 10 >= before * 9 {
            return Ok(());
        }
    }
}
