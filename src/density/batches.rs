//! Dividing a large block into batches of whole components, on all threads.
//!
//! A block that falls into many thousands of components is split far quicker a batch at a time, since each
//! batch fits the cache and has a thread to itself.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::block::{Block, Pair, Problem};
use super::split::deal;
use crate::error::Result;
use crate::exact::Int;

const BATCHES: usize = 32;
const STRETCH: usize = 1 << 15;

/// The block has no groups.
pub fn batches<T: Int>(mut block: Block<T>, problem: &Problem<'_>) -> Result<Vec<Block<T>>> {
    let roots = roots(&block, problem)?;
    // First each root's number of vertices, and then each vertex's batch.
    let mut batch_of = vec![0_u32; roots.len()];
    roots.iter().for_each(|&root| batch_of[root as usize] += 1);
    let (full, mut sizes) = (roots.len().div_ceil(BATCHES), vec![0]);
    let mut filling = 0;
    for (v, &root) in roots.iter().enumerate() {
        let size = batch_of[v] as usize;
        batch_of[v] = if root as usize != v {
            batch_of[root as usize]
        } else if size >= full {
            sizes.push(size);
            sizes.len() as u32 - 1
        } else {
            if sizes[filling] >= full {
                filling = sizes.len();
                sizes.push(0);
            }
            sizes[filling] += size;
            filling as u32
        };
    }
    if sizes.contains(&roots.len()) {
        return Ok(vec![block]);
    }
    let empty = |&size: &usize| Block {
        vertices: Vec::with_capacity(size),
        carried: Vec::with_capacity(size),
        unit: block.unit,
        ..Block::default()
    };
    let mut batches: Vec<Block<T>> = sizes.iter().map(empty).collect();
    let mut place = roots;
    for (v, carried) in std::mem::take(&mut block.carried).into_iter().enumerate() {
        let batch = &mut batches[batch_of[v] as usize];
        place[v] = batch.vertices.len() as u32;
        batch.vertices.push(block.vertices[v]);
        batch.carried.push(carried);
    }
    // Dealing is stable, so ordered pairs stay so.
    let batch_of = |pair: &Pair| batch_of[pair.ends[0] as usize] as usize;
    let stretches = deal(&mut block.pairs, STRETCH, batches.len(), batch_of, problem)?;
    problem.each(batches.into_iter().enumerate().collect(), |(index, mut batch)| {
        batch.pairs = Vec::with_capacity(stretches.iter().map(|pieces| pieces[index].len()).sum());
        for pieces in &stretches {
            problem.control.check()?;
            batch.pairs.extend(
                pieces[index]
                    .iter()
                    .map(|pair| Pair { ends: pair.ends.map(|end| place[end as usize]), ..*pair }),
            );
        }
        Ok(Block { is_ordered: block.is_ordered, ..batch })
    })
}

/// The lowest vertex of each vertex's component.
///
/// A parent is always a lower vertex of the same component, so any value that a thread may see will do. Only
/// a root is linked, and by an exchange that fails if it has stopped being one.
fn roots<T: Int>(block: &Block<T>, problem: &Problem<'_>) -> Result<Vec<u32>> {
    let parent: Vec<AtomicU32> = (0..block.vertices.len() as u32).map(AtomicU32::new).collect();
    let above = |v: u32| parent[v as usize].load(Relaxed);
    let root = |mut v: u32| loop {
        let (first, second) = (above(v), above(above(v)));
        if first == second {
            break first;
        }
        parent[v as usize].store(second, Relaxed);
        v = second;
    };
    problem.each(block.pairs.chunks(STRETCH).collect(), |pairs| {
        for pair in pairs {
            let mut ends = pair.ends.map(root);
            while ends[0] != ends[1] {
                let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
                if parent[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                    break;
                }
                ends = ends.map(root);
            }
        }
        problem.control.check()
    })?;
    let mut roots: Vec<u32> = parent.into_iter().map(AtomicU32::into_inner).collect();
    (0..roots.len()).for_each(|v| roots[v] = roots[roots[v] as usize]);
    Ok(roots)
}
