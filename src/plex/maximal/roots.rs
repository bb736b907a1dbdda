//! Turns a root into searches of bit matrices.
//!
//! Next to a hub, a root can have far more outsiders than any one set has room for. Such a root is *split*
//! on adjacency lists: each outsider is in turn a member, which rules out most of the others.

use super::super::decide::Question;
use super::super::pace::{Halt, Meter};
use super::super::subproblem::{Built, Subproblem};
use super::blockers::{Blockers, Reach};
use super::walk::{Start, Walk};

/// What is left to do for a root.
#[derive(Default)]
pub struct Splits(Vec<Split>);

/// The sets that have all of `members`, and any of the rest.
struct Split {
    /// The root, and the outsiders that were chosen.
    members: Vec<u32>,
    neighbours: Vec<u32>,
    outsiders: Vec<u32>,
}

impl Splits {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// One thread's memory for building searches.
pub struct Builder<'a> {
    question: Question<'a>,
    subproblem: Subproblem<'a>,
    blockers: Blockers,
}

type Next = Result<Option<Box<dyn Walk>>, Halt>;

impl<'a> Builder<'a> {
    pub fn new(question: &Question<'a>) -> Self {
        let blockers = Blockers::new(question.core.len());
        Self { question: *question, subproblem: Subproblem::new(question), blockers }
    }

    /// The search of `root`, unless it is refuted or goes to `splits`.
    pub fn open(&mut self, root: u32, splits: &mut Splits, meter: &mut Meter<'_>) -> Next {
        match self.subproblem.build(root, meter)? {
            Built::Refuted => Ok(None),
            Built::Matrix => self.walk(1, Reach::Earlier, meter),
            Built::TooLarge => {
                let is_neighbour = |v: &u32| self.question.core.later(root).binary_search(v).is_ok();
                let (neighbours, outsiders) =
                    self.subproblem.vertices()[1..].iter().copied().partition(is_neighbour);
                splits.0.push(Split { members: vec![root], neighbours, outsiders });
                Ok(None)
            }
        }
    }

    /// Takes the next part off `splits`, and returns its search, unless it is refuted or is split again.
    pub fn open_part(&mut self, splits: &mut Splits, meter: &mut Meter<'_>) -> Next {
        let Question { k, target, rules, .. } = self.question;
        let Some(mut part) = splits.0.pop() else { return Ok(None) };
        if let Some(chosen) = part.outsiders.pop() {
            let child = self.with_member(&part, chosen, meter)?;
            splits.0.push(std::mem::replace(&mut part, child));
        }
        let count = part.members.len() + part.neighbours.len() + part.outsiders.len();
        if count > rules.most_rows && !part.outsiders.is_empty() {
            splits.0.push(part);
            return Ok(None);
        }
        if count < target {
            return Ok(None);
        }
        let Split { members, neighbours, outsiders } = part;
        let reach = if members.len() == k { Reach::Adjacent } else { Reach::Anywhere };
        match self.subproblem.build_on([&members[..], &neighbours, &outsiders].concat(), meter)? {
            Built::Matrix => self.walk(members.len(), reach, meter),
            _ => Ok(None),
        }
    }

    fn with_member(&self, split: &Split, chosen: u32, meter: &mut Meter<'_>) -> Result<Split, Halt> {
        let Question { core, k, target, .. } = self.question;
        let is_edge = |u: u32, v: u32| core.later(u.min(v)).binary_search(&u.max(v)).is_ok();
        let members = [&split.members[..], &[chosen]].concat();
        // The root misses every outsider, and so has room for k - 1 of them.
        let mut outsiders = if members.len() < k { split.outsiders.clone() } else { Vec::new() };
        meter.spend(16 + 8 * (split.neighbours.len() + outsiders.len()))?;
        if !outsiders.is_empty() {
            let shared: Vec<u32> = split.neighbours.iter().copied().filter(|&v| is_edge(v, chosen)).collect();
            meter.spend(8 * shared.len() * outsiders.len())?;
            // Three members have `target - 3k` common neighbours, and two more for each pair that is apart.
            outsiders.retain(|&v| {
                let needed = (target + if is_edge(v, chosen) { 4 } else { 6 }).saturating_sub(3 * k);
                shared.iter().filter(|&&u| is_edge(u, v)).take(needed).count() == needed
            });
        }
        Ok(Split { members, neighbours: split.neighbours.clone(), outsiders })
    }

    fn walk(&mut self, members: usize, reach: Reach, meter: &mut Meter<'_>) -> Next {
        let Self { question, subproblem, blockers } = self;
        let rows: Vec<usize> = subproblem.rows().collect();
        if rows.get(members - 1) != Some(&(members - 1)) {
            return Ok(None);
        }
        let vertices: Vec<u32> = rows.iter().map(|&row| subproblem.vertex(row)).collect();
        blockers.gather(question, &vertices, reach, meter)?;
        Start { question, subproblem, rows: &rows, members, blockers: &blockers.matrix }.walk(meter).map(Some)
    }
}
