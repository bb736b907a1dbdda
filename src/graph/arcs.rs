//! Directed arcs as the user listed them, and bounds on them that may be infinite.

use crate::exact::Scaled;

/// Arcs `[tail, head]`, with any loops and repeats.
#[derive(Clone, Debug)]
pub struct Arcs {
    pub num_vertices: usize,
    pub ends: Vec<[u32; 2]>,
}

/// One bound an arc. An infinite one is zero in `finite`, and is the loosest: below all if a lower bound.
#[derive(Clone, Debug)]
pub struct Limits {
    pub finite: Scaled,
    pub is_infinite: Vec<bool>,
}
