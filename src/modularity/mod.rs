//! Modularity: its exact value, partitions that make it large, and upper bounds with certificates.
//!
//! With `T` the sum of all degrees and a resolution `p/q`, a pair of vertices has the integer *worth*
//! `W(u, v) = q T weight(u, v) - p degree(u) degree(v)`. Then `q T^2` times modularity is a constant plus
//! twice the worth of the pairs that share a community.
//!
//! A bound comes from *rows*, inequalities `a.x <= b` that every partition satisfies, where `x` is 1 for
//! a pair in one community and 0 otherwise. For any amounts `y >= 0`, no partition is worth more than
//! `y.b + sum over pairs of max(0, W - y.a)`. Floats look for good amounts, and integers evaluate that
//! sum, so the bound holds wherever the search stopped.

mod clock;
mod leiden;
mod network;
mod objective;
mod packing;
mod parts;
mod proof;
mod rows;
mod search;
mod solve;
mod task;

pub use objective::{Objective, Ratio};
pub use proof::Bound;
pub use rows::{Additions, RowGeneration};
pub use solve::{Goal, Solution, solve};
