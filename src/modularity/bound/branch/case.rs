//! A case: its decisions, its rows, and the exact bound that they give.

use crate::check::modularity::UNIT_BITS;
use crate::exact::{BigInt, Int, Width};
use crate::modularity::parts::{Part, Problem};
use crate::with_width;

/// What has been decided. Vertices that are together form a *class*, which its lowest vertex stands for.
#[derive(Clone)]
pub struct Decisions {
    pub class: Vec<u8>,
    apart: Vec<[u8; 2]>,
}

impl Decisions {
    pub fn none(size: usize) -> Self {
        Self { class: (0..size).map(|v| v as u8).collect(), apart: Vec::new() }
    }

    /// With one more decision on two classes, the lower first.
    pub fn and(&self, [low, high]: [u8; 2], together: bool) -> Self {
        let mut next = self.clone();
        if together {
            next.class.iter_mut().filter(|class| **class == high).for_each(|class| *class = low);
        } else {
            next.apart.push([low, high]);
        }
        next
    }

    /// The place of the classes of two vertices in a square table: on or above the diagonal.
    pub fn cell(&self, u: usize, v: usize) -> usize {
        let (a, b) = (usize::from(self.class[u]), usize::from(self.class[v]));
        a.min(b) * self.class.len() + a.max(b)
    }

    pub fn cells_apart(&self) -> impl Iterator<Item = usize> + '_ {
        self.apart.iter().map(|&[u, v]| self.cell(u.into(), v.into()))
    }
}

/// Stars with whole amounts. A triangle is a star with two tips.
#[derive(Clone, Default)]
pub struct Rows {
    pub sizes: Vec<u8>,
    /// For each star, its centre and then its tips.
    pub members: Vec<u8>,
    pub amounts: Vec<u64>,
}

impl Rows {
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u64)> {
        let stars = self.sizes.iter().zip(&self.amounts);
        stars.scan(&self.members[..], |rest, (&size, &amount)| {
            Some((rest.split_off(..usize::from(size))?, amount))
        })
    }

    pub fn bytes(&self) -> usize {
        9 * self.sizes.len() + self.members.len()
    }

    /// A bound on the worth of the partitions that follow `decisions`, times `2^UNIT_BITS`.
    pub fn evaluate(&self, decisions: &Decisions, problem: &Problem, part: &Part) -> BigInt {
        let size = part.vertices.len();
        let (mut loads, mut right_sides, mut gross) = (vec![0i128; size * size], 0i128, 0i128);
        for (members, amount) in self.iter() {
            let amount = i128::from(amount);
            for (place, &tip) in members.iter().enumerate().skip(1) {
                loads[decisions.cell(members[0].into(), tip.into())] += amount;
                members[1..place]
                    .iter()
                    .for_each(|&other| loads[decisions.cell(other.into(), tip.into())] -= amount);
            }
            right_sides += amount;
            gross += amount * (members.len() * members.len()) as i128;
        }
        let objective = &problem.objective;
        let largest = (&objective.largest << UNIT_BITS) + &objective.denominator * gross;
        let spare = with_width!(Width::holding(&largest), N => spare::<N>(&loads, decisions, problem, part));
        spare + &objective.denominator * right_sides
    }
}

/// Worth less load: all of it inside a class, none between classes that are apart, and else where it is positive.
fn spare<N: Int>(loads: &[i128], decisions: &Decisions, problem: &Problem, part: &Part) -> BigInt {
    let (degrees, factors) = (part.degrees.to_vec::<N>(), problem.objective.factors::<N>());
    let size = degrees.len();
    let mut worths = vec![N::zero(); size * size];
    for (u, v) in (0..size).flat_map(|v| (0..v).map(move |u| (u, v))) {
        worths[decisions.cell(u, v)] += factors.worth(N::zero(), &degrees[u], &degrees[v]);
    }
    for (edge, &[u, v]) in part.edges.iter().enumerate() {
        worths[decisions.cell(u as usize, v as usize)] += part.weights.get::<N>(edge) * &factors.edge;
    }
    let mut is_apart = vec![false; size * size];
    decisions.cells_apart().for_each(|cell| is_apart[cell] = true);
    let (unit, denominator) = (N::from_wide(1 << UNIT_BITS), N::from_big(&problem.objective.denominator));
    let mut total = N::zero();
    for (cell, worth) in worths.into_iter().enumerate() {
        if !(is_apart[cell] || worth.is_zero() && loads[cell] == 0) {
            let spare = worth * &unit - N::from_wide(loads[cell]) * &denominator;
            if spare.is_positive() || cell / size == cell % size {
                total += spare;
            }
        }
    }
    total.into()
}
