//! Listing cliques: the maximal ones, and all those of one size.

mod budget;
mod fixed_size;
pub mod lists;
mod maximal;
mod neighbourhood;
mod oriented;
mod pivoting;
pub mod scratch;
pub mod window;

pub use budget::Budget;
pub use fixed_size::clique_system;
pub use maximal::{MaximalCliques, count_maximal_cliques};
