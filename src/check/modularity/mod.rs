//! Checks the modularity of a partition, and the certificate of an upper bound.
//!
//! With `T` the sum of the degrees and a resolution `p/q`, let `W(u, v) = q T weight(u, v) - p d(u) d(v)`.
//! Then `q T^2 Q` is the sum of `W` over the ordered pairs that share a community.

mod cases;
mod flows;
mod matrix;
mod rows;

pub use cases::Cases;
pub use flows::{Audit, LANES, Page};
pub use matrix::{UNIT_BITS, check_modularity};
pub use rows::{Certificate, check_bound};
