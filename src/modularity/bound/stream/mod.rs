//! A packing for large graphs that stores no path, so that its memory is linear in the edges.
//!
//! As in the stored packing, a pair may send up to its cost along edges whose weights are their capacities,
//! and what is sent, less all overload, comes off the bound. Here each edge has a *conductance*, a walk
//! weighs the product of its conductances, and a pair spreads its flow over all its walks in proportion, with
//! not sending as one more choice. That is the logit assignment of traffic models, and it solves the triangle
//! LP's dual with an entropy term. It needs no shortest paths: sums over walks come from a few sweeps along
//! the list of edges, for sixteen senders at once in vector lanes. A pass over all senders gives each edge's
//! load, and an overloaded edge then conducts less.
//!
//! The flows depend smoothly on the conductances, so passes need no averaging, and the conductances of the
//! best pass are the certificate. One more pass rounds its flows to integers and adds them up exactly.

mod exact;
mod plan;
mod prices;
mod region;
mod rounds;
mod routing;
mod schedule;
mod sweeps;

pub use exact::{replay, trivial_bound};
pub use plan::Forecast;
pub use rounds::Stream;
pub use routing::Flows;
