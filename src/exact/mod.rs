//! Exact numbers: rationals scaled to integers, and the narrowest integer type that holds them.

mod decimals;
mod int;
mod integers;
mod operators;
mod quotients;
mod scientific;

pub use decimals::{Decimals, MAX_DIGITS, MAX_EXPONENT, NumberFault};
pub use int::{Int, Width, compare_ratios, power_of_two};
pub use integers::{Integers, Scaled};
pub use num_bigint::BigInt;
pub use quotients::quotients;
pub use scientific::Scientific;
