//! The search against every pair of sets, and the checker against certificates that are false.

use proptest::collection::btree_map;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::check::pair::Limits;

const VERTICES: u32 = 7;

/// The best squared density, as a numerator and a denominator.
fn by_brute_force(arcs: &[[u32; 2]], weights: &[i64]) -> (i64, i64) {
    let pairs = (1u32..1 << VERTICES)
        .flat_map(|sources| (1u32..1 << VERTICES).map(move |targets| (sources, targets)));
    let squared = |(sources, targets): (u32, u32)| {
        let inside =
            arcs.iter().zip(weights).filter(|(arc, _)| (sources >> arc[0]) & (targets >> arc[1]) & 1 == 1);
        (
            inside.map(|(_, weight)| weight).sum::<i64>().pow(2),
            i64::from(sources.count_ones() * targets.count_ones()),
        )
    };
    pairs.map(squared).max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 120, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_pair_is_the_best_and_its_proof_needs_every_line(
        weighted in btree_map([0..VERTICES, 0..VERTICES], 1i64..6, 1..30),
    ) {
        let (ends, weights): (Vec<_>, Vec<_>) = weighted.into_iter().unzip();
        let (mass, cells) = by_brute_force(&ends, &weights);
        let (arcs, control) = (Arcs { num_vertices: VERTICES as usize, ends }, Control::default());
        let weights = Scaled::from(Integers::new(weights));
        let Found { best, lines, .. } = densest_pair(&arcs, &weights, &control).unwrap();
        prop_assert_eq!(best.mass.pow(2) * cells, BigInt::from(mass) * best.sides[0].len() * best.sides[1].len());
        prop_assert_eq!(verify(&arcs, &weights.integers, &best, &lines, &control), Ok(()));
        for left_out in 0..lines.len() {
            let mut fewer = lines.clone();
            fewer.remove(left_out);
            prop_assert!(verify(&arcs, &weights.integers, &best, &fewer, &control).is_err());
        }
    }
}

#[test]
fn a_split_must_keep_to_the_limits_and_to_each_arcs_weight() {
    let (arcs, control) = (Arcs { num_vertices: 3, ends: vec![[0, 1], [0, 2]] }, Control::default());
    let weights = Integers::new(vec![2i64, 2]);
    let claim = Claim::new(&arcs, &weights, &control).unwrap();
    let holds = |shares: &[i64], loads: [i64; 2]| {
        let split =
            Split { turns: vec![Split::LAST; 6], shares: Integers::new(shares.to_vec()), unit: 1.into() };
        claim.line(&Limits { loads: loads.map(Into::into), over: 1.into() }, &split).is_ok()
    };
    assert!(holds(&[1, 1], [2, 1]));
    assert!(!holds(&[1, 1], [1, 1]) && !holds(&[1, 0], [2, 1]));
    assert!(!holds(&[3, 0], [9, 9]) && !holds(&[-1, 1], [9, 9]) && !holds(&[1], [9, 9]));
}
