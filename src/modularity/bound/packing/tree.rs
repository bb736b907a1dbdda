//! The paths from one source, held as a prefix tree, and the levelling of flow among them.

use super::links::Links;
use crate::modularity::network::NONE;

/// A path: its parent's path and one more link. Node 0 is the empty path, and parents come first.
#[derive(Clone, Copy)]
pub struct Node {
    pub parent: u32,
    pub link: u32,
    /// What the pair of the source and the path's last vertex sends along the path.
    pub flow: f64,
}

/// A pair whose flow may want to move.
#[derive(Clone, Copy)]
pub struct Pair {
    /// Its paths are `options[previous pair's end..end]`.
    pub end: u32,
    /// Its own link, or `NONE`.
    pub link: u32,
    /// For a pair without a link, the part of its cost that it does not send.
    pub unsent: f64,
}

/// Most pairs send all that they can along one shortest path. They cost one node each, and only
/// the others are listed in `pairs` and visited by a sweep.
#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub pairs: Vec<Pair>,
    pub options: Vec<u32>,
}

/// The links of two paths that are being compared.
#[derive(Default)]
pub struct Walks {
    off: Vec<u32>,
    on: Vec<u32>,
}

/// Differences in length below this are rounding.
pub const TINY: f64 = 1e-13;
const WORK_PER_OPTION: usize = 16;

impl Tree {
    /// The work of levelling once.
    pub fn work(&self) -> usize {
        WORK_PER_OPTION * self.options.len()
    }

    /// Moves each listed pair's flow towards its shortest option.
    ///
    /// A pair that then uses one option, shorter by `lead` than all others, leaves the list.
    pub fn level(&mut self, links: &mut Links, walks: &mut Walks, lead: f64) -> usize {
        let work = self.work();
        let (mut start, mut kept, mut kept_options) = (0, 0, 0);
        for place in 0..self.pairs.len() {
            let mut pair = self.pairs[place];
            let range = start..pair.end as usize;
            start = range.end;
            let options = &self.options[range.clone()];
            // Not sending is the option `0`: it is as long as the pair's own link, or 1 without one.
            let direct = if pair.link == NONE { 1.0 } else { links.length(pair.link) };
            let (mut best, mut shortest, mut second) = (0, direct, f64::INFINITY);
            let mut longest = if pair.link != NONE || pair.unsent > 0.0 { direct } else { 0.0 };
            for &option in options {
                let length: f64 = path(&self.nodes, option).map(|link| links.length(link)).sum();
                second = second.min(length.max(shortest));
                if length < shortest {
                    (best, shortest) = (option, length);
                }
                if self.nodes[option as usize].flow > 0.0 {
                    longest = longest.max(length);
                }
            }
            if longest - shortest > TINY {
                for &option in options.iter().chain(&[0]).filter(|&&option| option != best) {
                    shift(&mut self.nodes, &mut pair, option, best, links, walks);
                }
            }
            if second - shortest >= lead && pair.link == NONE {
                let used = options.iter().filter(|&&option| self.nodes[option as usize].flow > 0.0).count();
                if used + usize::from(pair.unsent > 0.0) == 1 {
                    continue;
                }
            }
            self.options.copy_within(range.clone(), kept_options);
            kept_options += range.len();
            self.pairs[kept] = Pair { end: kept_options as u32, ..pair };
            kept += 1;
        }
        self.pairs.truncate(kept);
        work
    }
}

/// The links of a path, last first.
fn path(nodes: &[Node], mut node: u32) -> impl Iterator<Item = u32> + '_ {
    std::iter::from_fn(move || {
        let Node { parent, link, .. } = *nodes.get(node as usize).filter(|_| node != 0)?;
        node = parent;
        Some(link)
    })
}

/// Moves flow of `pair` from one option to another until they are equally long, or the first is empty.
fn shift(nodes: &mut [Node], pair: &mut Pair, from: u32, to: u32, links: &mut Links, walks: &mut Walks) {
    let limit = match from {
        0 if pair.link == NONE => pair.unsent,
        // No link can use more: all worths together are below 1.
        0 => 1.0,
        _ => nodes[from as usize].flow,
    };
    if limit <= 0.0 {
        return;
    }
    let Walks { off, on } = walks;
    off.clear();
    on.clear();
    // What the two paths share at either end cancels.
    let (mut a, mut b) = (from as usize, to as usize);
    while a != b && nodes[a].link == nodes[b].link {
        (a, b) = (nodes[a].parent as usize, nodes[b].parent as usize);
    }
    while a != b {
        let (node, walk) = if a > b { (&mut a, &mut *off) } else { (&mut b, &mut *on) };
        walk.push(nodes[*node].link);
        *node = nodes[*node].parent as usize;
    }
    let mut slope = 0.0;
    match (from, to, pair.link) {
        (0, _, NONE) => slope = 1.0,
        (_, 0, NONE) => slope = -1.0,
        (0, _, link) => off.push(link),
        (_, 0, link) => on.push(link),
        _ => {}
    }
    slope += links.total_length(off) - links.total_length(on);
    if slope > TINY {
        let amount = links.shift(off, on, slope, limit);
        for (option, change) in [(from, -amount), (to, amount)] {
            *if option == 0 { &mut pair.unsent } else { &mut nodes[option as usize].flow } += change;
        }
    }
}
