//! The dual of the triangle LP as a packing of paths, and star rows on top of it.
//!
//! A pair of negative worth may send up to its cost along paths of positive pairs, whose worths are their
//! capacities, and whatever is sent comes off the trivial bound. An augmented Lagrangian turns each
//! link's overload into a length. A round gives every pair its shortest path, levels flow among each
//! pair's paths as in traffic assignment, and then takes the lengths as the new multipliers.
//!
//! Memory follows the number of pairs nearer than 1, up to a budget. Beyond it the lightest vertices send nothing.

mod ledger;
mod links;
mod pricing;
mod review;
mod rounds;
mod stage;
mod stars;
mod tree;

pub use review::Verdict;
pub use rounds::Packing;
