//! The largest k-plex: a set in which every member misses at most k members, itself included.
//!
//! A subset of a k-plex is a k-plex, so it is enough to ask, for a rising `target`, whether there is one
//! of that size. Following Sato, the vertices are taken in an order of least degree, and each is in turn
//! the root: the first member. With degeneracy d a root has at most d later neighbours, and at most k - 1
//! other members, so it heads at most 2^d n^(k-1) sets. Everything else here only cuts that search.
//!
//! | Step | Module |
//! |---|---|
//! | What is wanted, and where such sets can lie | `standing`, `include`, `connected` |
//! | The order, a first set and first bounds | `thin`, `order`, `colouring` |
//! | Which size to ask for | `solver`, `forecast` |
//! | Better sets, by swapping vertices | `improve` |
//! | One target: roots shared among threads | `decide`, `race`, `pace` |
//! | One root, at a glance | `screen` |
//! | One root, on a bit matrix | `subproblem`, `search`, `branch`, `clique` |
//! | Under 2k - 1 vertices in a sparse graph | `pieces`, `grow` |
//! | All maximal k-plexes, by the same roots and rules | `maximal` |

mod branch;
mod clique;
mod colouring;
mod connected;
mod decide;
mod forecast;
mod grow;
mod improve;
mod include;
mod maximal;
mod order;
mod pace;
mod pieces;
mod race;
mod screen;
mod search;
mod solver;
mod standing;
mod subproblem;
#[cfg(test)]
mod tests;
mod thin;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::decide::Rules;
pub use self::maximal::{MaximalPlexes, count_maximal_kplexes};
use self::pace::Halt;
use self::standing::Standing;
pub use self::standing::Wanted;
use self::thin::Part;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::Adjacency;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plex {
    /// In ascending order.
    pub vertices: Vec<u32>,
    /// No k-plex that is as wanted is larger. It is the size of `vertices` unless time ran out.
    pub upper_bound: usize,
    pub connected: bool,
}

/// A largest k-plex, or the best found within the time limit of `control`. `k` is at least 1.
pub fn max_kplex(graph: &Adjacency, k: usize, control: &Control) -> Result<Plex> {
    max_wanted(graph, Wanted::any(k), control)
}

/// [`max_kplex`] among the sets that are as `wanted`. It is an error if there are none.
pub fn max_wanted(graph: &Adjacency, wanted: Wanted<'_>, control: &Control) -> Result<Plex> {
    solve(graph, wanted, Rules::tuned(wanted.k), control)
}

fn solve(graph: &Adjacency, wanted: Wanted<'_>, rules: Rules, control: &Control) -> Result<Plex> {
    include::check(graph, wanted)?;
    let Wanted { k, connected, include } = wanted;
    let k = k.min(graph.num_vertices()).max(1);
    let mut standing = Standing::new(graph, Wanted { k, ..wanted }, control);
    control.begin("ordering", 0);
    if connected {
        connected::offer_first(&mut standing)?;
    } else {
        // Any k vertices are a k-plex.
        let others = graph.vertices().filter(|v| include.binary_search(v).is_err());
        standing.offer(include.iter().copied().chain(others.take(k.saturating_sub(include.len()))).collect());
    }
    // A halt leaves a true standing behind, so it is an error only if it came from Ctrl-C.
    let _: Result<(), Halt> = if include.is_empty() {
        standing.limit(thin::degree_bound(graph, k));
        solver::close_gap(Part::whole(graph), &mut standing, rules, u64::MAX)
    } else {
        include::search(&mut standing, rules)
    };
    control.check()?;
    if standing.best.len() < include.len() {
        return Err(if standing.is_open() {
            Error::Limit(format!(
                "time ran out before a connected {k}-plex was found that holds all the vertices to include; allow more with time_limit=..."
            ))
        } else {
            Error::Input(format!(
                "no connected {k}-plex holds all the vertices to include: they are too far apart; raise k, or leave out connected=True"
            ))
        });
    }
    let (upper_bound, vertices) = (standing.upper_bound(), standing.best);
    Ok(Plex { connected: connected::is_connected(graph, &vertices), vertices, upper_bound })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
