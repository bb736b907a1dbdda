//! Checks the set itself.

use super::require;
use crate::error::{Result, Vertex};
use crate::exact::BigInt;
use crate::graph::Graph;

/// Checks that there are `size` vertices with this mass, and that they are connected if and only if so claimed.
pub fn members(
    graph: &Graph,
    vertices: &[u32],
    size: usize,
    mass: &BigInt,
    is_connected: bool,
    must_connect: bool,
) -> Result<()> {
    require(vertices.len() == size && size > 0, || {
        format!("there are {} vertices, not {size}", vertices.len())
    })?;
    let mut inside = vec![false; graph.num_vertices()];
    for &v in vertices {
        let fresh = inside.get_mut(v as usize).is_some_and(|inside| !std::mem::replace(inside, true));
        require(fresh, || format!("{} is listed twice, or is no vertex", Vertex(v)))?;
    }
    let edges =
        (0..graph.edges().len()).filter(|&edge| graph.edges()[edge].iter().all(|&v| inside[v as usize]));
    require(graph.weights().integers.select(edges).total() == *mass, || "the set has another mass".into())?;

    let mut waiting = vec![vertices[0]];
    while let Some(v) = waiting.pop() {
        if std::mem::take(&mut inside[v as usize]) {
            waiting.extend(graph.adjacency().neighbours(v).iter().filter(|&&u| inside[u as usize]));
        }
    }
    let is_whole = !inside.contains(&true);
    require(is_whole == is_connected && (is_whole || !must_connect), || {
        format!("the set is {}connected", if is_whole { "" } else { "not " })
    })
}
