//! The partition bound: the candidates that a member misses supply at most its slack.
//!
//! Members take such parts greedily, the largest for its slack first. The *rest* must then supply what the
//! parts cannot, which is a smaller problem of the same kind, and its reductions apply.

use super::{Counts, MOST_STEP_WORK, Node, PlexTree, Refuted};
use crate::graph::bits::Bits;

impl<const WORDS: usize> PlexTree<WORDS> {
    #[inline(always)]
    pub(super) fn partition(
        &self,
        node: &mut Node<WORDS>,
        counts: &mut Counts<WORDS>,
        work: &mut usize,
    ) -> Result<(), Refuted> {
        let (owners, mut rest, need) = self.take_parts(node, counts, work);
        let in_parts = node.candidates - rest;
        let mut spare = rest.len() as i32 - need;
        while *work < MOST_STEP_WORK {
            if spare < 0 {
                return Err(Refuted);
            }
            *work += rest.len() * WORDS;
            // What a vertex misses of the rest, beyond its slack, is lost to the rest.
            let kept = rest.filter(
                #[inline(always)]
                |v| self.missed(v, rest) - counts.slack(v) <= spare,
            );
            if kept == rest {
                break;
            }
            (rest, spare) = (kept, kept.len() as i32 - need);
        }
        if spare < 0 {
            return Err(Refuted);
        }
        // A vertex of a part counts as one, but also uses up a slack of every owner that it misses.
        let kept = in_parts.filter(
            #[inline(always)]
            |v| (self.missed(v, rest) - counts.slack(v)).max(0) + self.missed(v, owners) - 1 <= spare,
        );
        node.candidates = rest | kept;
        if spare == 0 {
            node.take(rest);
        }
        counts.rest = rest;
        Ok(())
    }

    /// The members that took a part, the candidates in no part, and how many of those a solution needs.
    #[inline(always)]
    fn take_parts(
        &self,
        node: &Node<WORDS>,
        counts: &Counts<WORDS>,
        work: &mut usize,
    ) -> (Bits<WORDS>, Bits<WORDS>, i32) {
        let (mut owners, mut rest, mut need) = (Bits::EMPTY, node.candidates, self.need(node));
        let mut open = node.members;
        while *work < MOST_STEP_WORK / 2 {
            *work += open.len() * WORDS;
            let (mut owner, mut size, mut slack) = (0, 1, 1);
            open = open.filter(
                #[inline(always)]
                |v| {
                    let (own_size, own_slack) = (self.missed(v, rest), counts.slack(v));
                    let is_useful = (own_size > own_slack) & (own_slack < need);
                    if is_useful & (own_size * slack > size * own_slack) {
                        (owner, size, slack) = (v, own_size, own_slack);
                    }
                    is_useful
                },
            );
            // A part that is thinner than the rest as a whole weakens the reductions, unless it refutes.
            let count = rest.len() as i32;
            if open.is_empty() || (size * need <= slack * count && count - size >= need - slack) {
                break;
            }
            open.remove(owner);
            owners.insert(owner);
            rest -= self.misses(owner);
            need -= slack;
        }
        (owners, rest, need)
    }
}
