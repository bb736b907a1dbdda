//! The parametric module.
