//! Numbering a block's vertices so that neighbours are near one another, in the cache and in one part.

use crate::control::Control;
use crate::density::block::{Block, Pair, Problem};
use crate::error::Result;
use crate::exact::Int;
use crate::graph::{Family, counts_to_starts};

/// Numbers the vertices breadth first, and sorts the pairs by their lower ends. The block has no groups.
pub fn renumber<T: Int>(block: &mut Block<T>, problem: &Problem<'_>) -> Result<()> {
    let control = problem.control;
    let order = match problem.family {
        Family::Graph(graph) if block.is_whole(problem) => {
            breadth_first(block.vertices.len(), |v| graph.adjacency().neighbours(v as u32), control)?
        }
        _ => {
            let (starts, neighbours) = neighbours(block.vertices.len(), &block.pairs, control)?;
            breadth_first(
                block.vertices.len(),
                |v| &neighbours[starts[v] as usize..starts[v + 1] as usize],
                control,
            )?
        }
    };
    let mut place = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&v, new)| place[v as usize] = new);
    block.vertices = order.iter().map(|&v| block.vertices[v as usize]).collect();
    block.carried = order.iter().map(|&v| std::mem::take(&mut block.carried[v as usize])).collect();
    let lower = |pair: &Pair| pair.ends[0].min(pair.ends[1]) as usize;
    let mut next = vec![0; order.len() + 1];
    problem.each(block.pairs.chunks_mut(1 << 16).collect(), |pairs| {
        pairs.iter_mut().for_each(|pair| pair.ends = pair.ends.map(|end| place[end as usize]));
        control.check()
    })?;
    block.pairs.iter().for_each(|pair| next[lower(pair)] += 1);
    counts_to_starts(&mut next);
    control.check()?;
    let mut sorted = problem.tabulate(block.pairs.len(), |_| Pair::default());
    for pair in &block.pairs {
        sorted[next[lower(pair)] as usize] = *pair;
        next[lower(pair)] += 1;
    }
    block.pairs = sorted;
    block.is_ordered = true;
    Ok(())
}

/// Where each vertex's neighbours start, and all the neighbours.
fn neighbours(count: usize, pairs: &[Pair], control: &Control) -> Result<(Vec<u32>, Vec<u32>)> {
    let mut starts = vec![0; count + 2];
    pairs.iter().flat_map(|pair| pair.ends).for_each(|end| starts[end as usize + 1] += 1);
    counts_to_starts(&mut starts);
    let mut neighbours = vec![0; 2 * pairs.len()];
    for (step, &Pair { ends: [u, v], .. }) in pairs.iter().enumerate() {
        control.poll(step)?;
        for (from, to) in [(u, v), (v, u)] {
            neighbours[starts[from as usize + 1] as usize] = to;
            starts[from as usize + 1] += 1;
        }
    }
    Ok((starts, neighbours))
}

fn breadth_first<'a>(
    count: usize,
    neighbours: impl Fn(usize) -> &'a [u32],
    control: &Control,
) -> Result<Vec<u32>> {
    // Every neighbour is written to the end of the order, and counted only if it is new.
    let (mut order, mut is_seen) = (vec![0; count + 1], vec![false; count]);
    let (mut seen, mut unseen) = (0, 0);
    for next in 0..count {
        control.poll(next)?;
        if next == seen {
            unseen += is_seen[unseen..].iter().take_while(|&&is_seen| is_seen).count();
            (order[seen], is_seen[unseen]) = (unseen as u32, true);
            seen += 1;
        }
        for &u in neighbours(order[next] as usize) {
            order[seen] = u;
            seen += usize::from(!std::mem::replace(&mut is_seen[u as usize], true));
        }
    }
    order.pop();
    Ok(order)
}
