//! Rows with integer amounts, and the exact bound that they give.

use num_integer::Integer;
use num_traits::{One, Zero};

use super::stream::Flows;
use crate::check::modularity::{Cases, Certificate, UNIT_BITS};
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Width};
use crate::modularity::network::{Incidence, NONE, singletons};
use crate::modularity::objective::Ratio;
use crate::modularity::parts::{Part, Problem};
use crate::with_width;

/// A path that is its parent and one more link. A tree's first step has no parent, and `link` is its source.
#[derive(Clone, Copy)]
pub struct Step {
    /// Counted from the first step of the tree.
    pub parent: u32,
    pub link: u32,
    pub amount: u64,
}

/// Rows on one part. They name pairs as links: the part's edges, and after them `extra_links`.
#[derive(Default)]
pub struct Proof {
    pub extra_links: Vec<[u32; 2]>,
    /// All the paths between two vertices start at the same one, whose tree comes first.
    pub steps: Vec<Step>,
    /// Each star's number of tips and its amount.
    pub stars: Vec<(u32, u64)>,
    /// For each star in turn, its spokes and then the links between its tips.
    pub star_links: Vec<u32>,
    /// A tree of cases that takes the place of the rows, in the graph's own vertex numbers.
    pub cases: Option<Box<Cases>>,
}

/// An amount on the scale of a network, in whole units. Any result is valid, so it may saturate.
pub fn units(amount: f64) -> u64 {
    (amount * (1u64 << UNIT_BITS) as f64) as u64
}

impl Proof {
    /// A bound on the worth of the part's partitions, times `2^UNIT_BITS`.
    pub fn evaluate(&self, problem: &Problem, part: &Part, control: &Control) -> Result<BigInt> {
        let mut loads = vec![0i128; part.edges.len() + self.extra_links.len()];
        // The sum of amount times right side, and a number that no load exceeds.
        let (mut right_sides, mut gross) = (0, 0);
        let mut passing = Vec::new();
        for tree in self.trees() {
            control.check()?;
            passing.clear();
            passing.extend(tree.iter().map(|step| i128::from(step.amount)));
            for (number, step) in tree.iter().enumerate().skip(1).rev() {
                let amount = passing[number];
                passing[step.parent as usize] += amount;
                loads[step.link as usize] += amount;
                // A path of k links has the right side k - 1.
                right_sides += amount - i128::from(step.amount);
                gross += amount;
            }
        }
        for (spokes, rim, amount) in self.each_star() {
            let amount = i128::from(amount);
            spokes.iter().for_each(|&link| loads[link as usize] += amount);
            rim.iter().for_each(|&link| loads[link as usize] -= amount);
            right_sides += amount;
            gross += amount;
        }
        let denominator = &problem.objective.denominator;
        let largest = (&problem.objective.largest << UNIT_BITS).max(denominator * gross);
        let (worth, load) = with_width!(Width::holding(&largest), N => {
            self.underloaded::<N>(problem, part, loads, control)?
        });
        Ok((worth << UNIT_BITS) + denominator * (right_sides - load))
    }

    /// The total worth and load of the pairs whose worth is above their load.
    fn underloaded<N: Int>(
        &self,
        problem: &Problem,
        part: &Part,
        mut loads: Vec<i128>,
        control: &Control,
    ) -> Result<(BigInt, i128)> {
        let (degrees, factors) = (part.degrees.to_vec::<N>(), problem.objective.factors::<N>());
        let (unit, denominator) = (N::from_wide(1 << UNIT_BITS), N::from_big(&problem.objective.denominator));
        let (mut total_worth, mut total_load) = (N::zero(), 0);
        let mut count = |[u, v]: [u32; 2], weight: N, load: i128| {
            let worth = factors.worth(weight, &degrees[u as usize], &degrees[v as usize]);
            if worth.clone() * &unit > N::from_wide(load) * &denominator {
                total_worth += worth;
                total_load += load;
            }
        };

        if !self.steps.is_empty() {
            let ends = [&part.edges[..], &self.extra_links[..]].concat();
            let links = Incidence::new(degrees.len(), &ends, |_| true);
            let (mut received, mut vertices) = (vec![0i128; degrees.len()], Vec::new());
            for tree in self.trees() {
                control.check()?;
                self.trace(part, tree, &mut vertices);
                tree.iter()
                    .zip(&vertices)
                    .for_each(|(step, &v)| received[v as usize] += i128::from(step.amount));
                for &[v, link] in links.at(vertices[0]) {
                    loads[link as usize] -= std::mem::take(&mut received[v as usize]);
                }
                for &v in &vertices {
                    let amount = std::mem::take(&mut received[v as usize]);
                    if amount > 0 {
                        count([vertices[0], v], N::zero(), -amount);
                    }
                }
            }
        }
        for (link, load) in loads.into_iter().enumerate() {
            control.poll(link)?;
            let weight = if link < part.edges.len() { part.weights.get(link) } else { N::zero() };
            count(self.ends(part, link as u32), weight, load);
        }
        Ok((total_worth.into(), total_load))
    }

    fn trees(&self) -> impl Iterator<Item = &[Step]> {
        self.steps.chunk_by(|_, next| next.parent != NONE)
    }

    fn each_star(&self) -> impl Iterator<Item = (&[u32], &[u32], u64)> {
        self.stars.iter().scan(&self.star_links[..], |rest, &(tips, amount)| {
            let tips = tips as usize;
            let (spokes, rim) = rest.split_off(..tips * (tips + 1) / 2)?.split_at(tips);
            Some((spokes, rim, amount))
        })
    }

    fn ends(&self, part: &Part, link: u32) -> [u32; 2] {
        let link = link as usize;
        part.edges.get(link).copied().unwrap_or_else(|| self.extra_links[link - part.edges.len()])
    }

    /// Lists the vertex at which each step of a tree ends.
    fn trace(&self, part: &Part, tree: &[Step], vertices: &mut Vec<u32>) {
        vertices.clear();
        vertices.push(tree[0].link);
        for step in &tree[1..] {
            let [u, v] = self.ends(part, step.link);
            vertices.push(u ^ v ^ vertices[step.parent as usize]);
        }
    }

    /// Adds the rows to a certificate, in the graph's own vertex numbers.
    fn export(&self, part: &Part, certificate: &mut Certificate, control: &Control) -> Result<()> {
        let mut vertices = Vec::new();
        for tree in self.trees() {
            control.check()?;
            self.trace(part, tree, &mut vertices);
            certificate.tree_sizes.push(tree.len() as u32);
            certificate
                .path_parents
                .extend(tree.iter().map(|step| if step.parent == NONE { 0 } else { step.parent }));
            certificate.path_ends.extend(vertices.iter().map(|&v| part.vertices[v as usize]));
            certificate.path_amounts.extend(tree.iter().map(|step| step.amount));
        }
        for (spokes, _, amount) in self.each_star() {
            let [u, v] = self.ends(part, spokes[0]);
            let centre = if self.ends(part, spokes[1]).contains(&u) { u } else { v };
            let tips = spokes.iter().map(|&link| self.ends(part, link)).map(|[u, v]| u ^ v ^ centre);
            certificate.star_sizes.push(spokes.len() as u32 + 1);
            certificate
                .star_members
                .extend([centre].into_iter().chain(tips).map(|v| part.vertices[v as usize]));
            certificate.star_amounts.push(amount);
        }
        if let Some(own) = &self.cases {
            let all = &mut certificate.cases;
            all.pairs.extend(&own.pairs);
            all.sizes.extend(&own.sizes);
            all.star_sizes.extend(&own.star_sizes);
            all.star_members.extend(&own.star_members);
            all.star_amounts.extend(&own.star_amounts);
        }
        Ok(())
    }
}

/// The largest worth that a partition can have under a bound from [`Proof::evaluate`].
pub fn round_down(problem: &Problem, bound: &BigInt) -> BigInt {
    (bound >> UNIT_BITS).div_floor(&problem.grid) * &problem.grid
}

/// An upper bound on modularity.
pub struct Bound {
    /// What the rows give.
    pub relaxed: Ratio,
    /// The same, with each part's share rounded down to a value that a partition can have.
    pub rounded: Ratio,
    pub evidence: Evidence,
}

pub enum Evidence {
    Rows(Box<Certificate>),
    Flows(Flows),
}

impl Bound {
    /// A bound that is no less than the worth of all positive pairs, and so needs no rows.
    pub(in crate::modularity) fn without_rows(num_vertices: usize, bound: Ratio) -> Self {
        let certificate = Certificate { hosts: singletons(num_vertices), ..Certificate::default() };
        Self { relaxed: bound.clone(), rounded: bound, evidence: Evidence::Rows(Box::new(certificate)) }
    }

    pub(in crate::modularity) fn is_below(&self, other: &Self) -> bool {
        &self.rounded.0 * &other.rounded.1 < &other.rounded.0 * &self.rounded.1
    }

    /// Joins the proofs of all the parts, each with its evaluation.
    pub(in crate::modularity) fn join<'a>(
        problem: &Problem,
        proofs: impl Iterator<Item = (&'a Proof, &'a BigInt)>,
        control: &Control,
    ) -> Result<Self> {
        let mut certificate = Certificate { hosts: problem.hosts.clone(), ..Certificate::default() };
        let (mut relaxed, mut rounded) = (BigInt::zero(), BigInt::zero());
        for (part, (proof, bound)) in problem.parts.iter().zip(proofs) {
            proof.export(part, &mut certificate, control)?;
            relaxed += bound;
            rounded += round_down(problem, bound);
        }
        let (unit, denominator) = (BigInt::one() << UNIT_BITS, &problem.objective.denominator);
        Ok(Self {
            relaxed: (&problem.base * &unit + relaxed * 2u8, denominator * unit),
            rounded: (&problem.base + rounded * 2u8, denominator.clone()),
            evidence: Evidence::Rows(Box::new(certificate)),
        })
    }
}
