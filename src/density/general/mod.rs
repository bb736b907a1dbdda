//! The general module.
