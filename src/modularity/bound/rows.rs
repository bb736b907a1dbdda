//! Row generation for the triangle LP: everything but the LP solver.
//!
//! Dinh and Thai showed that the rows `x(i, k) + x(k, j) - x(i, j) <= 1` in which `i` and `k` are
//! adjacent give the value of the whole LP. Following Miyauchi, a row enters when it is violated, and a
//! pair gets a variable when a row needs it. Until then it is 1 if its worth is positive and 0 if not.

use hashbrown::{HashMap, HashSet};

use super::proof::{Bound, Proof, units};
use crate::check::modularity::UNIT_BITS;
use crate::control::Control;
use crate::error::Result;
use crate::exact::BigInt;
use crate::graph::Graph;
use crate::modularity::clock::Clock;
use crate::modularity::network::{Incidence, NONE};
use crate::modularity::objective::{Objective, Ratio};
use crate::modularity::parts::{Part, Problem};

/// Above an LP solver's feasibility tolerance, so that a row that is held never counts as violated.
const LEAST_VIOLATION: f64 = 1e-6;
const MOST_ROWS_PER_SCAN: usize = 100_000;
/// The objective is scaled so that an edge of mean weight earns about this much.
const EDGE_PROFIT: f64 = 1000.0;

pub struct RowGeneration {
    problem: Problem,
    blocks: Vec<Block>,
    scale: f64,
    num_columns: u32,
    num_rows: u32,
}

/// What a scan adds to the LP, which maximises over variables in [0, 1].
#[derive(Default)]
pub struct Additions {
    /// The objective coefficient of each new column.
    pub profits: Vec<f64>,
    /// Three columns a row, with the coefficients 1, 1 and -1. The right side is 1.
    pub rows: Vec<[u32; 3]>,
    /// Whether the scan ran to its end.
    pub complete: bool,
}

/// One part's share of the LP.
struct Block {
    /// The part's edges, and then the other pairs that have a column.
    ends: Vec<[u32; 2]>,
    worths: Vec<f64>,
    columns: Vec<u32>,
    extra: HashMap<[u32; 2], u32>,
    /// Each row's number in the LP, and its links.
    rows: Vec<(u32, [u32; 3])>,
    proof: Proof,
    bound: BigInt,
}

impl RowGeneration {
    pub fn new(graph: &Graph, resolution: Ratio, control: &Control) -> Result<Self> {
        let problem = Problem::new(
            graph,
            &Objective::new(graph, resolution, control)?,
            &Clock::lasting(control, None),
        )?;
        let blocks =
            problem.parts.iter().map(|part| Block::new(&problem, part, control)).collect::<Result<_>>()?;
        let scale = EDGE_PROFIT * 2.0 * graph.edges().len() as f64;
        Ok(Self { problem, blocks, scale, num_columns: 0, num_rows: 0 })
    }

    /// Adds, for each pair, the row that the LP's solution `values` violates most.
    pub fn scan(&mut self, values: &[f64], control: &Control) -> Result<Additions> {
        let mut additions = Additions { complete: true, ..Additions::default() };
        for (part, block) in self.problem.parts.iter().zip(&mut self.blocks) {
            let room = MOST_ROWS_PER_SCAN.saturating_sub(additions.rows.len());
            let (violated, complete) = block.violated_rows(part, values, room, control)?;
            additions.complete &= complete;
            for (spokes, far_ends) in violated {
                let links = [spokes[0], spokes[1], block.link(part, far_ends)];
                additions.rows.push(links.map(|link| {
                    let column = &mut block.columns[link as usize];
                    if *column == NONE {
                        *column = self.num_columns;
                        self.num_columns += 1;
                        additions.profits.push(self.scale * block.worths[link as usize]);
                    }
                    *column
                }));
                block.rows.push((self.num_rows, links));
                self.num_rows += 1;
            }
        }
        Ok(additions)
    }

    /// Keeps the multipliers of the rows wherever they improve the bound. Returns the bound, as a float.
    pub fn offer(&mut self, multipliers: &[f64], control: &Control) -> Result<f64> {
        for (part, block) in self.problem.parts.iter().zip(&mut self.blocks) {
            let mut proof =
                Proof { extra_links: block.ends[part.edges.len()..].to_vec(), ..Proof::default() };
            for (row, links) in &block.rows {
                let amount =
                    multipliers.get(*row as usize).map_or(0, |multiplier| units(multiplier / self.scale));
                if amount > 0 {
                    // A triangle is a star with two tips.
                    proof.stars.push((2, amount));
                    proof.star_links.extend(links);
                }
            }
            if !proof.stars.is_empty() {
                let bound = proof.evaluate(&self.problem, part, control)?;
                if bound < block.bound {
                    (block.proof, block.bound) = (proof, bound);
                }
            }
        }
        let worth = self.blocks.iter().map(|block| &block.bound).sum::<BigInt>();
        Ok(self.problem.approximate(&(&self.problem.base + (worth >> (UNIT_BITS - 1)))))
    }

    pub fn bound(&self, control: &Control) -> Result<Bound> {
        Bound::join(&self.problem, self.blocks.iter().map(|block| (&block.proof, &block.bound)), control)
    }
}

/// A row's two links with coefficient 1, and the ends of its third pair.
type Wedge = ([u32; 2], [u32; 2]);

impl Block {
    fn new(problem: &Problem, part: &Part, control: &Control) -> Result<Self> {
        let proof = Proof::default();
        let bound = proof.evaluate(problem, part, control)?;
        let worths = part.network.edges().map(|(_, weight, cost)| weight - cost).collect();
        let (ends, columns) = (part.edges.clone(), vec![NONE; part.edges.len()]);
        Ok(Self { ends, worths, columns, extra: HashMap::new(), rows: Vec::new(), proof, bound })
    }

    fn link(&mut self, part: &Part, ends: [u32; 2]) -> u32 {
        if let Ok(edge) = part.edges.binary_search(&ends) {
            return edge as u32;
        }
        *self.extra.entry(ends).or_insert_with(|| {
            self.ends.push(ends);
            self.worths.push(-ends.iter().map(|&v| part.network.mass[v as usize]).product::<f64>());
            self.columns.push(NONE);
            self.ends.len() as u32 - 1
        })
    }

    /// About `room` rows at most, and whether there are no others.
    fn violated_rows(
        &self,
        part: &Part,
        values: &[f64],
        room: usize,
        control: &Control,
    ) -> Result<(Vec<Wedge>, bool)> {
        if room == 0 || control.expired() {
            return Ok((Vec::new(), false));
        }
        let value = |(&column, &worth): (&u32, &f64)| {
            values.get(column as usize).copied().unwrap_or(f64::from(worth > 0.0))
        };
        let x: Vec<f64> = self.columns.iter().zip(&self.worths).map(value).collect();
        let size = part.vertices.len();
        let support = Incidence::new(size, &self.ends, |link| x[link] > 0.0);
        // For the present i and each j: what x(i, j) is or must reach, and the links that demand it.
        let mut demands = vec![(0.0, [NONE; 2]); size];
        let (mut touched, mut found, mut known) = (Vec::new(), Vec::new(), HashSet::new());
        for i in 0..size as u32 {
            for &[j, link] in support.at(i) {
                demands[j as usize].0 = x[link as usize];
                touched.push(j);
            }
            for &[k, edge] in support.at(i).iter().filter(|&&[_, link]| (link as usize) < part.edges.len()) {
                control.check()?;
                for &[j, link] in support.at(k).iter().filter(|&&[j, _]| j != i) {
                    let least = x[edge as usize] + x[link as usize] - 1.0;
                    if least > demands[j as usize].0 + LEAST_VIOLATION {
                        demands[j as usize] = (least, [edge.min(link), edge.max(link)]);
                        touched.push(j);
                    }
                }
            }
            for j in touched.drain(..) {
                let (_, spokes) = std::mem::replace(&mut demands[j as usize], (0.0, [NONE; 2]));
                if spokes[0] != NONE && found.len() < room && known.insert(spokes) {
                    found.push((spokes, [i.min(j), i.max(j)]));
                }
            }
            if found.len() >= room || control.expired() {
                return Ok((found, false));
            }
        }
        Ok((found, true))
    }
}
