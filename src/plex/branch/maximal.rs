//! The step of the search for all maximal k-plexes: the same bounds, but no exchanges, which skip sets.
//!
//! A *blocker* is a vertex that the node has left out, kept as the set of rows that it misses. A k-plex
//! that a blocker can join is not maximal. A candidate that a bound drops need not become one: if it could
//! join a solution, that would be a solution with it.

use super::{Counts, MOST_STEP_WORK, Node, PlexTree, Refuted, Step};
use crate::graph::bits::Bits;

/// With no more members than this to find, the partition costs more than it saves.
const FEW: i32 = 2;

/// A node, with the place of its blockers in a store that the nodes on one path share.
#[derive(Clone, Copy)]
pub struct Frame<const WORDS: usize> {
    pub node: Node<WORDS>,
    /// Its blockers are `store[start..end]`. Until its first step they are its parent's.
    pub start: usize,
    pub end: usize,
    /// The store is the node's own from here on.
    pub own: usize,
}

impl<const WORDS: usize> PlexTree<WORDS> {
    /// Advances `frame`. A set that is found is the only maximal one that the node holds.
    #[inline(always)]
    pub fn step_to_maximal(
        &self,
        frame: &mut Frame<WORDS>,
        store: &mut Vec<Bits<WORDS>>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Step<Frame<WORDS>, WORDS> {
        match self.narrow(&mut frame.node, counts, work) {
            Ok(true) => {}
            Ok(false) => return Step::Again,
            Err(Refuted) => return Step::Refuted,
        }
        if self.is_blocked(frame, store, counts, work) {
            return Step::Refuted;
        }
        let node = &mut frame.node;
        if counts.crowded.is_empty() {
            return Step::Found(node.members | node.candidates);
        }
        if self.rules.free_vertices {
            // A candidate that is not crowded, and misses no vertex that is, can join any solution.
            let is_free = |v| (self.misses(v) & counts.crowded).is_empty();
            node.take((node.candidates - counts.crowded).filter(is_free));
        }
        let v = self.most_crowded(node, counts);
        node.candidates.remove(v);
        let mut child = Frame { own: frame.end + 1, ..*frame };
        child.node.members.insert(v);
        store[frame.end] = self.misses(v);
        frame.end += 1;
        Step::Child(child)
    }

    /// Applies the bounds until none changes the node. False if that takes more than one step.
    #[inline(always)]
    fn narrow(
        &self,
        node: &mut Node<WORDS>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Result<bool, Refuted> {
        let (mut counted_members, mut may_price) = (Bits::EMPTY, self.rules.prices);
        while *work < MOST_STEP_WORK {
            *work += 2 * (node.members | node.candidates).len() * WORDS;
            if node.members != counted_members {
                self.count_slack(node, counts)?;
                counted_members = node.members;
            }
            if self.rules.partition && self.need(node) > FEW {
                self.partition(node, counts, work)?;
                if node.members != counted_members {
                    continue;
                }
            }
            let before = node.candidates;
            self.count_excess(node, counts)?;
            if may_price && node.candidates == before && self.need(node) > 0 {
                may_price = false;
                self.price(node, counts, work)?;
            }
            if node.candidates == before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a blocker can join every solution. Drops those that can join none.
    #[inline(always)]
    fn is_blocked(
        &self,
        frame: &mut Frame<WORDS>,
        store: &mut Vec<Bits<WORDS>>,
        counts: &Counts<WORDS>,
        work: &mut usize,
    ) -> bool {
        let (Node { members, candidates, .. }, count) = (frame.node, frame.end - frame.start);
        *work += 2 * count * WORDS;
        if store.len() <= frame.own + count {
            store.resize(frame.own + count + 1, Bits::EMPTY);
        }
        if count == 0 {
            (frame.start, frame.end) = (frame.own, frame.own);
            return false;
        }
        let (store, live) = (&mut store[..], members | candidates);
        // The members that have no slack, and the vertices that a solution may leave with none.
        let full = members.filter(|v| counts.slack(v) == 0);
        let tight = counts.crowded | (live - counts.crowded).filter(|v| counts.excess(v) == 0);
        // With a blocker the set is above the target, so the blocker has `target + 1 - k` neighbours in it.
        let most_missed = live.len() as i32 + self.k - self.target - 1;
        let (mut kept, mut is_blocked) = (frame.own, false);
        for place in frame.start..frame.end {
            let misses = store[place];
            let missed = (misses & live).len() as i32;
            is_blocked |= (missed < self.k) & (misses & tight).is_empty();
            let fits = (((misses & members).len() as i32) < self.k) & (misses & full).is_empty();
            store[kept] = misses;
            kept += usize::from(fits & (missed <= most_missed));
        }
        (frame.start, frame.end) = (frame.own, kept);
        is_blocked
    }

    /// The candidate with the most excess and the least slack, of those that such a member misses.
    #[inline(always)]
    fn most_crowded(&self, node: &Node<WORDS>, counts: &Counts<WORDS>) -> usize {
        let most = |set: Bits<WORDS>| {
            let mut best = (i32::MIN, 0);
            for v in set.iter() {
                let score = counts.excess(v) - 3 * counts.slack(v);
                best = if score >= best.0 { (score, v) } else { best };
            }
            best.1
        };
        let owners = node.members & counts.crowded;
        most(if owners.is_empty() { counts.crowded } else { self.misses(most(owners)) & node.candidates })
    }
}
