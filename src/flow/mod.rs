//! Exact flows: one residual network, and the algorithms that move excess to deficits on it.

mod dinic;
mod distances;
mod gather;
mod network;
mod pseudoflow;
mod push_relabel;
#[cfg(test)]
mod tests;
pub mod transport;

pub use network::{Arc, Network};
