//! The kinds of row that a packing is working on.

/// The share by which the last stage moves every load to the safe side of its worth.
pub const MARGIN: f64 = 1e-6;

pub enum Stage {
    Paths {
        then_stars: bool,
    },
    Stars,
    /// The bound has met a partition as far as floats can tell. If only rows that the partition satisfies
    /// with equality have an amount, and every load lies on the partition's side of its worth, then the
    /// bound is exactly the partition's worth however the amounts are rounded. Margins bring that about.
    Margins {
        groups: Vec<u32>,
        last_round: usize,
    },
}

impl Stage {
    pub fn margins(&self) -> Option<&[u32]> {
        if let Self::Margins { groups, .. } = self { Some(groups) } else { None }
    }
}
