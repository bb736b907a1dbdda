//! Finding a good partition, in floats. Nothing here knows of bounds.

mod leiden;
mod search;

pub use search::Search;
