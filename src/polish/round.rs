//! One round of polishing, on classes of twins.

use rayon::prelude::*;

use super::classes::{Classes, Node};
use super::dense::DenseRows;
use super::join::{Family, Join, busiest};
use super::measure::{Size, Threshold};
use crate::clique::Budget;
use crate::clique::lists::Lists;
use crate::control::Control;
use crate::error::{Error, Result, Vertex};

/// The classes after the round with this `number`, not yet compacted.
pub fn next_round(
    classes: Classes,
    number: usize,
    threshold: &Threshold,
    budget: &Budget,
    control: &Control,
) -> Result<Classes> {
    let earlier = earlier_partners(&classes, number, threshold, budget, control)?;
    let later = earlier.transposed(classes.len(), control)?;
    let rows = Lists::build(classes.len(), control, |class, row| {
        if stays_whole(&classes, class, threshold) {
            row.extend_from_slice(earlier.get(class));
            row.push(class);
            row.extend_from_slice(later.get(class));
        }
    })?;
    drop((earlier, later));
    let node = |class: u32| classes.nodes[class as usize].marked(rows.get(class) != classes.rows.get(class));
    let nodes: Vec<Node> = (0..classes.len() as u32).into_par_iter().map(node).collect();
    Ok(Classes::new(nodes, classes.weights, rows))
}

/// Twins are as alike as two vertices can be: if they are not joined, they are joined to nothing.
fn stays_whole(classes: &Classes, class: u32, threshold: &Threshold) -> bool {
    let size = &classes.sizes[class as usize];
    *size == 1 || u32::joins(threshold, size, size, size)
}

/// For each class, the earlier classes that this round joins it to, ascending.
fn earlier_partners(
    classes: &Classes,
    number: usize,
    threshold: &Threshold,
    budget: &Budget,
    control: &Control,
) -> Result<Lists> {
    let Classes { rows, weights, sizes, nodes, .. } = classes;
    let join = Join::new(Family { rows, holders: rows, weights, sizes }, threshold, control)?;
    let changed: Vec<bool> = nodes.iter().map(|node| node.changed).collect();
    let dense = DenseRows::new(classes, control)?;
    let everyone = join.index(control, |class| !dense.holds(class))?;
    let only_changed = match changed.contains(&false) {
        true => join.index(control, |class| changed[class as usize] && !dense.holds(class))?,
        false => Lists::default(),
    };
    let counters = || join.counters();
    let earlier = Lists::build_with(classes.len(), control, counters, |counters, class, joined| {
        if budget.is_overdrawn() || !stays_whole(classes, class, threshold) {
            return;
        }
        let start = joined.len();
        if changed[class as usize] {
            join.probe(class, &everyone, counters, joined);
            dense.probe(class, join.first_partner(class), threshold, |_| true, joined);
        } else {
            // Two unchanged neighbourhoods are as alike as they were, so their pair stays as it is.
            joined.extend(classes.earlier(class).filter(|&other| !changed[other as usize]));
            join.probe(class, &only_changed, counters, joined);
            dense.probe(class, join.first_partner(class), threshold, |other| changed[other as usize], joined);
        }
        joined[start..].sort_unstable();
        let weight = |class: u32| u64::from(weights[class as usize]);
        let others: u64 = joined[start..].iter().copied().map(weight).sum();
        budget.spend(weight(class) * others + weight(class) * (weight(class) - 1) / 2);
    })?;
    if !budget.is_overdrawn() {
        return Ok(earlier);
    }
    drop((earlier, everyone, only_changed, dense));
    let hub = busiest(&join.index(control, |_| true)?, |class| weights[class as usize]);
    Err(Error::Limit(format!(
        "round {number} of polishing by {threshold} gives more than {} edges; the hub that brings the most \
         pairs together is {}, with {} neighbours. {}, drop such hubs, or raise max_edges=",
        budget.limit(),
        Vertex(nodes[hub].leader),
        sizes[hub] - 1,
        threshold.advice(),
    )))
}
