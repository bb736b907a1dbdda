//! What all searches share, and the bounds that need no search.

use std::collections::HashMap;

use super::Question;
use crate::check::sized::SCALE;
use crate::control::Control;
use crate::density::Layers;
use crate::error::Result;
use crate::exact::Int;
use crate::graph::Graph;

pub struct Edge<N> {
    pub ends: [u32; 2],
    /// Times [`SCALE`], so that it can be shared out.
    pub weight: N,
}

pub struct Problem<'a, N> {
    pub graph: &'a Graph,
    pub question: Question,
    /// Heaviest first, without the loops, and the place here of each of the graph's edges.
    pub edges: Vec<Edge<N>>,
    pub rank_of: Vec<u32>,
    /// The weight of each vertex's loop, and the density of its layer rounded up, both times [`SCALE`].
    pub loops: Vec<N>,
    pub levels: Option<Vec<N>>,
    /// The mass and the number of vertices of each layer.
    layers: Vec<(N, N)>,
}

impl<'a, N: Int> Problem<'a, N> {
    pub fn new(graph: &'a Graph, question: Question, control: &Control) -> Result<Self> {
        let (mut loops, mut ranked) =
            (vec![N::zero(); graph.num_vertices()], Vec::with_capacity(graph.edges().len()));
        for (index, &[u, v]) in graph.edges().iter().enumerate() {
            control.poll(index)?;
            let weight = graph.weights().integers.get::<N>(index) * N::from(SCALE);
            if u == v { loops[u as usize] = weight } else { ranked.push((weight, index as u32)) }
        }
        rayon::slice::ParallelSliceMut::par_sort_unstable_by(&mut ranked[..], |a, b| {
            b.0.cmp(&a.0).then(a.1.cmp(&b.1))
        });
        control.check()?;
        let mut rank_of = vec![0; graph.edges().len()];
        ranked.iter().zip(0..).for_each(|(&(_, index), rank)| rank_of[index as usize] = rank);
        let edges = ranked
            .into_iter()
            .map(|(weight, index)| Edge { ends: graph.edges()[index as usize], weight })
            .collect();
        Ok(Self { graph, question, edges, rank_of, loops, levels: None, layers: Vec::new() })
    }

    pub fn read_layers(&mut self, layers: &Layers) {
        self.layers = (0..layers.masses.len())
            .map(|layer| (layers.masses.get(layer), layers.sizes.get(layer)))
            .collect();
        let levels: Vec<N> =
            self.layers.iter().map(|(mass, size)| (mass.clone() * N::from(SCALE)).div_ceil(size)).collect();
        self.levels = Some(layers.layer_of.iter().map(|&layer| levels[layer as usize].clone()).collect());
    }

    /// For each size up to the one wanted, a mass that no set of that size exceeds.
    ///
    /// It has no more edges than pairs. Nor has it more mass than the vertices of the densest layers carry.
    pub fn first_caps(&self) -> Vec<N> {
        let mut loops: Vec<&N> = self.loops.iter().filter(|weight| weight.is_positive()).collect();
        loops.sort_unstable();
        let (mut edges, mut heaviest) = (self.edges.iter(), N::zero());
        let (mut layers, mut carried, mut taken) = (self.layers.iter().peekable(), N::zero(), N::zero());
        let mut caps = vec![N::zero()];
        for others in 0..self.question.size {
            edges
                .by_ref()
                .take(others)
                .map(|edge| &edge.weight)
                .chain(loops.pop())
                .for_each(|weight| heaviest += weight);
            let mut cap = heaviest.clone() / N::from(SCALE);
            if let Some((mass, size)) = layers.peek() {
                taken += N::one();
                cap = cap.min(mass.clone() * &taken / size + &carried);
                if taken == *size {
                    (carried, taken) = (carried + mass, N::zero());
                    layers.next();
                }
            }
            caps.push(cap);
        }
        with_cap(&caps, 0, N::zero())
    }

    pub fn mass_of(&self, vertices: &[u32]) -> N {
        self.edges_among(vertices).into_iter().fold(N::zero(), |mass, (_, weight)| mass + weight)
    }

    /// The mass left once the vertices of least degree are gone, one by one, down to `size` of them.
    pub fn mass_after_peeling(&self, vertices: &[u32], size: usize) -> N {
        let (mut edges, mut left): (_, Vec<usize>) =
            (self.edges_among(vertices), (0..vertices.len()).collect());
        while left.len() > size {
            let mut degree = vec![N::zero(); vertices.len()];
            edges.iter().for_each(|(ends, weight)| ends.iter().for_each(|&end| degree[end] += weight));
            left.sort_unstable_by_key(|&v| std::cmp::Reverse((&degree[v], v)));
            let lightest = left.pop();
            edges.retain(|(ends, _)| ends.iter().all(|&end| Some(end) != lightest));
        }
        edges.into_iter().fold(N::zero(), |mass, (_, weight)| mass + weight)
    }

    /// With their ends as places in `vertices`, and their weights not scaled.
    fn edges_among(&self, vertices: &[u32]) -> Vec<([usize; 2], N)> {
        let place: HashMap<u32, usize, foldhash::fast::RandomState> =
            vertices.iter().copied().zip(0..).collect();
        let (all, mut found) = (self.graph.edges(), Vec::new());
        for (first, &u) in vertices.iter().enumerate() {
            for index in
                (all.partition_point(|ends| ends[0] < u)..all.len()).take_while(|&index| all[index][0] == u)
            {
                let second = place.get(&all[index][1]);
                found.extend(
                    second.map(|&second| ([first, second], self.graph.weights().integers.get(index))),
                );
            }
        }
        found
    }
}

/// `caps` with one of them lowered, and what follows for the larger sizes: of the ways to drop one of j
/// vertices, the best keeps at least (j - 2) / j of the mass.
pub fn with_cap<N: Int>(caps: &[N], size: usize, cap: N) -> Vec<N> {
    let mut caps = caps.to_vec();
    caps[size] = cap.min(caps[size].clone());
    for larger in size.max(2) + 1..caps.len() {
        let implied = caps[larger - 1].clone() * N::from(larger as i32) / N::from(larger as i32 - 2);
        caps[larger] = implied.min(caps[larger].clone());
    }
    caps
}
