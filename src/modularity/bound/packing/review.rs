//! Between rounds: has the packing converged, and is it time for the next kind of row?

use hashbrown::HashSet;
use rayon::prelude::*;

use super::pricing::Field;
use super::rounds::{PATH_TOLERANCE, Packing};
use super::stage::{MARGIN, Stage};
use super::stars::Star;
use crate::modularity::bound::nearness::Nearness;
use crate::modularity::clock::Clock;
use crate::modularity::network::{Incidence, Partition};

/// The gap to a feasible point of the LP at which it counts as solved, as a share of the positive worths.
const TOLERANCE: f64 = 1e-8;
/// Worths on a grid finer than this share are beyond floats, and only margins can close the gap.
const FINEST_GRID: f64 = 1e-11;
const ROUNDS_WITH_MARGINS: usize = 300;
/// The packing has stalled if the last half of its rounds, and at least this many, gained nothing.
const LEAST_PATIENCE: usize = 100;
/// Where the aim is to meet a partition, gaining less than this share of the gap counts as nothing.
const TAIL: f64 = 0.002;
const LEAST_ROUNDS_OF_TAIL: usize = 20;
/// Stars are sought among this many of the heaviest vertices, which bounds the table of their distances.
const MOST_STAR_VERTICES: usize = 4096;
const MOST_EXTRA_LINKS: usize = 1_000_000;
const MOST_STARS: usize = 50_000;
const MOST_IDLE_ROUNDS: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Converged,
    Stalled,
}

impl Packing<'_> {
    pub fn has_margins(&self) -> bool {
        self.stage.margins().is_some()
    }

    /// Decides what follows a round that left the best bound at `bound`. With a `grid`, a bound that meets
    /// the `best` partition must come within that step of it.
    pub fn review(
        &mut self,
        bound: f64,
        best: &Partition,
        grid: Option<f64>,
        clock: &Clock,
    ) -> Option<Verdict> {
        self.bounds.push(bound);
        let capacity: f64 = self.links.worth.iter().map(|worth| worth.max(0.0)).sum();
        let (tolerance, gap) = (TOLERANCE * capacity, bound - best.worth);
        let stalled = self.gain(LEAST_PATIENCE.max(self.rounds / 2)) <= tolerance;
        if let Stage::Margins { last_round, .. } = self.stage {
            return (self.rounds >= last_round).then_some(Verdict::Converged);
        }
        if gap <= tolerance {
            let Some(grid) = grid else { return Some(Verdict::Converged) };
            if grid < FINEST_GRID * capacity || stalled {
                self.links.set_margins(&best.groups, MARGIN);
                let last_round = self.rounds + ROUNDS_WITH_MARGINS;
                self.stage = Stage::Margins { groups: best.groups.clone(), last_round };
                return None;
            }
        }
        if stalled || (self.is_full() && self.gain(4) <= 100.0 * tolerance) {
            return Some(Verdict::Stalled);
        }
        let lately = self.gain(LEAST_ROUNDS_OF_TAIL.max(self.rounds / 2));
        if grid.is_some() && lately < TAIL * gap {
            return Some(Verdict::Stalled);
        }
        if self.is_full() {
            return None;
        }
        // Stars take over once paths gain little of what is left.
        if matches!(self.stage, Stage::Paths { then_stars: true }) && self.gain(3) <= 0.3 * gap {
            self.stage = Stage::Stars;
        }
        let (value, added) = match self.stage {
            Stage::Stars => self.add_stars(clock)?,
            _ if self.rounds.is_multiple_of(4) && self.gain(4) <= 10.0 * tolerance => {
                (self.survey(0, clock)?.0, 0)
            }
            _ => return None,
        };
        let may_close = grid.is_some() && gap <= 2.0 * tolerance;
        (added == 0 && bound - value <= tolerance && !may_close).then_some(Verdict::Converged)
    }

    /// By how much the bound fell in the last few rounds.
    fn gain(&self, rounds: usize) -> f64 {
        match self.bounds.len().checked_sub(rounds + 1) {
            Some(start) => self.bounds[start] - self.bounds[start + rounds],
            None => f64::INFINITY,
        }
    }

    /// The distances under the present lengths, cut off at 1, satisfy every triangle row. Returns their
    /// value in the LP, and a table of them for the `size` heaviest vertices. `None` if time runs out.
    fn survey(&mut self, size: usize, clock: &Clock) -> Option<(f64, Nearness)> {
        let mut values = vec![0.0; size * size];
        let mut rows: Vec<&mut [f32]> = values.chunks_mut(size.max(1)).collect();
        rows.resize_with(self.order.len(), Default::default);
        // With any slack the distances would not be a metric, and their value no proof of convergence.
        let (field, mass) = (Field { tolerance: PATH_TOLERANCE, ..self.field() }, &self.network.mass);
        let from_source = |(&source, row): (&u32, &mut [f32])| {
            (!clock.is_up()).then(|| {
                self.pricers.with(mass.len(), |pricer| {
                    let work = pricer.search(&field, source, &self.trees[source as usize]);
                    let mut near_mass = 0.0;
                    for (v, nearness) in pricer.near().filter(|&(v, _)| v != source as usize) {
                        near_mass += nearness * mass[v];
                        if let Some(cell) = row.get_mut(self.rank[v] as usize) {
                            *cell = nearness as f32;
                        }
                    }
                    let earned: f64 = self
                        .network
                        .arcs(source as usize)
                        .map(|(v, weight)| weight * pricer.nearness(v))
                        .sum();
                    (earned - mass[source as usize] * near_mass, work)
                })
            })
        };
        let sums: Vec<_> =
            self.order.par_iter().zip(rows).with_min_len(64).map(from_source).collect::<Option<_>>()?;
        self.work += sums.iter().map(|sum| sum.1).sum::<usize>();
        Some((sums.iter().map(|sum| sum.0).sum::<f64>() / 2.0, Nearness { size, values }))
    }

    /// Drops idle stars and adds violated ones. Returns the LP value of the survey, and how many were violated.
    fn add_stars(&mut self, clock: &Clock) -> Option<(f64, usize)> {
        let (value, table) = self.survey(self.order.len().min(MOST_STAR_VERTICES), clock)?;
        let seed = self.rng.u64(..);
        let around = |centre| (!clock.is_up()).then(|| table.violated_star(centre, seed));
        let found: Vec<_> =
            (0..table.size).into_par_iter().with_min_len(64).map(around).collect::<Option<_>>()?;
        self.work += table.size * table.size;

        self.stars.retain_mut(|star| {
            star.idle = if star.amount > 0.0 { 0 } else { star.idle + 1 };
            star.idle < MOST_IDLE_ROUNDS
        });
        let known: HashSet<&[u32]> = self.stars.iter().map(|star| &star.members[..]).collect();
        let violated = found.iter().flatten().count();
        let mut added = Vec::new();
        for ranks in found.into_iter().flatten() {
            let members: Vec<u32> = ranks.iter().map(|&rank| self.order[rank]).collect();
            let has_room = self.links.len() < self.num_edges + MOST_EXTRA_LINKS && known.len() < MOST_STARS;
            if has_room && !known.contains(&members[..]) {
                let pairs = (0..ranks.len()).flat_map(|i| (i + 1..ranks.len()).map(move |j| (i, j)));
                let link = |(i, j): (usize, usize)| {
                    let length = 1.0 - f64::from(table.row(ranks[i])[ranks[j]]);
                    self.links.find_or_add(self.network, members[i], members[j], length)
                };
                let links = pairs.map(link).collect();
                added.push(Star { members, links, amount: 0.0, idle: 0 });
            }
        }
        drop(known);
        self.stars.append(&mut added);
        self.relink(clock)?;
        Some((value, violated))
    }

    /// Takes in new links. Paths may use those whose worth is positive, with the stars' amounts or without.
    fn relink(&mut self, clock: &Clock) -> Option<()> {
        let size = self.order.len();
        self.incidence = Incidence::new(size, &self.links.ends, |_| true);
        self.links.set_loads(&self.loads(clock.control).ok()?);
        let mut left = self.links.worth.clone();
        for star in &self.stars {
            let (spokes, rim) = star.spokes_and_rim();
            spokes.iter().for_each(|&link| left[link as usize] -= star.amount);
            rim.iter().for_each(|&link| left[link as usize] += star.amount);
        }
        self.roads =
            Incidence::new(size, &self.links.ends, |link| self.links.worth[link].max(left[link]) > 0.0);
        Some(())
    }
}
