//! What lines rule out, and where to put the next.
//!
//! A line's limits x and y say that no pair has more mass than x |S| + y |T|. At the ratio r = |S| / |T| that
//! is a squared density of (x r + y)^2 / r, which is convex in r. So two neighbours are weakest where they cross.

use num_integer::Integer;
use num_traits::Zero;

use super::{Line, Pair};
use crate::check::pair::Limits;
use crate::exact::{BigInt, Int};

/// Floats cannot be trusted to find the middle of a gap whose ends are closer than this, as a share.
const NARROWEST: f64 = if cfg!(test) { 0.2 } else { 1e-9 };
/// The next line goes this far across a gap, on a logarithmic scale, from the end nearer to the best pair.
/// From the middle on, one line through that pair closes a gap that ends at it.
const ACROSS: [f64; 2] = [0.5, 0.65];

/// A fraction with a positive denominator.
pub struct Ratio(BigInt, BigInt);

impl Ratio {
    pub fn exceeds(&self, other: &Self) -> bool {
        &self.0 * &other.1 > &other.0 * &self.1
    }

    /// Good to a few last places, however long the two terms are.
    pub fn approximate(&self) -> f64 {
        let spare = self.0.bits().max(self.1.bits()).saturating_sub(1000);
        (&self.0 >> spare).approximate() / (&self.1 >> spare).approximate()
    }

    fn over(&self, other: &Self) -> Self {
        Self(&self.0 * &other.1, &self.1 * &other.0)
    }

    /// The square root, in the user's units.
    pub fn density(&self, denominator: &BigInt) -> f64 {
        self.over(&Self(denominator.pow(2), 1.into())).approximate().sqrt()
    }
}

impl Pair {
    pub(super) fn squared_density(&self) -> Ratio {
        Ratio(self.mass.pow(2), BigInt::from(self.sides[0].len()) * self.sides[1].len())
    }
}

impl Line {
    pub(super) fn cost(&self, pair: &Pair) -> BigInt {
        &self.costs[0] * pair.sides[0].len() + &self.costs[1] * pair.sides[1].len()
    }

    pub(super) fn density(&self) -> Ratio {
        Ratio(self.corner.mass.clone(), self.cost(&self.corner))
    }

    pub(super) fn limits(&self) -> Limits {
        Limits {
            loads: self.costs.each_ref().map(|cost| cost * &self.corner.mass),
            over: self.cost(&self.corner),
        }
    }

    /// A source or target with less weight is in no pair that reaches the line: leaving it out would pass it.
    pub(super) fn least_degrees(&self) -> [BigInt; 2] {
        let Limits { loads, over } = self.limits();
        loads.map(|load| load.div_ceil(&over))
    }

    /// The least and the greatest ratio at which the line allows no more than `best`.
    fn range(&self, best: &Ratio) -> [f64; 2] {
        let Limits { loads: [x, y], over } = self.limits();
        let against_best = |product: BigInt| Ratio(product * 4, over.pow(2)).over(best);
        let Ratio(used, all) = against_best(&x * &y);
        let stretch = (1.0 + Ratio(&all - used, all).approximate().sqrt()).powi(2);
        [against_best(y.pow(2)).approximate() / stretch, stretch / against_best(x.pow(2)).approximate()]
    }
}

/// The greatest squared density that two lines allow between them. `left` has the lower ratio.
pub fn bound(left: &Line, right: &Line) -> Ratio {
    let (left, right) = (left.limits(), right.limits());
    let sources = &right.loads[1] * &left.over - &left.loads[1] * &right.over;
    let targets = &left.loads[0] * &right.over - &right.loads[0] * &left.over;
    Ratio(
        (&left.loads[0] * &sources + &left.loads[1] * &targets).pow(2),
        left.over.pow(2) * sources * targets,
    )
}

/// Costs whose ratio lies strictly between those of two lines that leave a gap.
///
/// Small costs keep the solver's numbers narrow. Those that make both corners equally dense are large, but
/// they find a new corner or else close the gap.
pub fn costs_between(left: &Line, right: &Line, best: &Pair) -> [BigInt; 2] {
    let (low, high) = (left.range(&best.squared_density())[1], right.range(&best.squared_density())[0]);
    if high > low * (1.0 + NARROWEST) {
        let is_above_best = (low * high).sqrt() > best.sides[0].len() as f64 / best.sides[1].len() as f64;
        let (near, far) = if is_above_best { (low, high) } else { (high, low) };
        let [from, to] = ACROSS.map(|share| near * (far / near).powf(share));
        let [sources, targets] = simplest(from.min(to), from.max(to));
        return [targets.into(), sources.into()];
    }
    let (left, right) = (&left.corner, &right.corner);
    let source = &right.mass * left.sides[1].len() - &left.mass * right.sides[1].len();
    let target = &left.mass * right.sides[0].len() - &right.mass * left.sides[0].len();
    let common = source.gcd(&target);
    debug_assert!(!common.is_zero());
    [source / &common, target / common]
}

/// The numerator and denominator of the simplest fraction from `low` to `high`, which are positive and apart.
fn simplest(low: f64, high: f64) -> [u128; 2] {
    if low.ceil() <= high {
        return [low.ceil() as u128, 1];
    }
    let whole = low.floor();
    let [numerator, denominator] = simplest((high - whole).recip(), (low - whole).recip());
    [whole as u128 * numerator + denominator, numerator]
}
