//! Checks a set of a given size, and the bound on all such sets.
//!
//! The bound comes from counting, from the layers, or from searches. The [`Audit`] follows a search node by
//! node. It keeps its own record of which vertices are chosen, open and out, and puts none out without a reason
//! that it has tested.

mod members;
mod reasons;

pub use self::members::members;
pub use self::reasons::Reason;
use super::density;
use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Family, Graph};

/// Weights are shared out in parts of one over this.
pub const SCALE: i32 = 1 << 10;

/// A value is at most the total weight and `size` tolls, each no more than the largest weight. A bound adds
/// `size` values. A cap is at most the total weight, and is multiplied by a size.
pub fn width(graph: &Graph, size: usize) -> Width {
    let weights = &graph.weights().integers;
    let most =
        (weights.total() + 1) * size.max(4 * SCALE as usize) + weights.largest() * size * size * 4 * SCALE;
    Width::holding(&(most * 4))
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Chosen,
    Out,
}

pub struct Audit<'a, N> {
    graph: &'a Graph,
    control: &'a Control,
    /// For each size up to the one asked for, a mass that no set exceeds.
    caps: Vec<N>,
    /// At the size asked for, sets may have to be connected, and then have a cap of their own.
    connected: bool,
    connected_cap: N,
    heaviest: N,
    /// The density of each vertex's layer, scaled and rounded up.
    levels: Option<Vec<N>>,
    /// The search under way claims that no set of `size` has more mass than `threshold`.
    size: usize,
    threshold: N,
    state: Vec<State>,
    /// The first so many of each are all that are not out, and perhaps some that are.
    vertices: (Vec<u32>, usize),
    edges: (Vec<u32>, usize),
    /// The chosen vertices, each with how many vertices and edges there were, and how many were out.
    choices: Vec<(u32, usize, usize, usize)>,
    out: Vec<u32>,
    values: Vec<N>,
}

impl<'a, N: Int> Audit<'a, N> {
    pub fn new(graph: &'a Graph, size: usize, connected: bool, control: &'a Control) -> Result<Self> {
        require(width(graph, size) <= N::WIDTH, || "the numbers are too narrow".into())?;
        let (mut loops, mut others) = (Vec::new(), Vec::new());
        for (edge, [u, v]) in graph.edges().iter().enumerate() {
            control.poll(edge)?;
            if u == v { &mut loops } else { &mut others }.push(graph.weights().integers.get::<N>(edge));
        }
        loops.sort_unstable();
        others.sort_unstable();
        // The j-th vertex adds at most one loop and j - 1 other edges.
        let mut caps = vec![N::zero()];
        for j in 1..=size {
            let added = others.drain(others.len().saturating_sub(j - 1)..).chain(loops.pop());
            caps.push(added.fold(caps[j - 1].clone(), |sum, weight| sum + weight));
        }
        let count = graph.num_vertices();
        Ok(Self {
            graph,
            control,
            connected,
            connected_cap: caps[size].clone(),
            caps,
            heaviest: N::from_big(&graph.weights().integers.largest()) * N::from(SCALE),
            levels: None,
            size: 0,
            threshold: N::zero(),
            state: vec![State::Out; count],
            vertices: ((0..count as u32).collect(), 0),
            edges: ((0..graph.edges().len() as u32).collect(), 0),
            choices: Vec::new(),
            out: Vec::new(),
            values: vec![N::zero(); count],
        })
    }

    /// Checked layers give each vertex a load, and no set has more mass than load.
    pub fn read_layers(&mut self, layers: &density::Claim<'_>, shares: &Integers) -> Result<()> {
        require(self.graph.costs().integers.are_ones(), || "the vertices have costs".into())?;
        density::layers(Family::Graph(self.graph), layers, Some(shares), self.control)?;
        let (mut levels, mut before, mut j) = (Vec::new(), N::zero(), 1);
        for layer in 0..layers.masses.len() {
            let (mass, size) = (layers.masses.get::<N>(layer), layers.sizes.get::<i32>(layer));
            for (cap, taken) in self.caps.iter_mut().skip(j).zip(1..=size) {
                *cap = cap.clone().min(mass.clone() * N::from(taken) / N::from(size) + &before);
            }
            levels.push((mass.clone() * N::from(SCALE) + N::from(size - 1)) / N::from(size));
            (before, j) = (before + mass, j + size as usize);
        }
        self.levels = Some(layers.layer_of.iter().map(|&layer| levels[layer as usize].clone()).collect());
        Ok(())
    }

    /// Starts on the claim that no set of `size` has more mass than `threshold`.
    pub fn begin(&mut self, size: usize, threshold: &BigInt) -> Result<()> {
        let is_possible = (BigInt::ZERO..=self.graph.weights().integers.total()).contains(threshold);
        require((1..self.caps.len()).contains(&size) && is_possible, || "a search is for other data".into())?;
        self.spread_caps();
        (self.size, self.threshold) = (size, N::from_big(threshold));
        (self.vertices.1, self.edges.1) = (self.vertices.0.len(), self.edges.0.len());
        self.state.fill(State::Open);
        self.choices.clear();
        self.out.clear();
        Ok(())
    }

    /// Goes on to the sets that hold `vertex`. The others come when those are closed.
    pub fn choose(&mut self, vertex: u32) -> Result<()> {
        self.require_open(vertex)?;
        require(self.choices.len() < self.size, || "a search chose too many vertices".into())?;
        self.choices.push((vertex, self.vertices.1, self.edges.1, self.out.len()));
        self.state[vertex as usize] = State::Chosen;
        Ok(())
    }

    /// Ends a node that has one set or none. If the one beats the threshold, the claim becomes that much weaker.
    pub fn close(&mut self) -> Result<()> {
        require(self.size > 0, || "no search is under way".into())?;
        if self.choices.len() == self.size {
            self.threshold = self.threshold.clone().max(self.count_gains()? / N::from(SCALE));
        } else {
            require(self.state.len() - self.out.len() < self.size, || {
                "a search left some sets untried".into()
            })?;
        }
        if let Some((vertex, vertices, edges, out)) = self.choices.pop() {
            self.out.drain(out..).for_each(|v| self.state[v as usize] = State::Open);
            (self.vertices.1, self.edges.1) = (vertices, edges);
            self.put_out(vertex);
        } else {
            let cap = if self.must_connect() { &mut self.connected_cap } else { &mut self.caps[self.size] };
            *cap = cap.clone().min(self.threshold.clone());
            self.size = 0;
        }
        Ok(())
    }

    /// Proves that no set of the size asked for has more mass than `bound`.
    pub fn confirm(mut self, mass: &BigInt, bound: &BigInt) -> Result<()> {
        self.spread_caps();
        let proved = self.caps.into_iter().next_back().map_or(N::zero(), |cap| cap.min(self.connected_cap));
        require(mass <= bound && proved.to_big() <= *bound, || {
            "the upper bound is lower than what is proved".into()
        })
    }

    /// An edge outlasts all but two of the j ways to drop a vertex from a set of j, and a loop all but one.
    fn spread_caps(&mut self) {
        for j in 3..self.caps.len() {
            let implied = self.caps[j - 1].clone() * N::from(j as i32) / N::from(j as i32 - 2);
            self.caps[j] = self.caps[j].clone().min(implied);
        }
    }

    fn must_connect(&self) -> bool {
        self.connected && self.size + 1 == self.caps.len()
    }

    fn require_open(&self, vertex: u32) -> Result<()> {
        require(self.state.get(vertex as usize) == Some(&State::Open), || {
            format!("{} is not open", Vertex(vertex))
        })
    }

    fn put_out(&mut self, vertex: u32) {
        self.state[vertex as usize] = State::Out;
        self.out.push(vertex);
    }
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(otherwise())) }
}
