//! Checks modularity.
