//! Checks polish.
