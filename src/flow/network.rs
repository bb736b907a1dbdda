//! The residual network. It has no source or sink: a node has an excess or a deficit instead.
//!
//! No residual grows past the sum of its link's two, which `N` must hold. No excess grows past the sum of
//! all excesses, nor past its start plus the node's incoming residuals; `N::Total` must hold the lesser.

use std::ops::Range;

use num_traits::Signed;

use crate::exact::Int;
use crate::graph::{counts_to_starts, prefetch};

/// The label of a node that cannot reach a deficit. Flow never changes that.
pub(super) const STRANDED: u32 = u32::MAX;

const AHEAD: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Arc<N> {
    pub head: u32,
    /// The position of the arc the other way.
    pub twin: u32,
    pub residual: N,
}

/// The nodes with an excess that may still move.
#[derive(Clone, Debug, Default)]
pub(super) struct Active {
    /// Those that the wave has yet to reach, lowest first.
    pub ahead: Vec<u32>,
    /// Those at the wave's own label, and just below it.
    pub crest: Vec<u32>,
    pub below: Vec<u32>,
    /// Those that were given excess after the wave had passed.
    pub behind: Vec<u32>,
}

/// Its arrays can be filled again and again, so that small problems cost no allocation.
#[derive(Clone, Debug, Default)]
pub struct Network<N: Int> {
    /// The arcs out of `v` are `arcs[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    pub arcs: Vec<Arc<N>>,
    /// Negative for a deficit.
    pub excess: Vec<N::Total>,
    /// The work done so far, for comparing methods.
    pub arcs_scanned: u64,
    /// While linking, each node's next free arc; while solving, its first arc that may still lead downhill.
    pub(super) current: Vec<u32>,
    /// At most the number of residual arcs between a node and the nearest deficit.
    pub(super) label: Vec<u32>,
    /// The nodes that have no deficit and are not stranded. Searches touch no others, so after a warm start
    /// they stay near the cut.
    pub(super) open: Vec<u32>,
    pub(super) spare: Vec<u32>,
    pub(super) active: Active,
}

impl<N: Int> Network<N> {
    /// Empties the network and makes room for `links`, each of which must then be given to [`Self::link`].
    pub fn prepare(&mut self, num_nodes: usize, links: impl Iterator<Item = [u32; 2]>) {
        self.starts.clear();
        self.starts.resize(num_nodes + 1, 0);
        links.for_each(|[u, v]| {
            self.starts[u as usize] += 1;
            self.starts[v as usize] += 1;
        });
        counts_to_starts(&mut self.starts);
        self.arcs.resize(self.starts[num_nodes] as usize, Arc::default());
        self.excess.clear();
        self.excess.resize(num_nodes, N::Total::default());
        self.rewind();
    }

    /// Joins two different nodes, and returns the position of the arc from `u` to `v`.
    #[inline]
    pub fn link(&mut self, u: u32, v: u32, forward: N, backward: N) -> usize {
        let [there, back] = self.next_link(u, v);
        self.link_at([there, back], [u, v], forward, backward);
        there
    }

    /// [`Self::link`] at the positions that [`Self::next_link`] gave.
    #[inline]
    pub fn link_at(&mut self, [there, back]: [usize; 2], [u, v]: [u32; 2], forward: N, backward: N) {
        self.arcs[there] = Arc { head: v, twin: back as u32, residual: forward };
        self.arcs[back] = Arc { head: u, twin: there as u32, residual: backward };
    }

    /// Starts again from the first link, for [`Self::next_link`].
    pub fn rewind(&mut self) {
        self.current.clone_from(&self.starts);
    }

    /// The positions of the two arcs of the next link. Links must come in the order in which they were made.
    #[inline]
    pub fn next_link(&mut self, u: u32, v: u32) -> [usize; 2] {
        [u, v].map(|node| {
            self.current[node as usize] += 1;
            self.current[node as usize] as usize - 1
        })
    }

    pub fn num_nodes(&self) -> usize {
        self.excess.len()
    }

    #[inline]
    pub fn arcs_from(&self, v: u32) -> Range<usize> {
        self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize
    }

    /// Starts to fetch the arcs of the nodes that come soon after `place` in a `queue`. A search hops all over
    /// a large network, and would otherwise wait for memory at every node.
    #[inline(always)]
    pub(super) fn look_ahead(&self, queue: &[u32], place: usize) {
        if let Some(&v) = queue.get(place + 2 * AHEAD) {
            prefetch(&self.starts, v as usize);
        }
        if let Some(&v) = queue.get(place + AHEAD) {
            let arcs = self.arcs_from(v);
            prefetch(&self.arcs, arcs.start);
            prefetch(&self.arcs, (arcs.start + arcs.end) / 2);
            prefetch(&self.arcs, arcs.end.saturating_sub(1));
            prefetch(&self.excess, v as usize);
        }
    }

    /// After a flow algorithm, whether `v` still has a residual path to a deficit. The nodes that do not are
    /// the largest source side of a minimum cut, and they hold all the excess that is left.
    #[inline]
    pub fn reaches_deficit(&self, v: u32) -> bool {
        self.label[v as usize] != STRANDED
    }

    /// Sends `amount` along an arc. The excesses at its ends are the caller's to change.
    #[inline]
    pub fn send(&mut self, arc: usize, amount: &N) {
        self.arcs[arc].residual -= amount;
        let twin = self.arcs[arc].twin as usize;
        self.arcs[twin].residual += amount;
    }

    /// Forgets what earlier runs learnt, since the caller may have changed excesses and residuals.
    pub(super) fn open_all(&mut self) {
        self.label.clear();
        self.label.resize(self.excess.len(), 0);
        self.open.clear();
        self.open.extend((0..self.excess.len() as u32).filter(|&v| !self.excess[v as usize].is_negative()));
    }

    /// Advances to the first residual arc out of `v` that leads one label down.
    #[inline]
    pub(super) fn next_downhill(&mut self, v: u32) -> Option<usize> {
        let below = self.label[v as usize].checked_sub(1)?;
        let (from, end) = (self.current[v as usize] as usize, self.arcs_from(v).end);
        let downhill = |arc: &Arc<N>| arc.residual.is_positive() && self.label[arc.head as usize] == below;
        let found = self.arcs[from..end].iter().position(downhill).map(|offset| from + offset);
        self.current[v as usize] = found.unwrap_or(end) as u32;
        self.arcs_scanned += (found.map_or(end, |arc| arc + 1) - from) as u64;
        found
    }

    /// Adds `amount` to a node's excess, and opens the node if that fills its deficit.
    #[inline]
    pub(super) fn receive(&mut self, v: u32, amount: &N::Total) {
        let excess = &mut self.excess[v as usize];
        let had_deficit = excess.is_negative();
        *excess += amount;
        if had_deficit && !excess.is_negative() {
            self.current[v as usize] = self.starts[v as usize];
            self.open.push(v);
        }
    }
}
