//! Whatever is guessed, and at every width, the layers are the same and the checker accepts them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::block::Problem;
use super::draft::Draft;
use super::guess::Guessing;
use super::recursion::{decompose_by, decompose_in};
use super::{Layers, cut_width, densest, width};
use crate::check::density::{Claim, layers};
use crate::control::Control;
use crate::exact::{BigInt, Int, Integers, Scientific, Width};
use crate::graph::{Family, Graph, Rules, SetSystem};

const VERTICES: u32 = 40;
const NO_GUESSES: Guessing = Guessing {
    least_volume: usize::MAX,
    least_packed: usize::MAX,
    least_alone: 1,
    least_shaved: usize::MAX,
    least_tied: usize::MAX,
    caution: 0.0,
};

fn system<N: Int>(sets: &[(Vec<u32>, N)], costs: Vec<i64>) -> SetSystem {
    let mut starts = vec![0];
    sets.iter().for_each(|(members, _)| starts.push(starts[starts.len() - 1] + members.len() as u32));
    let members = sets.iter().flat_map(|(members, _)| members.clone()).collect();
    let weights = Integers::new(sets.iter().map(|(_, weight)| weight.clone()).collect()).into();
    let (system, _) = SetSystem::build(costs.len(), &starts, members, weights, &Control::default()).unwrap();
    system.with_costs(Integers::new(costs).into()).unwrap()
}

fn proved<N: Int>(family: Family<'_>, guessing: Guessing) -> Layers {
    let control = Control::default();
    checked(family, decompose_in::<N>(&Problem::new(family, &control), guessing).unwrap())
}

fn checked(family: Family<'_>, (found, shares): (Layers, Integers)) -> Layers {
    let claim = Claim { layer_of: &found.layer_of, masses: &found.masses, sizes: &found.sizes };
    assert_eq!(layers(family, &claim, Some(&shares), &Control::default()), Ok(()));
    found
}

fn proved_densest(family: Family<'_>) -> Vec<u32> {
    let control = Control::default();
    let best = densest(family, &control).unwrap();
    let (claim, shares) = ((&best.mass, &best.size), super::witness(family, &best, &control).unwrap());
    assert_eq!(crate::check::density::densest(family, &best.vertices, claim, &shares, &control), Ok(()));
    best.vertices
}

fn assert_guesses_change_nothing(family: Family<'_>) {
    let plain = proved::<BigInt>(family, NO_GUESSES);
    for caution in [2.0, 0.0, -1000.0] {
        for (least_shaved, least_tied, least_packed, least_alone) in
            [(1, 1, usize::MAX, 1), (1, usize::MAX, 1, 4), (usize::MAX, usize::MAX, 1, VERTICES)]
        {
            let guessing =
                Guessing { least_volume: 0, least_packed, least_alone, least_shaved, least_tied, caution };
            assert_eq!(proved::<i32>(family, guessing), plain);
        }
    }
    let first: Vec<u32> = (0..VERTICES).filter(|&v| plain.layer_of[v as usize] == 0).collect();
    assert_eq!(densest(family, &Control::default()).unwrap().vertices, first);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn reckless_guesses_on_graphs_are_repaired(pairs in vec([0..VERTICES, 0..VERTICES], 0..120)) {
        assert_guesses_change_nothing(Family::Graph(&Graph::from_pairs(VERTICES as usize, pairs).unwrap()));
    }

    #[test]
    fn reckless_guesses_on_sets_are_repaired(
        sets in vec((vec(0..VERTICES, 1..6), 1i64..5), 0..90),
        costs in vec(1i64..4, VERTICES as usize),
    ) {
        assert_guesses_change_nothing(Family::Sets(&system(&sets, costs)));
    }

    /// Small whole weights tie often, and the odd ones break the ties.
    #[test]
    fn a_draft_is_mended_where_weights_are_too_fine(
        usual in vec((vec(0..VERTICES, 1..4), 1i128..5), 30..90),
        odd in vec((vec(0..VERTICES, 1..4), prop_oneof![0u32..3, 290u32..310], 0i128..3), 0..6),
        costs in vec(1i64..4, VERTICES as usize),
    ) {
        let usual = usual.into_iter().map(|(members, weight)| (members, Scientific::new(weight, 300)));
        let odd = odd.into_iter().map(|(members, exponent, whole)| {
            (members, Scientific::new(whole, 300) + Scientific::new(7, exponent))
        });
        let (system, control) = (system(&Vec::from_iter(usual.chain(odd)), costs), Control::default());
        let problem = Problem::new(Family::Sets(&system), &control);
        let draft = Draft::new(&problem, 4).unwrap().expect("few weights are odd");
        let found = checked(problem.family, decompose_by(draft, &problem, Guessing::default()).unwrap());
        assert_eq!(found, proved::<BigInt>(problem.family, NO_GUESSES));
    }
}

/// Tests are built with overflow checks, so a bound that is too low fails here.
#[test]
fn numbers_that_just_fit_a_width_do_not_overflow_it() {
    let ring = |weights: [i64; 7]| {
        let sets: Vec<_> = (0..7).zip(weights).map(|(v, weight)| (vec![v, (v + 1) % 7], weight)).collect();
        system(&sets, vec![1; 7])
    };
    let (narrow, wide) = (i64::from(i32::MAX) / 7, i64::MAX / 49);
    let cases = [(narrow, Width::I32), (narrow + 1, Width::I64), (wide, Width::I64), (wide + 1, Width::I128)];
    for (most, expected) in cases {
        let system = ring([most, most, most, most - 1, most, most, most]);
        let family = Family::Sets(&system);
        assert_eq!(width(family), expected);
        let found = super::decompose(family, &Control::default()).unwrap().0;
        assert_eq!(found, proved::<BigInt>(family, Guessing::default()));
    }
}

/// A wheel's hub has the largest degree, and a path hangs on its rim.
#[test]
fn cuts_that_just_fit_a_width_do_not_overflow_it() {
    let control = Control::default();
    let spokes = (1..6).flat_map(|v| [[0, v], [v, v % 5 + 1]]);
    let pairs: Vec<[u32; 2]> = spokes.chain((5..39).map(|v| [v, v + 1])).collect();
    let (narrow, wide) = (i128::from(i64::MAX) / 240, i128::MAX / 240);
    for (most, expected) in
        [(narrow, Width::I64), (narrow + 1, Width::I128), (wide, Width::I128), (wide + 1, Width::Big)]
    {
        let weights = Integers::new((0..pairs.len() as i128).map(|edge| most - edge % 7).collect()).into();
        let (graph, _) = Graph::build(40, pairs.clone(), weights, Rules::default(), &control).unwrap();
        let family = Family::Graph(&graph);
        assert_eq!(cut_width(&Problem::new(family, &control)), expected);
        assert_eq!(super::decompose(family, &control).unwrap().0, proved::<BigInt>(family, NO_GUESSES));
        proved_densest(family);
    }
}

/// Wide enough for coarse grids, and large enough for threads to share its tiles and its parts.
#[test]
fn reckless_guesses_on_a_mesh_are_repaired() {
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..120_000).map(|row| [row / 5, (row / 5 + random.u32(1..40)).min(24_000)]);
    let graph = Graph::from_pairs(24_001, pairs.collect()).unwrap();
    let solve = |threads, caution| {
        let work = || Ok(proved::<i32>(Family::Graph(&graph), Guessing { caution, ..Guessing::default() }));
        Control::default().run(threads, work, || ()).unwrap()
    };
    assert_eq!(solve(1, 2.0), solve(3, -1000.0));
}

/// The densest set is a clique of nine, and a vertex whose degree is just their density.
#[test]
fn thinning_keeps_a_vertex_that_only_ties() {
    let clique = (0..9).flat_map(|u| (0..u).map(move |v| [u, v])).chain((0..4).map(|v| [v, 9]));
    let graph =
        Graph::from_pairs(110_001, clique.chain((10..110_000).map(|v| [v, v + 1])).collect()).unwrap();
    assert_eq!(densest(Family::Graph(&graph), &Control::default()).unwrap().vertices, Vec::from_iter(0..10));
}

/// Cuts give up on a long strip. One half as long beside it is a little sparser, and counts in other units.
#[test]
fn the_densest_of_two_strips_is_proved() {
    const WIDTH: u32 = 6;
    const LONG: u32 = 4000 * WIDTH;
    const ALL: u32 = LONG + LONG / 2;
    let across = (0..ALL).filter(|v| (v + 1) % WIDTH != 0).map(|v| [v, v + 1]);
    let along = (0..LONG - WIDTH).chain(LONG..ALL - WIDTH).map(|v| [v, v + WIDTH]);
    let pairs = Vec::from_iter(across.chain(along));
    let graph = Graph::from_pairs(ALL as usize, pairs.clone()).unwrap();
    assert_eq!(proved_densest(Family::Graph(&graph)), Vec::from_iter(0..LONG));
    let mut sets = Vec::from_iter(pairs.into_iter().map(|pair| (pair.to_vec(), 2)));
    sets.push((vec![LONG, LONG + 1, LONG + 5], 1));
    let system = system(&sets, vec![1; ALL as usize]);
    assert_eq!(proved_densest(Family::Sets(&system)), Vec::from_iter(0..LONG));
}
