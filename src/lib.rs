//! The core of tightknit: exact solvers for the dense parts of graphs and set systems.
//!
//! Vertices are the numbers `0..n`, and weights are integers over one denominator. Labels, files and
//! formats belong to the Python package, which is the public interface.

#![cfg_attr(alloc_error_hook, feature(alloc_error_hook))]

pub mod check;
pub mod clique;
pub mod clique_density;
pub mod control;
pub mod density;
pub mod error;
pub mod exact;
pub mod flow;
pub mod graph;
pub mod groups;
pub mod modularity;
pub mod pair;
pub mod plex;
pub mod polish;
pub mod scan;

#[cfg(feature = "python")]
mod python;
