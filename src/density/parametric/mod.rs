//! The textbook searches for the densest set. Each tries densities, and a minimum cut tells whether some
//! set is denser. They differ in which densities they try, and in what they keep between rounds.

mod loads;

use num_traits::Signed;

use self::loads::Loads;
use super::Densest;
use crate::control::Control;
use crate::error::Result;
use crate::exact::{BigInt, Int, Width};
use crate::flow::Network;
pub use crate::flow::transport::search::Work;
use crate::flow::transport::search::{Cut, Interval, Parametric, approximate_search};
use crate::graph::Family;
use crate::with_width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Halves an interval with cuts near the minimum, from the flow kept for its lower end.
    ApproximateBinary,
    /// Halves an interval with minimum cuts, each from the start.
    Binary,
    /// Dinkelbach's: cuts at the density of the last cut's set, and within that set.
    Newton,
}

/// The largest densest set.
pub fn search(family: Family<'_>, method: Method, control: &Control) -> Result<(Densest, Work)> {
    control.begin("searching for the densest set", 0);
    if family.num_vertices() == 0 {
        return Ok(Default::default());
    }
    // At a density p/q, in units of 1/q, loads add up to the total weight times q, and a vertex needs p times
    // its cost. Newton's p is at most the total weight, and its q at most the total cost.
    let (weight, cost): (BigInt, _) = (family.weights().total() + 1, family.costs().total());
    let (Cut { vertices, gain, size }, work) = if method == Method::Newton {
        with_width!(Width::holding(&(weight * cost)), N => newton(&Loads::<N>::new(family, control)))?
    } else {
        let (grid, ceiling) = (Interval::grid_for(&cost), loads::ceiling(family, control)?);
        let bound = weight.max((&ceiling + 1) * family.costs().largest()) * &grid;
        with_width!(Width::holding(&bound), N => bisect(&Loads::<N>::new(family, control), method, grid, &ceiling))?
    };
    Ok((Densest { vertices, mass: gain, size }, work))
}

fn newton<N: Int<Total = N>>(loads: &Loads<'_, N>) -> Result<(Cut, Work)> {
    let (mut network, mut rounds) = (Network::default(), 0);
    let mut best = loads.measure(|_| true)?;
    let mut is_kept = vec![true; best.vertices.len()];
    loop {
        loads.minimum_cut(&mut network, [&best.gain, &best.size], |v| is_kept[v as usize])?;
        rounds += 1;
        let denser = loads.cut(&network)?;
        if denser.vertices.len() == best.vertices.len() {
            return Ok((best, Work { rounds, arcs_scanned: network.arcs_scanned }));
        }
        // The densest set is on the denser side of the cut at any density that some set reaches.
        best.vertices.iter().for_each(|&v| is_kept[v as usize] = !network.reaches_deficit(v));
        best = denser;
    }
}

fn bisect<N: Int<Total = N>>(
    loads: &Loads<'_, N>,
    method: Method,
    grid: BigInt,
    ceiling: &BigInt,
) -> Result<(Cut, Work)> {
    let mut interval = Interval::new(loads.measure(|_| true)?, ceiling, grid);
    let mut work = if method == Method::Binary {
        halve(loads, &mut interval)?
    } else {
        let mut network = Network::default();
        loads.fill(&mut network, [&interval.low, &interval.grid], |_| true)?;
        approximate_search(loads, network, &mut interval, loads.control)?
    };
    // The best density is now known, and the cut there holds every set that reaches it.
    let mut network = Network::default();
    loads.minimum_cut(&mut network, [&interval.best.gain, &interval.best.size], |_| true)?;
    work.rounds += 1;
    work.arcs_scanned += network.arcs_scanned;
    Ok((loads.cut(&network)?, work))
}

fn halve<N: Int<Total = N>>(loads: &Loads<'_, N>, interval: &mut Interval) -> Result<Work> {
    let (mut network, mut rounds) = (Network::default(), 0);
    while interval.is_open() {
        let middle = interval.middle();
        loads.minimum_cut(&mut network, [&middle, &interval.grid], |_| true)?;
        rounds += 1;
        if network.excess.iter().any(Signed::is_positive) {
            interval.improve(loads.cut(&network)?);
        } else {
            interval.high = middle;
        }
    }
    Ok(Work { rounds, arcs_scanned: network.arcs_scanned })
}
