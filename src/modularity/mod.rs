//! Modularity: its exact value, partitions that make it large, and upper bounds with certificates.
//!
//! With `T` the sum of all degrees and a resolution `p/q`, a pair of vertices has the integer *worth*
//! `W(u, v) = q T weight(u, v) - p degree(u) degree(v)`. Then `q T^2` times modularity is a constant plus
//! twice the worth of the pairs that share a community.
//!
//! `partition` finds partitions and `bound` proves bounds, and neither uses the other. `solve` finds a partition of the
//! whole graph first. Then the two take turns: on the whole of a large graph, and otherwise in a `task` for each part.

mod bound;
mod clock;
mod log;
mod network;
mod objective;
mod partition;
mod parts;
mod solve;
mod task;
mod tasks;

pub use bound::{Additions, Bound, Evidence, Flows, RowGeneration, replay};
pub use network::list_groups;
pub use objective::{Objective, Ratio};
pub use solve::{Solution, solve};
pub use task::Goal;
