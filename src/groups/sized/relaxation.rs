//! The rules by which a search drops open vertices. With r vertices still wanted, most give each open vertex
//! a *value*, such that no r of them add more mass than their values.

use super::search::{Listener, Search};
use crate::check::sized::{Reason, SCALE};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

/// Sweeps go on while each closes this part of the gap between the bound and the goal.
const SWEEP_GAIN: i32 = 6;
/// A node that has lost this part of its open vertices is narrowed again before it branches.
const NARROW_AGAIN: usize = 6;

/// By vertex, but for the shares. Only the entries of open vertices and live edges mean anything.
#[derive(Default)]
pub struct Tables<N> {
    value: Vec<N>,
    /// How many live edges a vertex has, the weight of its r - 1 heaviest, and half the weight of the next.
    count: Vec<u32>,
    heaviest: Vec<N>,
    toll: Vec<N>,
    /// What the first end of each edge holds over half, with tolls and without. Later nodes start from these.
    leans: [Vec<N>; 2],
    is_reached: Vec<bool>,
    sorted: Vec<N>,
}

impl<N: Int> Tables<N> {
    pub fn new(vertices: usize, edges: usize) -> Self {
        let [value, heaviest, toll, with, without] =
            [vertices, vertices, vertices, edges, edges].map(|len| vec![N::zero(); len]);
        let (count, is_reached) = (vec![0; vertices], vec![false; vertices]);
        Self { value, count, heaviest, toll, leans: [with, without], is_reached, sorted: Vec::new() }
    }
}

impl<N: Int> Search<'_, N> {
    /// Applies the rules, cheapest first. Returns the vertex to branch on, unless the node has changed much.
    pub(super) fn narrow(
        &mut self,
        audit: &mut Listener<'_, '_, N>,
        control: &Control,
    ) -> Result<Option<u32>> {
        let (wanted, before) = (self.wanted(), self.open.len());
        let has_shrunk = |search: &Self| search.open.len() < wanted.max(before - before / NARROW_AGAIN);
        let mut next_to_chosen = None;
        if wanted < self.size {
            // The vertices to come have no more mass among themselves than any set of their number.
            self.open.iter().for_each(|&v| self.tables.value[v as usize] = self.gain[v as usize].clone());
            let (_, useless) = self.judge(self.caps[wanted].clone() * N::from(SCALE));
            self.drop(&useless, Why::Smaller, audit)?;
            if self.problem.question.connected && self.size == self.problem.question.size && !has_shrunk(self)
            {
                next_to_chosen = Some(self.drop_far(audit)?);
            }
        }
        if has_shrunk(self) {
            return Ok(None);
        }
        let has_tolls = self.drop_light(audit)?;
        for with_tolls in [true, false].into_iter().filter(|&with_tolls| has_tolls || !with_tolls) {
            if !has_shrunk(self) {
                self.drop_by_shares(with_tolls, audit, control)?;
            }
        }
        if has_shrunk(self) {
            return Ok(None);
        }
        let promise = |&v: &u32| {
            (self.gain[v as usize].clone() + &self.tables.value[v as usize], self.tables.count[v as usize], v)
        };
        let choices = next_to_chosen.as_ref().unwrap_or(&self.open);
        Ok(choices.iter().copied().filter(|&v| self.is_open[v as usize]).max_by_key(promise))
    }

    /// A set has no more mass than the densities of its vertices' layers add up to.
    pub(super) fn drop_by_layers(&mut self, audit: &mut Listener<'_, '_, N>) -> Result<()> {
        let Some(levels) = &self.problem.levels else { return Ok(()) };
        self.tables.value.clone_from(levels);
        let (_, useless) = self.judge(N::zero());
        self.drop(&useless, Why::Layers, audit)
    }

    /// A connected set reaches no further from the chosen vertices than it has vertices to come. Returns
    /// those one step away.
    fn drop_far(&mut self, audit: &mut Listener<'_, '_, N>) -> Result<Vec<u32>> {
        let (mut wave, mut nearest): (Vec<u32>, _) = (self.chosen().collect(), None);
        self.open.iter().for_each(|&v| self.tables.is_reached[v as usize] = false);
        for _ in 0..self.wanted() {
            let mut next = Vec::new();
            for &u in wave.iter().flat_map(|&v| self.problem.graph.adjacency().neighbours(v)) {
                self.work += 1;
                if self.is_open[u as usize]
                    && !std::mem::replace(&mut self.tables.is_reached[u as usize], true)
                {
                    next.push(u);
                }
            }
            nearest.get_or_insert_with(|| next.clone());
            wave = next;
            if wave.is_empty() {
                break;
            }
        }
        let far: Vec<u32> =
            self.open.iter().copied().filter(|&v| !self.tables.is_reached[v as usize]).collect();
        self.drop(&far, Why::Far, audit)?;
        Ok(nearest.unwrap_or_default())
    }

    /// A set less one vertex is within the cap of the size below, so each vertex must bring the rest of the
    /// goal. Also sets the tolls, and says whether there are any.
    fn drop_light(&mut self, audit: &mut Listener<'_, '_, N>) -> Result<bool> {
        let (wanted, needed) =
            (self.wanted() as u32, self.goal() - self.caps[self.size - 1].clone() * N::from(SCALE));
        let Tables { count, heaviest, toll, .. } = &mut self.tables;
        for v in self.open.iter().map(|&v| v as usize) {
            (count[v], heaviest[v], toll[v]) = (0, self.gain[v].clone(), N::zero());
        }
        let mut has_tolls = false;
        for edge in self.live.iter().map(|&rank| &self.problem.edges[rank as usize]) {
            for v in edge.ends.map(|end| end as usize) {
                count[v] += 1;
                heaviest[v] += if count[v] < wanted { edge.weight.clone() } else { N::zero() };
                if count[v] == wanted {
                    (toll[v], has_tolls) = (edge.weight.clone() / N::from(2), true);
                }
            }
        }
        self.work += self.live.len() + self.open.len();
        let light: Vec<u32> = self.open.iter().copied().filter(|&v| heaviest[v as usize] < needed).collect();
        self.drop(&light, Why::Light, audit)?;
        Ok(has_tolls)
    }

    /// Each edge shares its weight between its ends, and sweeps even the values out. With tolls, a vertex
    /// first pays its toll for each of the r - 1 edges that it can have, and an edge shares what is left.
    fn drop_by_shares(
        &mut self,
        with_tolls: bool,
        audit: &mut Listener<'_, '_, N>,
        control: &Control,
    ) -> Result<()> {
        let others = N::from(self.wanted() as i32 - 1);
        let Tables { value, toll, leans, .. } = &mut self.tables;
        for v in self.open.iter().map(|&v| v as usize) {
            if !with_tolls {
                toll[v].set_zero();
            }
            value[v] = toll[v].clone() * &others + &self.gain[v];
        }
        // The edges with something to share, as their ends, rank and half of that something.
        let (leans, mut shared) = (&mut leans[usize::from(with_tolls)], Vec::with_capacity(self.live.len()));
        for &rank in &self.live {
            let edge = &self.problem.edges[rank as usize];
            let [u, v] = edge.ends.map(|end| end as usize);
            let half = (edge.weight.clone() - &toll[u] - &toll[v]) / N::from(2);
            if half.is_positive() {
                let lean = &mut leans[rank as usize];
                *lean = lean.clone().min(half.clone()).max(-half.clone());
                value[u] += half.clone() + &*lean;
                value[v] += half.clone() - &*lean;
                shared.push((edge.ends, rank, half));
            }
        }
        self.work += self.live.len();
        let (mut slack, mut useless) = self.judge(N::zero());
        while !slack.is_negative() && !shared.is_empty() && !control.expired() {
            control.check()?;
            let (value, leans) = (&mut self.tables.value, &mut self.tables.leans[usize::from(with_tolls)]);
            for ([u, v], rank, half) in &shared {
                let (u, v, lean) = (*u as usize, *v as usize, &mut leans[*rank as usize]);
                // Half as much again as would level the ends, which spreads weight faster.
                let wanted = (value[v].clone() - &value[u]) / N::from(4) * N::from(3) + &*lean;
                let moved = wanted.min(half.clone()).max(-half.clone()) - &*lean;
                value[u] += &moved;
                value[v] -= &moved;
                *lean += moved;
            }
            self.work += 2 * shared.len();
            let before = slack;
            (slack, useless) = self.judge(N::zero());
            if before - &slack <= slack.clone() / N::from(SWEEP_GAIN) {
                break;
            }
        }
        self.drop(&useless, Why::Shares { with_tolls }, audit)
    }

    /// By how much the chosen mass, the best values and `extra` pass the goal, and the vertices with which
    /// they would fall short of it.
    fn judge(&mut self, extra: N) -> (N, Vec<u32>) {
        let (wanted, goal) = (self.wanted(), self.goal());
        let Tables { value, sorted, .. } = &mut self.tables;
        sorted.clear();
        sorted.extend(self.open.iter().map(|&v| value[v as usize].clone()));
        self.work += 2 * sorted.len();
        let (better, last, _) = sorted.select_nth_unstable_by(wanted - 1, |a, b| b.cmp(a));
        let slack = better.iter().fold(extra + &self.mass + &*last, |sum, value| sum + value) - goal;
        let least = last.clone() - &slack;
        let is_useless = |&v: &u32| slack.is_negative() || value[v as usize] < least;
        let useless = self.open.iter().copied().filter(is_useless).collect();
        (slack, useless)
    }

    fn drop(&mut self, vertices: &[u32], why: Why, audit: &mut Listener<'_, '_, N>) -> Result<()> {
        if vertices.is_empty() {
            return Ok(());
        }
        if let Some(audit) = audit {
            let (tolls, rank_of) = (&self.tables.toll[..], &self.problem.rank_of);
            let leans = &self.tables.leans[usize::from(matches!(why, Why::Shares { with_tolls: true }))];
            let lean = |edge: usize| leans[rank_of[edge] as usize].clone();
            let reason = match why {
                Why::Layers => Reason::Layers,
                Why::Smaller => Reason::Smaller,
                Why::Far => Reason::Far,
                Why::Light => Reason::Light { tolls },
                Why::Shares { .. } => Reason::Shares { tolls, lean: &lean },
            };
            audit.drop(vertices, &reason)?;
        }
        self.shut(vertices);
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Why {
    Layers,
    Smaller,
    Far,
    Light,
    Shares { with_tolls: bool },
}
