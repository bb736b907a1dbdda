//! Modularity: its exact value, partitions that make it large, and upper bounds with certificates.
//!
//! With `T` the sum of all degrees and a resolution `p/q`, a pair of vertices has the integer *worth*
//! `W(u, v) = q T weight(u, v) - p degree(u) degree(v)`. Then `q T^2` times modularity is a constant plus
//! twice the worth of the pairs that share a community.
//!
//! `partition` finds partitions and `bound` proves bounds, and neither uses the other. `task` lets them take
//! turns on one part of the graph, and `solve` runs the tasks.

mod bound;
mod clock;
mod network;
mod objective;
mod partition;
mod parts;
mod solve;
mod task;

pub use bound::{Additions, Bound, RowGeneration};
pub use objective::{Objective, Ratio};
pub use solve::{Solution, solve};
pub use task::Goal;
