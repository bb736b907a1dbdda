//! Cancelling excesses along a spanning forest of a block's pairs.
//!
//! Rounding a good split leaves a speck of excess or deficit at every vertex. A flow algorithm needs many
//! rounds to pair those off. On a tree they add up in one pass, and most blocks then need no flow at all.

use super::block::Pair;
use crate::exact::Int;

/// A vertex's edges in the forest. The last one left is all that remains in the two exclusive ors.
#[derive(Clone, Copy, Default)]
struct Node {
    degree: u32,
    neighbours: u32,
    pairs: u32,
}

#[derive(Default)]
pub struct Forest {
    parent: Vec<u32>,
    nodes: Vec<Node>,
}

impl Forest {
    /// Spans the `count` vertices, with the pairs that have most room in both directions first.
    pub fn span(&mut self, count: usize, pairs: &[Pair]) {
        self.nodes.clear();
        self.nodes.resize(count, Node::default());
        self.parent.clear();
        self.parent.extend(0..count as u32);
        let slack = |pair: &Pair| pair.share.min(pair.weight - pair.share);
        let mean = (pairs.iter().map(|pair| f64::from(slack(pair))).sum::<f64>() / pairs.len() as f64) as f32;
        let (mut trees, mut above) = (count, f32::INFINITY);
        for least in [mean * 0.9, mean / 8.0, f32::MIN_POSITIVE, f32::NEG_INFINITY] {
            for (pair, index) in pairs.iter().zip(0..) {
                if trees <= 1 {
                    return;
                }
                if (least..above).contains(&slack(pair)) && self.join(pair.ends) {
                    trees -= 1;
                    for (end, other) in [(0, 1), (1, 0)] {
                        let node = &mut self.nodes[pair.ends[end] as usize];
                        node.degree += 1;
                        node.neighbours ^= pair.ends[other];
                        node.pairs ^= index;
                    }
                }
            }
            above = least;
        }
    }

    /// Rem's union with splicing. Says whether the two were apart.
    #[inline]
    fn join(&mut self, [mut u, mut v]: [u32; 2]) -> bool {
        loop {
            let (mut above_u, mut above_v) = (self.parent[u as usize], self.parent[v as usize]);
            if above_u == above_v {
                return false;
            }
            if above_u < above_v {
                (u, v, above_u, above_v) = (v, u, above_v, above_u);
            }
            self.parent[u as usize] = above_v;
            if above_u == u {
                return true;
            }
            u = above_u;
        }
    }

    /// From the leaves inwards, each vertex hands its excess or deficit on, as far as the pair has room.
    /// `shares` are the first ends' parts of each pair's `whole`.
    pub fn drain<N: Int>(&mut self, pairs: &[Pair], shares: &mut [N], excess: &mut [N::Total], whole: impl Fn(&Pair) -> N) {
        for start in (0..self.nodes.len()).rev() {
            let mut v = start;
            while v >= start && self.nodes[v].degree == 1 {
                let Node { neighbours: next, pairs: index, .. } = std::mem::take(&mut self.nodes[v]);
                let (pair, share) = (&pairs[index as usize], &mut shares[index as usize]);
                let old: N::Total = share.cast();
                let is_first = pair.ends[0] as usize == v;
                let wanted = if is_first { old.clone() - &excess[v] } else { old.clone() + &excess[v] };
                let new = wanted.clamp(0.into(), whole(pair).cast());
                *share = new.cast();
                let moved = new - old;
                excess[pair.ends[0] as usize] += &moved;
                excess[pair.ends[1] as usize] -= moved;
                let node = &mut self.nodes[next as usize];
                node.degree -= 1;
                node.neighbours ^= v as u32;
                node.pairs ^= index;
                v = next as usize;
            }
        }
    }
}
