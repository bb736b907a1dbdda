//! The modularity module.
