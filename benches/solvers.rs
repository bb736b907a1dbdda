//! `cargo bench`: the solvers on seeded graphs, with no Python and no corpus.

use criterion::{Criterion, criterion_group, criterion_main};
use tightknit::control::Control;
use tightknit::graph::{Graph, cores};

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

criterion_group!(benches, solvers);
criterion_main!(benches);
