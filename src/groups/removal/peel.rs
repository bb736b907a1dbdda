//! The first narrowing: a vertex whose degree per cost is at most the floor can hold all its sets itself.

use super::Ratio;
use super::units::{Units, capacity};
use crate::check::groups::Audit;
use crate::control::Control;
use crate::error::Result;
use crate::exact::Integers;
use crate::graph::Family;

/// A floor is at most this share of the last one, and this share of a density that is known to be left.
const FALL: f32 = 0.45;
const SHARE_OF_DENSITY: f32 = 0.8;
/// Peeling ends with the first pass that keeps more than this share of the sets.
const STALL: f32 = 0.85;
const KEPT: u8 = u8::MAX;
/// How many edges are read between looks at the control.
const STRETCH: usize = 1 << 16;

/// What is left of some sets once the vertices of low degree are gone.
#[derive(Clone)]
pub struct Core {
    pub units: Units,
    pub floor: f32,
    /// Both in ascending order.
    pub vertices: Vec<u32>,
    pub sets: Vec<u32>,
    /// The pass that dropped each vertex.
    dropped_in: Vec<u8>,
    passes: u8,
    degree: Vec<i64>,
    mass: i64,
}

impl Core {
    /// The core of `sets` at a floor well under the `ceiling` on their densities. If there is none, or if
    /// the caller `is_lost` far above the next group, the floor goes by an estimate.
    pub fn below(
        family: Family<'_>,
        sets: &[u32],
        ceiling: Option<&Ratio>,
        is_lost: bool,
        control: &Control,
    ) -> Result<Self> {
        let core = Self::whole(family, sets, control)?;
        let mut floor = ceiling.map_or(f32::MAX, |ceiling| core.units.level(ceiling) * FALL);
        if ceiling.is_none() || is_lost {
            floor = floor.min(core.clone().estimate(family, control)? * SHARE_OF_DENSITY);
        }
        core.peel(family, floor, control)
    }

    /// The core of `sets` at a floor just under `density`.
    pub fn just_under(family: Family<'_>, sets: &[u32], density: &Ratio, control: &Control) -> Result<Self> {
        let core = Self::whole(family, sets, control)?;
        let floor = Some(core.units.level(density) * 0.999).filter(|level| level.is_normal());
        core.peel(family, floor.unwrap_or(0.0), control)
    }

    fn whole(family: Family<'_>, sets: &[u32], control: &Control) -> Result<Self> {
        let count = family.num_vertices();
        let mut core = Self {
            units: Units::new(family, sets),
            floor: 0.0,
            vertices: (0..count as u32).collect(),
            sets: sets.to_vec(),
            dropped_in: vec![KEPT; count],
            passes: 0,
            degree: vec![0; count],
            mass: 0,
        };
        core.recount(family, control)?;
        core.drop_vertices(family, 0.0);
        Ok(core)
    }

    fn peel(mut self, family: Family<'_>, floor: f32, control: &Control) -> Result<Self> {
        self.floor = floor;
        while self.passes < KEPT && self.drop_vertices(family, floor) {
            let before = self.sets.len();
            self.recount(family, control)?;
            if self.sets.len() as f32 >= before as f32 * STALL {
                break;
            }
        }
        Ok(self)
    }

    /// The level of some set, found by dropping the vertices under a little more than the mean degree, again
    /// and again (Bahmani, Kumar and Vassilvitskii, "Densest subgraph in streaming and MapReduce").
    fn estimate(mut self, family: Family<'_>, control: &Control) -> Result<f32> {
        let mut best = 0f64;
        while !self.sets.is_empty() && self.passes < KEPT {
            let size = self.vertices.iter().map(|&v| self.units.cost(family, v)).sum::<f64>().max(1.0);
            let degrees: f64 = self.vertices.iter().map(|&v| self.degree[v as usize] as f64).sum();
            best = best.max(self.mass as f64 / size);
            if !self.drop_vertices(family, (1.25 * degrees / size) as f32) {
                break;
            }
            self.recount(family, control)?;
        }
        Ok(best as f32)
    }

    /// Says whether there were any at or under `level`.
    fn drop_vertices(&mut self, family: Family<'_>, level: f32) -> bool {
        let (before, mut kept) = (self.vertices.len(), 0);
        for place in 0..before {
            let v = self.vertices[place];
            let stays = self.degree[v as usize] > capacity(self.units.cost(family, v), level);
            self.dropped_in[v as usize] = if stays { KEPT } else { self.passes };
            self.vertices[kept] = v;
            kept += usize::from(stays);
        }
        self.vertices.truncate(kept);
        self.passes += 1;
        kept < before
    }

    /// Drops the sets that have lost a member, and counts the degrees afresh.
    fn recount(&mut self, family: Family<'_>, control: &Control) -> Result<()> {
        self.vertices.iter().for_each(|&v| self.degree[v as usize] = 0);
        let (up, down) = (self.units.weight_shift.max(0), (-self.units.weight_shift).clamp(0, 63));
        match (family, family.weights()) {
            (Family::Graph(graph), Integers::Ones(_)) => {
                self.recount_edges(graph.edges(), |_| 1 << up, control)
            }
            (Family::Graph(graph), Integers::Small(weights)) => {
                self.recount_edges(graph.edges(), |edge| (((weights[edge] << up) - 1) >> down) + 1, control)
            }
            _ => self.recount_sets(family, control),
        }
    }

    /// The usual case, with no choice left inside the loop. `rounded` must agree with [`Units::weight`].
    fn recount_edges(
        &mut self,
        edges: &[[u32; 2]],
        rounded: impl Fn(usize) -> i64,
        control: &Control,
    ) -> Result<()> {
        let (sets, dropped_in, degree) = (&mut self.sets[..], &self.dropped_in[..], &mut self.degree[..]);
        let (mut kept, mut mass) = (0, 0);
        for start in (0..sets.len()).step_by(STRETCH) {
            control.check()?;
            for place in start..sets.len().min(start + STRETCH) {
                let edge = sets[place];
                let [u, v] = edges[edge as usize].map(|end| end as usize);
                let stays = dropped_in[u] & dropped_in[v] == KEPT;
                let weight = rounded(edge as usize) * i64::from(stays);
                degree[u] += weight;
                degree[v] += weight * i64::from(u != v);
                mass += weight;
                sets[kept] = edge;
                kept += usize::from(stays);
            }
        }
        self.sets.truncate(kept);
        self.mass = mass;
        Ok(())
    }

    fn recount_sets(&mut self, family: Family<'_>, control: &Control) -> Result<()> {
        let (units, dropped_in, degree) = (self.units, &self.dropped_in[..], &mut self.degree[..]);
        let mut mass = 0;
        keep_sets(
            family,
            &mut self.sets,
            |v| dropped_in[v as usize] == KEPT,
            #[inline(always)]
            |set, members, stays| {
                let weight = units.weight(family, set) * i64::from(stays);
                members.iter().for_each(|&v| degree[v as usize] += weight);
                mass += weight;
            },
            control,
        )?;
        self.mass = mass;
        Ok(())
    }

    /// Tells the audit that each of `sets` outside the core goes whole to the first member dropped.
    pub fn explain(&self, family: Family<'_>, sets: &[u32], audit: &mut Audit<'_>) -> Result<()> {
        let mut shares = Vec::new();
        for &set in sets {
            let members = family.set(set as usize);
            let first = members.iter().min_by_key(|&&v| self.dropped_in[v as usize]);
            if let Some(&holder) = first.filter(|&&v| self.dropped_in[v as usize] != KEPT) {
                let weight = self.units.weight(family, set) as u32;
                shares.extend(members.iter().map(|&v| if v == holder { weight } else { 0 }));
            }
        }
        audit.narrow(self.units.density(self.floor).terms(), self.units.weight_shift, &shares, &self.vertices)
    }
}

/// Keeps the sets whose members are all kept. `visit` hears of every set, and whether it stays.
///
/// Writing every set and counting only those that stay avoids a branch that cannot be predicted.
#[inline(always)]
pub fn keep_sets(
    family: Family<'_>,
    sets: &mut Vec<u32>,
    is_kept: impl Fn(u32) -> bool,
    mut visit: impl FnMut(u32, &[u32], bool),
    control: &Control,
) -> Result<()> {
    let (mut kept, all) = (0, &mut sets[..]);
    for place in 0..all.len() {
        control.poll(place)?;
        let set = all[place];
        let stays;
        match *family.set(set as usize) {
            [u, v] => {
                stays = is_kept(u) & is_kept(v);
                visit(set, &[u, v], stays);
            }
            ref members => {
                stays = members.iter().all(|&v| is_kept(v));
                visit(set, members, stays);
            }
        }
        all[kept] = set;
        kept += usize::from(stays);
    }
    sets.truncate(kept);
    Ok(())
}
