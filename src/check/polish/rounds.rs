//! Redoes every round from the input, by counting the common members of closed neighbourhoods.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::{Neighbourhoods, closed};
use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::graph::Adjacency;

/// A measure and its threshold.
pub struct Definition {
    /// The measure of sizes `a` and `b` with `c` in common, as a fraction.
    measure: fn(u64, u64, u64) -> (u64, u64),
    threshold: (BigUint, BigUint),
    short: Option<(u64, u64)>,
}

impl Definition {
    pub fn new(name: &str, p: BigUint, q: BigUint) -> Result<Self> {
        let measure: fn(u64, u64, u64) -> (u64, u64) = match name {
            "common" => |c, _, _| (c, 1),
            "jaccard" => |c, a, b| (c, a + b - c),
            "overlap" => |c, a, b| (c, a.min(b)),
            "cosine" => |c, a, b| (c * c, a * b),
            _ => return Err(Error::Verification(format!("the measure {name:?} is unknown"))),
        };
        let (p, q) = if name == "cosine" { (&p * &p, &q * &q) } else { (p, q) };
        let short = u64::try_from(&p).ok().zip(u64::try_from(&q).ok());
        Ok(Self { measure, threshold: (p, q), short })
    }

    fn joins(&self, common: u32, a: usize, b: usize) -> bool {
        let (top, bottom) = (self.measure)(common.into(), a as u64, b as u64);
        match self.short {
            Some((p, q)) => u128::from(top) * u128::from(q) >= u128::from(bottom) * u128::from(p),
            None => &self.threshold.1 * top >= &self.threshold.0 * bottom,
        }
    }
}

/// What polishing is said to have done.
pub struct Claim<'a> {
    pub last: &'a Adjacency,
    /// The number of edges after each round run.
    pub edge_counts: &'a [u64],
    /// How many rounds before the last its graph was also met, if it was.
    pub period: Option<usize>,
}

/// Checks each round's edge count, the last graph, and the period with which that graph came back.
pub fn polishing(
    source: &Adjacency,
    definition: &Definition,
    claim: &Claim<'_>,
    control: &Control,
) -> Result<()> {
    let fail = |message| Err(Error::Verification(message));
    let total = claim.edge_counts.len();
    control.begin("checking rounds", total as u64);
    let last = Neighbourhoods::of_graph(claim.last, control)?;
    let mut graph = Neighbourhoods::of_graph(source, control)?;
    if graph.of_vertex.len() != last.of_vertex.len() {
        return fail("the polished graph does not have the input's vertices".into());
    }
    // Had any graph come back, the last would be one met before, so it alone need be compared.
    let mut last_met = Vec::new();
    for (round, &claimed) in claim.edge_counts.iter().enumerate() {
        if graph == last {
            last_met.push(total - round);
        }
        graph = next_graph(&graph, definition, control)?;
        let degrees = source.vertices().map(|vertex| graph.of(vertex).len() as u64 - 1);
        let edges = degrees.sum::<u64>() / 2;
        if edges != claimed {
            return fail(format!("round {} gives {edges} edges, not {claimed}", round + 1));
        }
        control.advance(1);
    }
    if let Some(vertex) = source.vertices().find(|&vertex| graph.of(vertex) != last.of(vertex)) {
        return fail(format!("the last round gives {} other neighbours than it has", Vertex(vertex)));
    }
    match (last_met.last().copied(), claim.period) {
        (found, claimed) if found == claimed => Ok(()),
        (Some(found), _) => {
            fail(format!("the last graph repeats with period {found}, which is not what is reported"))
        }
        (None, _) => fail("the last graph is not one met before, so it is no fixed point or cycle".into()),
    }
}

fn next_graph(graph: &Neighbourhoods, definition: &Definition, control: &Control) -> Result<Neighbourhoods> {
    let count = graph.of_vertex.len();
    let pieces = 16 * control.threads();
    let joined: Vec<Vec<u32>> = graph
        .distinct
        .par_iter()
        .with_min_len(graph.distinct.len() / pieces)
        .map_init(|| vec![0; count], |common, own| alike(own, graph, definition, common, control))
        .collect::<Result<_>>()?;
    Neighbourhoods::gather(count, control, |vertex| {
        closed(&joined[graph.of_vertex[vertex as usize] as usize], vertex)
    })
}

/// The vertices whose closed neighbourhoods are alike enough to `own`. `common` is zero before and after.
fn alike(
    own: &[u32],
    graph: &Neighbourhoods,
    definition: &Definition,
    common: &mut [u32],
    control: &Control,
) -> Result<Vec<u32>> {
    // A vertex that shares only one member has at least two of its own. If that is too little, the
    // member with the most neighbours need not be walked, which keeps a star from being quadratic.
    let hub = own.iter().copied().max_by_key(|&member| graph.of(member).len());
    let hub = hub.filter(|_| own.len() > 1 && !definition.joins(1, own.len(), 2));
    let mut members: Vec<u32> = own.iter().copied().filter(|&member| Some(member) != hub).collect();
    members.sort_unstable_by_key(|&member| graph.of_vertex[member as usize]);
    let mut met = Vec::new();
    for equal in members.chunk_by(|&u, &v| graph.of_vertex[u as usize] == graph.of_vertex[v as usize]) {
        control.check()?;
        for &other in graph.of(equal[0]) {
            if common[other as usize] == 0 {
                met.push(other);
            }
            common[other as usize] += equal.len() as u32;
        }
    }
    met.retain(|&other| {
        let theirs = graph.of(other);
        let through_hub = hub.is_some_and(|hub| theirs.binary_search(&hub).is_ok());
        let shared = std::mem::take(&mut common[other as usize]) + u32::from(through_hub);
        definition.joins(shared, own.len(), theirs.len())
    });
    met.sort_unstable();
    met.shrink_to_fit();
    Ok(met)
}
