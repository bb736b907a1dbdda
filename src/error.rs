//! What can go wrong in the core.
//!
//! The core knows neither labels nor line numbers. A message names a vertex with [`Vertex`] and a row of
//! the input with [`Row`], and the Python layer puts the user's own words in their place.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("interrupted")]
    Interrupted,
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Limit(String),
    #[error("{0}")]
    Verification(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A vertex in a message.
pub struct Vertex(pub u32);

/// A row of the input in a message, counted from zero.
pub struct Row(pub usize);

impl fmt::Display for Vertex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "<vertex {}>", self.0)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "<row {}>", self.0)
    }
}
