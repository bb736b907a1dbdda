//! The flow module.
pub mod transport;
