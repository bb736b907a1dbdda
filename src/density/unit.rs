//! Exact weights and costs as floats.

use crate::exact::{Int, Width, power_of_two};

/// Smaller floats count as zero. Those that they would give rise to are slow on some processors.
const LEAST: f64 = 1e-30;

/// The exact number that a float of 1 stands for. It may be far beyond the range of floats.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unit {
    factor: f64,
    twos: i32,
}

impl Unit {
    pub fn new<N: Int>(one: &N) -> Self {
        let (float, twos) = one.float_parts();
        // Values that fit a machine word have no power of two apart, so neither has their unit.
        let kept = if twos <= 64 { 0 } else { twos };
        Self { factor: (float * 2_f64.powi(twos - kept)).recip(), twos: kept }
    }

    #[inline]
    pub fn fine<N: Int>(self, value: &N) -> f64 {
        let (float, twos) = value.float_parts();
        if N::WIDTH < Width::Big || float == 0.0 {
            float * self.factor
        } else {
            float * self.factor * power_of_two(twos - self.twos)
        }
    }

    #[inline]
    pub fn float<N: Int>(self, value: &N) -> f32 {
        let fine = self.fine(value);
        if N::WIDTH > Width::I64 && fine < LEAST { 0.0 } else { fine as f32 }
    }
}
