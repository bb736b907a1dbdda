//! Checks a k-plex by its definition. That no k-plex is larger has no short proof, and is not checked.

use crate::control::Control;
use crate::error::{Error, Result, Vertex};
use crate::graph::{Adjacency, components};

pub struct Claim<'a> {
    pub vertices: &'a [u32],
    pub k: usize,
    pub connected: bool,
    pub optimal: bool,
    /// Whether only connected sets were sought, and the vertices that they had to hold.
    pub only_connected: bool,
    pub include: &'a [u32],
}

const OUTSIDE: u32 = u32::MAX;

/// Each member misses at most k members, the set is connected as claimed and is one of those sought, and
/// if it is claimed to be a largest one then no vertex can join it.
pub fn plex(graph: &Adjacency, claim: &Claim<'_>, control: &Control) -> Result<()> {
    let Claim { vertices, k, .. } = *claim;
    let mut place = vec![OUTSIDE; graph.num_vertices()];
    let mut links = vec![0u32; graph.num_vertices()];
    for (&v, own_place) in vertices.iter().zip(0..) {
        control.check()?;
        if std::mem::replace(&mut place[v as usize], own_place) != OUTSIDE {
            return fail(format!("{} is in the set twice", Vertex(v)));
        }
        graph.neighbours(v).iter().for_each(|&u| links[u as usize] += 1);
    }
    let missed = |v: u32| vertices.len() - links[v as usize] as usize;
    if let Some(&v) = vertices.iter().find(|&&v| missed(v) > k) {
        let (v, missed) = (Vertex(v), missed(v));
        return fail(format!("{v} misses {missed} members, itself included, and a {k}-plex allows {k}"));
    }

    let is_member = |v: u32| place[v as usize] != OUTSIDE;
    if let Some(&v) = claim.include.iter().find(|&&v| !is_member(v)) {
        return fail(format!("{} was to be included, and is not in the set", Vertex(v)));
    }
    if claim.only_connected && !claim.connected {
        return fail("the set was to be connected, and is said not to be".into());
    }
    let members = vertices.iter().copied().take_while(|_| control.check().is_ok());
    let arcs = members.flat_map(|u| graph.neighbours(u).iter().map(move |&v| [u, v]));
    let inside = arcs.filter(|&[u, v]| v < u && is_member(v)).map(|ends| ends.map(|v| place[v as usize]));
    let count = components(vertices.len(), inside).count;
    control.check()?;
    if claim.connected != (count <= 1) {
        let said = if claim.connected { "connected" } else { "disconnected" };
        return fail(format!("the set is said to be {said}, and its number of components is {count}"));
    }

    if claim.optimal {
        // A newcomer must be adjacent to each member that misses k already.
        let is_full = |&&v: &&u32| is_member(v) && missed(v) == k;
        let full = vertices.iter().filter(is_full).count();
        let would_be_sought = |v: u32| !claim.only_connected || vertices.is_empty() || links[v as usize] > 0;
        for v in graph.vertices().filter(|&v| !is_member(v) && missed(v) < k && would_be_sought(v)) {
            control.check()?;
            if graph.neighbours(v).iter().filter(is_full).count() == full {
                return fail(format!("the set is said to be a largest one, but {} can join it", Vertex(v)));
            }
        }
    }
    Ok(())
}

fn fail(message: String) -> Result<()> {
    Err(Error::Verification(message))
}
