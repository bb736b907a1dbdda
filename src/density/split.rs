//! Splitting a block along a cut, into the connected components of both sides.
//!
//! A set with members on both sides belongs to those on the sparser side alone.

use super::block::{Block, Group, Pair, Pin, Problem};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::components;

/// The child of a vertex that is a component by itself. Most are, and they need no block.
const ALONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Counts {
    vertices: u32,
    pairs: u32,
}

/// Returns the components of two or more vertices, and gives `alone` each other vertex with its mass.
/// `denser` says which side each of the block's vertices is on.
pub fn split<T: Int>(
    mut block: Block<T>,
    denser: &[bool],
    problem: &Problem<'_>,
    mut alone: impl FnMut(u32, T),
) -> Result<Vec<Block<T>>> {
    drop_cut_sets(&mut block, denser, problem)?;
    let chains =
        block.groups().flat_map(|(_, pins)| pins.windows(2).map(|two| [two[0].member, two[1].member]));
    let found = components(block.vertices.len(), block.pairs.iter().map(|pair| pair.ends).chain(chains));
    problem.control.check()?;

    let mut counts = vec![Counts::default(); found.count];
    found.of_vertex.iter().for_each(|&component| counts[component as usize].vertices += 1);
    block.pairs.iter().for_each(|pair| counts[found.of_vertex[pair.ends[0] as usize] as usize].pairs += 1);
    let mut children: Vec<Block<T>> = Vec::new();
    let mut child_of_component = vec![ALONE; found.count];
    for (counts, child) in
        counts.iter().zip(&mut child_of_component).filter(|(counts, _)| counts.vertices > 1)
    {
        *child = children.len() as u32;
        children.push(Block {
            vertices: Vec::with_capacity(counts.vertices as usize),
            carried: Vec::with_capacity(counts.vertices as usize),
            pairs: Vec::with_capacity(counts.pairs as usize),
            ..Block::default()
        });
    }

    let mut child_of = found.of_vertex;
    let mut place = vec![0; child_of.len()];
    for (v, carried) in std::mem::take(&mut block.carried).into_iter().enumerate() {
        child_of[v] = child_of_component[child_of[v] as usize];
        match children.get_mut(child_of[v] as usize) {
            None => alone(block.vertices[v], carried),
            Some(child) => {
                place[v] = child.vertices.len() as u32;
                child.vertices.push(block.vertices[v]);
                child.carried.push(carried);
            }
        }
    }
    for (step, pair) in block.pairs.iter().enumerate() {
        problem.control.poll(step)?;
        let child = &mut children[child_of[pair.ends[0] as usize] as usize];
        child.pairs.push(Pair { ends: pair.ends.map(|end| place[end as usize]), ..*pair });
    }
    for (group, pins) in block.groups() {
        let child = &mut children[child_of[pins[0].member as usize] as usize];
        child.pins.extend(pins.iter().map(|pin| Pin { member: place[pin.member as usize], ..*pin }));
        child.groups.push(Group { end: child.pins.len() as u32, ..*group });
    }
    Ok(children)
}

/// Takes the denser members out of every set that has members on both sides.
fn drop_cut_sets<T: Int>(block: &mut Block<T>, denser: &[bool], problem: &Problem<'_>) -> Result<()> {
    let Block { carried, pairs, groups, pins, .. } = block;
    pairs.retain(|pair| {
        let [first, second] = pair.ends.map(|end| denser[end as usize]);
        if first != second {
            carried[pair.ends[usize::from(first)] as usize] += problem.weight::<T>(pair.set);
        }
        first == second
    });
    problem.control.check()?;
    let (mut start, mut kept) = (0, 0);
    groups.retain_mut(|group| {
        let members = std::mem::replace(&mut start, group.end as usize)..group.end as usize;
        let side = pins[members.clone()].iter().all(|pin| denser[pin.member as usize]);
        let (first, mut freed) = (kept, 0.0);
        for position in members {
            let pin = pins[position];
            if denser[pin.member as usize] == side {
                pins[kept] = pin;
                kept += 1;
            } else {
                freed += pin.share;
            }
        }
        pins[first].share += freed;
        match pins[first..kept] {
            [pin] => carried[pin.member as usize] += problem.weight::<T>(group.set),
            [a, b] => pairs.push(Pair {
                ends: [a.member, b.member],
                set: group.set,
                weight: group.weight,
                share: a.share,
            }),
            _ => {
                group.end = kept as u32;
                return true;
            }
        }
        kept = first;
        false
    });
    pins.truncate(kept);
    problem.control.check()
}
