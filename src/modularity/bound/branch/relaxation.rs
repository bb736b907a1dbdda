//! The relaxation of one case in floats, on a table of all pairs of classes.
//!
//! This is the proximal method of multipliers. A pair's *nearness* is its last one plus `stiffness` times its worth
//! less its load, clipped to [0, 1]. Each row in turn takes the amount at which the nearnesses just satisfy it. A
//! case starts from the amounts and nearnesses of its parent, so a few rounds are enough.

use std::hash::BuildHasher;
use std::ops::Range;

use fastrand::Rng;
use foldhash::fast::FixedState;
use hashbrown::HashSet;

use super::case::{Decisions, Rows};
use crate::check::modularity::UNIT_BITS;
use crate::graph::components;
use crate::modularity::bound::nearness::Nearness;
use crate::modularity::bound::proof::units;
use crate::modularity::clock::Clock;
use crate::modularity::network::{Network, Partition};

const LEAST_VIOLATION: f32 = 0.01;
/// The level of a pair that is apart: no load brings it near.
const APART: f64 = -1e30;
/// The change in nearness when worth and load differ by a typical edge's weight.
const STIFFNESS: f64 = 12.0;
const STEPS_PER_ROUND: usize = 4;
const SWEEPS_PER_STEP: usize = 2;
const SEARCHES_FOR_STARS: usize = 4;
/// A case is left to be split once this many rounds gain less than `TAIL` of what it lacks.
const PATIENCE: usize = 2;
const TAIL: f64 = 0.1;

/// A solved relaxation, as its children and the tree need it.
pub struct Relaxed {
    pub rows: Rows,
    /// By cell.
    pub nearness: Vec<f32>,
    /// The classes to split on, unless all pairs are decided.
    pub pair: Option<[u8; 2]>,
    /// What the nearnesses round to.
    pub partition: Partition,
    pub work: usize,
}

#[derive(Clone, Copy)]
struct Row {
    /// Where its members and its cells start. The cells are its spokes, and then the pairs of tips.
    members: u32,
    cells: u32,
    tips: u32,
    /// Times the stiffness.
    amount: f64,
}

#[derive(Default)]
struct Pool {
    rows: Vec<Row>,
    members: Vec<u8>,
    cells: Vec<u16>,
    /// Hashes of the members. A collision only loses a row.
    known: HashSet<u64>,
}

impl Pool {
    fn members(&self, row: &Row) -> &[u8] {
        &self.members[row.members as usize..][..=row.tips as usize]
    }

    /// Adds a star on classes, whose tips are in order.
    fn push(&mut self, members: &[u8], amount: f64, size: usize) {
        if !self.known.insert(FixedState::default().hash_one(members)) && amount == 0.0 {
            return;
        }
        let tips = members.len() as u32 - 1;
        self.rows.push(Row {
            members: self.members.len() as u32,
            cells: self.cells.len() as u32,
            tips,
            amount,
        });
        self.members.extend(members);
        for (place, &u) in members.iter().enumerate() {
            let cell = |&v: &u8| (usize::from(u.min(v)) * size + usize::from(u.max(v))) as u16;
            self.cells.extend(members[place + 1..].iter().map(cell));
        }
    }

    fn cells(&self, row: &Row) -> (&[u16], &[u16]) {
        let tips = row.tips as usize;
        self.cells[row.cells as usize..][..tips * (tips + 1) / 2].split_at(tips)
    }
}

pub struct Relaxation<'a> {
    network: &'a Network,
    decisions: &'a Decisions,
    classes: Vec<u8>,
    /// The cells of the pairs of classes that are not decided.
    open: Vec<u16>,
    /// By cell. A level is a nearness before it is clipped, and a centre is the last nearness.
    worths: Vec<f64>,
    levels: Vec<f64>,
    centres: Vec<f64>,
    stiffness: f64,
    pool: Pool,
    rng: Rng,
    work: usize,
}

impl<'a> Relaxation<'a> {
    /// Starts from the `rows` and the `nearness` of a case with fewer decisions.
    pub fn new(network: &'a Network, decisions: &'a Decisions, rows: &Rows, nearness: &[f32]) -> Self {
        let size = network.len();
        let mut worths = vec![0.0; size * size];
        for (u, v) in (0..size).flat_map(|v| (0..v).map(move |u| (u, v))) {
            worths[decisions.cell(u, v)] -= network.mass[u] * network.mass[v];
        }
        let (mut sum, mut count) = (0.0, 0.0);
        for ([u, v], weight, _) in network.edges() {
            worths[decisions.cell(u as usize, v as usize)] += weight;
            (sum, count) = (sum + weight.sqrt(), count + 1.0);
        }
        let stiffness = STIFFNESS * (count / sum).powi(2);
        let classes: Vec<u8> =
            (0..size).filter(|&v| usize::from(decisions.class[v]) == v).map(|v| v as u8).collect();
        let centres: Vec<f64> = nearness.iter().map(|&value| value.into()).collect();
        let mut levels: Vec<f64> =
            centres.iter().zip(&worths).map(|(centre, worth)| centre + stiffness * worth).collect();
        decisions.cells_apart().for_each(|cell| levels[cell] = APART);
        let pairs = classes
            .iter()
            .enumerate()
            .flat_map(|(place, &u)| classes[place + 1..].iter().map(move |&v| (u, v)));
        let cells = pairs.map(|(u, v)| decisions.cell(u.into(), v.into()));
        let open = cells.filter(|&cell| levels[cell] != APART).map(|cell| cell as u16).collect();

        let (mut pool, mut star) = (Pool::default(), Vec::new());
        for (members, amount) in rows.iter() {
            star.clear();
            star.extend(members.iter().map(|&v| decisions.class[usize::from(v)]));
            star[1..].sort_unstable();
            star.dedup();
            // A star with a tip in the class of its centre says nothing.
            let has_own_tip = members[1..].iter().any(|&v| decisions.class[usize::from(v)] == star[0]);
            if star.len() > 2 && !has_own_tip {
                pool.push(&star, stiffness * amount as f64 / (1u64 << UNIT_BITS) as f64, size);
            }
        }
        for row in &pool.rows {
            shift(&mut levels, pool.cells(row), row.amount);
        }
        let (rng, work) = (Rng::with_seed(rows.amounts.first().copied().unwrap_or(0)), 8 * size * size);
        Self { network, decisions, classes, open, worths, levels, centres, stiffness, pool, rng, work }
    }

    /// Lowers the bound until it is below `target`, for a number of `rounds` that depends on what they gain.
    pub fn solve(mut self, target: f64, rounds: Range<usize>, clock: &Clock) -> Relaxed {
        let size = self.network.len();
        let inside: f64 = self.classes.iter().map(|&v| self.worths[usize::from(v) * (size + 1)]).sum();
        let positive: f64 = self.open.iter().map(|&cell| self.worths[usize::from(cell)].max(0.0)).sum();
        // Where no row is needed, none is used: rounded amounts could not meet the best partition exactly.
        let (mut best, mut rows) = ((inside + positive) * (1.0 - 1e-9), Rows::default());
        let mut bounds = Vec::new();
        while best >= target && bounds.len() < rounds.end && !clock.is_up() {
            self.separate();
            for _ in 0..STEPS_PER_ROUND {
                self.recentre();
                (0..SWEEPS_PER_STEP).for_each(|_| self.sweep());
            }
            let bound = inside + self.open_bound();
            if bound < best {
                (best, rows) = (bound, self.rows());
            }
            bounds.push(best);
            let earlier = bounds.len().checked_sub(PATIENCE + 1).map(|round| bounds[round]);
            if bounds.len() >= rounds.start
                && earlier.is_some_and(|earlier| earlier - best <= TAIL * (best - target))
            {
                break;
            }
        }
        let nearness: Vec<f32> = self.levels.iter().map(|&level| clip(level) as f32).collect();
        Relaxed { rows, pair: self.pair_to_split(), partition: self.rounded(), nearness, work: self.work }
    }

    /// What the rows and the open pairs add to the bound.
    fn open_bound(&self) -> f64 {
        let spare = |&cell: &u16| (self.levels[usize::from(cell)] - self.centres[usize::from(cell)]).max(0.0);
        let amounts: f64 = self.pool.rows.iter().map(|row| row.amount).sum();
        (amounts + self.open.iter().map(spare).sum::<f64>()) / self.stiffness
    }

    fn rows(&self) -> Rows {
        let used = || self.pool.rows.iter().filter(|row| row.amount > 0.0);
        Rows {
            sizes: used().map(|row| row.tips as u8 + 1).collect(),
            members: used().flat_map(|row| self.pool.members(row)).copied().collect(),
            amounts: used().map(|row| units(row.amount / self.stiffness)).collect(),
        }
    }

    fn recentre(&mut self) {
        for cell in self.open.iter().map(|&cell| usize::from(cell)) {
            let nearness = clip(self.levels[cell]);
            self.levels[cell] += nearness - self.centres[cell];
            self.centres[cell] = nearness;
        }
    }

    /// Raises the amount of each row that is violated, and lowers that of each that is slack.
    fn sweep(&mut self) {
        let levels = &mut self.levels[..];
        for place in 0..self.pool.rows.len() {
            let row = self.pool.rows[place];
            let change = match self.pool.cells(&row) {
                // Spelled out, so that the loops over a triangle are unrolled.
                (&[left, right], &[base]) => level(levels, (&[left, right], &[base]), row.amount),
                cells => level(levels, cells, row.amount),
            };
            self.pool.rows[place].amount += change;
        }
        self.work += self.pool.cells.len();
    }

    /// Drops the rows without an amount, and adds violated ones.
    fn separate(&mut self) {
        let (size, count) = (self.network.len(), self.classes.len());
        let mut kept: Vec<Row> = self.pool.rows.iter().filter(|row| row.amount > 0.0).copied().collect();
        self.rng.shuffle(&mut kept);
        kept.sort_by_key(|row| row.tips);
        let mut pool = Pool::default();
        pool.known.reserve(2 * kept.len());
        kept.iter().for_each(|row| pool.push(self.pool.members(row), row.amount, size));

        let near = |u: u8, v: u8| {
            if u == v { 0.0 } else { clip(self.levels[self.decisions.cell(u.into(), v.into())]) as f32 }
        };
        let values =
            self.classes.iter().flat_map(|&u| self.classes.iter().map(move |&v| near(u, v))).collect();
        let table = Nearness { size: count, values };
        for (u, v) in (0..count).flat_map(|v| (0..v).map(move |u| (u, v))) {
            let through = || table.row(u).iter().zip(table.row(v)).map(|(left, right)| left + right);
            // Floats that are not negative are ordered as their bits, and that maximum vectorises.
            let most = f32::from_bits(through().map(f32::to_bits).max().unwrap_or(0));
            if most - table.row(u)[v] > 1.0 + LEAST_VIOLATION {
                let centre = through().position(|sum| sum == most).unwrap_or(0);
                pool.push(&[centre, u, v].map(|place| self.classes[place]), 0.0, size);
            }
        }
        for _ in 0..SEARCHES_FOR_STARS {
            let seed = self.rng.u64(..);
            for star in (0..count).filter_map(|centre| table.violated_star(centre, seed)) {
                pool.push(&star.iter().map(|&place| self.classes[place]).collect::<Vec<_>>(), 0.0, size);
            }
        }
        self.work += count * count * (8 + count / 8);
        self.pool = pool;
    }

    /// An undecided pair of heavy classes. If all are at 0 or 1, one that is together.
    fn pair_to_split(&self) -> Option<[u8; 2]> {
        let size = self.network.len();
        let masses = self
            .network
            .group_masses(&self.decisions.class.iter().map(|&class| class.into()).collect::<Vec<_>>());
        let score = |cell: usize| {
            let nearness = clip(self.levels[cell]);
            (nearness * (1.001 - nearness) + 1e-9) * masses[cell / size] * masses[cell % size]
        };
        let scored = self.open.iter().map(|&cell| (score(cell.into()), usize::from(cell)));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| [(cell / size) as u8, (cell % size) as u8])
    }

    fn rounded(&self) -> Partition {
        let size = self.network.len();
        let near = self.open.iter().map(|&cell| usize::from(cell)).filter(|&cell| self.levels[cell] > 0.5);
        let of_class =
            components(size, near.map(|cell| [(cell / size) as u32, (cell % size) as u32])).of_vertex;
        let together = (0..size * size).filter(|cell| of_class[cell / size] == of_class[cell % size]);
        let worth = together.map(|cell| self.worths[cell]).sum();
        Partition {
            groups: self.decisions.class.iter().map(|&class| of_class[usize::from(class)]).collect(),
            worth,
        }
    }
}

/// Moves a row's amount towards the one at which it holds with equality, and returns the change.
#[inline(always)]
fn level(levels: &mut [f64], (spokes, rim): (&[u16], &[u16]), amount: f64) -> f64 {
    let sum = |cells: &[u16]| cells.iter().map(|&cell| clip(levels[usize::from(cell)])).sum::<f64>();
    let violation = sum(spokes) - sum(rim) - 1.0;
    if violation <= 0.0 && amount == 0.0 {
        return 0.0;
    }
    // A pair resists only while its nearness is free to change. Counting all that can become free within a
    // step of the whole violation never overshoots.
    let resisting = |cells: &[u16], step: f64| {
        let (low, high) = (step.min(0.0), 1.0 + step.max(0.0));
        cells
            .iter()
            .map(|&cell| levels[usize::from(cell)])
            .map(|level| u32::from((level > low) & (level < high)))
            .sum::<u32>()
    };
    let resistance = (resisting(spokes, violation) + resisting(rim, -violation)).max(1);
    let change = (violation / f64::from(resistance)).max(-amount);
    shift(levels, (spokes, rim), change);
    change
}

#[inline(always)]
fn shift(levels: &mut [f64], (spokes, rim): (&[u16], &[u16]), amount: f64) {
    spokes.iter().for_each(|&cell| levels[usize::from(cell)] -= amount);
    rim.iter().for_each(|&cell| levels[usize::from(cell)] += amount);
}

#[inline(always)]
fn clip(level: f64) -> f64 {
    let level = if level > 0.0 { level } else { 0.0 };
    if level < 1.0 { level } else { 1.0 }
}
