//! `cargo bench`: the solvers on seeded graphs, with no Python and no corpus.

use criterion::{Criterion, criterion_group, criterion_main};
use tightknit::clique::count_maximal_cliques;
use tightknit::control::Control;
use tightknit::density::{decompose, densest, greedy};
use tightknit::exact::Integers;
use tightknit::flow::transport::max_flow;
use tightknit::graph::{Adjacency, Arcs, Family, Graph, Limits, cores, counts_to_starts};
use tightknit::groups::removal::dense_groups;
use tightknit::groups::sized::{Question, densest_of_size};
use tightknit::modularity::{self, Goal};
use tightknit::plex::{count_maximal_kplexes, max_kplex};
use tightknit::polish::{Measure, Settings, Threshold, polish};
use tightknit::{clique_density, pair};

/// A graph whose degrees have a heavy tail.
fn skewed_graph(num_vertices: u32, num_edges: usize) -> Graph {
    let mut random = fastrand::Rng::with_seed(1);
    let mut end = || (random.f64().powi(3) * f64::from(num_vertices)) as u32;
    Graph::from_pairs(num_vertices as usize, (0..num_edges).map(|_| [end(), end()]).collect()).unwrap()
}

/// Core numbers by Batagelj and Zaveršnik's buckets: the floor for anything that sorts vertices by density.
fn bucket_peeling(graph: &Adjacency) -> Vec<u32> {
    let mut degree: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    let mut starts = vec![0; degree.iter().max().map_or(0, |&most| most as usize + 2)];
    degree.iter().for_each(|&degree| starts[degree as usize] += 1);
    counts_to_starts(&mut starts);
    let (mut order, mut place, mut next) = (vec![0; degree.len()], vec![0; degree.len()], starts.clone());
    for (v, &degree) in degree.iter().enumerate() {
        place[v] = next[degree as usize];
        order[place[v] as usize] = v as u32;
        next[degree as usize] += 1;
    }
    for at in 0..order.len() {
        let (v, core) = (order[at], degree[order[at] as usize]);
        for &u in graph.neighbours(v) {
            let own = degree[u as usize];
            if own > core {
                let (from, to) = (place[u as usize], starts[own as usize]);
                let other = std::mem::replace(&mut order[to as usize], u);
                order[from as usize] = other;
                (place[other as usize], place[u as usize]) = (from, to);
                (starts[own as usize], degree[u as usize]) = (to + 1, own - 1);
            }
        }
    }
    degree
}

/// Each cell of a square is joined to a few others nearby, so densities nearly tie throughout.
fn mesh(side: u32) -> Graph {
    let mut random = fastrand::Rng::with_seed(1);
    let mut near = |at: u32| (at + random.u32(..5)).saturating_sub(2).min(side - 1);
    let pairs = (0..6 * side * side).map(|row| row / 6).map(|v| [v, near(v / side) * side + near(v % side)]);
    Graph::from_pairs((side * side) as usize, pairs.collect()).unwrap()
}

fn density(criterion: &mut Criterion) {
    let (graph, control) = (skewed_graph(50_000, 300_000), Control::default());
    let family = Family::Graph(&graph);
    assert_eq!(bucket_peeling(graph.adjacency()), cores(graph.adjacency(), &control).unwrap().number);
    criterion.bench_function("bucket peeling", |bench| bench.iter(|| bucket_peeling(graph.adjacency())));
    criterion.bench_function("cores", |bench| bench.iter(|| cores(graph.adjacency(), &control)));
    criterion.bench_function("decompose", |bench| bench.iter(|| decompose(family, &control)));
    let mesh = mesh(220);
    criterion.bench_function("decompose, near ties", |bench| {
        bench.iter(|| decompose(Family::Graph(&mesh), &control))
    });
    criterion.bench_function("densest", |bench| bench.iter(|| densest(family, &control)));
    criterion.bench_function("clique density", |bench| {
        bench.iter(|| clique_density::densest(&graph, 4, &control))
    });
    let arcs = Arcs { num_vertices: graph.num_vertices(), ends: graph.edges().to_vec() };
    let (arcs, weights) =
        pair::in_order(arcs, Integers::new(vec![1i64; graph.edges().len()]).into()).unwrap();
    criterion
        .bench_function("densest_pair", |bench| bench.iter(|| pair::densest_pair(&arcs, &weights, &control)));
    criterion.bench_function("greedy", |bench| bench.iter(|| greedy(family, &control)));
    criterion.bench_function("dense_groups", |bench| bench.iter(|| dense_groups(family, 100, &control)));
    let (small, question) = (skewed_graph(200, 1_000), Question { size: 12, connected: false });
    criterion.bench_function("densest_of_size", |bench| {
        bench.iter(|| densest_of_size(&small, question, &control))
    });
}

/// Flow crosses a grid from corner to corner.
fn flow(criterion: &mut Criterion) {
    const SIDE: u32 = 200;
    let (mut random, control) = (fastrand::Rng::with_seed(1), Control::default());
    let steps = (0..SIDE * (SIDE - 1)).flat_map(|v| [[v, v + 1], [v, v + SIDE]]);
    let ends: Vec<_> = steps.flat_map(|[u, v]| [[u, v], [v, u]]).collect();
    let finite = Integers::new(ends.iter().map(|_| random.i64(1..100)).collect()).into();
    let capacities = Limits { finite, is_infinite: vec![false; ends.len()] };
    let arcs = Arcs { num_vertices: (SIDE * SIDE) as usize, ends };
    let corners = [0, SIDE * SIDE - 1];
    criterion
        .bench_function("max_flow", |bench| bench.iter(|| max_flow(&arcs, &capacities, corners, &control)));
}

fn plexes(criterion: &mut Criterion) {
    let (graph, control) = (skewed_graph(50_000, 300_000), Control::default());
    for k in [1, 3] {
        let name = format!("max_kplex, k = {k}");
        criterion.bench_function(&name, |bench| bench.iter(|| max_kplex(graph.adjacency(), k, &control)));
    }
    criterion.bench_function("count_maximal_kplexes", |bench| {
        bench.iter(|| count_maximal_kplexes(graph.adjacency(), 2, 12, &control))
    });
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..150).flat_map(|u| (0..u).map(move |v| [u, v])).filter(|_| random.f64() < 0.9);
    let dense = Graph::from_pairs(150, pairs.collect()).unwrap();
    criterion
        .bench_function("dense clique", |bench| bench.iter(|| max_kplex(dense.adjacency(), 1, &control)));
}

fn clustering(criterion: &mut Criterion) {
    let (graph, control) = (skewed_graph(50_000, 300_000), Control::default());
    criterion.bench_function("count_maximal_cliques", |bench| {
        bench.iter(|| count_maximal_cliques(graph.adjacency(), 1, &control))
    });
    let threshold = Threshold::new(Measure::Jaccard, &1u8.into(), &6u8.into());
    let settings = Settings { threshold, max_rounds: 5, max_edges: u64::MAX };
    criterion.bench_function("polish", |bench| bench.iter(|| polish(graph.adjacency(), &settings, &control)));
    let small = skewed_graph(100, 200);
    criterion.bench_function("modularity_bound", |bench| {
        bench.iter(|| modularity::solve(&small, (1.into(), 1.into()), Goal::Triangles, 0, &control))
    });
    for (name, goal) in
        [("modularity_bound, streamed", Goal::Stream), ("modularity_bound, cases", Goal::Cases)]
    {
        criterion.bench_function(name, |bench| {
            bench.iter(|| modularity::solve(&small, (1.into(), 1.into()), goal, 0, &control))
        });
    }
}

criterion_group!(benches, density, flow, plexes, clustering);
criterion_main!(benches);
