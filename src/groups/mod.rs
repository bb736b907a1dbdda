//! Groups built on the densest set: several of them, one of a given size, and weights that resist camouflage.

mod aside;
mod hubs;
pub mod removal;
mod rounding;
pub mod sized;

pub use hubs::discount_hubs;
