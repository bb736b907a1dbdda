//! The density module.
pub mod general;
pub mod parametric;
