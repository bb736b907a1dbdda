//! Checks density.
