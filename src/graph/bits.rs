//! Bit matrices.
