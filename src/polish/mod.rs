//! The polish module.
