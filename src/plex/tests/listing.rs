//! The maximal k-plexes under every choice of rules, against all subsets.

use super::super::maximal::Listing;
use super::*;

fn choices(k: usize) -> [Rules; 10] {
    [
        NO_RULES,
        Rules { common_neighbours: true, ..NO_RULES },
        Rules { screen: true, ..NO_RULES },
        Rules { free_vertices: true, ..NO_RULES },
        Rules { partition: true, ..NO_RULES },
        Rules { prices: true, ..NO_RULES },
        Rules { most_rows: 0, ..NO_RULES },
        Rules { most_rows: 0, ..Rules::tuned(k) },
        Rules { prices: true, ..Rules::tuned(k) },
        Rules::tuned(k),
    ]
}

/// The sets in the order of the stream, after checking that the count agrees.
fn listed(graph: &Adjacency, k: usize, min_size: usize, rules: Rules) -> Vec<Vec<u32>> {
    let control = Control::default();
    let listing = Listing::new(graph, k, min_size, rules, &control).unwrap();
    let (count, mut stream, mut sets) = (listing.count(&control).unwrap(), listing.into_stream(), Vec::new());
    while let Some(batch) = stream.next_batch(&control).unwrap() {
        sets.extend(batch.iter().map(<[u32]>::to_vec));
    }
    assert_eq!(count, sets.len() as u64);
    sets
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}

#[test]
fn against_all_subsets() {
    on_threads(1, |random| {
        for _ in 0..400 {
            let (count, density, k) = (random.u32(..15), random.f64(), random.usize(2..6));
            let graph = random_graph(random, count, 1, density);
            let rows = rows(&graph);
            let mut maximal = all_plexes(&rows, k);
            maximal.retain(|&set| (0..count).all(|v| set >> v & 1 == 1 || !is_plex(&rows, k, set | 1 << v)));
            for min_size in [2 * k - 1, 2 * k + random.usize(..5)] {
                let sets = maximal.iter().map(|&set| each(set).map(|v| v as u32).collect::<Vec<_>>());
                let expected = sorted(sets.filter(|set| set.len() >= min_size).collect());
                for rules in choices(k) {
                    let (found, edges) = (sorted(listed(&graph, k, min_size, rules)), graph.edges());
                    assert!(
                        found == expected,
                        "k {k}, {min_size}, {rules:?}, {:?}",
                        edges.collect::<Vec<_>>()
                    );
                }
            }
        }
    });
}

/// Too large for all subsets, so the rules are held against one another.
#[test]
fn wide_matrices_in_one_order_on_any_threads() {
    for (count, density, k, min_size) in
        [(40, 0.7, 3, 11), (100, 0.3, 2, 6), (200, 0.1, 3, 6), (400, 0.04, 3, 6)]
    {
        let graph = random_graph(&mut Rng::with_seed(count.into()), count, 1, density);
        let mut expected = Vec::new();
        on_threads(1, |_| expected = listed(&graph, k, min_size, Rules::tuned(k)));
        assert!(!expected.is_empty());
        on_threads(4, |_| {
            assert!(listed(&graph, k, min_size, Rules::tuned(k)) == expected);
            let expected = sorted(expected);
            let portable = Rules { screen: false, instructions: Instructions::PORTABLE, ..Rules::tuned(k) };
            for rules in [portable, Rules { most_rows: 0, ..Rules::tuned(k) }] {
                assert!(sorted(listed(&graph, k, min_size, rules)) == expected);
            }
        });
    }
}
