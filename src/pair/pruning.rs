//! The bipartite graph of sources and targets, and what is left of it without those of low degree.

use std::borrow::Cow;

use super::Pair;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::{Arcs, Graph};
use crate::with_width;

const DROPPED: u32 = u32::MAX;
const ARCS_A_CHECK: usize = 1 << 18;

pub struct Core<'a> {
    num_vertices: usize,
    /// The sources' own vertices, then the targets', in ascending order. Arcs name their ends by place in these.
    vertices: [Vec<u32>; 2],
    degrees: [Integers; 2],
    /// In ascending order.
    arcs: Cow<'a, [[u32; 2]]>,
    weights: Cow<'a, Integers>,
    /// Holds the total weight.
    width: Width,
}

impl<'a> Core<'a> {
    /// The arcs must be distinct and ascending, and the weights positive.
    pub fn whole(arcs: &'a Arcs, weights: &'a Integers) -> Self {
        let (num_vertices, width) = (arcs.num_vertices, Width::holding(&weights.total()));
        let degrees = [0, 1].map(|side| {
            with_width!(width, N => {
                let mut degrees = vec![N::default(); num_vertices];
                arcs.ends.iter().enumerate().for_each(|(at, arc)| degrees[arc[side] as usize] += weights.get::<N>(at));
                Integers::new(degrees)
            })
        });
        let vertices = [0, 1].map(|_| (0..num_vertices as u32).collect());
        Self {
            num_vertices,
            vertices,
            degrees,
            arcs: Cow::Borrowed(&arcs.ends),
            weights: Cow::Borrowed(weights),
            width,
        }
    }

    pub fn num_copies(&self) -> usize {
        self.vertices[0].len() + self.vertices[1].len()
    }

    /// The first source (side 0) or target (side 1) of the greatest degree, with all its arcs.
    pub fn heaviest_star(&self, side: usize) -> Pair {
        let (degrees, mass) = (&self.degrees[side], self.degrees[side].largest());
        let centre = with_width!(self.width, N => {
            let most = N::from_big(&mass);
            (0..degrees.len()).find(|&place| degrees.get::<N>(place) == most)
        });
        let arcs = self.arcs.iter().filter(|arc| Some(arc[side] as usize) == centre);
        let mut sides =
            [0, 1].map(|end| Vec::from_iter(arcs.clone().map(|arc| self.vertices[end][arc[end] as usize])));
        sides[side].truncate(1);
        Pair { sides, mass }
    }

    /// Drops sources and targets whose degrees are under `least`, in rounds, while a round drops a tenth of
    /// the arcs. So there are at most 210 rounds. Returns nothing if nothing goes.
    ///
    /// `dropped` hears of each with its round. A target's number is its vertex plus the number of vertices.
    pub fn pruned(
        &self,
        least: &[BigInt; 2],
        mut dropped: impl FnMut(usize, u8),
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut smaller: Option<Self> = None;
        for round in 0.. {
            let core = smaller.as_ref().unwrap_or(self);
            let mut dropped = |copy| dropped(copy, round);
            let next = with_width!(self.width, N => core.round::<N>(least, &mut dropped, control))?;
            let Some(next) = next else { break };
            let is_last = next.arcs.len() * 10 >= core.arcs.len() * 9;
            smaller = Some(next);
            if is_last {
                break;
            }
        }
        Ok(smaller)
    }

    fn round<N: Int>(
        &self,
        least: &[BigInt; 2],
        dropped: &mut dyn FnMut(usize),
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut vertices = [Vec::new(), Vec::new()];
        let [source_places, target_places] = [0, 1].map(|side| {
            let least =
                (Width::holding(&least[side]) <= N::WIDTH).then(|| N::from_big(&least[side]).max(N::one()));
            let place = |(at, &v): (usize, &u32)| {
                if least.as_ref().is_some_and(|least| self.degrees[side].get::<N>(at) >= *least) {
                    vertices[side].push(v);
                    return vertices[side].len() as u32 - 1;
                }
                dropped(side * self.num_vertices + v as usize);
                DROPPED
            };
            Vec::from_iter(self.vertices[side].iter().enumerate().map(place))
        });
        if vertices[0].len() + vertices[1].len() == self.num_copies() {
            return Ok(None);
        }
        // Each arc is written, and counted only if it stays, to spare a branch with no pattern.
        let (mut arcs, mut kept, mut buffer) =
            (Vec::new(), Vec::new(), vec![([0; 2], 0); self.arcs.len().min(ARCS_A_CHECK)]);
        for (stretch, first) in self.arcs.chunks(ARCS_A_CHECK).zip((0u32..).step_by(ARCS_A_CHECK)) {
            control.check()?;
            let mut count = 0;
            for (&[source, target], at) in stretch.iter().zip(first..) {
                let source = source_places[source as usize];
                if source != DROPPED {
                    let target = target_places[target as usize];
                    buffer[count] = ([source, target], at);
                    count += usize::from(target != DROPPED);
                }
            }
            arcs.extend(buffer[..count].iter().map(|&(arc, _)| arc));
            if !self.weights.are_ones() {
                kept.extend(buffer[..count].iter().map(|&(_, at)| at));
            }
        }
        let weights = match self.weights.are_ones() {
            true => Integers::Ones(arcs.len()),
            false => self.weights.select(kept.into_iter().map(|at| at as usize)),
        };
        let mut degrees = vertices.each_ref().map(|side| vec![N::zero(); side.len()]);
        let mut at = 0;
        for row in arcs.chunk_by(|a: &[u32; 2], b| a[0] == b[0]) {
            let mut sum = N::zero();
            for arc in row {
                let weight = weights.get::<N>(at);
                sum += &weight;
                degrees[1][arc[1] as usize] += weight;
                at += 1;
            }
            degrees[0][row[0][0] as usize] = sum;
        }
        let (degrees, arcs, weights) = (degrees.map(Integers::new), Cow::Owned(arcs), Cow::Owned(weights));
        Ok(Some(Self { vertices, degrees, arcs, weights, ..*self }))
    }

    /// The graph on the sources and then the targets, with one edge for each arc, in the same order.
    pub fn graph(&self, costs: &[BigInt; 2], control: &Control) -> Result<Graph> {
        let sources = self.vertices[0].len();
        let edges = self.arcs.iter().map(|&[source, target]| [source, sources as u32 + target]).collect();
        let costs =
            Integers::new(costs.to_vec()).select((0..self.num_copies()).map(|v| usize::from(v >= sources)));
        Graph::from_sorted(self.num_copies(), edges, Integers::clone(&self.weights).into(), control)?
            .with_costs(costs.into())
    }

    /// The pair that some of the vertices of [`Self::graph`] stand for.
    pub fn pair(&self, places: &[u32], mass: BigInt) -> Pair {
        let mut sides = [Vec::new(), Vec::new()];
        for &place in places {
            match (place as usize).checked_sub(self.vertices[0].len()) {
                None => sides[0].push(self.vertices[0][place as usize]),
                Some(place) => sides[1].push(self.vertices[1][place]),
            }
        }
        sides.iter_mut().for_each(|side| side.sort_unstable());
        Pair { sides, mass }
    }

    /// The other way, for as much of the pair as is here.
    pub fn places(&self, pair: &Pair) -> Vec<u32> {
        let side = |side: usize| {
            let places =
                pair.sides[side].iter().filter_map(move |v| self.vertices[side].binary_search(v).ok());
            places.map(move |place| (side * self.vertices[0].len() + place) as u32)
        };
        side(0).chain(side(1)).collect()
    }
}
