//! Splits the gaps between lines until none is left.

use std::sync::Arc;

use rayon::prelude::*;

use super::lines::{bound, costs_between};
use super::pruning::Core;
use super::{Found, Line, Pair};
use crate::control::Control;
use crate::density;
use crate::error::Result;
use crate::exact::Scaled;
use crate::graph::{Arcs, Family};

/// Two neighbouring lines, by their places in the list, and a core that holds every corner between them.
struct Gap<'a> {
    left: usize,
    right: usize,
    core: Arc<Core<'a>>,
}

/// The arcs must be distinct and ascending, and the weights positive. The result does not depend on threads.
pub fn densest_pair(arcs: &Arcs, weights: &Scaled, control: &Control) -> Result<Found> {
    control.begin("finding the densest pair", 0);
    if arcs.ends.is_empty() {
        return Ok(Found::default());
    }
    let whole = Core::whole(arcs, &weights.integers);
    // Where one side is free, the heaviest star on the other is the corner, with no solve.
    let star =
        |side: usize| Line { costs: [1 - side, side].map(Into::into), corner: whole.heaviest_star(side) };
    let mut lines = vec![star(0), star(1)];
    let mut gaps = vec![Gap { left: 0, right: 1, core: Arc::new(whole) }];
    loop {
        let best = best_corner(&lines);
        let bound_of = |gap: &Gap<'_>| bound(&lines[gap.left], &lines[gap.right]);
        gaps.retain(|gap| bound_of(gap).exceeds(&best.squared_density()));
        let reached = best.squared_density().density(&weights.denominator);
        control.report_best(reached);
        control.report_bound(
            gaps.iter().map(|gap| bound_of(gap).density(&weights.denominator)).fold(reached, f64::max),
        );
        if gaps.is_empty() {
            let (best, solves) = (best.clone(), lines.len() - 2);
            return Ok(Found { lines: needed(lines, &best), best, solves });
        }
        let solved = gaps.into_par_iter().with_max_len(1).map(|gap| solve(gap, &lines, best, control));
        let solved: Vec<_> = solved.collect::<Result<_>>()?;
        gaps = Vec::new();
        for (Gap { left, right, core }, line) in solved {
            gaps.push(Gap { left, right: lines.len(), core: core.clone() });
            gaps.push(Gap { left: lines.len(), right, core });
            lines.push(line);
        }
    }
}

/// Of corners that are equally dense, the heaviest, and then the first found.
fn best_corner(lines: &[Line]) -> &Pair {
    lines.iter().map(|line| &line.corner).fold(&lines[0].corner, |best, other| {
        let (known, new) = (best.squared_density(), other.squared_density());
        if new.exceeds(&known) || (!known.exceeds(&new) && other.mass > best.mass) { other } else { best }
    })
}

/// A line within the gap, and the gap with a smaller core.
fn solve<'a>(mut gap: Gap<'a>, lines: &[Line], best: &Pair, control: &Control) -> Result<(Gap<'a>, Line)> {
    let (left, right) = (&lines[gap.left], &lines[gap.right]);
    // From one line to the next the sources' limit falls and the targets' rises.
    let ([source, _], [_, target]) = (right.least_degrees(), left.least_degrees());
    if let Some(core) = gap.core.pruned(&[source, target], |_, _| (), control)? {
        gap.core = Arc::new(core);
    }
    // The solve starts from the known corner that does best at these costs.
    let costs = costs_between(left, right, best);
    let [first, second] =
        [left, right].map(|line| Line { costs: costs.clone(), corner: line.corner.clone() });
    let start = if second.density().exceeds(&first.density()) { second } else { first };
    let core = gap.core.pruned(&start.least_degrees(), |_, _| (), control)?;
    let core = core.as_ref().unwrap_or(&gap.core);
    let g = core.graph(&costs, control)?;
    let found = density::densest(Family::Graph(&g), control)?;
    let corner = core.pair(&found.vertices, found.mass);
    Ok((gap, Line { corner, costs }))
}

/// The solves by rising ratio, without those whose neighbours leave no gap, and without the stars.
fn needed(mut lines: Vec<Line>, best: &Pair) -> Vec<Line> {
    lines.sort_by(|a, b| (&a.costs[1] * &b.costs[0]).cmp(&(&b.costs[1] * &a.costs[0])));
    let mut kept: Vec<Line> = Vec::new();
    for line in lines {
        while kept.len() > 1 && !bound(&kept[kept.len() - 2], &line).exceeds(&best.squared_density()) {
            kept.pop();
        }
        kept.push(line);
    }
    kept.pop();
    kept.split_off(1)
}
