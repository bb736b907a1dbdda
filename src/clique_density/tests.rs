//! Counting against a plain list of the cliques. In tests the search never lists them by choice.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::exact::Integers;
use crate::graph::SetSystem;

const VERTICES: u32 = 18;

fn listed(graph: &Graph, k: usize) -> SetSystem {
    let mut cliques = vec![Vec::new()];
    for _ in 0..k {
        let extensions = |clique: &Vec<u32>| {
            let joins = |v: &u32| clique.iter().all(|&u| u < *v && graph.edges().contains(&[u, *v]));
            Vec::from_iter((0..VERTICES).filter(joins).map(|v| [clique.as_slice(), &[v]].concat()))
        };
        cliques = cliques.iter().flat_map(extensions).collect();
    }
    let starts: Vec<u32> = (0..=cliques.len()).map(|at| (at * k) as u32).collect();
    let ones = Integers::Ones(cliques.len()).into();
    let (system, _) =
        SetSystem::build(VERTICES as usize, &starts, cliques.concat(), ones, &Control::default()).unwrap();
    system.with_costs(graph.costs().clone()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn counting_gives_what_listing_does(
        pairs in vec([0..VERTICES, 0..VERTICES], 0..220),
        costs in prop_oneof![Just(vec![1; VERTICES as usize]), vec(1i64..5, VERTICES as usize)],
        k in 2usize..7,
    ) {
        let graph = Graph::from_pairs(VERTICES as usize, pairs).unwrap().with_costs(Integers::new(costs).into()).unwrap();
        let control = Control::default();
        let expected = density::densest(Family::Sets(&listed(&graph, k)), &control).unwrap();
        let (found, plan) = densest(&graph, k, &control).unwrap();
        prop_assert_eq!(&found, &if expected.mass == 0.into() { Densest::default() } else { expected });
        prop_assert_eq!(verify(&graph, k, &found, &plan, &control), Ok(()));
        let overstated = Densest { mass: &found.mass + 1, ..found };
        prop_assert!(verify(&graph, k, &overstated, &plan, &control).is_err());
    }
}
