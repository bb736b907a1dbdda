//! Exact flows: one residual network, and the algorithms that move excess to deficits on it.

mod dinic;
mod network;
mod push_relabel;
pub mod transport;

pub use network::{Arc, Network};
