//! Goldberg and Tarjan's push-relabel, in waves that run downhill, with global relabelling.
//!
//! Excesses gather as they travel, so a long path is crossed once where Dinic's algorithm crosses it once
//! for each excess on it.

use num_traits::{Signed, Zero};

use super::network::{Active, Network, STRANDED};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

/// What handling a node costs beyond scanning its arcs, in arcs.
const NODE_WORK: u64 = 8;
/// Distances are measured afresh once relabelling has cost this fraction of measuring them, or pushing on
/// stale labels has cost as much.
const PATIENCE: u64 = 8;

impl<N: Int> Network<N> {
    /// Moves as much excess to deficits as can go. What is left stays wherever it was stranded.
    pub fn push_relabel(&mut self, control: &Control) -> Result<()> {
        self.push_relabel_within(&N::Total::zero(), control)
    }

    /// Stops once the excess that can still reach a deficit is at most `slack`. The stranded nodes are then
    /// a cut within `slack` of the minimum.
    pub fn push_relabel_within(&mut self, slack: &N::Total, control: &Control) -> Result<()> {
        self.open_all();
        self.push_relabel_open(slack, None, u64::MAX, control).map(drop)
    }

    /// Gives up soon after `arcs_scanned` passes `most_arcs`. Says whether it finished.
    pub fn try_push_relabel(&mut self, most_arcs: u64, control: &Control) -> Result<bool> {
        self.open_all();
        self.push_relabel_open(&N::Total::zero(), None, most_arcs, control)
    }

    /// `among` is as [`Self::measure_distances_among`] takes it.
    pub(super) fn push_relabel_open(
        &mut self,
        slack: &N::Total,
        among: Option<&[u32]>,
        most_arcs: u64,
        control: &Control,
    ) -> Result<bool> {
        let mut active = std::mem::take(&mut self.active);
        loop {
            let before = self.arcs_scanned;
            self.measure_distances_among(among, control)?;
            let ahead = &mut active.ahead;
            ahead.clear();
            ahead.extend(self.open.iter().filter(|&&v| self.excess[v as usize].is_positive()));
            let moving = || ahead.iter().fold(N::Total::zero(), |sum, &v| sum + &self.excess[v as usize]);
            if ahead.is_empty() || (slack.is_positive() && moving() <= *slack) {
                break;
            }
            if self.arcs_scanned > most_arcs {
                return Ok(false);
            }
            let measuring = self.arcs_scanned - before + NODE_WORK * self.open.len() as u64;
            let mut relabelling = self.wave(&mut active, control)?;
            let enough = self.arcs_scanned + measuring;
            while relabelling < measuring / PATIENCE
                && self.arcs_scanned < enough
                && !active.behind.is_empty()
            {
                std::mem::swap(&mut active.ahead, &mut active.behind);
                active.ahead.sort_unstable_by_key(|&v| self.label[v as usize]);
                relabelling += self.wave(&mut active, control)?;
            }
            active.behind.clear();
        }
        self.active = active;
        Ok(true)
    }

    /// Discharges nodes from the highest label down. Returns the work spent on relabelling.
    fn wave(&mut self, active: &mut Active, control: &Control) -> Result<u64> {
        let Active { ahead, crest, below, behind } = active;
        let mut work = 0;
        while let Some(&highest) = below.last().or(ahead.last()) {
            let height = self.label[highest as usize];
            std::mem::swap(crest, below);
            while let Some(v) = ahead.pop_if(|v| self.label[*v as usize] == height) {
                crest.push(v);
            }
            for (place, &v) in crest.iter().enumerate() {
                self.look_ahead(crest, place);
                control.check()?;
                work +=
                    self.discharge(v, |u, label| if label < height { below.push(u) } else { behind.push(u) });
            }
            crest.clear();
        }
        Ok(work)
    }

    /// Pushes from `v` until it has no excess or is stranded. `wake` hears of each node that gains its first
    /// excess, and of its label. Returns the work spent on relabelling.
    #[inline]
    fn discharge(&mut self, v: u32, mut wake: impl FnMut(u32, u32)) -> u64 {
        let all = self.arcs_from(v);
        let mut work = 0;
        loop {
            let below = self.label[v as usize].wrapping_sub(1);
            let from = if self.label[v as usize] == 0 { all.end } else { self.current[v as usize] as usize };
            for arc in from..all.end {
                let head = self.arcs[arc].head;
                if self.arcs[arc].residual.is_positive() & (self.label[head as usize] == below) {
                    let moved =
                        self.arcs[arc].residual.cast::<N::Total>().min(self.excess[v as usize].clone());
                    self.send(arc, &moved.cast());
                    let was_active = self.excess[head as usize].is_positive();
                    self.receive(head, &moved);
                    if !was_active && self.excess[head as usize].is_positive() {
                        wake(head, below);
                    }
                    self.excess[v as usize] -= moved;
                    if !self.excess[v as usize].is_positive() {
                        self.current[v as usize] = arc as u32;
                        self.arcs_scanned += (arc + 1 - from) as u64;
                        return work;
                    }
                }
            }
            self.arcs_scanned += (all.end - from + all.len()) as u64;
            work += NODE_WORK + all.len() as u64;
            if !self.relabel(v) {
                return work;
            }
        }
    }

    /// Lifts `v` to just above its lowest neighbour, and says whether it may still reach a deficit.
    #[inline]
    fn relabel(&mut self, v: u32) -> bool {
        let all = self.arcs_from(v);
        // The label above the arc's position, so that one minimum finds both.
        let mut lowest = u64::MAX;
        for (arc, position) in self.arcs[all.clone()].iter().zip(all.start as u64..) {
            let closed = if arc.residual.is_positive() { 0 } else { STRANDED };
            lowest = lowest.min(u64::from(self.label[arc.head as usize] | closed) << 32 | position);
        }
        // A shortest path to a deficit passes through open nodes alone.
        let label = (lowest >> 32) as u32;
        let reaches = (label as usize) < self.open.len();
        self.label[v as usize] = if reaches { label + 1 } else { STRANDED };
        self.current[v as usize] = lowest as u32;
        reaches
    }
}
