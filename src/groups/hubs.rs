//! The column weights of Hooi et al., "FRAUDAR: bounding graph fraud in the face of camouflage".

use std::io::Write;

use num_traits::ToPrimitive;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{BigInt, Decimals, Int, Integers};
use crate::graph::Graph;

const DIGITS: usize = 9;

/// The graph with each edge's weight over ln(5 + the degree of its right end), to nine significant digits.
pub fn discount_hubs(graph: &Graph, is_right: &[bool], control: &Control) -> Result<Graph> {
    if is_right.len() != graph.num_vertices() {
        return Err(Error::Input("the sides are for another graph".into()));
    }
    control.begin("discounting hubs", 0);
    let (weights, adjacency) = (graph.weights(), graph.adjacency());
    let (mut decimals, mut text) = (Decimals::default(), Vec::new());
    // An edge's result depends on its weight and one degree, and few such pairs differ as a rule.
    let mut seen = hashbrown::HashMap::new();
    // With no weights it depends on the right end alone.
    let mut entry_at = vec![None; graph.num_vertices()];
    let mut entries = Vec::with_capacity(graph.edges().len());
    for (edge, ends) in graph.edges().iter().enumerate() {
        control.poll(edge)?;
        let right = ends[usize::from(is_right[ends[1] as usize])];
        if let Some(entry) = entry_at[right as usize] {
            entries.push(entry);
            continue;
        }
        let (degree, fresh) = (adjacency.degree(right), decimals.len() as u32);
        let entry = match &weights.integers {
            Integers::Ones(_) | Integers::Small(_) => {
                *seen.entry((weights.integers.get::<i64>(edge), degree)).or_insert(fresh)
            }
            _ => fresh,
        };
        if entry == fresh {
            let weight = quotient(&weights.integers.get(edge), &weights.denominator);
            let discounted = weight / (5.0 + degree as f64).ln();
            text.clear();
            let written = write!(text, "{discounted:.*e}", DIGITS - 1).is_ok();
            if !(discounted.is_normal() && written && decimals.push_text(&text, b'.').is_ok()) {
                return Err(Error::Input(format!(
                    "the weight of the edge from {} to {} is outside 1e-300 to 1e300; scale the weights",
                    crate::error::Vertex(ends[0]),
                    crate::error::Vertex(ends[1])
                )));
            }
        }
        entry_at[right as usize] = matches!(weights.integers, Integers::Ones(_)).then_some(entry);
        entries.push(entry);
    }
    let weights = decimals.finish()?.select(entries.into_iter().map(|entry| entry as usize));
    Ok(graph.reweighted(weights))
}

/// The float nearest to a ratio whose terms may both be too large for floats.
fn quotient(numerator: &BigInt, denominator: &BigInt) -> f64 {
    if numerator.bits().max(denominator.bits()) <= u64::from(f64::MANTISSA_DIGITS) {
        return numerator.approximate() / denominator.approximate();
    }
    let shift = 100 + denominator.bits() as i64 - numerator.bits() as i64;
    let scaled = (super::rounding::shifted(numerator, shift) / denominator).to_f64().unwrap_or(f64::NAN);
    scaled * (-100f64).exp2() * ((100 - shift) as f64).exp2()
}
