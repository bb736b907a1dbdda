//! Proves that no pair of sources S and targets T has a greater mass / sqrt(|S| |T|) than the one claimed.
//!
//! Split each arc between its tail and its head. If no tail gets more than x and no head more than y, then
//! every pair has a mass of at most x |S| + y |T|, and at the ratio r = |S| / |T| a squared density of at most
//! (x r + y)^2 / r. That is convex in r, so such a line holds between any two ratios at which it holds. A
//! chain of lines that hold where they cross covers every ratio, if it starts from the line that gives tails
//! everything, whose bound only falls with r, and ends with the one that gives heads everything.

use num_traits::{Signed, Zero};

use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::exact::{BigInt, Int, Integers, Width};
use crate::graph::Arcs;
use crate::with_width;

/// A line: x and y over one denominator.
#[derive(Clone, Debug)]
pub struct Limits {
    pub loads: [BigInt; 2],
    pub over: BigInt,
}

/// A line's certificate.
#[derive(Clone, Debug)]
pub struct Split {
    /// One for each vertex as a tail, then one for each as a head. An arc goes to the end whose turn is first.
    pub turns: Vec<u8>,
    /// The tail's share, in units of 1 / `unit`, of each arc whose ends both come [`Self::LAST`].
    pub shares: Integers,
    pub unit: BigInt,
}

impl Split {
    pub const LAST: u8 = u8::MAX;
}

/// The arcs that a claim is about. It is proved by [`Self::pair`], and [`Self::line`] for each line.
pub struct Claim<'a> {
    arcs: &'a Arcs,
    weights: &'a Integers,
    total: BigInt,
    control: &'a Control,
}

impl<'a> Claim<'a> {
    pub fn new(arcs: &'a Arcs, weights: &'a Integers, control: &'a Control) -> Result<Self> {
        control.begin("verifying", 0);
        let count = arcs.ends.len();
        require(weights.len() == count && (0..count).all(|arc| weights.sign(arc) > 0), || {
            "the arcs do not all have a positive weight".into()
        })?;
        Ok(Self { arcs, weights, total: weights.total(), control })
    }

    /// Checks the pair's mass, and that the lines, if they are true, leave no ratio for a denser pair.
    pub fn pair(&self, sides: &[Vec<u32>; 2], mass: &BigInt, lines: &[Limits]) -> Result<()> {
        let inside = [self.flags(&sides[0])?, self.flags(&sides[1])?];
        let (counted, [out, into]) =
            with_width!(Width::holding(&self.total), N => self.recount::<N>(&inside))?;
        require(counted == *mass, || "the pair has another mass".into())?;
        if self.total.is_zero() {
            return require(sides.iter().all(Vec::is_empty), || "with no arcs the pair must be empty".into());
        }
        require(mass.is_positive(), || "the pair has no arc".into())?;
        let first = Limits { loads: [out, 0.into()], over: 1.into() };
        let last = Limits { loads: [0.into(), into], over: 1.into() };
        let chain: Vec<&Limits> = [&first].into_iter().chain(lines).chain([&last]).collect();
        for (left, right) in chain.iter().zip(&chain[1..]) {
            let ([x, y], [next_x, next_y]) = (&left.loads, &right.loads);
            let (s, t) = (next_y * &left.over - y * &right.over, x * &right.over - next_x * &left.over);
            require(s.is_positive() && t.is_positive() && right.over.is_positive(), || {
                "the solves are not in the order of their ratios".into()
            })?;
            let allowed = (x * &s + y * &t).pow(2) * sides[0].len() * sides[1].len();
            require(allowed <= (mass * &left.over).pow(2) * &s * &t, || {
                let ratio = ((s << 64u8) / t).approximate() / 2f64.powi(64);
                format!("no solve rules out a denser pair with about {ratio:.3e} sources for each target")
            })?;
        }
        Ok(())
    }

    /// Checks that `split` keeps every load within the line's limits.
    pub fn line(&self, limits: &Limits, split: &Split) -> Result<()> {
        let whole = &self.total * &split.unit;
        let fits = split.turns.len() == 2 * self.arcs.num_vertices && split.shares.largest() <= whole;
        require(fits && split.unit.is_positive() && limits.over.is_positive(), || OTHER_DATA.into())?;
        let heaviest =
            with_width!(Width::holding(&(whole + &split.unit)), N => self.heaviest_loads::<N>(split))?;
        for ((load, v), (limit, side)) in
            heaviest.into_iter().zip(limits.loads.iter().zip(["source", "target"]))
        {
            require(load * &limits.over <= limit * &split.unit, || {
                format!("the load of {} as a {side} is too high, so a denser pair may exist", Vertex(v))
            })?;
        }
        Ok(())
    }

    fn flags(&self, vertices: &[u32]) -> Result<Vec<bool>> {
        let mut flags = vec![false; self.arcs.num_vertices];
        for &v in vertices {
            let fresh = flags.get_mut(v as usize).is_some_and(|flag| !std::mem::replace(flag, true));
            require(fresh, || format!("{} is listed twice, or is no vertex", Vertex(v)))?;
        }
        Ok(flags)
    }

    /// The pair's mass, and the most weight that leaves one vertex and that enters one.
    fn recount<N: Int>(&self, inside: &[Vec<bool>; 2]) -> Result<(BigInt, [BigInt; 2])> {
        let (mut mass, mut degrees) = (N::zero(), [0, 1].map(|_| vec![N::zero(); self.arcs.num_vertices]));
        for (arc, ends) in self.arcs.ends.iter().enumerate() {
            self.control.poll(arc)?;
            let ([tail, head], weight) = (ends.map(|v| v as usize), self.weights.get::<N>(arc));
            degrees[0][tail] += &weight;
            degrees[1][head] += &weight;
            if inside[0][tail] && inside[1][head] {
                mass += weight;
            }
        }
        Ok((mass.into(), degrees.map(|degrees| heaviest(&degrees).0)))
    }

    fn heaviest_loads<N: Int>(&self, split: &Split) -> Result<[(BigInt, u32); 2]> {
        let (count, unit) = (self.arcs.num_vertices, N::from_big(&split.unit));
        let (mut loads, mut shares) = (vec![N::zero(); 2 * count], 0..split.shares.len());
        for (arc, &[tail, head]) in self.arcs.ends.iter().enumerate() {
            self.control.poll(arc)?;
            let (tail, head, weight) =
                (tail as usize, count + head as usize, self.weights.get::<N>(arc) * &unit);
            if split.turns[tail].min(split.turns[head]) < Split::LAST {
                loads[if split.turns[tail] <= split.turns[head] { tail } else { head }] += weight;
                continue;
            }
            let share: N =
                split.shares.get(shares.next().ok_or_else(|| Error::Verification(OTHER_DATA.into()))?);
            require(!share.is_negative() && share <= weight, || {
                format!("{} is given less than nothing, or more than there is", Vertex(tail as u32))
            })?;
            loads[head] += weight - &share;
            loads[tail] += share;
        }
        Ok([heaviest(&loads[..count]), heaviest(&loads[count..])])
    }
}

const OTHER_DATA: &str = "the certificate is for other data";

fn heaviest<N: Int>(loads: &[N]) -> (BigInt, u32) {
    loads.iter().zip(0..).max().map(|(load, v)| (load.to_big(), v)).unwrap_or_default()
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(otherwise())) }
}
