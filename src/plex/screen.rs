//! Counts, on adjacency lists, the edges between a root's neighbours and the *outsiders*, which miss the root.
//!
//! A neighbour's *demand* is how many neighbours it would lack even if the root's were all in the set. Only
//! outsiders can supply those, each as many as it has neighbours in common with the root. A set has at least
//! `degree` neighbours of the root, and so `size - 1 - degree` outsiders at most: the least demands of that
//! many neighbours must be within the greatest supplies of that many outsiders.

use super::decide::Question;
use super::order::Core;
use super::pace::{Halt, Meter};

/// Added to the count of each neighbour of the root.
const NEIGHBOUR: u32 = 1 << 31;

pub struct Screen<'a> {
    core: &'a Core,
    degree: usize,
    /// The later neighbours of the root that may be in the set, ascending.
    pub neighbours: Vec<u32>,
    /// The outsiders that may be in the set, of those that are next to one of `neighbours`.
    pub outsiders: Vec<u32>,
    /// For each vertex, how many of `neighbours` it is adjacent to. Zero between uses.
    common: Vec<u32>,
    amounts: Vec<u32>,
}

impl<'a> Screen<'a> {
    pub fn new(question: &Question<'a>) -> Self {
        let (core, degree) = (question.core, question.least_degree());
        let (neighbours, outsiders, amounts) = Default::default();
        Self { core, degree, neighbours, outsiders, common: vec![0; core.len() as usize], amounts }
    }

    /// False if `root` heads no set of `size` in which all have the degree, given that its neighbours in the
    /// set are among `neighbours`.
    pub fn admits(
        &mut self,
        root: u32,
        neighbours: impl Iterator<Item = u32>,
        size: usize,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Halt> {
        self.neighbours.clear();
        self.neighbours.extend(neighbours);
        self.outsiders.clear();
        let later = self.core.later(root);
        later.iter().for_each(|&v| self.common[v as usize] = NEIGHBOUR);
        let least_supply = self.count(root, meter).and_then(|()| self.narrow(root, size, meter));
        later.iter().for_each(|&v| self.common[v as usize] = 0);
        let least = least_supply.ok().flatten().unwrap_or(u32::MAX);
        self.outsiders.retain(|&v| std::mem::take(&mut self.common[v as usize]) >= least);
        Ok(least_supply?.is_some())
    }

    fn count(&mut self, root: u32, meter: &mut Meter<'_>) -> Result<(), Halt> {
        for &neighbour in &self.neighbours {
            let around = self.core.neighbours_from(neighbour, root + 1);
            meter.spend(8 + around.len())?;
            // A vertex is as likely to be new as not, so it is written down without a jump.
            let mut end = self.outsiders.len();
            self.outsiders.resize(end + around.len(), 0);
            let (outsiders, common) = (&mut self.outsiders[..], &mut self.common[..]);
            for &v in around {
                outsiders[end] = v;
                end += usize::from(common[v as usize] == 0);
                common[v as usize] += 1;
            }
            self.outsiders.truncate(end);
        }
        Ok(())
    }

    /// Drops neighbours that demand too much. Returns the least that an outsider in the set can supply.
    fn narrow(&mut self, root: u32, size: usize, meter: &mut Meter<'_>) -> Result<Option<u32>, Halt> {
        let room = size - 1 - self.degree;
        while self.neighbours.len() >= self.degree {
            meter.spend(self.neighbours.len() + 2 * self.outsiders.len())?;
            let (supply, last_supply) = self.greatest_supplies(room);
            let (demand, last_demand) = self.least_demands();
            let Some(margin) = supply.checked_sub(demand) else { break };
            // A neighbour in place of the last one must fit the margin, and has one edge to each outsider.
            let most = (last_demand + margin).min(room);
            self.amounts.clear();
            let mut neighbours = std::mem::take(&mut self.neighbours);
            let too_much = |&mut v: &mut u32| demand_of(self.degree, self.common[v as usize]) > most;
            self.amounts.extend(neighbours.extract_if(.., too_much));
            self.neighbours = neighbours;
            if self.amounts.is_empty() {
                // So must an outsider in place of the last one, and only `room - 1` of its edges go elsewhere.
                let least = last_supply.saturating_sub(margin).max((self.degree + 1).saturating_sub(room));
                return Ok(Some(if room == 0 { u32::MAX } else { least as u32 }));
            }
            for &dropped in &self.amounts {
                let around = self.core.neighbours_from(dropped, root + 1);
                meter.spend(8 + around.len())?;
                around.iter().for_each(|&v| self.common[v as usize] -= 1);
            }
        }
        Ok(None)
    }

    /// The sum of the `room` greatest supplies, and the last of them.
    fn greatest_supplies(&mut self, room: usize) -> (usize, usize) {
        self.amounts.clear();
        self.amounts.resize(self.neighbours.len() + 1, 0);
        self.outsiders.iter().for_each(|&v| self.amounts[self.common[v as usize] as usize] += 1);
        sum_of_first(room, self.amounts.iter().enumerate().rev())
    }

    /// The sum of the `degree` least demands, and the last of them.
    fn least_demands(&mut self) -> (usize, usize) {
        self.amounts.clear();
        self.amounts.resize(self.degree, 0);
        for &v in &self.neighbours {
            self.amounts[demand_of(self.degree, self.common[v as usize])] += 1;
        }
        sum_of_first(self.degree, self.amounts.iter().enumerate())
    }
}

/// The root is one of the neighbours that it needs.
fn demand_of(degree: usize, common: u32) -> usize {
    (degree - 1).saturating_sub((common - NEIGHBOUR) as usize)
}

/// The sum and the last of the first `count` values of a histogram. Values that it lacks count as zero.
fn sum_of_first<'h>(mut count: usize, histogram: impl Iterator<Item = (usize, &'h u32)>) -> (usize, usize) {
    let mut sum = 0;
    for (value, &times) in histogram {
        if times as usize >= count {
            return (sum + value * count, value);
        }
        sum += value * times as usize;
        count -= times as usize;
    }
    (sum, 0)
}
