//! Branching, for a small part whose bound stops short of its best partition.
//!
//! A *case* fixes some pairs together and some apart, and has rows of its own. The case with the highest bound is
//! split on a pair that its relaxation leaves undecided, until none is above the best partition. The part's bound
//! is always the highest of the cases that are not split, so the work may stop anywhere.

mod case;
mod relaxation;
mod tree;

pub use tree::{Branching, MOST_VERTICES};
