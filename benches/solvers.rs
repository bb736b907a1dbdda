//! `cargo bench`: the solvers on seeded graphs, with no Python and no corpus.

use criterion::{Criterion, criterion_group, criterion_main};
use tightknit::clique::count_maximal_cliques;
use tightknit::control::Control;
use tightknit::graph::{Graph, cores};
use tightknit::modularity::{self, Goal};
use tightknit::polish::{Measure, Settings, Threshold, polish};

/// A graph whose degrees have a heavy tail.
fn skewed_graph(num_vertices: u32, num_edges: usize) -> Graph {
    let mut random = fastrand::Rng::with_seed(1);
    let mut end = || (random.f64().powi(3) * f64::from(num_vertices)) as u32;
    Graph::from_pairs(num_vertices as usize, (0..num_edges).map(|_| [end(), end()]).collect()).unwrap()
}

fn solvers(criterion: &mut Criterion) {
    let (graph, control) = (skewed_graph(50_000, 300_000), Control::default());
    criterion.bench_function("cores", |bench| bench.iter(|| cores(graph.adjacency(), &control)));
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
}

criterion_group!(benches, clustering, solvers);
criterion_main!(benches);
