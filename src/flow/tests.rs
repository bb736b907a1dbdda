//! Each algorithm against the cheapest of all cuts.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Network;
use crate::control::Control;

type Link = (u32, u32, i32, i32);

fn network(excess: &[i64], links: &[Link]) -> Network<i32> {
    let mut network = Network::default();
    network.prepare(excess.len(), links.iter().map(|&(u, v, ..)| [u, v]));
    for &(u, v, forward, backward) in links {
        network.link(u, v, forward, backward);
    }
    network.excess.copy_from_slice(excess);
    network
}

/// The excess that cannot leave a set of nodes.
fn trapped(set: u32, excess: &[i64], links: &[Link]) -> i64 {
    let inside = |v: u32| set >> v & 1 == 1;
    let way_out = |&(u, v, forward, backward): &Link| match (inside(u), inside(v)) {
        (true, false) => i64::from(forward),
        (false, true) => i64::from(backward),
        _ => 0,
    };
    let held: i64 = (0..).zip(excess).filter(|&(v, _)| inside(v)).map(|(_, excess)| excess).sum();
    held - links.iter().map(way_out).sum::<i64>()
}

fn stranded(network: &Network<i32>) -> u32 {
    (0..network.num_nodes() as u32).filter(|&v| !network.reaches_deficit(v)).map(|v| 1 << v).sum()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_stranded_nodes_are_the_largest_minimum_cut(
        excess in vec(-9i64..10, 9),
        links in vec((0u32..9, 0u32..9, 0..6, 0..3), 0..24),
        slack in 1i64..6,
    ) {
        let (links, control): (Vec<Link>, _) = (links.into_iter().filter(|link| link.0 != link.1).collect(), Control::default());
        let best = (0..1u32 << 9).max_by_key(|&set| (trapped(set, &excess, &links), set.count_ones())).unwrap();
        let most = trapped(best, &excess, &links);
        for phases in [None, Some(0), Some(1), Some(usize::MAX)] {
            let mut flow = network(&excess, &links);
            match phases {
                None => flow.pseudoflow(&control)?,
                Some(phases) if flow.dinic(phases, &control)? => {}
                Some(_) => flow.push_relabel(&control)?,
            }
            prop_assert_eq!(stranded(&flow), best);
            prop_assert_eq!(flow.excess.iter().filter(|&&left| left > 0).sum::<i64>(), most);
        }
        let mut flow = network(&excess, &links);
        flow.settle(&Vec::from_iter(0..9), &control)?;
        prop_assert_eq!(stranded(&flow), best);
        prop_assert_eq!(flow.excess.iter().filter(|&&left| left > 0).sum::<i64>(), most);
        let mut flow = network(&excess, &links);
        flow.push_relabel_within(&slack, &control)?;
        prop_assert!(trapped(stranded(&flow), &excess, &links) >= most - slack);
    }
}
