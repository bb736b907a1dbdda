//! A tabu search for a k-plex of a given size. It proves nothing, and only makes the exact search shorter.
//!
//! The set keeps its size. A member's *shortfall* is how many neighbours in the set it lacks, and each step
//! brings in the vertex that lowers the total most and sends away the member that raises it least.

use super::order::Core;
use super::pace::{Halt, Meter};

/// Steps without a lower shortfall, for each member, before starting again from a random vertex.
const PATIENCE: u64 = 4;

pub struct Improver<'a> {
    core: &'a Core,
    k: usize,
    members: Vec<u32>,
    vertices: Vec<State>,
    /// The vertices whose `score` is not zero.
    scored: Vec<u32>,
    random: fastrand::Rng,
    clock: u64,
}

#[derive(Clone, Copy, Default)]
struct State {
    is_member: bool,
    /// Neighbours among the members.
    links: u32,
    score: u32,
    /// The time before which the vertex may not move again.
    frozen_until: u64,
}

impl<'a> Improver<'a> {
    pub fn new(core: &'a Core, k: usize) -> Self {
        let vertices = vec![State::default(); core.len() as usize];
        let random = fastrand::Rng::with_seed(0);
        Self { core, k, members: Vec::new(), vertices, scored: Vec::new(), random, clock: 0 }
    }

    /// The pinned vertices are members in any case.
    pub fn start_from(&mut self, members: &[u32]) {
        while !self.members.is_empty() {
            self.remove(0);
        }
        let pinned = self.core.pinned();
        members
            .iter()
            .copied()
            .filter(|v| !pinned.contains(v))
            .chain(pinned.clone())
            .for_each(|v| self.add(v));
    }

    /// Goes on from the last set until it has a k-plex of `target` vertices, which the core has room for.
    pub fn reach(&mut self, target: usize, meter: &mut Meter<'_>) -> Result<&[u32], Halt> {
        let degree = (target - self.k) as u32;
        let pool = self.core.with_degree(degree as usize);
        if self.members.is_empty() {
            // A dense part that is far from the pinned vertices would be a poor start.
            let count = if self.core.pinned().is_empty() { target } else { self.core.pinned().len() };
            for v in pool.clone().rev().take(count) {
                meter.spend(self.core.neighbours(v).len())?;
                self.add(v);
            }
        }
        let (mut least, mut deadline) = (u64::MAX, u64::MAX);
        loop {
            self.clock += 1;
            if self.members.len() <= target {
                if self.members.len() == target {
                    let lacks = |&v: &u32| u64::from(degree.saturating_sub(self.vertices[v as usize].links));
                    let shortfall = self.members.iter().map(lacks).sum();
                    if shortfall == 0 {
                        return Ok(&self.members);
                    } else if shortfall < least {
                        (least, deadline) = (shortfall, self.clock + PATIENCE * target as u64 + 50);
                    } else if self.clock > deadline {
                        (least, deadline) = (u64::MAX, u64::MAX);
                        self.start_from(&[]);
                    }
                }
                let v = self.best_to_add(degree, pool.clone(), meter)?;
                self.add(v);
                self.vertices[v as usize].frozen_until = self.clock + self.random.u64(1..4);
            }
            if self.members.len() > target {
                let place = self.best_to_remove(degree, meter)?;
                let v = self.remove(place);
                self.vertices[v as usize].frozen_until = self.clock + self.random.u64(3..12);
            }
        }
    }

    fn best_to_add(
        &mut self,
        degree: u32,
        pool: std::ops::Range<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<u32, Halt> {
        let mut work = self.score_neighbours(degree, pool.start);
        if self.scored.is_empty() {
            work += self.score_neighbours(u32::MAX, pool.start);
        }
        let mut best: Option<(u32, u32, u32, u32)> = None;
        for &v in &self.scored {
            let state = &mut self.vertices[v as usize];
            let gain = std::mem::take(&mut state.score) + state.links.min(degree);
            if !state.is_member
                && state.frozen_until <= self.clock
                && best.is_none_or(|(most, ..)| gain >= most)
            {
                best = best.max(Some((gain, state.links, self.random.u32(..), v)));
            }
        }
        self.scored.clear();
        meter.spend(work)?;
        if let Some((.., v)) = best {
            return Ok(v);
        }
        // The pool may be all members, when the set has one too many for a moment.
        let start = self.random.u32(pool);
        let mut others = (start..self.core.len()).chain((0..start).rev());
        others.find(|&v| !self.vertices[v as usize].is_member).ok_or(Halt)
    }

    fn best_to_remove(&mut self, degree: u32, meter: &mut Meter<'_>) -> Result<usize, Halt> {
        let first = self.members.iter().copied().min().unwrap_or(0);
        let work = self.score_neighbours(degree + 1, first);
        let mut best = (true, u32::MAX, 0, 0, 0);
        for (place, &v) in self.members.iter().enumerate().filter(|(_, v)| !self.core.pinned().contains(v)) {
            let state = self.vertices[v as usize];
            let loss = state.score + state.links.min(degree);
            best = best.min((state.frozen_until > self.clock, loss, state.links, self.random.u32(..), place));
        }
        self.scored.drain(..).for_each(|v| self.vertices[v as usize].score = 0);
        meter.spend(work)?;
        Ok(best.4)
    }

    /// Scores each vertex from `first` on by its neighbours among the members with under `links` links.
    fn score_neighbours(&mut self, links: u32, first: u32) -> usize {
        let mut work = 4 * self.members.len();
        for &member in &self.members {
            if self.vertices[member as usize].links < links {
                let neighbours = self.core.neighbours_from(member, first);
                work += neighbours.len();
                for &v in neighbours {
                    let score = &mut self.vertices[v as usize].score;
                    if *score == 0 {
                        self.scored.push(v);
                    }
                    *score += 1;
                }
            }
        }
        work + 2 * self.scored.len()
    }

    fn add(&mut self, v: u32) {
        self.members.push(v);
        self.vertices[v as usize].is_member = true;
        self.core.neighbours(v).iter().for_each(|&u| self.vertices[u as usize].links += 1);
    }

    fn remove(&mut self, place: usize) -> u32 {
        let v = self.members.swap_remove(place);
        self.vertices[v as usize].is_member = false;
        self.core.neighbours(v).iter().for_each(|&u| self.vertices[u as usize].links -= 1);
        v
    }
}
