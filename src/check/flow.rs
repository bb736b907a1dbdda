//! Checks of a maximum flow and of a maximum mean cut, in time linear in the number of arcs.

use num_integer::Integer;
use num_traits::{One, Signed};

use crate::control::Control;
use crate::error::{Error, Result, Row, Vertex};
use crate::exact::{BigInt, Int, Scaled, Width};
use crate::graph::{Arcs, Limits, counts_to_starts};
use crate::with_width;

/// A numerator and a positive denominator.
pub type Ratio = (BigInt, BigInt);

pub struct FlowClaim<'a> {
    pub terminals: [u32; 2],
    pub value: Ratio,
    pub flows: &'a Scaled,
    /// The source's side and the sink's.
    pub sides: [&'a [u32]; 2],
}

pub struct MeanCutClaim<'a> {
    /// Empty, with a mean of zero, if no cut's mean is said to be positive.
    pub vertices: &'a [u32],
    pub mean: Ratio,
    pub circulation: &'a Scaled,
}

/// Proves that the flow is a maximum one, and each side the smallest of any minimum cut.
///
/// No spare capacity leaves the vertices that the source can still reach, so their cut is full, which
/// makes it a minimum and the flow a maximum. Every minimum cut is full too, so its source side holds them.
pub fn max_flow(arcs: &Arcs, capacities: &Limits, claim: &FlowClaim, control: &Control) -> Result<()> {
    require(claim.flows.integers.len() == arcs.ends.len(), || "there is not one flow an arc".into())?;
    let units = Units::for_all(&[&capacities.finite, claim.flows], &claim.value);
    let has_room =
        with_width!(units.width, N => check_feasible::<N>(arcs, capacities, claim, &units, control))?;
    let incident = Incidence::new(arcs, control)?;
    for (end, name) in ["source", "sink"].into_iter().enumerate() {
        // From the source, arcs with room are followed forwards and arcs with flow backwards.
        let passable = |row: usize, from: usize| match from == end {
            true => has_room[row],
            false => claim.flows.integers.sign(row) > 0,
        };
        let reached = incident.reach(arcs, claim.terminals[end], passable, control)?;
        require(!reached[claim.terminals[1 - end] as usize], || {
            "the flow is no maximum: a path from the source to the sink has room for more".into()
        })?;
        let claimed = members(claim.sides[end], arcs.num_vertices)?;
        if let Some(v) = (0..arcs.num_vertices).find(|&v| reached[v] != claimed[v]) {
            let fault = if reached[v] { "is missing from" } else { "does not belong to" };
            return fail(format!("{} {fault} the smallest {name} side", Vertex(v as u32)));
        }
    }
    Ok(())
}

/// Checks the capacities, the balances and the value, and tells which arcs are not full.
fn check_feasible<N: Int>(
    arcs: &Arcs,
    capacities: &Limits,
    claim: &FlowClaim,
    units: &Units,
    control: &Control,
) -> Result<Vec<bool>> {
    let (capacity, flow) = (units.reader::<N>(&capacities.finite), units.reader::<N>(claim.flows));
    let mut has_room = Vec::with_capacity(arcs.ends.len());
    for (row, &is_infinite) in capacities.is_infinite.iter().enumerate() {
        control.poll(row)?;
        let (flow, capacity) = (flow(row), capacity(row));
        require(!flow.is_negative() && (is_infinite || flow <= capacity), || {
            format!("the flow on {} is not between 0 and its capacity", Row(row))
        })?;
        has_room.push(is_infinite || flow < capacity);
    }
    let mut inflows = net_inflows(arcs, flow, control)?;
    let [source, sink] = claim.terminals.map(|terminal| terminal as usize);
    require(inflows[sink] == units.of(&claim.value), || "the value is not what reaches the sink".into())?;
    (inflows[source], inflows[sink]) = (N::zero(), N::zero());
    require_balanced(&inflows)?;
    Ok(has_room)
}

/// Proves that the cut has the mean claimed and that none has a greater one.
///
/// As much of a circulation leaves a set as enters it. If the circulation keeps within `mean` of every
/// arc's bounds, the lower bounds out of a set less the upper bounds into it are at most `mean` an arc.
pub fn max_mean_cut(
    arcs: &Arcs,
    bounds: [&Limits; 2],
    claim: &MeanCutClaim,
    control: &Control,
) -> Result<()> {
    require(claim.circulation.integers.len() == arcs.ends.len(), || "there is not one flow an arc".into())?;
    require(claim.vertices.is_empty() != claim.mean.0.is_positive(), || "the mean is not positive".into())?;
    let units = Units::for_all(&[&bounds[0].finite, &bounds[1].finite, claim.circulation], &claim.mean);
    with_width!(units.width, N => check_mean::<N>(arcs, bounds, claim, &units, control))
}

fn check_mean<N: Int>(
    arcs: &Arcs,
    bounds: [&Limits; 2],
    claim: &MeanCutClaim,
    units: &Units,
    control: &Control,
) -> Result<()> {
    let [lower, upper] = bounds.map(|limits| units.reader::<N>(&limits.finite));
    let (flow, mean) = (units.reader::<N>(claim.circulation), units.of::<N>(&claim.mean));
    let inside = members(claim.vertices, arcs.num_vertices)?;
    let (mut total, mut crossing) = (N::zero(), 0_usize);
    for (row, &[tail, head]) in arcs.ends.iter().enumerate() {
        control.poll(row)?;
        let [no_lower, no_upper] = bounds.map(|limits| limits.is_infinite[row]);
        let is_near =
            (no_lower || lower(row) - &mean <= flow(row)) && (no_upper || flow(row) <= upper(row) + &mean);
        require(is_near, || format!("the circulation strays by more than the mean on {}", Row(row)))?;
        let leaves = inside[tail as usize];
        if leaves != inside[head as usize] {
            let is_unbounded = if leaves { no_lower } else { no_upper };
            require(!is_unbounded, || format!("the cut meets the infinite bound of {}", Row(row)))?;
            total += if leaves { lower(row) } else { -upper(row) };
            crossing += 1;
        }
    }
    require(claim.vertices.is_empty() || crossing > 0, || "no arc crosses the cut".into())?;
    require(total.to_big() == mean.to_big() * crossing, || "the cut has another mean".into())?;
    require_balanced(&net_inflows(arcs, flow, control)?)
}

/// One denominator for all the numbers of a check, and a width that holds the sum of them all.
struct Units {
    denominator: BigInt,
    width: Width,
}

impl Units {
    fn for_all(columns: &[&Scaled], ratio: &Ratio) -> Self {
        let denominator = columns.iter().fold(ratio.1.clone(), |all, column| all.lcm(&column.denominator));
        let totals = columns
            .iter()
            .map(|column| (column.integers.total() + BigInt::one()) * (&denominator / &column.denominator));
        let bound = totals.sum::<BigInt>() + ratio.0.abs() * (&denominator / &ratio.1);
        Self { width: Width::holding(&bound), denominator }
    }

    fn of<N: Int>(&self, ratio: &Ratio) -> N {
        N::from_big(&(&ratio.0 * (&self.denominator / &ratio.1)))
    }

    fn reader<N: Int>(&self, column: &Scaled) -> impl Fn(usize) -> N {
        let factor = N::from_big(&(&self.denominator / &column.denominator));
        move |row| column.integers.get::<N>(row) * &factor
    }
}

/// The arcs at each vertex, as twice their row, plus one at their head.
struct Incidence {
    starts: Vec<u32>,
    places: Vec<u32>,
}

impl Incidence {
    fn new(arcs: &Arcs, control: &Control) -> Result<Self> {
        let ends = arcs.ends.as_flattened();
        let mut starts = vec![0; arcs.num_vertices + 1];
        for (place, &v) in ends.iter().enumerate() {
            control.poll(place)?;
            starts[v as usize] += 1;
        }
        counts_to_starts(&mut starts);
        let (mut next, mut places) = (starts.clone(), vec![0; ends.len()]);
        for (place, &v) in ends.iter().enumerate() {
            control.poll(place)?;
            places[next[v as usize] as usize] = place as u32;
            next[v as usize] += 1;
        }
        Ok(Self { starts, places })
    }

    /// `passable(row, end)` tells whether an arc can be crossed from its tail (0) or its head (1).
    fn reach(
        &self,
        arcs: &Arcs,
        start: u32,
        passable: impl Fn(usize, usize) -> bool,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let mut reached = members(&[start], arcs.num_vertices)?;
        let mut pending = vec![start as usize];
        while let Some(v) = pending.pop() {
            control.check()?;
            for &place in &self.places[self.starts[v] as usize..self.starts[v + 1] as usize] {
                let (row, end) = (place as usize / 2, place as usize % 2);
                let other = arcs.ends[row][1 - end] as usize;
                if !reached[other] && passable(row, end) {
                    reached[other] = true;
                    pending.push(other);
                }
            }
        }
        Ok(reached)
    }
}

fn net_inflows<N: Int>(arcs: &Arcs, flow: impl Fn(usize) -> N, control: &Control) -> Result<Vec<N>> {
    let mut inflows = vec![N::zero(); arcs.num_vertices];
    for (row, &[tail, head]) in arcs.ends.iter().enumerate() {
        control.poll(row)?;
        let flow = flow(row);
        inflows[tail as usize] -= &flow;
        inflows[head as usize] += flow;
    }
    Ok(inflows)
}

fn require_balanced<N: Int>(inflows: &[N]) -> Result<()> {
    match inflows.iter().position(|inflow| !inflow.is_zero()) {
        Some(v) => fail(format!("the flows into and out of {} differ", Vertex(v as u32))),
        None => Ok(()),
    }
}

fn members(vertices: &[u32], num_vertices: usize) -> Result<Vec<bool>> {
    let mut is_member = vec![false; num_vertices];
    for &v in vertices {
        require(!is_member[v as usize], || format!("{} is listed twice", Vertex(v)))?;
        is_member[v as usize] = true;
    }
    Ok(is_member)
}

fn require(condition: bool, failure: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { fail(failure()) }
}

fn fail(failure: String) -> Result<()> {
    Err(Error::Verification(failure))
}
