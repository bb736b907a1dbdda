//! Connected sets, and sets with given members, under every choice of rules and against all subsets.

use super::*;

fn is_one_piece(rows: &[u128], set: u128) -> bool {
    let first = set & set.wrapping_neg();
    each(set).fold(first, |reached, _| each(reached).fold(reached, |all, v| all | rows[v] & set)) == set
}

fn assert_right(graph: &Adjacency, plexes: &[u128], wanted: Wanted<'_>, choices: &[Rules]) {
    let (Wanted { k, connected: only_connected, include }, rows) = (wanted, rows(graph));
    let (held, control) = (include.iter().map(|&v| 1 << v).sum::<u128>(), Control::default());
    let sought =
        plexes.iter().filter(|&&set| set & held == held && (!only_connected || is_one_piece(&rows, set)));
    let size = sought.map(|set| set.count_ones() as usize).max();
    for &rules in choices {
        let case =
            || format!("{wanted:?}, {rules:?}, {}, {:?}", rows.len(), graph.edges().collect::<Vec<_>>());
        match solve(graph, wanted, rules, &control) {
            Ok(Plex { ref vertices, upper_bound, connected }) => {
                assert_eq!((Some(vertices.len()), Some(upper_bound)), (size, size), "{}", case());
                let claim = Claim { vertices, k, connected, optimal: true, only_connected, include };
                check(graph, &claim, &control).unwrap();
            }
            Err(error) => assert!(size.is_none() && matches!(error, Error::Input(_)), "{error}: {}", case()),
        }
    }
}

#[test]
fn against_all_subsets() {
    on_threads(1, |random| {
        for _ in 0..700 {
            let (count, groups, density) = (random.u32(1..15), random.u32(1..4), random.f64());
            let density = if groups == 1 { density * density } else { density.sqrt() };
            let (graph, k) = (random_graph(random, count, groups, density), random.usize(1..9));
            let plexes = all_plexes(&rows(&graph), k);
            let mut include: Vec<u32> = (0..random.usize(1..5)).map(|_| random.u32(..count)).collect();
            include.sort_unstable();
            include.dedup();
            for (connected, include) in [(true, &[][..]), (false, &include), (true, &include)] {
                assert_right(&graph, &plexes, Wanted { k, connected, include }, &choices(k));
            }
        }
    });
}

/// Here the best set is often in pieces, or must take a long way round to join the given vertices.
#[test]
fn sparse_graphs() {
    on_threads(1, |random| {
        for _ in 0..150 {
            let (count, degree, k) = (random.u32(14..20), 2.0 + 2.0 * random.f64(), random.usize(3..7));
            let graph = random_graph(random, count, 1, degree / f64::from(count));
            let plexes = all_plexes(&rows(&graph), k);
            for held in 0..4 {
                let mut include = random.choose_multiple(0..count, held);
                include.sort_unstable();
                for connected in [false, true] {
                    assert_right(
                        &graph,
                        &plexes,
                        Wanted { k, connected, include: &include },
                        &choices(k)[13..],
                    );
                }
            }
        }
    });
}
