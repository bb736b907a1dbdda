//! The clique module.
