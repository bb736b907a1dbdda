//! Splitting a block into its connected components.
//!
//! Most components have a handful of vertices. A block of its own would cost each more than solving it, so they
//! share *crowds*, in which each is cut at its own density.

use super::block::{Block, Group, Pair, Pin, Problem};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::{components, counts_to_starts};

/// A crowd takes components until it has this many vertices.
const CROWD: u32 = 2048;
/// With fewer pairs than this for each thread, sharing saves nothing.
const PAIRS_A_THREAD: usize = 50_000;

/// A block for each component with `least_alone` vertices, and crowds of the others.
pub fn split<T: Int>(mut block: Block<T>, least_alone: u32, problem: &Problem<'_>) -> Result<Vec<Block<T>>> {
    let threads = problem.threads.min(block.pairs.len() / PAIRS_A_THREAD).max(1);
    let chains =
        block.groups().flat_map(|(_, pins)| pins.windows(2).map(|two| [two[0].member, two[1].member]));
    let found = components(block.vertices.len(), block.pairs.iter().map(|pair| pair.ends).chain(chains));
    problem.control.check()?;
    block.component_of.clear();
    if found.count <= 1 {
        return Ok(if found.count == 1 { vec![block] } else { Vec::new() });
    }
    let mut sizes = vec![0_u32; found.count];
    found.of_vertex.iter().for_each(|&component| sizes[component as usize] += 1);
    if block.vertices.len() < (CROWD + least_alone) as usize && sizes.iter().all(|&size| size < least_alone) {
        block.component_of = found.of_vertex;
        return Ok(vec![block]);
    }
    let (seats, rooms) = seat(&sizes, least_alone);
    // The vertices in order of their rooms.
    let mut next = Vec::from_iter(rooms.iter().map(|room| room.vertices).chain([0]));
    counts_to_starts(&mut next);
    let (starts, mut order) = (next.clone(), vec![0; block.vertices.len()]);
    let mut homes = Vec::with_capacity(order.len());
    for (&component, v) in found.of_vertex.iter().zip(0..) {
        let room = seats[component as usize][0];
        let at = next[room as usize];
        (order[at as usize], next[room as usize]) = (v, at + 1);
        homes.push([room, at - starts[room as usize]]);
    }
    let mut children =
        problem.each_if(threads > 1, rooms.iter().zip(starts).collect(), |(room, start)| {
            let members = order[start as usize..][..room.vertices as usize].iter().map(|&v: &u32| v as usize);
            let component = |v: usize| seats[found.of_vertex[v] as usize][1];
            Ok(Block {
                vertices: members.clone().map(|v| block.vertices[v]).collect(),
                carried: members.clone().map(|v| block.carried[v].clone()).collect(),
                component_of: if room.components > 1 { members.map(component).collect() } else { Vec::new() },
                unit: block.unit,
                is_ordered: block.is_ordered,
                ..Block::default()
            })
        })?;
    deal_pairs(&block.pairs, &homes, &mut children, threads, problem)?;
    for (group, pins) in block.groups() {
        let child = &mut children[homes[pins[0].member as usize][0] as usize];
        child.pins.extend(pins.iter().map(|pin| Pin { member: homes[pin.member as usize][1], ..*pin }));
        child.groups.push(Group { end: child.pins.len() as u32, ..*group });
    }
    Ok(children)
}

#[derive(Clone, Copy, Default)]
struct Room {
    vertices: u32,
    components: u32,
}

/// Each component's room and its number there, and the rooms. Lone vertices have crowds to themselves.
fn seat(sizes: &[u32], least_alone: u32) -> (Vec<[u32; 2]>, Vec<Room>) {
    let (mut rooms, mut filling) = (Vec::<Room>::new(), [usize::MAX; 2]);
    let seat = |&size: &u32| {
        let mut own = usize::MAX;
        let at = if size >= least_alone { &mut own } else { &mut filling[usize::from(size == 1)] };
        if rooms.get(*at).is_none_or(|room| room.vertices >= CROWD) {
            *at = rooms.len();
            rooms.push(Room::default());
        }
        let room = &mut rooms[*at];
        (room.vertices, room.components) = (room.vertices + size, room.components + 1);
        [*at as u32, room.components - 1]
    };
    (sizes.iter().map(seat).collect(), rooms)
}

/// Gives each child its pairs, in the order that they have. A vertex's home is its child and its place there.
fn deal_pairs<T: Int>(
    pairs: &[Pair],
    homes: &[[u32; 2]],
    children: &mut [Block<T>],
    threads: usize,
    problem: &Problem<'_>,
) -> Result<()> {
    let child_of = |pair: &Pair| homes[pair.ends[0] as usize][0] as usize;
    let shares = Vec::from_iter(pairs.chunks(pairs.len().div_ceil(threads).max(1)));
    let mut counts = problem.each(shares.clone(), |pairs| {
        let mut counts = vec![0; children.len()];
        problem.for_each(0..pairs.len(), |at| counts[child_of(&pairs[at])] += 1)?;
        Ok(counts)
    })?;
    // The first share's lists have room for the others', which are appended.
    if let Some((first, others)) = counts.split_first_mut() {
        others.iter().for_each(|other| first.iter_mut().zip(other).for_each(|(count, more)| *count += more));
    }
    let mut dealt = problem.each(shares.into_iter().zip(counts).collect(), |(pairs, counts)| {
        let mut lists: Vec<Vec<Pair>> = counts.into_iter().map(Vec::with_capacity).collect();
        problem.for_each(0..pairs.len(), |at| {
            let pair = &pairs[at];
            lists[child_of(pair)].push(Pair { ends: pair.ends.map(|end| homes[end as usize][1]), ..*pair });
        })?;
        Ok(lists)
    })?;
    if let Some((first, others)) = dealt.split_first_mut() {
        children.iter_mut().zip(first).for_each(|(child, list)| child.pairs = std::mem::take(list));
        for lists in others {
            problem.each(children.iter_mut().zip(lists).collect(), |(child, list)| {
                child.pairs.append(&mut std::mem::take(list));
                Ok(())
            })?;
        }
    }
    Ok(())
}
