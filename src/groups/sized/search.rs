//! Branch and bound: is there a set of this size with more mass than a threshold?
//!
//! A node has *chosen* some vertices, and takes the rest of its set from those that are *open*. It drops the
//! open vertices that cannot be in such a set, by the rules of [`super::relaxation`], then tries one of the
//! others in and out. A node is undone from trails, so memory does not grow with depth.

use std::sync::Arc;

use super::problem::Problem;
use super::relaxation::Tables;
use crate::check::sized::{Audit, SCALE};
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

/// What a step costs beyond its scans, in edges.
const STEP_WORK: usize = 50;

pub type Listener<'a, 'b, N> = Option<&'a mut Audit<'b, N>>;

/// A chosen vertex, and the lengths of the trails just after it was chosen.
struct Choice {
    vertex: u32,
    /// Its edges to open vertices are on the trail from here to `edges`.
    ties: usize,
    edges: usize,
    vertices: usize,
}

pub struct Search<'a, N> {
    pub(super) problem: &'a Problem<'a, N>,
    pub size: usize,
    pub caps: Arc<Vec<N>>,
    /// For the log: how many smaller sizes had been solved, and the threshold, at the start.
    pub rungs: usize,
    pub first_threshold: N,
    /// It rises to the mass of each set that is `found`.
    pub threshold: N,
    pub found: Option<Vec<u32>>,
    pub work: usize,
    allowed: usize,
    choices: Vec<Choice>,
    /// The mass of the chosen vertices, and what each open one would add to it. Both are scaled.
    pub(super) mass: N,
    pub(super) gain: Vec<N>,
    pub(super) is_open: Vec<bool>,
    pub(super) open: Vec<u32>,
    /// The ranks of the edges between open vertices, in ascending order, and so heaviest first.
    pub(super) live: Vec<u32>,
    vertex_trail: Vec<u32>,
    edge_trail: Vec<u32>,
    pub(super) tables: Tables<N>,
}

impl<'a, N: Int> Search<'a, N> {
    /// Its arrays are made in its first step, on the thread that runs it.
    pub fn new(problem: &'a Problem<'a, N>, size: usize, threshold: N, caps: Arc<Vec<N>>) -> Self {
        Self {
            problem,
            size,
            caps,
            rungs: 0,
            first_threshold: threshold.clone(),
            threshold,
            found: None,
            work: 0,
            allowed: 0,
            choices: Vec::new(),
            mass: N::zero(),
            gain: Vec::new(),
            is_open: Vec::new(),
            open: Vec::new(),
            live: Vec::new(),
            vertex_trail: Vec::new(),
            edge_trail: Vec::new(),
            tables: Tables::default(),
        }
    }

    /// Does about `work` more, and says whether the search is over: no set then beats the threshold.
    pub fn run(&mut self, work: usize, mut audit: Listener<'_, '_, N>, control: &Control) -> Result<bool> {
        self.allowed += work;
        if self.work == 0 {
            self.start(&mut audit)?;
        }
        while self.work < self.allowed && !control.expired() {
            control.check()?;
            self.work += STEP_WORK;
            if self.wanted() > 0 && self.open.len() >= self.wanted() {
                if let Some(vertex) = self.narrow(&mut audit, control)? {
                    audit.iter_mut().try_for_each(|audit| audit.choose(vertex))?;
                    self.choose(vertex);
                }
                continue;
            }
            if self.wanted() == 0 && self.mass >= self.goal() {
                self.threshold = self.mass.clone() / N::from(SCALE);
                self.found = Some(self.chosen().collect());
            }
            audit.iter_mut().try_for_each(|audit| audit.close())?;
            let Some(choice) = self.choices.pop() else { return Ok(true) };
            self.reverse(choice);
        }
        Ok(false)
    }

    fn start(&mut self, audit: &mut Listener<'_, '_, N>) -> Result<()> {
        let (count, edges) = (self.problem.graph.num_vertices(), &self.problem.edges);
        (self.gain, self.is_open, self.open) =
            (self.problem.loops.clone(), vec![true; count], (0..count as u32).collect());
        self.tables = Tables::new(count, edges.len());
        self.drop_by_layers(audit)?;
        let is_live = |&rank: &u32| edges[rank as usize].ends.iter().all(|&v| self.is_open[v as usize]);
        self.live = (0..edges.len() as u32).filter(is_live).collect();
        self.work += STEP_WORK + 2 * count + edges.len() / 2;
        Ok(())
    }

    /// How many vertices are still to be chosen.
    pub(super) fn wanted(&self) -> usize {
        self.size - self.choices.len()
    }

    pub(super) fn chosen(&self) -> impl Iterator<Item = u32> + use<'_, N> {
        self.choices.iter().map(|choice| choice.vertex)
    }

    /// The least scaled mass that beats the threshold.
    pub(super) fn goal(&self) -> N {
        (self.threshold.clone() + N::one()) * N::from(SCALE)
    }

    /// Takes `vertices` and their edges out of the node.
    pub(super) fn shut(&mut self, vertices: &[u32]) {
        let Self { problem, is_open, open, live, edge_trail, .. } = self;
        vertices.iter().for_each(|&v| is_open[v as usize] = false);
        self.vertex_trail.extend(vertices);
        open.retain(|&v| is_open[v as usize]);
        self.work += live.len() + open.len();
        // Writing each edge to both lists and counting it in one avoids a branch that cannot be predicted.
        let (mut kept, mut gone) = (0, edge_trail.len());
        edge_trail.resize(gone + live.len(), 0);
        for place in 0..live.len() {
            let rank = live[place];
            let [u, v] = problem.edges[rank as usize].ends;
            let stays = is_open[u as usize] & is_open[v as usize];
            (live[kept], edge_trail[gone]) = (rank, rank);
            kept += usize::from(stays);
            gone += usize::from(!stays);
        }
        live.truncate(kept);
        edge_trail.truncate(gone);
    }

    fn choose(&mut self, vertex: u32) {
        let ties = self.edge_trail.len();
        self.shut(&[vertex]);
        self.mass += &self.gain[vertex as usize];
        for edge in self.edge_trail[ties..].iter().map(|&rank| &self.problem.edges[rank as usize]) {
            self.gain[(edge.ends[0] ^ edge.ends[1] ^ vertex) as usize] += &edge.weight;
        }
        self.choices.push(Choice {
            vertex,
            ties,
            edges: self.edge_trail.len(),
            vertices: self.vertex_trail.len(),
        });
    }

    /// Goes back to the node that made `choice`, with that vertex left out.
    fn reverse(&mut self, Choice { vertex, ties, edges, vertices }: Choice) {
        self.mass -= &self.gain[vertex as usize];
        for edge in self.edge_trail[ties..edges].iter().map(|&rank| &self.problem.edges[rank as usize]) {
            self.gain[(edge.ends[0] ^ edge.ends[1] ^ vertex) as usize] -= &edge.weight;
        }
        self.vertex_trail[vertices..].iter().for_each(|&v| self.is_open[v as usize] = true);
        self.open.extend(self.vertex_trail.drain(vertices..));
        self.live.extend(self.edge_trail.drain(edges..));
        // This sort merges the runs that it finds.
        self.live.sort();
        self.work += self.live.len();
    }
}
