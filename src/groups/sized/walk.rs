//! Tabu search: add the best outsider, drop the worst member, and let both rest a while. It only steers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::Question;
use super::heap::Heap;
use super::starts::Starts;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Graph;

const OUTSIDE: u32 = u32::MAX;
/// What an edge costs the walk, in edges that a search scans.
const TIE_WORK: usize = 6;

/// A walk starts from one vertex, from the front of the order, or from the best set less a part of it.
#[derive(Clone, Copy)]
enum Start {
    Seed,
    Front,
    Best,
}

pub struct Walk {
    question: Question,
    starts: Starts,
    random: Rng,
    members: Vec<u32>,
    place_of: Vec<u32>,
    /// The weight of each vertex's edges to members, and the members' mass.
    pull: Vec<i64>,
    mass: i64,
    /// The members and their other neighbours, but for those that rest until some time.
    worst: Heap,
    nearest: Heap,
    is_resting: Vec<bool>,
    wakes: BinaryHeap<Reverse<(usize, u32)>>,
    time: usize,
    /// The vertices still to be flipped before this start is laid, and the first in the order not yet tried.
    script: Vec<u32>,
    cursor: usize,
    /// The most mass since the start, and for how many steps it may stand before the next.
    peak: i64,
    patience: usize,
    give_up_at: usize,
    start: Start,
    /// The work spent on each kind of start, which is kept even.
    spent: [usize; 3],
    allowed: usize,
    best: (i64, Vec<u32>),
    has_news: bool,
}

impl Walk {
    pub fn new(question: Question, starts: Starts) -> Self {
        let count = starts.loops.len();
        Self {
            question,
            script: vec![starts.order[0]],
            starts,
            random: Rng::with_seed(1),
            members: Vec::new(),
            place_of: vec![OUTSIDE; count],
            pull: vec![0; count],
            mass: 0,
            worst: Heap::new(count),
            nearest: Heap::new(count),
            is_resting: vec![false; count],
            wakes: BinaryHeap::new(),
            time: 0,
            cursor: 0,
            peak: -1,
            patience: 2 * question.size,
            give_up_at: 0,
            start: Start::Seed,
            spent: [0; 3],
            allowed: 0,
            best: (-1, Vec::new()),
            has_news: false,
        }
    }

    /// The best set, if it has changed.
    pub fn take_best(&mut self) -> Option<Vec<u32>> {
        std::mem::take(&mut self.has_news).then(|| self.best.1.clone())
    }

    /// Puts the densest layers first, and starts again from the front of them.
    pub fn follow_layers(&mut self, layer_of: &[u32], control: &Control) {
        self.starts.order.sort_by_key(|&v| layer_of[v as usize]);
        self.restart(Start::Front, self.question.size, control);
    }

    /// Does about `work` more. It does not stop before it has some set of the right size.
    pub fn run(&mut self, work: usize, control: &Control) -> Result<()> {
        self.allowed += work;
        let mut steps = 0usize;
        while self.best.0 < 0
            || (self.spent.iter().sum::<usize>() < self.allowed
                && (!steps.is_multiple_of(16) || !control.expired()))
        {
            control.check()?;
            steps += 1;
            self.step(control);
        }
        Ok(())
    }

    fn step(&mut self, control: &Control) {
        let size = self.question.size;
        self.spent[self.start as usize] += TIE_WORK;
        if let Some(v) = self.script.pop() {
            return self.flip(v, 0);
        }
        if self.members.len() > size {
            return match self.worst.top() {
                Some(v) if self.question.connected && self.holds_together(v) => self.rest(v, size),
                Some(v) => self.flip(v, 12 + size / 8),
                None => self.wake_next(),
            };
        }
        if self.members.len() == size && self.mass > self.peak {
            (self.peak, self.give_up_at) = (self.mass, self.time + self.patience);
            if self.mass > self.best.0 {
                self.best.1.clone_from(&self.members);
                (self.best.0, self.has_news) = (self.mass, true);
            }
        }
        let is_stalled = self.members.len() == size && self.time > self.give_up_at;
        match self.nearest.top().or_else(|| self.stranger()).filter(|_| !is_stalled) {
            Some(v) => self.flip(v, 4 + size / 16),
            None if self.members.len() < size => self.wake_next(),
            None => {
                let start = [Start::Seed, Start::Front, Start::Best]
                    .into_iter()
                    .min_by_key(|&start| self.spent[start as usize]);
                let spread = 2.0 * self.random.f64() - 1.0;
                let count = (size as f64 * 4f64.powf(spread.powi(3))).ceil() as usize;
                self.restart(start.unwrap_or(Start::Seed), count, control);
            }
        }
    }

    /// A vertex with no edge to the members, if the set need not be connected.
    fn stranger(&mut self) -> Option<u32> {
        let rest = self.starts.order.get(self.cursor..).filter(|_| !self.question.connected)?;
        self.cursor += rest.iter().position(|&v| self.place_of[v as usize] == OUTSIDE)?;
        Some(self.starts.order[self.cursor])
    }

    /// `count` is about how many vertices a start at the front takes.
    fn restart(&mut self, start: Start, count: usize, control: &Control) {
        let (Question { size, connected }, order) = (self.question, &self.starts.order);
        let mut set = match start {
            Start::Seed if self.random.bool() => vec![order[self.random.usize(..order.len())]],
            Start::Seed => vec![self.starts.seed(order.len(), &mut self.random)],
            Start::Front => order[..count.min(order.len())].to_vec(),
            Start::Best => self.best.1.clone(),
        };
        if let Start::Best = start {
            // Members that were added together lie together, so this swaps one cluster for another.
            let (from, gone) = (self.random.usize(..size), self.random.usize(..=size.min(60) / 2));
            set.drain(from..size.min(from + gone));
            let seed = self.starts.seed(order.len().min(20 * size), &mut self.random);
            set.extend(self.starts.ties(seed).iter().map(|tie| tie.0).take(size / 2).chain([seed]));
            let mut seen = hashbrown::HashSet::new();
            set.retain(|&v| seen.insert(v));
        }
        if connected && set.len() > 1 {
            let seed = set[self.random.usize(..set.len()).min(self.random.usize(..set.len()))];
            let (joined, work) = self.starts.join(seed, &set, set.len().min(size + size / 2), control);
            self.spent[start as usize] += TIE_WORK * work / 2;
            set = joined;
        }
        for v in self.members.drain(..) {
            self.place_of[v as usize] = OUTSIDE;
            self.starts.ties(v).iter().for_each(|&(u, _)| self.pull[u as usize] = 0);
        }
        self.wakes.drain().for_each(|Reverse((_, v))| self.is_resting[v as usize] = false);
        self.worst.clear();
        self.nearest.clear();
        set.reverse();
        (self.script, self.start, self.mass, self.peak, self.cursor) = (set, start, 0, -1, 0);
        self.patience = (20 + size.min(500)) << self.random.u32(..).trailing_zeros().min(6);
    }

    /// Moves a vertex in or out, and lets it rest for up to `longest` steps.
    fn flip(&mut self, v: u32, longest: usize) {
        let place = std::mem::replace(&mut self.place_of[v as usize], OUTSIDE);
        let sign = if place == OUTSIDE { 1 } else { -1 };
        if place == OUTSIDE {
            self.place_of[v as usize] = self.members.len() as u32;
            self.members.push(v);
        } else {
            self.members.swap_remove(place as usize);
            self.members
                .get(place as usize)
                .into_iter()
                .for_each(|&moved| self.place_of[moved as usize] = place);
            self.cursor *= usize::from(self.members.len() < self.question.size);
        }
        self.mass += sign * (self.pull[v as usize] + i64::from(self.starts.loops[v as usize]));
        self.rest(v, longest);
        let count = self.starts.ties(v).len();
        for index in 0..count {
            let (u, weight) = self.starts.ties(v)[index];
            self.pull[u as usize] += sign * i64::from(weight);
            self.file(u);
        }
        self.spent[self.start as usize] += TIE_WORK * (count + 4);
        self.time += 1;
        self.wake();
    }

    fn rest(&mut self, v: u32, longest: usize) {
        self.worst.remove(v);
        self.nearest.remove(v);
        if !std::mem::replace(&mut self.is_resting[v as usize], true) {
            self.wakes.push(Reverse((self.time + 1 + self.random.usize(longest / 2..=longest), v)));
        }
    }

    fn wake(&mut self) {
        while let Some(&Reverse((_, v))) = self.wakes.peek().filter(|wake| wake.0.0 <= self.time) {
            self.wakes.pop();
            self.is_resting[v as usize] = false;
            self.file(v);
        }
    }

    fn wake_next(&mut self) {
        self.time = self.wakes.peek().map_or(self.time, |wake| wake.0.0);
        self.wake();
    }

    /// Puts a vertex in the heap where it belongs.
    #[inline]
    fn file(&mut self, v: u32) {
        let worth = self.pull[v as usize] + i64::from(self.starts.loops[v as usize]);
        if self.is_resting[v as usize] {
        } else if self.place_of[v as usize] != OUTSIDE {
            self.worst.set(v, (-worth, self.random.u32(..)));
        } else if self.pull[v as usize] > 0 {
            self.nearest.set(v, (worth, self.random.u32(..)));
        } else {
            self.nearest.remove(v);
        }
    }

    /// Whether the members would fall apart without `v`: whether some of its neighbours cannot reach the others.
    fn holds_together(&mut self, v: u32) -> bool {
        let places = |v: u32| {
            self.starts
                .ties(v)
                .iter()
                .map(|tie| self.place_of[tie.0 as usize])
                .filter(|&place| place != OUTSIDE)
        };
        let (mut is_wanted, mut is_seen) = (vec![false; self.members.len()], vec![false; self.members.len()]);
        let mut missing = places(v).inspect(|&place| is_wanted[place as usize] = true).count();
        is_seen[self.place_of[v as usize] as usize] = true;
        let (mut waiting, mut work): (std::collections::VecDeque<u32>, _) = (places(v).take(1).collect(), 0);
        while let Some(place) = waiting.pop_front().filter(|_| missing > 1 || (missing == 1 && work > 0)) {
            if !std::mem::replace(&mut is_seen[place as usize], true) {
                missing -= usize::from(is_wanted[place as usize]);
                work += self.starts.ties(self.members[place as usize]).len();
                waiting
                    .extend(places(self.members[place as usize]).filter(|&place| !is_seen[place as usize]));
            }
        }
        self.spent[self.start as usize] += 2 * work + self.members.len() / 16;
        missing > 0 && work > 0
    }
}

/// `vertices` are in ascending order.
pub fn is_connected(graph: &Graph, vertices: &[u32]) -> bool {
    let mut place_of = vec![OUTSIDE; graph.num_vertices()];
    vertices.iter().zip(0..).for_each(|(&v, place)| place_of[v as usize] = place);
    let ties = vertices.iter().flat_map(|&v| graph.adjacency().neighbours(v).iter().map(move |&u| [u, v]));
    let inside = ties.map(|ends| ends.map(|v| place_of[v as usize])).filter(|ends| ends[0] != OUTSIDE);
    crate::graph::components(vertices.len(), inside).count == 1
}
