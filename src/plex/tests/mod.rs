//! Every choice of rules against a plain branch and bound.

mod listing;
mod wanted;

use fastrand::Rng;

use super::*;
use crate::check::plex::{Claim, plex as check};
use crate::graph::bits::Instructions;

const NO_RULES: Rules = Rules {
    first_solution: false,
    common_neighbours: false,
    screen: false,
    free_vertices: false,
    dominance: false,
    partition: false,
    prices: false,
    colouring: false,
    conflicts: false,
    branches_to_restart: usize::MAX,
    whole_colouring: false,
    most_rows: search::MOST_ROWS,
    work_before_aside: u64::MAX,
    instructions: Instructions::PORTABLE,
};

/// Each rule alone, and then the ways in which they are used together.
fn choices(k: usize) -> Vec<Rules> {
    let tuned = Rules::tuned(k);
    let unaided = Rules { first_solution: false, ..tuned };
    vec![
        NO_RULES,
        Rules { first_solution: true, ..NO_RULES },
        Rules { common_neighbours: true, ..NO_RULES },
        Rules { screen: true, ..NO_RULES },
        Rules { free_vertices: true, ..NO_RULES },
        Rules { dominance: true, ..NO_RULES },
        Rules { partition: true, ..NO_RULES },
        Rules { prices: true, ..NO_RULES },
        Rules { colouring: true, ..NO_RULES },
        Rules { colouring: true, free_vertices: true, ..NO_RULES },
        Rules { colouring: true, conflicts: true, ..NO_RULES },
        Rules { colouring: true, branches_to_restart: 1, ..NO_RULES },
        Rules { whole_colouring: true, work_before_aside: 1, ..NO_RULES },
        Rules { most_rows: 0, ..NO_RULES },
        Rules { most_rows: 0, screen: true, ..NO_RULES },
        Rules { prices: !tuned.prices, ..unaided },
        Rules { instructions: Instructions::PORTABLE, ..unaided },
        Rules { work_before_aside: 1, ..unaided },
        unaided,
        tuned,
    ]
}

fn each(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let v = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(v)
    })
}

/// Takes or leaves each candidate in turn, with no rule but that members need their neighbours.
fn plain_search(rows: &[u128], k: u32, members: u128, mut candidates: u128, best: &mut u32) {
    *best = members.count_ones().max(*best);
    let fits = |set: u128| each(set).all(|v| (set & !rows[v]).count_ones() <= k);
    candidates = each(candidates).filter(|v| fits(members | 1 << v)).map(|v| 1 << v).sum();
    loop {
        let degree = |v: usize| (rows[v] & (members | candidates)).count_ones();
        let Some(v) = each(candidates).min_by_key(|&v| degree(v)) else { return };
        if each(members).any(|member| degree(member) + k <= *best) {
            return;
        }
        let may_join = degree(v) + k > *best;
        candidates &= !(1 << v);
        if may_join {
            plain_search(rows, k, members | 1 << v, candidates, best);
        }
    }
}

fn rows(graph: &Adjacency) -> Vec<u128> {
    graph.vertices().map(|v| graph.neighbours(v).iter().map(|&u| 1 << u).sum()).collect()
}

/// Every k-plex of a small graph, as bits.
fn all_plexes(rows: &[u128], k: usize) -> Vec<u128> {
    let mut plexes = vec![0];
    for v in 0..rows.len() {
        let larger: Vec<u128> =
            plexes.iter().map(|set| set | 1 << v).filter(|&set| is_plex(rows, k, set)).collect();
        plexes.extend(larger);
    }
    plexes
}

fn is_plex(rows: &[u128], k: usize, set: u128) -> bool {
    each(set).all(|v| (set & !rows[v]).count_ones() as usize <= k)
}

fn plain_size(graph: &Adjacency, k: usize) -> usize {
    let rows = rows(graph);
    let mut best = 0;
    plain_search(&rows, k as u32, 0, (1 << rows.len()) - 1, &mut best);
    best as usize
}

/// Vertices fall into `groups`, and only those of one group can be joined.
fn random_graph(random: &mut Rng, count: u32, groups: u32, density: f64) -> Adjacency {
    let group: Vec<u32> = (0..count).map(|_| random.u32(..groups)).collect();
    let pairs = (0..count).flat_map(|u| (u + 1..count).map(move |v| [u, v]));
    let joined = pairs.filter(|&[u, v]| group[u as usize] == group[v as usize] && random.f64() < density);
    Adjacency::from_sorted_edges(count as usize, &joined.collect::<Vec<_>>(), &Control::default()).unwrap()
}

fn assert_all_find(size: usize, graph: &Adjacency, k: usize, choices: &[Rules]) {
    let control = Control::default();
    for &rules in choices {
        let Plex { vertices, upper_bound, connected } =
            solve(graph, Wanted::any(k), rules, &control).unwrap();
        let edges = || graph.edges().collect::<Vec<_>>();
        assert_eq!((vertices.len(), upper_bound), (size, size), "k {k}, {rules:?}, {:?}", edges());
        check(
            graph,
            &Claim { vertices: &vertices, k, connected, optimal: true, only_connected: false, include: &[] },
            &control,
        )
        .unwrap();
    }
}

fn on_threads(threads: usize, test: impl FnOnce(&mut Rng) + Send) {
    crate::control::pool(threads).unwrap().install(|| test(&mut Rng::with_seed(5)));
}

#[test]
fn small_graphs_of_every_density() {
    on_threads(1, |random| {
        for _ in 0..1500 {
            let (count, groups, density) = (random.u32(..17), random.u32(1..3), random.f64());
            let (graph, k) = (random_graph(random, count, groups, density), random.usize(1..9));
            assert_all_find(plain_size(&graph, k), &graph, k, &choices(k));
        }
    });
}

#[test]
fn graphs_of_20_to_70_vertices() {
    on_threads(1, |random| {
        // Each is about as dense, or as sparse, as the plain search can bear.
        for (count, k, density) in [
            (20, 6, 0.5),
            (22, 5, 0.2),
            (24, 4, 0.6),
            (26, 6, 0.8),
            (28, 3, 0.7),
            (30, 2, 0.8),
            (32, 5, 0.9),
            (36, 4, 0.15),
            (45, 3, 0.3),
            (63, 2, 0.4),
            (64, 1, 0.7),
            (65, 2, 0.3),
            (66, 3, 0.1),
            (70, 1, 0.6),
            (70, 2, 0.35),
        ] {
            for _ in 0..8 {
                let graph = random_graph(random, count, 1, density);
                assert_all_find(plain_size(&graph, k), &graph, k, &choices(k));
            }
        }
    });
}

#[test]
fn sets_in_several_pieces() {
    on_threads(1, |random| {
        for _ in 0..200 {
            let (count, groups, density) = (random.u32(12..24), random.u32(3..8), 0.3 + 0.7 * random.f64());
            let (graph, k) = (random_graph(random, count, groups, density), random.usize(3..16));
            assert_all_find(plain_size(&graph, k), &graph, k, &choices(k)[13..]);
        }
    });
}

/// The hubs give a first set that is one short, and the members of the largest have no edge to spare.
#[test]
fn thinning_keeps_a_set_of_least_degree() {
    on_threads(1, |_| {
        for (k, size) in [(1, 3), (1, 6), (2, 6), (2, 8), (3, 9)] {
            let pairs = |from, to| (from..to).flat_map(move |u| (u + 1..to).map(move |v| [u, v]));
            let mut edges: Vec<[u32; 2]> = pairs(0, size).filter(|[u, v]| u / k != v / k).collect();
            let leaves = 2 * size - 1;
            edges.extend(pairs(size, leaves));
            let hubs = (size..leaves).flat_map(|hub| [hub; 5]);
            edges.extend(hubs.zip(leaves..).map(|(hub, leaf)| [hub, leaf]));
            // Separate edges make thinning pay.
            edges.extend((100..1000).map(|pair| [2 * pair, 2 * pair + 1]));
            edges.sort_unstable();
            let graph = Adjacency::from_sorted_edges(2000, &edges, &Control::default()).unwrap();
            assert_all_find(size as usize, &graph, k as usize, &[Rules::tuned(k as usize)]);
        }
    });
}

/// Too large for the plain search, so the rules are held against one another.
#[test]
fn wide_matrices_on_any_instructions_and_threads() {
    let cases = [
        (100, 2, 0.5),
        (150, 3, 0.15),
        (220, 2, 0.2),
        (300, 2, 0.2),
        (140, 1, 0.8),
        (200, 1, 0.98),
        (80, 9, 0.9),
        (70, 8, 0.4),
    ];
    for (count, k, density) in cases {
        let graph = random_graph(&mut Rng::with_seed(count.into()), count, 1, density);
        let [.., other_bound, portable, interrupted, unaided, tuned] = choices(k)[..] else { unreachable!() };
        let mut size = 0;
        on_threads(1, |_| {
            size = solve(&graph, Wanted::any(k), tuned, &Control::default()).unwrap().vertices.len();
            assert_all_find(size, &graph, k, &[other_bound, portable]);
        });
        on_threads(4, |_| assert_all_find(size, &graph, k, &[unaided, interrupted]));
    }
}

/// The missing edges form three 5-cycles and a matching, so the sizes are known and a matrix is as wide as the graph.
#[test]
fn matrices_of_every_width() {
    let is_missing =
        |u, v| if v < 15 { u / 5 == v / 5 && [1, 4].contains(&(v - u)) } else { v == u + 1 && v % 2 == 0 };
    on_threads(2, |_| {
        for pairs in [24, 25, 57, 89, 121, 250, 510] {
            let count = 15 + 2 * pairs as u32;
            let all = (0..count).flat_map(|u| (u + 1..count).map(move |v| [u, v]));
            let edges: Vec<_> = all.filter(|&[u, v]| !is_missing(u, v)).collect();
            let graph = Adjacency::from_sorted_edges(count as usize, &edges, &Control::default()).unwrap();
            for (k, size) in [(1, 6 + pairs), (2, 9 + 2 * pairs)] {
                let unaided = Rules { first_solution: pairs > 100, ..Rules::tuned(k) };
                assert_all_find(size, &graph, k, &[unaided]);
            }
        }
    });
}

/// With no first set, the search must find each size itself, and has no clique to spare at the last.
#[test]
fn dense_cliques_by_conflicts_and_restarts() {
    on_threads(3, |random| {
        for _ in 0..150 {
            let (count, density) = (random.u32(25..90), 0.5 + 0.47 * random.f64());
            let graph = random_graph(random, count, 1, density);
            let plain = Rules { colouring: true, instructions: Instructions::detect(), ..NO_RULES };
            let size = solve(&graph, Wanted::any(1), plain, &Control::default()).unwrap().vertices.len();
            let unaided = Rules { first_solution: false, branches_to_restart: 2, ..Rules::tuned(1) };
            assert_all_find(size, &graph, 1, &[Rules { conflicts: true, ..plain }, unaided, Rules::tuned(1)]);
        }
    });
}
