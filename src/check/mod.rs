//! The verifiers. They use `exact` and `graph`, and no solver.

pub mod clique_density;
pub mod density;
pub mod flow;
pub mod groups;
pub mod modularity;
pub mod pair;
pub mod plex;
pub mod polish;
pub mod sized;
