//! The maximum flow from a source to a sink.
//!
//! The terminals stay out of the network: an arc from the source is an excess at its head, and an arc to
//! the sink a deficit at its tail. Excess that is stranded then flows back to where it came from.

use num_traits::{One, Zero};

use super::{UNREACHED, explore, nodes, stranded_excesses};
use crate::control::Control;
use crate::error::{Error, Result, Row, Vertex};
use crate::exact::{BigInt, Int, Integers, Scaled, Width};
use crate::flow::Network;
use crate::graph::{Arcs, Limits, prefetch};
use crate::with_width;

/// The most vertices of a path that a message shows.
const LONGEST_PATH_SHOWN: usize = 12;

const AHEAD: usize = 16;

pub struct MaxFlow {
    /// Over the denominator of `flows`.
    pub value: BigInt,
    pub flows: Scaled,
    /// The smallest source side of a minimum cut, and the smallest sink side.
    pub sides: [Vec<u32>; 2],
}

/// `terminals` are the source and the sink.
pub fn max_flow(arcs: &Arcs, capacities: &Limits, terminals: [u32; 2], control: &Control) -> Result<MaxFlow> {
    control.begin("sending flow", 0);
    let finite = &capacities.finite.integers;
    if let Some(row) = (0..finite.len()).find(|&row| finite.sign(row) < 0) {
        return Err(Error::Input(format!("the capacity of {} is negative", Row(row))));
    }
    let infinite = capacities.is_infinite.iter().filter(|&&is_infinite| is_infinite).count();
    let (mut largest, mut total) = (finite.largest(), finite.total());
    if infinite > 0 {
        refuse_unbounded(arcs, capacities, terminals, control)?;
        // Some cut is finite, so no minimum cut holds an arc of this capacity: it stands in for infinity.
        largest = &total + 1;
        total += &largest * infinite;
    }
    // A residual is at most one capacity, and an excess at most all of them.
    let width = if Width::holding(&largest) == Width::I32 { Width::I32 } else { Width::holding(&total) };
    with_width!(width, narrow N => {
        Problem::<N> { arcs, capacities, stand_in: largest.cast(), terminals, control }.solve()
    })
}

fn refuse_unbounded(
    arcs: &Arcs,
    capacities: &Limits,
    [source, sink]: [u32; 2],
    control: &Control,
) -> Result<()> {
    let rows = arcs.ends.iter().zip(&capacities.is_infinite);
    let links = rows.filter(|&([u, v], &is_infinite)| is_infinite && u != v).map(|(&ends, _)| ends);
    let mut network = Network::<i32>::default();
    network.prepare(arcs.num_vertices, links.clone());
    for (step, [tail, head]) in links.enumerate() {
        control.poll(step)?;
        network.link(head, tail, 1, 0);
    }
    let after = explore(&network, std::iter::once(sink), control)?;
    if after[source as usize] == UNREACHED {
        return Ok(());
    }
    let inner =
        std::iter::successors(Some(source), |&v| Some(after[v as usize]).filter(|&next| next != sink));
    let mut shown: Vec<String> = inner.take(LONGEST_PATH_SHOWN).map(|v| Vertex(v).to_string()).collect();
    if shown.len() == LONGEST_PATH_SHOWN {
        shown[LONGEST_PATH_SHOWN - 1] = "...".into();
    }
    Err(Error::Input(format!(
        "the flow is unbounded: every arc of the path {} -> {} has infinite capacity; make one of them finite",
        shown.join(" -> "),
        Vertex(sink)
    )))
}

enum Role {
    /// A loop, or an arc into the source or out of the sink. No maximum flow needs it.
    Idle,
    Direct,
    Supply,
    Demand,
    Inner,
}

struct Problem<'a, N> {
    arcs: &'a Arcs,
    capacities: &'a Limits,
    stand_in: N,
    terminals: [u32; 2],
    control: &'a Control,
}

impl<N: Int> Problem<'_, N> {
    fn solve(&self) -> Result<MaxFlow> {
        let mut network = Network::<N>::default();
        let places = self.lay_out(&mut network)?;
        let supplies = self.fill(&mut network, &places)?;
        network.pseudoflow(self.control)?;
        let sides = self.sides(&network)?;
        let unused = self.send_back(&mut network, supplies)?;
        let (value, integers) = self.read_flows(&network, &places, unused)?;
        let flows = Scaled { integers, denominator: self.capacities.finite.denominator.clone() };
        Ok(MaxFlow { value: value.into(), flows, sides })
    }

    /// Makes room in the network, and gives the positions of each inner arc and its twin. Known beforehand, they
    /// can be fetched ahead.
    fn lay_out(&self, network: &mut Network<N>) -> Result<Vec<[u32; 2]>> {
        let is_inner = |ends: &[u32; 2]| matches!(self.role(*ends), Role::Inner);
        network.prepare(self.arcs.num_vertices, self.arcs.ends.iter().copied().filter(is_inner));
        self.control.check()?;
        let place = |ends @ &[tail, head]: &[u32; 2]| {
            if is_inner(ends) { network.next_link(tail, head).map(|at| at as u32) } else { [0; 2] }
        };
        Ok(self.arcs.ends.iter().map(place).collect())
    }

    /// Returns how much the source can give each vertex.
    fn fill(&self, network: &mut Network<N>, places: &[[u32; 2]]) -> Result<Vec<N::Total>> {
        let mut supplies = vec![N::Total::zero(); self.arcs.num_vertices];
        for (row, &[tail, head]) in self.arcs.ends.iter().enumerate() {
            self.control.poll(row)?;
            places
                .get(row + AHEAD)
                .into_iter()
                .flatten()
                .for_each(|&at| prefetch(&network.arcs, at as usize));
            let capacity = self.capacity(row);
            match self.role([tail, head]) {
                Role::Inner => {
                    network.link_at(places[row].map(|at| at as usize), [tail, head], capacity, N::zero())
                }
                Role::Supply => supplies[head as usize] += capacity.cast::<N::Total>(),
                Role::Demand => network.excess[tail as usize] -= capacity.cast::<N::Total>(),
                Role::Idle | Role::Direct => {}
            }
        }
        network.excess.iter_mut().zip(&supplies).for_each(|(excess, supply)| *excess += supply);
        Ok(supplies)
    }

    fn sides(&self, network: &Network<N>) -> Result<[Vec<u32>; 2]> {
        let [source, sink] = self.terminals;
        let before = explore(network, stranded_excesses(network).chain([source]), self.control)?;
        Ok([
            nodes(network).filter(|&v| before[v as usize] != UNREACHED).collect(),
            nodes(network).filter(|&v| v == sink || network.reaches_deficit(v)).collect(),
        ])
    }

    /// Returns stranded excess to the vertices that the source gave it to. Gives each vertex's supply that
    /// is then unused, or as a negative number its demand that is unmet.
    fn send_back(&self, network: &mut Network<N>, supplies: Vec<N::Total>) -> Result<Vec<N::Total>> {
        let mut unused = network.excess.clone();
        let is_stranded: Vec<bool> = nodes(network).map(|v| !network.reaches_deficit(v)).collect();
        for (v, excess) in network.excess.iter_mut().enumerate() {
            // No excess can reach the other vertices, and a deficit keeps searches off them.
            *excess = if is_stranded[v] { excess.clone() - &supplies[v] } else { -N::Total::one() };
        }
        network.pseudoflow(self.control)?;
        for (v, supply) in supplies.into_iter().enumerate().filter(|&(v, _)| is_stranded[v]) {
            unused[v] = supply + &network.excess[v];
        }
        Ok(unused)
    }

    /// The value, and the flow on each arc.
    fn read_flows(
        &self,
        network: &Network<N>,
        places: &[[u32; 2]],
        mut unused: Vec<N::Total>,
    ) -> Result<(N::Total, Integers)> {
        let mut value = N::Total::zero();
        let mut flows = Vec::with_capacity(self.arcs.ends.len());
        for (row, &[tail, head]) in self.arcs.ends.iter().enumerate() {
            self.control.poll(row)?;
            if let Some(&[there, _]) = places.get(row + AHEAD) {
                prefetch(&network.arcs, there as usize);
            }
            let capacity = || self.capacity(row).cast::<N::Total>();
            let flow = match self.role([tail, head]) {
                Role::Inner => capacity() - network.arcs[places[row][0] as usize].residual.cast::<N::Total>(),
                Role::Supply => {
                    let idle = unused[head as usize].clone().clamp(Zero::zero(), capacity());
                    unused[head as usize] -= &idle;
                    capacity() - idle
                }
                Role::Demand => {
                    let idle = (-unused[tail as usize].clone()).clamp(Zero::zero(), capacity());
                    unused[tail as usize] += &idle;
                    capacity() - idle
                }
                Role::Direct => capacity(),
                Role::Idle => Zero::zero(),
            };
            if tail == self.terminals[0] {
                value += &flow;
            }
            flows.push(flow);
        }
        Ok((value, Integers::new(flows)))
    }

    #[inline]
    fn role(&self, [tail, head]: [u32; 2]) -> Role {
        let [source, sink] = self.terminals;
        match (tail == source, head == sink) {
            _ if tail == head || tail == sink || head == source => Role::Idle,
            (true, true) => Role::Direct,
            (true, false) => Role::Supply,
            (false, true) => Role::Demand,
            (false, false) => Role::Inner,
        }
    }

    #[inline]
    fn capacity(&self, row: usize) -> N {
        if self.capacities.is_infinite[row] {
            self.stand_in.clone()
        } else {
            self.capacities.finite.integers.get(row)
        }
    }
}
