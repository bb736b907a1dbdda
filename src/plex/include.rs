//! The largest k-plex that holds some given vertices, sought in as little of the graph as can matter.
//!
//! From 2k - 1 vertices up, every member is within two steps of each of them. A smaller set may reach
//! further, or have a piece anywhere. It is sought in ever larger balls, until one meets the bound.

use super::decide::Rules;
use super::order::Peeling;
use super::pace::{Halt, Meter, Pace};
use super::solver::close_gap;
use super::standing::{Standing, Wanted};
use super::thin::Part;
use crate::error::{Error, Result, Vertex};
use crate::graph::Adjacency;

/// The vertices of the first ball, and how many times as many the next has.
const FIRST_BALL: usize = 128;
const BALL_GROWTH: usize = 8;
/// The work that the search of a ball may take, for each of its vertices. It proves nothing.
const WORK_PER_VERTEX: u64 = 2000;

/// A member of the ascending `set` that misses more than k of it, and how many it misses.
pub fn overloaded(graph: &Adjacency, k: usize, set: &[u32]) -> Option<(u32, usize)> {
    let links = |v: u32| graph.neighbours(v).iter().filter(|u| set.binary_search(u).is_ok()).count();
    set.iter().map(|&v| (v, set.len() - links(v))).find(|&(_, missed)| missed > k)
}

/// Fails unless `include` is a k-plex, as every subset of one is.
pub fn check(graph: &Adjacency, Wanted { k, include, .. }: Wanted<'_>) -> Result<()> {
    let Some((v, missed)) = overloaded(graph, k, include) else { return Ok(()) };
    let other = include.iter().copied().find(|&u| u != v && !graph.has_edge(u, v)).unwrap_or(v);
    let (v, other) = (Vertex(v), Vertex(other));
    Err(Error::Input(if k == 1 {
        format!("no clique holds all the vertices to include: {v} and {other} are not adjacent")
    } else {
        format!(
            "no {k}-plex holds all the vertices to include: {v} is not adjacent to {} of the others, such as {other}, \
             and a member may miss only {}",
            missed - 1,
            k - 1
        )
    }))
}

pub fn search(standing: &mut Standing<'_>, rules: Rules) -> Result<(), Halt> {
    let (graph, Wanted { k, include, .. }) = (standing.graph, standing.wanted);
    let pace = Pace::past_deadline(standing.control);
    let whole = Part::whole(graph);
    let Some((degree, centre)) = include.iter().map(|&v| (most_degree(graph, v), v)).min() else {
        return Ok(());
    };
    standing.limit(degree + k);

    let small = 2 * k - 2;
    standing.within(small, small, |standing| {
        if standing.is_open() && k > 1 && rules.first_solution {
            // A first set from the neighbours alone rules out most vertices two steps away.
            let near = around(standing, centre, false, &mut pace.meter())?;
            let near = whole.induced(near, &mut pace.meter())?;
            standing.offer(Peeling::new(near, &mut pace.meter())?.last_plex(k));
        }
        if !standing.is_open() {
            return Ok(());
        }
        let near = around(standing, centre, k > 1, &mut pace.meter())?;
        let near = whole.induced(near, &mut pace.meter())?;
        close_gap(near, standing, rules, u64::MAX)
    })?;

    let mut size = FIRST_BALL.max(4 * k);
    while standing.is_open() && rules.first_solution && size * BALL_GROWTH <= graph.num_vertices() {
        let ball = ball(graph, include, standing.least_degree(), size, &mut pace.meter())?;
        let ball = whole.induced(ball, &mut pace.meter())?;
        // A ball that takes too long is left for a larger one.
        let _ = standing.within(0, usize::MAX, |standing| {
            close_gap(ball, standing, rules, WORK_PER_VERTEX * size as u64)
        });
        size *= BALL_GROWTH;
    }
    if standing.is_open() { close_gap(whole, standing, rules, u64::MAX) } else { Ok(()) }
}

/// The largest d for which `v` has d neighbours that have d neighbours.
fn most_degree(graph: &Adjacency, v: u32) -> usize {
    let mut degrees: Vec<usize> = graph.neighbours(v).iter().map(|&u| graph.degree(u)).collect();
    degrees.sort_unstable();
    degrees.iter().rev().zip(1..).take_while(|&(&degree, count)| degree >= count).count()
}

/// The vertices that can be in a better set, of 2k - 1 or more, with `centre`: its neighbours, and with
/// `outsiders` also those that have enough neighbours in common with it. They are ascending.
fn around(
    standing: &Standing<'_>,
    centre: u32,
    outsiders: bool,
    meter: &mut Meter<'_>,
) -> Result<Vec<u32>, Halt> {
    let (graph, Wanted { k, include, .. }, degree) =
        (standing.graph, standing.wanted, standing.least_degree());
    let may_join = |&v: &u32| {
        graph.degree(v) >= degree && include.iter().filter(|&&u| !graph.has_edge(u, v)).nth(k - 1).is_none()
    };
    let mut vertices = include.to_vec();
    for &v in graph.neighbours(centre) {
        meter.spend(8 * include.len())?;
        vertices.extend(Some(v).filter(may_join));
    }
    if outsiders {
        let (mut common, least) = (vec![0u32; graph.num_vertices()], (degree + 2 - k) as u32);
        vertices.sort_unstable();
        vertices.dedup();
        for place in 0..vertices.len() {
            let neighbours =
                if graph.has_edge(centre, vertices[place]) { graph.neighbours(vertices[place]) } else { &[] };
            meter.spend(neighbours.len() * include.len())?;
            for v in neighbours {
                common[*v as usize] += 1;
                if common[*v as usize] == least && may_join(v) {
                    vertices.push(*v);
                }
            }
        }
    }
    vertices.sort_unstable();
    vertices.dedup();
    Ok(vertices)
}

/// About `size` vertices that have `degree` neighbours, the nearest to `include` first. They are ascending.
fn ball(
    graph: &Adjacency,
    include: &[u32],
    degree: usize,
    size: usize,
    meter: &mut Meter<'_>,
) -> Result<Vec<u32>, Halt> {
    let (mut ball, mut is_seen) = (include.to_vec(), vec![false; graph.num_vertices()]);
    include.iter().for_each(|&v| is_seen[v as usize] = true);
    // When the components of `include` are used up, any other vertex will do.
    let (mut visited, mut elsewhere) = (0, graph.vertices());
    while ball.len() < size {
        let other;
        let next = match ball.get(visited) {
            Some(&from) => graph.neighbours(from),
            None => {
                let Some(v) = elsewhere.next() else { break };
                other = [v];
                &other
            }
        };
        visited = ball.len().min(visited + 1);
        meter.spend(1 + next.len())?;
        let is_new =
            |&&v: &&u32| graph.degree(v) >= degree && !std::mem::replace(&mut is_seen[v as usize], true);
        ball.extend(next.iter().filter(is_new).take(size - ball.len()));
    }
    ball.sort_unstable();
    Ok(ball)
}
