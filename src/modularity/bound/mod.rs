//! Upper bounds with certificates. A partition comes in only as a hint, and as the mark to reach.
//!
//! A bound comes from *rows*, inequalities `a.x <= b` that every partition satisfies, where `x` is 1 for
//! a pair in one community and 0 otherwise. For any amounts `y >= 0`, no partition is worth more than
//! `y.b + sum over pairs of max(0, W - y.a)`. Floats look for good amounts, and integers evaluate that
//! sum, so the bound holds wherever the search stopped.

mod branch;
mod nearness;
mod packing;
mod proof;
mod rows;
mod stream;

pub use branch::{Branching, MOST_VERTICES};
pub use packing::{Packing, Verdict};
pub use proof::{Bound, Evidence, Proof, round_down};
pub use rows::{Additions, RowGeneration};
pub use stream::{Flows, Forecast, Stream, replay, trivial_bound};
